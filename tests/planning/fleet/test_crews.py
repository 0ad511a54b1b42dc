"""Several homes: who flies which ground, and the walks between."""

from functools import cache

import pytest

from solvers.routes import best_route_for_loops
from tests.planning.fleet.replay import homes_visited, queues, spare_after_walks_s
from tests.sites import at, box, make_site, shape
from wadl_field.errors import InputError, NoPlanError
from wadl_field.planning.crews import crew_moves, hurried_moves
from wadl_field.planning.instance import build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.sharing import GroundSharing
from wadl_field.planning.verify import find_faults
from wadl_field.site.load import with_overrides

# The first is nearest to most of the ground, so the least flying would leave the others idle.
HOMES = {"hut": (150, 120), "nw": (-150, 560), "ne": (700, 560), "se": (700, -80)}


def meadow(aircraft=None, solver=None, **fleet):
    return make_site(
        [shape(box(0, 0, 560, 480))],
        [{"name": name, "at": at(*xy)} for name, xy in HOMES.items()],
        spacing_m=40,
        aircraft={"flight_min": 8} | (aircraft or {}),
        solver={"tile_min": 4, "tile_size": 9, "tile_max": 12} | (solver or {}),
        fleet=fleet,
    )


@cache
def alone():
    return plan_site(meadow({"max_range_m": 400}, drones=1, walk_mps=1.5), jobs=1)


@pytest.mark.parametrize("effort", ["off", "quick"])
def test_four_crews_get_about_a_quarter_each_and_stay_put(effort):
    plan = plan_site(meadow({"flight_min": 13}, {"effort": effort}, drones=4), jobs=1)
    shares = [sum(f.seconds for f in own) / 60 / plan.minutes for own in queues(plan.flights)]
    assert shares == pytest.approx([0.25] * 4, abs=0.04)
    assert [len(homes) for homes in homes_visited(plan.flights)] == [1] * 4
    assert plan.day_min < 13


def test_ground_too_small_to_be_worth_sharing_is_one_flight():
    site = meadow(drones=4)
    plot = make_site([shape(box(200, 160, 290, 250))], site.homes, fleet={"drones": 4})
    assert [flight.home for flight in plan_site(plot, jobs=1).flights] == ["hut"]


def test_one_aircraft_visits_each_home_once_and_has_just_the_time_to_walk():
    plan = alone()
    (homes,) = homes_visited(plan.flights)
    assert len(homes) == len(set(homes)) >= 3
    assert all(0 <= spare_s < 1.1 for spare_s in spare_after_walks_s(plan.flights, plan.site.fleet))
    assert [move.before.home for move in crew_moves(plan)] == homes[1:]
    assert hurried_moves(plan) == []


def test_a_timetable_with_no_time_to_walk_is_a_fault_unless_it_is_from_before_walks():
    plan = alone()
    fleet = plan.site.fleet.model_copy(update={"walk_mps": 1.4})
    slower = plan.model_copy(update={"site": plan.site.model_copy(update={"fleet": fleet})})
    faults = find_faults(slower)
    assert len(faults) == len(crew_moves(plan))
    assert all("fleet.walk_mps is 1.4" in fault for fault in faults)
    released = slower.model_copy(update={"day_limit": None})
    assert find_faults(released) == []
    assert len(hurried_moves(released)) == len(faults)


def test_two_crews_visit_each_home_that_the_range_needs_once():
    plan = plan_site(meadow({"max_range_m": 400}, drones=2), jobs=1)
    starts = {homes[0] for homes in homes_visited(plan.flights)}
    later = [home for homes in homes_visited(plan.flights) for home in homes[1:]]
    assert len(starts) + len(later) == len({*starts, *later}) == 3
    assert min(spare_after_walks_s(plan.flights, plan.site.fleet)) >= 0


def test_stations_tie_aircraft_to_their_homes():
    plan = plan_site(meadow(drones=3, stations=["se", "nw"]), jobs=1)
    assert homes_visited(plan.flights) == [["se"], ["nw"], ["hut"]]
    fleet = plan.site.fleet.model_copy(update={"stations": ("nw", "se")})
    swapped = plan.model_copy(update={"site": plan.site.model_copy(update={"fleet": fleet})})
    assert 'fleet.stations keeps it at "nw"' in find_faults(swapped)[0]


def test_ground_beyond_every_station_is_refused_with_the_home_that_serves_it():
    with pytest.raises(NoPlanError, match=r'fleet.stations .* flown from "ne"'):
        plan_site(meadow({"max_range_m": 400}, drones=2, stations=["hut", "se"]), jobs=1)


@pytest.mark.parametrize("typed", ['["hut", "nw"]', "hut,nw", "[Hut, NW]"])
def test_stations_as_a_shell_passes_them(typed):
    site = with_overrides(meadow(drones=2), [f"fleet.stations={typed}"])
    assert site.fleet.stations == ("hut", "nw")


@pytest.mark.parametrize(
    ("typed", "message"),
    [("hutt", 'No home is named "hutt". Did you mean "hut"'), ("hut,nw,se", "drones is 2")],
)
def test_stations_that_cannot_be(typed, message):
    with pytest.raises(InputError, match=message):
        with_overrides(meadow(drones=2), [f"fleet.stations={typed}"])


def test_too_few_batteries_to_share_the_ground_still_give_a_plan():
    plan = plan_site(meadow({"flight_min": 16}, drones=4, batteries=3, chargers=0), jobs=1)
    assert sorted(flight.battery for flight in plan.flights) == [1, 2, 3][: len(plan.flights)]


def test_a_lone_crew_is_told_when_one_home_would_end_the_day_sooner():
    site = meadow({"flight_min": 6}, walk_mps=0.5)
    plan = plan_site(site, jobs=1)
    (advice,) = [warning for warning in plan.warnings if "least flying" in warning]
    assert 'set fleet.stations = ["hut"]' in advice
    staying = plan_site(with_overrides(site, ["fleet.stations=hut"]), jobs=1)
    assert staying.day_min < plan.day_min - 5
    assert not any("least flying" in warning for warning in (*staying.warnings, *alone().warnings))


def test_no_route_falls_back_on_a_first_home_that_has_no_crew():
    plot = [shape(box(100, 100, 260, 220))]
    site = make_site(plot, meadow().homes, fleet={"stations": ["se"]})
    assert {flight.home for flight in plan_site(site, jobs=1).flights} == {"se"}


def test_no_route_falls_back_on_the_home_of_another_crew():
    instance = build_instance(lay_out(meadow({"flight_min": 13}, drones=2, stations=["se", "hut"])))
    by_the_hut = [[int(instance.problem.transit_s[0].argmin())]]
    shares = GroundSharing(instance).shares[:2]
    homes = [best_route_for_loops(share.instance.problem, by_the_hut).home for share in shares]
    assert [list(HOMES)[home] for home in homes] == ["se", "hut"]
