"""Both time rules against the logs of real missions, flown at Cape Crozier in 2019-20.

    python -m tests.benchmarks.real_flights [FOLDER]

The folder holds crozier_flights.csv and crozier_waypoints.csv. A mission is timed from its first
waypoint to its last. The errors are given for all missions, and then for those that the logs
mark as held out of the fit. Short tests, and flights with a fault in their speed, are left out.
"""

import csv
import statistics
import sys
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from tests.conftest import SHARED
from wadl_field.flight.timing import time_flight
from wadl_field.flight.waypoints import LocalWaypoint, turn_angles
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft

RULES = {"flat": Aircraft(), "measured": Aircraft(accel_mps2=2.3, climb_mps=3, descent_mps=3)}
CORNERS = {"stop": "Stops", "tight": "Curves of 0.2 m", "round": "Curves of 15 to 20 m"}
GIMBAL_S = 4  # for each move at a stop. The planner has these in takeoff_s, which is not timed here
CLOSE_PERCENT = 3


class LoggedFlight(NamedTuple):
    corners: str
    held_out: bool
    waypoints: list[LocalWaypoint]
    gimbal_moves: int  # that it waited for: a curved mission skips them
    seconds: float


class Score(NamedTuple):
    flights: int
    median_percent: float  # below zero, the rule is too quick
    close: int


def read_flights(folder):
    def rows(name):
        return list(csv.DictReader((folder / name).read_text(encoding="utf-8").splitlines()))

    by_flight = groupby(rows("crozier_waypoints.csv"), itemgetter("flight"))
    missions = {flight: list(points) for flight, points in by_flight}
    return [
        LoggedFlight(
            log["turns"],
            log["use"] == "held",
            waypoints_of(missions[log["flight"]], curved=log["turns"] != "stop"),
            int(log["gimbal_actions"]) if log["turns"] == "stop" else 0,
            float(log["route_s"]),
        )
        for log in rows("crozier_flights.csv")
        if log["use"] in ("fit", "held")
    ]


def waypoints_of(rows, curved):
    """A logged mission in metres. A curve takes at most half of either leg."""
    positions = [(float(row["lat"]), float(row["lon"])) for row in rows]
    spots = (Frame(positions[0]).to_xy(positions) @ (1, 1j)).tolist()
    points = [
        # The last waypoint has no leg, and so no speed.
        LocalWaypoint(at, float(row["height_m"]), float(row["speed_to_next_mps"] or "nan"))
        for at, row in zip(spots, rows, strict=True)
    ]
    for k, angle in enumerate(turn_angles(points)):
        if curved and angle is not None:
            room_m = min(abs(spots[k] - spots[k - 1]), abs(spots[k + 1] - spots[k])) / 2
            points[k] = points[k]._replace(corner_m=min(float(rows[k]["corner_m"]), room_m))
    return points


def error_percent(flight, aircraft):
    arrive_s = time_flight(flight.waypoints, 0, aircraft).arrive_s
    gimbal_s = GIMBAL_S * flight.gimbal_moves if aircraft.is_measured else 0
    return 100 * (arrive_s[-1] - arrive_s[0] + gimbal_s - flight.seconds) / flight.seconds


def score(flights, corners, rule):
    errors = [error_percent(each, RULES[rule]) for each in flights if each.corners == corners]
    close = sum(abs(error) <= CLOSE_PERCENT for error in errors)
    return Score(len(errors), round(statistics.median(errors), 1), close)


def main():
    logged = read_flights(Path(sys.argv[1]) if sys.argv[1:] else SHARED / "data" / "logs")
    print(f"The median error of each rule, and the flights within {CLOSE_PERCENT}%.")
    for title, flights in (("All", logged), ("Held out", [f for f in logged if f.held_out])):
        print(f"\n{title:20}  Flights" + "".join(f"{rule.capitalize():>14}" for rule in RULES))
        for corners, name in CORNERS.items():
            scores = [score(flights, corners, rule) for rule in RULES]
            cells = "".join(f"{each.median_percent:+9.1f}%{each.close:4}" for each in scores)
            print(f"{name:20}{scores[0].flights:9}{cells}")


if __name__ == "__main__":
    main()
