"""Ways round things, sideways and over the ground."""

import math

import numpy as np
import pytest
import shapely

from wadl_field.geo.terrain_following import height_waypoints
from wadl_field.geo.visibility import VisibilityGraph

SKY = shapely.box(-500, -500, 500, 500)
WEST, EAST = np.array([-300.0, 0.0]), np.array([300.0, 0.0])


def test_the_way_round_a_block_is_the_pulled_string():
    way = shapely.LineString(
        VisibilityGraph(SKY - shapely.box(-100, -50, 100, 200)).path(WEST, EAST)
    )
    assert way.length == pytest.approx(2 * math.hypot(200, 50) + 200, abs=0.2)


def test_where_bends_cost_time_a_round_zone_is_passed_with_few():
    zone = shapely.Point(0, 0).buffer(120, quad_segs=1000)
    way = VisibilityGraph(SKY - zone, bend_m=lambda clear_m: 36).path(WEST, EAST)
    assert len(way) <= 5
    assert not shapely.LineString(way).intersects(zone)


def test_there_is_no_way_through_a_wall():
    assert VisibilityGraph(SKY - shapely.box(-1, -600, 1, 600)).path(WEST, EAST) is None


ALONG_M = np.linspace(0, 600, 301)


@pytest.mark.parametrize(
    ("ground_m", "added"),
    [
        (0.3 * ALONG_M, 0),
        (4 * np.sin(ALONG_M / 600 * 9 * math.pi), 0),
        (60 - abs(ALONG_M - 300) / 5, 1),
        (np.interp(ALONG_M, [0, 200, 400, 600], [0, 80, 80, 0]), 2),
        (np.interp(ALONG_M, [0, 302, 304, 600], [0, 0, 50, 50]), 2),
    ],
    ids=["slope", "ripples", "ridge", "plateau", "cliff"],
)
def test_the_ground_is_followed_with_the_fewest_added_waypoints(ground_m, added):
    found = height_waypoints(ALONG_M, ground_m, 30, 35, 40)
    assert len(found) == added
    samples, above_m = map(list, zip((0, 35), *found, (300, 35), strict=True))
    clearance_m = np.interp(ALONG_M, ALONG_M[samples], ground_m[samples] + above_m) - ground_m
    assert clearance_m.min() >= 29.99 and clearance_m.max() <= 40.01


def test_a_wall_steeper_than_the_shortest_leg_cannot_be_followed():
    along_m = np.linspace(0, 20, 201)
    assert height_waypoints(along_m, 50.0 * (along_m > 10), 30, 35, 40) is None
