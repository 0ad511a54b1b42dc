"""UgCS CSV: waypoints with a photo flag and a tilt, and nothing about the route as a whole."""

from exporters import ugcs_checks, wording
from exporters.limits import STOP_INSTEAD, RefusedError
from exporters.mission import Day, Mission
from exporters.output import Output
from exporters.text import csv_bytes, decimal, degrees


def write(day: Day) -> Output:
    """Write a UgCS CSV for each flight."""
    if any(mission.is_curved for mission in day.missions):
        raise RefusedError(
            "UgCS CSV holds no curves, and takes photos only at waypoints, which curved turns "
            f"skip. Use the ugcs format, or set {STOP_INSTEAD}."
        )
    ugcs_checks.enforce(day)
    return Output(
        files={f"{mission.name}.csv": _csv(mission) for mission in day.missions},
        heights=ugcs_checks.heights(day.rules),
        by_hand=[
            "The CSV takes photos only at waypoints. Add a camera action by time to the survey "
            "waypoints, as given for each flight, or the ground between them is missed.",
            f"Trajectory type: {day.rules.trajectory}. Turn type: Stop and Turn.",
            *wording.for_any_controller(day.rules),
        ],
        per_flight={mission.number: wording.photo_timer(mission) for mission in day.missions},
        warnings=ugcs_checks.warnings(day),
    )


def _csv(mission: Mission) -> bytes:
    rows = [
        {
            "Latitude": degrees(point.at[0]),
            "Longitude": degrees(point.at[1]),
            "AltitudeAGL": decimal(point.above_ground_m, 3),
            "Speed": decimal(point.speed_mps),
            "Picture": "TRUE" if point.photo else "FALSE",
            "WP": number,
            "CameraTilt": decimal(-point.gimbal_deg),  # 90 is straight down
            "UavYaw": "",
            "WaitTime": "",
        }
        for number, point in enumerate(mission.waypoints, 1)
    ]
    return csv_bytes(rows)
