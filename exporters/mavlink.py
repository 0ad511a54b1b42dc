"""A flight as MAVLink mission items, for QGroundControl and Mission Planner."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from exporters.autopilot_turns import HOLD_S, held_curves_s, holds
from exporters.limits import STOP_INSTEAD, FormatLimits, warn_flights
from exporters.mission import Day, LatLon, Mission, MissionWaypoint, Rules
from exporters.text import DEGREE_PLACES

LIMITS = FormatLimits(waypoints=16_000)  # about four items each, and items are counted in 16 bits
ABOVE_HOME, NO_POSITION = 3, 2  # MAV_FRAME numbers
_SMALL_BOARD_ITEMS = 650
_TIME_ERROR = 0.03  # the share by which real flights commonly differ from their planned time
_GROUND_SPEED, _CLIMB_SPEED, _DESCENT_SPEED = 1, 2, 3
_SAME_THROTTLE, _MAVLINK_TARGETING = -1, 2


class MavCmd(IntEnum):
    """The MAV_CMD numbers of the MAVLink commands that missions use."""

    NAV_WAYPOINT = 16
    NAV_LAND = 21
    NAV_TAKEOFF = 22
    DO_CHANGE_SPEED = 178
    DO_DIGICAM_CONTROL = 203
    DO_MOUNT_CONTROL = 205
    DO_SET_CAM_TRIGG_DIST = 206
    IMAGE_START_CAPTURE = 2000


MavParams = tuple[float | None, ...]  # seven of them; None leaves the choice to the autopilot
MavAction = tuple[MavCmd, MavParams]

# Every ArduPilot release takes this for any camera, and PX4 for a wired one.
WIRED_PHOTO: MavAction = (MavCmd.DO_DIGICAM_CONTROL, (0, 0, 0, 0, 1, 0, 0))
# On PX4, a camera that speaks MAVLink's second camera protocol takes this one.
MAVLINK_PHOTO: MavAction = (MavCmd.IMAGE_START_CAPTURE, (0, 0, 1, 0, 0, 0, 0))


class MissionItem(NamedTuple):
    """One MAVLink mission item: a command with its parameters."""

    command: MavCmd
    params: MavParams
    waypoint: int  # the last one reached when this item is done, counted from 1

    @property
    def has_position(self) -> bool:
        return self.command in (MavCmd.NAV_WAYPOINT, MavCmd.NAV_LAND, MavCmd.NAV_TAKEOFF)


def items(mission: Mission, rules: Rules, photo: Sequence[MavAction]) -> list[MissionItem]:
    """A flight's mission items from take-off on, without the item for home.

    `photo` holds the commands that take a single photo.
    """
    first_m, count = mission.waypoints[0].height_m, len(mission.waypoints)
    take_off = (MavCmd.NAV_TAKEOFF, _nav_params(mission.launch, first_m))
    listed = [MissionItem(*take_off, 1), MissionItem(*_aim(mission.waypoints[0]), 1)]
    for index in range(count):
        listed += [MissionItem(*a, index + 1) for a in _actions_at(mission, index, rules, photo)]
    if rules.finish == "land":
        listed.append(MissionItem(MavCmd.NAV_LAND, _nav_params(mission.launch, 0), count))
    return listed


def warnings(day: Day, photo: Sequence[MavAction]) -> list[str]:
    """The warnings that both MAVLink formats share."""
    rules = day.rules
    allowed_s, setting = rules.stop_allowance_s, "dwell_s" if rules.accel_mps2 else "turn_s"
    most_s = (1 + _TIME_ERROR) * rules.battery_s
    return [
        *warn_flights(
            day,
            lambda mission: len(items(mission, day.rules, photo)) > _SMALL_BOARD_ITEMS,
            f"more than {_SMALL_BOARD_ITEMS} mission items, which small autopilots cannot store.",
        ),
        *warn_flights(
            day,
            lambda mission: allowed_s < HOLD_S and not mission.is_curved,
            f"each waypoint holds for {HOLD_S} s, and the plan allows {allowed_s:g} s, so "
            f"the flight takes longer than planned. Raise aircraft.{setting}.",
        ),
        *warn_flights(
            day,
            lambda m: m.is_curved and m.battery_s + sum(held_curves_s(m, rules)) > most_s,
            "holding at narrow corners makes the flight outlast aircraft.flight_min. See that the "
            f"battery has the extra time given in the pilot's notes, or set {STOP_INSTEAD}.",
        ),
    ]


def _actions_at(
    mission: Mission, index: int, rules: Rules, photo: Sequence[MavAction]
) -> Iterator[MavAction]:
    """The command to fly to a waypoint, then those to run on reaching it.

    The first waypoint sets everything that the flight uses.
    """
    point = mission.waypoints[index]
    before = mission.waypoints[index - 1] if index else None
    # ArduCopter reads a height of 0 cm as "stay at the present height".
    height_m = point.height_m if abs(point.height_m) >= 0.011 else 0.011
    hold_s, radius_m = (HOLD_S, 0) if holds(mission, index, rules) else (0, point.corner_m)
    yield MavCmd.NAV_WAYPOINT, _nav_params(point.at, height_m, hold_s, radius_m)
    # A waypoint ahead of the survey: with a two-axis gimbal, ArduCopter holds its heading from
    # this command to the next waypoint, and on a survey leg the nose must follow the path.
    aims_ahead = index < len(mission.legs) and mission.aims_gimbal(index + 1)
    photo_first = point.photo and index + 1 in mission.pitch_changes
    if aims_ahead and not photo_first:
        yield _aim(mission.waypoints[index + 1])
    if before and before.trigger_distance_m and index in mission.pitch_changes:
        yield _aim(point)  # two visits meet here, with no transit between them
    if trigger_m := mission.written_trigger_m(index):
        # Also takes a photo at once, and counts the distance from here. Curves need that too:
        # autopilots measure straight from the last photo, which would leave a gap at a U-turn.
        yield MavCmd.DO_SET_CAM_TRIGG_DIST, _padded(trigger_m, 0, 1)
    else:
        if not before or before.trigger_distance_m:
            yield MavCmd.DO_SET_CAM_TRIGG_DIST, _padded(0)
        if point.photo:
            yield from photo
        if photo_first:
            yield _aim(mission.waypoints[index + 1])
    if not before:
        # PX4 and old ArduCopters take any speed for the ground speed, so that must come last.
        rates = {_CLIMB_SPEED: rules.climb_mps, _DESCENT_SPEED: rules.descent_mps}
        yield from (_change_speed(kind, mps) for kind, mps in rates.items() if math.isfinite(mps))
    if not before or before.speed_mps != point.speed_mps:
        yield _change_speed(_GROUND_SPEED, point.speed_mps)


def _aim(point: MissionWaypoint) -> MavAction:
    """The command that sets the gimbal to a waypoint's pitch, facing the way that the nose does."""
    pitch_deg = point.gimbal_deg if point.gimbal_deg % 1 else int(point.gimbal_deg)
    return MavCmd.DO_MOUNT_CONTROL, (pitch_deg, 0, 0, 0, 0, 0, _MAVLINK_TARGETING)


def _change_speed(kind: int, speed_mps: float) -> MavAction:
    return MavCmd.DO_CHANGE_SPEED, _padded(kind, round(speed_mps, 4), _SAME_THROTTLE)


def _nav_params(at: LatLon, height_m: float, hold_s: float = 0, radius_m: float = 0) -> MavParams:
    """The parameters of a command that flies to a position. A radius of 0 is the autopilot's."""
    lat, lon = (round(value, DEGREE_PLACES) for value in at)
    return hold_s, radius_m, 0, None, lat, lon, round(height_m, 3)


def _padded(*params: float) -> MavParams:
    """Parameters filled up with zeros to the seven that every command has."""
    return (*params, *[0] * (7 - len(params)))
