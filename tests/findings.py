"""A review made by hand, for testing how one is shown."""

import numpy as np
import shapely

from tests.sites import CENTRE, at, box, make_site, shape
from wadl_field.planning.plan import PhotoRecord
from wadl_field.planning.views import ViewRaster
from wadl_field.review.findings import Gap, Review, ReviewedFlight
from wadl_field.site.frame import Frame


def make_gap(bounds_m, centre=CENTRE, **fields):
    patch = shapely.box(*bounds_m)
    spot = at(*patch.centroid.coords[0], centre)
    usual = {"shape": patch, "area_m2": patch.area, "at": spot, "area": "field"}
    return Gap(**usual | {"place": '320 m NE of home "camp"'} | fields)


def make_review(centre=CENTRE, side_m=300, cells=100, **fields):
    """A square with two gaps and a speck, of whose three flights the second lost some lanes."""
    areas = [shape(box(0, 0, side_m, side_m, centre), name="field")]
    gaps = (
        make_gap((0, 210, 300, 300), centre, flights=(3,)),
        make_gap((90, 90, 150, 120), centre),
    )
    second = {"broke_off_at": at(60, 195, centre), "reached": 7.4}
    second["lost"] = (np.array([(90.0, 105), (150, 105)]),)
    lanes_m = np.arange(15.0, 210, 30)
    usual = {
        "site": make_site(areas, [{"name": "camp", "at": at(-40, -40, centre)}]),
        "plan": None,
        "frame": Frame(centre),
        "cards": ("DCIM",),
        "photos": 68,
        "repeated": 0,
        "ignored": {},
        "logs": 0,
        "covered": 0.6796,
        "missing_ha": 2.8836,
        "gaps": gaps,
        "specks": (make_gap((0, 0, 6, 6), centre),),
        "flights": (
            ReviewedFlight(1, "flown", 40, 41),
            ReviewedFlight(2, "partly", 28, 35, **second),
            ReviewedFlight(3, "not flown", 0, 30),
        ),
        "rule": "in 5 photos or more",
        "assumed": (),
        "warnings": (),
        "raster": ViewRaster(
            0, 0, side_m / cells, np.random.default_rng(1).integers(5, 12, (cells, cells))
        ),
        "min_views": (5, 5),
        "usual_views": 9,
        "photos_xy": np.array([(x, y) for x in lanes_m for y in lanes_m]),
        "record": PhotoRecord(cards=("1",)),
        "marks": (),
    }
    return Review(**usual | fields)
