"""Finding a photo that was read twice: on two cards, or as a file and as a row of a list."""

from collections.abc import Sequence

import shapely

from wadl_field.review.readings import PhotoReading
from wadl_field.site.frame import Frame

TELLS_MOST = ("jpeg", "list", "plan", "mrk", "damaged")
SAME_PLACE_M = 0.6  # a list may round to 0.01 seconds of arc, and an .MRK places the antenna
ZONE_STEP_S = 900  # time zones differ from UTC by whole quarters of an hour
CLOCK_DOUBT_S, FARTHEST_ZONE_S = 30, 15 * 3600
AT_ONCE = 200  # photos, since all those of an aircraft that stood still pair with each other


def without_repeats(photos: Sequence[PhotoReading], frame: Frame) -> list[PhotoReading]:
    """Each photo once, in the order given, by the reading of it that tells most."""
    order = sorted(range(len(photos)), key=lambda k: TELLS_MOST.index(photos[k].kind))
    firsts: dict[object, int] = {}
    for k in order:
        photo = photos[k]
        firsts.setdefault(
            (photo.at or photo.name, photo.time_s, not photo.time_s and photo.name), k
        )
    kept = set(firsts.values())
    placed = [k for k in order if k in kept and photos[k].at]
    xy = frame.to_xy([photos[k].at or (0, 0) for k in placed]).reshape(-1, 2)
    tree = shapely.STRtree(spots := shapely.points(xy))
    for first in range(0, len(placed), AT_ONCE):
        later, earlier = tree.query(spots[first : first + AT_ONCE], "dwithin", SAME_PLACE_M)
        is_after = earlier < later + first
        for a, b in zip(
            earlier[is_after].tolist(), (later[is_after] + first).tolist(), strict=True
        ):
            if placed[a] in kept and _are_one(photos[placed[a]], photos[placed[b]]):
                kept.discard(placed[b])
    return [photos[k] for k in sorted(kept)]


def _are_one(a: PhotoReading, b: PhotoReading) -> bool:
    """Whether two readings at one place are of the same moment."""
    if a.time_s is None or b.time_s is None:
        return a.kind != b.kind or a.name == b.name or a.at == b.at
    apart_s = abs(a.time_s - b.time_s)
    if a.kind == b.kind or not {a.kind, b.kind} & {"mrk", "plan"}:
        return apart_s < 1
    off_s = min(apart_s % ZONE_STEP_S, -apart_s % ZONE_STEP_S)
    return apart_s < FARTHEST_ZONE_S and off_s < CLOCK_DOUBT_S
