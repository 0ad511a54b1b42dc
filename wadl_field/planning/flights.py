"""A route as one aircraft would fly it, in degrees and heights above the launch spot."""

import numpy as np

from solvers.problem import Route
from wadl_field.cautions.sentences import UNKNOWN_SKYLINE
from wadl_field.flight.hazards import steep_ground, transit_over_holes
from wadl_field.flight.heights import UnflyableError
from wadl_field.flight.model import FlightModel
from wadl_field.flight.photos import photos_of
from wadl_field.flight.recall_time import headwind_warnings, longest_recall_s
from wadl_field.flight.return_home import ReturnToHome
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.planning.out_of_sight import with_time_out_of_sight
from wadl_field.planning.plan import Flight, Waypoint

DEGREE_PLACES = 8  # about a millimetre


def flight_options(model: FlightModel, route: Route, number: int) -> list[Flight | None]:
    """A route as each aircraft in turn would fly it; None where it is beyond that aircraft."""
    return [flight_by(model, route, k + 1, number) for k in range(model.site.fleet.drones)]


def flight_by(model: FlightModel, route: Route, aircraft: int, number: int) -> Flight | None:
    """A route as one aircraft would fly it. None if it is beyond that aircraft."""
    site, home = model.site, model.site.homes[route.home]
    if not site.fleet.may_launch(aircraft, home.name):
        return None
    try:
        points, times, battery_s = model.fly(route, aircraft)
    except UnflyableError:
        return None
    limits = site.aircraft
    if battery_s > limits.flight_min * 60 + 1e-3 or len(points) > limits.max_waypoints:
        return None
    launch = model.launch(route.home, aircraft)
    return_home = ReturnToHome(model, launch, points, site.transit_altitude_m(aircraft))
    launch_m = return_home.launch_m
    xy = np.array([(point.at.real, point.at.imag) for point in points])
    degrees = model.geometry.frame.to_degrees(xy).round(DEGREE_PLACES).tolist()
    ground_m = model.terrain.heights_m(xy) - launch_m if model.terrain else np.zeros(len(xy))
    pitches_deg = _gimbal_pitches_deg(points)
    waypoints = [
        Waypoint(
            at=degrees[k],
            height_m=round(point.height_m - launch_m, 2),
            ground_m=round(float(ground_m[k]), 2),
            speed_mps=point.speed_mps,
            photo=point.photo,
            photo_spacing_m=point.trigger_distance_m,
            arrive_s=round(times.arrive_s[k], 2),
            leave_s=round(times.leave_s[k], 2),
            corner_m=point.corner_m,
            gimbal_deg=pitches_deg[k],
        )
        for k, point in enumerate(points)
    ]
    flight = Flight(
        number=number,
        aircraft=aircraft,
        home=home.name,
        pad=home.pad_of(aircraft),
        launch=home.spot(home.pad_of(aircraft)),
        elevation_m=round(launch_m, 2) if model.terrain else home.elevation_m,
        seconds=max(round(times.seconds, 2), 0.01),
        stops=times.stops,
        photos=len(photos_of(points, limits.flies_curves)),
        return_height_m=return_home.return_height_m,
        recall_s=round(longest_recall_s(launch, points, launch_m, return_home.return_height_m), 1),
        warnings=(
            *steep_ground(model.terrain, points),
            *transit_over_holes(model.geometry, points),
            *return_home.warnings(),
            *[UNKNOWN_SKYLINE] * (model.keeps_sight and return_home.unknown_ground),
            *headwind_warnings(model.air, points),
        ),
        waypoints=tuple(waypoints),
    )
    if model.terrain is None or model.keeps_sight:
        return flight
    return with_time_out_of_sight(site, flight, model.viewshed(route.home, aircraft))


def _gimbal_pitches_deg(points: list[LocalWaypoint]) -> list[float]:
    """The camera's pitch at each waypoint. In transit it is already that of the next visit."""
    pitch_deg = next(point.gimbal_deg for point in reversed(points) if point.photo)
    return [pitch_deg := p.gimbal_deg if p.photo else pitch_deg for p in reversed(points)][::-1]
