"""Why no plan exists: which ground, the reason, and what would fix it."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from solvers.problem import Problem, Route, RouteCost
from solvers.routes import cheapest_route
from wadl_field.errors import NoPlanError
from wadl_field.flight.heights import UnflyableError
from wadl_field.flight.model import FlightModel
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain_advice import unknown_ground
from wadl_field.planning.wind_check import describe_wind, too_strong
from wadl_field.site.model import Site

TERRAIN_ROOM_M = 2.0  # between the highest band and the ceiling
FARTHEST_TRIED = 20


def check_wind(site: Site) -> None:
    """Refuse a wind that the aircraft may not fly in."""
    if reason := too_strong(site.aircraft, site.wind):
        raise NoPlanError(reason)


def check_bands(site: Site) -> None:
    """Refuse a fleet whose highest transit band does not fit under the ceiling."""
    drones, survey = site.fleet.drones, site.survey
    band_m = site.transit_altitude_m(drones)
    needed_m = band_m + (TERRAIN_ROOM_M if survey.terrain else 0)
    if needed_m > survey.max_altitude_m + 1e-6:
        room = f", and needs {TERRAIN_ROOM_M:g} m more over terrain" if survey.terrain else ""
        own = max(area.altitude_m for area in site.areas) >= survey.transit_altitude_m
        setting = "the survey's altitude_m" if own else "survey.transit_altitude_m"
        fleet = ", fleet.band_step_m or fleet.drones" if drones > 1 else ""
        raise NoPlanError(
            f"Aircraft {drones} would transit at {band_m:g} m{room}, but survey.max_altitude_m is "
            f"{survey.max_altitude_m:g}. Lower {setting}{fleet}, or raise the "
            f"ceiling to {needed_m:g} m if the rules allow."
        )


def check_spots(geometry: SiteGeometry) -> None:
    """Refuse a home, pad or gate that lies in a no-fly zone or outside the boundary."""
    for name, xy in _spots(geometry, gates=True):
        if not (found := geometry.misplacement(xy)):
            continue
        where = f"{name} at {geometry.frame.describe(xy)}"
        if zone := found.zone:
            raise NoPlanError(
                f'{where} is inside no-fly zone "{zone.name}" or its {zone.clearance_m:g} m '
                f"of clearance. Move it {math.ceil(found.by_m)} m or more, or shrink the zone."
            )
        raise NoPlanError(
            f"{where} is {found.by_m:.1f} m outside the boundary. Move it inside, or widen "
            "the boundary."
        )


def check_terrain(model: FlightModel) -> None:
    """Refuse ground of unknown height under a launch spot or in an area."""
    if (terrain := model.terrain) is None:
        return
    for name, xy in _spots(model.geometry, gates=False):
        if np.isnan(terrain.heights_m(xy)[0]):
            what = f"under {name[0].lower()}{name[1:]}"
            raise NoPlanError(unknown_ground(terrain, xy, what, avoid="move that launch spot"))
    for piece in model.geometry.pieces:
        ground_m, pixels = terrain.cells_under([piece.shape])
        for pixel in pixels[np.isnan(ground_m)][:1]:
            path = shapely.shortest_line(piece.shape, shapely.Point(terrain.xy_of_pixel(pixel)))
            xy = shapely.get_coordinates(path)[0]
            raise NoPlanError(unknown_ground(terrain, xy, f'in area "{piece.area.name}"'))


def check_reach(model: FlightModel, transit_s: np.ndarray) -> None:
    """Refuse photo points to which no home has a legal transit."""
    points, site = model.points, model.site
    lost = np.flatnonzero(points.required & np.isinf(transit_s).all(axis=0))
    if not len(lost):
        return
    lost = lost[points.piece[lost] == points.piece[lost[0]]]
    area, xy = model.geometry.passes[points.piece[lost[0]]].area, points.xy[lost]
    homes = [k for k, home in enumerate(site.homes) if area.allows_home(home.name)]
    launches = [[model.launch(k, a) for a in model.limiting_aircraft(k)] for k in homes]
    range_m = np.min(
        [np.max([np.hypot(*(xy - pad.xy).T) for pad in pads], axis=0) for pads in launches], axis=0
    )
    what = f'{len(lost)} of the photo points in area "{area.name}"'
    where = model.geometry.frame.describe(xy[range_m.argmax()])
    if range_m.max() > model.airspace.range_m:
        has_pads = any(len({tuple(pad.xy) for pad in pads}) > 1 for pads in launches)
        pad = " or that home's farthest pad in use" if has_pads else ""
        raise NoPlanError(
            f"{what} are out of range. The farthest, at {where}, is {range_m.max():.0f} m from "
            f"its nearest allowed home{pad}, and aircraft.max_range_m is "
            f"{model.airspace.range_m:g}. Raise that to {math.ceil(range_m.max())}, "
            f"{'move the pad, ' * has_pads}add a home nearer to it, or cut it out."
        )
    visibility = model.airspace.visibility
    if all(visibility.path(pads[0].xy, xy[range_m.argmax()]) is None for pads in launches):
        raise NoPlanError(
            f"{what} are walled off from every allowed home by no-fly zones or the boundary, as "
            f"at {where}. Open a way through, add a home on that side, or cut that ground out."
        )
    remedies = ["add a gate that a home can reach and that leads there"] * bool(site.gates)
    remedies += ["raise aircraft.max_range_m for the way round"] * bool(site.aircraft.max_range_m)
    raise NoPlanError(
        f"No legal way leads to {what}, as at {where}. "
        f"{', or '.join([*remedies, 'add a home nearer to them']).capitalize()}."
    )


def check_battery(model: FlightModel, problem: Problem) -> None:
    """Refuse a site if a flight to its farthest point alone would break a limit."""
    for point in _farthest(problem)[:1]:
        route = _lone_route(problem, point)
        if problem.seconds(route) < math.inf and not problem.is_feasible(route):
            raise out_of_reach(model, problem, point)


def farthest_flight(problem: Problem) -> RouteCost:
    """The cost of a flight to the farthest photo point alone."""
    costs = [problem.costs.price(_lone_route(problem, point)) for point in _farthest(problem)[:1]]
    return costs[0] if costs else RouteCost()


def _farthest(problem: Problem) -> list[int]:
    """The photo points that are farthest in time from any home, farthest first."""
    points = np.flatnonzero(problem.required)
    nearest_s = problem.transit_s[:, points].min(axis=0)
    return points[np.argsort(-nearest_s, kind="stable")[:FARTHEST_TRIED]].tolist()


def _lone_route(problem: Problem, point: int) -> Route:
    """The cheapest route that photographs just one point."""
    homes = np.flatnonzero(np.isfinite(problem.transit_s[:, point])).tolist()
    return cheapest_route(problem, [Route(home, ((point,),)) for home in homes or [0]])


def out_of_reach(model: FlightModel, problem: Problem, point: int) -> NoPlanError:
    """The refusal for a point that not even a flight of its own can photograph."""
    site, aircraft = model.site, model.site.aircraft

    def place(route: Route) -> str:
        area = model.geometry.passes[problem.piece[route.points[0]]].area
        where = model.geometry.frame.describe(problem.xy[route.points[0]])
        return f'{where} in area "{area.name}" from home "{site.homes[route.home].name}"'

    routes = [_lone_route(problem, suspect) for suspect in (point, *_farthest(problem))]
    try:
        for number in model.limiting_aircraft(routes[0].home):
            model.fly(routes[0], number)
    except UnflyableError as error:
        return NoPlanError(f"No flight can reach {place(routes[0])}. {error}")
    routes = [route for route in routes if problem.seconds(route) < math.inf]
    worst = max(routes, key=problem.seconds)
    if (seconds := problem.seconds(worst)) > problem.limits.flight_s:
        enough_min = math.ceil(seconds / 6 + 0.5) / 10
        windy = (
            f" in a wind of {describe_wind(site.wind)}" if site.wind and model.air.velocity else ""
        )
        return NoPlanError(
            f"The battery is too small: one photo at {place(worst)} takes {seconds / 60:.1f} "
            f"minutes there and back{windy}, and aircraft.flight_min is {aircraft.flight_min:g}. "
            f"{enough_min:g} minutes would do, though more would save flights. "
            f"Or add a home nearer to that ground{', or wait for less wind' * bool(windy)}."
        )
    worst = max(routes, key=lambda route: model.price(route).waypoints)
    return NoPlanError(
        f"One photo at {place(worst)} takes {model.price(worst).waypoints} waypoints there and "
        f"back, and aircraft.max_waypoints is {aircraft.max_waypoints}. Raise that, or add a home "
        "nearer to that ground."
    )


def _spots(geometry: SiteGeometry, gates: bool) -> Iterator[tuple[str, np.ndarray]]:
    """Each home and pad, and each gate if asked, with its name for messages."""
    for home in geometry.site.homes:
        yield f'Home "{home.name}"', geometry.frame.to_xy(home.at)
        for number, pad in enumerate(home.pads, start=1):
            yield f'Pad {number} of home "{home.name}"', geometry.frame.to_xy(pad)
    for gate in geometry.site.gates if gates else ():
        yield f'Gate "{gate.name}"', geometry.frame.to_xy(gate.at)
