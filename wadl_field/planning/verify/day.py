"""The flights together: their numbers, time on the ground, shared launch spots and separation."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from wadl_field.planning.plan import Plan
from wadl_field.planning.verify.on_the_ground import ground_faults
from wadl_field.planning.verify.positions import FlightPositions
from wadl_field.planning.verify.timing import SLACK_S
from wadl_field.planning.verify.track import VERTICAL_M, FlightArrays, which
from wadl_field.site.settings import Fleet

SAMPLE_S = 0.5
ROUNDING_M = 0.05
MAX_SAMPLES = 20_000  # of one flight, however long
MAX_DELAYS = 60  # each way


def day_faults(plan: Plan, tracks: list[FlightArrays]) -> Iterator[str]:
    """Faults of the timetable: numbering, time on the ground, launch spots and separation."""
    fleet = plan.site.fleet
    yield from _number_faults(plan)
    tracks = sorted(tracks, key=lambda track: track.flight.start_s)
    yield from ground_faults(plan)
    positions = cache(lambda track: FlightPositions(track, plan.site.aircraft))
    for one, other in _airborne_together(tracks, fleet.late_s):
        if {one.flight.number, other.flight.number} <= set(plan.day_start.flying):
            continue  # both have left, and no plan can change that
        names = f"Flights {one.flight.number} and {other.flight.number}"
        if _clash_on_spot(one, other):
            yield f'{names} use one launch spot at home "{one.flight.home}" at the same time.'
        elif fleet.separation_m and (fault := _separation_fault(one, other, fleet, positions)):
            yield f"{names} {fault}."


def _number_faults(plan: Plan) -> Iterator[str]:
    numbers = [flight.number for flight in plan.flights]
    if numbers != sorted(numbers):
        yield "The flights are not in order of number."
    uses = Counter([*numbers, *(flown.flight.number for flown in plan.flown)])
    for number, count in uses.items():
        if count > 1:
            yield f"Flight {number} is in the plan {count} times, flown or to fly."


def _airborne_together(
    tracks: list[FlightArrays], late_s: float
) -> Iterator[tuple[FlightArrays, FlightArrays]]:
    for i, one in enumerate(tracks):
        for other in tracks[i + 1 :]:
            if other.flight.start_s > one.flight.start_s + one.flight.seconds + late_s:
                break
            if other.flight.aircraft != one.flight.aircraft:
                yield one, other


def _clash_on_spot(one: FlightArrays, other: FlightArrays) -> bool:
    return math.dist(one.launch_xy, other.launch_xy) <= VERTICAL_M and any(
        min(end, other_end) - max(begin, other_begin) > SLACK_S
        for begin, end in _over_spot(one)
        for other_begin, other_end in _over_spot(other)
    )


def _over_spot(track: FlightArrays) -> np.ndarray:
    """When in the day the aircraft is climbing from its spot, and coming down to it."""
    flight, moves = track.flight, which(track.horizontal)
    if not moves:
        return flight.start_s + np.array([(0, flight.seconds)])
    spans = [(0, track.leave_s[moves[0]]), (track.arrive_s[moves[-1] + 1], flight.seconds)]
    return flight.start_s + np.array(spans)


def _separation_fault(
    one: FlightArrays,
    other: FlightArrays,
    fleet: Fleet,
    positions: Callable[[FlightArrays], FlightPositions],
) -> str | None:
    """How two flights come too close, if they do.

    Fly both by the clock, with either launch late by any time up to `late_s`.
    """
    a, b = one.flight, other.flight
    heights_known = a.home == b.home or None not in (a.elevation_m, b.elevation_m)
    clock_s = np.arange(0, a.seconds, max(SAMPLE_S, a.seconds / MAX_SAMPLES))
    other_clock_s = clock_s + a.start_s - b.start_s
    here, height_m = positions(one).at(clock_s)

    # Most moments are too far apart for any delay to matter.
    reach_m = fleet.separation_m + fleet.late_s * other.speed_mps.max()
    near = abs(here - positions(other).at(other_clock_s)[0]) <= reach_m
    near &= abs(other_clock_s - b.seconds / 2) <= b.seconds / 2 + fleet.late_s
    delays = min(math.ceil(fleet.late_s / SAMPLE_S), MAX_DELAYS)
    delay_s = np.linspace(-fleet.late_s, fleet.late_s, 2 * delays + 1)
    delay_s = delay_s[np.argsort(abs(delay_s), kind="stable")]
    times_s = other_clock_s[near] - delay_s[:, None]
    there, other_height_m = positions(other).at(times_s)
    apart_m, above_m = abs(there - here[near]), abs(other_height_m - height_m[near])

    close = (times_s >= 0) & (times_s <= b.seconds) & (apart_m < fleet.separation_m - ROUNDING_M)
    if heights_known:
        close &= above_m < fleet.separation_height_m - ROUNDING_M
    if not close.any():
        return None
    delay, moment = np.argwhere(close)[0]
    waypoint = max(0, int(np.searchsorted(one.arrive_s, clock_s[near][moment])) - 1)
    late = b if delay_s[delay] > 0 else a
    return (
        f"come within {apart_m[delay, moment]:.1f} m horizontally"
        + (f" and {above_m[delay, moment]:.1f} m vertically" if heights_known else "")
        + f" after {one.at(waypoint)} of flight {a.number}"
        + (f" if flight {late.number} is {abs(delay_s[delay]):.3g} s late" if delay else "")
        + f", and fleet.separation_m is {fleet.separation_m:g}"
    )
