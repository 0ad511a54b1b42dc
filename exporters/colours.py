"""One set of colours for every map, as #rrggbb."""

import math
from collections.abc import Sequence

import numpy as np

from exporters.mission import Mission

# Dark enough for white labels, and for sunlight and grey printers.
_FLIGHTS = (
    *("#0b62b0", "#c25400", "#12803c", "#8a2fb0", "#8a6d00", "#007c85"),
    *("#c21870", "#4b4fd1", "#5c7500", "#7a4422", "#35566b"),
)
ZONES = {"area": "#333333", "no_fly": "#d40000", "slow_zone": "#b07d00", "boundary": "#0033aa"}
FLOWN = "#9a9a9a"
MISSING = "#c8177a"  # ground that a review finds in too few photos
LOST = "#ffd400"  # a stretch of a flight with no photos, which mostly lies on such ground


def flight_colours(missions: Sequence[Mission]) -> dict[int, str]:
    """A colour for each flight, by flight number.

    Once all colours are used, a flight takes the one that is used farthest from it.
    """
    users: dict[str, list[np.ndarray]] = {colour: [] for colour in _FLIGHTS}
    colours = {}
    for mission in missions:
        here, own = _centre(mission), (mission.number - 1) % len(_FLIGHTS)
        away = {
            colour: min((math.dist(here, there) for there in users[colour]), default=math.inf)
            for colour in _FLIGHTS[own:] + _FLIGHTS[:own]  # so that a recall changes few colours
        }
        colours[mission.number] = colour = max(away, key=away.__getitem__)
        users[colour].append(here)
    return colours


def _centre(mission: Mission) -> np.ndarray:
    """The mean position of a flight's photos, as a vector from the centre of a unit sphere."""
    lat, lon = np.radians([p.at for p in mission.waypoints if p.photo] or [mission.launch]).T
    return np.mean([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
