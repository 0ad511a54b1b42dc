"""Review a card, from the files named to the record and the pages written."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from wadl_field.errors import InputError
from wadl_field.project import edits
from wadl_field.project.front import Front
from wadl_field.project.lock import taking_turns
from wadl_field.project.paths import check_writable, is_plan_file, plan_path, review_pages_path
from wadl_field.project.project import Project, open_project
from wadl_field.project.site_files import read_site
from wadl_field.review.readings import CardContents
from wadl_field.review.times import ANY_TIME, read_window
from wadl_field.site.load import with_overrides
from wadl_field.site.model import Site
from wadl_field.wording import command_line, listed

if TYPE_CHECKING:
    from wadl_field.review.findings import Review


class SavedReview(NamedTuple):
    """A review, the file of its cards, its pages, and its warnings with any from the files."""

    review: "Review"
    file: Path
    pages: list[Path]
    warnings: list[str]


def review_and_save(
    source: Path,
    paths: Sequence[Path],
    front: Front,
    settings: Sequence[str] = (),
    *,
    since: str | None = None,
    until: str | None = None,
    undo: bool = False,
    out: Path | None = None,
) -> SavedReview:
    """Add photos and logs to those of a site or a plan, or take the last back, and review them all.

    With nothing to add or take back, it gives the review so far.
    """
    from wadl_field.review.cards import read_cards

    is_added = bool(paths) or since is not None or until is not None
    if undo and is_added:
        raise InputError("Taking a review back takes no files and no times. Do one at a time.")
    for typed in (since, until):  # now, and not after a whole card has been read
        read_window(typed, None, ANY_TIME, None)
    project, site, warnings = _open(source, front, settings)
    check_writable(out or review_pages_path(project.plan_file))
    contents = read_cards(paths, front.reading) if paths else CardContents()
    with taking_turns(front, project.plan_file):
        project.read()
        if undo:
            front.note(f"The review of {project.take_back_card()} is taken back.")
        elif is_added and not project.add_card(paths, contents, since, until):
            front.note("All of that was reviewed before, so nothing is added.")
        elif not (is_added or project.cards.cards):
            example = command_line("review", source, "FOLDER")
            raise project.card_store.error or InputError(
                f"No card has been reviewed yet. Name a folder of photos, or a log: {example}"
            )
        review, pages = project.write_review(site, out)
    file = project.card_store.file
    return SavedReview(review, file, pages, [*warnings, *contents.warnings, *review.warnings])


def _open(source: Path, front: Front, settings: Sequence[str]) -> tuple[Project, Site, list[str]]:
    """The project of a site or a plan, the site that was named, and warnings if the two differ."""
    if source.is_dir():
        example = command_line("review", "SITE.toml", source)
        raise InputError(f"{source} is a folder. The site or its plan comes first: {example}")
    if is_plan_file(source):
        project = open_project(source, front)
        site = project.saved_plan().site
        return project, with_overrides(site, settings) if settings else site, []
    site, project = read_site(source, settings), open_project(plan_path(source), front)
    if not project.plan_file.exists():
        return project, site, []
    return project, site, [*_other_settings(project, site, settings)]


def _other_settings(project: Project, site: Site, settings: Sequence[str]) -> Iterator[str]:
    changes = edits.settings_at_risk(project.saved_plan().site, site, settings)
    if changes := [change for change in changes if change.startswith(("survey.", "camera"))]:
        yield (
            f"This review goes by the site file, and the plan had other settings:{listed(changes)}"
            f"\nTo go by the plan's, run: {command_line('review', project.plan_file)}"
        )
