"""A review's gaps, specks and lost stretches, as GeoJSON for a GIS and as KML to look at."""

from xml.sax.saxutils import escape

import shapely
import simplekml

from exporters import geojson, kml
from exporters.colours import LOST, MISSING
from exporters.mission import LatLonRing
from exporters.review.sheet import MissingPatch, ReviewSheet
from exporters.text import flights_phrase


def gaps_geojson(sheet: ReviewSheet) -> bytes:
    """One FeatureCollection, whose features are told apart by the property `kind`."""
    features = [
        geojson.feature(
            geojson.surface(ground.polygons),
            kind=ground.kind,
            number=ground.number,
            name=ground.name,
            area_m2=round(ground.area_m2, 1),
            place=ground.place,
            survey_area=ground.survey_area,
            flights=ground.flights,
        )
        for ground in (*sheet.gaps, *sheet.specks)
    ]
    features += [
        geojson.feature(geojson.point_or_line(stretch), kind="lost", flight=flight.number)
        for flight in sheet.flights
        for stretch in flight.lost
    ]
    return geojson.collection(f"Gaps: {sheet.name}", features)


def gaps_kml(sheet: ReviewSheet) -> bytes:
    """A folder each for the gaps, the specks and the lost stretches, where there are any."""
    document = kml.new_document(f"Gaps: {sheet.name}")
    document.document.description = escape(sheet.headline)
    for title, some in (("Gaps", sheet.gaps), ("Specks, too small to fly for", sheet.specks)):
        if some:
            _add_ground(document.newfolder(name=title), some)
    if lacking := [flight for flight in sheet.flights if flight.lost]:
        folder, style = document.newfolder(name="Lanes with no photos"), kml.line_style(LOST, 3)
        for flight in lacking:
            for stretch in flight.lost:
                kml.add_run(folder, f"Flight {flight.number}", stretch, style)
    return kml.kml_bytes(document)


def _add_ground(folder: simplekml.Folder, some: tuple[MissingPatch, ...]) -> None:
    """Draw each patch, and pin each gap: a viewer shows no name on a polygon."""
    style = kml.area_style(MISSING, "80")
    for ground in some:
        name = f"{ground.name}: {ground.size}"
        to_fly = f" Still to fly there: {flights_phrase(ground.flights)}." if ground.flights else ""
        # Cut at longitude 180, or a viewer may fill the way round the Earth.
        for part in shapely.get_parts(geojson.surface(ground.polygons)):
            kml.add_polygon(folder, name, _rings(part), style)
        if ground.kind == "gap":
            text = escape(f"{ground.place}.{to_fly}")
            folder.newpoint(name=name, description=text, coords=[kml.lon_lat(ground.at)])


def _rings(polygon: shapely.Polygon) -> list[LatLonRing]:
    rings = shapely.get_rings(polygon)
    return [tuple((lat, lon) for lon, lat in ring.coords[:-1]) for ring in rings]
