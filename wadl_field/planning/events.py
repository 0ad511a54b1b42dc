"""What planning reports as it goes. Listeners are called on the planning thread."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypedDict

import numpy as np

from solvers.tasks import CoreTask
from wadl_field.site.frame import Frame

StageName = Literal["grid", "tiles", "link", "compile", "refine", "schedule", "verify"]
StepName = StageName | Literal["trim"]


@dataclass(frozen=True)
class StageBegun:
    """A stage of planning begins. "compile" comes only when the search is not yet compiled."""

    name: StageName


@dataclass(frozen=True)
class StepBegun:
    """Work begins that no StageBegun tells of: trimming, or a stage of a trial of another plan."""

    name: StepName


@dataclass(frozen=True)
class CoresBusy:
    """What the cores are doing now. One that has no task is idle."""

    tasks: tuple[CoreTask, ...]


@dataclass(frozen=True)
class TilesLaidOut:
    """The photo points have been laid out and split into tiles."""

    frame: Frame
    xy: np.ndarray  # (points, 2), metres in the frame
    tile: np.ndarray  # (points,), counted from 0; -1 for a point that needs no new tile
    tiles: int


@dataclass(frozen=True)
class TileStarted:
    """A worker process has begun to solve a tile."""

    tile: int
    worker: int
    points: int


@dataclass(frozen=True)
class TileSolved:
    """A tile has its loop, from a worker or from the cache."""

    tile: int
    cached: bool
    worker: int | None


@dataclass(frozen=True)
class RefineProgress:
    """How much of the search is done, from 0 to 1. Each stage or step "refine" is a new search."""

    fraction: float


@dataclass(frozen=True)
class BetterPlan:
    """A flyable plan, cheaper than any before it. From the first on, stopping keeps the best."""

    flights: int
    minutes: float
    stops: int
    paths: tuple[np.ndarray, ...]  # each flight's track, (waypoints, 2) in the layout's frame


@dataclass(frozen=True)
class RunWarning:
    """A trouble of this run or this machine, which is no part of the plan."""

    text: str


Event = (
    StageBegun
    | StepBegun
    | CoresBusy
    | TilesLaidOut
    | TileStarted
    | TileSolved
    | RefineProgress
    | BetterPlan
    | RunWarning
)
Listener = Callable[[Event], None]


class RunOptions(TypedDict, total=False):
    """How a run of the planner is carried out. None of this but stopping it changes the plan."""

    jobs: int | None  # the cores to use; by default, all
    time_limit_s: float | None  # counts only once there is a plan to keep
    on_event: Listener
    stop: threading.Event  # set it to end with the best plan so far
