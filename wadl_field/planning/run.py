"""One run of the planner: its stages from photo points to routes, and what it reports."""

import os
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from solvers.link.merge import merge_routes
from solvers.link.salt import Linker
from solvers.problem import Route, UnreachableError
from solvers.stopping import Stopped, raise_if_stopped
from solvers.tiles.pool import WorkerDiedError
from solvers.tiles.solve import solve_tiles
from wadl_field.errors import StoppedError, WadlError
from wadl_field.planning import events, refusals, statistics
from wadl_field.planning.cautions import cautions
from wadl_field.planning.plan import Flight, FlightMark, Plan, Separation, Statistics
from wadl_field.planning.space import Space
from wadl_field.planning.tile_cache import TileCache
from wadl_field.planning.verify import verify_plan


class Run:
    def __init__(
        self,
        jobs: int | None = None,
        time_limit_s: float | None = None,
        on_event: events.Listener | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self.jobs = jobs or _cores()
        self.report: events.Listener = on_event or (lambda event: None)
        self.stopped = (stop or threading.Event()).is_set
        self.began = time.monotonic()
        self.deadline = self.began + (time_limit_s or np.inf)
        self.cache = TileCache()
        self.tiles = self.tiles_solved = 0
        self.link_proven: bool | None = None
        self._best_s = np.inf

    def hurried(self) -> bool:
        """The time limit only counts once there is a plan to keep."""
        return self.stopped() or time.monotonic() > self.deadline

    def begin(self, stage: events.StageName) -> None:
        self.report(events.StageBegun(stage))

    def started(self, tile: int, worker: int, points: int) -> None:
        self.report(events.TileStarted(tile, worker, points))

    def solved(self, tile: int, worker: int | None) -> None:
        self.tiles_solved += worker is not None
        self.report(events.TileSolved(tile, cached=worker is None, worker=worker))

    def link(
        self, space: Space, kept: Sequence[Route] = (), ready: Sequence[Route] = ()
    ) -> list[Route]:
        """The paper's method, for the points that the kept routes leave out.

        Ready routes take its place if they have all of those points, and cost less.
        """
        problem, wanted = space.problem, space.problem.required.copy()
        for route in kept:
            wanted[route.points] = False
        tiles = space.layout.tiles(wanted)
        self.tiles = len(tiles)
        self.report(space.layout.event(tiles))
        with _explained(space):
            raise_if_stopped(self.stopped)
            self.begin("tiles")
            loops = solve_tiles(tiles, problem.cell, self.cache, self.jobs, self, self.stopped)
            self.begin("link")
            linker = Linker(problem, loops, self.stopped)

        def with_kept(routes: Sequence[Route]) -> list[Route]:
            return (
                merge_routes(problem, [*kept, *routes], self.stopped)
                if kept and routes
                else [*kept, *routes]
            )

        self.offer(space, routes := with_kept(linker.routes))
        if space.pilot.site.solver.link == "milp" and loops:
            linked, proven = linker.by_milp(self.hurried)
            # The MILP knows nothing of hops between pieces, or of flights kept from before.
            self.link_proven = proven and not kept and len(np.unique(problem.piece)) == 1
            self.offer(space, routes := min(with_kept(linked), routes, key=problem.objective_s))
        for route in ready:
            wanted[route.points] = False
        if ready and not wanted.any():
            self.offer(space, routes := min(with_kept(ready), routes, key=problem.objective_s))
        return routes

    def refine(
        self, space: Space, routes: list[Route], settled: Collection[Route], flights_before: int
    ) -> list[Route]:
        """Settled routes change only to make room for the others."""
        solver = space.pilot.site.solver
        if solver.effort == "off" or self.hurried() or all(route in settled for route in routes):
            return routes
        from solvers import refine  # numba is slow to import

        if not refine.warm_up(lambda: self.begin("compile"), self.hurried):
            return routes
        self.begin("refine")
        control = refine.SearchControl(
            effort=solver.effort,
            seed=solver.seed,
            jobs=self.jobs,
            stop=self.hurried,
            on_progress=lambda fraction: self.report(events.RefineProgress(fraction)),
            on_better=lambda better: self.offer(space, better),
        )
        return refine.refine(space.problem, routes, control, settled, flights_before)

    def offer(self, space: Space, routes: Sequence[Route]) -> None:
        """Report routes if they are the best so far."""
        if (objective_s := space.problem.objective_s(routes)) >= self._best_s:
            return
        self._best_s, pilot = objective_s, space.pilot
        loads = [pilot.price(route) for route in routes]
        tracks = [pilot.fly(route, pilot.site.fleet.drones)[0] for route in routes]
        self.report(
            events.BetterPlan(
                flights=len(routes),
                minutes=sum(load.seconds for load in loads) / 60,
                stops=sum(load.stops for load in loads),
                paths=tuple(np.array([(s.at.real, s.at.imag) for s in track]) for track in tracks),
            )
        )

    def finish(
        self,
        space: Space,
        day: tuple[tuple[Flight, ...], Separation],
        flown: tuple[FlightMark, ...] = (),
    ) -> Plan:
        (flights, separation), layout = day, space.layout
        eta_path, eta_total = statistics.efficiencies(space, flights)
        bounds = statistics.bounds(space)
        plan = Plan(
            site=layout.ground.site,
            frame_origin=layout.ground.frame.origin,
            grids=layout.grids,
            flights=flights,
            flown=flown,
            separation=separation,
            statistics=Statistics(
                points=int(layout.points.required.sum()),
                tiles=self.tiles,
                tiles_solved=self.tiles_solved,
                eta_path=round(eta_path, 4),
                eta_total=round(eta_total, 4),
                min_flights=bounds.flights,
                min_minutes=np.floor(bounds.seconds / 0.6) / 100,
                link_proven=self.link_proven,
                seconds=round(time.monotonic() - self.began, 2),
            ),
            warnings=tuple(cautions(layout, space.pilot.terrain)),
            datum_shifted=True,
        )
        for text in self.cache.warnings():
            self.report(events.RunWarning(text))
        self.begin("verify")
        verify_plan(plan)
        return plan


@contextmanager
def _explained(space: Space) -> Iterator[None]:
    """The solvers' exceptions, as errors for the operator."""
    try:
        yield
    except Stopped:
        raise StoppedError("Planning was stopped before there was a plan to keep.") from None
    except UnreachableError as error:
        raise refusals.out_of_reach(space.pilot, space.problem, error.point) from None
    except WorkerDiedError as error:
        raise WadlError(
            f"A worker process died ({error}). Nothing was lost, and the tiles solved so far are "
            "kept. Plan again; if memory is short, with fewer --jobs or a lower solver.tile_max."
        ) from None


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
