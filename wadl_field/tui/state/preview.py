"""The grid, the tiles and the terrain of a site, worked out off the screen's thread."""

from contextlib import suppress
from dataclasses import dataclass

from wadl_field.errors import WadlError
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain, open_terrain
from wadl_field.planning.plan import Plan
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.tui.map.tiles import TileMap


@dataclass(frozen=True)
class Preview:
    """A site's grid, tiles and terrain before any planning, or the error that they met."""

    site: Site
    tiles: TileMap | None = None
    terrain: Terrain | None = None
    error: Exception | None = None

    @classmethod
    def of(cls, site: Site, previous: Plan | None, frame: Frame) -> "Preview":
        """Work out a site's preview. A failure is kept, not raised, to interrupt no edit."""
        try:
            from wadl_field.planning.preview import preview

            tiles, terrain = TileMap(preview(site, previous), site, frame), None
            with suppress(WadlError):  # planning explains it
                terrain = open_terrain(SiteGeometry(site))
            return cls(site, tiles, terrain)
        except Exception as error:
            return cls(site, error=error)
