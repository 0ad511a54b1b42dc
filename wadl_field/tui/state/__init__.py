"""What the app knows of an open site: its edits, plans and selection. No widgets here."""
