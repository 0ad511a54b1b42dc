"""What the pilot must set on ArduCopter and PX4, whose factory values do not suit a survey."""

import math
from collections.abc import Iterator

from exporters import wording
from exporters.autopilot_turns import HOLD_S, held_curves_s, radius_m
from exporters.mission import Day, Mission, Rules
from exporters.text import counted, round_up

_OLD_PX4_LEG_M = 900  # the factory MIS_DIST_WPS
_FENCE_ROOM_M = 20  # between a flight and a circle or ceiling round it


def by_hand(day: Day, autopilot: str | None) -> list[str]:
    """The autopilot settings for the pilot to make by hand, which hold for every flight.

    With no autopilot named, the lines of both ArduCopter and PX4 are given.
    """
    return [
        "Return height: set the parameter given for each flight. Mind its unit.",
        *wording.failsafes(day.rules),
        *(f"ArduCopter: {line}" for line in _arducopter(day) if autopilot != "px4"),
        *(f"PX4: {line}" for line in _px4(day) if autopilot != "ardupilot"),
        _holding(day.rules),
    ]


def _holding(rules: Rules) -> str:
    """Where the aircraft holds, and which of the site's settings must allow for that."""
    if rules.corner_m:
        return (
            f"The aircraft holds for {HOLD_S} s at the ends of vertical legs, and at corners too "
            "narrow for the curve that an autopilot chooses. Remove no hold: the aircraft would "
            "cut that corner, and might cross a no-fly zone or the boundary."
        )
    advice = (
        "aircraft.dwell_s must cover that: about 2.5 s with ArduCopter's default tuning, 0.6 s"
        if rules.accel_mps2
        else "aircraft.turn_s must cover that: about 5.5 s with ArduCopter's default tuning at "
        "5 m/s, 3.5 s"
    )
    return f"Each waypoint holds for {HOLD_S} s so that the corner is not cut. {advice} with PX4's."


def for_flight(mission: Mission, rules: Rules, autopilot: str | None) -> str:
    """One flight's own autopilot parameters, and the time that holding at its curves adds."""
    height_m = round_up(mission.return_height_m)
    arducopter = (
        f"ArduCopter: RTL_ALT = {100 * height_m} (centimetres, up to release 4.6) or "
        f"RTL_ALT_M = {height_m} (metres, from 4.7). If you keep a circle or a ceiling in "
        f"FENCE_TYPE, it needs FENCE_RADIUS = {round_up(mission.range_m + _FENCE_ROOM_M)} and "
        f"FENCE_ALT_MAX = {round_up(mission.top_m + _FENCE_ROOM_M)} or more."
    )
    px4 = f"PX4: RTL_RETURN_ALT = {height_m} (metres)."
    text = {"ardupilot": arducopter, "px4": px4, None: f"{arducopter} {px4}"}[autopilot]
    if added_s := held_curves_s(mission, rules):
        text += (
            f" Allow about {round_up(sum(added_s))} s more than planned, for holding at "
            f"{counted(len(added_s), 'narrow corner')}."
        )
    return text


def _arducopter(day: Day) -> Iterator[str]:
    """The ArduCopter parameters that the pilot must set."""
    yield (
        "set CAM1_TYPE to your camera's trigger; at its factory value there is no camera. Set "
        "CAM_AUTO_ONLY = 1, or the camera goes on firing on the way home after a recall."
    )
    if day.needs_heading:
        yield "leave WP_YAW_BEHAVIOR at 1 or 2, so that the nose faces the next waypoint."
    if day.rules.corner_m:
        metres = radius_m(day.rules)
        yield (
            f"set WPNAV_RADIUS = {100 * metres} (centimetres), or WP_RADIUS_M = {metres} (metres) "
            "on a release that has that. With more it may cut corners that were not checked, and "
            "with less the flight takes longer than planned."
        )
    if any(mission.fences for mission in day.missions):
        yield (
            "set FENCE_TYPE = 4 (polygons only), and only then FENCE_ENABLE = 1. The factory "
            "FENCE_TYPE of 7 adds a 300 m circle and a 100 m ceiling, and a flight that passes "
            "either turns for home."
        )
    if _has_rates(day.rules):
        yield (
            f"from the first waypoint on, the file sets climbs to {day.rules.climb_mps:g} m/s and "
            f"descents to {day.rules.descent_mps:g} m/s. If your aircraft cannot fly those safely, "
            "lower aircraft.climb_mps and aircraft.descent_mps and plan again. Take-off and "
            "landing keep the aircraft's own rates."
        )


def _px4(day: Day) -> Iterator[str]:
    """The PX4 parameters that the pilot must set."""
    yield (
        "for a camera wired to the flight controller, set TRIG_MODE = 4, set TRIG_INTERFACE to "
        "its kind, and restart. At the factory TRIG_MODE no photo is taken."
    )
    if day.needs_heading:
        yield "leave MPC_YAW_MODE at 0, so that the nose faces the next waypoint."
    if any(mission.fences for mission in day.missions):
        yield "set GF_ACTION to what a breach of the geofence should do."
    if _has_rates(day.rules):
        yield (
            "see that its climb and descent rates are no slower than the plan's "
            f"{day.rules.climb_mps:g} and {day.rules.descent_mps:g} m/s. A mission cannot set them."
        )
    if day.rules.finish != "land":
        yield (
            "these missions end in a hover, which is refused if MIS_TKO_LAND_REQ is 2 or more. "
            'Set that to 0 or 1, or set mission.finish = "land".'
        )
    longest_m = max((leg.length_m for m in day.missions for leg in m.legs), default=0)
    if longest_m > _OLD_PX4_LEG_M:
        yield (
            "older releases refuse a long leg. If yours has the parameter MIS_DIST_WPS, raise it "
            f"to {round_up(longest_m + 1)} or more."
        )


def _has_rates(rules: Rules) -> bool:
    """Whether the plan counts on climb and descent rates, which it does unless one is inf."""
    return math.isfinite(rules.climb_mps + rules.descent_mps)
