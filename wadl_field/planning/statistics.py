"""How good a plan is: the paper's two efficiencies, and proven lower bounds."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from solvers.bounds import LowerBounds, lower_bounds
from wadl_field.planning.flying.stops import vertical_s
from wadl_field.planning.plan import Flight
from wadl_field.planning.space import Space


def efficiencies(space: Space, flights: Sequence[Flight]) -> tuple[float, float]:
    """Points per step flown; and that, times the share of the time that is spent surveying."""
    steps = survey_s = 0.0
    for flight in flights:
        xy = space.layout.ground.frame.to_xy([point.at for point in flight.waypoints])
        for (a, b), ends in zip(pairwise(flight.waypoints), pairwise(xy), strict=True):
            if a.photo_spacing_m:
                steps += math.dist(*ends) / a.photo_spacing_m
                survey_s += b.leave_s - a.leave_s
    points = int(space.problem.required.sum())
    eta_path = points / max(steps, points, 1)
    return eta_path, eta_path * survey_s / (sum(flight.seconds for flight in flights) or 1)


def bounds(space: Space) -> LowerBounds:
    ground, aircraft = space.layout.ground, space.pilot.site.aircraft
    step_s = np.array([piece.area.spacing_m / aircraft.survey_mps for piece in ground.pieces])
    survey = shapely.multipolygons([piece.shape for piece in ground.pieces])
    reach_s = _least_way_s(space, np.append(shapely.points(space.problem.xy), survey))
    reach_s += _least_climbs_s(space) / 2
    return lower_bounds(space.problem, step_s, reach_s[:-1], float(reach_s[-1]))


def _least_way_s(space: Space, targets: np.ndarray) -> np.ndarray:
    """In straight lines, from any launch spot and by any gate."""
    ground, airspace = space.layout.ground, space.pilot.airspace
    aircraft = airspace.aircraft
    spots = [spot for home in ground.site.homes for spot in (home.at, *home.pads)]
    launches = shapely.multipoints(ground.frame.to_xy(spots))
    fastest_mps = max(aircraft.transit_mps, aircraft.survey_mps)
    if not len(airspace.gates):
        return shapely.distance(launches, targets) / fastest_mps
    inside_mps = aircraft.survey_mps if len(ground.pieces) == 1 else fastest_mps  # hops are fast
    by_gate_s = [
        launches.distance(gate) / fastest_mps + shapely.distance(gate, targets) / inside_mps
        for gate in shapely.points(airspace.gates)
    ]
    return np.min(by_gate_s, axis=0)


def _least_climbs_s(space: Space) -> float:
    """Up to the lowest band, down to the highest survey, and the same again in reverse."""
    site = space.pilot.site
    band_m, altitude_m = site.transit_altitude_m(1), max(area.altitude_m for area in site.areas)
    if site.survey.terrain:
        altitude_m += site.survey.terrain_tolerance_m
    rise_m = band_m + max(band_m - altitude_m - 1, 0)  # a climb of under a metre may be left out
    return vertical_s(rise_m, site.aircraft) + vertical_s(-rise_m, site.aircraft)
