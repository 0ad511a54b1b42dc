"""What a recall would ask of a flight: its return height, and what is in the way."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from wadl_field.cautions.sentences import ON_SIGNAL_LOSS, RETURN_HAZARD, RETURN_TOO_HIGH
from wadl_field.flight.hazards import GRAZE_M
from wadl_field.flight.model import FlightModel
from wadl_field.flight.path import curve_triangles
from wadl_field.flight.transit import LaunchSpot
from wadl_field.flight.waypoints import LocalWaypoint


class ReturnToHome:
    """One flight's return to home: the height to set for it, and its hazards."""

    def __init__(
        self,
        model: FlightModel,
        launch: LaunchSpot,
        waypoints: Sequence[LocalWaypoint],
        band_m: float,
    ) -> None:
        self.model, self.launch, self.waypoints = model, launch, waypoints
        self.launch_m = model.heights.ground_m(complex(*launch.xy))
        xy = [(point.at.real, point.at.imag) for point in waypoints]
        # Every straight line home from a leg lies in the triangle of that leg and the launch spot.
        triangles = [[a, b, launch.xy] for a, b in pairwise(xy)]
        # A curve may be flown anywhere in its own triangle, which may lie outside all of those.
        curves = [[(at.real, at.imag) for at in three] for three in curve_triangles(waypoints)]
        spans = [*triangles, *([*three, launch.xy] for three in curves)]
        self.swept = shapely.convex_hull([shapely.multipoints(span) for span in spans])
        self.highest_m = 0.0  # above the launch spot
        self.unknown_ground = False
        if model.terrain:
            ground_m, _ = model.terrain.cells_under(list(self.swept))
            self.highest_m = max(0.0, float(np.nanmax(ground_m)) - self.launch_m)
            self.unknown_ground = bool(np.isnan(ground_m).any())
        self.return_height_m = math.ceil(band_m + self.highest_m - 1e-6)

    def warnings(self) -> Iterator[str]:
        """A warning for each hazard of the aircraft's own straight return, and for its height."""
        site = self.model.site
        also = ON_SIGNAL_LOSS * (site.mission.on_signal_loss == "return")
        for hazard in self._hazards():
            yield RETURN_HAZARD.fill(hazard=hazard, on_signal_loss=also)
        if self.return_height_m > site.survey.max_altitude_m + 1:
            yield RETURN_TOO_HIGH.fill(ceiling_m=f"{site.survey.max_altitude_m:g}")

    def _hazards(self) -> Iterator[str]:
        """What a straight return may do that it should not, to follow "may"."""
        geometry = self.model.geometry
        for zone, shape in geometry.no_fly_zones:
            if shapely.intersects(shape, self.swept).any():
                core = shape.buffer(-GRAZE_M)
                if shapely.intersects(shape if core.is_empty else core, self.swept).any():
                    yield f'cross no-fly zone "{zone.name}"'
        if (
            geometry.boundary
            and not shapely.covers(geometry.boundary.buffer(GRAZE_M), self.swept).all()
        ):
            yield "leave the boundary"
        if self.unknown_ground:
            yield "cross ground of unknown height"
