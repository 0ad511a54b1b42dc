import random

import pytest

from tests.conftest import LONG
from tests.planning.drawn import FRAME, plan
from tests.planning.fleet.replay import (
    battery_uses,
    homes_visited,
    replay_batteries,
    shortest_day_s,
    spare_after_walks_s,
)
from tests.planning.fleet.test_schedule import fleet_site, random_options
from wadl_field.errors import NoPlanError
from wadl_field.planning.charging import battery_charges
from wadl_field.planning.fleet import schedule
from wadl_field.planning.verify.on_the_ground import ground_faults


def day_of(count=5, seed=1, **fleet):
    site = fleet_site(**{"drones": 2, "separation_m": 0} | fleet)
    options = random_options(site, count, seed)
    options = [
        [f if site.fleet.may_launch(f.aircraft, f.home) else None for f in r] for r in options
    ]
    return site, options, schedule(options, site, FRAME)


@pytest.mark.parametrize("seed", range(40 if LONG else 4))
def test_the_day_is_within_5_percent_of_the_best_with_walks_and_batteries(seed):
    rng = random.Random(seed)
    site, options, day = day_of(
        5 + seed % 2,
        seed,
        pads=True,
        drones=(2, 1, 3, 2)[seed % 4],
        homes=rng.randint(2, 3),
        batteries=rng.randint(2, 4),
        chargers=rng.randint(1, 2),
        charge_min=rng.choice([4, 8, 20]),
        stations=["south"] * (seed % 4 == 3),
    )
    best_s = shortest_day_s(options, site.fleet)
    assert best_s - 0.01 <= day.makespan_s <= 1.05 * best_s
    replay_batteries(battery_uses(day.flights), site.fleet)
    assert min(spare_after_walks_s(day.flights, site.fleet), default=0) >= 0
    assert all(len(homes) == len(set(homes)) for homes in homes_visited(day.flights))


def test_charges_begin_when_the_replay_has_them_and_a_sooner_launch_is_a_fault():
    site, _, day = day_of(batteries=3, chargers=1, charge_min=20)
    planned = plan(site, *day.flights)
    begun = replay_batteries(battery_uses(day.flights), site.fleet)
    assert [(c.battery, int(c.on_s)) for c in battery_charges(planned)][: len(begun)] == begun
    assert len(begun) >= 2
    assert list(ground_faults(planned)) == []

    *others, last = day.flights
    early = last.model_copy(update={"start_s": last.start_s - 5})
    with pytest.raises(AssertionError, match="not charged"):
        replay_batteries(battery_uses([*others, early]), site.fleet)
    assert list(ground_faults(plan(site, *others, early))) == [
        f"Flight 5 launches before battery {last.battery} is charged."
    ]
    unnumbered = last.model_copy(update={"battery": 4})
    assert list(ground_faults(plan(site, *others, unnumbered))) == [
        "Flight 5 has none of the 3 batteries."
    ]


def test_what_one_more_would_save_is_what_planning_with_it_gives():
    equipment = {"count": 4, "batteries": 2, "chargers": 1, "charge_min": 20}
    day = day_of(**equipment)[2]
    limit = day.find_limit()
    saved_s = [
        day.makespan_s - day_of(**equipment | more)[2].makespan_s
        for more in ({"batteries": 3}, {"chargers": 2}, {"batteries": None})
    ]
    assert limit.cause == "batteries"
    assert min(saved_s) > 300
    assert [limit.battery_saves_s, limit.charger_saves_s, limit.lost_s] == pytest.approx(
        saved_s, abs=0.1
    )


@pytest.mark.parametrize(
    ("cause", "fleet"),
    [
        ("flying", {"drones": 1, "batteries": 3}),
        ("walking", {"drones": 1, "homes": 3}),
        ("separation", {"separation_m": 500, "separation_height_m": 99, "swap_min": 0}),
    ],
)
def test_what_bounds_the_day(cause, fleet):
    limit = day_of(3, **fleet)[2].find_limit()
    assert (limit.cause, limit.lost_s > 0) == (cause, cause != "flying")
    assert limit.battery_saves_s == limit.charger_saves_s == 0


def test_with_no_charger_each_battery_flies_once():
    assert sorted(f.battery for f in day_of(3, batteries=4, chargers=0)[2].flights) == [1, 2, 3]
    with pytest.raises(NoPlanError, match=r"need 5 batteries.*left: 3.*fleet.batteries by 2"):
        day_of(batteries=3, chargers=0)
