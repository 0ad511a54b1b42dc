"""With curves every photo is taken by distance, so even the shortest visit must be long enough."""

import numpy as np
import pytest

from tests.sites import CENTRE, box, make_site, shape
from wadl_field.planning.flown_path import drawn_path
from wadl_field.planning.pipeline import plan_site
from wadl_field.site.frame import Frame


@pytest.mark.parametrize("size_m", [(1, 1), (10, 10), (45, 10)])
def test_curves_leave_a_visit_one_trigger_distance_long(size_m):
    site = make_site([shape(box(0, 0, *size_m))], aircraft={"accel_mps2": 2.3, "corners": "curve"})
    (flight,) = plan_site(site, jobs=1).flights
    xy, _, legs = drawn_path(flight, Frame(CENTRE))
    apart_m = np.array([point.photo_spacing_m or np.inf for point in flight.waypoints])
    assert (np.hypot(*np.diff(xy, axis=0).T) / apart_m[legs[:-1]]).sum() >= 0.99
