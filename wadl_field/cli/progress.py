"""Showing planning and the reading of cards: a bar on a terminal, plain lines anywhere else."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import rich.progress
from rich.console import Console

from wadl_field.cli import output
from wadl_field.planning import events
from wadl_field.wording import count

STAGES: dict[events.StepName, str] = {
    "grid": "Laying out the grid",
    "tiles": "Solving tiles",
    "link": "Linking tiles",
    "compile": "Compiling (first run only)",
    "refine": "Refining",
    "trim": "Trimming and mending",
    "schedule": "Scheduling the day",
    "verify": "Verifying",
}


class ProgressLog:
    """Shows planning as a log: a line for each stage and each better plan."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.steps = [""]
        self.tiles = 0
        self.tiles_done = 0
        self.notices: list[str] = []

    def __call__(self, event: events.Event) -> None:
        match event:
            case events.StageBegun(name=name) | events.StepBegun(name=name):
                if name != self.steps[-1]:
                    self.begin(STAGES[name] + " again" * (name in self.steps))
                    self.steps.append(name)
            case events.TilesLaidOut():
                self.tiles, self.tiles_done = event.tiles, 0
                points = count(len(event.xy), "photo point")
                self.line(f"{points} in {count(event.tiles, 'tile')}")
            case events.TileSolved():
                self.tiles_done += 1
                self.advance(self.tiles_done / max(self.tiles, 1))
            case events.RefineProgress(fraction=fraction):
                self.advance(fraction)
            case events.BetterPlan():
                flights = count(event.flights, "flight")
                self.improve(f"{flights}, {event.minutes:.1f} min, {event.stops} corners")
            case events.RunWarning(text=text):
                self.notices.append(text)

    def line(self, text: str) -> None:
        output.note(f"{time.monotonic() - self.started:5.1f} s  {text}")

    def begin(self, stage: str) -> None:
        self.line(stage)

    def improve(self, best: str) -> None:
        self.line(f"Best so far: {best}")

    def advance(self, fraction: float) -> None:
        """Show how much of the stage is done, which a log leaves out."""


class ProgressBar(ProgressLog):
    """Shows planning as one bar for the stage in hand, with the best plan so far beside it."""

    def __init__(self, bar: rich.progress.Progress, title: str) -> None:
        super().__init__()
        self.bar = bar
        self.best = ""
        self.task = bar.add_task(title, total=None, best="")

    def begin(self, stage: str) -> None:
        self.bar.remove_task(self.task)
        self.task = self.bar.add_task(stage, total=None, best=self.best)

    def improve(self, best: str) -> None:
        self.best = best
        self.bar.update(self.task, best=best)

    def advance(self, fraction: float) -> None:
        self.bar.update(self.task, total=1, completed=fraction)


class ReadingDisplay:
    """Shows a review: how many of a card's files have been read, and then that it is at work."""

    def __init__(self, stack: ExitStack) -> None:
        self.display, self.stage = _open_display(stack, "Reviewing"), ""

    def __call__(self, done: int, files: int) -> None:
        is_reading = done < files
        stage = f"Reading {count(files, 'file')}" if is_reading else "Laying photos on the ground"
        if stage != self.stage:
            self.stage = stage
            self.display.begin(stage)
        if is_reading:
            self.display.advance(done / files)


def _open_display(stack: ExitStack, title: str) -> ProgressLog:
    """A bar that lasts as long as the stack, or a log if standard error is no terminal."""
    console = Console(stderr=True)
    if not (sys.stderr.isatty() and console.is_interactive):
        return ProgressLog()
    bar = rich.progress.Progress(
        rich.progress.TextColumn("{task.description}"),
        rich.progress.BarColumn(bar_width=16),
        rich.progress.TaskProgressColumn(),
        rich.progress.TimeElapsedColumn(),
        rich.progress.TextColumn("{task.fields[best]}"),
        console=console,
        transient=True,
        redirect_stdout=False,
    )
    return ProgressBar(stack.enter_context(bar), title)


@contextmanager
def show_progress() -> Iterator[events.Listener]:
    """Give a listener that shows the planner's events, and its warnings afterwards."""
    with ExitStack() as stack:
        yield (display := _open_display(stack, "Planning"))
    output.warn(display.notices)  # once the bar is gone
