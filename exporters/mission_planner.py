"""Mission Planner's "QGC WPL 110": a tab-separated row for each item, row 0 being home."""

from exporters import mavlink, wording
from exporters.mavlink import Command, Params
from exporters.mission import Day, Mission, Rules
from exporters.output import Output
from exporters.text import DEGREE_PLACES, decimal

# Every ArduPilot release knows this one, unlike IMAGE_START_CAPTURE.
_PHOTO: mavlink.Step = (Command.DO_DIGICAM_CONTROL, (0, 0, 0, 0, 1, 0, 0))
_ABOVE_SEA = 0


def write(day: Day) -> Output:
    mavlink.LIMITS.enforce(day, "Mission Planner")
    by_hand = mavlink.by_hand(day.rules)
    if any(mission.fences for mission in day.missions):
        by_hand.append("This format holds no geofence. Draw it by hand, or use the qgc format.")
    return Output(
        files={f"{m.name}.waypoints": _table(m, day.rules) for m in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=["Leave Verify Height off: it would change the heights.", *by_hand],
        warnings=mavlink.warnings(day, _PHOTO),
    )


def numbering(mission: Mission, rules: Rules) -> list[int]:
    return [item.waypoint for item in mavlink.items(mission, rules, _PHOTO)]


def _table(mission: Mission, rules: Rules) -> bytes:
    home = (0, 0, 0, 0, *mission.launch, round(mission.elevation_m or 0, 3))
    lines = ["QGC WPL 110", _row(0, _ABOVE_SEA, Command.NAV_WAYPOINT, home)]
    for index, item in enumerate(mavlink.items(mission, rules, _PHOTO), 1):
        lines.append(_row(index, mavlink.ABOVE_HOME, item.command, item.params))
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


def _row(index: int, frame: int, command: Command, params: Params) -> str:
    is_current, continues = int(index == 0), 1
    values = [decimal(value or 0, DEGREE_PLACES) for value in params]
    return "\t".join(map(str, (index, is_current, frame, int(command), *values, continues)))
