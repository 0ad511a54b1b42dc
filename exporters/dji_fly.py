"""DJI Fly KMZ, for consumer aircraft. The app has no interval trigger and no published format."""

from itertools import count

from exporters import camera, wording, wpml
from exporters.limits import (
    STOP_INSTEAD,
    FormatLimits,
    check_photo_interval,
    warn_above_waypoints,
    warn_flights,
)
from exporters.mission import Day, Mission, Rules
from exporters.output import Output
from exporters.text import round_up
from exporters.wpml import XmlNode

# The RC 2 silently turns any speed above 12 m/s into 2.5 m/s.
LIMITS = FormatLimits(
    waypoints=200,
    speed_mps=12,
    height_m=(-200, 500),
    return_height_m=500,
    straight_m=wpml.STRAIGHT_M,
)
_MAY_REFUSE = "more than 99 waypoints, which some versions of DJI Fly may refuse."
_LAGS = (
    "an RC 2 controller lags above about 120 waypoints. With one, "
    "set aircraft.max_waypoints = 120 or less."
)
_TIMER_BETWEEN = (
    "DJI Fly takes photos only at waypoints. Put the camera in Timed Shot and start it "
    "yourself, as given for each flight, or the ground between them is missed. "
    "Check after the first corner that it is still shooting."
)
_NO_PHOTOS = (
    "With curved corners the file takes NO photos: you must start the camera's timer yourself. "
    f"For a photo at each waypoint besides, set {STOP_INSTEAD}."
)
_TIMER_ALONE = (
    "Put the camera in Timed Shot and start it, as given for each flight. See that the camera "
    "points {aim}, and check after the first corner that it is still shooting."
)
_TILTS_IN_A_CURVE = (
    "the camera's pitch changes in a curve, where DJI Fly may skip that. Tilt it by hand at the "
    f"waypoint given in the pilot's notes, or set {STOP_INSTEAD}."
)
_CHECK_CURVES = (
    "On the app's map, see that the legs are straight and only the corners are rounded. If the "
    f"legs bow, do not fly: they may cross a no-fly zone. Set {STOP_INSTEAD}."
)
_CURVE = "toPointAndPassWithContinuityCurvature"  # as in the app's own files
_TIMER_S = (2, 3, 5, 7, 10, 15, 20, 30, 60)  # the intervals that Timed Shot offers
_PHOTO = ("takePhoto", wpml.PHOTO)


def write(day: Day) -> Output:
    """Write a DJI Fly KMZ for each flight."""
    LIMITS.enforce(day, "DJI Fly")
    timer_alone = _TIMER_ALONE.format(aim=camera.aim(day))
    return Output(
        files={f"{mission.name}.kmz": _kmz(mission, day.rules) for mission in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=[
            *([timer_alone, _CHECK_CURVES] if day.rules.corner_m else [_TIMER_BETWEEN]),
            "Set the camera to 12 MP JPEG and 4:3. The 2 s timer works only with 12 MP JPEG, and a "
            "wider shape cuts the overlap.",
            "Raise the app's Max Altitude to the height given for each flight, where the rules "
            "allow it. The aircraft does not climb above that limit.",
            "Do not edit or save the mission in the app: that curves its straight legs.",
            wording.RETURN_HEIGHT,
            *wording.failsafes(day.rules, signal_loss=False),
        ],
        per_flight={mission.number: _by_hand(mission) for mission in day.missions},
        warnings=[
            *([_NO_PHOTOS] if day.rules.corner_m and day.missions else []),
            *warn_above_waypoints(day, 99, _MAY_REFUSE),
            *warn_above_waypoints(day, 120, _LAGS),
            *warn_flights(day, _tilts_in_a_curve, _TILTS_IN_A_CURVE),
            *check_photo_interval(day, "DJI Fly", _TIMER_S[0], timed=True),
        ],
        good_to_know=wording.stair_warning(day.rules),
    )


def _tilts_in_a_curve(mission: Mission) -> bool:
    return any(mission.waypoints[index].corner_m for index in mission.pitch_changes)


def _by_hand(mission: Mission) -> str:
    """The photo timer and the altitude limit that the pilot must set for one flight."""
    limit = f"Max Altitude: {round_up(mission.top_m)} m or more."
    return f"{wording.photo_timer(mission, _TIMER_S)} {limit}"


def _kmz(mission: Mission, rules: Rules) -> bytes:
    config = wpml.mission_config(rules) | {
        "globalTransitionalSpeed": mission.waypoints[0].speed_mps,
        "droneInfo": {"droneEnumValue": 68, "droneSubEnumValue": 0},
    }
    folder = wpml.wayline(mission, _camera_actions(mission), _CURVE)
    return wpml.kmz(
        "1.0.2",
        template={"author": "fly", **wpml.CREATED, "missionConfig": config},
        waylines={"missionConfig": config, "Folder": folder},
    )


def _camera_actions(mission: Mission) -> list[XmlNode]:
    """The gimbal and photo actions of each waypoint.

    A group's actions run at once in DJI Fly, so the gimbal is aimed in a group of its own.
    """
    numbers, per_waypoint = count(1), []
    for index, point in enumerate(mission.waypoints):
        groups = []
        aim = ("gimbalRotate", {"gimbalHeadingYawBase": "aircraft"} | wpml.gimbal(point))
        for action in mission.camera_actions(index, aim, _PHOTO):
            number = next(numbers)
            groups.append(wpml.action_group(number, (index, index), "parallel", {number: action}))
        gimbal = {"waypointGimbalPitchAngle": point.gimbal_deg, "waypointGimbalYawAngle": 0}
        per_waypoint.append({"actionGroup": groups, "waypointGimbalHeadingParam": gimbal})
    return per_waypoint
