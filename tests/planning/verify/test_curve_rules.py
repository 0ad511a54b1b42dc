"""Each rule of a curve, broken in a plan that is otherwise good."""

import numpy as np
import pytest

from tests.planning.drawn import (
    LOOP,
    Stop,
    edited,
    grid,
    inserted,
    plan,
    ramp,
    route,
    terrain_tables,
)
from tests.planning.verify.measured import faults_of, measured_site, retimed
from tests.sites import at, box, shape
from wadl_field.planning.verify import find_faults

GOOD = route(LOOP)  # waypoints 3 to 11 survey. Those in the tests below count from 0
DOG_LEG = inserted(GOOD, 1, Stop(15, -40, 70))  # a right angle in transit
IN_SURVEY_CURVE = box(18, 99, 21, 102)  # inside a curve of 15 m at GOOD[3], clear of its legs
IN_TRANSIT_CURVE = box(9, -37, 12, -34)  # likewise at DOG_LEG[1]
FIELD = box(0, 0, 120, 120)


def test_curves_as_wide_as_the_legs_allow_pass():
    assert faults_of(DOG_LEG, {1: 15} | dict.fromkeys(range(4, 11), 14.9)) == []


def test_a_site_that_stops_has_no_curve():
    (fault,) = faults_of(GOOD, {3: 0.2}, corners="stop")
    assert "has a curve of 0.2 m at waypoint 4" in fault
    assert 'aircraft.corners is "stop"' in fault


@pytest.mark.parametrize(
    ("curves", "words"),
    [
        ({3: 15.1}, "aircraft.corner_m is 15"),
        ({0: 0.2}, "must stop at its first waypoint"),
        ({13: 0.2}, "must stop at its last waypoint"),
        ({1: 0.2}, "must stop at each end of a vertical leg"),
        ({2: 0.2}, "must stop at each end of a vertical leg"),
        ({3: 0}, "stops between two level legs at waypoint 4"),
        ({3: 0.1}, "needs a curve of at least 0.2 m"),
    ],
)
def test_a_curve_has_its_place_and_its_width(curves, words):
    (fault,) = faults_of(GOOD, curves)
    assert words in fault


@pytest.mark.parametrize(
    ("stops", "curves", "words"),
    [
        (GOOD, {4: 15.1, 5: 15}, "15.1 and 15 m that overlap on the leg from waypoint 5"),
        (DOG_LEG, {1: 54.9}, "0.2 and 54.9 m that overlap on the leg from waypoint 1"),
    ],
)
def test_corners_do_not_overlap(stops, curves, words):
    (fault,) = faults_of(stops, curves, aircraft={"corner_m": 60})
    assert words in fault


@pytest.mark.parametrize(
    ("stops", "corner", "tables", "words"),
    [
        (DOG_LEG, 1, {"no_fly": [shape(IN_TRANSIT_CURVE, clearance_m=0)]}, "enters no-fly zone"),
        (GOOD, 3, {"no_fly": [shape(IN_SURVEY_CURVE, clearance_m=0)]}, "enters no-fly zone"),
        (
            DOG_LEG,
            1,
            {"boundary": shape(box(-50, -50, 130, 130), [box(9, -36, 12, -33)])},
            "leaves the boundary",
        ),
        (GOOD, 3, {"areas": [shape(FIELD, [IN_SURVEY_CURVE])]}, "leaves the areas"),
        (GOOD, 3, {"slow_zones": [shape(IN_SURVEY_CURVE, speed_mps=3)]}, "flies at 5 m/s"),
    ],
)
def test_the_whole_triangle_keeps_to_the_zones(stops, corner, tables, words):
    assert faults_of(stops, {corner: 4}, **tables) == []
    (fault,) = faults_of(stops, {corner: 15}, **tables)
    assert words in fault
    assert f"on the curve at waypoint {corner + 1}" in fault


def test_a_survey_curve_keeps_out_of_an_area_with_other_settings():
    high = shape(IN_SURVEY_CURVE, name="high", altitude_m=50)
    areas = [shape(FIELD, [IN_SURVEY_CURVE], name="field"), high]

    def of_the_flight(corner_m):
        return [f for f in faults_of(GOOD, {3: corner_m}, areas=areas) if f.startswith("Flight")]

    assert of_the_flight(4) == []
    (fault,) = of_the_flight(15)
    assert '"high" with the settings of "field" on the curve at waypoint 4' in fault


@pytest.mark.parametrize("slow_leg", [2, 3])
def test_a_curve_is_flown_at_the_speed_of_its_slower_leg(slow_leg):
    zones = [shape(IN_SURVEY_CURVE, speed_mps=3)]
    assert faults_of(edited(GOOD, slow_leg, speed_mps=3), {3: 15}, slow_zones=zones) == []


@pytest.mark.parametrize(
    ("stops", "corner", "spot", "rise_m", "words"),
    [
        (GOOD, 3, (20, 100), 9, "surveys 26.0 m above ground"),
        (GOOD, 3, (20, 100), -9, "surveys 44.0 m above ground"),
        (GOOD, 3, (20, 100), np.nan, "ground of unknown height"),
        (DOG_LEG, 1, (10, -35), 3, "transits 67."),
    ],
)
def test_the_whole_triangle_keeps_its_height(tmp_path, stops, corner, spot, rise_m, words):
    """The knoll or pit lies between the legs, and short of the chord that joins them."""

    def ground(x, y):
        return ramp(x, y) + np.where(np.hypot(x - spot[0], y - spot[1]) < 2, rise_m, 0)

    tables = terrain_tables(tmp_path / "dem.tif", ground)
    assert faults_of(stops, {corner: 3}, ramp, **tables) == []
    (fault,) = faults_of(stops, {corner: 25}, ramp, aircraft={"corner_m": 25}, **tables)
    assert words in fault


def test_a_curve_on_a_slope_climbs_with_its_legs(tmp_path):
    def steep(x, y):
        return 500 + 0.6 * x

    tables = terrain_tables(path := tmp_path / "dem.tif", steep)
    assert faults_of(DOG_LEG, {1: 15, 4: 15}, steep, **tables) == []
    path.unlink()
    assert faults_of(DOG_LEG, {1: 15, 4: 15}, steep, **tables) == []


@pytest.mark.parametrize("corner", [1, 9])
def test_photos_begin_and_end_at_their_waypoints(corner):
    level = [Stop(-40, -40, 35), *GOOD[2:11], Stop(-40, -40, 35), GOOD[-1]]
    survey = {"transit_altitude_m": 35}
    assert faults_of(level, {corner: 0.5}, survey=survey) == []
    (fault,) = faults_of(level, {corner: 0.6}, survey=survey)
    assert "where survey meets transit" in fault


@pytest.mark.parametrize(("corner", "way"), [(1, "way in"), (13, "way out")])
def test_a_curve_passes_within_a_metre_of_its_gate(corner, way):
    stops = inserted(edited(GOOD, 11, speed_mps=5), 12, Stop(15, -40, 70))
    stops, gates = inserted(stops, 1, Stop(15, -40, 70, 5)), [{"name": "stile", "at": at(15, -40)}]
    assert faults_of(stops, {corner: 2.4}, gates=gates) == []
    (fault,) = faults_of(stops, {corner: 2.7}, gates=gates)
    assert f"passes no gate on its {way}" in fault
    assert "misses the gate by 1.1 m" in fault


def test_a_survey_curve_passes_within_half_a_lane_of_its_waypoint():
    assert faults_of(GOOD, {3: 36}, aircraft={"corner_m": 40}) == []
    (fault,) = faults_of(GOOD, {3: 37}, aircraft={"corner_m": 40})
    assert "misses it by 15.3 m, more than half the 30 m between the lanes" in fault


def faults_with_rock(side_m, run, trigger_m=30, curves=None):
    """After the loop, a run over a square of rock. Its waypoints are 13 and those after it."""
    rock = box(175 - side_m / 2, 25 - side_m / 2, 175 + side_m / 2, 25 + side_m / 2)
    site = measured_site(areas=[shape(FIELD), shape(rock, name="rock")])
    stops = route(LOOP, run)
    for k in range(13, 12 + len(run)):
        stops = edited(stops, k, spacing_m=trigger_m)
    grids = [grid(), grid(inside=(175, 25))]
    return find_faults(plan(site, retimed(site, stops, curves), grids=grids))


def test_a_lone_photo_is_not_taken_and_covers_nothing():
    lone, gap = faults_with_rock(10, [(175, 25)])
    assert "has a lone photo at waypoint 14" in lone
    assert gap.startswith('Area "rock" has ground at')


def test_a_run_is_one_trigger_distance_long_as_it_is_flown():
    there_and_back = [(175, 25), (179, 25), (175, 25)]
    assert faults_with_rock(10, there_and_back, 4, {14: 2}) == []
    (fault,) = faults_with_rock(10, there_and_back, 4, {14: 2.1})
    assert "its path is 3.8 m long, and photos are 4 m apart" in fault
    (fault,) = faults_with_rock(10, there_and_back, 30)
    assert "may take no photo on the survey from waypoint 14" in fault


def test_the_shortest_run_may_overhang_a_speck():
    assert faults_with_rock(0.4, [(174.65, 25), (175.35, 25), (174.65, 25)], 0.7) == []


def test_a_curve_across_the_world_is_a_fault_and_no_crash(tmp_path):
    tables = terrain_tables(tmp_path / "dem.tif", ramp)
    faults = faults_of(GOOD, {3: 1e12}, ramp, **tables)
    assert any("aircraft.corner_m is 15" in fault for fault in faults)


def test_the_return_height_clears_the_ground_within_a_curve(tmp_path):
    """The corner points at the launch spot, so no way home from a leg crosses the knoll."""
    stops = inserted(GOOD, 1, Stop(-140, -10, 80), Stop(-110, -40, 80), Stop(-140, -70, 80))

    def ground(x, y):
        return 500 + np.where(np.hypot(x + 118, y + 40) < 3, 6, 0)

    tables = terrain_tables(tmp_path / "dem.tif", ground)
    assert faults_of(stops, {}, ground, **tables) == []
    (fault,) = faults_of(stops, {2: 15}, ground, **tables)
    assert "has a return height of 70 m" in fault
