"""DJI Pilot 2 KMZ, for enterprise aircraft: an editable template and the wayline that is flown."""

from itertools import count
from math import inf
from typing import NamedTuple

from exporters import wording, wpml
from exporters.limits import Limits
from exporters.mission import Day, Mission, Rules
from exporters.output import Output
from exporters.text import round_down, round_up
from exporters.wpml import Node

LIMITS = Limits(waypoints=65_535, speed_mps=15, height_m=(-1500, 1500), return_height_m=1500)


class Model(NamedTuple):
    title: str
    drone: int
    variant: int
    payload: int


MODELS = {
    "m300": Model("Matrice 300 RTK with a P1", 60, 0, 50),
    "m350": Model("Matrice 350 RTK with a P1", 89, 0, 50),
    "m30": Model("Matrice 30", 67, 0, 52),
    "m30t": Model("Matrice 30T", 67, 1, 53),
    "m3e": Model("Mavic 3E", 77, 0, 66),
    "m3t": Model("Mavic 3T", 77, 1, 67),
    "m3m": Model("Mavic 3M", 77, 2, 68),
    "m3d": Model("Matrice 3D", 91, 0, 80),
    "m3td": Model("Matrice 3TD", 91, 1, 81),
    "m4t": Model("Matrice 4T", 99, 1, 89),
}
_HEADING = wpml.HEADING | {"waypointHeadingAngleEnable": 0, "waypointHeadingPoiIndex": 0}


def write(day: Day) -> Output:
    LIMITS.enforce(day, "DJI Pilot 2")
    model = MODELS[day.rules.dji_model or "m3e"]
    return Output(
        files={f"{m.name}.kmz": _kmz(m, day.rules, model) for m in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=[
            f"The files name a {model.title}. For another aircraft, set aircraft.dji_model in "
            "the site file and export again.",
            "In the preflight check, see that the return-to-home height is the flight's own.",
            *wording.failsafes(day.rules, signal_loss=False),
        ],
        warnings=wording.no_stairs(day.rules),
    )


def _kmz(mission: Mission, rules: Rules, model: Model) -> bytes:
    first = mission.waypoints[0]
    config = wpml.behaviour(rules) | {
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
    actions = _camera_actions(mission)
    return wpml.kmz(
        "1.0.3",
        template=wpml.CREATED | {"missionConfig": config, "Folder": _template(mission, actions)},
        waylines={"missionConfig": config, "Folder": wpml.wayline(mission, _HEADING, actions)},
    )


def _camera_actions(mission: Mission) -> list[Node]:
    numbers, photo = count(), ("takePhoto", wpml.PHOTO)
    run_ends = {first - 1: last - 1 for first, last in mission.survey_runs()}
    per_waypoint = []
    for index, point in enumerate(mission.waypoints):
        groups = []
        steps = [("gimbalRotate", wpml.LOOK_DOWN)] * mission.aims_camera(index)
        if steps := steps + [photo] * point.photo:
            here = [wpml.action(number, *step) for number, step in enumerate(steps)]
            groups.append(wpml.action_group(next(numbers), (index, index), "sequence", here))
        if index in run_ends:
            # One trigger for the whole run: two groups must not both be live at a waypoint.
            run, along = (index, run_ends[index]), [wpml.action(0, *photo)]
            every_m = min(p.photo_spacing_m or inf for p in mission.waypoints[slice(*run)])
            groups.append(
                wpml.action_group(next(numbers), run, "sequence", along, round_down(every_m, 2))
            )
        per_waypoint.append({"actionGroup": groups})
    return per_waypoint


def _template(mission: Mission, actions: list[Node]) -> Node:
    """Pilot 2 builds the wayline anew from this when the route is saved, so it holds everything."""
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
        "globalWaypointHeadingParam": wpml.HEADING | {"waypointHeadingPoiIndex": 0},
        "globalWaypointTurnMode": wpml.STRAIGHT_AND_STOP,
        "globalUseStraightLine": 1,
        "Placemark": [
            wpml.place(mission, index)
            | {
                "ellipsoidHeight": point.height_m,
                "height": point.height_m,
                "waypointSpeed": point.speed_mps,
                "useGlobalHeight": 0,
                "useGlobalSpeed": 0,
                "useGlobalHeadingParam": 1,
                "useGlobalTurnParam": 1,
                "useStraightLine": 1,
            }
            | actions[index]
            for index, point in enumerate(mission.waypoints)
        ],
        "payloadParam": {"payloadPositionIndex": 0},
    }
