"""Mission Planner's "QGC WPL 110": a tab-separated row for each item, row 0 being home."""

import math

from exporters import autopilots, mavlink, wording
from exporters.limits import warn_flights
from exporters.mavlink import MavCmd, MavParams
from exporters.mission import Day, Mission, Rules
from exporters.output import Output
from exporters.text import DEGREE_PLACES, decimal

_AUTOPILOT = "ardupilot"
_PHOTO = (mavlink.WIRED_PHOTO,)
_ABOVE_SEA = 0
_ALT_WARN_M = 2  # Mission Planner's Write stops at a waypoint below the value in that box


def write(day: Day) -> Output:
    """Write a Mission Planner .waypoints file for each flight."""
    mavlink.LIMITS.enforce(day, "Mission Planner")
    by_hand = autopilots.by_hand(day, _AUTOPILOT)
    if any(mission.fences for mission in day.missions):
        by_hand.append("This format holds no geofence. Draw it by hand, or use the qgc format.")
    lowest_m = {m.number: min(point.height_m for point in m.waypoints) for m in day.missions}
    return Output(
        files={f"{m.name}.waypoints": _waypoint_file(m, day.rules) for m in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=["Leave Verify Height off: it would change the heights.", *by_hand],
        per_flight={
            m.number: autopilots.for_flight(m, day.rules, _AUTOPILOT) for m in day.missions
        },
        good_to_know=wording.stair_warning(day.rules),
        warnings=[
            *mavlink.warnings(day, _PHOTO),
            *warn_flights(
                day,
                lambda mission: lowest_m[mission.number] < _ALT_WARN_M,
                "some waypoints are level with the launch spot or below it, and Mission Planner's "
                "Write stops at those. Set its Alt Warn box to "
                f"{math.floor(min(lowest_m.values(), default=0)) - 1}.",
            ),
        ],
    )


def numbering(mission: Mission, rules: Rules) -> list[int]:
    """For each mission item, the last waypoint reached there, counted from 1."""
    return [item.waypoint for item in mavlink.items(mission, rules, _PHOTO)]


def _waypoint_file(mission: Mission, rules: Rules) -> bytes:
    home = (0, 0, 0, 0, *mission.launch, round(mission.elevation_m or 0, 3))
    lines = ["QGC WPL 110", _row(0, _ABOVE_SEA, MavCmd.NAV_WAYPOINT, home)]
    for index, item in enumerate(mavlink.items(mission, rules, _PHOTO), 1):
        lines.append(_row(index, mavlink.ABOVE_HOME, item.command, item.params))
    return "".join(f"{line}\n" for line in lines).encode("ascii")  # MAVSDK refuses CRLF


def _row(index: int, frame: int, command: MavCmd, params: MavParams) -> str:
    is_current, continues = int(index == 0), 1
    values = [decimal(value or 0, DEGREE_PLACES) for value in params]
    return "\t".join(map(str, (index, is_current, frame, int(command), *values, continues)))
