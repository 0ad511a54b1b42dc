"""Whether crosshatched ground really has two passes, the one across the other."""

from collections.abc import Iterator

import numpy as np
import shapely

from wadl_field.planning.verify.photo_legs import PhotoLegs
from wadl_field.planning.verify.sampling import even_spots
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import VERTICAL_M

CROSSED_SHARE = 0.97
CROSSED_WITHIN_PITCHES = 2.0
REAL_WITHIN_HEIGHTS = 4.0
LEAST_CROSSING_DEG = 60.0
LEAST_PASSES = 1.6  # the legs' length, in that of one pass over the inner ground
CROSSING_SPOTS = 4000


def crosshatch_faults(piece: int, photo_legs: PhotoLegs, limits: SiteLimits) -> Iterator[str]:
    """Faults of a crosshatched piece's inner ground: too few legs, or none that cross."""
    inner, area = limits.inner(piece), limits.area_of(piece)
    pitch_m = area.lane_pitch_m
    if inner.is_empty:
        return
    flown_m = photo_legs.length_m[photo_legs.all.query(limits.core(piece), "intersects")].sum()
    if flown_m < (least_m := LEAST_PASSES * inner.area / pitch_m) and not len(photo_legs.real):
        yield (
            f"is crosshatched, but has {flown_m:.0f} m of survey legs, "
            f"and two passes need at least {least_m:.0f} m"
        )
        return
    spots = even_spots(inner, CROSSING_SPOTS)
    crossed = _spread_deg(spots, photo_legs, CROSSED_WITHIN_PITCHES * pitch_m) >= LEAST_CROSSING_DEG
    # The ground may have been flown before the site became a crosshatch, on lanes of any direction.
    crossed |= photo_legs.distance_to_flown_m(spots) <= CROSSED_WITHIN_PITCHES * pitch_m
    # Real photos have no lanes. Their views are counted, and those may reach a long way.
    crossed |= photo_legs.distance_to_real_m(spots) <= max(
        REAL_WITHIN_HEIGHTS * area.altitude_m, CROSSED_WITHIN_PITCHES * pitch_m
    )
    if crossed.mean() < CROSSED_SHARE:
        yield (
            f"is crosshatched, but {1 - crossed.mean():.0%} of its inner ground has no lanes that "
            f"cross, as at {limits.frame.describe(spots[~crossed][0])}"
        )


def _spread_deg(spots: np.ndarray, photo_legs: PhotoLegs, within_m: float) -> np.ndarray:
    """How widely the legs near each spot differ in direction. A lane and its way back are alike."""
    spot, leg = photo_legs.all.query(shapely.points(spots), "dwithin", within_m)
    has_direction = photo_legs.length_m[leg] > VERTICAL_M
    spot, leg = spot[has_direction], leg[has_direction]
    bearing_deg = np.degrees(np.arctan2(*photo_legs.step[leg].T))
    # Measured from any one leg near the spot, so that no spread is cut in two at north.
    reference_deg, least_deg, most_deg = np.zeros((3, len(spots)))
    reference_deg[spot] = bearing_deg
    off_deg = (bearing_deg - reference_deg[spot] + 90) % 180 - 90
    np.minimum.at(least_deg, spot, off_deg)
    np.maximum.at(most_deg, spot, off_deg)
    return most_deg - least_deg
