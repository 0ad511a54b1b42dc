"""How far inside an area's edge its outer lane may lie, with the ground beyond still covered."""

import math

from wadl_field.site.model import Area, Site

# In lane pitches:
FARTHEST = 0.845  # the edge between two nodes is then just within the coverage radius of both
CENTRED = 0.5  # what a ground station leaves, which is as good as the overlap can be


def edge_reach_m(site: Site, area: Area) -> float:
    """The most ground that may be left beyond the outer lane, across it."""
    pitch_m, camera = area.lane_pitch_m, site.camera
    if not site.survey.fill_gaps or (area.min_views and site.survey.terrain):
        return CENTRED * pitch_m
    if camera is None:
        return FARTHEST * pitch_m
    views_a_lane = math.floor(camera.footprint_m(area.altitude_m) / area.trigger_distance_m + 0.05)
    lanes = math.ceil((area.min_views or 1) / max(views_a_lane, 1))
    seen_m = 0.97 * camera.footprint_across_m(area.altitude_m) / 2 - (lanes - 1) * pitch_m
    return min(max(seen_m, CENTRED * pitch_m), FARTHEST * pitch_m)
