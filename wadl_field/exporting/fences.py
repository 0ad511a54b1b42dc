"""The geofence of one flight, as autopilots take it: plain rings, all of which must be obeyed."""

import shapely

from exporters.autopilot_turns import STRAY_M
from exporters.mission import Fence
from wadl_field.flight.path import curve_triangles
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.planning.plan import Flight
from wadl_field.site.frame import Frame, polygons
from wadl_field.site.model import Site

# An autopilot refuses a mission with a waypoint on its fence, so an edge that a flight
# touches gives way by this much.
GIVE_M = 0.5
_TOUCH_M = 0.05  # a track this near an edge touches it
GPS_ROOM_M = 5.0  # flights run along a pin's or a line's clearance, so its fence lies within that


class Geofence:
    """A site's boundary and no-fly zones in metres, from which each flight's fences are made."""

    def __init__(self, site: Site, frame: Frame) -> None:
        self.frame = frame
        self.allowed = polygons(frame.shape(site.boundary)) if site.boundary else []
        self.forbidden = [part for zone in site.no_fly for part in polygons(frame.shape(zone))]
        for zone in site.no_fly:
            radius_m = max(zone.line_radius_m - GPS_ROOM_M, zone.line_radius_m / 2)
            self.forbidden += polygons(frame.buffered_lines(zone, radius_m, quad_segs=3))

    def around(self, flight: Flight) -> tuple[Fence, ...]:
        """The inclusion and exclusion fences of one flight."""
        points = local_waypoints(flight, self.frame)
        xy = [(point.at.real, point.at.imag) for point in points]
        curves = [
            shapely.MultiPoint([(at.real, at.imag) for at in three]).convex_hull
            for three in curve_triangles(points)
        ]
        # It may go along its legs, and anywhere in the triangle of each curve.
        track = shapely.GeometryCollection([shapely.LineString(xy), *curves])
        launch, touch_m = shapely.Point(xy[0]), _TOUCH_M + (STRAY_M if curves else 0)
        rings = []
        if self.allowed:
            # An aircraft must be inside every inclusion ring, so it gets only its own part.
            part = min(self.allowed, key=launch.distance)
            rings += [(part.exterior, True), *((hole, False) for hole in part.interiors)]
        for zone in self.forbidden:
            # A flight that launches within a zone's hole is fenced into that hole.
            clearing = [h for h in zone.interiors if shapely.Polygon(h).intersects(launch)]
            rings.append((clearing[0], True) if clearing else (zone.exterior, False))
        return tuple(
            fence
            for ring, inside in rings
            for fence in self._fences(ring, inside, ring.dwithin(track, touch_m))
        )

    def _fences(self, ring: shapely.LinearRing, inside: bool, is_touched: bool) -> list[Fence]:
        """One ring as clockwise fences, moved away a little if the flight's track touches it."""
        shape = shapely.Polygon(ring)
        if is_touched:
            shape = shape.buffer(GIVE_M if inside else -GIVE_M, join_style="mitre")
        clockwise = shapely.orient_polygons(polygons(shape), exterior_cw=True)
        return [Fence(self.frame.ring(part.exterior), inside) for part in clockwise]
