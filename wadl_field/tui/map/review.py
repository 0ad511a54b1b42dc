"""The map of a review: the views of the real photos, and the ground that they lack."""

import numpy as np
import shapely

from wadl_field.review.findings import Review
from wadl_field.site.frame import Frame, polygons
from wadl_field.tui.map.canvas import all_legs
from wadl_field.tui.map.views import ShadedGround

EDGE_SPOTS = 20_000  # at most so many are added along the gaps' edges, so that thin ones show


class ReviewLayer(ShadedGround):
    """A review's views, gaps and lost stretches, as seen from the map's own frame."""

    def __init__(self, review: Review, frame: Frame) -> None:
        super().__init__(review, review.frame, frame)
        self.marks = review.marks
        self.states = {flight.number: flight.state for flight in review.flights}
        lacking = (*review.gaps, *review.specks)
        shapes = [shapely.transform(each.shape, self.on_map) for each in lacking]
        shapely.prepare(shapes)
        self.gaps = shapes[: len(review.gaps)]
        self.parts = shapely.STRtree([part for shape in shapes for part in polygons(shape)])
        spots = frame.to_xy(np.reshape([each.at for each in lacking], (-1, 2)))
        self.gap_spots = spots[: len(review.gaps)]
        step_m = max(review.raster.cell_m, shapely.length(self.gaps).sum() / EDGE_SPOTS)
        self.edges = [shapely.get_coordinates(gap.segmentize(step_m)) for gap in self.gaps]
        self.short_xy = np.concatenate([spots, *self.edges])
        self.lost = all_legs(self.on_map(xy) for flight in review.flights for xy in flight.lost)

    def is_short(self, xy: np.ndarray) -> np.ndarray:
        """Whether spots lie in a gap or a speck."""
        spots = xy.reshape(-1, 2)
        near, part = self.parts.query(shapely.points(spots))
        shapely.prepare(shapes := self.parts.geometries[part])
        short = np.zeros(len(spots), dtype=bool)
        short[near[shapely.contains_xy(shapes, *spots[near].T)]] = True
        return short.reshape(xy.shape[:-1])

    def without_missing(self, ground: shapely.Geometry) -> shapely.Geometry:
        """Some ground, less the gaps and the specks."""
        near = self.parts.geometries[self.parts.query(ground)]
        return ground.difference(shapely.union_all(shapely.make_valid(near)))
