"""Splitting the grid into tiles, and the shortest loop through each."""
