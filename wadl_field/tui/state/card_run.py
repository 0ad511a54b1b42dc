"""The reading of one card on a thread of its own, and how far it has got."""

import threading
from pathlib import Path

from wadl_field.errors import StoppedError
from wadl_field.review.readings import CardContents


class CardRun:
    """A card being read. Its thread only ever replaces these values, for the screen to read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.progress = 0, 0  # the files read, and all that there are
        self.contents: CardContents | None = None
        self.error: Exception | None = None
        self.stop = threading.Event()
        # It writes nothing, so a card that hangs need not keep the app from closing.
        self._thread = threading.Thread(target=self._read, name="card", daemon=True)
        self._thread.start()

    @property
    def finished(self) -> bool:
        """Whether there is nothing to wait for: it has ended, or nobody wants its result."""
        return self.stop.is_set() or not self._thread.is_alive()

    def _read(self) -> None:
        try:
            from wadl_field.review.cards import read_cards  # its readers are slow to load

            self.contents = read_cards([self.path], self._record)
        except Exception as error:  # shown by the app, which outlives any failure here
            self.error = error

    def _record(self, done: int, files: int) -> None:
        if self.stop.is_set():
            raise StoppedError
        self.progress = done, files
