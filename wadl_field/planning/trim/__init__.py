"""Trimming: moving routes off the grid, to just the coverage that the rule asks for.

The solvers route grid points. Here lane ends slide and ragged edges are straightened, where that
saves time. Then the photos are laid on the ground, and what falls short is mended: by moving
corners, by closer photos on some legs, or by detours.
"""

from collections.abc import Callable, Collection, Sequence
from functools import partial

import numpy as np

from solvers.problem import Route
from solvers.stopping import StopCheck
from wadl_field.errors import NoPlanError
from wadl_field.flight.photos import Photo
from wadl_field.geo.edge import has_lanes_along_edges
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.trim.check import ViewShortfall
from wadl_field.planning.trim.closer import all_closer
from wadl_field.planning.trim.piece import PieceTrimmer
from wadl_field.planning.trim.routes import TrimmedRoutes

__all__ = ["CrampedError", "trim_routes"]

# Shares of the ground in too few photos. The rule allows 0.002, and its samples are not ours.
AIMED_AT = 0.0012
TOLERATED = 0.0015
MOST_FOR_DETOURS = 0.01
LEAST_DENSITY = 0.996  # as `ViewShortfall.density`, whose aim is a little above the rule
# What is tried for views, round by round: the tidiest and the cheapest first.
REMEDIES = (
    *("slide", "slide", "closer", "closer"),
    *("detour", "closer", "detour", "closer", *["closer at any cost"] * 5),
)

Shortfall = tuple[np.ndarray, ViewShortfall]  # the spots too far from any leg, and the views
TaskListener = Callable[[str], None]  # told what is being done, in plain words


class CrampedError(NoPlanError):
    """Ground falls short, and flights with more battery or waypoints to spare might mend it."""


def trim_routes(
    instance: RoutingInstance,
    routes: Sequence[Route],
    settled: Collection[Route],
    flown: Sequence[Photo],
    stop: StopCheck,
    fixed: Collection[Route] = (),
    on_task: TaskListener = lambda name: None,
) -> None:
    """Give the flight model a trim for each visit that gains by one, or needs one.

    Settled routes change only if nothing else will do, and those of them that are `fixed` never.
    `flown` are the photos before a recall. A stop ends the straightening, but not the mending,
    without which there is no plan. To give that up too, `on_task` may raise.
    Raises NoPlanError if ground falls short.
    """
    trimmed, before = TrimmedRoutes(instance, routes), dict(instance.model.trims)
    straightening = instance.model.site.solver.effort != "off"
    reason = _trim(
        instance, trimmed, settled, fixed, flown, stop if straightening else None, on_task
    )
    if (
        reason and straightening and not trimmed.cramped
    ):  # it may have opened a gap that it cannot close
        instance.model.set_trims(before)
        reason = _trim(instance, trimmed, settled, fixed, flown, None, on_task)
    if reason:
        raise (CrampedError if trimmed.cramped else NoPlanError)(reason)


def _trim(
    instance: RoutingInstance,
    trimmed: TrimmedRoutes,
    settled: Collection[Route],
    fixed: Collection[Route],
    flown: Sequence[Photo],
    straighten_until: StopCheck | None,
    on_task: TaskListener,
) -> str | None:
    """Straighten, if given a check for when to stop that, and mend. Gives any reason to refuse."""
    site, trimmers = instance.model.site, {}
    for number, piece in enumerate(instance.layout.geometry.passes):
        stop = None if site.is_pinned(piece.area) else straighten_until
        is_trimmed = any(r.visits[k] in instance.model.trims for r, k in trimmed.visits[number])
        is_begun = flown or instance.layout.wanted
        may_fall_short = piece.area.min_views or has_lanes_along_edges(site, piece) or is_begun
        if trimmed.visits[number] and (stop or is_trimmed or may_fall_short):
            trimmers[number] = trimmer = PieceTrimmer(instance, number)
            if stop:
                on_task(f"Straighten piece {number + 1} of {len(instance.layout.geometry.passes)}")
                with trimmed.opened(number, settled, saving=True) as visits:
                    if visits:
                        trimmer.straighten(visits, trimmed.runs(number), stop)
    short = _mend(trimmed, trimmers, settled, flown, AIMED_AT, on_task)
    if settled and _refusal(instance, trimmers, short):
        short |= _mend(trimmed, trimmers, fixed, flown, TOLERATED, on_task)
    return _refusal(instance, trimmers, short)


def _mend(
    trimmed: TrimmedRoutes,
    trimmers: dict[int, PieceTrimmer],
    held: Collection[Route],
    flown: Sequence[Photo],
    share: float,
    on_task: TaskListener,
) -> dict[int, Shortfall]:
    """Mend pieces until no more than a share of each is short of views. Gives how each was left."""
    found: dict[int, Shortfall] = {}
    waiting = dict(trimmers)
    for draw, remedy in enumerate([*REMEDIES, None]):
        counted = any(trimmer.counter for trimmer in waiting.values())
        photos = trimmed.photos(flown) if counted else []
        for number, trimmer in list(waiting.items()):
            on_task(f"Mend piece {number + 1}, round {draw + 1}")
            runs = trimmed.runs(number)
            gaps, count = found[number] = trimmer.gaps(runs), trimmer.views(photos, runs, draw)
            is_short = count.share > share
            tried = remedy
            if remedy == "detour" and count.share > MOST_FOR_DETOURS and not count.has_unseen:
                tried = "closer at any cost"  # so many detours would be a scribble
            is_held = all(route in held for route, _ in trimmed.visits[number])
            if not (len(gaps) or is_short or count.density < 1) or is_held or not remedy:
                del waiting[number]
            elif len(gaps) or (is_short and tried in ("slide", "detour")):
                with trimmed.opened(number, held, saving=False) as visits:
                    views = count if is_short else None
                    trimmer.mend(visits, runs, gaps, views, photos, tried == "detour")
            elif is_short:
                trimmed.take_closer(number, held, partial(trimmer.closer, count, tried != "closer"))
            else:
                trimmed.take_closer(number, held, partial(all_closer, share=count.density - 0.002))
    return found


def _refusal(
    instance: RoutingInstance, trimmers: dict[int, PieceTrimmer], short: dict[int, Shortfall]
) -> str | None:
    """Why the ground is not covered well enough, and what to change. None if it is."""
    geometry = instance.layout.geometry
    for number, (gaps, count) in short.items():
        if len(gaps) or count.density < LEAST_DENSITY:
            area = trimmers[number].piece.area
            where = "".join(
                f" at {geometry.frame.describe((at.real, at.imag))}" for at in gaps["at"][:1]
            )
            return (
                f'The flights leave too much between their lanes in area "{area.name}"{where}. '
                "Raise aircraft.flight_min or aircraft.max_waypoints, or try another solver.seed."
            )
    short_m2 = {
        number: count.share * trimmers[number].piece.shape.area
        for number, (_, count) in short.items()
        if number < len(geometry.pieces)
    }
    asked_m2 = sum(piece.shape.area for piece in geometry.pieces if piece.area.min_views)
    if sum(short_m2.values()) <= TOLERATED * asked_m2:
        return None
    worst = max(short_m2, key=lambda number: short_m2[number])
    area, count = trimmers[worst].piece.area, short[worst][1]
    at = count.short[count.missing.argmax()]
    remedies = ["bring gimbal_deg nearer to -90"] * area.is_tilted
    remedies += ["lower min_views"] * (area.min_views != 1)
    remedies += ["raise the overlaps", "widen the area there"]
    return (
        f'{count.share:.1%} of the ground in area "{area.name}" would be in fewer than '
        f"{area.min_views} photos, as at {geometry.frame.describe((at.real, at.imag))}, and the "
        f"aircraft may not leave the area to see it. {', or '.join(remedies).capitalize()}."
    )
