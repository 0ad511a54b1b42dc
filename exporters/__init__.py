"""Mission file formats."""
