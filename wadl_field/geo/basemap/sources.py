"""Opening all that is drawn under a site. What cannot be read is left out, with a warning."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyproj
import shapely

from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import InputError
from wadl_field.geo.basemap.backdrop import Backdrop, open_backdrop
from wadl_field.geo.basemap.overlays import Overlay, read_overlay
from wadl_field.geo.basemap.relief import Relief, read_relief
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.geo.elevation.files import ElevationFile, open_files
from wadl_field.geo.terrain import BoundingBox, Terrain
from wadl_field.site.frame import Frame
from wadl_field.site.map_files import SEVERAL, MapFiles
from wadl_field.site.settings import Survey
from wadl_field.site.sources import resolve_path

NEAR_M = 20_000  # a file that comes no nearer to the site is the wrong one, or wrongly placed


@dataclass(frozen=True)
class MapSources:
    """The files of a [map] table, and the folder that their paths start from."""

    files: MapFiles = field(default_factory=MapFiles)
    folder: Path = Path()


class Basemap:
    """A site's elevation files, backdrop and overlays, ready to be read for any window."""

    def __init__(
        self, sources: MapSources, survey: Survey | None, frame: Frame, site: BoundingBox
    ) -> None:
        """`site` is the ground that the files should be near."""
        self.frame = frame
        self.warnings: list[str] = []
        self.overlays: list[Overlay] = []
        self.backdrop: Backdrop | None = None
        self._elevation: list[ElevationFile] = []
        self._sea_level_m = survey.sea_level_m if survey else None
        self._near = shapely.box(*site).buffer(NEAR_M).bounds
        if survey and survey.terrain:
            with suppress(InputError, OSError):  # planning explains it
                self._elevation = open_files(survey, frame.origin)
        if written := sources.files.backdrop:
            with self._warning_of("The backdrop"):
                if SEVERAL in written:
                    raise InputError("Name one file for it, and not a list. A GIS can merge them.")
                self.backdrop = self._near_backdrop(resolve_path(written, sources.folder))
        for written in sources.files.overlays:
            with self._warning_of("An overlay"):
                self.overlays.append(self._near_overlay(resolve_path(written, sources.folder)))

    @property
    def has_rasters(self) -> bool:
        return bool(self._elevation or self.backdrop)

    def relief(self, window: MapWindow, planned: Terrain | None = None) -> Relief | None:
        """The terrain under a window, if the site has any that can be read."""
        if self._elevation:
            with suppress(InputError):  # planning explains it
                return read_relief(self._elevation, self._sea_level_m, window, planned)
        return None

    def picture(self, window: MapWindow, from_thumbnail: bool = False) -> np.ndarray | None:
        """The backdrop under a window, if there is one. One that proves damaged is dropped."""
        if self.backdrop:
            with self._warning_of("The backdrop"):
                return self.backdrop.picture(window, from_thumbnail)
            self.backdrop = None
        return None

    def read_thumbnail(self) -> Iterator[None]:
        """Read the backdrop's thumbnail, and yield after each part of it."""
        if self.backdrop:
            with self._warning_of("The backdrop"):
                yield from self.backdrop.read_thumbnail()
                return
            self.backdrop = None
            yield

    @contextmanager
    def _warning_of(self, what: str) -> Iterator[None]:
        try:
            yield
        except (InputError, OSError, pyproj.exceptions.ProjError) as error:
            self.warnings.append(Caution(f"{what} is left off the map. {error}", Rank.REMARK))

    def _near_backdrop(self, path: Path) -> Backdrop:
        backdrop = open_backdrop(path)
        if not MapWindow.over(self.frame, self._near, 64).on_raster(backdrop):
            raise InputError(
                f"{path} is not near this site. {backdrop.whereabouts()} "
                "Check that it is the right file, in that coordinate system."
            )
        return backdrop

    def _near_overlay(self, path: Path) -> Overlay:
        overlay = read_overlay(path, self.frame)
        extent = shapely.multipoints(xy := overlay.xy).envelope
        if not extent.intersects(shapely.box(*self._near)):
            raise InputError(
                f"{path} is not near this site: it begins at {self.frame.describe(xy[0])}. "
                "Check that it is the right file, with latitude and longitude the right way round."
            )
        return overlay
