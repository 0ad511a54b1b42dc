"""Finding the corner or the edge nearest to a spot."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wadl_field.tui.editing.features import Part, SiteFeature


class Pick(NamedTuple):
    away_m: float
    part: Part
    vertex: int  # for an edge, the corner that it leaves


def parts(features: Sequence[SiteFeature]) -> Iterator[Part]:
    for index, feature in enumerate(features):
        yield from (Part(index, ring) for ring in range(max(len(feature.xy), 1)))


def nearest_vertex(
    features: Sequence[SiteFeature], among: Sequence[Part], xy: np.ndarray
) -> Pick | None:
    picks = []
    for part in among:
        if rings := features[part.feature].xy:
            away_m = np.hypot(*(rings[part.ring] - xy).T)
            picks.append(Pick(away_m.min(), part, int(away_m.argmin())))
    return min(picks, default=None)


def nearest_edge(
    features: Sequence[SiteFeature], among: Sequence[Part], xy: np.ndarray
) -> Pick | None:
    picks = []
    for part in among:
        feature = features[part.feature]
        if feature.xy and not feature.is_point and len(feature.xy[0]) > 1:
            ring = feature.xy[part.ring]
            away_m = distances_m(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1), xy)
            away_m[-1] = np.inf if feature.radius_m else away_m[-1]  # a line is not closed
            picks.append(Pick(away_m.min(), part, int(away_m.argmin())))
    return min(picks, default=None)


def distances_m(legs: np.ndarray, xy: np.ndarray) -> np.ndarray:
    """From a spot to each of (n, 2, 2) legs."""
    start, along = legs[:, 0], legs[:, 1] - legs[:, 0]
    share = ((xy - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
    return np.hypot(*(start + along * share.clip(0, 1)[:, None] - xy).T)
