import numpy as np
import pytest

from tests.sites import CENTRE, at, make_site, write_terrain
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import open_terrain
from wadl_field.geo.viewshed import Viewshed, seen_from
from wadl_field.site.frame import Frame

SPOT = np.zeros(2)


def terrain_of(tmp_path, ground, far_m, cell_m):
    path = write_terrain(tmp_path / "g.tif", ground, (-150, -150, far_m + 150, 450), cell_m)
    homes = [{"name": "near", "at": at(0, 0)}, {"name": "far", "at": at(far_m, 0)}]
    return open_terrain(
        SiteGeometry(make_site(homes=homes, survey={"terrain": path}), Frame(CENTRE))
    )


def test_a_wall_one_cell_thick_hides_what_is_behind_it_on_every_bearing(tmp_path):
    terrain = terrain_of(tmp_path, lambda x, y: 50 + 21.5 * (abs(x - 1000.5) < 0.5), 1500, 1)
    xy = np.column_stack([np.full(100, 1500), np.linspace(0, 300, 100)])
    viewshed = Viewshed(terrain, SPOT)
    assert viewshed.lowest_m(xy) == pytest.approx(50 + 1.5 + 30, abs=0.3)
    assert (viewshed.safe_m(xy) > viewshed.lowest_m(xy) + 1).all()
    assert not seen_from(terrain, SPOT, xy, 31).any()
    assert seen_from(terrain, SPOT, xy, 35).all()
    assert seen_from(terrain, SPOT, xy / 2, 3).all()


def test_the_curve_of_the_earth_hides_a_low_aircraft_far_away(tmp_path):
    terrain = terrain_of(tmp_path, lambda x, y: 50 + 0 * x, 15_000, 50)
    past_horizon_m = 15_000 - np.sqrt(2 * 6_371_000 * 1.5)
    (lowest_m,) = Viewshed(terrain, SPOT).lowest_m(np.array([15_000, 0]))
    assert lowest_m == pytest.approx(50 + past_horizon_m**2 / (2 * 6_371_000), abs=0.05)
