"""QGroundControl plans, with the boundary and no-fly zones as the geofence."""

from exporters import autopilots, mavlink, wording
from exporters.limits import warn_flights
from exporters.mavlink import MissionItem
from exporters.mission import Day, Fence, Mission, Rules
from exporters.output import Output
from exporters.text import DEGREE_PLACES, Json, json_bytes

# Both, whatever the autopilot: a doubled photo costs less than a lost one, and the numbers of the
# items, which a recall goes by, must not depend on a setting that one export can change.
_PHOTO = (mavlink.WIRED_PHOTO, mavlink.MAVLINK_PHOTO)
_FIRMWARE = {None: 0, "ardupilot": 3, "px4": 12}
_QUADROTOR, _RELATIVE = 2, 1
_SMALL_BOARD_FENCE_POINTS = 70


def write(day: Day) -> Output:
    """Write a QGroundControl .plan file for each flight."""
    mavlink.LIMITS.enforce(day, "QGroundControl")
    autopilot = day.rules.autopilot
    by_hand = autopilots.by_hand(day, autopilot)
    if any(mission.fences for mission in day.missions):
        by_hand.append(
            "A flight that runs along the boundary can trip the fence by GPS error alone."
        )
    if autopilot is None:
        by_hand.append(
            "QGroundControl will warn that the plan is for another firmware type, since these "
            'files suit either. Accept that, or set mission.autopilot to "ardupilot" or "px4" and '
            "export again."
        )
    return Output(
        files={f"{m.name}.plan": json_bytes(_plan(m, day.rules)) for m in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=by_hand,
        per_flight={m.number: autopilots.for_flight(m, day.rules, autopilot) for m in day.missions},
        good_to_know=wording.stair_warning(day.rules),
        warnings=[
            *mavlink.warnings(day, _PHOTO),
            *warn_flights(
                day,
                lambda m: sum(len(fence.ring) for fence in m.fences) > _SMALL_BOARD_FENCE_POINTS,
                f"the geofence has more than {_SMALL_BOARD_FENCE_POINTS} vertices, which small "
                "autopilots cannot store. If the upload fails, simplify the outlines.",
            ),
        ],
    )


def numbering(mission: Mission, rules: Rules) -> list[int]:
    """For each mission item, the last waypoint reached there, counted from 1."""
    return [item.waypoint for item in mavlink.items(mission, rules, _PHOTO)]


def _plan(mission: Mission, rules: Rules) -> Json:
    items = mavlink.items(mission, rules, _PHOTO)
    return {
        "fileType": "Plan",
        "geoFence": {"circles": [], "polygons": list(map(_polygon, mission.fences)), "version": 2},
        "groundStation": "wadl-field",
        "mission": {
            "cruiseSpeed": mission.top_speed_mps,
            "firmwareType": _FIRMWARE[rules.autopilot],
            "globalPlanAltitudeMode": _RELATIVE,
            "hoverSpeed": mission.waypoints[0].speed_mps,
            "items": [_item(item, number) for number, item in enumerate(items, 1)],
            "plannedHomePosition": [*mission.launch, round(mission.elevation_m or 0, 3)],
            "vehicleType": _QUADROTOR,
            "version": 2,
        },
        "rallyPoints": {"points": [], "version": 2},
        "version": 1,
    }


def _item(item: MissionItem, number: int) -> Json:
    height = {"AMSLAltAboveTerrain": None, "Altitude": item.params[6], "AltitudeMode": _RELATIVE}
    return {
        **(height if item.has_position else {}),
        "autoContinue": True,
        "command": int(item.command),
        "doJumpId": number,
        "frame": mavlink.ABOVE_HOME if item.has_position else mavlink.NO_POSITION,
        "params": item.params,
        "type": "SimpleItem",
    }


def _polygon(fence: Fence) -> Json:
    corners = [[round(value, DEGREE_PLACES) for value in at] for at in fence.ring]
    return {"inclusion": fence.keep_inside, "polygon": corners, "version": 1}
