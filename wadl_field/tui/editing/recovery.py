"""Unsaved edits, kept on disk so that a crash or a flat battery does not take them."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from wadl_field.files import write_atomic
from wadl_field.tui.editing.draft import Draft, Entry


class RecoveryFile:
    """The copy of one site's unsaved edits, in the app's own folder."""

    def __init__(self, folder: Path, site_path: Path) -> None:
        name = hashlib.sha256(os.fsencode(site_path)).hexdigest()[:24]
        self.path = folder / "unsaved" / f"{name}.json"

    def keep(self, draft: Draft, saved_text: str) -> None:
        """Write the edits, with the text of the site file that they were made on."""
        write_atomic(self.path, json.dumps(asdict(draft) | {"saved": saved_text}, default=str))

    def find(self) -> tuple[Draft, str] | None:
        """Read the edits, and the text that the site file then had. None if there are none."""
        try:
            record = json.loads(self.path.read_text(encoding="utf-8"))
            entries = tuple(Entry(**entry) for entry in record["entries"])
            return Draft(record["source"], record["tables"], entries), record["saved"]
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def forget(self) -> None:
        """Delete the copy, if there is one."""
        with suppress(OSError):
            self.path.unlink()
