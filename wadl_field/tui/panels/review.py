"""The review of the photos: the answer, the gaps, and the progress of a card being read."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from wadl_field.planning.views import NO_GROUND
from wadl_field.review import words
from wadl_field.review.findings import Review
from wadl_field.site.frame import position_text
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.map.review import ReviewLayer
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.panels.views import COVERED_LAYERS, band_key
from wadl_field.tui.state.card_run import CardRun
from wadl_field.tui.text import one_line, short_path
from wadl_field.tui.widgets.keys import KeyPad, pad_keys
from wadl_field.tui.widgets.table import Table
from wadl_field.wording import count

REVIEWING = "Laying the photos on the ground..."
COLUMNS = {"Gap": "right", "Size": "right", "Where": "fill"}
CLICK_CELLS = 2  # how far from a gap a click may land
LEGEND_ROWS = 19  # a taller panel has room for both a gap and the legend under its table
TALL_ROWS = 26  # and one taller than this for a line to each of the legend's keys
KEYS = pad_keys(
    ("m", "request('card')", "Add a card...", "Review a card, a folder or a log"),
    ("u,ctrl+z", "request('undo')", "Take back", "Take back the last review"),
    ("i", "request('time')", "Which time...", "Count only the photos of some days or hours"),
    ("w", "request('details')", "Read it all", "Read the whole review, with its warnings"),
)


class ReviewPanel(Panel):
    """Says what ground the photos cover, and lists the gaps, of which one may be selected."""

    HELP_TOPIC = "Review"
    BINDINGS = [
        Binding("escape", "back", "Back"),
        Binding("tab", "next_gap(1)", "Gap", tooltip="Select the next gap"),
        Binding("shift+tab", "next_gap(-1)", show=False, tooltip="Select the previous gap"),
        Binding("z", "zoom_to", "Zoom", tooltip="Zoom to the selected gap"),
        Binding("r", "request_plan", "Plan the gaps"),
        *KEYS,
    ]
    _selected: tuple[ReviewLayer, int] | None = None  # a new review numbers its gaps anew

    @dataclass
    class ReviewRequested(PanelMessage):
        """The operator asked for something of the review."""

        what: str  # a "card" added; the "undo" of the last; a choice of "time"; or the "details"

    def compose(self) -> ComposeResult:
        self.summary, self.details = Static(classes="summary"), Static(classes="details")
        self.table = Table()
        yield from (self.summary, self.table, self.details, KeyPad(KEYS))

    @property
    def _map(self) -> ReviewLayer | None:
        return self.state.reviewed.map if self.state.reviewed else None

    @property
    def selected(self) -> int | None:
        """The index of the selected gap."""
        return self._selected[1] if self._selected and self._selected[0] is self._map else None

    def redraw(self) -> None:
        review = None if self.state.card_run else self.state.review
        self.summary.update(Text("\n").join(self._summary()))
        rows = (
            [
                (number, words.size_text(gap.area_m2), words.gap_place(gap, review))
                for number, gap in enumerate(review.gaps, 1)
            ]
            if review
            else []
        )
        self.table.show(COLUMNS, rows, self.size.width, self.selected if rows else None)
        self.details.update(Text("\n").join(self._details(review) if review else ()))
        self.details.display = bool(review)
        self.details.border_title = None if self.selected is None else f"Gap {self.selected + 1}"

    def _summary(self) -> Iterator[Text]:
        state, palette = self.state, self.app.palette
        if state.card_run:
            yield from self._progress(state.card_run)
        elif state.is_recording or state.lacks_review:
            yield Text(REVIEWING)
        elif state.review:
            yield from self._answer(state.review)
        elif not self.workspace.plans.has_cards:
            yield from (Text(words.NO_CARD, "bold"), Text())
            yield Text("Press m and choose a memory card, to see what ground its photos lack.")
        elif error := self.workspace.problem or (state.reviewed and state.reviewed.error):
            yield Text(f"! The photos cannot be reviewed. {problem_text(error)}", palette.danger)

    def _progress(self, run: CardRun) -> Iterator[Text]:
        done, files = run.progress
        yield Text(f"Reading {short_path(run.path, self.size.width - 8)}", "bold")
        yield Text(f"{self.app.glyphs.bar(done / max(files, 1), 24)} {done / max(files, 1):.0%}")
        yield Text(f"{done:,} of {count(files, 'file')}" if files else "Looking for files...")

    def _answer(self, review: Review) -> Iterator[Text]:
        palette = self.app.palette
        key = "w", f"bold {palette.key}"
        yield Text(
            words.headline(review), "bold" if review.needs_flights else f"bold {palette.good}"
        )
        if flights := words.flights_line(review):
            yield Text(flights)
        if review.ignored:
            yield Text.assemble(f"{count(sum(review.ignored.values()), 'photo')} left out: ", key)
        if warnings := self.state.review_warnings:
            text = f"! {count(len(warnings), 'warning')}: "
            yield Text.assemble((text, palette.caution), key, " to read")
        if review.needs_flights and not words.is_taken_in(review):
            yield Text("Press r to plan what is missing", f"bold {palette.caution}")

    def _details(self, review: Review) -> Iterator[Text]:
        """The selected gap, and the map's legend if there is room or none is selected."""
        is_tall = self.size.height > TALL_ROWS
        if self.selected is not None:
            gap = review.gaps[self.selected]
            lines = words.gap_place(gap, review), position_text(gap.at), words.gap_flights(gap)
            yield from (Text(one_line(line)) for line in lines if line)
            if self.size.height <= LEGEND_ROWS:
                return
            yield from [Text()] * is_tall
        yield Text(words.views_title(review), f"bold {self.app.palette.key}")
        keys = [
            band_key(band, label + ": missing" * (band == 0), self.app.palette, 3 if is_tall else 1)
            for band, label in enumerate(review.legend)
        ]
        yield from keys if is_tall else (Text("  ").join(keys[n : n + 2]) for n in (0, 2))

    def populate_scene(self, scene: Scene) -> None:
        scene.hidden = {*scene.hidden, *COVERED_LAYERS}
        scene.views = scene.review = self._map
        scene.selected_gap = self.selected

    def hint(self) -> str:
        if self.state.card_run:
            return "esc stops"
        views = int(self._map.at(self.view.cursor)) if self._map else NO_GROUND
        return "" if views == NO_GROUND else f"{count(views, 'photo')} at the cursor"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "request_plan":
            return bool(self.state.review and self.state.review.needs_flights)
        if action == "zoom_to":
            return self.selected is not None
        return action != "next_gap" or bool(self._map and self._map.gaps)

    def take_arrow(self, east: int, north: int, shifted: bool) -> bool:
        if is_ours := bool(north and self._map and self._map.gaps and not shifted):
            self.action_next_gap(-north)
        return is_ours

    def _select(self, index: int) -> None:
        if self._map and self._map.gaps:
            self._selected = self._map, (index := index % len(self._map.gaps))
            self.post_message(self.PointChosen(self._map.gap_spots[index]))
            self.post_message(self.Changed())

    def action_next_gap(self, step: int) -> None:
        self._select(min(step, 0) if self.selected is None else self.selected + step)

    def action_zoom_to(self) -> None:
        if self._map and self.selected is not None:
            corners = np.reshape(self._map.gaps[self.selected].bounds, (2, 2))
            room = np.ptp(corners, axis=0).max() / 4  # to show what lies round it
            self.post_message(self.ZoomRequested(corners + np.array([[-room], [room]])))

    def on_table_row_clicked(self, event: Table.RowClicked) -> None:
        self._select(event.index)

    def click_map(self, right: bool, twice: bool) -> None:
        if self._map and self._map.gaps:
            away_m = shapely.distance(self._map.gaps, shapely.Point(self.view.cursor))
            if away_m.min() <= CLICK_CELLS * self.view.cell_m[0]:
                self._select(int(away_m.argmin()))

    def action_request(self, what: str) -> None:
        self.post_message(self.ReviewRequested(what))

    def action_back(self) -> None:
        """Stop the reading of a card, or else close."""
        if self.state.card_run:
            self.state.card_run.stop.set()
        else:
            self.action_close()
