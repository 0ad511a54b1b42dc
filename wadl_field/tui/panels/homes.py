"""Suggested homes: the search as it goes, its options, and taking one of them."""

import asyncio
import re
from collections.abc import Iterator

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from wadl_field.errors import InputError, NoPlanError, StoppedError
from wadl_field.planning.homes.terms import HomeOption, HomeSuggestions, HomeTerms
from wadl_field.project.home_lines import with_homes_taken
from wadl_field.site.frame import position_text
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.dialogs.home_terms import ask_count, ask_ground
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.state.home_run import HomeRun
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.widgets.keys import KeyPad, pad_keys
from wadl_field.tui.widgets.table import Table
from wadl_field.wording import count

POLL_S = 0.05
TOOLS = pad_keys(
    ("n", "ask_count", "How many", "Choose how many homes to look for"),
    ("g", "ask_ground", "On what ground", "Choose the ground that homes must lie on"),
    ("h", "search", "Search again", "Search for homes again"),
    ("w", "explain", "Warnings", "Read the warnings about these homes"),
)
COLUMNS = {"Homes": "fill", "Flights": "right", "Minutes": "right", "Day, min": "right"}
KEY_FOR_FLAG = {"count": "n", "inside": "g", "within": "g"}
COVERED_LAYERS = ("points", "tiles", "flights")  # they belong to the present homes


class HomesPanel(Panel):
    """Searches for homes and lists the options. The site changes only when one is taken."""

    HELP_TOPIC = "Homes"
    BINDINGS = [
        Binding("escape", "back", "Back"),
        Binding("tab", "next_option(1)", "Option", tooltip="Select the next choice of homes"),
        Binding("shift+tab", "next_option(-1)", show=False),
        Binding("enter", "take", "Take", tooltip="Take these homes in place of the site's"),
        *TOOLS,
    ]
    terms = HomeTerms()
    run: HomeRun | None = None
    _selected = 0

    class Requested(PanelMessage):
        """The operator asked, from another panel, to have homes suggested."""

    def compose(self) -> ComposeResult:
        self.summary, self.details = Static(classes="summary"), Static(classes="details")
        self.table, self.details.border_title = Table(), "Spots, by number on the map"
        yield from (self.summary, self.table, self.details, KeyPad(TOOLS))

    @property
    def is_searching(self) -> bool:
        return bool(self.run and not self.run.finished)

    @property
    def found(self) -> HomeSuggestions | None:
        """What the search found, unless the site has been edited since."""
        return self.run.found if self.run and self.run.is_for(self.workspace) else None

    @property
    def option(self) -> HomeOption | None:
        """The selected option."""
        return found.options[self._selected] if (found := self.found) else None

    def enter(self) -> None:
        super().enter()
        if not (self.run and self.run.is_for(self.workspace) and not self.run.stop.is_set()):
            self.action_search()

    def on_unmount(self) -> None:
        self.stop_search()

    def stop_search(self, wait_s: float = 0) -> None:
        if self.run and self.is_searching:
            self.run.cancel(wait_s)

    def action_search(self) -> None:
        """Search for the site as it is now, in place of any search under way."""
        self.stop_search()
        self.run, self._selected = None, 0
        with self.app.reporting_errors():
            self.run = HomeRun(self.workspace, self.terms)
            self.run_worker(self._follow(self.run), group="planning")
        self.post_message(self.Changed())

    async def _follow(self, run: HomeRun) -> None:
        """Show a search's steps until it ends, and then its result."""
        shown = None
        while not run.finished:
            await asyncio.sleep(POLL_S)
            if shown != (shown := run.step):
                self.redraw()
        if run is not self.run:
            return
        self.post_message(self.Changed())
        if run.error and not isinstance(run.error, NoPlanError | StoppedError):
            self.app.show_error(run.error)
        elif not self.display:
            self.post_message(self.Reported("The search for homes has ended. h shows it."))
        elif found := self.found:
            spots = [at for option in found.options for at in option.homes]
            xy = [self.state.scene.extent(), self.workspace.frame.to_xy(spots)]
            self.post_message(self.ZoomRequested(np.concatenate(xy)))
        elif isinstance(run.error, NoPlanError) and not self.app.screen.is_modal:
            self.action_explain()

    def redraw(self) -> None:
        found, option = self.found, self.option
        self.summary.update(Text("\n").join(self._summary()))
        titled = [(str(each.count), each) for each in found.options] if found else []
        if found and found.present and self.run and self.run.has_same_homes(self.workspace):
            titled.append((f"{found.present.count} present", found.present))
        rows = [(title, o.flights, f"{o.minutes:.1f}", f"{o.day_min:.0f}") for title, o in titled]
        self.table.show(COLUMNS, rows, self.size.width, self._selected if option else None)
        lines = [one_line(line, self.size.width) for line in _spot_lines(option)] if option else []
        self.details.update(Text("\n".join(lines)))
        self.details.display = bool(lines)

    def _summary(self) -> Iterator[Text]:
        run, found, caution = self.run, self.found, f"bold {self.app.palette.caution}"
        yield Text(plain(f"Homes {self.terms.where}"), "bold")
        if run and self.is_searching:
            yield Text("Stopping..." if run.stop.is_set() else plain(f"{run.step}..."))
        elif found:
            yield Text("Nobody has looked at these spots.", caution)
            yield Text("Figures of unrefined plans.")
            if found.refused:
                yield Text(f"Not with {', '.join(map(str, found.refused))}: w says why.")
        elif run and not run.is_for(self.workspace):
            yield Text("Stale since your edit. h searches", caution)
        elif run and isinstance(run.error, NoPlanError):
            yield Text("No homes will do. w says why.", caution)
        else:
            yield Text("Nothing was found. h searches.")

    def populate_scene(self, scene: Scene) -> None:
        scene.hidden = {*scene.hidden, *COVERED_LAYERS}
        if option := self.option:
            scene.suggested_homes = list(self.workspace.frame.to_xy(option.homes))

    def hint(self) -> str:
        if self.is_searching:
            return "esc stops"
        return "enter takes them in place of the site's homes" if self.option else ""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action not in ("take", "next_option") or bool(self.found)

    def take_arrow(self, east: int, north: int, shifted: bool) -> bool:
        if is_ours := bool(north and self.found and not shifted):
            self.action_next_option(-north)
        return is_ours

    def action_next_option(self, step: int) -> None:
        if found := self.found:
            self._selected = (self._selected + step) % len(found.options)
            self.post_message(self.Changed())

    def on_table_row_clicked(self, event: Table.RowClicked) -> None:
        if self.found and event.index < len(self.found.options):
            self.action_next_option(event.index - self._selected)

    def action_back(self) -> None:
        """Stop the search, which keeps the options that it has finished, or else close."""
        if self.run and self.is_searching and not self.run.stop.is_set():
            self.run.cancel()
            self.redraw()
        else:
            self.action_close()

    def action_take(self) -> None:
        from wadl_field.tui.editing.document import to_toml  # tomlkit is slow to load

        with self.app.reporting_errors():
            if not (option := self.option):
                raise InputError("The site has changed since the search. Press h to search again.")
            draft = Draft.of(with_homes_taken(to_toml(self.workspace.draft), option))
            homes = count(option.count, "suggested home")
            self.apply(draft, f"take {homes}")
            self.action_close()
            self.post_message(self.Reported(f"The site now has just {homes}. u undoes it."))

    @dialog_worker
    async def action_ask_count(self) -> None:
        self._search_on(await ask_count(self.terms))

    @dialog_worker
    async def action_ask_ground(self) -> None:
        self._search_on(await ask_ground(self.terms, self.workspace.path.parent))

    def _search_on(self, terms: HomeTerms | None) -> None:
        if terms:
            self.terms = terms
            self.action_search()

    def action_explain(self) -> None:
        """Show the search's warnings, and why any number of homes will not do."""
        lines = ["Nothing so far."]
        if found := self.found:
            lines = [f"Not with {line}" for line in found.refusal_lines()]
            lines += [f"! {warning}" for warning in found.all_warnings]
        elif self.run and self.run.error:
            lines = [problem_text(self.run.error)]
        text = re.sub(
            rf"\(--({'|'.join(KEY_FOR_FLAG)})[ \d]*\)",
            lambda flag: f"(press {KEY_FOR_FLAG[flag[1]]})",
            "\n\n".join(lines),
        )
        self.app.push_screen(Notice("Suggested homes", text))


def _spot_lines(option: HomeOption) -> Iterator[str]:
    """A line for each home of an option, under its number on the map."""
    for number, (at, flights) in enumerate(zip(option.homes, option.flights_from, strict=True), 1):
        yield f"{number} {position_text(at)} {count(flights, 'flight')}"
