"""The first screen. It loads no geometry, so that it shows at once."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from sample_sites import SAMPLES
from wadl_field.errors import InputError
from wadl_field.tui.base import MainScreen, dialog_worker
from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.dialogs.file_kinds import SHAPE_FILES, SITE_FILES
from wadl_field.tui.dialogs.files import FilePicker, is_file, listing, unused_path
from wadl_field.tui.text import cell, short_path
from wadl_field.tui.widgets.keys import KeyBar

NAME_CELLS, PLACE_CELLS = 28, 38
PICKERS = {"site": "Open a site", "fence": "Fence file: KML, CSV, shapefile, GeoJSON, GPX, ..."}
OTHER_TOML = re.compile(rb"(?m)^\[(tool\.|project\]|package\]|build-system\])")


class StartMenu(OptionList):
    """The start screen's list, which names its Enter key in the footer."""

    BINDINGS = [Binding("enter", "select", "Choose")]


class StartScreen(MainScreen):
    """Offers new sites, recent ones, those in the folder, and the samples."""

    BINDINGS = [
        Binding("escape", "back", "Back", tooltip="Go back to the open site"),
        Binding("n", "pick('fence')", "New", tooltip="Make a new site from a fence file"),
        Binding("p", "from_positions", show=False, tooltip="Make a new site from typed positions"),
        Binding("o", "pick('site')", "Open", tooltip="Open a site file"),
    ]

    def __init__(self, path: Path | None = None, open_site: Path | None = None) -> None:
        """Open `path` at once, if given. `open_site` is the site whose screen lies under this."""
        super().__init__()
        self._first_path, self._open_site = path, open_site
        self.list = StartMenu(compact=True)
        self.actions: list[Callable[[], None] | None] = []

    def compose(self) -> ComposeResult:
        with Vertical(id="card") as card:
            card.border_title = "wadl-field"
            yield Static("Drone surveys, planned offline: a fence in, flights out.", id="motto")
            yield self.list
        yield KeyBar()

    def on_mount(self) -> None:
        if self._first_path:
            self.open(self._first_path)

    def on_screen_resume(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        rows = list(self._rows())
        self.actions = [action for _, action in rows]
        at = min(self.list.highlighted or 0, len(rows) - 1)
        self.list.set_options(Option(text, disabled=action is None) for text, action in rows)
        self.list.highlighted = next(n for n in (*range(at, len(rows)), 0) if self.actions[n])

    def _rows(self) -> Iterator[tuple[Text, Callable[[], None] | None]]:
        """Each line of the menu with its action, which is None for a heading."""
        if self._open_site:
            name = cell(self._open_site.name, NAME_CELLS + PLACE_CELLS - 8)
            yield Text.assemble(("esc ", "bold"), f"Back to {name}"), self.action_back
        for key, text, action in (
            ("n", "New site from a fence file", partial(self.action_pick, "fence")),
            ("p", "New site from typed positions", self.action_from_positions),
            ("o", "Open a site file", partial(self.action_pick, "site")),
        ):
            yield Text.assemble((f" {key}  ", "bold"), text), action
        recent = [path for path in map(Path, self.app.preferences.recent) if is_file(path)]
        here = [p for p in listing(self.app.folder) if is_site(p) and p.resolve() not in recent]
        for heading, paths in (("Recent", recent), ("In this folder", here)):
            if paths:
                yield from self._heading(heading)
            for path in paths:
                place = short_path(path.parent, PLACE_CELLS) if path in recent else ""
                yield Text(f"    {cell(path.name, NAME_CELLS)} {place}"), partial(self.open, path)
        yield from self._heading("Samples, copied into this folder")
        for name, path in SAMPLES.items():
            yield (
                Text(f"    {cell(name, NAME_CELLS)} {_subject(path)}"),
                partial(self._open_sample, path),
            )

    def _heading(self, text: str) -> Iterator[tuple[Text, None]]:
        yield from ((Text(" "), None), (Text(f" {text}", f"bold {self.app.palette.key}"), None))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if action := self.actions[event.option_index]:
            action()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "back" or self._open_site is not None

    def action_back(self) -> None:
        if self.is_active:
            self.app.pop_screen()

    @dialog_worker
    async def action_pick(self, kind: str) -> None:
        """Ask for a "site" file or a "fence" file, and open it."""
        if path := await FilePicker(
            PICKERS[kind], self.app.folder, SITE_FILES if kind == "site" else SHAPE_FILES
        ).ask():
            self.open(path)

    @dialog_worker
    async def action_from_positions(self) -> None:
        from wadl_field.tui.dialogs.new_site import from_positions

        if path := await from_positions(self.app.folder):
            self.open(path)

    @dialog_worker
    async def _open_sample(self, sample: Path) -> None:
        """Open a copy of a sample in the folder, asking first if an edited one is there."""
        from wadl_field.project.site_files import copy_sample

        if not copy_sample(sample, copy := self.app.folder / sample.name):
            text = f"{copy.name} is already in this folder, and differs from the sample."
            question = Question("Open the sample", text, o="Open that", n="Make a new copy")
            if not (answer := await question.ask()):
                return
            if answer == "n":
                copy_sample(sample, copy := unused_path(copy))
        self.open(copy)

    @dialog_worker
    async def open(self, path: Path) -> None:
        """Open a site, the site of a plan, or a fence to make a site from."""
        from wadl_field.tui.screens.site.screen import SiteScreen
        from wadl_field.tui.state.workspace import Workspace

        if path.name.endswith(".plan.json"):
            path = path.with_name(f"{path.name.removesuffix('.plan.json')}.toml")
            if not is_file(path):
                raise InputError(
                    f"That is a plan, and its site {path.name} is not beside it. Open a site file, "
                    "or use the commands wadl-field export and wadl-field replan, which need none."
                )
        elif ".toml" not in (suffix.lower() for suffix in path.suffixes):
            from wadl_field.tui.dialogs.new_site import from_fence

            if not (made := await from_fence(self.app.folder, path)):
                return
            path = made
        if path.resolve() == self._open_site:
            self.action_back()
            return
        workspace = Workspace(path, self.app.state_folder)  # first, as it may not open
        if not (await self._may_stop_planning() and await self.app.may_close_site()):
            return
        self.app.preferences.remember(workspace.path)
        self.app.preferences.save(self.app.state_folder)
        if self._open_site:
            self.app.pop_screen()
            self.app.switch_screen(SiteScreen(workspace))
        else:
            self.app.push_screen(SiteScreen(workspace))

    async def _may_stop_planning(self) -> bool:
        if not any(isinstance(s, MainScreen) and s.is_planning for s in self.app.screen_stack):
            return True
        text = "The site that is open is still being planned, and that plan would be lost."
        return await Question("Stop planning?", text, c="Cancel", s="Stop and open").ask() == "s"


def _subject(sample: Path) -> str:
    """What a sample is of, from the comment that it begins with."""
    return re.split(r"[,.\n]", sample.read_text(encoding="utf-8").lstrip("# "))[0]


def is_site(path: Path) -> bool:
    """Whether a file is TOML, and not some programming project's."""
    if path.suffix.lower() == ".toml":
        with suppress(OSError), path.open("rb") as file:
            return not OTHER_TOML.search(file.read(4096))
    return False
