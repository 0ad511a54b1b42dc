"""Reprojecting features from a file's own coordinate system to WGS 84."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from wadl_field.errors import InputError
from wadl_field.importers.datums import WGS84, rough_shift, transformer_to_wgs84
from wadl_field.importers.features import Feature, NeedsCrsError, Source
from wadl_field.importers.limits import check_vertices
from wadl_field.importers.text import excerpt

GIVE_CRS = 'Give its coordinate system beside the file in the site, such as crs = "EPSG:32723".'
STRAY_DEG = 5  # how far outside a system's area of use a file may lie without a warning


def parse_crs(text: str) -> pyproj.CRS:
    """Read a coordinate system from an EPSG code, a system's name, WKT or a PROJ string."""
    try:
        crs = pyproj.CRS.from_user_input(int(text) if text.strip().isdecimal() else text)
    except (ProjError, ValueError):
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise NeedsCrsError(f"{excerpt(text)} is not a known coordinate system. {GIVE_CRS}")
    return crs


def to_wgs84(features: list[Feature], source: Source, declared: str | None = None) -> list[Feature]:
    """Reproject features from (x, y) as the file has them to (lat, lon).

    `declared` is the coordinate system that the file names, if it names one.
    """
    features = [feature for feature in features if feature.points]
    pairs = [pair for f in features for ring in (f.points, *f.holes) for pair in ring]
    check_vertices(len(pairs))
    if not pairs:
        return []
    xy = np.array(pairs, dtype=float)
    if not np.isfinite(xy).all():
        raise InputError("One of its coordinates is not a number. Mend it, or export it again.")
    crs = _choose_crs(xy, source, declared)
    lon_lat = xy if crs is None else _transform(xy, crs, source)
    if not _are_degrees(lon_lat):
        raise _not_degrees_error(xy[np.argmin(_in_range(lon_lat))], crs)
    lon = lon_lat[:, 0]
    lon = np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon)
    stream = zip(lon_lat[:, 1].tolist(), lon.tolist(), strict=True)
    return [
        feature._replace(
            points=tuple(islice(stream, len(feature.points))),
            holes=tuple(tuple(islice(stream, len(hole))) for hole in feature.holes),
        )
        for feature in features
    ]


def _choose_crs(xy: np.ndarray, source: Source, declared: str | None) -> pyproj.CRS | None:
    """The CRS to read a file in: its own, else the operator's. None is plain WGS 84."""
    given = parse_crs(source.crs) if source.crs else None
    if declared:
        try:
            own = None if declared == WGS84 else parse_crs(declared)
        except NeedsCrsError:
            if given is None:
                raise
            return given
        if given and not given.equals(own or WGS84, ignore_axis_order=True):
            name = own.name if own else "WGS 84"
            source.warnings.append(f"It says that it is in {name}, so the crs given is not used.")
        return own
    if given and given.is_projected and _are_degrees(xy):
        source.warnings.append("Its numbers are degrees, so the crs given is not used.")
        return None
    return given


def _transform(xy: np.ndarray, crs: pyproj.CRS, source: Source) -> np.ndarray:
    """Convert x and y to longitude and latitude, and add any warnings to the source."""
    try:
        transformer = transformer_to_wgs84(crs)
        lon_lat = np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))
    except ProjError as error:
        raise NeedsCrsError(f"Cannot convert {crs.name} to WGS 84. {GIVE_CRS}") from error
    if _are_degrees(lon_lat):
        source.warnings.extend(_crs_warnings(crs, *lon_lat[0]))
    return lon_lat


def _crs_warnings(crs: pyproj.CRS, lon: float, lat: float) -> Iterator[str]:
    """Warnings of a rough datum shift, and of a position outside the CRS's area of use."""
    if rough := rough_shift(crs, lon, lat):
        yield f"{rough} Check a known point, or export the file in WGS 84."
    if zone := crs.area_of_use:
        width = (zone.east - zone.west) % 360 or 360
        is_beside = (lon - zone.west + STRAY_DEG) % 360 > width + 2 * STRAY_DEG
        if is_beside or not zone.south - STRAY_DEG <= lat <= zone.north + STRAY_DEG:
            yield (
                f"It lies at {lat:.4f}, {lon:.4f}, outside the region of {crs.name}. "
                "Check the crs, and that eastings and northings are not swapped."
            )


def _in_range(lon_lat: np.ndarray) -> np.ndarray:
    """For each pair, whether it could be a longitude and a latitude."""
    return (np.abs(lon_lat) <= (360, 90)).all(axis=1)


def _are_degrees(lon_lat: np.ndarray) -> bool:
    return bool(_in_range(lon_lat).all())


def _not_degrees_error(xy: np.ndarray, crs: pyproj.CRS | None) -> InputError:
    """The error for a coordinate that is nowhere on Earth, with its likely cause."""
    x, y = (f"{value:.10g}" for value in xy)
    if crs is not None and crs.is_projected:
        return NeedsCrsError(f"{x}, {y} is nowhere on Earth in {crs.name}. {GIVE_CRS}")
    if _are_degrees(xy[None, ::-1]):
        return InputError(
            f"It has longitude {x} with latitude {y}, which is beyond 90. "
            "They are probably swapped: mend the order in the file."
        )
    return NeedsCrsError(
        f"{x}, {y} is not in degrees; it looks like an easting and a northing. {GIVE_CRS}"
    )
