"""GPX tracks, as a ground station or a log converter saves them."""

import math
import re
from itertools import groupby
from xml.etree.ElementTree import Element

from wadl_field.errors import InputError
from wadl_field.importers.markup import parse_xml
from wadl_field.review.logs.limits import check_flight_count
from wadl_field.review.logs.recording import DAMAGED, Recording, flights_of
from wadl_field.review.logs.text import head_text, log_text, number, utc_seconds
from wadl_field.review.readings import LoggedFlight

ROOT_TAG = re.compile(r"\s*(?:<\?[^>]*>\s*|<!--[^>]*>\s*)*<(?:\w+:)?gpx[\s>]")
ROOT_END = re.compile(r"</(?:\w+:)?gpx\s*>")
POINT_END = re.compile(r"</(\w+:|)trkpt\s*>")
NO_FIX = "none"


def is_gpx(head: bytes) -> bool:
    """Whether a file begins as a GPX document does."""
    return ROOT_TAG.match(head_text(head)) is not None


def read_gpx_tracks(data: bytes, name: str, warnings: list[str]) -> list[LoggedFlight]:
    """The flights in a GPX document's tracks. Its routes and waypoints were not flown."""
    tracks = parse_xml(_closed(log_text(data), warnings)).findall("trk")
    check_flight_count(len(tracks))
    recordings = [_recording(track, warnings) for track in tracks]
    if not any(recording.fixes for recording in recordings):
        raise InputError(
            "It has no track with times, so it does not show a flight. "
            "Export the track that was flown, and not the route that was planned."
        )
    return flights_of(recordings, name, warnings)


def _closed(text: str, warnings: list[str]) -> str:
    """A document that was cut off in a track, closed after its last whole point."""
    if ROOT_END.search(text) or not (ends := list(POINT_END.finditer(text))):
        return text
    warnings.append(DAMAGED)
    tags = "".join(f"</{ends[-1][1]}{tag}>" for tag in ("trkseg", "trk", "gpx"))
    return text[: ends[-1].end()] + tags


def _recording(track: Element, warnings: list[str]) -> Recording:
    recording, points, height_m = Recording(utc_offset_s=0.0), [], math.nan
    for point in track.iter("trkpt"):
        time_s = utc_seconds(point.findtext("time"))
        lat, lon = number(point.get("lat")), number(point.get("lon"))
        if not math.isnan(given_m := number(point.findtext("ele"))):
            height_m = given_m
        if math.isnan(time_s + lat + lon):
            warnings.append(DAMAGED)
        elif point.findtext("fix") != NO_FIX:
            points.append((time_s, lat, lon, height_m))
    first_m = next((point[3] for point in points if not math.isnan(point[3])), 0.0)
    # Several points a second may share a time in whole seconds. The first is nearest to it.
    for time_s, sharing in groupby(points, key=lambda point: point[0]):
        _, lat, lon, height_m = next(sharing)
        recording.add_fix(time_s, lat, lon, first_m if math.isnan(height_m) else height_m)
    return recording
