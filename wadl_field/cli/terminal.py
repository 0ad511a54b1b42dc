"""The commands' side of a use case: messages, progress, and Ctrl+C that keeps the best plan."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import typer

from wadl_field.cli import output
from wadl_field.cli.progress import ReadingDisplay, show_progress
from wadl_field.errors import StoppedError
from wadl_field.planning import events
from wadl_field.planning.plan import Plan
from wadl_field.project.front import Front, Planner


class Terminal(Front):
    """The front of the commands. It writes to standard error, and waits for other runs."""

    _reading: ReadingDisplay | None = None

    def note(self, text: str) -> None:
        output.note(text)

    def warn(self, text: str) -> None:
        output.warn([text])

    def reading(self, done: int, files: int) -> None:
        if self._reading:
            self._reading(done, files)

    @contextmanager
    def showing_reading(self) -> Iterator[None]:
        """Show the progress of any card that is read meanwhile, and clear the bar afterwards."""
        with ExitStack() as stack:
            self._reading = ReadingDisplay(stack)
            yield

    def run(self, planner: Planner) -> Plan:
        """Run a planner with its progress shown.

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
            if isinstance(event, events.StageBegun):
                has_workers = event.name == "tiles"
            flyable = flyable or isinstance(event, events.BetterPlan)
            show(event)

        usual_handler = signal.signal(signal.SIGINT, interrupt)
        try:
            with show_progress() as show:
                plan = super().run(partial(planner, on_event=listen, stop=stop))
        except (KeyboardInterrupt, StoppedError):
            raise StoppedError("Interrupted. No plan was saved and no file was changed.") from None
        finally:
            signal.signal(signal.SIGINT, usual_handler)
        self.interrupted = stop.is_set()
        return plan

    def exit_if_interrupted(self) -> None:
        """End the command with Ctrl+C's exit status, once its result has been shown."""
        if self.interrupted:
            self.note("Interrupted. The best plan so far meets every limit and is saved.")
            raise typer.Exit(StoppedError.exit_status)
