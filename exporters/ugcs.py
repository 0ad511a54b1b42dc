"""UgCS JSON: a route file for each flight as 5.12 exports them, and one mission file for 4.x.

Angles are radians, tilt is positive downwards, and heights are above UgCS's own terrain.
"""

import math

from exporters import camera, ugcs_checks, wording
from exporters.limits import warn_flights
from exporters.mission import CREATED_S, LEAST_CORNER_M, Day, LatLon, Mission, Rules
from exporters.output import Output
from exporters.text import Json, json_bytes, round_up
from exporters.ugcs_profile import PROFILE_NAME, vehicle_profile

MISSION_FILE = "mission-all-flights.json"
_VERSION_5 = {"major": 5, "minor": 12, "patch": 0, "build": "8178", "component": "DATABASE"}
_VERSION_4 = {"major": 4, "minor": 0, "build": 187, "component": "DATABASE"}
_FAILSAFE = {"return": "GO_HOME", "continue": "CONTINUE", "hover": "WAIT", "land": "LAND"}
_PHOTO: Json = {"type": "CameraTrigger", "state": "SINGLE_SHOT"}
# wadl writes this, and the logs of its flights show curves. Real 5.12 exports have it too.
_ADAPTIVE_BANK_TURN = "STRAIGHT"
_ACTIONS_IGNORED = (
    "with curved corners, DJI aircraft may ignore UgCS's camera actions. On those, point the "
    "camera {aim} and start the photo timer by hand, as the pilot's notes say."
)
_CURVES_BY_HAND = [
    "Use UgCS 5. UgCS 4 cannot size each curve, so no mission file is written for it.",
    "See that each curved waypoint shows Adaptive Bank Turn and a corner radius of its own. Do not "
    "choose Spline, or one radius for the route: those may cross a no-fly zone.",
    "For ArduPilot or PX4, use the qgc format instead: it holds at the corners that are too narrow "
    "for their curves.",
    "On a DJI aircraft, point the camera {aim} yourself, and start capture by interval in "
    "the mobile app, as given for each flight. Otherwise NO photo may be taken.",
]


def write(day: Day) -> Output:
    """Write a UgCS 5 route file for each flight, and one UgCS 4 mission file of them all."""
    ugcs_checks.enforce(day)
    files = {f"{m.name}.json": json_bytes(_route_file(m, day.rules)) for m in day.missions}
    routes = {m.number: _route_with_landing(m, day.rules) for m in day.missions if not m.is_curved}
    if routes:
        files[MISSION_FILE] = json_bytes(_mission_file(day, list(routes.values())))
    aim = "at its tilt" if day.is_tilted else "down"
    return Output(
        files=files,
        shared_parts={number: json_bytes(route, indent=None) for number, route in routes.items()},
        heights=ugcs_checks.heights(day.rules),
        by_hand=[
            f"Change each route's vehicle profile from \"{PROFILE_NAME}\" to your aircraft's.",
            *(line.format(aim=camera.aim(day)) for line in _CURVES_BY_HAND if day.rules.corner_m),
            _ending(day.rules),
            "Check that the emergency return altitude is the flight's return height.",
        ],
        per_flight={m.number: text for m in day.missions if (text := _by_hand(m, day.rules))},
        warnings=[
            *ugcs_checks.warnings(day),
            *warn_flights(day, lambda mission: mission.is_curved, _ACTIONS_IGNORED.format(aim=aim)),
        ],
    )


def _ending(rules: Rules) -> str:
    """What the pilot must set for the end of each route."""
    if rules.finish != "land":
        return "Action after the last waypoint: hover."
    but = "" if rules.corner_m else f"; only {MISSION_FILE} holds one"
    return f"Add a Landing at the launch spot to each route{but}."


def _by_hand(mission: Mission, rules: Rules) -> str:
    """What the pilot must know or set for one flight. Often nothing."""
    parts = [f"On a DJI aircraft: {wording.photo_timer(mission)}"] if mission.is_curved else []
    if (top_m := _max_altitude_m(mission, rules)) > rules.ceiling_m:
        parts.append(
            f"The route's maximum altitude is {top_m:g} m, to allow its return "
            f"height. The site's ceiling is still {rules.ceiling_m:g} m above the ground."
        )
    return " ".join(parts)


def _route_file(mission: Mission, rules: Rules) -> Json:
    """The UgCS 5 document of one flight."""
    route = _route(mission, rules)
    route["creationTime"] *= 1000
    # Required. A waypoint that stops does not use it, and one that curves has its own.
    route["cornerRadius"] = LEAST_CORNER_M if mission.is_curved else 1.0
    for segment, point in zip(route["segments"], mission.waypoints, strict=True):
        segment["parameters"]["cornerRadius"] = point.corner_m or None
    return {
        "version": _VERSION_5,
        "payloadProfiles": [],
        "vehicleProfiles": [vehicle_profile(rules, _max_altitude_m(mission, rules), major=5)],
        "route": route,
    }


def _route_with_landing(mission: Mission, rules: Rules) -> Json:
    route = _route(mission, rules)
    if rules.finish == "land":
        route["segments"].append(_segment("Landing", mission.launch, 0, [], {}))
    return route


def _mission_file(day: Day, routes: list[Json]) -> Json:
    """The UgCS 4 document that holds every flight's route."""
    return {
        "version": _VERSION_4,
        "payloadProfiles": [],
        "vehicleProfiles": [
            vehicle_profile(day.rules, max(r["maxAltitude"] for r in routes), major=4)
        ],
        "mission": {
            "name": day.name,
            "description": None,
            "creationTime": CREATED_S,
            "routes": routes,
        },
        "vehicles": [],
    }


def _route(mission: Mission, rules: Rules) -> Json:
    """One flight as a UgCS route, in the form that both versions share."""
    failsafes = {
        "rcLost": rules.on_signal_loss,
        "gpsLost": rules.on_gps_loss,
        "lowBattery": rules.on_low_battery,
        "datalinkLost": rules.on_datalink_loss,
    }
    return {
        "name": mission.name,
        "creationTime": CREATED_S,
        "scheduledTime": None,
        "startDelay": None,
        "vehicleProfile": PROFILE_NAME,
        "trajectoryType": rules.trajectory.upper(),
        "safeAltitude": float(round_up(mission.return_height_m)),
        "maxAltitude": _max_altitude_m(mission, rules),
        "initialSpeed": round(mission.waypoints[0].speed_mps, 4),
        "maxSpeed": None,
        "failsafes": {event: action and _FAILSAFE[action] for event, action in failsafes.items()},
        "checkAerodromeNfz": True,
        "checkCustomNfz": True,
        "segments": [_waypoint(mission, index) for index in range(len(mission.waypoints))],
        "takeoffHeight": None,
    }


def _max_altitude_m(mission: Mission, rules: Rules) -> float:
    """The route's maximum altitude: the ceiling, or the return height if that is higher."""
    return float(max(rules.ceiling_m, round_up(mission.return_height_m)))


def _waypoint(mission: Mission, index: int) -> Json:
    point = mission.waypoints[index]
    tilt = math.radians(-point.gimbal_deg)
    aim: Json = {"type": "CameraControl", "tilt": tilt, "roll": 0.0, "yaw": 0.0, "zoomLevel": None}
    actions = mission.camera_actions(index, aim, _PHOTO)
    if trigger_m := mission.written_trigger_m(index):
        # A series lasts only to the next waypoint, so none needs stopping.
        actions.append(
            {
                "type": "CameraSeriesByDistance",
                "interval": trigger_m,
                "shotsNumber": None,
                "startDelay": None,
                "autoCalc": False,
            }
        )
    turn = _ADAPTIVE_BANK_TURN if point.corner_m else "STOP_AND_TURN"
    motion = {"speed": round(point.speed_mps, 4), "wpTurnType": turn}
    return _segment("Waypoint", point.at, point.above_ground_m, actions, motion)


def _segment(kind: str, at: LatLon, height_m: float, actions: list[Json], motion: Json) -> Json:
    """A waypoint or a landing, as a segment of a route."""
    return {
        "type": kind,
        "actions": actions,
        "point": {
            "latitude": math.radians(at[0]),
            "longitude": math.radians(at[1]),
            "altitude": round(float(height_m), 3),
            "altitudeType": "AGL",
        },
        "parameters": {
            "avoidObstacles": True,
            "avoidTerrain": True,
            **motion,
            "altitudeType": "AGL",
        },
    }
