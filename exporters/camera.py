"""What the notes and the briefing say of the camera: its overlaps, its pitch and its heading."""

from itertools import groupby

from exporters.mission import STRAIGHT_DOWN_DEG, AreaSummary, Day, Mission
from exporters.text import decimal

_CROSSHATCH = "Crosshatch: all of the ground is flown twice, with the lanes at right angles."


def of_day(day: Day) -> list[str]:
    """Sentences on how the areas are photographed. None for a plain grid of photos from above."""
    if not day.needs_heading:
        return []
    names: dict[str, list[str]] = {}
    for area in day.areas:
        names.setdefault(_of_area(area), []).append(area.name)
    lines = [
        f"{', '.join(some)}: {text}" if len(names) > 1 else text for text, some in names.items()
    ]
    usual_m = {area.trigger_distance_m for area in day.areas}
    closer = any(
        point.trigger_distance_m not in (None, *usual_m)
        for m in day.missions
        for point in m.waypoints
    )
    if closer:
        lines.append("Some short legs have closer photos, and may be slower for the camera's sake.")
    return [
        *lines,
        "The nose must follow the path, with the camera facing the same way and the photo's long "
        "side across the lane. See that it does on the first survey leg.",
    ]


def _of_area(area: AreaSummary) -> str:
    parts = [
        f"Lanes {decimal(area.lane_pitch_m, 1)} m apart, and a photo every "
        f"{decimal(area.trigger_distance_m, 1)} m."
    ]
    if area.overlaps:
        parts.append("Overlap: {:.0%} in front and {:.0%} at the side.".format(*area.overlaps))
    parts.append(f"Camera: {pitch(area.gimbal_deg)}.")
    return " ".join([*parts, _CROSSHATCH] if area.crosshatch else parts)


def pitch(gimbal_deg: float) -> str:
    """A gimbal pitch in words, such as "straight down" or "tilted to -60 degrees"."""
    if gimbal_deg == STRAIGHT_DOWN_DEG:
        return "straight down"
    return f"tilted to {decimal(gimbal_deg, 1)} degrees"


def of_flight(day: Day, mission: Mission) -> str:
    """The camera's pitch through one flight. Empty on a day with no tilted camera."""
    if not day.is_tilted:
        return ""
    photos = [(p.gimbal_deg, number) for number, p in enumerate(mission.waypoints, 1) if p.photo]
    changes = [next(alike) for _, alike in groupby(photos, lambda photo: photo[0])]
    if len(changes) == 1:
        return pitch(changes[0][0])
    return ", then ".join(f"{pitch(deg)} from waypoint {number}" for deg, number in changes)


def aim(day: Day) -> str:
    """Where the camera must point, to follow "the camera points"."""
    return "as given for each flight" if day.is_tilted else "straight down"
