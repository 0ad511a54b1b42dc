"""What can be said of a site at once, without planning it."""

from dataclasses import dataclass

from wadl_field.planning import events
from wadl_field.planning.cautions import cautions
from wadl_field.planning.layout import lay_out
from wadl_field.planning.plan import Plan
from wadl_field.planning.space import make_space
from wadl_field.site.model import Site


@dataclass(frozen=True)
class Description:
    hectares: float
    points: int
    warnings: tuple[str, ...]


def preview(site: Site, previous: Plan | None = None) -> events.TilesLaidOut:
    """The photo points and tiles that planning would use."""
    layout = lay_out(site, previous)
    return layout.event(layout.tiles(layout.points.required))


def describe(site: Site) -> Description:
    """Raises NoPlanError for ground that no flight could reach."""
    layout = lay_out(site)
    warnings = cautions(layout, make_space(layout).pilot.terrain)
    return Description(layout.ground.hectares, layout.points.photo_points, tuple(warnings))
