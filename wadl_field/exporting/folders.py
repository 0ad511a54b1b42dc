"""Replacing our files in export folders, all or nothing, and leaving the operator's alone.

Every new file is first written in full under a hidden name. Only then are the old files renamed
away and the new ones into place, and any failure undoes those renames. Even a power cut among
them cannot mix two plans, since all old files go before the first new one comes, and the journal
lets the next command undo them.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import WriteError
from wadl_field.exporting import journal, manifest
from wadl_field.exporting.journal import NEW, OLD, Move
from wadl_field.exporting.manifest import Manifest, read_manifest
from wadl_field.files import write_new, write_remedy

_FLIGHT_FILE = re.compile(r"\d{3,}-drone\d+-.*\.(csv|json|kmz|plan|waypoints)")


def replace_folders(
    out: Path, contents: dict[str, dict[str, bytes]], about: Mapping[str, Manifest]
) -> list[str]:
    """Make our files in each `out/name` exactly `contents[name]`. Returns warnings.

    A folder's last file is the first to go and the last to come, so it marks a whole export.
    """
    made = [folder for folder in (out, *out.parents) if not os.path.lexists(folder)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        with journal.under_way(out):
            folders = [_Folder(out / name, files, about[name]) for name, files in contents.items()]
            _replace_all(out, folders)
    except BaseException as error:
        with suppress(OSError):
            for folder in made:
                folder.rmdir()
        if isinstance(error, OSError):
            raise WriteError(
                f"Cannot export to {out}: {error.strerror or error}. The earlier export, if any, "
                f"is unchanged. {write_remedy(error)}"
            ) from error
        raise
    return [*_other_sites(out, folders), *(line for folder in folders for line in folder.warnings)]


def _other_sites(out: Path, folders: list["_Folder"]) -> Iterator[str]:
    """A warning for each other site whose missions this export has removed."""
    for site in dict.fromkeys(folder.replaced_site for folder in folders if folder.replaced_site):
        names = ", ".join(folder.path.name for folder in folders if folder.replaced_site == site)
        yield Caution(
            f'The missions of another site, "{site}", were removed from {out} ({names}). '
            "If you still need them, export that site again to a folder of its own.",
            Rank.ADVICE,
        )


def _replace_all(out: Path, folders: list["_Folder"]) -> None:
    try:
        for folder in folders:
            folder.prepare()
        going = [move for folder in folders for move in folder.going]
        journal.rename_all(out, going + [move for folder in folders for move in folder.coming])
    finally:
        for folder in folders:
            if folder.is_ours_to_remove:
                with suppress(OSError):
                    folder.path.rmdir()


class _Folder:
    """One format's folder in an export, with the renames that will replace its files."""

    def __init__(self, path: Path, files: dict[str, bytes], about: Manifest) -> None:
        self.path = path
        self.manifest = about.listing(files)
        # The list comes first and goes last, so that it always covers the files beside it.
        self.files = {manifest.FILE_NAME: self.manifest.to_bytes()} | files if files else {}
        self.is_ours_to_remove = not files or not os.path.lexists(path)  # once it is empty
        self.going: list[Move] = []
        self.coming: list[Move] = []
        self.warnings: list[str] = []
        self.replaced_site = ""  # the name of another site whose files go

    def prepare(self) -> None:
        """Write the drafts and list the renames, changing nothing that the operator sees."""
        if self.path.exists():
            self._sort_out(read_manifest(self.path))
        if self.files:
            self.path.mkdir(exist_ok=True)
        for name, data in self.files.items():
            draft = self.path / f".{name}{NEW}"
            write_new(draft, data)
            self.coming.append((draft, self.path / name))

    def _sort_out(self, listed: Manifest) -> None:
        """Decide for each file in the folder whether it goes, is set aside or is left."""
        if listed.site != self.manifest.site:
            self.replaced_site = listed.site
        needed = {name.casefold() for name in self.files}
        order = {name: place for place, name in enumerate([manifest.FILE_NAME, *listed.digests], 1)}
        for path in sorted(self.path.iterdir(), key=lambda path: -order.get(path.name, len(order))):
            is_list = path.name == manifest.FILE_NAME and path.is_file()
            if is_list or listed.lists_unchanged(path) or self.manifest.lists_unchanged(path):
                self.going.append((path, path.with_name(f".{path.name}{OLD}")))
            elif path.name in listed.digests:
                # An edited flight is the operator's work, but must no longer load as a mission.
                kept = _free(path.with_name(f"{path.name}.edited"))
                self.going.append((path, kept))
                text = f"{path} was edited after its export. It is kept as {kept.name}."
                self.warnings.append(Caution(text, Rank.ADVICE))
            elif path.name.casefold() in needed:
                raise WriteError(
                    f"{path} is in the way, and wadl-field has no record of writing it. "
                    "Nothing was changed. Move it away, or export to another folder."
                )
            elif _FLIGHT_FILE.fullmatch(path.name):
                text = (
                    f"{path} is not part of this plan: do not fly it. It was left, as "
                    "wadl-field has no record of writing it."
                )
                self.warnings.append(Caution(text, Rank.WRONG_PLAN))


def _free(path: Path) -> Path:
    """The path, or else the first numbered variant of it, that no file has."""
    names = (path.with_name(f"{path.name}-{n}") if n > 1 else path for n in count(1))
    return next(name for name in names if not os.path.lexists(name))
