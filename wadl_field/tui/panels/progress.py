"""Planning as it goes: the stages, the workers, and the best plan so far."""

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from wadl_field.planning.events import TilesLaidOut
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.tiles import TileMap, finest_lane_pitch_m
from wadl_field.tui.map.tracks import Track
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.panels.progress_words import ProgressWords
from wadl_field.tui.state.run import Run
from wadl_field.tui.widgets.gains import GainChart
from wadl_field.tui.widgets.table import Table

COLUMNS = {"Plan": "fill", "Flights": "right", "Minutes": "right", "Corners": "right"}
OTHER_ROWS = 6  # what the panel needs besides its steps, its cores and its chart


class ProgressPanel(Panel):
    """Shows the running plan: its steps, its cores, and its first and best results."""

    HELP_TOPIC = "Planning"
    BINDINGS = [Binding("escape", "stop", "Stop", tooltip="Stop and keep the best plan so far")]
    _tiles: tuple[TilesLaidOut, TileMap] | None = None  # the run's layout, and its image

    class StopRequested(PanelMessage):
        """The operator asked for the planning to stop."""

    def compose(self) -> ComposeResult:
        self.summary, self.cores = Static(classes="summary"), Static(classes="details")
        self.table, self.chart = Table(), GainChart()
        yield from (self.summary, self.table, self.cores, self.chart)

    def redraw(self) -> None:
        if not (run := self.state.run):
            return
        width, height = self.size
        words = ProgressWords(run, width, self.app.glyphs, self.app.palette)
        steps = [*words.step_lines()][-max(height // 2, 1) :]
        _show_lines(self.summary, [Text(_headline(run), "bold"), *steps])
        title, cores = words.cores()
        room = max(height - len(steps) - OTHER_ROWS, 2)
        if len(cores) > room:
            cores[room - 1 :] = [Text(f"and {len(cores) - room + 1} more")]
        if self.cores.border_title != title:
            self.cores.border_title = title
        _show_lines(self.cores, cores)
        plans = {"First": run.first, "Best": run.best}.items()
        rows = [(title, p.flights, f"{p.minutes:.1f}", p.stops) for title, p in plans if p]
        self.table.show(COLUMNS, rows, width, None)
        self.table.display = bool(rows)
        self.chart.show(run.minutes, run.seconds)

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
            pitch_m = finest_lane_pitch_m(run.site)
            scene.tracks = [Track.rough(n, xy, pitch_m) for n, xy in enumerate(paths, start=1)]
        scene.tiles = self._tiles[1]
        scene.solved = {tile for tile in run.solved if tile < layout.tiles}
        scene.solving = {number: each.job.tile for number, each in run.workers.items() if each.job}

    def hint(self) -> str:
        run = self.state.run
        return "esc stops and keeps the best" if run and run.best else "esc stops"

    def action_stop(self) -> None:
        self.post_message(self.StopRequested())


def _headline(run: Run) -> str:
    """The time so far. After a stop, the best routes must still be mended and made a plan."""
    if not run.stop.is_set():
        return f"{run.seconds:.0f} s so far"
    return f"{'Finishing the best plan' if run.best else 'Stopping'}, {run.seconds:.0f} s"


def _show_lines(widget: Static, lines: list[Text]) -> None:
    """Show lines that never wrap, so the screen is laid out again only if their number changes."""
    widget.update(Text("\n").join(lines), layout=len(lines) != widget.size.height)
    widget.display = bool(lines)
