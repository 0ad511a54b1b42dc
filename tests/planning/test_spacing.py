"""The site file's one spacing stands for several distances, and each can be changed by itself."""

import pytest

from tests.sites import at, box, make_site, ring, shape
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.verify import find_faults
from wadl_field.site.model import Area

SPIKED = ring([(0, 0), (300, 0), (300, 140), (420, 152), (300, 160), (300, 300), (0, 300)])


def scale(monkeypatch, name, factor):
    monkeypatch.setattr(Area, name, property(lambda area: factor * area.spacing_m))


def plan_of(outline, **survey):
    return plan_site(make_site([shape(outline)], survey=survey))


def tracks(plan):
    return [[point.at for point in flight.waypoints] for flight in plan.flights]


def photos(plan):
    return sum(flight.photos for flight in plan.flights)


def test_a_shorter_trigger_distance_takes_more_photos_on_the_same_lanes(monkeypatch):
    usual = plan_of(SPIKED)
    scale(monkeypatch, "trigger_distance_m", 0.5)
    denser = plan_of(SPIKED)
    assert tracks(denser) == tracks(usual)
    assert photos(denser) == pytest.approx(2 * photos(usual), rel=0.1)
    assert denser.statistics.eta_path == usual.statistics.eta_path
    assert "takes photos 30 m apart" in find_faults(usual)[0]


def test_a_finer_lane_pitch_adds_lanes_and_leaves_the_trigger_distance(monkeypatch):
    scale(monkeypatch, "lane_pitch_m", 0.5)
    plan = plan_of(box(0, 0, 300, 300))
    assert plan.statistics.points == 400 and plan.grids[0].spacing_m == 15
    assert {w.photo_spacing_m for f in plan.flights for w in f.waypoints} == {None, 30}


def test_a_wider_coverage_radius_needs_fewer_extra_points_on_the_same_grid(monkeypatch):
    pinned = {"origin": at(15, 15), "angle_deg": 0}
    usual = plan_of(SPIKED, **pinned)
    with monkeypatch.context() as patch:
        scale(patch, "coverage_radius_m", 5)
        looser = plan_of(SPIKED, **pinned)
    assert looser.grids == usual.grids and looser.statistics.points < usual.statistics.points
    assert "from any survey leg or photo" in find_faults(looser)[0]
