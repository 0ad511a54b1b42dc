"""One run of the planner: its stages from photo points to routes, and what it reports."""

import os
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from solvers.link.merge import merge_routes
from solvers.problem import Route, UnreachableError
from solvers.stopping import Stopped, raise_if_stopped
from solvers.tasks import CoreTask
from solvers.tiles.pool import WorkerDiedError
from solvers.tiles.solve import solve_tiles
from wadl_field.errors import NoPlanError, StoppedError, WadlError
from wadl_field.planning import events, refusals, statistics
from wadl_field.planning.cautions import site_warnings
from wadl_field.planning.fleet import Schedule
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.plan import FlightMark, Plan, Statistics
from wadl_field.planning.saved_routes import route_to_save, saved_route, saved_trims, trims_to_save
from wadl_field.planning.share import Share, ShareLinker
from wadl_field.planning.taken.photos import PhotoGround
from wadl_field.planning.tile_cache import TileCache
from wadl_field.planning.trim import trim_routes
from wadl_field.planning.verify import verify_plan
from wadl_field.planning.whole_lanes import keeps_its_lanes


class PlanningRun:
    """The stages that planning and replanning share, with their events, time limit and stop."""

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
        self.held: list[Route] = []  # flights that stay as they are, whatever the search finds
        self._best_s, self._is_quiet = np.inf, False
        self._span = 0.0, 1.0  # the part of all refinement that the share in hand makes up

    def should_finish(self) -> bool:
        """Whether to settle for the best plan so far: the run was stopped, or its time is up."""
        return self.stopped() or time.monotonic() > self.deadline

    def begin(self, stage: events.StageName) -> None:
        self.report(events.StepBegun(stage) if self._is_quiet else events.StageBegun(stage))

    def started(self, tile: int, worker: int, points: int) -> None:
        """Report that a worker has begun a tile. `solve_tiles` calls this."""
        if not self._is_quiet:
            self.report(events.TileStarted(tile, worker, points))

    def solved(self, tile: int, worker: int | None) -> None:
        """Report a solved tile, from the cache if by no worker. `solve_tiles` calls this."""
        if not self._is_quiet:
            self.tiles_solved += worker is not None
            self.report(events.TileSolved(tile, cached=worker is None, worker=worker))

    def hold(self, instance: RoutingInstance, routes: Sequence[Route]) -> RoutingInstance:
        """Put some routes beyond the search. Gives the instance of the ground that they leave."""
        self.held, required = list(routes), instance.problem.left_by(routes)
        return replace(instance, problem=replace(instance.problem, required=required))

    def with_reserve(self, instance: RoutingInstance, reserve: float) -> RoutingInstance:
        """Begin an attempt. Gives the instance with a share of each flight's limits held back.

        It is a share of what is left after the transit to the farthest point, which stays in reach.
        """
        self.held, self._best_s = [], np.inf
        if not reserve:
            return instance
        problem, limits = instance.problem, instance.problem.limits
        lone = refusals.farthest_flight(problem)
        limits = replace(
            limits,
            flight_s=limits.flight_s - reserve * max(limits.flight_s - lone.seconds, 0),
            waypoints=limits.waypoints - round(reserve * max(limits.waypoints - lone.waypoints, 0)),
        )
        return replace(instance, problem=replace(problem, limits=limits))

    def link(self, instance: RoutingInstance, kept: Sequence[Route] = ()) -> list[Route]:
        """Route the points that the kept routes leave out."""
        return self.link_shares([Share(instance, kept)])[0]

    def link_shares(self, shares: Sequence[Share]) -> list[list[Route]]:
        """Route what the kept routes of each share leave out, by the paper's tiles and linking."""
        instance, linkers = shares[0].instance, [ShareLinker(s, self.stopped) for s in shares]
        tiles = [tile for linker in linkers for tile in linker.tiles]
        if not self._is_quiet:
            self.tiles = len(tiles)
            self.report(instance.layout.event(tiles))
        with _explained(instance):
            raise_if_stopped(self.stopped)
            self.begin("tiles")
            cell = instance.problem.cell
            loops = iter(solve_tiles(tiles, cell, self.cache, self.jobs, self, self.stopped))
            self.begin("link")
        for share, linker in zip(shares, linkers, strict=True):
            with _explained(share.instance):
                linker.by_bfs([next(loops) for _ in linker.tiles])

        def offer_all() -> None:
            self.offer(instance, [route for linker in linkers for route in linker.routes])

        offer_all()
        if instance.model.site.solver.link == "milp" and tiles:
            proofs = [linker.by_milp(self.should_finish) for linker in linkers]
            self.link_proven = proofs == [True] and not self.held
            offer_all()
        for linker in linkers:
            linker.by_ready_routes()
        offer_all()
        return [linker.routes for linker in linkers]

    def refine_shares(
        self, shares: Sequence[Share], groups: Sequence[list[Route]], settled: Collection[Route]
    ) -> list[list[Route]]:
        """Improve the routes of each share in turn."""
        held, groups = self.held, list(groups)
        points = [sum(len(r.points) for r in group if r not in settled) for group in groups]
        done = np.append(0, np.cumsum(points)) / max(sum(points), 1)
        for k, share in enumerate(shares):
            self.held = [*held, *(r for j, group in enumerate(groups) if j != k for r in group)]
            self._span = float(done[k]), float(done[k + 1])
            own = [route for route in groups[k] if route in settled]
            groups[k] = self.refine(share.instance, groups[k], own, share.flights_before)
        self.held, self._span = held, (0.0, 1.0)
        return groups

    def refine(
        self,
        instance: RoutingInstance,
        routes: list[Route],
        settled: Collection[Route],
        flights_before: int,
    ) -> list[Route]:
        """Improve routes by local search. Settled ones change only to make room for the others."""
        if not (laned := [route for route in routes if keeps_its_lanes(instance, route)]):
            return self._refine(instance, routes, settled, flights_before)
        held, others = self.held, [route for route in routes if route not in laned]
        rest, self.held = self.hold(instance, laned), [*held, *laned]
        others = self._refine(rest, others, settled, flights_before - len(laned))
        self.held = held
        return [*laned, *others] if settled else merge_routes(instance.problem, [*laned, *others])

    def _refine(
        self,
        instance: RoutingInstance,
        routes: list[Route],
        settled: Collection[Route],
        flights_before: int,
    ) -> list[Route]:
        solver = instance.model.site.solver
        if (
            solver.effort == "off"
            or self.should_finish()
            or all(route in settled for route in routes)
        ):
            return routes
        from solvers import refine  # numba is slow to import

        if not refine.warm_up(lambda: self.begin("compile"), self.should_finish):
            return routes
        begun, ended = self._span
        if not begun:
            self.begin("refine")
        control = refine.SearchControl(
            effort=solver.effort,
            seed=solver.seed,
            jobs=self.jobs,
            stop=self.should_finish,
            on_progress=lambda part: self.report(
                events.RefineProgress(begun + part * (ended - begun))
            ),
            on_tasks=lambda tasks: self.report(events.CoresBusy(tasks)),
            on_better=lambda better: self.offer(instance, better),
        )
        return refine.refine(instance.problem, routes, control, settled, flights_before)

    def trim(
        self,
        instance: RoutingInstance,
        routes: Sequence[Route],
        settled: Collection[Route],
        flown: Sequence[FlightMark] = (),
        fixed: Collection[Route] = (),
    ) -> None:
        """Take routes off the grid as far as the coverage rule allows, and mend what it lacks."""
        self._end_trial_if_due()
        self.report(events.StepBegun("trim"))
        ground = PhotoGround(instance.layout.geometry, instance.model.terrain)
        photos = ground.for_counting(ground.marked(flown))
        trim_routes(
            instance, routes, settled, photos, self._should_stop_trimming, fixed, self._trimming
        )
        self.held, self._best_s = [], np.inf  # this is the plan, even if mending made it dearer
        self.offer(instance, routes)

    def _trimming(self, task: str) -> None:
        self.report(events.CoresBusy((CoreTask(0, task),)))
        self._end_trial_if_due()

    def _should_stop_trimming(self) -> bool:
        self._end_trial_if_due()
        return self.should_finish()

    def _end_trial_if_due(self) -> None:
        """Give up a trial when it is time to finish, as there is a whole plan to fall back on."""
        if self._is_quiet and self.should_finish():
            raise NoPlanError("The trial of another plan was cut short.")

    @contextmanager
    def keeping_quiet(self) -> Iterator[None]:
        """Report only steps within, and no tiles or routes, as a trial may be thrown away."""
        before, self._is_quiet = (self._best_s, self._is_quiet, self.held), True
        try:
            yield
        finally:
            self._best_s, self._is_quiet, self.held = before

    def offer(self, instance: RoutingInstance, routes: Sequence[Route]) -> None:
        """Report routes if they are the best so far."""
        if self._is_quiet:
            return
        routes, model = [*self.held, *routes], instance.model
        problem = replace(instance.problem, costs=model)  # a share prices only its own homes
        if (objective_s := problem.objective_s(routes)) >= self._best_s:
            return
        self._best_s = objective_s
        loads = [model.price(route) for route in routes]
        tracks = [model.fly(route, model.site.fleet.drones).waypoints for route in routes]
        self.report(
            events.BetterPlan(
                flights=len(routes),
                minutes=sum(load.seconds - load.drain_s for load in loads) / 60,
                stops=sum(load.stops for load in loads),
                paths=tuple(np.array([(s.at.real, s.at.imag) for s in track]) for track in tracks),
            )
        )

    def finish(
        self,
        instance: RoutingInstance,
        day: Schedule,
        routes: dict[int, Route],
        recalled: Plan | None = None,
        warnings: Sequence[str] = (),
    ) -> Plan:
        """Make and verify the plan. `recalled` is the plan before it, with all that was flown."""
        flights, layout = day.flights, instance.layout
        saved = {number: route_to_save(instance.model, route) for number, route in routes.items()}
        trims = {number: trims_to_save(instance.model, route) for number, route in routes.items()}
        if recalled:
            frame, flown = layout.geometry.frame, [mark.flight for mark in recalled.flown]
            saved |= {flight.number: saved_route(recalled, flight, frame) for flight in flown}
            trims |= {flight.number: saved_trims(recalled, flight, frame) for flight in flown}
        eta_path, eta_total = statistics.efficiencies(instance, flights, routes.values())
        bounds = statistics.bounds(instance)
        plan = Plan(
            site=layout.geometry.site,
            frame_origin=layout.geometry.frame.origin,
            grids=layout.grids,
            flights=flights,
            flown=recalled.flown if recalled else (),
            routes={n: [visit.round(6).tolist() for visit in saved[n]] for n in sorted(saved)},
            trims={number: trims[number] for number in sorted(trims) if trims[number]},
            separation=day.separation,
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
            warnings=(*warnings, *site_warnings(layout, instance.model.terrain)),
            datum_shifted=True,
            day_start=day.start,
            day_limit=day.find_limit(),
            reviewed=recalled.reviewed if recalled else None,
        )
        for text in self.cache.warnings():
            self.report(events.RunWarning(text))
        self.begin("verify")
        verify_plan(plan)
        return plan


@contextmanager
def _explained(instance: RoutingInstance) -> Iterator[None]:
    """The solvers' exceptions, as errors for the operator."""
    try:
        yield
    except Stopped:
        raise StoppedError("Planning was stopped before there was a plan to keep.") from None
    except UnreachableError as error:
        raise refusals.out_of_reach(instance.model, instance.problem, error.point) from None
    except WorkerDiedError as error:
        raise WadlError(
            f"A worker process died ({error}). Nothing was lost, and the tiles solved so far are "
            "kept. Plan again; if memory is short, with fewer --jobs or a lower solver.tile_max."
        ) from None


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
