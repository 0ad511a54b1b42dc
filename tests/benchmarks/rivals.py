"""Baseline planners for the benchmark. Each gives flights over our points, as lists of points.

All three fly open flights and may cut across bays of the fence, which the planner may not. PyVRP
and OR-Tools are told the battery and the cost of a flight, but neither can price a turn.
"""

import bisect
from itertools import groupby, product

import numpy as np

from solvers.problem import Route

TICKS_PER_S = 100  # both solvers count in whole numbers


def as_route(problem, points):
    visits = tuple(tuple(run) for _, run in groupby(points, key=problem.piece.__getitem__))
    homes = range(len(problem.transit_s))
    return min((Route(home, visits) for home in homes), key=problem.seconds)


def lawnmower(problem, seconds):
    """Boustrophedon rows, going home when the battery is spent: the best of eight ways to start."""
    plans = [
        _until_spent(problem, _rows(problem, *path)) for path in product((0, 1), (1, -1), (0, 1))
    ]
    return min(plans, key=lambda plan: problem.objective_s(as_route(problem, f) for f in plan))


def _rows(problem, axis, side, start):
    points = np.flatnonzero(problem.required)
    along, row = problem.cell[points, axis], side * problem.cell[points, 1 - axis]
    along = np.where((row + start) % 2, along, -along)
    return points[np.lexsort((along, row, problem.piece[points]))].tolist()


def _until_spent(problem, order):
    flights = []
    while order:

        def too_long(count, order=order):
            return not problem.is_feasible(as_route(problem, order[:count]))

        most = 64
        while most < len(order) and not too_long(most):
            most *= 2
        count = max(1, bisect.bisect(range(1, min(most, len(order)) + 1), False, key=too_long))
        flights.append(order[:count])
        order = order[count:]
    return flights


def _table(problem):
    """The points, and the ticks between them, with the nearest home as place 0."""
    points = np.flatnonzero(problem.required)
    at, speed_mps = problem.xy[points] @ (1, 1j), problem.speed_mps[points]
    seconds = np.zeros((len(points) + 1,) * 2)
    seconds[1:, 1:] = abs(at[:, None] - at) / np.minimum(speed_mps[:, None], speed_mps)
    seconds[0, 1:] = seconds[1:, 0] = problem.transit_s[:, points].min(axis=0)
    ticks = np.ceil(seconds * TICKS_PER_S - 1e-3).astype(int)
    steps_s = np.partition(seconds[1:, 1:], 1)[:, 1].sum()
    return points, ticks, 2 * int(steps_s / problem.limits.flight_s) + 6


def pyvrp(problem, seconds):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    points, ticks, most_flights = _table(problem)
    aircraft = pyvrp.VehicleType(
        most_flights,
        fixed_cost=int(problem.limits.swap_s * TICKS_PER_S),
        max_distance=int(problem.limits.flight_s * TICKS_PER_S),
    )
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0), *(pyvrp.Location(*xy) for xy in problem.xy[points])],
        [pyvrp.Client(place) for place in range(1, len(ticks))],
        [pyvrp.Depot(0)],
        [aircraft],
        [ticks],
        [np.zeros_like(ticks)],
    )
    routes = pyvrp.solve(data, MaxRuntime(seconds), seed=0, collect_stats=False).best.routes()
    return [[int(points[a.idx]) for a in route.schedule() if a.is_client()] for route in routes]


def ortools(problem, seconds):
    """Cheapest arc, then guided local search, as in the paper."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    points, ticks, most_flights = _table(problem)
    places = pywrapcp.RoutingIndexManager(len(ticks), most_flights, 0)
    model = pywrapcp.RoutingModel(places)
    legs = model.RegisterTransitMatrix(ticks.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(legs)
    model.SetFixedCostOfAllVehicles(int(problem.limits.swap_s * TICKS_PER_S))
    model.AddDimension(legs, 0, int(problem.limits.flight_s * TICKS_PER_S), True, "battery")
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(int(seconds * 1000))
    solution, flights = model.SolveWithParameters(search), []
    for aircraft in range(most_flights if solution else 0):
        flights.append([])
        index = model.Start(aircraft)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            flights[-1].append(int(points[places.IndexToNode(index) - 1]))
    return [flight for flight in flights if flight]
