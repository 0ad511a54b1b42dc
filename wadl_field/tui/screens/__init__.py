"""The screens that fill the terminal: the start screen, and an open site."""
