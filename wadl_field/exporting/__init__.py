"""From a plan to folders of mission files."""
