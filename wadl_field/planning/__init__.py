"""From a site to a verified plan."""
