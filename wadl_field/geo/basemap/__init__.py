"""What a map draws under a site: the terrain, a backdrop and overlays. No plan rests on it."""
