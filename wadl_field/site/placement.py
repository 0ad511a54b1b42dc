"""Whether a site's parts lie near one another, and whether it is small enough to plan."""

import math

import numpy as np
import shapely

from wadl_field.importers.text import excerpt
from wadl_field.site.errors import KeyPath, SiteError
from wadl_field.site.frame import Frame, position_text
from wadl_field.site.model import Line, NoFly, Shape, Site
from wadl_field.site.settings import Position

MAX_PHOTO_POINTS = 250_000
MAX_SPAN_KM = 500  # the local frame is true to 0.1% within this
FAR_KM = 100  # no battery reaches this far
NEAR_KM = 10
COORDINATE_MISTAKES = {
    "latitude and longitude are probably swapped": lambda lat, lon: (lon, lat),
    "it is probably in the wrong hemisphere, by its latitude's sign": lambda lat, lon: (-lat, lon),
    "it is probably in the wrong hemisphere, by its longitude's sign": lambda lat, lon: (lat, -lon),
    "it is probably in the wrong hemisphere, by both signs": lambda lat, lon: (-lat, -lon),
    "it is probably swapped, with a wrong sign": lambda lat, lon: (-lon, lat),
    "it is probably swapped, and a sign is wrong": lambda lat, lon: (lon, -lat),
}


def _lines(shape: Shape) -> tuple[Line, ...]:
    """A no-fly zone's lines and pins. Other shapes have none."""
    return shape.lines if isinstance(shape, NoFly) else ()


class PlacementChecker:
    """Checks a site's size, and that its homes, gates and zones lie near its areas."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.frame = Frame(site.areas[0].outlines[0].points[0])
        self.areas = [self._polygons(area) for area in site.areas]
        self.hulls = shapely.STRtree(shapely.convex_hull(np.concatenate(self.areas)))

    def check_size(self) -> None:
        """Refuse a site that spans too far, or that would have too many photo points."""
        for index, polygons in enumerate(self.areas):
            self._check_span(index, polygons)
        points = self._photo_points()
        if points > MAX_PHOTO_POINTS:
            index, area = min(enumerate(self.site.areas), key=lambda item: item[1].lane_pitch_m)
            pitch_m, key = area.lane_pitch_m, area.lane_key
            enough_m = math.ceil(10.1 * pitch_m * math.sqrt(points / MAX_PHOTO_POINTS)) / 10
            widen = "Widen the spacing"
            if area.side_overlap is not None:
                widen = "Lower side_overlap or fly higher, to widen the lanes"
            raise SiteError(
                f"The site would have about {points:,.0f} photo points, over the limit of "
                f"{MAX_PHOTO_POINTS:,}. {widen} from {pitch_m:.3g} m to about {enough_m:g} m, "
                "or split the site.",
                ("area", index, key) if key in area.own else ("survey", key),
            )

    def check_zones(self) -> list[str]:
        """Refuse a zone whose coordinates look mistaken, and return warnings of other far ones.

        A misplaced zone guards nothing.
        """
        site, warnings = self.site, []
        zones: dict[KeyPath, Shape] = {("no_fly", n): zone for n, zone in enumerate(site.no_fly)}
        zones |= {("slow_zone", n): zone for n, zone in enumerate(site.slow_zones)}
        zones |= {("boundary",): site.boundary} if site.boundary else {}
        for place, zone in zones.items():
            away_km = min(map(self._distance_km, self._polygons(zone)))
            if away_km <= NEAR_KM:
                continue
            corner = (zone.outlines[0].points if zone.outlines else _lines(zone)[0])[0]
            far = f"{excerpt(zone.name)} is {away_km:,.0f} km from the nearest area"
            if mistake := self._likely_mistake(corner, away_km):
                raise SiteError(f"{far}: {mistake}", place)
            if away_km > FAR_KM:
                warnings.append(f"{far}. Check that it is the right shape, in the right crs.")
        return warnings

    def check_spot(self, title: str, position: Position, place: KeyPath) -> None:
        """Refuse one position that is out of reach, or that looks swapped or wrongly signed."""
        away_km = self._distance_km(self.frame.line([position]))
        mistake = self._likely_mistake(position, away_km)
        if mistake or away_km > FAR_KM:
            advice = mistake or "check its position."
            raise SiteError(
                f"{title} at {position_text(position)} is {away_km:,.0f} km from the nearest area: "
                f"{advice} If it is right, check the first area, "
                f"at {position_text(self.frame.origin)}.",
                place,
            )

    def _likely_mistake(self, position: Position, away_km: float) -> str | None:
        """Name the swap or wrong sign whose undoing brings a far position much nearer, if any."""
        if away_km <= NEAR_KM:
            return None
        near_km = min(away_km / 20, FAR_KM)
        for cause, undo in COORDINATE_MISTAKES.items():
            meant = undo(*position)
            if abs(meant[0]) <= 90 and self._distance_km(self.frame.line([meant])) < near_km:
                return f"{cause}. Did you mean {position_text(meant)}?"
        return None

    def _check_span(self, index: int, polygons: list[shapely.Polygon]) -> None:
        """Refuse an area that lies too far from the first for one local frame to hold both."""
        xy = shapely.get_coordinates(polygons)
        reach_km = np.hypot(*xy.T) / 1000
        if reach_km.max() > MAX_SPAN_KM:
            raise SiteError(
                f"The areas span {reach_km.max():,.0f} km, over the limit of {MAX_SPAN_KM} km: "
                f"from {position_text(self.frame.origin)} to "
                f"{self.frame.describe(xy[reach_km.argmax()])}. Check for a wrong "
                "sign or swapped latitude and longitude, or make a site for each place.",
                ("area", index),
            )

    def _photo_points(self) -> float:
        """Estimate the photo points from the ground's area: by a quick bound if that will do."""
        most = 0.0
        for area, polygons in zip(self.site.areas, self.areas, strict=True):
            margin_m = max(area.margin_m, 0)
            rims_m2 = shapely.length(polygons) * margin_m + math.pi * margin_m**2
            most += (shapely.area(polygons) + rims_m2).sum() / area.lane_pitch_m**2
        if most <= MAX_PHOTO_POINTS:
            return most
        points = 0.0
        gone = shapely.union_all([shapely.Polygon(), *map(self._simplified, self.site.no_fly)])
        for area in sorted(self.site.areas, key=lambda area: area.lane_pitch_m):
            ground = self._simplified(area).buffer(area.margin_m)
            if self.site.boundary:
                ground &= self._simplified(self.site.boundary)
            points += (ground - gone).area / area.lane_pitch_m**2
            gone |= ground
        return points

    def _simplified(self, shape: Shape) -> shapely.Geometry:
        """A shape in metres as one geometry, simplified so that it is quick to work with."""
        polygons = self._polygons(shape)
        coarse = shapely.simplify(polygons, np.sqrt(shapely.area(polygons)) / 1000)
        return shapely.union_all(shapely.buffer(shapely.make_valid(coarse), 0))

    def _polygons(self, shape: Shape) -> list[shapely.Polygon]:
        """A shape in metres, with its lines and pins as thin polygons."""
        polygons = [self.frame.polygon(outline) for outline in shape.outlines]
        return polygons + [self.frame.line(line).buffer(0.1, quad_segs=1) for line in _lines(shape)]

    def _distance_km(self, geometry: shapely.Geometry) -> float:
        """The distance from a geometry in metres to the nearest area's convex hull."""
        return float(self.hulls.query_nearest(geometry, return_distance=True)[1].min()) / 1000
