"""Plan drone surveys offline and export their missions."""

__version__ = "0.1.0"
