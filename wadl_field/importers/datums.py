"""Converting between WGS 84 and a file's coordinate system, and how far to trust the result.

Every conversion starts or ends at a named WGS 84 datum. From a system that names only an
ellipsoid, PROJ skips the shift between datums in silence, and that shift can be hundreds of metres.
"""

import math
from contextlib import suppress
from functools import lru_cache

import pyproj
from pyproj.exceptions import ProjError

WGS84 = "OGC:CRS84"
EARTH = pyproj.Geod(ellps="WGS84")
ROUGH_M = 5  # a datum shift that may be out by more is warned of


@lru_cache(maxsize=16)
def transformer_to_wgs84(crs: pyproj.CRS) -> pyproj.Transformer:
    """A transformer from a CRS's x and y to longitude and latitude. It downloads no datum grid."""
    pyproj.network.set_network_enabled(False)
    return pyproj.Transformer.from_crs(crs.to_2d(), WGS84, always_xy=True)


def shift_error_m(crs: pyproj.CRS, lon: float, lat: float) -> float:
    """How far out the shift to WGS 84 may be at a place. Infinite where no shift is known."""
    operation = transformer_to_wgs84(crs)
    operation.transform(lon, lat, direction="INVERSE")
    with suppress(ProjError):  # raised where there was only one operation to choose from
        operation = operation.get_last_used_operation()
    if "ballpark" in operation.description.lower() and not _is_bare_wgs84(crs):
        return math.inf
    return max(operation.accuracy, 0)  # a shift that the file itself gives has no stated accuracy


def rough_shift(crs: pyproj.CRS, lon: float, lat: float) -> str | None:
    """A sentence for a warning, if positions at this place convert only roughly."""
    if (error_m := shift_error_m(crs, lon, lat)) <= ROUGH_M:
        return None
    out = f"about {error_m:.0f} m" if error_m < math.inf else "hundreds of metres"
    name = "its coordinate system" if crs.name in ("unknown", "unnamed") else crs.name
    return f"The datum of {name} converts to WGS 84 only roughly, so positions may be {out} out."


def _is_bare_wgs84(crs: pyproj.CRS) -> bool:
    """Whether a CRS has WGS 84's own ellipsoid, which no datum far from WGS 84 uses."""
    if (ellipsoid := crs.ellipsoid) is None:
        return False
    axes_m = (ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre)
    return math.dist(axes_m, (EARTH.a, EARTH.b)) < 1e-5
