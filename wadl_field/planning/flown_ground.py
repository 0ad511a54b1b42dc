"""The ground that a marked flight has photographed, less the overlap before a break."""

import math

import numpy as np

from wadl_field.geo.flown import FlownRun
from wadl_field.planning.plan import FlightMark, Plan
from wadl_field.planning.progress import photographed
from wadl_field.planning.saved_routes import saved_route, saved_trims
from wadl_field.site.frame import Frame

LONE_PHOTO_M = 9.0  # more than is flown for a lone photo, where that takes two short legs
SAME_SPOT_M = 0.5
ROUNDING_M = 0.2  # what a flight's length may gain from its degrees being rounded
NOTHING = np.empty((0, 2))


def flown_runs(plan: Plan, mark: FlightMark, frame: Frame) -> list[FlownRun]:
    """The runs of survey legs that one of a plan's flights has flown, in metres in a frame."""
    runs = [frame.to_xy(run) for run in photographed(mark)]
    if runs and (trigger_distance_m := _trigger_distance_at_break(mark)):
        flown, _ = _cut(runs[-1], length_m(runs[-1]) - _repeated_m(plan, trigger_distance_m))
        runs[-1:] = [flown] if len(flown) else []
    if not (runs and (trims := saved_trims(plan, mark.flight, frame))):
        return [FlownRun(run, run, NOTHING) for run in runs]
    visits = [
        FlownRun(np.array(trim.corners or route_xy), route_xy, NOTHING, trim.axis)
        for route_xy, trim in zip(saved_route(plan, mark.flight, frame), trims, strict=True)
    ]
    whole = [frame.to_xy(run) for run in photographed(FlightMark(flight=mark.flight))]
    if np.array_equal(np.concatenate(whole), np.concatenate(runs)):
        return visits
    # The two passes of a crosshatch cross everywhere, so only the distance flown tells them apart.
    if _was_reversed(visits, whole):
        visits = [visit._replace(xy=visit.xy[::-1]) for visit in reversed(visits)]
    left_m, reached = sum(length_m(run) for run in runs if not _is_lone(run, visits)), []
    for visit in visits:
        if len(visit.xy) == 1:
            reached += [visit] * any(_is_lone(run, [visit]) for run in runs)
        elif left_m > ROUNDING_M:
            flown, rest = _cut(visit.xy, left_m)
            reached.append(visit._replace(xy=flown, rest_xy=rest))
            left_m -= length_m(visit.xy)
    return reached


def length_m(xy: np.ndarray) -> float:
    """The length of a run of legs."""
    return float(np.hypot(*np.diff(xy, axis=0).T).sum())


def _trigger_distance_at_break(mark: FlightMark) -> float | None:
    """The trigger distance where a flight broke off; None unless that was on a survey leg."""
    if mark.reached is None or not 1 <= mark.reached < len(mark.flight.waypoints):
        return None
    return mark.flight.waypoints[int(mark.reached) - 1].photo_spacing_m


def _repeated_m(plan: Plan, trigger_distance_m: float) -> float:
    """How much before a break is flown again: back past the last photo and grid point."""
    areas = plan.site.areas
    area = min(areas, key=lambda area: abs(area.trigger_distance_m - trigger_distance_m))
    return trigger_distance_m * max(area.lane_pitch_m / area.trigger_distance_m, 1)


def _is_lone(run: np.ndarray, visits: list[FlownRun]) -> bool:
    """Whether a run is that of one of these visits which is a lone photo."""
    lone = [visit.xy[0] for visit in visits if len(visit.xy) == 1]
    return length_m(run) < LONE_PHOTO_M and any(math.dist(run[0], at) < SAME_SPOT_M for at in lone)


def _was_reversed(visits: list[FlownRun], whole: list[np.ndarray]) -> bool:
    """Whether a route was flown the other way round, as a wind may have it."""
    planned, flown = np.concatenate([visit.xy for visit in visits]), np.concatenate(whole)
    shares = np.linspace(0, 1, 17)

    def samples(xy: np.ndarray) -> np.ndarray:
        along_m = distances_along_m(xy)
        return np.interp(shares * along_m[-1], along_m, xy @ (1, 1j))

    offs_m = [abs(samples(xy) - samples(flown)).sum() for xy in (planned, planned[::-1])]
    return bool(offs_m[1] < offs_m[0])


def distances_along_m(xy: np.ndarray) -> np.ndarray:
    """The distance along a line to each of its points."""
    return np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))


def _cut(xy: np.ndarray, at_m: float) -> tuple[np.ndarray, np.ndarray]:
    """A run of legs cut in two, so far along. Either part may be empty."""
    along_m = distances_along_m(xy)
    if at_m <= 0:
        return NOTHING, xy
    if at_m >= along_m[-1] - 1e-3:
        return xy, NOTHING
    end = [np.interp(at_m, along_m, axis) for axis in xy.T]
    return np.vstack([xy[along_m < at_m], end]), np.vstack([end, xy[along_m > at_m]])
