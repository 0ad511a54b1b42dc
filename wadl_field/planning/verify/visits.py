"""What a flight photographs: each visit against the piece of ground that it is over."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import VERTICAL_M, FlightArrays, SurveyRun, first_of, which

TRIGGER_SLACK_M = 0.04
GIMBAL_SLACK_DEG = 0.05


def visit_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """Faults in how a flight surveys: its camera, and each area's settings and fence."""
    if not track.visits:
        yield "takes no photo"
    idle = track.trigger_distance_m > 0
    idle[:-1] &= ~track.horizontal
    for i in first_of(idle):
        yield f"leaves the camera running at {track.at(i)}, where no survey leg begins"
    visited: Counter[int] = Counter()
    for visit in track.visits:
        area = limits.area_of(visit.piece)
        visited[visit.piece] += 1
        if visited[visit.piece] > (2 if area.crosshatch else 1):
            yield (
                f'comes back to area "{area.name}" at {track.at(visit.first)}; a flight visits '
                + ("crosshatched ground twice" if area.crosshatch else "each piece of ground once")
            )
        yield from _setting_faults(track, visit, limits)
        yield from _fence_faults(track, visit, limits)


def _setting_faults(track: FlightArrays, visit: SurveyRun, limits: SiteLimits) -> Iterator[str]:
    area, first, last = limits.area_of(visit.piece), visit.first, visit.last
    if area.homes and track.flight.home not in area.homes:
        yield (
            f'surveys area "{area.name}" from home "{track.flight.home}", '
            f"and that area's homes are {', '.join(area.homes)}"
        )
    open_m = math.dist(track.xy[first], track.xy[last])
    if limits.site.survey.closed_loops and open_m > VERTICAL_M:
        yield (
            f"leaves the survey at {track.at(last)}, {open_m:.0f} m from where it entered, "
            "and survey.closed_loops is set"
        )
    for i in first_of(~track.photo[first : last + 1]):
        yield f"takes no photo at survey {track.at(first + i)}"
    apart_m, most_m = track.trigger_distance_m[first:last], area.trigger_distance_m
    for i in first_of(apart_m > most_m + TRIGGER_SLACK_M):
        yield (
            f"takes photos {apart_m[i]:g} m apart on {track.on(first + i)}, "
            f'and the spacing of area "{area.name}" is {most_m:g} m'
        )
    gimbal_deg = track.gimbal_deg[first : last + 1]
    for i in first_of(abs(gimbal_deg - area.gimbal_deg) > GIMBAL_SLACK_DEG):
        yield (
            f"has its camera at {gimbal_deg[i]:g} degrees at survey {track.at(first + i)}, "
            f'and the gimbal_deg of area "{area.name}" is {area.gimbal_deg:g}'
        )


def _fence_faults(track: FlightArrays, visit: SurveyRun, limits: SiteLimits) -> Iterator[str]:
    if visit.first == visit.last:
        if not shapely.intersects_xy(limits.fence, *track.xy[visit.first]):
            yield f"takes a photo outside the areas at {track.at(visit.first)}"
        return
    legs = np.arange(len(track.step))
    stretches = which(track.stretches_of((legs >= visit.first) & (legs < visit.last)))
    shapes = track.stretches[stretches]
    for i in first_of(~shapely.covers(limits.fence, shapes)):
        yield f"leaves the areas while surveying, on {track.on(stretches[i])}"
    own = limits.area_of(visit.piece)
    for piece in sorted(set(limits.pieces.query(shapes)[1].tolist())):
        other = limits.area_of(piece)
        if other.flown_as != own.flown_as:
            for i in first_of(shapely.intersects(limits.core(piece), shapes)):
                yield (
                    f'surveys area "{other.name}" with the settings of "{own.name}" '
                    f"on {track.on(stretches[i])}"
                )
