"""Flights and plans drawn waypoint by waypoint, in metres, with none of the planner's code."""

import cmath
import hashlib
import math
from dataclasses import dataclass, replace

from tests.sites import CENTRE, at, box, make_site, shape, write_terrain
from wadl_field.planning.plan import Flight, Grid, Plan, Statistics, Waypoint
from wadl_field.site.frame import Frame

FRAME = Frame(CENTRE)
# Round every point of a 30 m grid in the 120 m square of `small_site`.
LOOP = [(15, 15), (15, 105), (105, 105), (105, 75), (45, 75), (45, 45), (105, 45), (105, 15)]
LOOP += LOOP[:1]


@dataclass(frozen=True)
class Stop:
    x: float
    y: float
    height_m: float
    speed_mps: float = 12
    photo: bool = False
    spacing_m: float | None = None
    gimbal_deg: float = -90


def small_site(**tables):
    return make_site(**{"areas": [shape(box(0, 0, 120, 120), name="field")]} | tables)


def route(*runs, home=(-40, -40), band_m=70, altitude_m=35, spacing_m=30):
    """Out from home, along each run of survey corners in turn, and back."""
    stops = [Stop(*home, band_m)]
    for run in runs:
        stops.append(Stop(*run[0], band_m))
        stops += [Stop(*xy, altitude_m, 5, True, spacing_m) for xy in run[:-1]]
        stops += [Stop(*run[-1], altitude_m, 5, True), Stop(*run[-1], band_m)]
    return [*stops, Stop(*home, band_m), Stop(*home, 30)]


def lanes(easts_m, south_m, north_m):
    """The corners of a run that goes north along one lane, south along the next, and so on."""
    return [(x, y) for k, x in enumerate(easts_m) for y in (south_m, north_m)[:: (-1) ** k]]


def edited(stops, index, **changes):
    return [replace(stop, **changes) if i == index else stop for i, stop in enumerate(stops)]


def inserted(stops, index, *more):
    return [*stops[:index], *more, *stops[index:]]


def flight(site, stops, /, ground=None, **fields):
    """With its times worked out. Over `ground(x, y)`, the stops' heights are above the ground."""
    aircraft = site.aircraft
    zero_m = ground(stops[0].x, stops[0].y) if ground else 0
    grounds_m = [ground(stop.x, stop.y) - zero_m if ground else 0 for stop in stops]
    heights_m = [stop.height_m + g for stop, g in zip(stops, grounds_m, strict=True)]
    spots = [complex(stop.x, stop.y) for stop in stops]
    positions = FRAME.to_degrees([(stop.x, stop.y) for stop in stops]).tolist()

    def vertical_s(rise_m):
        return rise_m / aircraft.climb_mps if rise_m > 0 else -rise_m / aircraft.descent_mps

    clock_s, turns, photos, waypoints = vertical_s(heights_m[0]), 0, 0, []
    for i, stop in enumerate(stops):
        before = spots[i] - spots[max(i - 1, 0)]
        after = spots[min(i + 1, len(stops) - 1)] - spots[i]
        arrive_s = clock_s
        if min(abs(before), abs(after)) > 0.5:
            turns += 1
            clock_s += aircraft.turn_s * max(1, abs(cmath.phase(after / before)) / (math.pi / 2))
        photos += stop.photo
        if stop.spacing_m and after:
            photos += math.ceil(abs(after) / stop.spacing_m - 1e-3) - 1
        waypoints.append(
            Waypoint(
                at=positions[i],
                height_m=heights_m[i],
                ground_m=grounds_m[i],
                speed_mps=stop.speed_mps,
                photo=stop.photo,
                photo_spacing_m=stop.spacing_m,
                arrive_s=arrive_s,
                leave_s=clock_s,
                gimbal_deg=stop.gimbal_deg,
            )
        )
        rise_m = [*heights_m, 0][i + 1] - heights_m[i]
        clock_s += max(abs(after) / stop.speed_mps, vertical_s(rise_m))
    usual = {
        "number": 1,
        "aircraft": 1,
        "home": site.homes[0].name,
        "launch": positions[0],
        "elevation_m": zero_m if ground else site.homes[0].elevation_m,
        "seconds": clock_s,
        "stops": turns,
        "photos": photos,
        "return_height_m": site.transit_altitude_m(fields.get("aircraft", 1)) + max(grounds_m),
        "recall_s": clock_s,
    }
    return Flight(**usual | fields, waypoints=waypoints)


def grid(inside=(60, 60), origin_m=(15, 15), angle_deg=0, spacing_m=30):
    return Grid(inside=at(*inside), origin_m=origin_m, angle_deg=angle_deg, spacing_m=spacing_m)


def plan(site, *flights, **fields):
    statistics = Statistics(
        points=16,
        tiles=1,
        tiles_solved=0,
        eta_path=1,
        eta_total=0.5,
        min_flights=1,
        min_minutes=1,
        seconds=0,
    )
    usual = {"frame_origin": CENTRE, "grids": [grid()], "statistics": statistics}
    return Plan(site=site, flights=flights, **usual | fields)


def small_plan(stops=None, ground=None, **tables):
    site = small_site(**tables)
    return plan(site, flight(site, stops or route(LOOP), ground))


def terrain_tables(path, ground):
    """Write `ground(x, y)` as an elevation file, and give the site's settings that name it."""
    write_terrain(path, ground, (-200, -200, 300, 300))
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return {"survey": {"terrain": str(path)}, "terrain_digest": digest}


def ramp(x, y):
    return 500 + 0.1 * x
