import math

import numpy as np
import pyproj
import pytest
import shapely

from solvers.graph import connected_components
from tests.sites import CENTRE, at, box, make_site, ring, shape
from wadl_field.errors import InputError, NoPlanError
from wadl_field.geo.lattice import Lattice
from wadl_field.planning.layout import lay_out
from wadl_field.planning.preview import describe
from wadl_field.site.frame import Frame
from wadl_field.site.load import load_site


def photo_points(site):
    layout = lay_out(site)
    degrees = layout.geometry.frame.to_degrees(layout.points.xy[layout.points.required])
    return Frame(CENTRE).to_xy(degrees)


@pytest.mark.parametrize("seed", range(10))
def test_the_scan_finds_the_nodes_that_a_point_in_polygon_test_does(seed):
    chance = np.random.default_rng(seed)
    star = np.exp(1j * np.linspace(0, math.tau, 14)[:-1]) * chance.uniform(60, 300, 13)
    field = shapely.Polygon(np.c_[star.real, star.imag]) - shapely.box(-31, -22, 27, 19)
    lattice = Lattice(tuple(chance.uniform(-9, 9, 2)), chance.uniform(0, 360), 17.0)
    cells = np.argwhere(np.ones((61, 61))) - 30
    inside = cells[shapely.contains_xy(field, *lattice.to_xy(cells).T)]
    assert sorted(lattice.cells_in(field).tolist()) == inside.tolist()


def test_the_grid_is_centred_so_that_no_strip_is_missed():
    xy = photo_points(
        make_site([shape(box(0, 0, 119.5, 200))], spacing_m=20, survey={"fill_gaps": False})
    )
    assert len(xy) == 60
    assert xy.min(axis=0) == pytest.approx([9.75, 10], abs=0.05)
    assert xy.max(axis=0) == pytest.approx([109.75, 190], abs=0.05)


def test_the_auto_angle_follows_a_long_field():
    turned = shapely.affinity.rotate(shapely.box(0, 0, 90, 900), -37, (0, 0))
    (grid,) = lay_out(make_site([shape(ring(turned.exterior.coords[:-1]))])).grids
    assert grid.angle_deg == pytest.approx(37, abs=0.05)


@pytest.mark.parametrize("centre", [(87.0, 40.0), (-85.0, -120.0), (-16.8, 180.0)])
def test_spacing_is_true_anywhere(centre):
    homes = [{"name": "camp", "at": centre}]
    layout = lay_out(make_site([shape(box(-250, -250, 250, 250, centre))], homes, spacing_m=25))
    points = layout.points
    a, b = points.edges[abs(np.diff(points.cell[points.edges], axis=1)).sum(axis=(1, 2)) == 1].T
    lat, lon = layout.geometry.frame.to_degrees(points.xy).T
    assert len(lat) == 400
    assert pyproj.Geod(ellps="WGS84").inv(lon[a], lat[a], lon[b], lat[b])[2] == pytest.approx(
        25, 1e-3
    )


def test_slivers_and_specks_get_their_own_points_unless_gaps_may_stay():
    spike = [(0, 0), (120, 0), (120, 57), (400, 59), (400, 62), (120, 63), (120, 120), (0, 120)]
    hook = [(500, 0), (512, 0), (512, 2), (502, 2), (502, 12), (500, 12)]
    areas = [shape(ring(spike)), shape(ring(hook), name="speck")]
    photos = shapely.multipoints(photo_points(make_site(areas, survey={"angle_deg": 0})))
    assert photos.buffer(30.1).covers(shapely.MultiPolygon([[spike], [hook]]))
    bare = describe(
        make_site(areas, survey={"angle_deg": 0, "origin": at(15, 15), "fill_gaps": False})
    )
    assert bare.points == 16
    assert any('"speck"' in warning and "fill_gaps" in warning for warning in bare.warnings)


def test_stepping_stones_join_points_through_a_crooked_neck():
    neck = shapely.LineString([(50, 50), (170, 50), (170, 190), (300, 190)]).buffer(2, 1)
    field = shapely.union_all([shapely.box(0, 0, 90, 90), neck, shapely.box(290, 150, 380, 240)])
    survey = {"fill_gaps": False, "angle_deg": 0}
    points = lay_out(make_site([shape(ring(field.exterior.coords[:-1]))], survey=survey)).points
    assert not points.required.all()
    assert not connected_components(len(points.xy), points.edges).any()


def test_ground_that_areas_share_gets_one_set_of_points():
    both = [shape(box(0, 0, 300, 300)), shape(box(150, 0, 450, 300))]
    assert len(photo_points(make_site(both))) == 150
    both[1]["spacing_m"] = 15
    assert len(photo_points(make_site(both))) == 50 + 400


def test_too_many_points_and_no_ground_are_refused():
    with pytest.raises(InputError, match="limit is 250,000"):
        lay_out(make_site([shape(box(0, 0, 9000, 9000))], spacing_m=2))
    with pytest.raises(NoPlanError, match="No ground is left"):
        lay_out(make_site(no_fly=[shape(box(-9, -9, 310, 310))]))


@pytest.mark.parametrize(("step_m", "points"), [(60, 251), (40, 565), (30, 1012), (20, 2276)])
def test_the_papers_grids(shared, step_m, points):
    assert describe(load_site(shared / "sites" / f"crozier-{step_m}.toml")).points == points


@pytest.mark.parametrize(("width_m", "height_m", "spacing_m"), [(5000, 70, 40), (30, 20, 10)])
def test_the_auto_angle_does_not_tilt_a_rectangle_to_lose_a_few_points(
    width_m, height_m, spacing_m
):
    (grid,) = lay_out(make_site([shape(box(0, 0, width_m, height_m))], spacing_m=spacing_m)).grids
    assert min(grid.angle_deg, 90 - grid.angle_deg) < 0.1
