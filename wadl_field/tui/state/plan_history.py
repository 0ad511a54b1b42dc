"""What the app remembers of a project while it is open: earlier plans, and marks to undo."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from wadl_field.errors import WadlError
from wadl_field.planning.plan import FlightMark, Plan, Reloads
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.project import edits
from wadl_field.project.backups import backups
from wadl_field.project.front import Front
from wadl_field.project.paths import plan_path
from wadl_field.project.project import Project, records_flown
from wadl_field.project.typed_terms import is_news
from wadl_field.site.model import Site
from wadl_field.tui.editing.draft import Draft


class AppFront(Front):
    """The front of the app. It keeps messages until a screen shows them, and hardly waits."""

    lock_wait_s = 1.0  # the screen stands still for this long, at most

    def __init__(self) -> None:
        super().__init__()
        self.last_note = ""
        self.warnings: list[str] = []

    def note(self, text: str) -> None:
        self.last_note = text

    def warn(self, text: str) -> None:
        self.warnings.append(text)


@dataclass(frozen=True)
class PlanVersion:
    """A plan, with the edits that it was planned from where those are known."""

    plan: Plan
    draft: Draft | None = None


class PlanHistory:
    """Undo for a project's plans and marks. The rules for its files are the project's own."""

    def __init__(self, site_file: Path) -> None:
        self.front = AppFront()
        self.project = Project(plan_path(site_file), self.front)
        self.reloads = Reloads()  # what has changed and is not yet exported
        self.current: PlanVersion | None = None
        self.earlier: PlanVersion | None = None
        self.review_marks: tuple[FlightMark, ...] = ()  # those that a replan will add to the marks
        self._terms = USUAL_TERMS  # under the current plan only
        self._replaced: list[PlanVersion] = []  # by planning here, since the site was opened
        self._marks_before: list[list[FlightMark]] = []  # under the current plan only

    @contextmanager
    def _following(self, draft: Draft | None = None) -> Iterator[None]:
        """Take note of a change of the project's plan, which holds even if it cannot be saved."""
        before = self.project.plan
        try:
            yield
        finally:
            if (plan := self.project.plan) and plan is not before:
                self.earlier, self.current = self.current, PlanVersion(plan, draft)
                self._marks_before, self._terms, self.review_marks = [], USUAL_TERMS, ()
            self.refresh_reloads()

    def refresh_reloads(self) -> None:
        """Work out again which flights must be loaded, which is too slow to do at every redraw."""
        self.reloads = self.project.reloads_owed()

    def read(self) -> list[str]:
        """Read the plan and its marks, and say what is wrong with either file."""
        project, problems, self._marks_before = self.project, [], []
        with self._following():
            project.read()
        if project.plan_error and project.plan_file.exists():
            flown = " It records flights that were flown, and a new plan would fly them again."
            problems.append(f"{project.plan_error}{flown * records_flown(project.plan_file)}")
        if error := project.marks_error:
            self.front.last_note = ""
            with suppress(WadlError):
                project.set_marks(project.marks.values())
            check = "Check the marks on the survey day screen (d)."
            problems.append(f"{error} {check} {self.front.last_note}")
        if project.card_store.error:
            problems.append(str(project.card_store.error))
        return problems

    def note_draft(self, draft: Draft) -> None:
        """Record the edits that a plan read from its file was made from."""
        if self.current and self.current.draft is None:
            self.current = replace(self.current, draft=draft)

    @property
    def has_cards(self) -> bool:
        """Whether any card is on record."""
        return bool(self.project.cards.cards)

    @property
    def is_under_way(self) -> bool:
        """Whether any flight is marked, or any card reviewed."""
        return bool(self.project.flown) or self.has_cards

    def settings_at_risk(self, site: Site) -> list[str]:
        """The settings of a day under way that a replan would change, other than by edits here."""
        if self.current and self.current.draft is None and self.is_under_way:
            return edits.settings_at_risk(self.current.plan.site, site, ())
        return []

    def adopt(self, version: PlanVersion) -> None:
        """Save a new plan as the current one."""
        self._replaced += [self.current] if self.current else []
        with self._following(version.draft):
            self.project.save(version.plan)

    @property
    def can_go_back(self) -> bool:
        """Whether there is an earlier plan, in memory or as a copy on disk."""
        return bool(self.earlier or (self.current and backups(self.project.plan_file)))

    def other(self) -> PlanVersion:
        """The plan before this one, from its copy on disk if the site was opened since."""
        return self.earlier or PlanVersion(self.project.backed_up_plan())

    def go_back(self, version: PlanVersion) -> None:
        """Swap to another plan, carrying over what has been flown since."""
        with self._following(version.draft):
            self.project.go_back_to(version.plan)

    def return_to(self, draft: Draft) -> None:
        """Go back to the last plan made from a draft, as later edits are being discarded."""
        own = [v for v in (*self._replaced, self.current) if v and v.draft is draft]
        if own and own[-1] is not self.current and own[-1].plan.flown == self.project.flown:
            self.go_back(own[-1])

    def mark(self, number: int, mark: FlightMark | None) -> None:
        """Set or clear the mark of one flight."""
        marks = self.project.marks
        with self.project.changing():
            self._marks_before.append(list(marks.values()))
            self.project.set_marks(filter(None, (marks | {number: mark}).values()))

    @property
    def _landed(self) -> dict[int, FlightMark]:
        """The marks that wait for a replan, with those of the review, by flight number."""
        return {mark.flight.number: mark for mark in self.review_marks} | self.project.marks

    @property
    def terms(self) -> RecallTerms:
        """What the operator has said for the next replan. A flight marked since has landed."""
        if (named := self._terms.flying) is None:
            return self._terms
        return self._terms._replace(flying=tuple(n for n in named if n not in self._landed))

    @terms.setter
    def terms(self, terms: RecallTerms) -> None:
        self._terms = terms

    @property
    def has_news(self) -> bool:
        """Whether marks, a review or terms wait for a replan."""
        return bool(self.project.marks) or self.project.review_waits or is_news(self.terms)

    def in_the_air(self, terms: RecallTerms | None = None) -> list[int]:
        """The flights that a replan would take to be in the air, on these or the present terms."""
        plan, marks, terms = self.project.plan, [*self._landed.values()], terms or self.terms
        if not (plan and (marks or is_news(terms) or plan.day_start.flying)):
            return []
        from wadl_field.planning.fleet.outset import flights_in_the_air  # slow to load

        return sorted(flight.number for flight in flights_in_the_air(plan, marks, terms))

    def undo_mark(self) -> bool:
        """Undo the last change of the marks. False if there has been none under this plan."""
        if not self._marks_before:
            return False
        with self.project.changing():
            self.project.set_marks(self._marks_before.pop())
        return True
