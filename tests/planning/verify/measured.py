"""Drawn flights under the measured rule, with curves. The planner's own model times them."""

from tests.planning.drawn import FRAME, LOOP, flight, plan, route, small_site
from wadl_field.flight.photos import photos_of
from wadl_field.flight.timing import time_flight
from wadl_field.flight.waypoints import turn_angles
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.planning.verify import find_faults

MEASURED = {"accel_mps2": 2.3, "climb_mps": 3, "descent_mps": 3}
DAY_S = 86_400  # a flight across the world has too many photos to list


def measured_site(corners="curve", aircraft=None, **tables):
    return small_site(aircraft=MEASURED | {"corners": corners} | (aircraft or {}), **tables)


def retimed(site, stops, curves=None, /, ground=None, **fields):
    """`curves` has widths by waypoint, from 0. Any other corner of a curved site has 0.2 m."""
    drawn = flight(site, stops, ground)
    points = local_waypoints(drawn, FRAME)
    least_m = 0.2 if site.aircraft.flies_curves else 0
    widths_m = [
        (curves or {}).get(k, 0 if angle is None else least_m)
        for k, angle in enumerate(turn_angles(points))
    ]
    curved = [p._replace(corner_m=width_m) for p, width_m in zip(points, widths_m, strict=True)]
    times = time_flight(curved, 0, site.aircraft)
    waypoints = tuple(
        point.model_copy(update={"corner_m": width_m, "arrive_s": arrive_s, "leave_s": leave_s})
        for point, width_m, arrive_s, leave_s in zip(
            drawn.waypoints, widths_m, times.arrive_s, times.leave_s, strict=True
        )
    )
    stated = {"seconds": times.seconds}
    if site.aircraft.flies_curves and times.seconds < DAY_S:
        stated["photos"] = len(photos_of(curved, curved=True))
    timed = flight(site, stops, ground, **stated | fields)
    return timed.model_copy(update={"waypoints": waypoints})


def faults_of(stops=None, curves=None, ground=None, **tables):
    """The faults of a plan of one flight."""
    site = measured_site(**tables)
    return find_faults(plan(site, retimed(site, stops or route(LOOP), curves, ground)))
