"""Small made-up sites, laid out in metres east and north of a centre."""

from wadl_field.geo.frame import Frame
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
