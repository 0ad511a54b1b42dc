"""Planning as it goes: the stages, the workers, and the best plan so far."""

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Sparkline, Static

from wadl_field.planning.events import TilesLaidOut
from wadl_field.tui.map.scene import Scene, Track, distinct_colours
from wadl_field.tui.map.tiles import TileMap
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.state.run import Run
from wadl_field.tui.widgets.table import Table

STAGES = {
    "grid": "Lay out the grid",
    "tiles": "Solve tiles",
    "link": "Link into flights",
    "compile": "Compile (first run only)",
    "refine": "Refine",
    "schedule": "Schedule the day",
    "verify": "Verify",
}
COLUMNS = {"Plan": "fill", "Flights": "right", "Minutes": "right"}
OTHER_ROWS = 15  # what the panel needs besides its workers


class ProgressPanel(Panel):
    """Shows the running plan: its stages, its workers, and its first and best results."""

    HELP_TOPIC = "Planning"
    BINDINGS = [Binding("escape", "stop", "Stop", tooltip="Stop and keep the best plan so far")]
    _tiles: tuple[TilesLaidOut, TileMap] | None = None  # the run's layout, and its image

    class StopRequested(PanelMessage):
        """The operator asked for the planning to stop."""

    def compose(self) -> ComposeResult:
        yield from (Static(classes="summary"), Table(), Sparkline([], summary_function=min))

    def redraw(self) -> None:
        if run := self.state.run:
            self.query_one(Static).update(Text("\n").join(self._lines(run)))
            plans = {"First": run.first, "Best": run.best}.items()
            rows = [(title, p.flights, f"{p.minutes:.1f}", p.stops) for title, p in plans if p]
            columns = COLUMNS | {f"{run.site.aircraft.turn_noun.title()}s": "right"}
            self.query_one(Table).show(columns, rows, self.size.width, None)
            line = self.query_one(Sparkline)
            line.data, line.display = run.minutes, len(run.minutes) > 1

    def _lines(self, run: Run) -> Iterator[Text]:
        verb = "Stopping" if run.stop.is_set() else "Planning"
        yield from (Text(f"{verb}, {run.seconds:.0f} s", "bold"), Text())
        glyphs, now = self.app.glyphs, run.stages[-1] if run.stages else "grid"
        for name, title in STAGES.items():
            if name == "compile" and name not in run.stages:
                continue
            sign = glyphs.right if name == now else glyphs.tick if name in run.stages else " "
            yield Text(f"{sign} {title}{self._extent(run, name)}", "bold" if name == now else "")
            if name == "tiles" and run.layout:
                yield from self._workers(run, now == name)

    def _extent(self, run: Run, stage: str) -> str:
        """How far a stage has got, for those that can tell."""
        if stage == "tiles" and run.layout:
            return f" {len(run.solved)} of {run.layout.tiles}"
        if stage == "refine" and stage in run.stages:
            return f" {self.app.glyphs.bar(run.fraction, 16)} {run.fraction:.0%}"
        return ""

    def _workers(self, run: Run, busy: bool) -> Iterator[Text]:
        yield Text(f"    {run.cache_hits} from the cache")
        workers = sorted(run.workers.items()) if busy else []
        for worker, job in workers[: max(self.size.height - OTHER_ROWS, 4)]:
            doing = f"tile {job.tile + 1}, {job.points} points" if job else "idle"
            yield Text(f"    w{worker + 1} {doing}")

    def populate_scene(self, scene: Scene) -> None:
        """Show the run's own tiles as they are solved, then its best flights."""
        run, frame = self.state.run, self.workspace.frame
        scene.solved, scene.tiles, scene.tracks = (), None, ()
        if not (run and (layout := run.layout)):
            return
        if not (self._tiles and self._tiles[0] is layout):
            self._tiles = layout, TileMap(layout, run.site, frame)
        if best := run.best:
            paths = (frame.to_xy(layout.frame.to_degrees(path)) for path in best.paths)
            scene.tracks = [Track.rough(number, xy) for number, xy in enumerate(paths, start=1)]
            scene.colours = distinct_colours(scene.tracks)
        scene.tiles = self._tiles[1]
        scene.solved = {tile for tile in run.solved if tile < layout.tiles}
        scene.solving = {worker: job.tile for worker, job in run.workers.items() if job}

    def hint(self) -> str:
        run = self.state.run
        return "esc stops and keeps the best" if run and run.best else "esc stops"

    def action_stop(self) -> None:
        self.post_message(self.StopRequested())
