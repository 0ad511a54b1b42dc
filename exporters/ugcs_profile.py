"""The vehicle profile that a UgCS file must bring along.

Only the platform codes of the Matrice 100 and 350 are known, so the profile is a stand-in with a
name of its own, which cannot replace one of the operator's.
"""

from exporters.mission import Rules
from exporters.text import Json

PROFILE_NAME = "wadl-field stand-in"
TOP_SPEED_MPS = 15.0

_AIRFRAME_KEYS = ("height", "width", "length", "dryTakeoffWeight", "maxTakeoffWeight")
# Model key, platform code, airframe in m and kg, battery in kg, most waypoints.
_MATRICE_100 = ("dji_matrice_100", "DjiMatrice100", (0.25, 0.65, 0.65, 2.4, 3.6), 0.67, 99)
_MATRICE_350 = ("dji_matrice_300", "DjiMatrice350RTK", (0.43, 0.67, 0.81, 6.47, 9.2), 1.35, 65535)
_FASTEST_CLIMB_MPS, _FASTEST_DESCENT_MPS = 6.0, 5.0
_UNSET = (
    *(f"{level}BatteryVoltage" for level in ("charged", "discharged", "normal", "low")),
    *(f"{level}BatteryPowerLevel" for level in ("normal", "low")),
    *(f"{end}RangefinderDistance" for end in ("min", "max")),
    *(f"landing{what}" for what in ("FlareAltitude", "FlareTime", "FlareDamp", "SinkRate")),
    *(f"landing{what}" for what in ("GroundSpeed", "ApproachAirspeed", "SpeedWeighting")),
    *("landingRangefinderEnabled", "glideSlope", "minThrottle"),
    *("minLandingPitch", "maxAutoFlightPitch", "maxPitch"),
)


def vehicle_profile(rules: Rules, max_altitude_m: float, major: int) -> Json:
    """The stand-in vehicle profile, in the form of UgCS's major version 4 or 5."""
    is_older = major < 5 or (rules.preset or "").startswith("matrice-100")
    model, platform, airframe, battery_kg, waypoints = _MATRICE_100 if is_older else _MATRICE_350
    parameters = {
        **dict(zip(_AIRFRAME_KEYS, airframe, strict=True)),
        "batteryWeight": battery_kg,
        "maxWaypoints": float(waypoints),
        "maxFlightTime": float(rules.battery_s),
        "maxAltitudeAgl": max_altitude_m,
        "maxAltitude": 5000.0,
        "maxHorizontalSpeed": TOP_SPEED_MPS,
        "defaultHorizontalSpeed": 5.0,
        "maxClimbRate": _FASTEST_CLIMB_MPS,
        "defaultClimbRate": min(float(rules.climb_mps), _FASTEST_CLIMB_MPS),
        "maxDescentRate": _FASTEST_DESCENT_MPS,
        "defaultDescentRate": min(float(rules.descent_mps), _FASTEST_DESCENT_MPS),
        "windResistance": 10.0,
        "lowGpsSatellites": 7.0,
        "normalGpsSatellites": 9.0,
        "lowTelemetryLevel": 50.0,
        "normalTelemetryLevel": 70.0,
        "safeDistanceToTerrain": 5.0,
        "safeDistanceToObstacle": 20.0,
        "waypointAcceptanceRadius": 2.0,
        "fenceRadius": 5000.0,
        **dict.fromkeys(_UNSET),
    }
    if major >= 5:
        parameters |= {
            "fenceAltitude": 500.0,
            "minDistanceBetweenWaypoint": 0.5,
            "initialSpeed": 5.0,
            "waypointMaxWaitTime": 25.0,
            "cornerRadius": 1.0,
        }
    return {
        "name": PROFILE_NAME,
        **({"code": None} if major >= 5 else {"sealed": False, "unremovable": False}),
        "vehicleType": "MULTICOPTER",
        "modelKey": model,
        "imageKey": model,
        "platformCode": platform,
        "primary": False,
        "payloadProfiles": [],
        "parameters": parameters,
    }
