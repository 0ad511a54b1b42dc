"""The site in metres: frame, ground, grid, airspace and terrain."""
