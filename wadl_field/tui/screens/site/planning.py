"""Running the planner and the preview for a site screen, without ever holding up its keys."""

import asyncio
from typing import TYPE_CHECKING

from wadl_field.errors import StoppedError
from wadl_field.planning import events
from wadl_field.site.model import Site
from wadl_field.tui import reports
from wadl_field.tui.map.scene import Scene, Track, colour_apart
from wadl_field.tui.map.tiles import TileMap, finest_lane_pitch_m
from wadl_field.tui.state.plan_history import PlanVersion
from wadl_field.tui.state.preview import Preview
from wadl_field.tui.state.run import Run
from wadl_field.tui.themes import FLIGHT_COLOURS

if TYPE_CHECKING:
    from wadl_field.tui.screens.site.screen import SiteScreen

POLL_S = 0.02
FRAME_S = 0.125
SETTLE_S = 0.03  # lets a held key repeat before the tiles are laid out again
SETTLE_LARGE_S = 0.8  # a 3 typed on the way to 30 asks for a hundred times the points
LARGE_POINTS = 25_000


class PlanRunner:
    def __init__(self, page: "SiteScreen") -> None:
        self.page, self.workspace = page, page.workspace
        self.run: Run | None = None
        self.preview: Preview | None = None
        self.previewing = False
        self._site: Site
        self._again = False
        self._tiles: tuple[events.TilesLaidOut, TileMap] | None = None

    @property
    def running(self) -> bool:
        return self.run is not None

    def start(self, site: Site, afresh: bool = False) -> None:
        """A run that an edit has overtaken is stopped, and followed by a new one."""
        if self.run:
            if not self.workspace.plans_like(self._site):
                self._again = True
                self.run.stop.set()
            return
        self._site, self._draft = site, self.workspace.draft
        self.run = Run(self.workspace.project.planner(site, afresh))
        self.page.run_worker(self._see_through(self.run, afresh), group="planning")

    def stop(self) -> None:
        self._again = False
        if self.run:
            self.run.stop.set()

    async def _see_through(self, run: Run, afresh: bool) -> None:
        with self.page.app.reporting():
            try:
                drawn_s, drawn = 0.0, None
                while not run.finished:
                    await asyncio.sleep(POLL_S)
                    if run.seconds - drawn_s >= FRAME_S:
                        drawn_s = run.seconds
                        news = id(run.layout), len(run.minutes), run.workers, run.solved
                        if news != drawn:
                            self.page.redraw()
                        elif self.page.mode == "progress":  # the map is as it was
                            self.page.panel.redraw()
                        drawn = news
                if not self._again:
                    await self._take_result(run)
            finally:
                run.stop.set()  # if this was cancelled, nobody waits for the plan
                self.run = None
        again, self._again = self._again, False
        if again and self.workspace.site:
            self.start(self.workspace.site, afresh)
        self.page.progressed()

    async def _take_result(self, run: Run) -> None:
        if isinstance(run.error, StoppedError):
            self.page.say("Stopped before there was a plan. Nothing has changed.")
        elif run.error:
            raise run.error
        elif run.plan:
            self.page.lit = None
            version = PlanVersion(run.plan, self._draft)
            await asyncio.to_thread(self.workspace.plans.adopt, version)  # it verifies again
            verb = "Stopped with" if run.stop.is_set() else "Planned"
            totals = reports.plan_totals(run.plan)
            timed = f"{verb} {totals} in {run.seconds:.1f} s"
            self.page.say(f"{timed if run.plan.flights else totals}.")
            if run.notices:
                self.page.app.toast(" ".join(run.notices))

    def populate_scene(self, scene: Scene) -> None:
        """Show the run's own tiles as they are solved, then its best flights."""
        run, frame = self.run, self.workspace.frame
        scene.solved, scene.tiles, scene.tracks = (), None, ()
        if not (run and (layout := run.layout)):
            return
        if not (self._tiles and self._tiles[0] is layout):
            self._tiles = layout, TileMap(layout, self._site, frame)
        if best := run.best:
            paths = (frame.to_xy(layout.frame.to_degrees(path)) for path in best.paths)
            scene.tracks = [Track.rough(number, xy) for number, xy in enumerate(paths, start=1)]
            scene.colours = colour_apart(scene.tracks, FLIGHT_COLOURS)
            scene.hidden = self.page.hidden[True]
        scene.tiles = self._tiles[1]
        scene.solved = {tile for tile in run.solved if tile < layout.tiles}
        scene.solving = {worker: job.tile for worker, job in run.workers.items() if job}

    def follow_edits(self) -> None:
        if not self.previewing and self._outdated:
            self.previewing = True
            self.page.run_worker(self._follow())

    @property
    def _outdated(self) -> bool:
        return bool(self.workspace.site) and not (
            self.preview and self.workspace.plans_like(self.preview.site)
        )

    async def _follow(self) -> None:
        try:
            while self._outdated and (site := self.workspace.site):
                await asyncio.sleep(SETTLE_LARGE_S if self._is_large(site) else SETTLE_S)
                if site is self.workspace.site:
                    workspace = self.workspace
                    self.preview = await asyncio.to_thread(
                        Preview.of, site, workspace.plan, workspace.frame
                    )
                    self.page.redraw()
        finally:
            self.previewing = False

    def _is_large(self, site: Site) -> bool:
        areas = [
            feature for feature in self.workspace.features if feature.kind == "area" and feature.xy
        ]
        return sum(a.polygon.area for a in areas) / finest_lane_pitch_m(site) ** 2 > LARGE_POINTS
