"""Planning as it goes: the stages, the workers, and the best plan so far."""

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Sparkline, Static

from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.state.run import Run

STAGES = {
    "grid": "Lay out the grid",
    "tiles": "Solve tiles",
    "link": "Link into flights",
    "compile": "Compile (first run only)",
    "refine": "Refine",
    "schedule": "Schedule the day",
    "verify": "Verify",
}
OTHER_ROWS = 15  # what the panel needs besides its workers


class ProgressPanel(Panel):
    HELP_TOPIC = "Planning"
    BINDINGS = [Binding("escape", "stop", "Stop", tooltip="Stop and keep the best plan so far")]

    def compose(self) -> ComposeResult:
        yield Static(classes="summary")
        yield Sparkline([], summary_function=min)

    def redraw(self) -> None:
        if run := self.page.planning.run:
            self.query_one(Static).update(Text("\n").join(self._lines(run)))
            line = self.query_one(Sparkline)
            line.data, line.display = run.minutes, len(run.minutes) > 1

    def _lines(self, run: Run) -> Iterator[Text]:
        yield Text(
            f"{'Stopping' if run.stop.is_set() else 'Planning'}, {run.seconds:.0f} s", "bold"
        )
        yield Text()
        now = run.stages[-1] if run.stages else "grid"
        for name, title in STAGES.items():
            if name == "compile" and name not in run.stages:
                continue
            sign = self.app.glyphs.right if name == now else " "
            if name != now and name in run.stages:
                sign = self.app.glyphs.tick
            yield Text(f"{sign} {title}{self._figure(run, name)}", "bold" if name == now else "")
            if name == "tiles" and run.layout:
                yield from self._workers(run, now == name)
        if run.first and run.best:
            yield Text()
            yield Text("       Flights  Minutes  Stops", f"bold {self.app.palette.key}")
            for title, plan in (("First", run.first), ("Best", run.best)):
                yield Text(f"{title:6}{plan.flights:8}{plan.minutes:9.1f}{plan.stops:7}")

    def _figure(self, run: Run, stage: str) -> str:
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
        self.page.planning.populate_scene(scene)

    def hint(self) -> str:
        run = self.page.planning.run
        return "esc stops and keeps the best" if run and run.best else "esc stops"

    def action_stop(self) -> None:
        self.page.planning.stop()
