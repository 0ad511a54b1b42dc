"""The hidden list in each export folder that tells our files from the operator's."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

FILE_NAME = ".wadl-field-export"
_BY_FLIGHT = ("flights", "fingerprints", "by_hand")


def fingerprint(file_name: str, digest: str) -> str:
    """What identifies a loaded file: its name, and a digest of its content."""
    return f"{file_name} {digest}"


@dataclass(frozen=True)
class Manifest:
    """The list of what was exported to one format's folder, and from which plan."""

    plan_id: str | None = None
    digests: dict[str, str] = field(default_factory=dict)  # by file name
    site: str = ""  # its name
    flights: dict[int, str] = field(default_factory=dict)  # by number, a digest of the path
    fingerprints: dict[int, str] = field(default_factory=dict)  # by number, of what is loaded
    by_hand: dict[int, str] = field(default_factory=dict)  # by number, a digest of what is set

    @property
    def flight_fingerprints(self) -> dict[int, str]:
        """Each flight's fingerprint. Release 0.1.0 lists none, so there they are worked out."""
        return self.fingerprints or {
            int(number): fingerprint(name, digest)
            for name, digest in self.digests.items()
            if (number := name.partition("-")[0]).isdecimal()
        }

    def listing(self, files: dict[str, bytes]) -> "Manifest":
        """This manifest with the digests of these files."""
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        return replace(self, digests=digests)

    def to_bytes(self) -> bytes:
        document = {"format": 1, "plan": self.plan_id, "site": self.site, "sha256": self.digests}
        by_flight = {key: getattr(self, key) for key in _BY_FLIGHT}
        return json.dumps(document | by_flight, indent=1).encode("ascii")

    def lists_unchanged(self, path: Path) -> bool:
        """Whether this is a listed file, exactly as it was written."""
        if path.name not in self.digests or path.is_symlink() or not path.is_file():
            return False
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == self.digests[path.name]


def read_manifest(folder: Path) -> Manifest:
    """A folder's manifest. It is empty if missing or damaged, so all files are the operator's."""
    try:
        document = json.loads((folder / FILE_NAME).read_bytes())
        by_flight = {
            key: {int(number): str(text) for number, text in dict(document.get(key, {})).items()}
            for key in _BY_FLIGHT
        }
        site = str(document.get("site", ""))
        return Manifest(str(document["plan"]), dict(document["sha256"]), site, **by_flight)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return Manifest()
