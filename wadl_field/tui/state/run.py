"""One run of the planner on a thread of its own, and what it has reported so far."""

import threading
import time

from wadl_field.planning import events
from wadl_field.planning.plan import Plan
from wadl_field.project.front import ChoicePlanner
from wadl_field.site.model import Site
from wadl_field.tui.editing.draft import Draft


class Run:
    """A planner running on its own thread, and its progress so far.

    That thread only ever replaces these values, so the screen may read them freely.
    """

    def __init__(self, planner: ChoicePlanner, site: Site, draft: Draft) -> None:
        self.site, self.draft = site, draft  # what is being planned
        self.restart = False  # whether it was stopped to make way for a run on a later edit
        self.stages: tuple[str, ...] = ()
        self.layout: events.TilesLaidOut | None = None
        self.workers: dict[int, events.TileStarted | None] = {}
        self.solved: frozenset[int] = frozenset()
        self.cache_hits = 0
        self.fraction = 0.0
        self.first: events.BetterPlan | None = None
        self.best: events.BetterPlan | None = None
        self.minutes: tuple[float, ...] = ()
        self.notices: tuple[str, ...] = ()
        self.plans: list[Plan] = []  # the result: one, or two for the operator to choose from
        self.error: Exception | None = None
        self.stop = threading.Event()
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._plan, args=(planner,), name="planner")
        self._thread.start()

    @property
    def finished(self) -> bool:
        return not self._thread.is_alive()

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return time.monotonic() - self._began

    def cancel(self, restart: bool = False, wait_s: float = 0) -> None:
        """Ask the planner to stop, and wait at most `wait_s` for it and its workers to go."""
        self.restart = restart
        self.stop.set()
        self._thread.join(wait_s)

    def _plan(self, planner: ChoicePlanner) -> None:
        try:
            self.plans = planner(on_event=self._record, stop=self.stop)
        except Exception as error:  # shown by the app, which outlives any failure here
            self.error = error

    def _record(self, event: events.Event) -> None:
        """Take in one of the planner's events."""
        match event:
            case events.StageBegun(name):
                self.stages += (name,)
            case events.TilesLaidOut():
                self.solved, self.cache_hits = frozenset(), 0
                self.layout = event
            case events.TileStarted():
                self.workers = self.workers | {event.worker: event}
            case events.TileSolved(tile, cached):
                self.solved |= {tile}
                self.cache_hits += cached
                jobs = self.workers.items()
                self.workers = {n: None if job and job.tile == tile else job for n, job in jobs}
            case events.RefineProgress(fraction):
                self.fraction = fraction
            case events.BetterPlan():
                self.first, self.best = self.first or event, event
                self.minutes += (event.minutes,)
            case events.RunWarning(text):
                self.notices += (text,)
