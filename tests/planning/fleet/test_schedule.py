import itertools
import math
import random
from unittest.mock import Mock

import numpy as np
import pytest

from sample_sites import SAMPLES
from tests.planning.drawn import FRAME, flight, plan, route
from tests.sites import LEVEL, at, make_site
from wadl_field.planning.fleet import schedule
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.verify import find_faults
from wadl_field.site.load import load_site

SPOTS = {"south": (100, -80), "west": (-90, 150), "north": (200, 420)}


def fleet_site(homes=1, elevations_m=(None, None, None), pads=False, **fleet):
    return make_site(
        homes=[
            {
                "name": name,
                "at": at(x, y),
                "elevation_m": elevation_m,
                "pads": [at(x + 8, y)] * pads,
            }
            for (name, (x, y)), elevation_m in zip(SPOTS.items(), elevations_m, strict=True)
        ][:homes],
        fleet=fleet,
    )


def random_options(site, count, seed):
    """Flights that wander over one field, so that they get in each other's way."""
    rng, options = random.Random(seed), []
    for number in range(1, count + 1):
        home = rng.choice(site.homes)
        corners = [(rng.uniform(0, 300), rng.uniform(0, 300)) for _ in range(rng.randint(3, 12))]
        options.append(
            [
                flight(
                    site,
                    route(
                        corners,
                        home=FRAME.to_xy(home.spot(home.pad_of(k))),
                        band_m=site.transit_altitude_m(k),
                    ),
                    number=number,
                    aircraft=k,
                    home=home.name,
                    pad=home.pad_of(k),
                    elevation_m=home.elevation_m,
                )
                for k in range(1, site.fleet.drones + 1)
            ]
        )
    return options


def day_s(flights):
    return max(f.start_s + f.seconds for f in flights)


def queue(flights, aircraft):
    return sorted((f for f in flights if f.aircraft == aircraft), key=lambda f: f.start_s)


def day_faults(site, flights):
    faults = find_faults(plan(site, *flights))
    return [fault for fault in faults if fault.startswith("Flights") or "swap_min" in fault]


def best_day_s(options, swap_s=180):
    """By trying every assignment."""
    seconds = np.array([[f.seconds + swap_s for f in row] for row in options])
    count, drones = seconds.shape
    choices = np.array(list(itertools.product(range(drones), repeat=count)))
    return np.max([(choices == k) @ seconds[:, k] for k in range(drones)], axis=0).min() - swap_s


@pytest.mark.parametrize("drones", [2, 3, 4])
def test_without_separation_a_real_plan_is_within_5_percent_too(monkeypatch, drones):
    spy = Mock(wraps=schedule)
    monkeypatch.setattr("wadl_field.planning.pipeline.schedule", spy)
    settings = ["solver.effort=off", "survey.spacing_m=45", "aircraft.flight_min=8"]
    settings += ["fleet.separation_m=0"]
    site = load_site(SAMPLES["crozier"], [*LEVEL, *settings, f"fleet.drones={drones}"])
    planned = plan_site(site, jobs=1)
    best_s = best_day_s(spy.call_args.args[0])
    assert len(planned.flights) > drones
    assert best_s - 0.01 <= day_s(planned.flights) <= 1.05 * best_s


@pytest.mark.parametrize("seed", range(8))
def test_without_separation_the_day_is_within_5_percent_of_the_best_assignment(seed):
    drones, count = 2 + seed % 3, 7 + seed % 2
    site = fleet_site(homes=1 + seed // 3, drones=drones, separation_m=0, walk_mps=1000)
    options = random_options(site, count, seed)
    best_s = best_day_s(options)
    day = schedule(options, site, FRAME)
    flights, separation = day.flights, day.separation
    assert best_s - 0.01 <= day_s(flights) <= 1.05 * best_s
    assert day_faults(site, flights) == []
    assert separation.conflicts == ()


@pytest.mark.parametrize(
    "settings",
    [
        {"drones": 3},
        {"drones": 4, "pads": True},
        {"drones": 3, "homes": 3},
        {"drones": 3, "homes": 3, "elevations_m": (20, 10, None)},
        {"drones": 2, "homes": 2, "separation_m": 40, "late_s": 90, "swap_min": 0},
        {"drones": 3, "band_step_m": 0, "late_s": 0},
    ],
)
def test_the_verifier_finds_the_day_separated(settings):
    site = fleet_site(**settings)
    flights = schedule(random_options(site, 6, seed=1), site, FRAME).flights
    assert day_faults(site, flights) == []
    assert [f.number for f in flights] == [1, 2, 3, 4, 5, 6]
    assert [f.start_s for f in flights] == sorted(f.start_s for f in flights)
    assert flights[0].start_s == 0
    unstaggered = [f.model_copy(update={"start_s": 0}) for f in flights]
    assert any(fault.startswith("Flights") for fault in day_faults(site, unstaggered))


def test_the_same_options_give_the_same_day():
    site = fleet_site(homes=2, drones=3)
    options = random_options(site, 5, seed=2)
    assert schedule(options, site, FRAME).flights == schedule(options, site, FRAME).flights


def test_one_aircraft_finishes_each_home_before_the_next():
    site = fleet_site(homes=3)
    day = schedule(random_options(site, 9, seed=3), site, FRAME)
    flights, separation = day.flights, day.separation
    assert len(list(itertools.groupby(f.home for f in flights))) == 3
    for before, after in itertools.pairwise(flights):
        walk_s = math.dist(SPOTS[before.home], SPOTS[after.home])
        assert 179.9 <= after.start_s - before.end_s - walk_s < 181
    assert separation.closest is None


def test_aircraft_stay_at_one_home_where_that_costs_little():
    site = fleet_site(homes=2, drones=2, separation_m=0)
    options = [
        [
            flight(
                site,
                route([(x, y + 50), (x + length_m, y + 50)], home=(x, y)),
                aircraft=k,
                home=name,
            )
            for k in (1, 2)
        ]
        for length_m, name in zip([510, 500, 520, 500], ["south", "west"] * 2, strict=True)
        for x, y in [SPOTS[name]]
    ]
    flights = schedule(options, site, FRAME).flights
    assert [len({f.home for f in queue(flights, k)}) for k in (1, 2)] == [1, 1]


def test_a_flight_goes_only_to_an_aircraft_that_may_fly_it():
    site = fleet_site(drones=3, separation_m=0)
    options = random_options(site, 5, seed=4)
    options = [[None, None, row[2]] for row in options[:3]] + [
        [r[0], None, r[2]] for r in options[3:]
    ]
    flights = schedule(options, site, FRAME).flights
    assert sorted(f.aircraft for f in flights) == [1, 1, 3, 3, 3]


def test_after_a_recall_numbers_and_their_order_at_each_home_are_kept():
    site = fleet_site(homes=2, drones=2)
    options = random_options(site, 8, seed=5)[:2:-1]
    flights = schedule(options, site, FRAME, keep_order=True).flights
    assert [f.waypoints for f in flights] == [
        row[f.aircraft - 1].waypoints for f, row in zip(flights, options[::-1], strict=True)
    ]
    assert [f.number for f in flights] == [4, 5, 6, 7, 8]
    for aircraft, home in itertools.product((1, 2), SPOTS):
        numbers = [f.number for f in queue(flights, aircraft) if f.home == home]
        assert numbers == sorted(numbers)
    assert day_faults(site, flights) == []


@pytest.mark.parametrize(("elevations_m", "vertical_m"), [((5, 0, 0), 5), ((None, 0, 0), None)])
def test_closest_approach_of_flights_that_do_not_conflict(elevations_m, vertical_m):
    """They survey towards each other along lanes 40 m apart."""
    site = fleet_site(homes=2, elevations_m=elevations_m, drones=2)
    one = flight(site, route([(0, 0), (300, 0)], home=(0, -500)), elevation_m=elevations_m[0])
    stops = route([(300, 40), (0, 40)], home=(300, 540))
    other = flight(site, stops, aircraft=2, home="west", elevation_m=0)
    day = schedule([[one, None], [None, other]], site, FRAME)
    flights, separation = day.flights, day.separation
    assert [f.start_s for f in flights] == [0, 0]
    assert separation.conflicts == ()
    assert (separation.closest.horizontal_m, separation.closest.vertical_m) == (40, vertical_m)
    assert separation.closest.at_s == pytest.approx(one.waypoints[2].leave_s + 30, abs=0.1)


def test_conflicts_say_whether_the_pair_is_ever_airborne_together():
    site = fleet_site(drones=2)
    day = schedule(random_options(site, 4, seed=6), site, FRAME)
    flights, separation = day.flights, day.separation
    assert {c.flights: c.timed for c in separation.conflicts} == {
        (a.number, b.number): b.start_s < a.start_s + a.seconds
        for a, b in itertools.combinations(flights, 2)
        if a.aircraft != b.aircraft
    }
    assert {c.timed for c in separation.conflicts} == {True, False}


def test_nothing_left_to_fly():
    assert schedule([], fleet_site(drones=2), FRAME).flights == ()
