"""The app: its look, the keys that work everywhere, and the one place where failures are shown."""

import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from textual import events
from textual.app import App
from textual.binding import Binding
from textual.dom import DOMNode
from textual.filter import LineFilter
from textual.screen import ModalScreen, Screen

from wadl_field.errors import WadlError, WriteError
from wadl_field.files import write_atomic
from wadl_field.tui.commands import KeyCommands
from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.flows import dialog_worker
from wadl_field.tui.glyphs import GLYPHS, Glyphs
from wadl_field.tui.preferences import Preferences, likely_glyphs, state_folder
from wadl_field.tui.screens.base import MainScreen
from wadl_field.tui.screens.start import StartScreen
from wadl_field.tui.terminal import AsciiFilter
from wadl_field.tui.text import plain
from wadl_field.tui.themes import NIGHT, PALETTES, SUNLIGHT, Palette
from wadl_field.tui.typeahead import Marker, Typeahead

KEY_NAMES = {"escape": "esc", "enter": "enter", "delete": "del", "backspace": "bksp"}


class FieldApp(App[None]):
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
        """`folder` is where sites are looked for, and `state` where the app keeps its own files."""
        self._ascii = AsciiFilter()
        self.state = state or state_folder()
        self.preferences = Preferences.load(self.state)
        super().__init__()
        self.folder = folder or Path.cwd()
        self._first_path = path
        self._leaving = False
        self.typeahead = Typeahead(self, super().on_event)
        self.animation_level = "none"
        self.register_theme(NIGHT)
        self.register_theme(SUNLIGHT)
        self.theme = self.preferences.theme if self.preferences.theme in PALETTES else NIGHT.name

    @property
    def glyphs(self) -> Glyphs:
        return GLYPHS.get(self.preferences.glyphs) or GLYPHS[likely_glyphs()]

    @property
    def palette(self) -> Palette:
        return PALETTES[self.theme]

    @property
    def main_screens(self) -> list[MainScreen]:
        return [screen for screen in self.screen_stack if isinstance(screen, MainScreen)]

    def get_default_screen(self) -> Screen:
        return StartScreen(self._first_path)

    def get_line_filters(self) -> Sequence[LineFilter]:
        usual = super().get_line_filters()
        return [*usual, self._ascii] if self.glyphs is GLYPHS["ascii"] else usual

    def get_key_display(self, binding: Binding) -> str:
        if binding.key_display is None and binding.key in KEY_NAMES:
            return KEY_NAMES[binding.key]
        return super().get_key_display(binding)

    async def on_event(self, event: events.Event) -> None:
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
        with self.reporting():
            return await super().run_action(action, default_namespace, namespaces)
        return True

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn a failure into a dialog, so that the app and the operator's edits outlive it."""
        try:
            yield
        except Exception as error:
            self.report(error)

    def report(self, error: Exception) -> None:
        if isinstance(error, WadlError):
            self.push_screen(Notice(error.title, str(error), error=True))
            return
        text = f"{type(error).__name__}: {error}\n\nYour edits are kept. Save them and try again."
        with suppress(WriteError):
            log = self.state / "last-error.txt"
            write_atomic(log, "".join(traceback.format_exception(error)).encode(errors="replace"))
            text += f" If it happens again, report it with the file {log}."
        self.push_screen(Notice("Something unexpected went wrong", text, error=True))

    def toast(self, message: str) -> None:
        self.clear_notifications()
        self.notify(plain(message), markup=False, timeout=4)

    def save_preferences(self) -> None:
        self.preferences.save(self.state)

    def action_switch_theme(self) -> None:
        self.theme = NIGHT.name if self.theme == SUNLIGHT.name else SUNLIGHT.name
        self.preferences.theme = self.theme
        self._restyle()

    def action_switch_glyphs(self) -> None:
        names = [*GLYPHS, *GLYPHS]
        self.preferences.glyphs = names[list(GLYPHS.values()).index(self.glyphs) + 1]
        self._restyle()
        self.toast(f"Drawing in {self.glyphs.title}.")

    def _restyle(self) -> None:
        self.save_preferences()
        for page in self.main_screens:
            page.redraw()
            for widget in page.walk_children():
                widget.refresh()

    def action_help(self) -> None:
        from wadl_field.tui.dialogs.help import HelpScreen

        if not isinstance(self.screen, HelpScreen):
            self.push_screen(HelpScreen(self.main_screens[-1].help_topic))

    async def action_quit(self) -> None:
        if not self._leaving:
            self._leaving = True
            self._leave()

    @dialog_worker
    async def _leave(self) -> None:
        try:
            if await self.main_screens[-1].may_leave():
                self.exit()
        finally:
            self._leaving = False

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not (action == "command_palette" and isinstance(self.screen, ModalScreen))
