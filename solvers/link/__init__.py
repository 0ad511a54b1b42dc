"""SALT's linking: tile loops into flights."""
