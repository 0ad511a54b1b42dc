"""Transit over a hole in an area. A hole is only left unphotographed, which is easily misread."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.flying.stops import Stop

GRAZE_M = 0.5


def transit_over_holes(ground: SiteGeometry, stops: Sequence[Stop]) -> Iterator[str]:
    """A warning for each area, which names its holes that the flight crosses."""
    legs = [(a.at, b.at) for a, b in pairwise(stops) if a.spacing_m is None and a.at != b.at]
    transit = shapely.MultiLineString([[(at.real, at.imag) for at in leg] for leg in legs])
    crossed: dict[str, list[str]] = {}
    for area, hole in ground.holes:
        if transit.intersects(hole) and transit.intersects(hole.buffer(-GRAZE_M)):
            where = ground.frame.describe(hole.representative_point().coords[0])
            crossed.setdefault(area.name, []).append(where)
    for name, places in crossed.items():
        yield (
            f'It transits over a hole in area "{name}", at {" and at ".join(places)}. A hole is '
            "only left out of the photos. If no aircraft may pass above it, add a no-fly zone "
            "over it."
        )
