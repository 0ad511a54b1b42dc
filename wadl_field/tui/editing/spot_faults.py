"""Homes, pads and gates that lie where no aircraft may be, found at every edit for the map."""

import math
from collections.abc import Sequence
from dataclasses import replace

import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.tui.editing.features import Fault, SiteFeature

ON_THE_LINE_M = 0.005  # as planning allows of a spot on the boundary


def with_spot_faults(
    features: Sequence[SiteFeature], site: Site, frame: Frame
) -> list[SiteFeature]:
    """A site's features, with a fault on each home or gate that planning would refuse."""
    if not (site.no_fly or site.boundary):
        return list(features)
    geometry = SiteGeometry(site, frame)
    faults = (_fault_of(f, geometry) if f.is_point and f.xy else None for f in features)
    return [replace(f, fault=x) if x else f for f, x in zip(features, faults, strict=True)]


def _fault_of(feature: SiteFeature, geometry: SiteGeometry) -> Fault | None:
    """What is wrong with the place of a home or a gate, or else with that of one of its pads."""
    for pad, xy in enumerate(feature.xy[0]):
        spot = shapely.Point(xy)
        lies, move = (f"has pad {pad}", "Move that") if pad else ("is", "Move it")
        for zone, shape in geometry.no_fly_zones:
            if shape.contains(spot):
                out_m = math.ceil(shape.boundary.distance(spot))
                reason = f'{lies} in no-fly zone "{zone.name}" or its clearance'
                return Fault(f"{reason}. {move} {out_m} m or more", xy, "in no-fly zone")
        if geometry.boundary and (out_m := geometry.boundary.distance(spot)) > ON_THE_LINE_M:
            reason = f"{lies} outside the boundary. {move} {math.ceil(out_m)} m or more"
            return Fault(reason, xy, "outside boundary")
    return None
