"""Between flights: battery swaps, walks between homes, stations and charging."""

import math
from collections.abc import Iterator

import pyproj

from wadl_field.planning.plan import CrewPlace, Flight, Plan
from wadl_field.planning.verify.timing import SLACK_S

EARTH = pyproj.Geod(ellps="WGS84")
MAP_ERROR = 1e-3  # the share by which a distance in the plan's frame may be short

Landing = tuple[float, Flight]  # when, on the plan's clock


def ground_faults(plan: Plan) -> Iterator[str]:
    """Faults of launches that come too soon, from the wrong home or on a flat battery."""
    start, fleet = plan.day_start, plan.site.fleet
    for number in sorted(set(start.flying) - {flight.number for flight in plan.flights}):
        yield f"Flight {number} is said to be in the air, and is not among the flights."
    for flight in plan.flights:
        if (station := fleet.station_of(flight.aircraft)) not in (None, flight.home):
            yield (
                f'Flight {flight.number} takes aircraft {flight.aircraft} to home "{flight.home}", '
                f'and fleet.stations keeps it at "{station}".'
            )
    past = [(start.landed_s.get(m.flight.number, -math.inf), m.flight) for m in plan.flown]
    past.sort(key=lambda landing: landing[0])
    yield from _turnaround_faults(plan, past)
    if fleet.batteries:
        yield from _battery_faults(plan, past)


def _turnaround_faults(plan: Plan, past: list[Landing]) -> Iterator[str]:
    fleet, start = plan.site.fleet, plan.day_start
    last = {flight.aircraft: (landed_s, flight) for landed_s, flight in past}
    for flight in sorted(plan.flights, key=lambda flight: flight.start_s):
        waited_at = start.waiting_at.get(flight.aircraft) if flight.aircraft not in last else None
        landed_s, before = last.get(flight.aircraft, (-math.inf, flight))
        last[flight.aircraft] = flight.start_s + flight.seconds, flight
        if flight.number in start.flying:
            continue
        ground_s, name = flight.start_s - landed_s, f"Flight {flight.number}"
        swapped_s = max(landed_s + fleet.swap_min * 60, start.now_s)
        place = waited_at or before
        walk_m = _walk_m(place, flight) if plan.day_limit else 0.0
        if ground_s < fleet.swap_min * 60 - SLACK_S:
            yield (
                f"{name} leaves aircraft {flight.aircraft} {ground_s:.0f} s on the ground after "
                f"flight {before.number}, and fleet.swap_min is {fleet.swap_min:g}."
            )
        elif flight.start_s < start.now_s:
            yield f"{name} is timed to launch before the plan was made."
        elif flight.start_s - swapped_s < walk_m * (1 - MAP_ERROR) / fleet.walk_mps - SLACK_S:
            yield (
                f"{name} leaves its crew {flight.start_s - swapped_s:.0f} s to walk {walk_m:.0f} m "
                f'from "{place.home}", and fleet.walk_mps is {fleet.walk_mps:g}.'
            )


def _walk_m(before: Flight | CrewPlace, after: Flight) -> float:
    if before.home == after.home:
        return 0.0
    return float(EARTH.inv(*before.launch[::-1], *after.launch[::-1])[2])


def _battery_faults(plan: Plan, past: list[Landing]) -> Iterator[str]:
    """Put each battery on the first free charger as it lands, and see that none flies too soon."""
    fleet = plan.site.fleet
    numbers = range(1, (fleet.batteries or 0) + 1)
    to_come = sorted(plan.flights, key=lambda f: (f.start_s + f.seconds, f.number))
    events = [*past, *((flight.start_s + flight.seconds, flight) for flight in to_come)]
    chargers_s, full_s = [-math.inf] * fleet.chargers, dict[int, float]()
    for place, (landed_s, flight) in enumerate(events):
        is_planned = place >= len(past) and flight.number not in plan.day_start.flying
        if flight.battery is None or flight.battery not in numbers:
            if is_planned:
                yield f"Flight {flight.number} has none of the {fleet.batteries} batteries."
            continue
        if is_planned and flight.start_s < full_s.get(flight.battery, 0) - SLACK_S:
            yield f"Flight {flight.number} launches before battery {flight.battery} is charged."
        on_s = max(landed_s, min(chargers_s, default=math.inf))
        flown_again_s = [s for s, other in past[place + 1 :] if other.battery == flight.battery]
        full_s[flight.battery] = min([on_s + fleet.charge_min * 60, *flown_again_s])
        if chargers_s:
            chargers_s[chargers_s.index(min(chargers_s))] = max(on_s, full_s[flight.battery])
