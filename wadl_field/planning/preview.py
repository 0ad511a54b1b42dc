"""What can be said of a site at once, without planning it."""

from dataclasses import dataclass

from wadl_field.planning import events
from wadl_field.planning.cautions import site_warnings
from wadl_field.planning.instance import build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.plan import Plan
from wadl_field.site.model import Site


@dataclass(frozen=True)
class SiteDescription:
    """What `check` tells of a site: its size, its photo points and its warnings."""

    hectares: float
    points: int
    warnings: tuple[str, ...]


def preview(site: Site, previous: Plan | None = None) -> events.TilesLaidOut:
    """The photo points and tiles that planning would use."""
    layout = lay_out(site, previous)
    return layout.event(layout.tiles(layout.points.required))


def describe(site: Site) -> SiteDescription:
    """Lay a site out and describe it. Raises NoPlanError for ground that no flight could reach."""
    layout = lay_out(site)
    warnings = site_warnings(layout, build_instance(layout).model.terrain)
    return SiteDescription(layout.geometry.hectares, layout.points.photo_points, tuple(warnings))
