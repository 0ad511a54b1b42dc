"""DJI Pilot 2 KMZ, for enterprise aircraft: an editable template and the wayline that is flown."""

from itertools import count, pairwise
from math import inf
from typing import NamedTuple

from exporters import camera, wording, wpml
from exporters.limits import FormatLimits
from exporters.mission import Day, Mission, MissionWaypoint, Rules, line_length_m
from exporters.output import Output
from exporters.text import round_up
from exporters.trigger import plain_trigger_m, run_trigger_m
from exporters.wpml import XmlNode

LIMITS = FormatLimits(
    waypoints=65_535,
    speed_mps=15,
    height_m=(-1500, 1500),
    return_height_m=1500,
    straight_m=wpml.STRAIGHT_M,
)
_CURVE = "coordinateTurn"  # as in Pilot 2's own mapping routes
_CHECK_CURVES = (
    "Change no waypoint's type: each carries its own turn. Photos are taken by distance alone, "
    "so see on the first survey leg that the camera points {aim} and is shooting."
)
_FOLLOW = "Set the gimbal's mode to Follow, so that the camera turns with the nose."


class DjiAircraft(NamedTuple):
    """The codes by which a DJI Pilot 2 file names an aircraft and its camera."""

    title: str
    drone: int
    variant: int
    payload: int
    lenses: str  # whose photos are stored. "visable" is DJI's spelling
    names_lenses: bool = False  # in each photo action too


MODELS = {
    "m300": DjiAircraft("Matrice 300 RTK with a P1", 60, 0, 50, "wide"),
    "m350": DjiAircraft("Matrice 350 RTK with a P1", 89, 0, 50, "wide"),
    "m30": DjiAircraft("Matrice 30", 67, 0, 52, "wide", names_lenses=True),
    "m30t": DjiAircraft("Matrice 30T", 67, 1, 53, "wide,ir", names_lenses=True),
    "m3e": DjiAircraft("Mavic 3E", 77, 0, 66, "wide"),
    "m3t": DjiAircraft("Mavic 3T", 77, 1, 67, "wide,ir"),
    "m3m": DjiAircraft("Mavic 3M", 77, 2, 68, "visable,narrow_band"),
    "m3d": DjiAircraft("Matrice 3D", 91, 0, 80, "wide", names_lenses=True),
    "m3td": DjiAircraft("Matrice 3TD", 91, 1, 81, "wide,ir", names_lenses=True),
    "m4t": DjiAircraft("Matrice 4T", 99, 1, 89, "visable,ir", names_lenses=True),
}


def write(day: Day) -> Output:
    """Write a DJI Pilot 2 KMZ for each flight."""
    LIMITS.enforce(day, "DJI Pilot 2")
    model = MODELS[day.rules.dji_model or "m3e"]
    return Output(
        files={f"{m.name}.kmz": _kmz(m, day.rules, model) for m in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=[
            f"The files name a {model.title}. For another aircraft, set aircraft.dji_model in "
            "the site file and export again.",
            f'The lenses whose photos are stored are set to "{model.lenses}". Check them in the '
            "route's settings.",
            "In the preflight check, see that the return-to-home height is the flight's own.",
            *([_CHECK_CURVES.format(aim=camera.aim(day))] if day.rules.corner_m else []),
            *([_FOLLOW] if day.needs_heading else []),
            *wording.failsafes(day.rules, signal_loss=False),
        ],
        good_to_know=wording.stair_warning(day.rules),
    )


def _kmz(mission: Mission, rules: Rules, model: DjiAircraft) -> bytes:
    first = mission.waypoints[0]
    config = wpml.mission_config(rules) | {
        "takeOffSecurityHeight": min(max(first.height_m, 1.2), 20),
        "globalTransitionalSpeed": first.speed_mps,
        "globalRTHHeight": max(round_up(mission.return_height_m), 2),
        "droneInfo": {"droneEnumValue": model.drone, "droneSubEnumValue": model.variant},
        "payloadInfo": {
            "payloadEnumValue": model.payload,
            "payloadSubEnumValue": 0,
            "payloadPositionIndex": 0,
        },
    }
    actions = _camera_actions(mission, model)
    template, wayline = _template(mission, actions, model), wpml.wayline(mission, actions, _CURVE)
    return wpml.kmz(
        "1.0.3",
        template=wpml.CREATED | {"missionConfig": config, "Folder": template},
        waylines={"missionConfig": config, "Folder": wayline},
    )


def _camera_actions(mission: Mission, model: DjiAircraft) -> list[XmlNode]:
    """The gimbal, photo and distance trigger actions of each waypoint."""
    lenses = {"payloadLensIndex": model.lenses} if model.names_lenses else {}
    numbers, photo = count(), ("takePhoto", wpml.PHOTO | lenses)
    runs = _run_triggers(mission)
    per_waypoint = []
    for index, point in enumerate(mission.waypoints):
        groups, aim = [], ("gimbalRotate", wpml.gimbal(point))
        if here := dict(enumerate(mission.camera_actions(index, aim, photo))):
            groups.append(wpml.action_group(next(numbers), (index, index), "sequence", here))
        if index in runs:
            last, every_m = runs[index]
            run = (index, last)
            # A curve may skip a waypoint's actions, so there each photo aims the gimbal for itself.
            by_distance = dict(enumerate([aim, photo] if mission.is_curved else [photo]))
            groups.append(wpml.action_group(next(numbers), run, "sequence", by_distance, every_m))
        per_waypoint.append({"actionGroup": groups})
    return per_waypoint


def _run_triggers(mission: Mission) -> dict[int, tuple[int, float]]:
    """By the index at which a run of survey legs begins: its last index and its trigger distance.

    One trigger serves a whole run where it can, since two groups should not both be live at a
    waypoint. A run is divided where a plan that holds views has closer photos on some legs. With
    curves, where the trigger aims the gimbal too, so it is at a change of pitch.
    """
    triggers: dict[int, tuple[int, float]] = {}
    planned_m = [point.trigger_distance_m or inf for point in mission.waypoints]
    for (first, last), track in zip(mission.survey_runs(), mission.survey_tracks(), strict=True):
        inner, ends = range(first, last - 1), {first - 1, last - 1}
        if mission.holds_views:
            ends |= {k for k in inner if planned_m[k] != planned_m[k - 1]}
        if mission.is_curved:
            ends |= mission.pitch_changes.intersection(inner)
        for start, end in pairwise(sorted(ends)):
            legs, least_m = mission.legs[start:end], min(planned_m[start:end])
            if mission.is_curved:
                # The first photo may come only after one distance, and curves shorten a run.
                every_m = plain_trigger_m(min(least_m, line_length_m(track) / 2), places=2)
            else:
                narrowest_m = mission.narrowest_trigger_m(max(leg.start.speed_mps for leg in legs))
                every_m = run_trigger_m([leg.horizontal_m for leg in legs], least_m, 2, narrowest_m)
            triggers[start] = end, every_m
    return triggers


def _own_turn(point: MissionWaypoint) -> XmlNode:
    """In the template, the turn of a waypoint that curves. The route's own is a stop."""
    return {"waypointTurnParam": wpml.turn(point, _CURVE)} if point.corner_m else {}


def _template(mission: Mission, actions: list[XmlNode], model: DjiAircraft) -> XmlNode:
    """The editable template of a route.

    Pilot 2 builds the wayline anew from this when the route is saved, so it holds everything.
    """
    return {
        "templateType": "waypoint",
        "templateId": 0,
        "waylineCoordinateSysParam": {
            "coordinateMode": "WGS84",
            "heightMode": wpml.ABOVE_TAKE_OFF,
            "positioningType": "GPS",
        },
        "autoFlightSpeed": mission.waypoints[0].speed_mps,
        "globalHeight": mission.waypoints[0].height_m,
        "caliFlightEnable": 0,
        "gimbalPitchMode": "manual",
        "globalWaypointHeadingParam": wpml.HEADING | wpml.SHORTEST_TURN,
        "globalWaypointTurnMode": wpml.STRAIGHT_AND_STOP,
        "globalUseStraightLine": 1,
        "Placemark": [
            wpml.placemark(mission, index)
            | {
                "ellipsoidHeight": point.height_m,
                "height": point.height_m,
                "waypointSpeed": point.speed_mps,
                **_own_turn(point),
                "useGlobalHeight": 0,
                "useGlobalSpeed": 0,
                "useGlobalHeadingParam": 1,
                "useGlobalTurnParam": 0 if point.corner_m else 1,
                "useStraightLine": 1,
            }
            | actions[index]
            for index, point in enumerate(mission.waypoints)
        ],
        "payloadParam": {"payloadPositionIndex": 0, "imageFormat": model.lenses},
    }
