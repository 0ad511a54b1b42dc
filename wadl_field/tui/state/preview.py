"""The grid, the tiles and the terrain of a site, worked out off the screen's thread."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from wadl_field.errors import WadlError
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain, open_terrain
from wadl_field.planning.plan import Plan
from wadl_field.planning.wind_check import too_strong
from wadl_field.project.edits import same_for_planning
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.tui.map.tiles import TileMap

if TYPE_CHECKING:
    from wadl_field.planning.layout import Layout


@dataclass(frozen=True)
class Preview:
    """A site's grid, tiles and terrain before any planning, and what planning would refuse."""

    site: Site
    tiles: TileMap | None = None
    terrain: Terrain | None = None
    error: Exception | None = None

    @classmethod
    def of(cls, site: Site, previous: Plan | None, frame: Frame) -> "Preview":
        """Work out a site's preview. A failure is kept, not raised, to interrupt no edit."""
        try:
            from wadl_field.planning.layout import lay_out

            layout, terrain = lay_out(site, previous), None
            tiles = TileMap(layout.event(layout.tiles(layout.points.required)), site, frame)
            with suppress(WadlError):  # planning explains it
                terrain = open_terrain(SiteGeometry(site))
            return cls(site, tiles, terrain, _refusal(layout, previous))
        except Exception as error:
            return cls(site, error=error)


def _refusal(layout: "Layout", previous: Plan | None) -> WadlError | None:
    """What planning would refuse before it solved anything. Too much wind is told elsewhere."""
    from wadl_field.planning import refusals
    from wadl_field.planning.instance import build_instance

    site = layout.geometry.site
    try:
        refusals.check_bands(site)
        refusals.check_spots(layout.geometry)
        # Once flying has begun, ground that is now out of reach may already be photographed.
        is_known = previous and (previous.is_begun or same_for_planning(previous.site, site))
        if not (is_known or too_strong(site.aircraft, site.wind)):
            build_instance(layout)
    except WadlError as error:
        return error
    return None
