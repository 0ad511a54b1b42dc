"""QGroundControl plans, with the boundary and no-fly zones as the geofence."""

from typing import Any

from exporters import mavlink, wording
from exporters.limits import warn_of
from exporters.mavlink import Command, Item
from exporters.mission import Day, Fence, Mission, Rules
from exporters.output import Output
from exporters.text import DEGREE_PLACES, json_bytes

_PHOTO: mavlink.Step = (Command.IMAGE_START_CAPTURE, (0, 0, 1, 0, 0, 0, 0))
_GENERIC_FIRMWARE, _QUADROTOR, _RELATIVE = 0, 2, 1
_SMALL_BOARD_FENCE_POINTS = 70


def write(day: Day) -> Output:
    mavlink.LIMITS.enforce(day, "QGroundControl")
    by_hand = mavlink.by_hand(day.rules)
    if any(mission.fences for mission in day.missions):
        by_hand.append(
            "Switch the geofence on (ArduPilot FENCE_ENABLE, PX4 GF_ACTION). A flight that runs "
            "along the boundary can trip it by GPS error alone."
        )
    return Output(
        files={f"{m.name}.plan": json_bytes(_plan(m, day.rules)) for m in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=by_hand,
        warnings=[
            *mavlink.warnings(day, _PHOTO),
            *warn_of(
                day,
                lambda m: sum(len(fence.ring) for fence in m.fences) > _SMALL_BOARD_FENCE_POINTS,
                f"the geofence has more than {_SMALL_BOARD_FENCE_POINTS} vertices, which small "
                "autopilots cannot store. If the upload fails, simplify the outlines.",
            ),
        ],
    )


def numbering(mission: Mission, rules: Rules) -> list[int]:
    return [item.waypoint for item in mavlink.items(mission, rules, _PHOTO)]


def _plan(mission: Mission, rules: Rules) -> dict[str, Any]:
    items = mavlink.items(mission, rules, _PHOTO)
    return {
        "fileType": "Plan",
        "geoFence": {"circles": [], "polygons": list(map(_polygon, mission.fences)), "version": 2},
        "groundStation": "wadl-field",
        "mission": {
            "cruiseSpeed": mission.top_speed_mps,
            "firmwareType": _GENERIC_FIRMWARE,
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


def _item(item: Item, number: int) -> dict[str, Any]:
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


def _polygon(fence: Fence) -> dict[str, Any]:
    corners = [[round(value, DEGREE_PLACES) for value in at] for at in fence.ring]
    return {"inclusion": fence.keep_inside, "polygon": corners, "version": 1}
