"""Limits and cautions that both UgCS formats share."""

from exporters.limits import FormatLimits, RefusedError, warn_above_waypoints, warn_flights
from exporters.mission import VERTICAL_M, Day, Mission, MissionLeg, Rules
from exporters.text import flights_phrase
from exporters.ugcs_profile import TOP_SPEED_MPS

LIMITS = FormatLimits(waypoints=65_535, speed_mps=TOP_SPEED_MPS)
_TOO_MANY = "more than 99 waypoints, which older DJI aircraft such as the Matrice 100 refuse."
_NO_HEADING = (
    "the camera is tilted, and these files set no heading. Add no Yaw or POI action, and see on "
    "the first survey leg that nose and camera face the next waypoint."
)
_SLACK_S = _SLACK_M = 0.5


def enforce(day: Day) -> None:
    """Raise RefusedError if UgCS cannot hold the plan, or its stair steps would be unsafe."""
    LIMITS.enforce(day, "UgCS")
    if day.rules.trajectory != "stair":
        return
    checks = {
        "outlast the battery": _stairs_too_long,
        "break the ceiling": _stairs_too_high,
        "leave the planned curves": lambda mission, _: mission.is_curved and _sloping_legs(mission),
    }
    for fault, applies in checks.items():
        if numbers := [m.number for m in day.missions if applies(m, day.rules)]:
            raise RefusedError(
                f"Flown as stair steps, {flights_phrase(numbers)} would {fault}. "
                'Set mission.trajectory = "straight".'
            )


def heights(rules: Rules) -> str:
    """The sentences that tell the pilot what UgCS measures heights from."""
    start = "Heights are above ground (AGL), and UgCS adds its own terrain to them."
    if rules.follows_terrain:
        return (
            f"{start} Load the site's elevation file into UgCS as its first elevation source, or "
            "the flights will not be at the planned heights."
        )
    return (
        f"{start} The plan knows no terrain, so its times, return heights and vertical separation "
        "leave hills out: check UgCS's elevation profile of each route."
    )


def warnings(day: Day) -> list[str]:
    """The warnings that both UgCS formats share."""
    return [
        *warn_above_waypoints(day, 99, _TOO_MANY),
        *warn_flights(day, lambda mission: mission.is_tilted, _NO_HEADING),
        *warn_flights(
            day,
            lambda mission: day.rules.trajectory == "stair" and _sloping_legs(mission),
            "stair steps fly sloping legs at the height of their higher end and take longer, "
            "so the planned heights, times and separation do not hold there. UgCS 5 may ignore "
            '"stair" and fly them straight: check the elevation profile of each route.',
        ),
    ]


def _sloping_legs(mission: Mission) -> list[MissionLeg]:
    return [leg for leg in mission.legs if leg.horizontal_m > VERTICAL_M and abs(leg.rise_m) > 0.01]


def _stairs_too_long(mission: Mission, rules: Rules) -> bool:
    """Whether a flight would outlast the battery if its slopes were flown as stair steps.

    The plan lets a leg's climb and its distance overlap in time; a stair step adds them.
    """
    added_s = sum(
        min(
            leg.horizontal_m / leg.start.speed_mps,
            abs(leg.rise_m) / (rules.climb_mps if leg.rise_m > 0 else rules.descent_mps),
        )
        for leg in _sloping_legs(mission)
    )
    return mission.seconds + added_s > rules.battery_s + _SLACK_S


def _stairs_too_high(mission: Mission, rules: Rules) -> bool:
    """Whether a flight would break the ceiling if its slopes were flown as stair steps."""
    return any(
        max(leg.start.height_m, leg.end.height_m) - min(leg.start.ground_m, leg.end.ground_m)
        > rules.ceiling_m + _SLACK_M
        for leg in _sloping_legs(mission)
    )
