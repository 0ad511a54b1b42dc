"""How warnings are ranked and gathered, for the commands, the app, the notes and the briefing."""
