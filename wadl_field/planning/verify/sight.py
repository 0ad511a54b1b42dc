"""Line of sight: a straight line from the pilot's eye to every place on a flight clears the ground.

It needs the elevation file. Ground of unknown height hides nothing.
"""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.verify.elevation import GroundHeights
from wadl_field.planning.verify.heights import HeightProfile
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays, first_of

EYE_HEIGHT_M = 1.5
EARTH_DIAMETER_M = 12_742_000.0
GRAZE_M = 0.25  # the planner samples the ground at other spots than these
EVERY = 2  # of the samples of a flight's heights
STEP_M = 2.0  # along a line of sight, unless the cells are far wider
LINES_AT_ONCE = 256


def sight_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """A fault if a site asks for line of sight, and a hill hides any place on a flight."""
    if not (limits.site.aircraft.line_of_sight and limits.terrain) or track.length_m.sum() > 1e7:
        return
    profile = HeightProfile(track, limits)
    samples = np.union1d(np.arange(0, len(profile.xy), EVERY), profile.at_waypoints)
    heights_m = profile.clearance_m + profile.ground_m
    for some in np.array_split(samples, len(samples) // LINES_AT_ONCE + 1):
        over_m = _blocked_m(limits.terrain, track.launch_xy, profile.xy[some], heights_m[some])
        for i in first_of(over_m > GRAZE_M):
            yield (
                f"is hidden from its launch spot by a hill, {profile.height(some[i])}, and "
                "aircraft.line_of_sight is set"
            )
            return


def _blocked_m(
    terrain: GroundHeights, launch_xy: np.ndarray, xy: np.ndarray, heights_m: np.ndarray
) -> np.ndarray:
    """How far the ground rises above the line to each place, whose height is above the launch."""
    start, ends = terrain.cells(launch_xy[None]), terrain.cells(xy)
    range_m = np.hypot(*(xy - launch_xy).T)[:, None]
    steps = min(range_m.max() / STEP_M, 8 * abs(ends - start).max())
    share = np.linspace(0, 1, int(steps) + 2)
    cells = start + (ends - start)[:, None] * share[:, None]
    ground_m = terrain.heights_at_cells_m(cells.reshape(-1, 2)).reshape(len(xy), -1)
    bulge_m = range_m**2 * share * (1 - share) / EARTH_DIAMETER_M
    line_m = ground_m[:, :1] + EYE_HEIGHT_M * (1 - share) + heights_m[:, None] * share
    return np.fmax.reduce(ground_m + bulge_m - line_m, axis=1)
