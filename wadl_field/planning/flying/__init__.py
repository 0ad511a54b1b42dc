"""From a route of photo points to a flight: its legs, heights, times and way home."""
