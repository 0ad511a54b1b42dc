"""The site: its model, its TOML file and aircraft presets."""
