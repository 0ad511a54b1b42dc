"""Identifying a site's elevation files by their content, and finding them on another laptop."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from wadl_field.errors import InputError
from wadl_field.importers.limits import missing_hint
from wadl_field.site.model import Site


def terrain_digest(files: Sequence[str]) -> str:
    """The digest of each file's content, joined by commas."""
    return ",".join(_digest(Path(file)) for file in files)


def terrain_names(site: Site) -> str:
    """The names of the site's elevation files, for a message."""
    return ", ".join(Path(file).name for file in site.survey.terrain_files)


def missing_terrain(site: Site) -> list[str]:
    """The site's elevation files that are not at hand."""
    return [file for file in site.survey.terrain_files if not _file_matches(Path(file))]


def replaced_terrain(site: Site) -> list[str]:
    """The elevation files that are at hand, but no longer hold what the site was read with."""
    found = [(file, digest) for file, digest in _digests(site) if _file_matches(Path(file))]
    return [file for file, digest in found if not _file_matches(Path(file), digest)]


def terrain_is_unchanged(site: Site) -> bool:
    """Whether the very elevation files that the site was read with are all at hand."""
    return bool(site.survey.terrain) and not (missing_terrain(site) or replaced_terrain(site))


def with_current_terrain(site: Site) -> Site:
    """The site with its terrain digest brought up to date, if its elevation files have changed."""
    if missing_terrain(site) or not replaced_terrain(site):
        return site
    return site.model_copy(update={"terrain_digest": terrain_digest(site.survey.terrain_files)})


def with_terrain_found(site: Site, folder: Path) -> Site:
    """The site of a plan file in `folder`, with its elevation files' paths on this machine."""
    if site.survey.terrain is None:
        return site
    files = [str(_find_file(saved, digest, folder)) for saved, digest in _digests(site)]
    return site.model_copy(update={"survey": site.survey.with_terrain_files(files)})


def _find_file(saved: str, digest: str | None, folder: Path) -> Path:
    """Find an elevation file wherever it may have moved, or else another that took its place."""
    same = (place for place in _candidate_paths(saved, folder) if _file_matches(place, digest))
    in_place = (folder / saved, folder / PureWindowsPath(saved).name)
    others = (place for place in in_place if _file_matches(place))
    return next(same, None) or next(others, folder / saved)


def _candidate_paths(saved: str, folder: Path) -> Iterator[Path]:
    """Where to look for a file: where it was, beside the plan, and in folders moved with it."""
    yield folder / saved
    parts = PureWindowsPath(saved).parts  # takes either kind of slash
    for base in (folder, folder.parent):
        for depth in (1, 2, 3):
            yield base.joinpath(*parts[-depth:])


def _digests(site: Site) -> list[tuple[str, str | None]]:
    """Each elevation file's path, with the digest that the site recorded for it."""
    digests = dict(enumerate(site.terrain_digest.split(",") if site.terrain_digest else ()))
    return [(file, digests.get(place)) for place, file in enumerate(site.survey.terrain_files)]


def _file_matches(path: Path, digest: str | None = None) -> bool:
    """Whether there is such a file, with this content if a digest is given."""
    try:
        return path.is_file() and (digest is None or digest == _digest(path))
    except (OSError, InputError):
        return False


def _digest(path: Path) -> str:
    try:
        if not path.is_file():
            raise InputError(f"{path}: There is no such file. {missing_hint(path)}")
        status = path.stat()
        return _digest_of_version(path, status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


@lru_cache(maxsize=1024)
def _digest_of_version(path: Path, *version: int) -> str:
    """A file's SHA-256. `version`, its time and size, is only a key for the cache."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
