"""Ground heights from an elevation file, for the part of it that the site needs."""

import math
import warnings
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from wadl_field.errors import InputError
from wadl_field.geo.frame import Frame
from wadl_field.geo.ground import Ground
from wadl_field.geo.raster import fill_holes, spikes

MAX_CELLS = 200_000_000
MESH_STEPS = 64  # projecting is slow and smooth, so it is done on a mesh and interpolated
PLAUSIBLE_M = (-500.0, 9000.0)  # anything else is a no-data value that the file does not declare
FOOT_M = 0.3048
# A VRT or WMS file may name a server. Through a proxy of no known kind, a request fails unsent.
OFFLINE = {"GDAL_HTTP_PROXY": "offline://none", "GDAL_HTTPS_PROXY": "offline://none"}

Bounds = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Terrain:
    frame: Frame
    cells_m: np.ndarray  # NaN where unknown, and all round the edge
    bounds: Bounds  # in the frame
    mesh: np.ndarray  # (steps + 1, steps + 1, 2): column and row of evenly spaced spots in bounds
    filled_holes: int = 0

    def pixels(self, xy: np.ndarray) -> np.ndarray:
        """Column and row, such that whole numbers are the centres of cells."""
        low, high = np.array(self.bounds[:2]), np.array(self.bounds[2:])
        return _bilinear(self.mesh, (xy - low) / (high - low) * MESH_STEPS)

    def heights_m(self, xy: np.ndarray) -> np.ndarray:
        """Bilinear, and NaN where any of the four cells is unknown."""
        return self._heights_at(self.pixels(np.asarray(xy, dtype=float).reshape(-1, 2)))

    def _heights_at(self, pixels: np.ndarray) -> np.ndarray:
        return _bilinear(self.cells_m, np.clip(pixels, 0, np.array(self.cells_m.shape[::-1]) - 1))

    @property
    def cell_m(self) -> float:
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

    def under(self, shapes: list[shapely.Geometry]) -> tuple[np.ndarray, np.ndarray]:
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

    def spot_of(self, pixel: np.ndarray) -> np.ndarray:
        """The inverse of `pixels`, by Newton's method."""
        xy = np.add(self.bounds[:2], self.bounds[2:]) / 2
        for _ in range(4):
            here, east, north = self.pixels(xy + np.array([[0, 0], [1, 0], [0, 1]]))
            xy = xy + np.linalg.solve(np.column_stack([east - here, north - here]), pixel - here)
        return xy

    def spikes_under(self, shapes: list[shapely.Geometry]) -> list[tuple[np.ndarray, float]]:
        """Spots that stand far above or below all of their surroundings, and by how much."""
        _, pixels = self.under(shapes)
        jump_m = spikes(self.cells_m, pixels, self.cell_m)
        worst = np.argsort(-np.abs(jump_m), kind="stable")[: min(np.count_nonzero(jump_m), 100)]
        return [(self.spot_of(pixels[k]), float(jump_m[k])) for k in worst]


def _bilinear(values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Values at (n, 2) of fractional column and row, extended linearly past the edges."""
    corner = np.clip(np.floor(at).astype(int), 0, np.array(values.shape[1::-1]) - 2)
    column, row = corner.T
    u, v = (at - corner).T.reshape(2, -1, *[1] * (values.ndim - 2))
    upper = values[row, column] * (1 - u) + values[row, column + 1] * u
    lower = values[row + 1, column] * (1 - u) + values[row + 1, column + 1] * u
    return upper * (1 - v) + lower * v


def open_terrain(ground: Ground) -> Terrain | None:
    site = ground.site
    if site.survey.terrain is None:
        return None
    path = Path(site.survey.terrain)
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(
            f"Cannot read the elevation file {path}: {error.strerror}. "
            "Put it back, or correct survey.terrain."
        ) from error
    version = (status.st_mtime_ns, status.st_size)
    where = ground.frame.origin, ground.extent()
    return _load(path, version, *where, site.survey.terrain_unit, site.survey.terrain_fill_m)


@lru_cache(maxsize=2)
def _load(
    path: Path,
    version: object,
    origin: tuple[float, float],
    bounds: Bounds,
    unit: str | None,
    fill_m: float,
) -> Terrain:
    import rasterio

    frame = Frame(origin)
    pyproj.network.set_network_enabled(False)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**OFFLINE),
            rasterio.open(path) as source,
        ):
            mesh = _mesh(source, path, frame, bounds)
            cells_m, corner = _read_window(source, path, mesh, _metres_per_unit(source, path, unit))
    except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError) as error:
        raise InputError(
            f"Cannot read {path} as elevation data: {error}. Give a GeoTIFF of ground heights."
        ) from error
    terrain = Terrain(frame, cells_m, bounds, mesh - corner)
    holes = fill_holes(cells_m, fill_m / terrain.cell_m) if fill_m else 0
    return Terrain(frame, cells_m, bounds, terrain.mesh, holes)


def _mesh(source: Any, path: Path, frame: Frame, bounds: Bounds) -> np.ndarray:
    if source.crs is None:
        raise InputError(
            f"{path} does not say which projection it is in. Save it again as a GeoTIFF with one."
        )
    crs = pyproj.CRS(source.crs)
    steps = np.linspace(bounds[:2], bounds[2:], MESH_STEPS + 1)
    to_file = pyproj.Transformer.from_crs(frame.projection.crs, crs, always_xy=True)
    x, y = to_file.transform(*np.meshgrid(steps[:, 0], steps[:, 1]))
    if not np.isfinite([x, y]).all():
        raise InputError(f"The projection of {path} does not reach this site. Give another file.")
    if crs.is_geographic:  # a file may run past longitude 180
        middle = (source.bounds.left + source.bounds.right) / 2
        x = np.degrees(np.unwrap(np.unwrap(np.radians(x)), axis=0))
        x += 360 * round((middle - x.mean()) / 360)
    a, b, c, d, e, f = tuple(~source.transform)[:6]
    return np.stack([a * x + b * y + c, d * x + e * y + f], axis=-1) - 0.5


def _read_window(
    source: Any, path: Path, mesh: np.ndarray, unit_m: float
) -> tuple[np.ndarray, np.ndarray]:
    """The cells under the mesh within a frame of NaN, and the column and row of the first."""
    size = np.array([source.width, source.height])
    low = np.clip(np.floor(mesh.min(axis=(0, 1))).astype(int) - 1, 0, size)
    high = np.clip(np.ceil(mesh.max(axis=(0, 1))).astype(int) + 2, low, size)
    if np.prod(high - low) > MAX_CELLS:
        raise InputError(
            f"{path} has more than {MAX_CELLS:,} cells under this site. Give a coarser copy."
        )
    cells_m = np.full((high - low)[::-1] + 4, np.nan, dtype=np.float32)
    if (high > low).all():
        band = source.read(1, window=((low[1], high[1]), (low[0], high[0])), masked=True)
        values = band.astype(np.float32).filled(np.nan) * source.scales[0] + source.offsets[0]
        cells_m[2:-2, 2:-2] = values * unit_m
    cells_m[(cells_m < PLAUSIBLE_M[0]) | (cells_m > PLAUSIBLE_M[1])] = np.nan
    return cells_m, low - 2


def _metres_per_unit(source: Any, path: Path, given: str | None) -> float:
    axes = pyproj.CRS(source.crs).axis_info
    vertical = [axis.unit_conversion_factor for axis in axes if axis.direction == "up"]
    if vertical and not given:
        return vertical[0]
    if unit := given or source.units[0]:
        return FOOT_M if _names_feet(unit) else 1.0
    if _names_feet(axes[0].unit_name):
        raise InputError(
            f"{path} is mapped in feet, and does not say whether its heights are too. Look that "
            'up where the file came from, and set survey.terrain_unit to "ft" or "m".'
        )
    return 1.0


def _names_feet(unit: str) -> bool:
    return any(word in unit.lower() for word in ("ft", "foot", "feet"))
