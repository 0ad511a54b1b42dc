"""A route as one aircraft would fly it, in degrees and heights above the launch spot."""

from itertools import pairwise

import numpy as np

from solvers.problem import Route
from wadl_field.planning.flying.heights import BlockedError
from wadl_field.planning.flying.holes import transit_over_holes
from wadl_field.planning.flying.pilot import Pilot
from wadl_field.planning.flying.sideways import steep_ground
from wadl_field.planning.flying.stops import Stop
from wadl_field.planning.flying.way_home import WayHome
from wadl_field.planning.plan import Flight, Waypoint

DEGREE_PLACES = 8  # about a millimetre


def flight_options(pilot: Pilot, route: Route, number: int) -> list[Flight | None]:
    """For each aircraft in turn; None where the route is beyond it."""
    return [_flight(pilot, route, k + 1, number) for k in range(pilot.site.fleet.drones)]


def _flight(pilot: Pilot, route: Route, aircraft: int, number: int) -> Flight | None:
    site, home = pilot.site, pilot.site.homes[route.home]
    try:
        stops, times = pilot.fly(route, aircraft)
    except BlockedError:
        return None
    limits = site.aircraft
    if times.seconds > limits.flight_min * 60 + 1e-3 or len(stops) > limits.max_waypoints:
        return None
    launch = pilot.launch(route.home, aircraft)
    way_home = WayHome(pilot, launch, stops, site.transit_altitude_m(aircraft))
    launch_m = way_home.launch_m
    xy = np.array([(stop.at.real, stop.at.imag) for stop in stops])
    degrees = pilot.ground.frame.to_degrees(xy).round(DEGREE_PLACES).tolist()
    ground_m = pilot.terrain.heights_m(xy) - launch_m if pilot.terrain else np.zeros(len(xy))
    waypoints = [
        Waypoint(
            at=degrees[k],
            height_m=round(stop.height_m - launch_m, 2),
            ground_m=round(float(ground_m[k]), 2),
            speed_mps=stop.speed_mps,
            photo=stop.photo,
            photo_spacing_m=stop.spacing_m,
            arrive_s=round(times.arrive_s[k], 2),
            leave_s=round(times.leave_s[k], 2),
        )
        for k, stop in enumerate(stops)
    ]
    return Flight(
        number=number,
        aircraft=aircraft,
        home=home.name,
        pad=home.pad_of(aircraft),
        launch=home.spot(home.pad_of(aircraft)),
        elevation_m=round(launch_m, 2) if pilot.terrain else home.elevation_m,
        seconds=max(round(times.seconds, 2), 0.01),
        stops=times.turns,
        photos=_photos(stops),
        return_height_m=way_home.return_height_m,
        recall_s=round(way_home.longest_s(), 1),
        warnings=(
            *steep_ground(pilot.terrain, stops),
            *transit_over_holes(pilot.ground, stops),
            *way_home.warnings(),
        ),
        waypoints=tuple(waypoints),
    )


def _photos(stops: list[Stop]) -> int:
    """One at each survey waypoint, and one for each whole spacing between."""
    between = sum(
        max(0, int(np.ceil(abs(b.at - a.at) / a.spacing_m - 1e-3)) - 1)
        for a, b in pairwise(stops)
        if a.spacing_m
    )
    return between + sum(stop.photo for stop in stops)
