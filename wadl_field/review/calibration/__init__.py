"""Fitting an aircraft's settings to its logs and to the times of its photos."""
