"""Small made-up sites, laid out in metres east and north of a centre."""

from itertools import pairwise

import numpy as np
import shapely

from wadl_field.site.frame import Frame
from wadl_field.site.model import Site

CENTRE = (46.5, 8.0)


def at(x_m, y_m, centre=CENTRE):
    return Frame(centre).position((x_m, y_m))


def ring(corners_m, centre=CENTRE):
    return [tuple(position) for position in Frame(centre).to_degrees(corners_m).tolist()]


def box(west_m, south_m, east_m, north_m, centre=CENTRE):
    corners = [(west_m, south_m), (east_m, south_m), (east_m, north_m), (west_m, north_m)]
    return ring(corners, centre)


def shape(points, holes=(), name="shape", **settings):
    """An area, zone or boundary."""
    return {"name": name, "outlines": [{"points": points, "holes": holes}], **settings}


def write_terrain(path, ground, bounds_m=(-300, -300, 700, 700), cell_m=2):
    """Write `ground(x, y)` as an elevation file."""
    import rasterio

    west, south, east, north = bounds_m
    x, y = np.meshgrid(
        np.arange(west, east, cell_m) + cell_m / 2, np.arange(north, south, -cell_m) - cell_m / 2
    )
    profile = {"driver": "GTiff", "count": 1, "dtype": "float32", "nodata": np.nan}
    profile |= {"height": x.shape[0], "width": x.shape[1]}
    transform = rasterio.Affine(cell_m, 0, west, 0, -cell_m, north)
    path.parent.mkdir(parents=True, exist_ok=True)
    crs = f"+proj=aeqd +lat_0={CENTRE[0]} +lon_0={CENTRE[1]} +datum=WGS84"
    with rasterio.open(path, "w", crs=crs, transform=transform, **profile) as file:
        file.write(ground(x, y).astype("float32"), 1)
    return str(path)


def legs(flights, surveying=None, centre=CENTRE):
    """Every leg in metres, or only the survey or the transit legs, with the waypoint it leaves."""
    for flight in flights:
        xy = Frame(centre).to_xy([point.at for point in flight.waypoints])
        for point, ends in zip(flight.waypoints, pairwise(xy), strict=False):
            leg = shapely.LineString(ends)
            if leg.length > 0.5 and surveying in (None, point.photo_spacing_m is not None):
                yield leg, point


def track(flights, surveying=None, centre=CENTRE):
    return shapely.MultiLineString([leg for leg, _ in legs(flights, surveying, centre)])


def make_site(areas=None, homes=None, spacing_m=30, **tables):
    """A 300 m square with a home beside it and effort "off", unless told otherwise."""
    altitude_m = tables.get("survey", {}).get("altitude_m", 35)
    angle_deg = tables.get("survey", {}).get("angle_deg", "auto")
    inherited = {"spacing_m": spacing_m, "altitude_m": altitude_m, "angle_deg": angle_deg}
    areas = areas or [shape(box(0, 0, 300, 300), name="field")]
    return Site.model_validate(
        {
            "name": "Test",
            **tables,
            "survey": {"spacing_m": spacing_m} | tables.get("survey", {}),
            "solver": {"effort": "off"} | tables.get("solver", {}),
            "areas": [inherited | area for area in areas],
            "homes": homes or [{"name": "camp", "at": at(-40, -40)}],
        }
    )


# Overrides for the Crozier sample as it is measured: on level ground, with a shorter battery.
LEVEL = ["survey.terrain=", "survey.sea_level_m=", "aircraft.flight_min=14"]
