"""The photos of a plan: their figures, and the legend of the map of views."""

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from wadl_field.planning.plan import Plan
from wadl_field.planning.views import NO_GROUND, PhotoReport
from wadl_field.tui import reports
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.views import SIGNS, ViewLayer
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.themes import Palette
from wadl_field.wording import count

COUNTING = "Counting the views..."
NO_CAMERA = (
    "The GSD and the views need a camera. Press s, choose an aircraft preset or give the sensor "
    "and lens, and plan again."
)
COVERED_LAYERS = ("points", "tiles", "flights", "flown", "names")  # they would hide the views


class ViewsPanel(Panel):
    """Shows how many photos hold each spot. It changes nothing."""

    HELP_TOPIC = "Views"
    BINDINGS = [Binding("escape,c", "close", "Back")]

    @property
    def _map(self) -> ViewLayer | None:
        return self.state.views.map if self.state.views else None

    def compose(self) -> ComposeResult:
        yield Static(classes="summary")

    def redraw(self) -> None:
        plan = self.workspace.plan
        self.query_one(Static).update(Text("\n").join(self._lines(plan) if plan else ()))

    def _lines(self, plan: Plan) -> Iterator[Text]:
        palette, views = self.app.palette, self.state.views
        if self.workspace.stale:
            yield Text("Stale since your edit. r replans", f"bold {palette.caution}")
        if plan.site.camera is None:
            yield Text(NO_CAMERA)
        elif views is None:
            yield Text(COUNTING)
        elif views.error:
            text = f"! The views could not be counted. {problem_text(views.error)}"
            yield Text(text, palette.danger)
        elif views.report:
            yield Text(reports.photo_totals(views.report), "bold")
            yield Text(f"Overlap: {views.report.overlap_text}.")
            yield from (Text(f"Views: {views.report.views_text}."), Text())
            yield from self._legend(views.report)
            for note in _notes(views.report, plan):
                yield from (Text(), Text(note))

    def _legend(self, report: PhotoReport) -> Iterator[Text]:
        palette, (least, most) = self.app.palette, report.min_views or (1, 1)
        yield Text("Photos that hold each spot", f"bold {palette.key}")
        too_few = f"too few: {report.legend[0]}" if least == most else "too few for its area"
        for band, label in enumerate([too_few, *report.legend[1:]]):
            yield band_key(band, label, palette)

    def populate_scene(self, scene: Scene) -> None:
        scene.views = self._map
        scene.hidden = {*scene.hidden, *COVERED_LAYERS}

    def hint(self) -> str:
        views = int(self._map.at(self.view.cursor)) if self._map else NO_GROUND
        return "c goes back" if views == NO_GROUND else f"{count(views, 'view')} at the cursor"


def band_key(band: int, label: str, palette: Palette, width: int = 3) -> Text:
    """One entry of the legend of a map of views."""
    ink, paper = palette.view_band(band)
    return Text.assemble((SIGNS[band] * width, f"bold {ink} on {paper}"), " ", label)


def _notes(report: PhotoReport, plan: Plan) -> Iterator[str]:
    """What the figures and the map leave unsaid."""
    if report.worst_views < (report.min_views or (1, 1))[1]:
        yield f"A {SIGNS[0]} shows however small the spot. Zoom in for its size."
    if report.photos_flown:
        yield f"With {count(report.photos_flown, 'photo')} already taken."
    if plan.site.survey.terrain and not report.over_terrain:
        yield "The terrain file could not be used, so the ground was taken as level."
