"""One plan file with its marks, backups and exports, and the rules for changing them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from wadl_field.errors import InputError, WadlError
from wadl_field.files import write_atomic
from wadl_field.planning.crews import hurried_moves
from wadl_field.planning.new_wind import differs_only_in_wind
from wadl_field.planning.plan import Flight, FlightMark, Plan, Reloads
from wadl_field.planning.planfile import load_plan, plan_file_text
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.project.backups import backups, keep_for_good, keep_until_next
from wadl_field.project.edits import same_for_planning
from wadl_field.project.front import ChoicePlanner, Front, Planner
from wadl_field.project.lock import taking_turns
from wadl_field.project.marks_file import load_marks, save_marks
from wadl_field.project.paths import FileStamp, file_stamp, marks_path
from wadl_field.project.planners import (
    plan_both_ways,
    plan_what_is_left,
    plan_whole_site,
    with_reloads,
)
from wadl_field.project.typed_terms import is_news
from wadl_field.site.model import Site
from wadl_field.wording import command_line, flight_list

if TYPE_CHECKING:
    from wadl_field.exporting.export import ExportResult, PreparedExport

FLOWN = re.compile(rb'"flown"\s*:\s*\[\s*\{')


def records_flown(plan_file: Path) -> bool:
    """Whether a plan or its marks record a flight. It goes by the text, so a damaged one counts."""
    if not plan_file.is_file():
        return False
    text = plan_file.read_bytes().replace(b"\0", b"")
    return marks_path(plan_file).is_file() or bool(FLOWN.search(text))


class Project:
    """A plan and the marks that wait for its replan, as last read from their files or saved.

    Every change takes the site's lock, and is refused if another program has changed either file
    since. A change that then cannot be written still holds here, so that the app loses nothing.
    """

    def __init__(self, plan_file: Path, front: Front) -> None:
        self.plan_file, self.marks_file, self.front = plan_file, marks_path(plan_file), front
        self.plan: Plan | None = None
        self.marks: dict[int, FlightMark] = {}  # by flight number
        self.plan_error: WadlError | None = None  # why the file could not be read
        self.marks_error: InputError | None = None  # why some marks in their file cannot be used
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
        """The plan file or the marks file, if another program has changed it since it was read."""
        if file_stamp(self.plan_file) not in (self._stamps[self.plan_file], None):
            return self.plan_file
        is_same = file_stamp(self.marks_file) == self._stamps[self.marks_file]
        return None if is_same else self.marks_file

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold the site's lock. Raises InputError if another program has changed either file."""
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

        plan, marks = None if afresh else self.plan, list(self.marks.values())
        planner: Planner = partial(plan_whole_site, site, plan)
        if plan:
            needs_times = hurried_moves(plan) and not self.is_stale_for(site)
            is_recall = marks or is_news(terms) or needs_times
            if is_recall and last_exported(self.plan_file):
                return partial(plan_both_ways, plan, marks, site, self.plan_file, terms)
            is_under_way = plan.flown or plan.day_start.flying
            if is_recall or is_under_way or differs_only_in_wind(plan.site, site):
                planner = partial(plan_what_is_left, plan, marks, site, self.plan_file, terms)
        return lambda **options: [planner(**options)]

    def save(self, plan: Plan, waiting: Sequence[FlightMark] = ()) -> None:
        """Make a plan the current one, with only these marks waiting. Others are backed up."""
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
            if keep_old or old.flown or plan.flown:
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
        since = [mark for mark in self.flown if mark not in other.flown]
        if lost := [mark for mark in since if mark.flight not in other.flights]:
            raise InputError(
                f"Flight {lost[0].flight.number} has been flown and is not in the other plan, so "
                "going there would forget it. Edit the site and plan what is left instead."
            )
        if self.plan and self.plan.flown:
            # The files of the abandoned replan may have been loaded, so they must be put right.
            marked = [mark.flight.number for mark in since]
            other = with_reloads(self.plan, other, self.plan_file, marked)
        self.save(other, since)

    def prepare_export(self, plan: Plan, formats: Sequence[str]) -> "PreparedExport":
        """Verify a plan and make its files in memory, with a warning if marks wait for a replan."""
        from wadl_field.exporting.export import prepare_export

        prepared = prepare_export(plan, formats)
        if self.marks_error:
            prepared.warnings.append(self.marks_remedy())
        elif self.marks:
            prepared.warnings.append(
                f"The app has {flight_list(list(self.marks))} marked as flown or stopped, which "
                "this export ignores. To plan only what is left, press r in the app, or run: "
                + command_line("replan", self.plan_file)
            )
        return prepared

    def marks_remedy(self) -> str:
        """What is wrong with the marks file, and what to do about it."""
        remedy = "Delete it, and give what was flown with replan --done and --stopped."
        return f"{self.marks_error} {remedy}"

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
