"""Running the planner with its progress shown, so that Ctrl+C keeps the best plan so far."""

import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass

import typer

from wadl_field.cli.progress import show_progress
from wadl_field.errors import StoppedError
from wadl_field.planning import events
from wadl_field.planning.plan import Plan


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    interrupted: bool = False

    def exit_if_interrupted(self) -> None:
        if self.interrupted:
            raise typer.Exit(StoppedError.exit_status)


def run_planner(planner: Callable[..., Plan]) -> Outcome:
    """Call `planner(on_event=..., stop=...)`.

    Ctrl+C asks it to wind up if it has workers to end or a flyable plan to keep. Otherwise, or
    pressed again, it quits at once.
    """
    stop = threading.Event()
    has_workers = flyable = False

    def interrupt(*_: object) -> None:
        if stop.is_set() or not (has_workers or flyable):
            raise KeyboardInterrupt
        stop.set()

    def listen(event: events.Event) -> None:
        nonlocal has_workers, flyable
        if isinstance(event, events.Stage):
            has_workers = event.name == "tiles"
        flyable = flyable or isinstance(event, events.Improved)
        show(event)

    usual_handler = signal.signal(signal.SIGINT, interrupt)
    try:
        with show_progress() as show:
            plan = planner(on_event=listen, stop=stop)
    except (KeyboardInterrupt, StoppedError):
        raise StoppedError("Interrupted. No plan was saved and no file was changed.") from None
    finally:
        signal.signal(signal.SIGINT, usual_handler)
    return Outcome(plan, stop.is_set())
