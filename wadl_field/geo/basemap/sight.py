"""The ground over which each home's pilot would lose sight of an aircraft at the survey height."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from wadl_field.geo.basemap.window import MapWindow
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain
from wadl_field.geo.viewshed import viewshed_at
from wadl_field.site.frame import Frame, union
from wadl_field.site.model import Site

PIXELS = 200  # along the longer side of the ground


@dataclass(frozen=True, eq=False)
class HomeSight:
    """A window on the ground to photograph, and the pixels that are hidden from each home."""

    window: MapWindow
    ground: np.ndarray
    hidden: dict[str, np.ndarray]  # by the home's name, if the ground under it is known

    @classmethod
    def of(cls, site: Site, terrain: Terrain, frame: Frame) -> "HomeSight | None":
        """Look from every home, at the ground in a map's frame. None if no home has a height."""
        pieces = SiteGeometry(site, frame).pieces
        window = MapWindow.over(frame, union(piece.shape for piece in pieces).bounds, PIXELS)
        altitude_m = np.zeros(window.shape)
        for piece in pieces:
            inside = shapely.contains_xy(piece.shape, window.x_m[None, :], window.y_m[:, None])
            altitude_m[inside] = piece.area.altitude_m
        ground = altitude_m > 0
        xy = window.spread(terrain.frame.to_xy(window.mesh))[ground]
        hidden = {}
        for home in site.homes:
            viewshed = viewshed_at(terrain, *terrain.frame.to_xy(home.at).tolist())
            if math.isfinite(viewshed.eye_m):
                hidden[home.name] = np.zeros_like(ground)
                hidden[home.name][ground] = viewshed.needed_m(xy) > altitude_m[ground]
        return cls(window, ground, hidden) if hidden else None

    def hidden_from(self, home: str | None) -> np.ndarray:
        """The pixels that one home cannot see or, for None, that none can."""
        return self.hidden[home] if home else np.logical_and.reduce([*self.hidden.values()])

    def hidden_share(self, home: str | None) -> float:
        """How much of the ground that is, from 0 to 1."""
        return float(self.hidden_from(home).sum() / max(self.ground.sum(), 1))
