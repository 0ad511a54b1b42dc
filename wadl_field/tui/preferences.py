"""What the app remembers between runs, in the user's own folder."""

import os
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from json import dumps, loads
from pathlib import Path

from wadl_field.errors import WriteError
from wadl_field.files import write_atomic

RECENT_SITES = 12


def likely_glyphs() -> str:
    """The richest characters that this terminal is likely to have."""
    encoding = getattr(sys.__stdout__, "encoding", None) or "ascii"
    if not encoding.lower().startswith("utf"):
        return "ascii"
    modern = "WT_SESSION" in os.environ or "TERM_PROGRAM" in os.environ
    bare_console = (sys.platform == "win32" and not modern) or os.environ.get("TERM") == "linux"
    return "blocks" if bare_console else "braille"


@dataclass
class Preferences:
    """The operator's theme, characters, recent sites and last export choices."""

    theme: str = "night"
    glyphs: str = ""  # until chosen, it depends on the terminal
    recent: list[str] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    folders: dict[str, str] = field(default_factory=dict)  # by site: of its last export, as typed

    @classmethod
    def load(cls, folder: Path) -> "Preferences":
        """Read the preferences. Whatever is missing or damaged falls back to its default."""
        preferences = cls()
        with suppress(OSError, ValueError, AttributeError):
            saved = loads((folder / "preferences.json").read_text(encoding="utf-8"))
            for name, default in asdict(preferences).items():
                value = saved.get(name)
                texts = value.values() if isinstance(value, dict) else value
                if isinstance(value, type(default)) and all(isinstance(v, str) for v in texts):
                    setattr(preferences, name, value)
        return preferences

    def save(self, folder: Path) -> None:
        with suppress(WriteError):  # not worth interrupting a survey for
            write_atomic(folder / "preferences.json", dumps(asdict(self), indent=2))

    def remember(self, site: Path) -> None:
        """Put a site first among the recent ones."""
        self.recent = list(dict.fromkeys([str(site), *self.recent]))[:RECENT_SITES]
        self.folders = {path: typed for path, typed in self.folders.items() if path in self.recent}

    def export_folder(self, site: Path) -> str:
        """The folder of a site's last export as it was typed, or else the usual one."""
        return self.folders.get(str(site)) or f"{site.stem}-missions"
