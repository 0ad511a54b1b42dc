"""What screens, panels and widgets may ask of the app, and what the app asks of a screen."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from textual.app import App
from textual.geometry import Size
from textual.messages import Prune
from textual.screen import Screen
from textual.widget import Widget

from wadl_field.tui.glyphs import GLYPHS, Glyphs
from wadl_field.tui.preferences import Preferences, likely_glyphs
from wadl_field.tui.text import plain
from wadl_field.tui.themes import PALETTES, Palette
from wadl_field.tui.typeahead import Typeahead

ROOMY, LARGE = Size(110, 30), Size(180, 44)
Arguments = ParamSpec("Arguments")


class BaseApp(App[None]):
    """The type of `self.app`. It knows no screen, so that any module may import it."""

    folder: Path  # where sites are looked for
    state_folder: Path  # where the app keeps its own files
    preferences: Preferences
    typeahead: Typeahead

    @property
    def glyphs(self) -> Glyphs:
        """The characters to draw with: those chosen, or else the best that the terminal has."""
        return GLYPHS.get(self.preferences.glyphs) or GLYPHS[likely_glyphs()]

    @property
    def palette(self) -> Palette:
        """The colours to draw with in the current theme."""
        return PALETTES[self.theme]

    @property
    def is_roomy(self) -> bool:
        """Whether the terminal has room for tabs, for a frame round each part, and for cards."""
        return self.size.width >= ROOMY.width and self.size.height >= ROOMY.height

    @property
    def is_large(self) -> bool:
        """Whether the terminal has room for a whole card, with its warnings beside it."""
        return self.size.width >= LARGE.width and self.size.height >= LARGE.height

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Turn a failure into a dialog, so that the app and the operator's edits outlive it."""
        try:
            yield
        except Exception as error:
            self.show_error(error)

    def show_error(self, error: Exception) -> None:
        """Tell the operator of a failure."""
        raise NotImplementedError

    def show_start(self, open_site: Path) -> None:
        """Show the start screen over an open site, which stays as it is until another is opened."""
        raise NotImplementedError

    async def may_close_site(self) -> bool:
        """Whether any open site may close, after asking the operator about anything unsaved."""
        raise NotImplementedError

    def toast(self, text: str) -> None:
        """Show a passing notification in place of any other. It is never read as markup."""
        self.clear_notifications()
        self.notify(plain(text), markup=False, timeout=4)


class BaseWidget(Widget):
    """A widget that draws with the app's palette and glyphs."""

    app: BaseApp


class MainScreen(Screen[None]):
    """A screen that fills the terminal, unlike a dialog."""

    app: BaseApp
    help_topic = "Start"  # the heading in help.md at which the help opens

    async def on_prune(self, event: Prune) -> None:
        """Cancel the workers now: Textual would do so after removing the widgets they draw on."""
        for node in self.walk_children(with_self=True):
            self.workers.cancel_node(node)

    def redraw(self) -> None:
        """Show the present state, in the present theme and characters."""

    def before_kill(self) -> None:
        """Leave nothing running and nothing unrecorded, as a signal is about to end the process."""

    @property
    def is_planning(self) -> bool:
        return False

    async def may_leave(self) -> bool:
        """Whether the screen may close, after asking the operator about anything unsaved."""
        return True


def dialog_worker(
    method: Callable[Concatenate[Any, Arguments], Awaitable[object]],
) -> Callable[Concatenate[Any, Arguments], None]:
    """Run a widget's method as a worker, where it may await dialogs. A failure becomes a dialog."""

    @wraps(method)
    def start(node: Any, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        async def guarded() -> None:
            with node.app.reporting_errors():
                await method(node, *args, **kwargs)

        node.run_worker(guarded, description=method.__name__)

    return start
