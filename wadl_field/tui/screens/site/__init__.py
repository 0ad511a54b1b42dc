"""The screen of an open site: its layout, its keys, and a module for each job they start."""
