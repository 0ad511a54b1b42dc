"""Ground heights from an elevation file, for the part of it that the site needs."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.geo.elevation import flaws
from wadl_field.geo.elevation.files import ElevationFile, open_files
from wadl_field.geo.elevation.mosaic import build_mosaic
from wadl_field.geo.elevation.raster import Raster, bilinear
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Position, Survey

MESH_STEPS = 64  # projecting is slow and smooth, so it is done on a mesh and interpolated
READING_KEYS = {"terrain", "terrain_crs", "terrain_unit", "terrain_fill_m", "sea_level_m"}
SIDECARS = (".prj", ".tfw", ".hdr")  # files beside a raster that say where it lies

BoundingBox = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Terrain:
    """The ground's height anywhere in a site, by metres in its frame."""

    frame: Frame
    bounds: BoundingBox  # in the frame
    mesh: np.ndarray  # (steps + 1, steps + 1, 2): column and row of evenly spaced spots in bounds
    raster: Raster
    files: tuple[ElevationFile, ...]
    survey: Survey  # only the settings that it was read with
    filled_holes: int = 0
    doubtful_sea: np.ndarray | None = None  # cells: zeros that were taken as sea, and may be flaws

    @property
    def cells_m(self) -> np.ndarray:
        return self.raster.cells_m

    def pixels(self, xy: np.ndarray) -> np.ndarray:
        """The raster's column and row at points in metres. Whole numbers are cell centres."""
        low, high = np.array(self.bounds[:2]), np.array(self.bounds[2:])
        return bilinear(self.mesh, (xy - low) / (high - low) * MESH_STEPS)

    def reaches(self, xy: np.ndarray) -> np.ndarray | np.bool_:
        """Whether a point in metres, or each of some, lies within the bounds that were read."""
        return ((xy >= self.bounds[:2]) & (xy <= self.bounds[2:])).all(axis=-1)

    def heights_m(self, xy: np.ndarray) -> np.ndarray:
        """The ground's height at points in metres: bilinear, and NaN next to an unknown cell."""
        pixels = self.pixels(np.asarray(xy, dtype=float).reshape(-1, 2))
        return bilinear(self.cells_m, np.clip(pixels, 0, np.array(self.cells_m.shape[::-1]) - 1))

    @property
    def cell_m(self) -> float:
        """The width of one raster cell on the ground, at the middle of the site."""
        middle = MESH_STEPS // 2
        cells = np.linalg.norm(self.mesh[middle, middle + 1] - self.mesh[middle, middle])
        return float((self.bounds[2] - self.bounds[0]) / MESH_STEPS / cells)

    def profile(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Distances along a leg and the heights there: every 2 m, and wherever the slope breaks."""
        length_m = math.dist(a, b)
        ends = self.pixels(np.array([a, b]))
        shares = [np.linspace(0, 1, int(length_m / 2) + 2)]
        for first, last in ends.T:
            lines = np.arange(math.floor(min(first, last)) + 1, math.ceil(max(first, last)))
            shares.append((lines - first) / (last - first))
        share = np.unique(np.concatenate(shares))
        return share * length_m, self.heights_m(a + share[:, None] * (b - a))

    def cells_under(self, shapes: list[shapely.Geometry]) -> tuple[np.ndarray, np.ndarray]:
        """The heights, and the column and row, of every cell that bears on some shapes."""
        from rasterio.features import rasterize

        thick = shapely.buffer(shapes, 0.001, quad_segs=1)  # a sliver would be lost
        moved = shapely.transform(shapely.segmentize(thick, 200), self.pixels)
        moved = shapely.buffer(moved, 0.5, quad_segs=1, cap_style="square", join_style="mitre")
        size = np.array(self.cells_m.shape[::-1])
        extent = shapely.total_bounds(moved)
        low = np.clip(np.floor(extent[:2]).astype(int), 0, size - 1)
        high = np.clip(np.ceil(extent[2:]).astype(int) + 1, low + 1, size)
        local = shapely.transform(moved, lambda pixels: pixels - low + 0.5)
        mask = rasterize(local, out_shape=tuple(high - low)[::-1], all_touched=True, dtype="uint8")
        rows, columns = np.nonzero(mask)
        pixels = np.column_stack([columns, rows]) + low
        return self.cells_m[pixels[:, 1], pixels[:, 0]], pixels

    def xy_of_pixel(self, pixel: np.ndarray) -> np.ndarray:
        """The point in metres at a column and row, or at each of many: the inverse of `pixels`."""
        middle = np.add(self.bounds[:2], self.bounds[2:]) / 2
        here, east, north = self.pixels(middle + np.array([[0, 0], [1, 0], [0, 1]]))
        to_metres = np.linalg.inv([east - here, north - here])
        wanted = np.reshape(pixel, (-1, 2))
        xy = middle + (wanted - here) @ to_metres
        for _ in range(3):  # the mesh is nearly even, so each round gains several digits
            xy += (wanted - self.pixels(xy)) @ to_metres
        return xy.reshape(np.shape(pixel))

    def spikes_under(self, shapes: list[shapely.Geometry]) -> list[tuple[np.ndarray, float]]:
        """Spots that stand far above or below all of their surroundings, and by how much."""
        _, pixels = self.cells_under(shapes)
        jump_m = flaws.spikes(self.cells_m, pixels, self.cell_m)
        worst = np.argsort(-np.abs(jump_m), kind="stable")[: min(np.count_nonzero(jump_m), 100)]
        return [(self.xy_of_pixel(pixels[k]), float(jump_m[k])) for k in worst]


def open_terrain(geometry: SiteGeometry) -> Terrain | None:
    """The site's terrain, if it has any. It is read again only when a file has changed."""
    survey = geometry.site.survey
    if survey.terrain is None:
        return None
    reading = Survey(**survey.model_dump(include=READING_KEYS))
    try:
        versions = tuple(_version(Path(file)) for file in survey.terrain_files)
        return _load(reading, versions, geometry.frame.origin, geometry.extent())
    except OSError as error:
        raise InputError(
            f"Cannot read the elevation file {error.filename}: {error.strerror}. "
            "Put it back, or correct survey.terrain."
        ) from error


def _version(path: Path) -> tuple[tuple[int, int], ...]:
    """The time and size of a file and its sidecars, which change whenever they do."""
    sidecars = [*map(path.with_suffix, SIDECARS), path.with_name(f"{path.name}.aux.xml")]
    found = [file.stat() for file in (path, *filter(Path.exists, sidecars))]
    return tuple((status.st_mtime_ns, status.st_size) for status in found)


@lru_cache(maxsize=2)
def _load(survey: Survey, versions: object, origin: Position, bounds: BoundingBox) -> Terrain:
    """Read and mend the terrain within some bounds. `versions` is only a key for the cache."""
    frame, steps = Frame(origin), np.linspace(bounds[:2], bounds[2:], MESH_STEPS + 1)
    lat_lon = frame.to_degrees(np.stack(np.meshgrid(*steps.T), axis=-1))
    raster, mesh, files = build_mosaic(open_files(survey, origin), lat_lon[..., ::-1])
    terrain = Terrain(frame, bounds, mesh, raster, files, survey)
    if survey.sea_level_m is not None:
        doubtful = flaws.doubtful_sea_cells(raster, survey.sea_level_m)
        terrain = replace(terrain, doubtful_sea=doubtful)
        flaws.flood(raster, survey.sea_level_m)
    if survey.terrain_fill_m:
        holes = flaws.fill_holes(raster, survey.terrain_fill_m / terrain.cell_m)
        terrain = replace(terrain, filled_holes=holes)
    return terrain
