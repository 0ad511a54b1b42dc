"""One run of the planner on a thread of its own, and what it has reported so far."""

import threading
import time
from typing import NamedTuple

from solvers.tasks import CoreTask
from wadl_field.planning import events
from wadl_field.planning.plan import Plan
from wadl_field.project.front import ChoicePlanner
from wadl_field.site.model import Site
from wadl_field.tui.editing.draft import Draft


class RunStep(NamedTuple):
    """A step of a run: when it began, and the share of it that is done if that is known."""

    name: events.StepName
    began_s: float
    share: float | None = None


class TileWorker(NamedTuple):
    """A worker's tile in hand, if any, when it began that, and how many it has solved."""

    job: events.TileStarted | None = None
    began_s: float = 0
    solved: int = 0


class Run:
    """A planner running on its own thread, and its progress so far.

    That thread only ever replaces these values, so the screen may read them freely.
    """

    def __init__(self, planner: ChoicePlanner, site: Site, draft: Draft) -> None:
        self.site, self.draft = site, draft  # what is being planned
        self.restart = False  # whether it was stopped to make way for a run on a later edit
        self.steps: tuple[RunStep, ...] = ()
        self.layout: events.TilesLaidOut | None = None
        self.workers: dict[int, TileWorker] = {}
        self.solved: frozenset[int] = frozenset()
        self.cache_hits = 0
        self.tasks: tuple[CoreTask, ...] = ()
        self.cores = 0  # the most that have been at work at once
        self.first: events.BetterPlan | None = None
        self.best: events.BetterPlan | None = None
        self.minutes: tuple[tuple[float, float], ...] = ()  # of each best plan, after its time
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
            case events.StageBegun(name) | events.StepBegun(name):
                last = self.steps[-1] if self.steps else None
                if not (last and last.name == name and last.share is None):
                    self.steps, self.tasks = (*self.steps, RunStep(name, self.seconds)), ()
            case events.TilesLaidOut():
                self.solved, self.cache_hits, self.workers = frozenset(), 0, {}
                self.layout = event
            case events.TileStarted():
                solved = self.workers.get(event.worker, TileWorker()).solved
                self.workers = self.workers | {
                    event.worker: TileWorker(event, self.seconds, solved)
                }
                self._advance_tiles()
            case events.TileSolved(tile, cached, number):
                self.solved |= {tile}
                self.cache_hits += cached
                if number is not None:
                    idle = TileWorker(solved=self.workers[number].solved + 1)
                    self.workers = self.workers | {number: idle}
                self._advance_tiles()
            case events.RefineProgress(fraction):
                self._advance(fraction)
            case events.CoresBusy(tasks):
                self.cores = max([self.cores, *(task.core + 1 for task in tasks)])
                self.tasks = tasks
            case events.BetterPlan():
                self.first, self.best = self.first or event, event
                self.minutes += ((self.seconds, event.minutes),)
            case events.RunWarning(text):
                self.notices += (text,)

    def _advance_tiles(self) -> None:
        if self.layout:
            self._advance(len(self.solved) / max(self.layout.tiles, 1))

    def _advance(self, share: float) -> None:
        """Record how much of the step in hand is done."""
        self.steps = (*self.steps[:-1], self.steps[-1]._replace(share=share))
