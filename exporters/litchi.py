"""Litchi Mission Hub CSV: one row a waypoint, heights above the take-off point."""

from exporters import camera, wording
from exporters.limits import FormatLimits, check_photo_interval, warn_above_waypoints
from exporters.mission import LEAST_CORNER_M, Day, Mission
from exporters.output import Output
from exporters.text import csv_bytes, decimal, degrees

LIMITS = FormatLimits(
    waypoints=10_000,
    speed_mps=15,
    height_m=(-200, 500),
    return_height_m=500,
    leg_m=(0.6, 1999),
    straight_m=(0.01, 1999),
    length_m=30_000,
    trigger_distance_m=(0.1, 6000),
)
_CHAINED = (
    "more than 99 waypoints. Litchi 4.24 and later chains them in blocks of 99, "
    "and needs radio contact at each hand-over."
)
_STRAIGHT = ["Path Mode: Straight Lines. With Curved Turns the photos at waypoints are skipped."]
_SHORTEST_S = 2  # between photos
_ACTION_SLOTS = 15
_NO_ACTION, _PHOTO = (-1, 0), (1, 0)  # type and parameter
_TILT_CAMERA = 5
_INTERPOLATE_PITCH = 2
_ABOVE_TAKE_OFF = 0
_OFF = -1


def write(day: Day) -> Output:
    """Write a Litchi CSV for each flight."""
    LIMITS.enforce(day, "Litchi")
    return Output(
        files={f"{mission.name}.csv": _csv(mission) for mission in day.missions},
        heights=wording.ABOVE_LAUNCH,
        by_hand=[
            *(_curved(day) if day.rules.corner_m else _STRAIGHT),
            "Heading Mode: Auto (toward next waypoint).",
            f"Finish Action: {'Land' if day.rules.finish == 'land' else 'None'}.",
            "Max Flight Speed: 15 m/s. Each waypoint carries its own speed.",
            "Leave Above Ground off on every waypoint.",
            wording.RETURN_HEIGHT,
            *wording.failsafes(day.rules),
        ],
        warnings=[
            *warn_above_waypoints(day, 99, _CHAINED),
            *check_photo_interval(day, "Litchi", _SHORTEST_S),
        ],
        good_to_know=wording.stair_warning(day.rules),
    )


def _curved(day: Day) -> list[str]:
    """What the pilot must set and check for curved corners."""
    pitch = "the file's own angle" if day.is_tilted else "-90"
    return [
        "Path Mode: Curved Turns. With Straight Lines the aircraft stops at every corner, and may "
        "outlast its battery. Each waypoint carries its own curve size: change none.",
        f"Leave each waypoint's Gimbal Pitch on Interpolate, at {pitch}. Curved Turns skips "
        f"waypoint actions, so see that the camera points {camera.aim(day)} before the first "
        "survey leg, and tilt it by hand if not.",
    ]


def _csv(mission: Mission) -> bytes:
    return csv_bytes([_row(mission, i, angle) for i, angle in enumerate(mission.headings_deg())])


def _row(mission: Mission, index: int, heading_deg: float) -> dict[str, object]:
    """One waypoint's row, by column heading."""
    point = mission.waypoints[index]
    pitch_deg = round(point.gimbal_deg)  # Litchi's angles are whole degrees
    aim = (_TILT_CAMERA, pitch_deg)
    actions = [] if mission.is_curved else mission.camera_actions(index, aim, _PHOTO)
    actions += [_NO_ACTION] * (_ACTION_SLOTS - len(actions))
    # The aircraft rounds to 0.1 m.
    trigger_m = mission.written_trigger_m(index, places=1, shortest_s=_SHORTEST_S)
    return {
        "latitude": degrees(point.at[0]),
        "longitude": degrees(point.at[1]),
        "altitude(m)": decimal(point.height_m),
        "heading(deg)": round(heading_deg) % 360,
        "curvesize(m)": decimal(max(point.corner_m, LEAST_CORNER_M)) if mission.is_curved else 0,
        "rotationdir": 0,
        "gimbalmode": _INTERPOLATE_PITCH,
        "gimbalpitchangle": pitch_deg,
        **{
            f"action{part}{slot}": value
            for slot, action in enumerate(actions, 1)
            for part, value in zip(("type", "param"), action, strict=True)
        },
        "altitudemode": _ABOVE_TAKE_OFF,
        "speed(m/s)": decimal(point.speed_mps),
        "poi_latitude": 0,
        "poi_longitude": 0,
        "poi_altitude(m)": 0,
        "poi_altitudemode": 0,
        "photo_timeinterval": _OFF,
        "photo_distinterval": decimal(trigger_m) if trigger_m else _OFF,
    }
