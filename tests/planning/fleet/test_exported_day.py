"""Fly the exported Litchi files second by second, with none of the scheduler's code or times."""

import csv
import itertools
import math

import numpy as np
import pytest

from tests.planning.drawn import ramp, terrain_tables
from tests.sites import at, box, make_site, shape
from wadl_field.exporting.export import export_plan
from wadl_field.planning.pipeline import plan_site
from wadl_field.site.frame import Frame
from wadl_field.site.load import load_site

LATE_S = 30


def fly(path, aircraft, frame, elevation_m):
    """East, north and true height at each whole second after take-off."""
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    xy = frame.to_xy([(row["latitude"], row["longitude"]) for row in rows])
    air = np.column_stack([xy, [float(row["altitude(m)"]) for row in rows]])
    points = [(*xy[0], 0), *air, (*xy[-1], 0)]
    speeds_mps = [math.inf, *(float(row["speed(m/s)"]) for row in rows)]
    log, before = [(0, *points[0])], 0
    for (a, b), speed_mps in zip(itertools.pairwise(points), speeds_mps, strict=True):
        step, rise_m = complex(b[0] - a[0], b[1] - a[1]), b[2] - a[2]
        if abs(before) > 0.5 and abs(step) > 0.5:
            right_angles = abs(np.angle(step / before, deg=True)) / 90
            log.append((log[-1][0] + aircraft.turn_s * max(1, right_angles), *a))
        vertical_s = max(rise_m / aircraft.climb_mps, -rise_m / aircraft.descent_mps)
        log.append((log[-1][0] + max(abs(step) / speed_mps, vertical_s), *b))
        before = step
    times_s, *columns = np.transpose(log)
    track = np.column_stack([np.interp(np.arange(times_s[-1]), times_s, c) for c in columns])
    return track + np.array([0, 0, elevation_m or 0])


def tracks_of(plan, folder):
    export_plan(plan, folder, ["litchi"])
    paths = sorted((folder / "litchi").glob("*.csv"))
    frame = Frame(plan.site.homes[0].at)
    return [
        (flight, fly(path, plan.site.aircraft, frame, flight.elevation_m))
        for flight, path in zip(plan.flights, paths, strict=True)
    ]


def encounters(tracks, late_s):
    """For each pair and each delay of either launch: distances apart and above, each second."""
    for (a, one), (b, other) in itertools.combinations(tracks, 2):
        heights_known = a.home == b.home or None not in (a.elevation_m, b.elevation_m)
        for delay_s in range(-late_s, late_s + 1):
            gap_s = round(b.start_s - a.start_s) + delay_s
            first, second = one[max(gap_s, 0) :], other[max(-gap_s, 0) :]
            if together := min(len(first), len(second)):
                apart = first[:together] - second[:together]
                yield np.hypot(apart[:, 0], apart[:, 1]), abs(apart[:, 2]) * heights_known


def keeps_apart(tracks):
    return all(((h > 14.95) | (v > 7.95)).all() for h, v in encounters(tracks, LATE_S))


def check_day(site, folder):
    plan = plan_site(site, jobs=1)
    tracks = tracks_of(plan, folder)
    assert len({flight.aircraft for flight in plan.flights}) == site.fleet.drones
    assert keeps_apart(tracks)
    closest = plan.separation.closest
    reported_m = math.hypot(closest.horizontal_m, closest.vertical_m or 0)
    sampled_m = min(np.hypot(h, v).min() for h, v in encounters(tracks, 0))
    assert reported_m - 0.1 <= sampled_m <= reported_m + site.aircraft.transit_mps
    return tracks


def crowded_site(homes, **tables):
    return make_site(
        areas=[shape(box(0, 0, 240, 240))],
        homes=[{"name": f"home {i}"} | home for i, home in enumerate(homes)],
        aircraft={"flight_min": 4},
        fleet={"drones": 3, "swap_min": 1},
        solver={"tile_min": 4, "tile_size": 9, "tile_max": 12},
        **tables,
    )


@pytest.mark.parametrize(
    "homes",
    [
        [{"at": at(-40, -40)}],
        [{"at": at(120, 120), "pads": [at(110, 120), at(130, 120)]}],
        [{"at": at(-20, 100)}, {"at": at(100, -20)}],
    ],
    ids=["one spot", "pads in the field", "unknown elevations"],
)
def test_exported_flights_stay_apart_when_launches_are_late(tmp_path, homes):
    tracks = check_day(crowded_site(homes), tmp_path)
    all_at_once = [(flight.model_copy(update={"start_s": 0}), track) for flight, track in tracks]
    assert not keeps_apart(all_at_once)


def test_exported_flights_stay_apart_on_a_slope(tmp_path):
    homes = [{"at": at(-20, 100)}, {"at": at(200, -20)}]
    check_day(crowded_site(homes, **terrain_tables(tmp_path / "dem.tif", ramp)), tmp_path)


def test_exported_flights_stay_apart_at_crozier(shared, tmp_path):
    check_day(load_site(shared / "sites" / "crozier-terrain.toml", ["solver.effort=off"]), tmp_path)
