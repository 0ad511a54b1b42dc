"""What a flight photographs: each visit against the piece of ground that it is over."""

import math
from collections.abc import Iterator

import shapely

from wadl_field.planning.verify.scene import Scene
from wadl_field.planning.verify.track import VERTICAL_M, Track, Visit, first_of
from wadl_field.site.model import Area

SPACING_SLACK_M = 0.04


def visit_faults(track: Track, scene: Scene) -> Iterator[str]:
    if not track.visits:
        yield "takes no photo"
    idle = track.photo_spacing_m > 0
    idle[:-1] &= ~track.horizontal
    for i in first_of(idle):
        yield f"leaves the camera running at {track.at(i)}, where no survey leg begins"
    visited = set()
    for visit in track.visits:
        if visit.piece in visited:
            yield (
                f'comes back to area "{scene.area_of(visit.piece).name}" at '
                f"{track.at(visit.first)}; a flight visits each piece of ground once"
            )
        visited.add(visit.piece)
        yield from _setting_faults(track, visit, scene)
        yield from _fence_faults(track, visit, scene)


def _setting_faults(track: Track, visit: Visit, scene: Scene) -> Iterator[str]:
    area, first, last = scene.area_of(visit.piece), visit.first, visit.last
    if area.homes and track.flight.home not in area.homes:
        yield (
            f'surveys area "{area.name}" from home "{track.flight.home}", '
            f"and that area's homes are {', '.join(area.homes)}"
        )
    open_m = math.dist(track.xy[first], track.xy[last])
    if scene.site.survey.closed_loops and open_m > VERTICAL_M:
        yield (
            f"leaves the survey at {track.at(last)}, {open_m:.0f} m from where it entered, "
            "and survey.closed_loops is set"
        )
    for i in first_of(~track.photo[first : last + 1]):
        yield f"takes no photo at survey {track.at(first + i)}"
    for i in first_of(track.photo_spacing_m[first:last] > area.spacing_m + SPACING_SLACK_M):
        yield (
            f"takes photos {track.photo_spacing_m[first + i]:g} m apart on {track.on(first + i)}, "
            f'and the spacing of area "{area.name}" is {area.spacing_m:g} m'
        )


def _fence_faults(track: Track, visit: Visit, scene: Scene) -> Iterator[str]:
    if visit.first == visit.last:
        if not shapely.intersects_xy(scene.fence, *track.xy[visit.first]):
            yield f"takes a photo outside the areas at {track.at(visit.first)}"
        return
    legs = track.legs[visit.first : visit.last]
    for i in first_of(~shapely.covers(scene.fence, legs)):
        yield f"leaves the areas while surveying, on {track.on(visit.first + i)}"
    own = scene.area_of(visit.piece)
    for piece in sorted(set(scene.pieces.query(legs)[1].tolist())):
        other = scene.area_of(piece)
        if _settings(other) != _settings(own):
            for i in first_of(shapely.intersects(scene.core(piece), legs)):
                yield (
                    f'surveys area "{other.name}" with the settings of "{own.name}" '
                    f"on {track.on(visit.first + i)}"
                )


def _settings(area: Area) -> tuple:
    return area.spacing_m, area.altitude_m, area.angle_deg, set(area.homes)
