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

    Ctrl+C asks it to wind up once it has a flyable plan. Before that, or pressed again, it quits.
    """
    stop = threading.Event()
    flyable = interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        if interrupted or not flyable:
            raise KeyboardInterrupt
        interrupted = True
        stop.set()

    def listen(event: events.Event) -> None:
        nonlocal flyable
        flyable = flyable or isinstance(event, events.Improved)
        show(event)

    usual_handler = signal.signal(signal.SIGINT, interrupt)
    try:
        with show_progress() as show:
            plan = planner(on_event=listen, stop=stop)
    except KeyboardInterrupt:
        raise StoppedError("Interrupted. No plan was saved and no file was changed.") from None
    finally:
        signal.signal(signal.SIGINT, usual_handler)
    return Outcome(plan, interrupted)
