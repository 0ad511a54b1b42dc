"""DJI's waypoint markup language, WPML: the parts that Pilot 2 and DJI Fly share.

An element's content is a dict of its children; a list as a value repeats that child.
"""

import io
import math
import time
import zipfile
from typing import Any

from exporters.mission import CREATED_S, Mission, MissionWaypoint, Rules
from exporters.text import decimal, degrees

XmlNode = dict[str, Any]
ActionsById = dict[int, tuple[str, XmlNode]]  # each is a function's name and its parameters

CREATED: XmlNode = {"createTime": CREATED_S * 1000, "updateTime": CREATED_S * 1000}
ABOVE_TAKE_OFF = "relativeToStartPoint"
STRAIGHT_AND_STOP = "toPointAndStopWithDiscontinuityCurvature"
STRAIGHT_M = (0.01, math.inf)  # the damping distances at its ends must sum to less than a leg
HEADING: XmlNode = {
    "waypointHeadingMode": "followWayline",
    "waypointHeadingAngle": 0,
    "waypointPoiPoint": "0.000000,0.000000,0.000000",
}
# "followBadArc" is DJI's name for turning the nose the shorter way round.
SHORTEST_TURN: XmlNode = {"waypointHeadingPathMode": "followBadArc", "waypointHeadingPoiIndex": 0}
PHOTO: XmlNode = {"payloadPositionIndex": 0, "useGlobalPayloadLensIndex": 0}

_KML_TAGS = {"Document", "Folder", "Placemark", "Point", "coordinates"}
_LOST_ACTION = {"return": "goBack", "continue": "goBack", "hover": "hover", "land": "landing"}


def mission_config(rules: Rules) -> XmlNode:
    """The start of `missionConfig`: what to do at the end and on signal loss."""
    return {
        "flyToWaylineMode": "safely",
        "finishAction": "autoLand" if rules.finish == "land" else "noAction",
        "exitOnRCLost": "goContinue" if rules.on_signal_loss == "continue" else "executeLostAction",
        "executeRCLostAction": _LOST_ACTION[rules.on_signal_loss],
    }


def placemark(mission: Mission, index: int) -> XmlNode:
    """The start of a waypoint's `Placemark`: its position and index."""
    lat, lon = mission.waypoints[index].at
    return {"Point": {"coordinates": f"{degrees(lon)},{degrees(lat)}"}, "index": index}


def gimbal(point: MissionWaypoint) -> XmlNode:
    """The parameters of a `gimbalRotate` to a waypoint's pitch. The yaw is left to the nose."""
    return {
        "gimbalRotateMode": "absoluteAngle",
        "gimbalPitchRotateEnable": 1,
        "gimbalPitchRotateAngle": point.gimbal_deg,
        "gimbalRollRotateEnable": 0,
        "gimbalRollRotateAngle": 0,
        "gimbalYawRotateEnable": 0,
        "gimbalYawRotateAngle": 0,
        "gimbalRotateTimeEnable": 0,
        "gimbalRotateTime": 0,
        "payloadPositionIndex": 0,
    }


def turn(point: MissionWaypoint, curve_mode: str) -> XmlNode:
    """A waypoint's `waypointTurnParam`: a stop, or a curve in the app's own turn mode."""
    mode = curve_mode if point.corner_m else STRAIGHT_AND_STOP
    return {"waypointTurnMode": mode, "waypointTurnDampingDist": point.corner_m}


def wayline(mission: Mission, extras: list[XmlNode], curve_mode: str) -> XmlNode:
    """The `Folder` of the route that is flown. `extras` ends each waypoint's `Placemark`."""
    heading = HEADING | {"waypointHeadingAngleEnable": 0} | SHORTEST_TURN
    return {
        "templateId": 0,
        "executeHeightMode": ABOVE_TAKE_OFF,
        "waylineId": 0,
        "distance": round(mission.length_m, 1),
        "duration": round(mission.seconds, 1),
        "autoFlightSpeed": mission.waypoints[0].speed_mps,
        "Placemark": [
            placemark(mission, index)
            | {
                "executeHeight": point.height_m,
                "waypointSpeed": point.speed_mps,
                "waypointHeadingParam": heading,
                "waypointTurnParam": turn(point, curve_mode),
                "useStraightLine": 1,
            }
            | extras[index]
            for index, point in enumerate(mission.waypoints)
        ],
    }


def action_group(
    number: int, span: tuple[int, int], mode: str, actions: ActionsById, every_m: float = 0
) -> XmlNode:
    """Actions to run on reaching a waypoint or, with `every_m`, all along the span."""
    trigger: XmlNode = {"actionTriggerType": "reachPoint"}
    if every_m:
        trigger = {"actionTriggerType": "multipleDistance", "actionTriggerParam": every_m}
    return {
        "actionGroupId": number,
        "actionGroupStartIndex": span[0],
        "actionGroupEndIndex": span[1],
        "actionGroupMode": mode,
        "actionTrigger": trigger,
        "action": [
            {"actionId": key, "actionActuatorFunc": function, "actionActuatorFuncParam": parameters}
            for key, (function, parameters) in actions.items()
        ],
    }


def kmz(version: str, template: XmlNode, waylines: XmlNode) -> bytes:
    """Zip a template and its waylines into a KMZ, with the same bytes on every run."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, document in (("template.kml", template), ("waylines.wpml", waylines)):
            entry = zipfile.ZipInfo(f"wpmz/{name}", time.gmtime(CREATED_S)[:6])
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # alike on every laptop
            archive.writestr(entry, _xml(version, document), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _xml(version: str, document: XmlNode) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2" '
        f'xmlns:wpml="http://www.dji.com/wpmz/{version}">',
    ]
    _add_lines(lines, {"Document": document}, "  ")
    return "\n".join([*lines, "</kml>\n"])


def _add_lines(lines: list[str], node: XmlNode, indent: str) -> None:
    """Append an element's children to `lines` as XML, several times faster than ElementTree.

    Nothing is escaped, since no name of the operator's is in these files.
    """
    for key, content in node.items():
        tag = key if key in _KML_TAGS else f"wpml:{key}"
        for value in content if isinstance(content, list) else [content]:
            if isinstance(value, dict):
                lines.append(f"{indent}<{tag}>")
                _add_lines(lines, value, indent + "  ")
                lines.append(f"{indent}</{tag}>")
            else:
                text = decimal(value) if isinstance(value, float) else value
                lines.append(f"{indent}<{tag}>{text}</{tag}>")
