"""The site in metres: its shapes, grid, shortest paths and terrain."""
