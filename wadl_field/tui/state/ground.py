"""Reading the ground for the map off the screen's thread, as the view and the site change."""

import asyncio
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from wadl_field.errors import WadlError
from wadl_field.geo.basemap.relief import ReliefScale
from wadl_field.geo.basemap.sight import HomeSight
from wadl_field.geo.basemap.sources import Basemap, MapSources
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.geo.terrain import READING_KEYS, BoundingBox, Terrain
from wadl_field.project.paths import file_stamp
from wadl_field.site.errors import validated
from wadl_field.site.frame import Frame
from wadl_field.site.map_files import MapFiles
from wadl_field.site.settings import Survey
from wadl_field.site.sources import resolve_path
from wadl_field.tui.map.canvas import all_legs
from wadl_field.tui.map.ground import GroundLayers, GroundSheet
from wadl_field.tui.map.viewport import Viewport
from wadl_field.tui.state.preview import Preview
from wadl_field.tui.state.workspace import Workspace

SPARE_VIEWS = 0.2  # a sheet reaches so far past each side of the view, for small pans
WIDE_SITES = 2  # the wide sheet reaches so far past each side of the site
WIDE_PIXELS, SCALE_PIXELS = 256, 96
SCALE_SITES = 0.25


class GroundReader:
    """Keeps the map's `layers` up to date, one short step after another, the most needed first."""

    def __init__(self, workspace: Workspace, view: Viewport) -> None:
        self.workspace, self.view = workspace, view
        self.layers = GroundLayers()
        self._basemap: Basemap | None = None
        self._opened: object = None  # what `_basemap` was opened from
        self._site: BoundingBox | None = None
        self._scale = ReliefScale()
        self._thumbnail: Iterator[None] | None = None  # while parts of it are unread
        self._planned: Terrain | None = None  # whose holes the sheet has
        self._looked_at: Preview | None = None  # whose homes the sight is from
        self._is_stale = False  # whether the sheet lacks something that has been read since

    @property
    def warnings(self) -> list[str]:
        """Which of the map's files are left out, and why."""
        return self._basemap.warnings if self._basemap else []

    @property
    def has_files(self) -> bool:
        """Whether the draft names any ground, or the map still shows some that it named."""
        draft = self.workspace.draft
        return bool(self._opened or draft.terrain_files or draft.tables.get("map"))

    async def catch_up(
        self, preview: Callable[[], Preview | None], show: Callable[[], None]
    ) -> None:
        """Take each step that is due on a thread, and `show` what it brought."""
        while step := self.next_step(preview()):
            try:
                await asyncio.to_thread(step)
            except Exception:
                self._open(None)  # or it would fail again at every pan
                raise
            show()

    def next_step(self, preview: Preview | None) -> Callable[[], None] | None:
        """The step that is due, which touches nothing that the screen's thread changes."""
        sources, survey, frame = self.sources(), self._survey(), self.workspace.frame
        site, window = self._site_bounds(), _window_for(self.view, frame)
        wanted = None
        if site and (survey or sources.files != MapFiles()):
            wanted = sources, survey, frame, _stamps(sources, survey)
        if wanted != self._opened:
            self._opened, self._site = wanted, site
            return lambda: self._open(
                Basemap(sources, survey, frame, site) if wanted and site else None, window
            )
        if not ((basemap := self._basemap) and basemap.has_rasters):
            return None
        planned = preview.terrain if preview else None
        sheet = self.layers.sheet
        if self._is_stale or planned is not self._planned or not (sheet and sheet.suits(self.view)):
            self._planned, self._is_stale = planned, False
            return lambda: self._change(sheet=self._sheet(basemap, window))
        if preview is not self._looked_at:
            self._looked_at = preview
            return lambda: self._look(preview, frame)
        if thumbnail := self._thumbnail:
            return lambda: self._read_on(thumbnail)
        if not self.layers.wide_sheet:
            wide = self._around_site(frame, WIDE_SITES, WIDE_PIXELS)
            return lambda: self._change(wide_sheet=self._sheet(basemap, wide))
        return None

    def sources(self) -> MapSources:
        """The backdrop and the overlays that the draft names."""
        return MapSources(MapFiles.within(self.workspace.draft.tables), self.workspace.path.parent)

    def _survey(self) -> Survey | None:
        """The settings that the terrain is read with, though the draft may make no site yet."""
        draft, folder = self.workspace.draft, self.workspace.path.parent
        written = {key: draft.setting(f"survey.{key}") for key in READING_KEYS}
        with suppress(WadlError):  # the site's problem says why
            if paths := [str(resolve_path(file, folder)) for file in draft.terrain_files]:
                given = {key: value for key, value in written.items() if value is not None}
                return validated(Survey, given | {"terrain": paths})
        return None

    def _site_bounds(self) -> BoundingBox | None:
        """The bounds of the areas or, if there are none, of whatever else is on the map."""
        features = [feature for feature in self.workspace.features if feature.xy]
        areas = [feature for feature in features if feature.kind == "area"]
        if not (rings := [feature.xy[0] for feature in areas or features]):
            return None
        xy = np.concatenate(rings)
        return *xy.min(axis=0).tolist(), *xy.max(axis=0).tolist()

    def _around_site(self, frame: Frame, sites: float, pixels: int) -> MapWindow:
        """A window that reaches past the site by some times its size."""
        west_m, south_m, east_m, north_m = self._site or (0, 0, 0, 0)
        spare_m = sites * max(east_m - west_m, north_m - south_m, 400)
        bounds = west_m - spare_m, south_m - spare_m, east_m + spare_m, north_m + spare_m
        return MapWindow.over(frame, bounds, pixels)

    def _change(self, **layers: Any) -> None:
        """Replace the layers whole, since the screen's thread may be painting the old ones."""
        self.layers = replace(self.layers, **layers)

    def _open(self, basemap: Basemap | None, window: MapWindow | None = None) -> None:
        self._basemap, self._looked_at, self.layers = basemap, None, GroundLayers()
        if basemap:
            lines = [line for overlay in basemap.overlays for line in overlay.lines]
            self._change(overlays=basemap.overlays, overlay_legs=all_legs(lines))
            self._thumbnail = basemap.read_thumbnail()
            relief = basemap.relief(self._around_site(basemap.frame, SCALE_SITES, SCALE_PIXELS))
            self._scale = relief.scale() if relief else ReliefScale()
            if window and basemap.has_rasters:  # now, as the screen's thread may be busy
                self._planned = None
                self._change(sheet=self._sheet(basemap, window))

    def _sheet(self, basemap: Basemap, window: MapWindow) -> GroundSheet:
        picture = basemap.picture(window, from_thumbnail=True)
        return GroundSheet(window, basemap.relief(window, self._planned), self._scale, picture)

    def _look(self, preview: Preview | None, frame: Frame) -> None:
        terrain = preview and preview.terrain
        self._change(
            sight=HomeSight.of(preview.site, terrain, frame) if preview and terrain else None
        )

    def _read_on(self, thumbnail: Iterator[None]) -> None:
        try:
            next(thumbnail)
            self._is_stale = True
        except StopIteration:
            self._thumbnail = None


def _window_for(view: Viewport, frame: Frame) -> MapWindow:
    """A window round a view, whose pixels are the halves of its cells."""
    pixel_m = float(view.cell_m[0])
    across, down = (math.ceil(SPARE_VIEWS * pixels) for pixels in (view.columns, 2 * view.rows))
    west_m, north_m = view.from_dots(np.zeros(2)) + pixel_m * np.array([-across, down])
    columns, rows = view.columns + 2 * across, 2 * (view.rows + down)
    return MapWindow(frame, float(west_m), float(north_m), pixel_m, columns, rows)


def _stamps(sources: MapSources, survey: Survey | None) -> list[object]:
    """What tells that one of the map's files has been changed, removed or put in its place."""
    names = [
        sources.files.backdrop,
        *sources.files.overlays,
        *(survey.terrain_files if survey else ()),
    ]
    stamps: list[object] = []
    for name in filter(None, names):
        with suppress(WadlError):
            stamps.append(file_stamp(resolve_path(name, sources.folder)))
    return stamps
