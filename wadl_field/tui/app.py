"""The app: its look, the keys that work everywhere, and the one place where failures are shown."""

import asyncio
import traceback
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_state_path
from textual import events
from textual.binding import Binding
from textual.dom import DOMNode
from textual.filter import LineFilter
from textual.screen import ModalScreen, Screen

from wadl_field.errors import WadlError, WriteError
from wadl_field.files import write_atomic
from wadl_field.tui.ascii_filter import AsciiFilter
from wadl_field.tui.base import BaseApp, MainScreen, dialog_worker
from wadl_field.tui.commands import KeyCommands
from wadl_field.tui.dialogs.basic import ErrorNotice, Notice
from wadl_field.tui.glyphs import GLYPHS
from wadl_field.tui.preferences import Preferences
from wadl_field.tui.screens.start import StartScreen
from wadl_field.tui.themes import NIGHT, PALETTES, SUNLIGHT
from wadl_field.tui.typeahead import Marker, Typeahead

KEY_NAMES = {"escape": "esc", "enter": "enter", "delete": "del", "backspace": "bksp"}


class FieldApp(BaseApp):
    """The terminal app, which opens on its start screen or on a given file."""

    TITLE = "wadl-field"
    CSS_PATH = "app.tcss"
    COMMANDS = {KeyCommands}
    ALLOW_SELECT = False  # dragging belongs to the map
    BINDINGS = [
        Binding("t", "switch_theme", "Theme", tooltip="Switch between night and sunlight"),
        Binding("ctrl+p", "command_palette", "Commands", priority=True),
        Binding("ctrl+g", "switch_glyphs", show=False, tooltip="Draw in braille, blocks or ASCII"),
        Binding("q", "quit", "Quit", tooltip="Quit"),
        Binding("ctrl+c,ctrl+q", "quit", show=False, priority=True),
        Binding("question_mark,f1", "help", "Help", tooltip="Help"),
    ]

    def __init__(
        self, path: Path | None = None, *, folder: Path | None = None, state: Path | None = None
    ) -> None:
        """Open `path`, if given. Sites are looked for in `folder`, and preferences in `state`."""
        self._ascii = AsciiFilter()
        self.state_folder = state or user_state_path("wadl-field", appauthor=False)
        self.preferences = Preferences.load(self.state_folder)
        super().__init__()
        self.folder = folder or Path.cwd()
        self._first_path = path
        self._leaving = asyncio.Lock()
        self.typeahead = Typeahead(self, super().on_event)
        self.animation_level = "none"
        self.register_theme(NIGHT)
        self.register_theme(SUNLIGHT)
        self.theme = self.preferences.theme if self.preferences.theme in PALETTES else NIGHT.name

    @property
    def main_screens(self) -> list[MainScreen]:
        """The open screens that are not dialogs, the topmost last."""
        return [screen for screen in self.screen_stack if isinstance(screen, MainScreen)]

    def get_default_screen(self) -> Screen:
        return StartScreen(self._first_path)

    def show_start(self, open_site: Path) -> None:
        self.push_screen(StartScreen(open_site=open_site))

    def get_line_filters(self) -> Sequence[LineFilter]:
        usual = super().get_line_filters()
        return [*usual, self._ascii] if self.glyphs is GLYPHS["ascii"] else usual

    def get_css_variables(self) -> dict[str, str]:
        return super().get_css_variables() | {"edge": self.glyphs.edge}

    def get_key_display(self, binding: Binding) -> str:
        return KEY_NAMES.get(binding.key) or super().get_key_display(binding)

    async def on_event(self, event: events.Event) -> None:
        """Queue keys and pastes, so that they are taken one at a time."""
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self.typeahead.add(event)
        else:
            await super().on_event(event)

    def on_marker(self, marker: Marker) -> None:
        marker.arrived.set()

    async def run_action(
        self,
        action: Any,
        default_namespace: DOMNode | None = None,
        namespaces: Mapping[str, DOMNode] | None = None,
    ) -> bool:
        """Run a key's action, and show any failure as a dialog."""
        with self.reporting_errors():
            return await super().run_action(action, default_namespace, namespaces)
        return True

    def show_error(self, error: Exception) -> None:
        """Show a failure in a dialog. An unexpected one also leaves its traceback in a file."""
        if isinstance(error, WadlError):
            self.push_screen(ErrorNotice(error))
            return
        text = f"{type(error).__name__}: {error}\n\nYour edits are kept. Save them and try again."
        with suppress(WriteError):
            log = self.state_folder / "last-error.txt"
            write_atomic(log, "".join(traceback.format_exception(error)).encode(errors="replace"))
            text += f" If it happens again, report it with the file {log}."
        self.push_screen(Notice("Something unexpected went wrong", text, error=True))

    def action_switch_theme(self) -> None:
        self.theme = NIGHT.name if self.theme == SUNLIGHT.name else SUNLIGHT.name
        self.preferences.theme = self.theme
        self._restyle()

    def action_switch_glyphs(self) -> None:
        names = [*GLYPHS, *GLYPHS]
        self.preferences.glyphs = names[list(GLYPHS.values()).index(self.glyphs) + 1]
        self.refresh_css(animate=False)
        self._restyle()
        self.toast(f"Drawing in {self.glyphs.title}.")

    def _restyle(self) -> None:
        """Save the choice of theme and characters, and redraw everything with it."""
        self.preferences.save(self.state_folder)
        for screen in self.main_screens:
            screen.redraw()
            for widget in screen.walk_children():
                widget.refresh()

    def action_help(self) -> None:
        from wadl_field.tui.dialogs.help import HelpScreen

        if not isinstance(self.screen, HelpScreen):
            self.push_screen(HelpScreen(self.main_screens[-1].help_topic))

    async def may_close_site(self) -> bool:
        for screen in self.main_screens:
            if not await screen.may_leave():
                return False
        return True

    async def action_quit(self) -> None:
        self._ask_and_exit()

    @dialog_worker
    async def _ask_and_exit(self) -> None:
        if not self._leaving.locked():  # a second Ctrl+C must not ask again
            async with self._leaving:
                if await self.may_close_site():
                    self.exit()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not (action == "command_palette" and isinstance(self.screen, ModalScreen))
