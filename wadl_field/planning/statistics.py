"""How good a plan is: the paper's two efficiencies, and proven lower bounds."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from solvers.bounds import LowerBounds, lower_bounds
from solvers.problem import Route
from wadl_field.flight.curves import LANE_MISS
from wadl_field.flight.timing import on_ground_s, up_and_down_s
from wadl_field.flight.transit import GATE_MISS_M
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.plan import Flight


def efficiencies(
    instance: RoutingInstance, flights: Sequence[Flight], routes: Iterable[Route]
) -> tuple[float, float]:
    """The paper's efficiencies: points per grid step, and that times the share spent surveying."""
    problem, pieces, steps = instance.problem, instance.layout.geometry.passes, 0.0
    for visit in (list(visit) for route in routes for visit in route.visits):
        length_m = np.hypot(*np.diff(problem.xy[visit], axis=0).T).sum()
        steps += float(length_m) / pieces[problem.piece[visit[0]]].area.lane_pitch_m
    legs = (leg for flight in flights for leg in pairwise(flight.waypoints))
    survey_s = sum(b.leave_s - a.leave_s for a, b in legs if a.photo_spacing_m)
    points = int(instance.problem.required.sum())
    eta_path = points / max(steps, points, 1)
    return eta_path, eta_path * survey_s / (sum(flight.seconds for flight in flights) or 1)


def bounds(instance: RoutingInstance) -> LowerBounds:
    """Proven lower bounds on the flights and the time of any plan over these photo points."""
    geometry, aircraft = instance.layout.geometry, instance.model.site.aircraft
    step_s = np.array([piece.area.lane_pitch_m / aircraft.survey_mps for piece in geometry.passes])
    survey = shapely.multipolygons([piece.shape for piece in geometry.pieces])
    reach_s = _least_transit_s(instance, np.append(shapely.points(instance.problem.xy), survey))
    reach_s += (_least_climbs_s(instance) + sum(on_ground_s(aircraft))) / 2
    miss = np.zeros(len(step_s))
    if aircraft.flies_curves:
        pitches_m = np.array([piece.area.lane_pitch_m for piece in geometry.passes])
        miss = np.minimum(aircraft.corner_m / pitches_m, LANE_MISS)
        if geometry.site.gates:
            reach_s = np.maximum(reach_s - 2 * GATE_MISS_M / instance.model.airspace.inside_mps, 0)
    # Trimming may leave out the other points.
    problem = replace(
        instance.problem, on_grid=instance.problem.on_grid & instance.layout.points.fixed
    )
    return lower_bounds(problem, step_s, reach_s[:-1], float(reach_s[-1]), miss)


def _least_transit_s(instance: RoutingInstance, targets: np.ndarray) -> np.ndarray:
    """The least time to each target, in straight lines from any launch spot and by any gate."""
    geometry, airspace = instance.layout.geometry, instance.model.airspace
    aircraft = airspace.aircraft
    spots = [spot for home in geometry.site.homes for spot in (home.at, *home.pads)]
    launches = shapely.multipoints(geometry.frame.to_xy(spots))
    fastest_mps = max(aircraft.transit_mps, aircraft.survey_mps)
    if not len(airspace.gates):
        return shapely.distance(launches, targets) / fastest_mps
    inside_mps = aircraft.survey_mps if len(geometry.passes) == 1 else fastest_mps  # hops are fast
    by_gate_s = [
        launches.distance(gate) / fastest_mps + shapely.distance(gate, targets) / inside_mps
        for gate in shapely.points(airspace.gates)
    ]
    return np.min(by_gate_s, axis=0)


def _least_climbs_s(instance: RoutingInstance) -> float:
    """The least time that any flight spends climbing and descending.

    Up to the lowest band, down to the highest survey, and the same again in reverse.
    """
    site = instance.model.site
    band_m, altitude_m = site.transit_altitude_m(1), max(area.altitude_m for area in site.areas)
    if site.survey.terrain:
        altitude_m += site.survey.terrain_tolerance_m
    rise_m = band_m + max(band_m - altitude_m - 1, 0)  # a climb of under a metre may be left out
    return up_and_down_s(rise_m, site.aircraft)
