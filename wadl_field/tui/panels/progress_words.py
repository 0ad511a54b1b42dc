"""The lines of the planning panel: each step with its time, and what each core is doing."""

from collections.abc import Iterator

from rich.text import Text

from wadl_field.tui.glyphs import Glyphs
from wadl_field.tui.state.run import Run
from wadl_field.tui.themes import Palette

STEPS = {
    "grid": "Lay out the grid",
    "tiles": "Solve tiles",
    "link": "Link into flights",
    "compile": "Compile (first run only)",
    "refine": "Refine",
    "trim": "Trim and mend",
    "schedule": "Schedule the day",
    "verify": "Verify",
}
MOST_BAR_CELLS = 30


class ProgressWords:
    """A run's progress as lines of some width. Only a share that is known gets a bar."""

    def __init__(self, run: Run, width: int, glyphs: Glyphs, palette: Palette) -> None:
        self.run, self.width, self.glyphs, self.palette = run, width, glyphs, palette
        self.steps, self.now_s = run.steps, run.seconds

    def step_lines(self) -> Iterator[Text]:
        """The steps so far, of which some may have come twice, and then those still to come."""
        steps, names = self.steps, [step.name for step in self.steps]
        ends_s = [*(step.began_s for step in steps[1:]), self.now_s]
        for n, (step, end_s) in enumerate(zip(steps, ends_s, strict=False)):
            title = STEPS[step.name] + " again" * (step.name in names[:n])
            time = _seconds(end_s - step.began_s)
            if step is not steps[-1]:
                tick = self.glyphs.tick, self.palette.good
                yield self._line(Text.assemble(tick, f" {title}"), None, time)
            else:
                done = "" if step.share is None else f"{step.share:.0%}  "
                yield self._line(
                    Text(f"{self.glyphs.right} {title}", "bold"), step.share, done + time
                )
        later = list(STEPS)[list(STEPS).index(names[-1]) + 1 :] if names else STEPS
        skipped = {"compile", "refine"} if self.run.site.solver.effort == "off" else {"compile"}
        yield from (Text(f"  {STEPS[n]}", self.palette.muted) for n in later if n not in skipped)

    def cores(self) -> tuple[str, list[Text]]:
        """A title, and a line for each tile worker or each core of the search."""
        run, name = self.run, self.steps[-1].name if self.steps else ""
        if name == "tiles" and (layout := run.layout) and self.steps[-1].share is not None:
            solved = f"{len(run.solved)} of {layout.tiles} tiles, {run.cache_hits} from the cache"
            return "Workers: time, tiles solved", [Text(solved), *self._workers(layout.tiles)]
        tasks, lines = {task.core: task for task in run.tasks}, []
        cells = max((len(task.name) for task in tasks.values()), default=0)
        for core in range(run.cores if name == "refine" else len(tasks)):
            if task := tasks.get(core):
                done = "" if task.share is None else f"{task.share:4.0%}"
                lines.append(self._line(Text(f"{core + 1} {task.name:{cells}}"), task.share, done))
            else:
                lines.append(Text(f"{core + 1} idle", self.palette.muted))
        return "Cores", lines

    def _workers(self, tiles: int) -> Iterator[Text]:
        """The SAT solver cannot tell how far it is, so a bar is the worker's part of all tiles."""
        for number, worker in sorted(self.run.workers.items()):
            doing, time = "idle", ""
            if job := worker.job:
                doing, time = f"tile {job.tile + 1}", _seconds(max(self.now_s - worker.began_s, 0))
                doing += f", {job.points} points" * (self.width > 40)
            left = Text(f"w{number + 1} {doing:{21 if self.width > 40 else 9}}{time:>6}")
            yield self._line(left, worker.solved / max(tiles, 1), f"{worker.solved:3}")

    def _line(self, left: Text, share: float | None, right: str) -> Text:
        """Text at both ends, and between them a bar if there is a share to show."""
        room = self.width - left.cell_len - len(right) - 2
        cells = 0 if share is None else max(min(room, MOST_BAR_CELLS), 0)
        bar = self.glyphs.bar(share or 0, cells).rjust(room)
        return Text.assemble(left, " ", (bar, self.palette.focus), " ", right, no_wrap=True)


def _seconds(seconds: float) -> str:
    return f"{seconds:.{1 if seconds < 99.9 else 0}f} s"
