"""The kernel's data, in arrays of records so that it allocates nothing, and its compile options."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np

HOME = -1  # what the ends of an open tour are linked to
LOOSE = -2  # a link that a move has cut and not yet tied
NEAR = 8  # the length of a node's neighbour list
MAX_MARKS = 64  # nodes touched by one move
MAX_EDITS = 64  # link ends cut by one move
MAX_TOURS = 6  # in one move
MAX_TURN_STEPS = 1800  # of the table of turn costs: the kernel's angles are good to 0.1 degree


def _record(**fields: str | tuple[str, int]) -> np.dtype:
    """A type of record. Each field is a numpy type, or a type and the length of an array of it."""
    return np.dtype(list(fields.items()), align=True)


NODE = _record(
    x="f8",
    y="f8",
    pace="f8",  # seconds a metre
    turn="f8",  # its factor from the table of turn costs, or 0 if straight on
    new_turn="f8",  # as the current move would leave it
    link=("i4", 2),  # the node before and the node after
    mark="i4",  # its place among the nodes of the current move, or -1
    tour="i4",
    near=("i4", NEAR),  # its neighbour list: the nodes that moves may link it to
    visible="i4",  # the first this many of `near` are known to be in sight
    place="i4",  # in its tour
    corners_before="i4",
    before_s="f8",  # legs and turns from the tour's first node
    clear_m="f8",  # no wall is nearer
    home_s="f8",  # to the nearest home
)

TOUR = _record(
    first="i4",
    last="i4",
    row="i4",  # of `KernelState.entry_s`
    corners="i4",
    seconds="f8",
    limit_s="f8",
    shift_s="f8",  # the penalty starts this much below the limit
    limit_corners="i4",
    best_first="i4",
)

RULES = _record(
    closed="?",
    restricted="?",  # some tour may not go to some node
    turn_unit_s="f8",
    flat_to_right_angle="?",  # every turn up to a right angle has the factor 1
    turn_steps="f8",  # the steps of `turn_factors` in one right angle
    corner_s="f8",  # what a corner costs the search but not the battery
    order_s="f8",  # likewise, but already within the table of turn costs
    step_s="f8",  # a typical leg between neighbouring points
    weight="f8",  # the penalty for each second over the limit
    least_weight="f8",
    finishing="?",  # the weight rises for as long as some tour is over its limits
    best_s="f8",  # the cost of the best feasible state so far
    random="u8",  # the state of the random number generator
    turn_factors=("f8", MAX_TURN_STEPS + 2),  # one spare, to interpolate at 180 degrees
)

MOVE = _record(
    local_s="f8",  # the change in legs and turns
    marks="i4",  # how many nodes the move has touched
    marked=("i4", MAX_MARKS),
    seen=("u1", MAX_MARKS),
    edits="i4",  # the undo log
    edited=("i4", MAX_EDITS),
    old_before=("i4", MAX_EDITS),
    old_after=("i4", MAX_EDITS),
    old_turn=("f8", MAX_EDITS),
    tours="i4",  # how many the move changes; then their new values, from `delta_s`
    tour=("i4", MAX_TOURS),
    first=("i4", MAX_TOURS),
    corners=("i4", MAX_TOURS),
    seconds=("f8", MAX_TOURS),
)

Array = Any  # of the records above, whose fields numba offers as attributes
Record = Any


class KernelState(NamedTuple):
    """All that the kernel reads and writes while it anneals one group of tours.

    `nodes` and `tours` are arrays of NODE and TOUR. `rules` holds one RULES, the parameters, and
    `move` one MOVE, the move being tried.
    """

    nodes: Array
    tours: Array
    rules: Array
    move: Array
    entry_s: np.ndarray  # (rows, nodes, 2): to enter a tour at a node, and to leave it there
    walls: np.ndarray  # (walls, 4)
    best_links: np.ndarray  # (nodes,): the node after each, in the best state within the limits


Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's reference counts (`_nrt`), passing arrays between small functions is free.
# That option and the `no_*_wrapper` ones are private, so pyproject.toml bounds numba's version.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile a function to be inlined in other compiled functions. Python cannot call it."""
    return cast(Function, numba.njit(forceinline=True, **_NO_WRAPPERS, **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile a function for Python to call, and cache it on disk if some folder can be written.

    numba compiles in every function and constant that this one uses, but watches only its own file
    for changes. So the name of the cache's files gets a digest of the whole `solvers` package.
    """
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    function.__qualname__ += f"_{digest[:12]}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))
