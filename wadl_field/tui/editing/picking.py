"""Finding the corner or the edge nearest to a point."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.tui.editing.features import Part, SiteFeature

Features = Sequence[SiteFeature]


class Pick(NamedTuple):
    """A corner or an edge of a part, and how far it is from the point that was looked from."""

    away_m: float
    part: Part
    vertex: int  # for an edge, the corner that it leaves


def parts(features: Features) -> list[Part]:
    """Every outline and hole in order. A feature that cannot be read counts as one part."""
    return [Part(n, ring) for n, f in enumerate(features) for ring in range(max(len(f.xy), 1))]


def nearest(features: Features, among: Iterable[Part], xy: np.ndarray, edges: bool) -> Pick | None:
    """Among some parts, the corner nearest to a point or, with `edges`, the nearest edge."""
    picks = []
    for part in among:
        feature = features[part.feature]
        if not feature.xy or (edges and (feature.is_point or len(feature.xy[part.ring]) < 2)):
            continue
        ring = feature.xy[part.ring]
        away_m = np.hypot(*(ring - xy).T)
        if edges:
            sides = shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
            sides = sides if feature.is_closed(part.ring) else sides[:-1]
            away_m = shapely.distance(sides, shapely.Point(xy))
        picks.append(Pick(away_m.min(), part, int(away_m.argmin())))
    return min(picks, default=None)
