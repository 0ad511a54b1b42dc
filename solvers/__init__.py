"""Route search over points, costs and limits. Internal to wadl-field."""
