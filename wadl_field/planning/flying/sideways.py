"""Steep ground beside a flight. Heights follow only the ground straight below."""

from collections.abc import Iterator, Sequence

import numpy as np

from wadl_field.geo.terrain import Terrain
from wadl_field.planning.flying.stops import Stop

ASIDE_M = 10.0  # about what satellite positions and elevation data can be out by, together
BELOW_M = 5.0
SAMPLE_M = 4.0
RING = ASIDE_M * np.exp(2j * np.pi * np.arange(8) / 8)


def steep_ground(terrain: Terrain | None, stops: Sequence[Stop]) -> Iterator[str]:
    """A warning of the worst place, if there is any."""
    if terrain is None:
        return
    at, height_m = np.array([s.at for s in stops]), np.array([s.height_m for s in stops])
    counts = (np.abs(np.diff(at)) / SAMPLE_M).astype(int) + 1
    along = np.concatenate([leg + np.arange(count) / count for leg, count in enumerate(counts)])
    at, height_m = (np.interp(along, np.arange(len(stops)), values) for values in (at, height_m))
    spots = (at[:, None] + np.append(0, RING)).ravel()
    ground_m = terrain.heights_m(np.column_stack([spots.real, spots.imag])).reshape(len(at), -1)
    above_m = height_m - np.fmax.reduce(ground_m, axis=1)
    # A flight that is meant to be low is not warned of level ground.
    close = np.flatnonzero(above_m < np.minimum(BELOW_M, (height_m - ground_m[:, 0]) / 2))
    if len(close):
        worst = at[close[above_m[close].argmin()]]
        yield (
            f"It passes within {ASIDE_M:g} m of steep ground that rises to about its own height, "
            f"at {terrain.frame.describe((worst.real, worst.imag))}. Heights follow only the "
            "ground straight below. Fly higher, or draw a no-fly zone along the face."
        )
