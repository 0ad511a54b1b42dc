"""Refining a whole plan, by multi-start simulated annealing that drops the weaker starts."""

from itertools import cycle

import numpy as np

from solvers.refine.annealer import GROUP_POINTS, MILD, Annealer
from solvers.refine.evolve import evolve, improve_subproblems, recombine
from solvers.refine.repair import repair
from solvers.refine.solution import SAFE_SHARE, Incumbent, Solution
from solvers.refine.starts import LanePattern, reduce_routes
from solvers.stopping import raise_if_stopped

OPEN_MOVES = 1.75  # open flights get this many times the moves, since each move is quicker
FREE_TURN_MOVES = 0.55  # where turns are free, far more moves are kept, and each takes longer
SMALL_POINTS = 1_000  # a smaller site is given more moves a point
COMPACT_SHARE = 0.15  # of further moves, where seams are charged for

BOLD_SHARE = 1.004  # work that needs this share of the limits may still fit after a long run
SURE_SHARE = 0.992  # work that needs this share nearly always does


def refine_whole_plan(incumbent: Incumbent) -> None:
    """Improve the incumbent, with every route free to change.

    1. Probes: a short run from each start shows how many flights the work needs.
    2. Candidates: several solutions with that many flights get a longer run.
    3. Finalists: the best two get a long run, or else all the candidates evolve.
    4. An infeasible result is repaired. After a feasible one, a flight fewer is tried.
    5. Where seams cost, flights side by side get a run too cool to wind them round each other.
    6. The moves that are left go to subproblems of a few neighbouring flights.
    """
    start, problem = incumbent.solution, incumbent.solution.problem
    large = start.num_points > 2 * GROUP_POINTS  # its groups keep the cores busy with one finalist
    # The shares of the moves below add up to 1, plus this bonus for a small site.
    bonus = min(max(SMALL_POINTS / start.num_points - 1, 0), 0.8) if len(start.routes) > 3 else 0
    moves = incumbent.control.moves(start.num_points)
    moves *= 1 if problem.limits.closed_loops else OPEN_MOVES
    moves *= 1 if problem.turns.unit_s else FREE_TURN_MOVES
    annealer = Annealer(incumbent, moves, 1 + bonus + COMPACT_SHARE * bool(problem.seam_s))

    starts, patterns = zip(*_starts(incumbent, large), strict=True)
    annealer.activity = "Try layout"
    probes = annealer.run(starts, 0.07)
    ranked = sorted(zip(probes, patterns, strict=True), key=lambda pair: pair[0].penalised_cost_s)
    compact = [pattern for _, pattern in ranked if pattern and problem.seam_s]
    candidates = _candidates(ranked[0][0], [pattern for _, pattern in ranked if pattern], large)
    annealer.activity = "Improve draft"
    candidates = annealer.run(candidates, 0.2 if large else 0.28)
    first, second = _finalists(incumbent, ranked[0][0], candidates)
    annealer.activity = "Finish draft"
    if large:
        finished = annealer.run([first], 0.6)
    else:
        # Closed loops, and a solution that is not yet feasible, gain more from one long run.
        if bonus and not problem.limits.closed_loops and first.excess_s == 0:
            finished = evolve(annealer, candidates, 0.52 + bonus)
        else:
            finished = annealer.run([first, second], 0.52)
        finished = recombine(incumbent, finished, [*finished, *candidates])
    if min(finished, key=lambda one: one.objective_s + one.excess_s / 2).excess_s == 0:
        best = incumbent.solution
        fewer = max(best.flights_needed(1.0), len(best.routes) - 1)
        annealer.activity = "Save a flight"
        annealer.run([best, reduce_routes(best, fewer)], 0.05, MILD)
    else:
        annealer.activity = "Fit the battery"
        repair(annealer, finished, 0.1)
    if compact:
        flights = len(incumbent.solution.routes)
        side_by_side = [one for lanes in compact if (one := lanes.with_flights(flights))]
        if side_by_side and (flights > 1 or problem.crosswise_s is not None):
            annealer.activity = "Tidy the seams"
            annealer.run(side_by_side, COMPACT_SHARE, MILD)
    annealer.activity = "Polish flights"
    improve_subproblems(annealer, max(annealer.shares - annealer.done, 0.02))


def _starts(incumbent: Incumbent, large: bool) -> list[tuple[Solution, LanePattern | None]]:
    """The solutions to probe: the best from lane patterns, and the linked plan with none."""
    linked, control = incumbent.solution, incumbent.control
    starts: list[tuple[Solution, LanePattern | None]] = []
    for axis, offset in ((0, 0), (1, 0), (0, 1), (1, 1)):
        raise_if_stopped(control.stop)
        pattern = LanePattern(linked.problem, axis, (offset + control.seed) % 2, offset == 0)
        if solution := pattern.feasible_solution:
            incumbent.offer(solution)
            starts.append((solution, pattern))
    starts.sort(key=lambda start: start[0].objective_s)
    if large and starts and starts[0][0].objective_s < linked.objective_s:
        return starts[:2]
    return [*starts[:3], (linked, None)]


def _candidates(leader: Solution, patterns: list[LanePattern], large: bool) -> list[Solution]:
    """Solutions from different starts, with as many flights as the leading probe's work needs."""
    fewest = min(leader.flights_needed(SAFE_SHARE if large else BOLD_SHARE), len(leader.routes))
    # Work does not spread freely between pieces, so there more flights are tried too.
    in_pieces = len(np.unique(leader.problem.piece)) > 1
    most = max(fewest, len(leader.routes) - 1) if in_pieces else fewest
    counts = [round(count) for count in np.linspace(fewest, most, 4)[:: 2 if large else 1]]
    pairs = zip(counts, cycle([None, *patterns]))
    return [(lanes and lanes.with_flights(n)) or reduce_routes(leader, n) for n, lanes in pairs]


def _finalists(incumbent: Incumbent, leader: Solution, pool: list[Solution]) -> list[Solution]:
    """The two best candidates; or, if the best may never fit, that and one with a flight more."""
    first, second, *_ = sorted(pool, key=incumbent.score_s)
    tight = first.flights_needed(SURE_SHARE) > len(first.routes)
    if first.excess_s > 0 and (tight or not first.nearly_fits):
        second = reduce_routes(leader, len(first.routes) + 1)
    return [first, second]
