"""GPX waypoints, routes and tracks, as a handheld GPS saves them."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from wadl_field.errors import InputError
from wadl_field.importers.datums import WGS84
from wadl_field.importers.features import Coord, Feature, GeometryKind, Source, plain_name
from wadl_field.importers.positions import read_angle
from wadl_field.importers.projection import to_wgs84
from wadl_field.importers.text import excerpt


def read_gpx(root: Element, source: Source) -> list[Feature]:
    """The waypoints of a GPX document as points, and its routes and tracks as lines."""
    features = [_feature("point", point, [point]) for point in root.iterfind("wpt")]
    features += [_feature("line", route, route.iter("rtept")) for route in root.iterfind("rte")]
    # A track's segments are one walk, broken where the receiver lost its fix.
    features += [_feature("line", track, track.iter("trkpt")) for track in root.iterfind("trk")]
    return to_wgs84(features, source, WGS84)


def _feature(kind: GeometryKind, owner: Element, points: Iterable[Element]) -> Feature:
    return Feature(kind, tuple(map(_pair, points)), name=plain_name(owner.findtext("name")))


def _pair(point: Element) -> Coord:
    """A GPX point's longitude and latitude."""
    lat_text, lon_text = point.get("lat", ""), point.get("lon", "")
    lat, lon = read_angle(lat_text), read_angle(lon_text)
    if not lat or not lon:
        raise InputError(
            f"Cannot read the point with lat={excerpt(lat_text)} and lon={excerpt(lon_text)}. "
            "Mend it, or export the file again."
        )
    return lon.degrees, lat.degrees
