"""Drawing the map in character cells. No widgets here."""
