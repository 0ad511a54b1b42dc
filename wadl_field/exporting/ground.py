"""Reading the terrain, the backdrop and the overlays for the briefing's map."""

import numpy as np

from exporters.ground import GroundWanted, PrintedGround, PrintedTerrain
from wadl_field.geo.basemap.relief import Relief
from wadl_field.geo.basemap.sources import Basemap, MapSources
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.views import terrain_at_hand
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site

CONTOURS_ACROSS = 30  # about so many would cross a map of the site's usual slope


def printed_ground(site: Site, sources: MapSources, wanted: GroundWanted) -> PrintedGround:
    """The ground for one map. A file that cannot be read is left out."""
    window = MapWindow(frame := Frame(wanted.origin), *wanted[1:])
    basemap = Basemap(sources, site.survey, frame, window.bounds)
    relief = basemap.relief(
        window, terrain_at_hand(SiteGeometry(site)) if site.survey.terrain else None
    )
    overlays = basemap.overlays
    return PrintedGround(
        terrain=_terrain(relief) if relief else None,
        backdrop=basemap.picture(window),
        lines=[line for overlay in overlays for line in overlay.lines],
        points=np.concatenate([np.empty((0, 2)), *(overlay.points for overlay in overlays)]),
        names=[pair for each in overlays for pair in zip(each.names, each.name_xy, strict=True)],
        warnings=basemap.warnings,
    )


def _terrain(relief: Relief) -> PrintedTerrain:
    scale, window = relief.scale(), relief.window
    interval_m = scale.interval_m(window.columns * window.pixel_m / CONTOURS_ACROSS)
    return PrintedTerrain(
        light=relief.light(scale),
        level=relief.level(scale),
        land=relief.land,
        water=relief.water,
        holes=relief.holes,
        contours=relief.contours(interval_m),
        interval_m=interval_m,
    )
