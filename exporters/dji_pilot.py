"""DJI Pilot 2 KMZ, for enterprise aircraft: an editable template and the wayline that is flown."""

from itertools import count
from math import inf
from typing import NamedTuple

from exporters import wording, wpml
from exporters.limits import FormatLimits
from exporters.mission import Day, Mission, Rules
from exporters.output import Output
from exporters.text import round_up
from exporters.trigger import run_trigger_m
from exporters.wpml import XmlNode

LIMITS = FormatLimits(waypoints=65_535, speed_mps=15, height_m=(-1500, 1500), return_height_m=1500)
_AIM = ("gimbalRotate", wpml.GIMBAL_NADIR)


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
            *wording.failsafes(day.rules, signal_loss=False),
        ],
        warnings=wording.stair_warning(day.rules),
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
    template, wayline = _template(mission, actions, model), wpml.wayline(mission, actions)
    return wpml.kmz(
        "1.0.3",
        template=wpml.CREATED | {"missionConfig": config, "Folder": template},
        waylines={"missionConfig": config, "Folder": wayline},
    )


def _camera_actions(mission: Mission, model: DjiAircraft) -> list[XmlNode]:
    """The gimbal, photo and distance trigger actions of each waypoint."""
    lenses = {"payloadLensIndex": model.lenses} if model.names_lenses else {}
    numbers, photo = count(), ("takePhoto", wpml.PHOTO | lenses)
    run_ends = {first - 1: last - 1 for first, last in mission.survey_runs()}
    per_waypoint = []
    for index in range(len(mission.waypoints)):
        groups = []
        if here := dict(enumerate(mission.camera_actions(index, _AIM, photo))):
            groups.append(wpml.action_group(next(numbers), (index, index), "sequence", here))
        if index in run_ends:
            # One trigger for the whole run: two groups must not both be live at a waypoint.
            run = (index, run_ends[index])
            legs = mission.legs[slice(*run)]
            planned_m = min(leg.start.trigger_distance_m or inf for leg in legs)
            every_m = run_trigger_m([leg.horizontal_m for leg in legs], planned_m, places=2)
            groups.append(wpml.action_group(next(numbers), run, "sequence", {0: photo}, every_m))
        per_waypoint.append({"actionGroup": groups})
    return per_waypoint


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
                "useGlobalHeight": 0,
                "useGlobalSpeed": 0,
                "useGlobalHeadingParam": 1,
                "useGlobalTurnParam": 1,
                "useStraightLine": 1,
            }
            | actions[index]
            for index, point in enumerate(mission.waypoints)
        ],
        "payloadParam": {"payloadPositionIndex": 0, "imageFormat": model.lenses},
    }
