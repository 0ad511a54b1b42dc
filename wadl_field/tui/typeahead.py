"""Keys typed faster than the screen can follow, taken one at a time.

Textual hands each key to the focused widget at once, and runs its binding only when it has bubbled
up to the app. So on a busy laptop "25, down, 10" would put 2510 in one field.
"""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress

from textual.app import App
from textual.events import Event
from textual.message import Message
from textual.widget import Widget

LOOK_S = 0.02  # between looks at whether a widget has closed with the marker in its queue
MOST_LOOKS = 100  # a widget that hangs must not take the keyboard with it


class Marker(Message):
    """A message that bubbles up behind a key: when it reaches the app, the key has been handled."""

    def __init__(self) -> None:
        super().__init__()
        self.arrived = asyncio.Event()


class Typeahead:
    """A queue that delivers each key only when the one before it has had its whole effect."""

    def __init__(self, app: App[None], deliver: Callable[[Event], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self._keys: deque[Event] = deque()
        self._unfinished = False  # whether the present key may still have an effect to come

    @property
    def busy(self) -> bool:
        """Whether a key is waiting or being handled."""
        return bool(self._keys)

    def add(self, key: Event) -> None:
        """Queue a key or a paste."""
        self._keys.append(key)
        if len(self._keys) == 1:
            self._app.run_worker(self._work_through())

    def wait_again(self) -> None:
        """Hold the next key for a message just posted, which may be behind the present marker."""
        self._unfinished = True

    @property
    def _target(self) -> Widget:
        return self._app.focused or self._app.screen

    async def _work_through(self) -> None:
        while self._keys and self._app.screen_stack:
            target = self._target
            await self._deliver(self._keys[0])
            await self._flush(target)
            # Again for what the key set off: a changed value, a new focus, a dialog.
            self._unfinished = True
            while self._unfinished and self._app.screen_stack:
                self._unfinished = False
                await self._flush(target := self._target)
                self._unfinished |= bool(self._app.screen_stack) and target is not self._target
            self._keys.popleft()

    async def _flush(self, widget: Widget) -> None:
        """Wait until all that a widget has been sent has bubbled up to the app."""
        marker = Marker()
        if widget.post_message(marker):
            for _ in range(MOST_LOOKS):
                with suppress(TimeoutError):
                    async with asyncio.timeout(LOOK_S):
                        await marker.arrived.wait()
                if marker.arrived.is_set() or not widget.is_attached:
                    return
