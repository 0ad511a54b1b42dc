"""Linking: joining the tiles' loops into flights, by the paper's SALT method."""
