import pytest

from tests.planning.drawn import LOOP, flight, plan, route, small_site
from tests.sites import at
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.verify import find_faults


def two_flights(start_s, aircraft=2, **fleet):
    """The same loop twice from one spot. The first lands after 177 s."""
    site = small_site(fleet={"drones": 2} | fleet)
    second = route(LOOP, band_m=site.transit_altitude_m(aircraft))
    return plan(
        site,
        flight(site, route(LOOP)),
        flight(site, second, number=2, aircraft=aircraft, start_s=start_s),
    )


def test_an_aircraft_needs_its_swap():
    assert find_faults(two_flights(358, aircraft=1)) == []
    (fault,) = find_faults(two_flights(353, aircraft=1))
    assert "176 s on the ground after flight 1, and fleet.swap_min is 3" in fault


@pytest.mark.parametrize(("start_s", "clash"), [(5, True), (30, False), (175, True), (185, False)])
def test_a_spot_is_used_in_turn_even_with_separation_off(start_s, clash):
    faults = find_faults(two_flights(start_s, separation_m=0))
    assert (
        faults == ['Flights 1 and 2 use one launch spot at home "camp" at the same time.'] * clash
    )


@pytest.mark.parametrize(("start_s", "late"), [(28, "flight 1 is"), (200, "flight 1 is")])
def test_separation_holds_for_late_launches(start_s, late):
    assert find_faults(two_flights(start_s, late_s=0)) == []
    (fault,) = find_faults(two_flights(start_s))
    assert late in fault
    assert "fleet.separation_m is 15" in fault


def test_the_later_flight_may_be_the_late_one():
    assert "if flight 2 is" in find_faults(two_flights(105))[0]


@pytest.mark.parametrize(
    ("elevations_m", "apart"), [((0, 0), True), ((10, 0), False), ((None, 0), False)]
)
def test_crossing_goes_by_true_heights(elevations_m, apart):
    """Two transits cross in bands 10 m apart."""
    spots = [(-185, 105), (-185, 15)]
    homes = [
        {"name": name, "at": at(*spot), "elevation_m": elevation_m}
        for name, spot, elevation_m in zip("ab", spots, elevations_m, strict=True)
    ]
    site = small_site(homes=homes, fleet={"drones": 2})
    one = flight(site, route([(15, 15)], home=spots[0]))
    stops = route([(15, 105)], home=spots[1], band_m=80)
    other = flight(site, stops, number=2, aircraft=2, home="b", elevation_m=elevations_m[1])
    faults = [f for f in find_faults(plan(site, one, other)) if f.startswith("Flight")]
    assert len(faults) == (not apart)


def test_a_flown_flight_is_not_flown_again():
    site = small_site()
    once = flight(site, route(LOOP))
    (fault,) = find_faults(plan(site, once, flown=[FlightMark(flight=once)]))
    assert "Flight 1 is in the plan 2 times" in fault


def test_flights_are_in_order_of_number():
    day = two_flights(358, aircraft=1)
    backwards = day.model_copy(update={"flights": day.flights[::-1]})
    assert find_faults(backwards) == ["The flights are not in order of number."]
