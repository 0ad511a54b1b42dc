"""How long the way home takes from the worst place on a flight, and what a wind adds to that."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from wadl_field.cautions.sentences import HEADWIND
from wadl_field.flight.motion import vertical_s
from wadl_field.flight.timing import on_ground_s, time_flight
from wadl_field.flight.transit import LaunchSpot, TransitPath
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.flight.wind import Air

SAMPLE_M = 25.0
WAYS_TIMED = 6  # the worst by estimate
HEADWIND_SHARE = 0.25  # of the battery for the way home in still air
HEADWIND_S = 20.0


def longest_recall_s(
    launch: LaunchSpot, waypoints: Sequence[LocalWaypoint], launch_m: float, return_height_m: float
) -> float:
    """The longest that a recall could take: up to the return height, home legally, and down."""
    air, samples = launch.airspace.air, []
    aircraft = air.aircraft
    for a, b in pairwise(waypoints):
        share = np.linspace(0, 1, int(abs(b.at - a.at) / SAMPLE_M) + 2)
        at, height_m = a.at + (b.at - a.at) * share, min(a.height_m, b.height_m)
        samples += [(z.real, z.imag, height_m, a.photo or b.photo) for z in at.tolist()]
    table = np.array(samples)
    xy, by_gate = table[:, :2], (table[:, 3] > 0) & bool(launch.gates)
    level_s = launch.direct_s(xy, homeward=True)
    level_s[by_gate] = launch.seconds(xy[by_gate], homeward=True)
    straight_s = np.hypot(*(xy - launch.xy).T) / aircraft.transit_mps
    level_s = np.where(np.isfinite(level_s), level_s, straight_s)
    climb_s = np.maximum(launch_m + return_height_m - table[:, 2], 0) / aircraft.climb_mps
    seconds = climb_s + level_s
    if aircraft.is_measured or air.wind:
        worst = np.argsort(-seconds, kind="stable")[:WAYS_TIMED]
        seconds = climb_s[worst] + [_level_s(air, _way(launch, xy[k], by_gate[k])) for k in worst]
    return float(seconds.max()) + vertical_s(-return_height_m, aircraft)


def headwind_warnings(air: Air, waypoints: Sequence[LocalWaypoint]) -> Iterator[str]:
    """A warning if a straight return from somewhere on a flight takes far more in this wind."""
    runs = np.array([waypoints[0].at - point.at for point in waypoints])
    speed_mps = air.aircraft.transit_mps
    still = Air(air.aircraft, air.wind and air.wind.model_copy(update={"speed_mps": 0}))
    windy_s, still_s = (abs(runs) / each.battery_mps(runs, speed_mps) for each in (air, still))
    if (windy_s - still_s > np.maximum(HEADWIND_SHARE * still_s, HEADWIND_S)).any():
        yield HEADWIND


def _way(launch: LaunchSpot, xy: np.ndarray, by_gate: bool) -> TransitPath:
    """The way home from a spot: the legal one or, if there is none, the straight one."""
    if by_gate and (path := next(launch.paths(xy, homeward=True), None)):
        return path.reversed()
    found = launch.direct.path(xy)
    spots = np.array([launch.xy, xy]) if found is None else found
    return TransitPath(spots[::-1], [launch.airspace.aircraft.transit_mps] * (len(spots) - 1))


def _level_s(air: Air, way: TransitPath) -> float:
    """The time of a level way home with a stop at each bend, and what landing adds to descent."""
    speeds_mps = [*way.speed_mps, way.speed_mps[-1]]
    spots = [complex(x, y) for x, y in way.xy.tolist()]
    waypoints = [LocalWaypoint(at, 0, mps) for at, mps in zip(spots, speeds_mps, strict=True)]
    takeoff_s, _ = on_ground_s(air.aircraft)
    return time_flight(air.slowed(waypoints), 0, air.aircraft).seconds - takeoff_s
