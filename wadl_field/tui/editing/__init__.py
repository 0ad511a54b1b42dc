"""Changing a site, with undo. No widgets here."""
