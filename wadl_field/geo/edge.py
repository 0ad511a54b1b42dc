"""How far inside an area's edge its outer lane may lie, with the ground beyond still covered."""

import math

import shapely

from wadl_field.geo.geometry import Piece
from wadl_field.site.model import Site

RECTANGULAR = 0.96  # the share of its tightest box that a shape must fill

# In lane pitches:
FARTHEST = 0.845  # the edge between two nodes is then just within the coverage radius of both
ALONG_AN_EDGE = 0.985  # the edge is then just within the coverage radius of the lane
CENTRED = 0.5  # what a ground station leaves, which is as good as the overlap can be


def is_rectangular(shape: shapely.Polygon) -> bool:
    """Whether a shape's outline is so near a rectangle that a pilot would fly along its sides."""
    return shapely.Polygon(shape.exterior).area >= RECTANGULAR * shape.oriented_envelope.area


def has_lanes_along_edges(site: Site, piece: Piece) -> bool:
    """Whether a piece's edges may be left to the legs between its outer nodes, and not to nodes."""
    area = piece.area
    is_free = not site.survey.origin and area.angle_deg == "auto" and not area.lines
    return is_free and is_rectangular(piece.shape)


def edge_reach_m(site: Site, piece: Piece) -> float:
    """The most ground that may be left beyond the outer lane, across it."""
    area, camera, pitch_m = piece.area, site.camera, piece.area.lane_pitch_m
    farthest_m = (ALONG_AN_EDGE if has_lanes_along_edges(site, piece) else FARTHEST) * pitch_m
    if not site.survey.fill_gaps or (area.min_views and site.survey.terrain):
        return CENTRED * pitch_m
    if camera is None:
        return farthest_m
    views_a_lane = math.floor(camera.footprint_m(area.altitude_m) / area.trigger_distance_m + 0.05)
    lanes = math.ceil((area.min_views or 1) / max(views_a_lane, 1))
    seen_m = 0.97 * camera.footprint_across_m(area.altitude_m) / 2 - (lanes - 1) * pitch_m
    return min(max(seen_m, CENTRED * pitch_m), farthest_m)
