"""The ground that a printed map draws under its lines. The planner reads it for the map's frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class GroundWanted(NamedTuple):
    """A north-up rectangle of square pixels, in metres about an origin."""

    origin: tuple[float, float]  # latitude and longitude
    west_m: float
    north_m: float
    pixel_m: float
    columns: int
    rows: int


@dataclass(frozen=True, eq=False)
class PrintedTerrain:
    """The terrain at each of the wanted pixels, and its contours in metres about the origin."""

    light: np.ndarray  # the hillshade: from -1 in shadow, by 0 where level, to 1
    level: np.ndarray  # from 0 for the lowest ground to 1 for the highest
    land: np.ndarray
    water: np.ndarray
    holes: np.ndarray  # where the elevation files have no height
    contours: Sequence[tuple[float, np.ndarray]]  # each is a height and a line
    interval_m: float


@dataclass(frozen=True, eq=False)
class PrintedGround:
    """All that lies under a map. Positions are in metres about the origin."""

    terrain: PrintedTerrain | None
    backdrop: np.ndarray | None  # red, green, blue and opacity at each pixel
    lines: Sequence[np.ndarray]  # of the overlays, as are the rest
    points: np.ndarray
    names: Sequence[tuple[str, np.ndarray]]
    warnings: Sequence[str]  # of files that were left out


GroundSource = Callable[[GroundWanted], PrintedGround]
