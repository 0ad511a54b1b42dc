"""Each rule of a flight, broken in a plan that is otherwise good."""

import numpy as np
import pytest

from tests.planning.drawn import (
    LOOP,
    Stop,
    edited,
    flight,
    grid,
    inserted,
    plan,
    ramp,
    route,
    small_plan,
    small_site,
    terrain_tables,
)
from tests.sites import at, box, shape
from wadl_field.errors import NoPlanError
from wadl_field.planning.verify import find_faults, verify_plan

GOOD = route(LOOP)  # waypoints 3 to 11 survey; 1, 2 and 12 to 14 transit
GATES = [{"name": "stile", "at": at(-10, -20)}]
THROUGH_GATES = inserted(
    inserted(edited(GOOD, 11, speed_mps=5), 12, Stop(-10, -20, 70)), 1, Stop(-10, -20, 70, 5)
)


def only_fault(plan):
    (fault,) = find_faults(plan)
    return fault


@pytest.mark.parametrize(
    ("stops", "tables"),
    [
        (GOOD, {}),
        (GOOD, {"aircraft": {"climb_mps": "inf", "descent_mps": "inf", "turn_s": 0}}),
        (route([*LOOP[:-1], (45, 15)]), {"survey": {"closed_loops": False}}),
        (THROUGH_GATES, {"gates": GATES}),
        (GOOD[:-1], {"mission": {"descend_to_m": 90}}),
        (GOOD, {"slow_zones": [shape(box(-30, -30, -10, -10), speed_mps=1)]}),
        (
            GOOD,
            {"no_fly": [shape(box(-60, 0, -30, 30))], "boundary": shape(box(-40, -40, 120, 120))},
        ),
        (
            [Stop(-40, -40, 35.55), *GOOD[2:11], Stop(-40, -40, 35.55), GOOD[-1]],
            {"survey": {"transit_altitude_m": 35.55}},
        ),
    ],
)
def test_good_plans_pass(stops, tables):
    assert find_faults(small_plan(stops, **tables)) == []


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"aircraft": {"flight_min": 2.9}}, "it takes 2.95 min, and aircraft.flight_min is 2.9"),
        ({"aircraft": {"max_waypoints": 13}}, "has 14 waypoints"),
        ({"aircraft": {"max_range_m": 204}}, "is 205 m from its launch spot"),
        ({"aircraft": {"survey_mps": 4.9}}, "aircraft.survey_mps is 4.9"),
        ({"aircraft": {"transit_mps": 11, "survey_mps": 12}}, "aircraft.transit_mps is 11"),
        ({"survey": {"max_altitude_m": 69}}, "survey.max_altitude_m is 69"),
        ({"mission": {"descend_to_m": 20}}, "mission.descend_to_m is 20"),
        ({"mission": {"descend_to_m": 40}}, "mission.descend_to_m is 40"),
        ({"no_fly": [shape(box(-20, -14, -19, -13), name="mast")]}, 'no-fly zone "mast"'),
        ({"no_fly": [shape(box(-20, -90, -19.8, 0), name="wire", clearance_m=0)]}, '"wire"'),
        ({"boundary": shape(box(-50, -50, 130, 130), [box(-25, -25, -15, -15)])}, "boundary"),
        ({"slow_zones": [shape(box(10, 50, 20, 60), name="nests", speed_mps=3)]}, '"nests" is 3'),
        ({"homes": [{"name": "camp", "at": at(-40, -41)}]}, "launches 1.00 m away"),
        ({"areas": [shape(box(0, 0, 120, 120), [box(10, 55, 20, 65)])]}, "leaves the areas"),
        ({"areas": [shape(box(0, 0, 120, 120), altitude_m=34)]}, "is flown at 34 m"),
        ({"areas": [shape(box(0, 0, 120, 120), homes=["hut"])]}, "that area's homes are hut"),
    ],
)
def test_a_tighter_site_finds_the_fault(tables, words):
    fault = only_fault(small_plan(**tables))
    assert fault.startswith("Flight 1 ")
    assert words in fault


@pytest.mark.parametrize(
    ("stops", "words"),
    [
        (edited(GOOD, 13, x=-39), "does not end above its launch spot"),
        (edited(GOOD, 1, height_m=69), "transits 69.0 m above ground"),
        (edited(GOOD, 5, height_m=34), "surveys 34.0 m above ground"),
        (edited(GOOD, 5, photo=False), "takes no photo at survey waypoint 6"),
        (edited(GOOD, 5, spacing_m=31), "takes photos 31 m apart"),
        (edited(GOOD, 10, spacing_m=30), "leaves the camera running at waypoint 11"),
        (edited(GOOD, 13, spacing_m=30), "leaves the camera running at waypoint 14"),
        (edited(GOOD, 1, speed_mps=20), "flies at 20 m/s"),
        (inserted(GOOD, 2, Stop(15, 15, 69.5)), "has a leg of 0.50 m"),
        (inserted(GOOD, 1, Stop(-40, 1970, 70)), "has a leg of 2010.00 m"),
        (inserted(GOOD, 2, Stop(15, 15, 10)), "dips to 10.0 m"),
        (route(LOOP[:-1]), "90 m from where it entered"),
        (route(LOOP, [(60, 60)]), 'comes back to area "field"'),
        (route(LOOP, [(150, 60)]), "takes a photo outside the areas"),
        ([Stop(-40, -40, 70), Stop(-40, -40, 30)], "takes no photo"),
    ],
)
def test_a_broken_route_is_found(stops, words):
    assert any(words in fault for fault in find_faults(small_plan(stops)))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"seconds": 100}, "is said to take 100.0 s"),
        ({"stops": 2}, "is said to make 2 stops, but makes 7"),
        ({"return_height_m": 69}, "needs 70 m"),
        ({"recall_s": 5}, "to be home within 5 s"),
        ({"home": "hut"}, "not a home of the site"),
        ({"pad": 1}, "uses pad 1"),
        ({"elevation_m": 12}, "another elevation"),
    ],
)
def test_what_a_flight_states_is_checked(fields, words):
    site = small_site()
    assert words in only_fault(plan(site, flight(site, GOOD, **fields)))


def test_waypoint_times_are_recomputed():
    site = small_site()
    good = flight(site, GOOD)
    points = list(good.waypoints)
    points[4] = points[4].model_copy(update={"leave_s": points[4].leave_s + 1})
    fault = only_fault(plan(site, good.model_copy(update={"waypoints": points})))
    assert "is said to be at waypoint 5" in fault


@pytest.mark.parametrize(
    ("stops", "words"),
    [
        (THROUGH_GATES[:1] + THROUGH_GATES[2:], "passes no gate on its way in"),
        (THROUGH_GATES[:13] + THROUGH_GATES[14:], "passes no gate on its way out"),
        (edited(THROUGH_GATES, 1, speed_mps=6), "inside the gates is 5"),
        (edited(THROUGH_GATES, 12, speed_mps=6), "inside the gates is 5"),
    ],
)
def test_gates(stops, words):
    assert words in only_fault(small_plan(stops, gates=GATES))


def test_an_aircraft_keeps_to_its_band_and_its_pad():
    homes = [{"name": "camp", "at": at(-40, -40), "pads": [at(-60, -40)]}]
    site = small_site(homes=homes, fleet={"drones": 2})

    def second(home, band_m, pad):
        return plan(site, flight(site, route(LOOP, home=home, band_m=band_m), aircraft=2, pad=pad))

    assert find_faults(second((-60, -40), 80, 1)) == []
    assert "the band of aircraft 2 is 80 m" in only_fault(second((-60, -40), 70, 1))
    assert "its aircraft has pad 1" in only_fault(second((-40, -40), 80, 0))
    third = flight(site, route(LOOP, band_m=90), aircraft=3)
    assert "fleet.drones is 2" in only_fault(plan(site, third))


def test_touching_areas_keep_their_own_settings():
    high = shape(box(120, 0, 150, 30), name="high", altitude_m=50)
    site = small_site(areas=[shape(box(0, 0, 120, 120), name="field"), high])
    grids = [grid(), grid(inside=(135, 15))]
    hop = route(LOOP, [(135, 15)])
    assert find_faults(plan(site, flight(site, edited(hop, 13, height_m=50)), grids=grids)) == []
    assert '"high" is flown at 50 m' in only_fault(plan(site, flight(site, hop), grids=grids))
    across = flight(site, route([*LOOP[:-1], (135, 15), (15, 15)]))
    assert '"high" with the settings of "field"' in only_fault(plan(site, across, grids=grids))


def test_a_refusal_names_flight_place_and_limit():
    with pytest.raises(NoPlanError, match=r"Flight 1 .*waypoint 3 \(46.500135, 8.000195\).* is 4"):
        verify_plan(small_plan(aircraft={"survey_mps": 4}))


def test_a_waypoint_across_the_world_is_a_fault_and_no_crash():
    faults = find_faults(small_plan(edited(GOOD, 5, x=4e6, y=9e6)))
    assert any("leaves the areas" in fault for fault in faults)


def ramp_with(rise_m, east_m, north_m):
    return lambda x, y: ramp(x, y) + np.where(np.hypot(x - east_m, y - north_m) < 6, rise_m, 0)


@pytest.mark.parametrize(
    ("ground", "words"),
    [
        (ramp_with(8, 15, 60), "surveys 27.0 m above ground"),
        (ramp_with(-8, 15, 60), "surveys 43.0 m above ground"),
        (ramp_with(3, -10, -10), "transits 67.0 m above ground"),
        (ramp_with(np.nan, 15, 60), "ground of unknown height at 46.5004"),
        (ramp_with(40, 20, -10), "has a return height of 84.5 m"),
        (ramp_with(3, 105, 105), "puts the ground 14.5 m above the launch spot at waypoint 5"),
        (lambda x, y: ramp(x, y) + 30, "elevation of its launch spot, which is 526.0 m"),
    ],
)
def test_ground_that_the_plan_overlooks(tmp_path, ground, words):
    faults = find_faults(small_plan(ground=ramp, **terrain_tables(tmp_path / "dem.tif", ground)))
    assert any(words in fault for fault in faults)


@pytest.mark.parametrize("ground", [ramp, ramp_with(4, 15, 60), ramp_with(np.nan, 20, -10)])
def test_terrain_within_tolerance_passes(tmp_path, ground):
    tables = terrain_tables(tmp_path / "dem.tif", ground)
    assert find_faults(small_plan(ground=ramp, **tables)) == []


@pytest.mark.parametrize("replaced", [False, True])
def test_without_its_elevation_file_a_plan_is_held_to_the_ground_it_states(tmp_path, replaced):
    path = tmp_path / "dem.tif"
    tables = terrain_tables(path, ramp)
    path.unlink()
    if replaced:
        terrain_tables(path, ramp_with(20, 15, 60))
    assert find_faults(small_plan(ground=ramp, **tables)) == []
    too_high = small_plan(edited(GOOD, 5, height_m=45), ground=ramp, **tables)
    assert "surveys 45.0 m above ground" in only_fault(too_high)
