"""A site's plan and what has been flown, both on disk, and the plan before it."""

import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from wadl_field.backups import backups, keep_copy, keep_latest, labelled, set_aside
from wadl_field.errors import InputError, WadlError
from wadl_field.planning.events import Listener
from wadl_field.planning.marksfile import load_marks, marks_path, save_marks
from wadl_field.planning.plan import FlightMark, Plan
from wadl_field.planning.planfile import load_plan, plan_path, save_plan
from wadl_field.planning.site_lock import site_lock
from wadl_field.site.model import Site
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.progress import Planner

if TYPE_CHECKING:
    from wadl_field.exporting.export import ExportResult, PreparedExport
    from wadl_field.exporting.reloading import Outstanding

LOCK_WAIT_S = 1.0  # the screen stands still for this long, at most


@dataclass(frozen=True)
class Version:
    plan: Plan
    draft: Draft | None = None  # the edits that it was planned from, where known


def file_stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


class Logbook:
    """A mark waits in a file of its own until a replan takes it into the plan."""

    def __init__(self, site_path: Path) -> None:
        self.path = plan_path(site_path)
        self.marks_path = marks_path(self.path)
        self.current: Version | None = None
        self.earlier: Version | None = None
        self.marks: dict[int, FlightMark] = {}
        self._marks_before: list[dict[int, FlightMark]] = []  # for undoing, under this plan only
        self._stamp: tuple[int, int] | None = None
        self._marks_stamp: tuple[int, int] | None = None
        self._replaced: list[Version] = []  # since the site was opened
        self.outstanding: Outstanding | None = None  # what has changed and is not yet exported

    @property
    def plan(self) -> Plan | None:
        return self.current.plan if self.current else None

    @property
    def flown(self) -> tuple[FlightMark, ...]:
        return (*(self.plan.flown if self.plan else ()), *self.marks.values())

    @property
    def changed_on_disk(self) -> bool:
        return file_stamp(self.path) not in (self._stamp, None)

    @property
    def marked_elsewhere(self) -> bool:
        return file_stamp(self.marks_path) != self._marks_stamp

    @property
    def can_go_back(self) -> bool:
        return bool(self.earlier or (self.plan and backups(self.path)))

    def load(self) -> list[str]:
        """Read the plan and marks. Files that cannot be used are set aside; says which."""
        problems, self._marks_before = [], []
        self._stamp = file_stamp(self.path)
        try:
            if self._stamp and (plan := load_plan(self.path)) != self.plan:
                self.earlier, self.current = self.current, Version(plan)
        except WadlError as error:
            problems.append(f"{error}\n\n{set_aside(self.path, 'unusable')}")
        self._find_outstanding()
        return problems + self._load_marks()

    @contextmanager
    def _changing(self, then: str) -> Iterator[None]:
        """Hold the site's lock, unless its files may record a flight that is not known here."""
        with site_lock(self.path, wait_s=LOCK_WAIT_S):
            if self.changed_on_disk or self.marked_elsewhere:
                name = (self.path if self.changed_on_disk else self.marks_path).name
                raise InputError(
                    f"Another program changed {name} just now. That file is kept and will be "
                    f"read again. Then {then}."
                )
            yield

    def export(self, prepared: "PreparedExport", out: Path) -> "ExportResult":
        from wadl_field.exporting.export import write_export

        with self._changing("export again"):
            result = write_export(prepared, out, self.path)
        self._find_outstanding()
        return result

    def _find_outstanding(self) -> None:
        if self.plan:
            from wadl_field.exporting import reloading

            self.outstanding = reloading.outstanding(self.plan, reloading.read_record(self.path))

    def mark(self, flown: FlightMark) -> None:
        self._set_marks(self.marks | {flown.flight.number: flown})

    def unmark(self, number: int) -> None:
        self._set_marks({n: flown for n, flown in self.marks.items() if n != number})

    @property
    def can_take_back(self) -> bool:
        return bool(self._marks_before)

    def take_back(self) -> None:
        with self._changing("check the marks"):
            self.marks = self._marks_before.pop()
            self._write_marks(self.marks)

    def planner(self, site: Site, afresh: bool = False) -> Planner:
        """How to plan now: once anything has been flown, only what is left."""
        plan, marks = self.plan, list(self.marks.values())
        recalled = bool(self.flown)

        def run(on_event: Listener, stop: threading.Event) -> Plan:
            # Imported on the planning thread, as these take a while to load.
            from wadl_field.planning.pipeline import plan_site

            if plan is None or afresh or not recalled:
                previous = None if afresh else plan
                return plan_site(site, previous=previous, on_event=on_event, stop=stop)
            from wadl_field.planning.recall import replan

            return self._with_reloads(plan, replan(plan, marks, site, on_event=on_event, stop=stop))

        return run

    def _with_reloads(self, before: Plan, after: Plan, marked: Collection[int] = ()) -> Plan:
        from wadl_field.exporting import reloading

        return reloading.with_reloads(before, after, reloading.read_record(self.path), marked)

    def adopt(self, version: Version, afresh: bool = False) -> None:
        """Make a new plan the current one. It stays so even if it cannot be saved."""
        with self._changing("press r to plan from it"):
            if afresh and self.plan and self.flown:
                self._archive(self.plan)
            self._replaced += [self.current] if self.current else []
            self.earlier, self.current = self.current, version
            self.marks = {}
            self._save(version.plan)

    def other(self) -> Version:
        """The plan before this one, from its copy on disk if the site was opened since."""
        if self.earlier:
            return self.earlier
        return Version(load_plan(max(backups(self.path), key=lambda path: file_stamp(path) or ())))

    def go_back(self, target: Version) -> None:
        """Swap to another plan, carrying over what has been flown since."""
        assert self.current
        since = [flown for flown in self.flown if flown not in target.plan.flown]
        if lost := [flown for flown in since if flown.flight not in target.plan.flights]:
            raise InputError(
                f"Flight {lost[0].flight.number} has been flown and is not in the other plan, so "
                "going there would forget it. Edit the site and plan what is left instead."
            )
        if self.current.plan.flown:
            # The files of the abandoned replan may have been loaded, so they must be put right.
            marked = [flown.flight.number for flown in since]
            target = replace(
                target, plan=self._with_reloads(self.current.plan, target.plan, marked)
            )
        with self._changing("press b again"):
            self.earlier, self.current = self.current, target
            self.marks = {flown.flight.number: flown for flown in since}
            self._write_marks(self.marks)  # first, so that a crash in between loses nothing
            self._save(target.plan)

    def return_to(self, draft: Draft) -> None:
        """Edits are being discarded, and so are the plans that were only tried for them."""
        versions = [*self._replaced, *filter(None, [self.current])]
        own = [version for version in versions if version.draft is draft]
        if own and own[-1] is not self.current and own[-1].plan.flown == self.flown:
            self.go_back(own[-1])

    def note_draft(self, draft: Draft) -> None:
        if self.current and self.current.draft is None:
            self.current = replace(self.current, draft=draft)

    def _save(self, plan: Plan) -> None:
        self._marks_before = []
        self._find_outstanding()
        if self.path.exists() and (old := self.earlier):
            if plan.flown or old.plan.flown:
                keep_copy(self.path)
            elif plan.flights != old.plan.flights:
                keep_latest(self.path)
        save_plan(plan, self.path)
        self._stamp = file_stamp(self.path)
        self._write_marks(self.marks)

    def _archive(self, plan: Plan) -> None:
        """Keep the record of a survey that is being started over."""
        label = time.strftime("flown-%Y%m%d-%H%M%S")
        save_plan(plan, labelled(self.path, label))
        save_marks(tuple(self.marks.values()), labelled(self.marks_path, label))

    def _set_marks(self, marks: dict[int, FlightMark]) -> None:
        with self._changing("make the mark again"):
            self._marks_before.append(self.marks)
            self.marks = dict(sorted(marks.items()))
            self._write_marks(self.marks)

    def _write_marks(self, marks: dict[int, FlightMark]) -> None:
        save_marks(tuple(marks.values()), self.marks_path)
        self._marks_stamp = file_stamp(self.marks_path)

    def _load_marks(self) -> list[str]:
        self.marks, self._marks_stamp = {}, file_stamp(self.marks_path)
        try:
            marks = load_marks(self.marks_path)
        except InputError as error:
            reason = str(error)
        else:
            flights, flown = (self.plan.flights, self.plan.flown) if self.plan else ((), ())
            self.marks = {mark.flight.number: mark for mark in marks if mark.flight in flights}
            strays = [m for m in marks if m.flight not in (*flights, *(f.flight for f in flown))]
            if not strays:
                return []
            which = ", ".join(str(mark.flight.number) for mark in strays)
            reason = f"Flights {which} were marked as flown, but their plan has been replaced."
        kept = set_aside(self.marks_path, "unusable")
        with suppress(WadlError), self._changing("check the marks"):
            self._write_marks(self.marks)
        return [f"{reason} Check the marks on the survey day screen (d).\n\n{kept}"]
