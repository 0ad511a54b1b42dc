"""One plan file with its marks, reviews, backups and exports, and the rules for changing them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import InputError, WadlError
from wadl_field.files import write_atomic
from wadl_field.planning.crews import hurried_moves
from wadl_field.planning.events import RunOptions
from wadl_field.planning.new_wind import differs_only_in_wind
from wadl_field.planning.plan import Flight, FlightMark, Plan, Reloads
from wadl_field.planning.planfile import load_plan, plan_file_text
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.project.backups import backups, keep_for_good, keep_until_next
from wadl_field.project.edits import same_for_planning
from wadl_field.project.front import ChoicePlanner, Front
from wadl_field.project.lock import taking_turns
from wadl_field.project.marks_file import load_marks, save_marks
from wadl_field.project.paths import (
    FileStamp,
    file_stamp,
    marks_path,
    review_pages_path,
    review_path,
)
from wadl_field.project.planners import (
    no_plan,
    plan_both_ways,
    plan_what_is_left,
    plan_whole_site,
    with_reloads,
)
from wadl_field.project.review_file import CardStore, has_cards
from wadl_field.project.typed_terms import is_news
from wadl_field.review.readings import CardContents
from wadl_field.review.record import CardRecord
from wadl_field.review.times import read_window
from wadl_field.site.model import Site
from wadl_field.wording import as_text, command_line, flight_list

if TYPE_CHECKING:
    from wadl_field.exporting.export import ExportResult, PreparedExport
    from wadl_field.geo.basemap.sources import MapSources
    from wadl_field.review.findings import Review

FLOWN = re.compile(rb'"flown"\s*:\s*\[\s*\{')


def records_flown(plan_file: Path) -> bool:
    """Whether a plan, its marks or its review record a flight, even in a damaged file."""
    if not plan_file.is_file():
        return False
    text = plan_file.read_bytes().replace(b"\0", b"")
    is_reviewed = has_cards(plan_file) or has_cards(review_path(plan_file))
    return marks_path(plan_file).is_file() or bool(FLOWN.search(text)) or is_reviewed


class Project:
    """A plan and the marks that wait for its replan, as last read from their files or saved.

    Every change takes the site's lock, and is refused if another program has changed a file since.
    A plan or a mark that cannot be written still holds here, so that the app loses nothing.
    """

    def __init__(self, plan_file: Path, front: Front) -> None:
        self.plan_file, self.marks_file, self.front = plan_file, marks_path(plan_file), front
        self.plan: Plan | None = None
        self.marks: dict[int, FlightMark] = {}  # by flight number
        self.plan_error: WadlError | None = None  # why the file could not be read
        self.marks_error: InputError | None = None  # why some marks in their file cannot be used
        self.card_store = CardStore(review_path(plan_file), front)
        self.last_copy: Path | None = None  # of the plan that was last replaced, if one was kept
        self._plan_on_disk: Plan | None = None
        self._stamps: dict[Path, FileStamp] = dict.fromkeys([self.plan_file, self.marks_file])

    def read(self) -> None:
        """Read the plan and its marks. A fault is kept in `plan_error` or `marks_error`."""
        stamps = {file: file_stamp(file) for file in self._stamps}
        if stamps[self.plan_file] != self._stamps[self.plan_file] or not self._plan_on_disk:
            try:
                plan, self.plan_error = load_plan(self.plan_file), None
                self.plan = self._plan_on_disk = self.plan if plan == self.plan else plan
            except WadlError as error:
                self._plan_on_disk, self.plan_error = None, error
        self._stamps, self.marks, self.marks_error = stamps, {}, None
        self.card_store.read()
        try:
            marks = load_marks(self.marks_file)
        except InputError as error:
            self.marks_error = error
            return
        to_fly = self.plan.flights if self.plan else ()
        known = (*to_fly, *(mark.flight for mark in self.flown))
        self.marks = {mark.flight.number: mark for mark in marks if mark.flight in to_fly}
        if strays := [mark.flight.number for mark in marks if mark.flight not in known]:
            fault = f"{self.marks_file} marks {flight_list(strays)} of another plan."
            self.marks_error = InputError(fault)

    def saved_plan(self) -> Plan:
        """The plan as read, or the error that says why its file cannot be used."""
        if self.plan_error:
            raise self.plan_error
        assert self.plan, "the project has not been read"
        return self.plan

    @property
    def flown(self) -> tuple[FlightMark, ...]:
        """Every mark: those that the plan has taken in, then those that wait."""
        return (*(self.plan.flown if self.plan else ()), *self.marks.values())

    @property
    def changed_file(self) -> Path | None:
        """The plan, marks or review file, if another program has changed it since it was read."""
        if file_stamp(self.plan_file) not in (self._stamps[self.plan_file], None):
            return self.plan_file
        if file_stamp(self.card_store.file) != self.card_store.stamp:
            return self.card_store.file
        is_same = file_stamp(self.marks_file) == self._stamps[self.marks_file]
        return None if is_same else self.marks_file

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold the site's lock. Raises InputError if another program has changed a file."""
        with taking_turns(self.front, self.plan_file):
            if file := self.changed_file:
                raise InputError(
                    f"Another program changed {file.name} just now. That file is kept, and nothing "
                    "was saved. Try again, to go on from it."
                )
            yield

    def set_marks(self, marks: Iterable[FlightMark]) -> None:
        """Replace the marks that wait for a replan."""
        with self.changing():
            if self.marks_error:
                self._back_up_marks_unless_among(self.flown)
            self._write_marks(marks)

    @property
    def cards(self) -> CardRecord:
        """The cards reviewed so far, with any photos that only the plan has."""
        return self.card_store.with_photos_of(self.plan.reviewed if self.plan else None)

    @property
    def review_waits(self) -> bool:
        """Whether a card was reviewed, or one taken back, since the plan was made."""
        taken_in = self.plan.reviewed.cards if self.plan and self.plan.reviewed else ()
        return set(self.cards.ids) != set(taken_in)

    def add_card(
        self,
        paths: Sequence[Path],
        contents: CardContents,
        since: str | None = None,
        until: str | None = None,
    ) -> bool:
        """Record what some files hold, and any typed choice of time. False if nothing is new."""
        with self.changing():
            cards = self.cards
            photos = (*contents.photos, *(photo for card in cards.cards for photo in card.photos))
            latest_s = max((photo.time_s for photo in photos if photo.time_s), default=None)
            window = read_window(since, until, cards.window, latest_s)
            marked = [mark.flight.number for mark in self.flown if not mark.from_review]
            label = as_text(", ".join(map(str, paths))) or "a choice of time"
            record = cards.with_card(label, contents, window, marked if self.plan else None)
            if record is not cards:
                self.card_store.save(record)
        return record is not cards

    def take_back_card(self) -> str:
        """Forget the last review. Gives what it was of."""
        with self.changing():
            if not (cards := self.cards).cards:
                raise self.card_store.error or InputError("There is no review to take back.")
            self.card_store.save(cards.without_last())
        return cards.cards[-1].label

    def review(self, site: Site, marks: Sequence[FlightMark] | None = None) -> "Review | None":
        """What the cards hold of a site, with these marks waiting or else the project's own.

        None if no card is on record, and the plan has taken none in.
        """
        if not (self.cards.cards or self.review_waits):
            return None
        waiting = [*self.marks.values()] if marks is None else marks
        return self.card_store.review(self.cards, site, self.plan, waiting)

    def write_review(self, site: Site, out: Path | None = None) -> tuple["Review", list[Path]]:
        """Review the cards and write the pages, even of no card, so that none is out of date."""
        from wadl_field.exporting.review_pages import write_review_pages

        review = self.card_store.review(self.cards, site, self.plan, [*self.marks.values()])
        return review, write_review_pages(review, out or review_pages_path(self.plan_file))

    def with_review(
        self, site: Site, marks: Sequence[FlightMark], terms: RecallTerms
    ) -> tuple[list[FlightMark], RecallTerms]:
        """The marks and terms of a replan, with what a waiting review adds to them."""
        if error := self.card_store.error:
            raise error
        if not (self.review_waits and (review := self.review(site, marks))):
            return list(marks), terms
        both = sorted((*marks, *review.marks), key=lambda mark: mark.flight.number)
        return both, terms._replace(reviewed=review.record)

    def is_stale_for(self, site: Site) -> bool:
        """Whether there is a plan, and it was made for the site as it was before some edit."""
        return self.plan is not None and not same_for_planning(self.plan.site, site)

    def current_plan(self, site: Site) -> Plan | None:
        """The plan with this site in place of its own copy. None if there is none, or if stale."""
        if self.plan is None or self.is_stale_for(site):
            return None
        return self.plan.model_copy(update={"site": site})

    def planner(
        self, site: Site, afresh: bool = False, terms: RecallTerms = USUAL_TERMS
    ) -> ChoicePlanner:
        """How to plan a site now: from this plan and, once anything is flown, only what is left.

        After a recall of flights that were exported, the planner may give two plans to choose from.
        """
        from wadl_field.project.export_record import last_exported

        plan, marks, file = None if afresh else self.plan, [*self.marks.values()], self.plan_file
        has_review = not afresh and (self.review_waits or self.card_store.error)
        needs_times = plan and hurried_moves(plan) and not self.is_stale_for(site)
        is_recall = has_review or (plan and (marks or is_news(terms) or needs_times))
        is_under_way = plan and (plan.is_begun or plan.day_start.flying)
        if not (is_recall or is_under_way or (plan and differs_only_in_wind(plan.site, site))):
            return lambda **options: [plan_whole_site(site, plan, **options)]

        def what_is_left(**options: Unpack[RunOptions]) -> list[Plan]:
            flown, told = self.with_review(site, marks, terms)  # here, as it may take seconds
            if plan and is_recall and last_exported(file):
                return plan_both_ways(plan, flown, site, file, told, **options)
            return [plan_what_is_left(plan or no_plan(site), flown, site, file, told, **options)]

        return what_is_left

    def save(self, plan: Plan, waiting: Sequence[FlightMark] | None = None) -> None:
        """Make a plan the current one, with only these marks waiting. Others are backed up.

        So are the reviewed cards, if it replaces another plan and nothing of the day carries over.
        """
        is_afresh = waiting is None and self.plan is not None and plan.reviewed is None
        waiting = waiting or ()
        kept = (*plan.flown, *waiting)
        with self.changing():
            is_saved = self.plan is self._plan_on_disk and self.plan_file.is_file()
            if self.plan and not is_saved and any(mark not in kept for mark in self.flown):
                self.save(self.plan, list(self.marks.values()))  # or no file would record them
            self.plan, self.marks = plan, {mark.flight.number: mark for mark in waiting}
            marks_go = self._back_up_marks_unless_among(kept)
            if waiting:  # first, so that a crash in between forgets no flight
                self._write_marks(waiting)
            self.replace_plan_file(plan, keep_old=marks_go)
            self._write_marks(waiting)
            if is_afresh and (self.card_store.record.cards or self.card_store.error):
                self.card_store.set_aside()

    def replace_plan_file(self, plan: Plan, keep_old: bool = False) -> None:
        """Verify and write a plan, and keep a copy of the one before: a crew may be flying that.

        Only the latest such copy is kept, unless `keep_old`. A damaged file and any record of what
        was flown are always kept for good. Hold the lock.
        """
        old, file, copy = self._plan_on_disk, self.plan_file, None
        content = plan_file_text(plan, file).encode("utf-8")
        before = file.read_bytes() if file.is_file() else b""
        if before and old is None:
            copy = keep_for_good(file)
            self.front.note(f"{file} is damaged or is not a plan. It is kept as {copy}.")
        elif before and old and (keep_old or before != content):
            if keep_old or old.is_begun or plan.is_begun:
                copy = keep_for_good(file)
                self.front.note(f"The earlier plan is kept as {copy}.")
            elif old.flights != plan.flights:
                copy = keep_until_next(file)
                self.front.note(f"The earlier plan had other flights. It is kept as {copy}.")
        write_atomic(file, content)
        self.plan = self._plan_on_disk = plan
        self.last_copy = copy
        self.plan_error, self._stamps[file] = None, file_stamp(file)

    def _back_up_marks_unless_among(self, kept: Sequence[FlightMark]) -> bool:
        """Keep a copy of the marks file if it is damaged or holds any other mark. True if so."""
        with suppress(InputError):
            if all(mark in kept for mark in load_marks(self.marks_file)):
                return False
        self.front.note(f"The earlier marks are kept as {keep_for_good(self.marks_file)}.")
        return True

    def _write_marks(self, marks: Iterable[FlightMark]) -> None:
        self.marks = dict(sorted({mark.flight.number: mark for mark in marks}.items()))
        save_marks(self.marks.values(), self.marks_file)
        self.marks_error, self._stamps[self.marks_file] = None, file_stamp(self.marks_file)

    def backed_up_plan(self) -> Plan:
        """The newest copy of an earlier plan that can be read."""
        for copy in backups(self.plan_file):
            with suppress(WadlError):
                return load_plan(copy)
        raise InputError(f"No earlier copy of {self.plan_file.name} can be read.")

    def go_back_to(self, other: Plan) -> None:
        """Make another plan the current one. What has been flown since waits as marks on it."""
        # A review makes its marks again, on whichever plan is current.
        since = [mark for mark in self.flown if mark not in other.flown and not mark.from_review]
        if lost := [mark for mark in since if mark.flight not in other.flights]:
            raise InputError(
                f"Flight {lost[0].flight.number} has been flown and is not in the other plan, so "
                "going there would forget it. Edit the site and plan what is left instead."
            )
        if self.plan and self.plan.is_begun:
            # The files of the abandoned replan may have been loaded, so they must be put right.
            marked = [mark.flight.number for mark in self.flown if mark not in other.flown]
            other = with_reloads(self.plan, other, self.plan_file, marked)
        self.save(other, since)

    def prepare_export(
        self, plan: Plan, formats: Sequence[str], ground: "MapSources | None" = None
    ) -> "PreparedExport":
        """Verify a plan and make its files in memory, with a warning if marks wait for a replan."""
        from wadl_field.exporting.export import prepare_export

        prepared = prepare_export(plan, formats, ground)
        if self.marks_error:
            prepared.warnings.append(self.marks_remedy())
        elif self.review_waits:
            ignored = "A review has not been taken in, so this export ignores what it found."
            prepared.warnings.append(self._replan_first(ignored, "the missing ground"))
        elif self.marks:
            ignored = (
                f"The app has {flight_list(list(self.marks))} marked as flown or stopped, which "
                "this export ignores."
            )
            prepared.warnings.append(self._replan_first(ignored, "what is left"))
        return prepared

    def _replan_first(self, ignored: str, left: str) -> Caution:
        """The warning for an export that would fly some ground again."""
        text = f"{ignored} To plan only {left}, press r"
        command = command_line("replan", self.plan_file)
        return Caution(f"{text} in the app, or run: {command}", Rank.WRONG_PLAN, f"{text}.")

    def marks_remedy(self) -> str:
        """What is wrong with the marks file, and what to do about it."""
        text = f"{self.marks_error} Delete it, and"
        return Caution(
            f"{text} give what was flown with replan --done and --stopped.",
            Rank.WRONG_PLAN,
            in_app=f"{text} mark what was flown again on the survey day (d).",
        )

    def write_export(self, prepared: "PreparedExport", out: Path) -> "ExportResult":
        """Write prepared files to `out/FORMAT/`, and record beside the plan what they were."""
        from wadl_field.exporting.export import write_export
        from wadl_field.project.export_record import record_export

        with self.changing():
            result = write_export(prepared, out)
            record_export(self.plan_file, prepared.fingerprints, prepared.plan.day_start.flying)
        return result

    def reloads_owed(self) -> Reloads:
        """The flights that have changed or gone since they were last exported."""
        from wadl_field.exporting.reloading import outstanding
        from wadl_field.project.export_record import last_exported

        return outstanding(self.plan, last_exported(self.plan_file)) if self.plan else Reloads()

    def differs_from_export(self, flight: Flight, out: Path) -> bool:
        """Whether a folder's last export holds another flight under this one's number."""
        from wadl_field.exporting.loaded import earlier_exports, last_exported_paths, path_digest

        exported = last_exported_paths(earlier_exports(out, self.plan)) if self.plan else {}
        return bool(exported) and exported.get(flight.number) != path_digest(flight)


def open_project(plan_file: Path, front: Front) -> Project:
    """The project of a plan file, read as it is now."""
    project = Project(plan_file, front)
    project.read()
    return project
