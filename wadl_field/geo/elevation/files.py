"""Opening elevation files, loose or zipped, and settling where they lie and what they hold."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyproj

from wadl_field.errors import InputError
from wadl_field.geo.elevation.raster import apply_affine
from wadl_field.geo.elevation.units import METRES_IN, stated_metres_per_unit, unit_in
from wadl_field.importers.archives import ZIP_MAGIC, open_zip
from wadl_field.importers.datums import WGS84, rough_shift, shift_error_m, transformer_to_wgs84
from wadl_field.importers.features import plain_name
from wadl_field.importers.limits import MAX_MEMBERS
from wadl_field.importers.text import errors_reworded
from wadl_field.site.frame import position_text
from wadl_field.site.settings import Position, Survey

if TYPE_CHECKING:
    from rasterio import Affine

RASTERS = (".tif", ".tiff", ".asc", ".hgt", ".img", ".dem", ".bil", ".flt", ".dt1", ".dt2", ".xyz")
# A VRT or WMS file may name a server. Through a proxy of no known kind, a request fails unsent.
OFFLINE = {"GDAL_HTTP_PROXY": "offline://none", "GDAL_HTTPS_PROXY": "offline://none"}
COARSEST_DEG = 0.05  # a file with larger cells and such small numbers is in metres
GIVE_HEIGHTS = "Give a GeoTIFF of ground heights, often called a DEM, DTM or DSM."


class PictureError(InputError):
    """A raster holds colours or shades, and not heights."""


@dataclass(frozen=True, eq=False)
class PlacedRaster:
    """A raster file, and where on Earth its cells lie."""

    name: str  # as messages give it
    crs: pyproj.CRS
    transform: "Affine"
    size: tuple[int, int]  # columns and rows

    def pixels(self, lon_lat: np.ndarray) -> np.ndarray:
        """The column and row in this file of a (rows, columns, 2) mesh of longitude and latitude.

        Whole numbers are the centres of cells.
        """
        convert = transformer_to_wgs84(self.crs).transform
        x, y = convert(lon_lat[..., 0], lon_lat[..., 1], direction="INVERSE")
        with np.errstate(invalid="ignore"):  # infinite where the projection does not reach
            if self.crs.is_geographic:  # a file may run past longitude 180
                x = np.degrees(np.unwrap(np.unwrap(np.radians(x)), axis=0))
                x += 360 * np.round((self.middle[0] - x.mean()) / 360)
            return np.stack(apply_affine(~self.transform, x, y), axis=-1) - 0.5

    @property
    def middle(self) -> tuple[float, float]:
        """The centre of the file, in its own coordinate system."""
        return apply_affine(self.transform, *np.divide(self.size, 2))

    def whereabouts(self) -> str:
        """A sentence on where the file lies, for a message that it is in the wrong place."""
        lon, lat = transformer_to_wgs84(self.crs).transform(*self.middle)
        place = f"at {position_text((lat, lon))}" if abs(lat) <= 90 else "nowhere on Earth"
        return f"Read in {self.crs.name}, its middle is {place}."


@dataclass(frozen=True, eq=False)
class ElevationFile(PlacedRaster):
    """One raster of heights, on disk or in a zip archive."""

    address: str  # as GDAL opens it
    unit_m: float | None  # metres in one unit of height; None if nothing says, and it is taken as 1
    offset: float  # what a stored zero stands for, in that unit
    is_bytes: bool  # its values are whole numbers from 0 to 255, as a hillshade's are
    warnings: tuple[str, ...]

    @property
    def zero_m(self) -> float:
        """The height that a stored zero stands for."""
        return float(np.float32(self.offset) * (self.unit_m or 1.0))

    def read_m(
        self, low: np.ndarray, high: np.ndarray, size: np.ndarray | None = None
    ) -> np.ndarray:
        """The heights from one column and row up to another, NaN where it declares no data.

        With `size`, only so many columns and rows are picked from them, which is for maps alone.
        """
        window, shape = (
            ((low[1], high[1]), (low[0], high[0])),
            None if size is None else (*size[::-1],),
        )
        with opened_raster(self.name, self.address) as source:
            band = source.read(1, window=window, out_shape=shape, masked=True)
            values = band.astype(np.float32).filled(np.nan) * source.scales[0] + source.offsets[0]
            return values * (self.unit_m or 1.0)


def open_files(survey: Survey, near: Position) -> list[ElevationFile]:
    """Every raster that `survey.terrain` names. `near` is a position in the site."""
    files = []
    for path in map(Path, survey.terrain_files):
        found, pictures = [], []
        for name, address in _rasters_in(path):
            try:
                found.append(_read_metadata(name, address, survey, near))
            except PictureError as error:  # a download often brings a hillshade or a mask along
                pictures.append(error)
        if not found:
            raise pictures[0]
        files += [file for file in found if not file.is_bytes] or found
    return _with_unit(files, survey.terrain_unit) if survey.terrain_unit else files


def _with_unit(files: list[ElevationFile], unit: str) -> list[ElevationFile]:
    """Apply survey.terrain_unit to the files that name no unit, or to all if all name one."""
    unit_m, overrules = METRES_IN[unit], all(file.unit_m for file in files)
    changed = []
    for file in files:
        if file.unit_m is None or math.isclose(file.unit_m, unit_m, rel_tol=1e-4):
            file = replace(file, unit_m=unit_m)
        elif overrules:
            warning = (
                f'It names another unit of height, and is read in "{unit}" because of '
                "survey.terrain_unit. Remove that setting unless you know the file to be wrong."
            )
            file = replace(file, unit_m=unit_m, warnings=(*file.warnings, warning))
        changed.append(file)
    return changed


def _rasters_in(path: Path) -> list[tuple[str, str]]:
    """The name and GDAL's address of a file, or of each raster in a zip archive."""
    with path.open("rb") as file, errors_reworded(f"{path}: "):
        if not file.read(4).startswith(ZIP_MAGIC):
            return [(str(path), str(path))]
        _, names = open_zip(file)
    names = [name for name in names if name.lower().endswith(RASTERS)]
    if not 1 <= len(names) <= MAX_MEMBERS:
        raise InputError(
            f"{path} holds {len(names)} elevation files, and from 1 to {MAX_MEMBERS} are read. "
            "Unpack it, and name the GeoTIFF or the tiles that cover the site."
        )
    archive = path.as_posix() if path.suffix.lower() == ".zip" else f"{{{path.as_posix()}}}"
    return [(f"{plain_name(name)} in {path}", f"/vsizip/{archive}/{name}") for name in names]


@contextmanager
def opened_raster(
    name: str, address: str, what: str = "elevation data", advice: str = GIVE_HEIGHTS
) -> Iterator[Any]:
    """Open a raster with rasterio, offline, and turn its errors into input errors."""
    import rasterio

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**OFFLINE),
            rasterio.open(address) as source,
        ):
            yield source
    except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError) as error:
        said = str(error).replace(f"'{address}'", "it is").rstrip(".")
        reason = "it is damaged, or was not copied whole" if "Read failed" in said else said
        raise InputError(f"Cannot read {name} as {what}: {reason}. {advice}") from error


def _read_metadata(name: str, address: str, survey: Survey, near: Position) -> ElevationFile:
    """Check that a raster holds heights, and read where it lies and in what unit."""
    with opened_raster(name, address) as source:
        _refuse_picture(name, source, survey)
        if source.transform.is_identity or source.transform.is_degenerate:
            raise InputError(f"{name} does not say where on Earth it lies. {GIVE_HEIGHTS}")
        crs, notes = _coordinate_system(name, source, survey.terrain_crs, near)
        if rough := rough_shift(crs, near[1], near[0]):
            notes.append(
                f"{rough} On a slope, heights are then out too. Convert the elevation file to "
                "WGS 84 in a GIS that has the datum's grid, or fly higher."
            )
        try:
            unit_m = stated_metres_per_unit(name, crs, source.units[0])
        except InputError:
            if not survey.terrain_unit:
                raise
            unit_m = None
        size, is_bytes = (source.width, source.height), source.dtypes[0] == "uint8"
        offset, transform = source.offsets[0], source.transform
    return ElevationFile(name, crs, transform, size, address, unit_m, offset, is_bytes, (*notes,))


def _refuse_picture(name: str, source: Any, survey: Survey) -> None:
    """Raise PictureError if a raster looks like a picture or a hillshade."""
    colours = [colour.name for colour in source.colorinterp if colour.name != "alpha"]
    if not colours:
        raise InputError(f"{name} has no band of heights. {GIVE_HEIGHTS}")
    label = source.descriptions[0] or ""
    says_heights = unit_in(source.units[0] or "") or re.search("(?i)elevation|height", label)
    if {"red", "palette"} & set(colours):
        raise PictureError(f"{name} is a picture: it holds colours, not heights. {GIVE_HEIGHTS}")
    if len(colours) > 1 and not says_heights:
        raise PictureError(
            f"{name} has {len(colours)} bands, like a picture or a satellite image, and ground "
            f"heights need one. {GIVE_HEIGHTS} If one band does hold them, save that band alone."
        )
    is_scaled = (source.scales[0], source.offsets[0]) != (1, 0)
    if source.dtypes[0] == "uint8" and not (says_heights or is_scaled or survey.terrain_unit):
        raise PictureError(
            f"{name} holds only whole numbers from 0 to 255, like a hillshade or a grey picture. "
            f'{GIVE_HEIGHTS} If those numbers are heights, set survey.terrain_unit = "m".'
        )


def _coordinate_system(
    name: str, source: Any, given: str | None, near: Position
) -> tuple[pyproj.CRS, list[str]]:
    """A raster's CRS, with warnings: its own, else the operator's, else plainly degrees."""
    own = pyproj.CRS(source.crs) if source.crs else None
    own = own if own and (own.is_geographic or own.is_projected) else None
    if given:
        crs = pyproj.CRS(given)
        if own is None or shift_error_m(own, near[1], near[0]) == math.inf:
            return crs, []
        if crs.to_2d().equals(own.to_2d(), ignore_axis_order=True):
            return own, []
        return own, [f"It says that it is in {own.name}, so survey.terrain_crs is not used for it."]
    if own:
        return own, []
    west, south, east, north = source.bounds
    is_on_globe = max(abs(west), abs(east)) <= 361 and max(abs(south), abs(north)) <= 91
    if is_on_globe and source.res[0] < COARSEST_DEG:
        return pyproj.CRS(WGS84), [
            "It names no coordinate system, so its positions were taken as WGS 84 degrees. "
            'If that is right, set survey.terrain_crs = "EPSG:4326" to end this warning.'
        ]
    raise InputError(
        f"{name} does not say which coordinate system it is in. Copy its .prj file beside it, or "
        'look that up where the file came from and set it, as in survey.terrain_crs = "EPSG:32632".'
    )
