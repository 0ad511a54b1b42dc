"""Putting KML elements in the order of the OGC schema, which simplekml does not keep."""

from xml.etree import ElementTree

NAMESPACE = "http://www.opengis.net/kml/2.2"
# One order serves every parent that we write. Tags that are not listed follow, as they stood.
_ORDER = (
    *("name", "visibility", "description", "styleUrl", "Style", "ExtendedData"),
    *("altitudeMode", "coordinates", "outerBoundaryIs", "innerBoundaryIs"),
    *("LineStyle", "PolyStyle", "color", "colorMode", "width", "fill", "outline"),
)


def in_schema_order(kml: str) -> str:
    """A KML document with its elements reordered, so that it is valid against KML 2.2."""
    root = ElementTree.fromstring(kml)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    places = {tag: place for place, tag in enumerate(_ORDER)}
    for parent in root.iter():
        parent[:] = sorted(parent, key=lambda child: places.get(child.tag, len(places)))
    root.set("xmlns", NAMESPACE)
    return ElementTree.tostring(root, encoding="unicode")
