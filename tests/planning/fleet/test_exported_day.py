"""Fly the exported Litchi files second by second, with none of the scheduler's code or times."""

import csv
import itertools
import math

import numpy as np
import pytest

from tests.conftest import LONG
from tests.planning.drawn import ramp, terrain_tables
from tests.planning.fleet.replay import spare_after_walks_s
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
    if aircraft.accel_mps2:
        return fly_smoothly(rows, air, aircraft) + np.array([0, 0, elevation_m or 0])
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


def fly_smoothly(rows, air, aircraft):
    """The same in small steps, each as fast as braking allows, with parabolas for curves."""
    accel, steps = aircraft.accel_mps2, []  # each: a place, the most speed there, and a wait
    for k, (row, here) in enumerate(zip(rows, air, strict=True)):
        back, on = air[max(k - 1, 0)] - here, air[min(k + 1, len(air) - 1)] - here
        level = min(np.hypot(*back[:2]), np.hypot(*on[:2])) > 0.5
        angle = abs(np.angle(-complex(*on[:2]) / complex(*back[:2]))) if level else 0
        if level and aircraft.corners == "curve":
            width_m = float(row["curvesize(m)"])
            a, b = (run * width_m / np.hypot(*run[:2]) for run in (back, on))
            most_mps = math.sqrt(accel * width_m / math.tan(max(angle, 1e-6) / 2))
            most_mps = min(most_mps, *(float(rows[i]["speed(m/s)"]) for i in (k - 1, k)))
            corner = [
                (here + a * (1 - t) ** 2 + b * t**2, most_mps, 0) for t in np.linspace(0, 1, 9)
            ]
            if angle > 3:  # it turns about where the curve begins
                corner = [(here + a, 0, 0)]
        else:
            wait_s = aircraft.dwell_s + aircraft.yaw_s * angle / (math.pi / 2)
            corner = [(here, 0, wait_s * (0 < k < len(air) - 1))]
        if k:
            length_m, rise_m = np.linalg.norm(back), -back[2]
            vertical_s = max(rise_m / aircraft.climb_mps, -rise_m / aircraft.descent_mps)
            mps = length_m / max(length_m / float(rows[k - 1]["speed(m/s)"]), vertical_s)
            places = np.linspace(steps[-1][0], corner[0][0], int(4 * length_m) + 3)[1:-1]
            steps += [(place, mps, 0) for place in places]
        steps += corner
    places, speeds_mps, waits_s = map(np.array, zip(*steps, strict=True))
    along_m = np.append(0, np.linalg.norm(np.diff(places, axis=0), axis=1).cumsum())
    gain = 2 * accel * along_m
    rising = np.minimum.accumulate(speeds_mps**2 - gain) + gain
    braking = np.minimum.accumulate((speeds_mps**2 + gain)[::-1])[::-1] - gain
    speeds_mps = np.sqrt(np.minimum(rising, braking).clip(1e-9))
    steps_s = 2 * np.diff(along_m) / (speeds_mps[1:] + speeds_mps[:-1]) + waits_s[:-1]
    times_s = np.append(0, steps_s.cumsum()) + aircraft.takeoff_s + air[0, 2] / aircraft.climb_mps
    end_s = times_s[-1] + air[-1, 2] / aircraft.descent_mps
    # On the ground until its climb begins, and again as soon as its descent ends.
    times_s = [aircraft.takeoff_s, *times_s, end_s]
    places = np.vstack([(*air[0, :2], 0), places, (*air[-1, :2], 0)])
    seconds = np.arange(end_s + aircraft.landing_s)
    return np.column_stack([np.interp(seconds, times_s, column) for column in places.T])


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


def keeps_apart(tracks, late_s=LATE_S):
    return all(((h > 14.95) | (v > 7.95)).all() for h, v in encounters(tracks, late_s))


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


def crowded_site(homes, aircraft=None, **tables):
    return make_site(
        areas=[shape(box(0, 0, 240, 240))],
        homes=[{"name": f"home {i}"} | home for i, home in enumerate(homes)],
        aircraft=aircraft or {"flight_min": 4},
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


@pytest.mark.parametrize("corners", ["stop", "curve"])
def test_exported_flights_stay_apart_by_the_measured_rule_in_a_wind(tmp_path, corners):
    homes = [{"at": at(120, 120), "pads": [at(110, 120), at(130, 120)]}]
    aircraft = {"flight_min": 5, "accel_mps2": 2.3, "corners": corners}
    plan = plan_site(crowded_site(homes, aircraft, wind={"speed_mps": 8, "from_deg": 70}), jobs=1)
    tracks = tracks_of(plan, tmp_path)
    assert [len(track) for _, track in tracks] == pytest.approx(
        [flight.seconds for flight in plan.flights], rel=0.02
    )
    assert keeps_apart(tracks, LATE_S - 3)  # parabolas are a little longer than arcs
    assert not keeps_apart([(f.model_copy(update={"start_s": 0}), track) for f, track in tracks])


def test_exported_flights_stay_apart_on_a_slope(tmp_path):
    homes = [{"at": at(-20, 100)}, {"at": at(200, -20)}]
    check_day(crowded_site(homes, **terrain_tables(tmp_path / "dem.tif", ramp)), tmp_path)


def test_at_crozier_flights_stay_apart_and_crews_have_time_to_walk(shared, tmp_path):
    effort = "quick" if LONG else "off"
    site = load_site(shared / "sites" / "crozier-terrain.toml", [f"solver.effort={effort}"])
    flights = [flight for flight, _ in check_day(site, tmp_path)]
    assert min(spare_after_walks_s(flights, site.fleet), default=0) >= 0
    assert max(flight.end_s for flight in flights) <= (50 if LONG else 60) * 60
