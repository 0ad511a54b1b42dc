"""Homes, pads and gates that lie where no aircraft may be, found at every edit for the map."""

import math
from collections.abc import Sequence
from dataclasses import replace

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.tui.editing.features import Fault, SiteFeature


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
        if not (found := geometry.misplacement(xy)):
            continue
        lies, move = (f"has pad {pad}", "Move that") if pad else ("is", "Move it")
        remedy = f"{move} {math.ceil(found.by_m)} m or more"
        if found.zone:
            reason = f'{lies} in no-fly zone "{found.zone.name}" or its clearance. {remedy}'
            return Fault(reason, xy, "in no-fly zone")
        return Fault(f"{lies} outside the boundary. {remedy}", xy, "outside boundary")
    return None
