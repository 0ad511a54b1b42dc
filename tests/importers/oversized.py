"""Files just beyond each limit, each with a part of the refusal that it must get."""

import struct

from tests.importers import saved
from wadl_field.importers.limits import MAX_FILE_MB, MAX_ITEMS, MAX_MEMBERS, MAX_VERTICES

MANY = MAX_VERTICES + 10
TOO_BIG = MAX_FILE_MB * 1_000_000 + 1


def many_point_shapefile():
    head = saved.shapefile_parts()["field.shp"][:100]
    return head + struct.pack(">ii", 1, 10).join([b"", *[struct.pack("<idd", 1, 8, 46)] * MANY])


def line_kml(coordinates):
    return saved.kml(
        f"<Placemark><LineString><coordinates>{coordinates}</coordinates></LineString></Placemark>"
    )


OVERSIZED = {
    "file size": (lambda: b" " * TOO_BIG, "20 MB"),
    "unpacked size": (lambda: saved.zipped({"doc.kml": b" " * TOO_BIG}), "Unpacked"),
    "archive members": (
        lambda: saved.zipped({f"{n}.kml": "" for n in range(MAX_MEMBERS + 1)}),
        "200 files",
    ),
    "archive nesting": (lambda: saved.zipped({"a.zip": saved.every_format()["kmz.zip"]}), "nested"),
    "XML nesting": (lambda: saved.kml("<Folder>" * 5000 + "</Folder>" * 5000), "50 levels"),
    "JSON nesting": (lambda: '{"a":' * 5000 + "1" + "}" * 5000, "50 levels"),
    "GeoJSON nesting": (lambda: '{"geometries":[' * 60 + "]}" * 60, "50 levels"),
    "GeoPackage nesting": (
        lambda: saved.geopackage({"a": struct.pack("<BII", 1, 7, 1) * 5000}),
        "50 levels",
    ),
    "XML tags": (lambda: saved.kml("<a/>" * MAX_ITEMS), "tags or values"),
    "JSON values": (lambda: "[" + "{}," * (MAX_ITEMS + 1) + "{}]", "tags or values"),
    "table cells": (lambda: "lat,lon\n" + "," * MAX_ITEMS, "tags or values"),
    "table rows": (lambda: "lat,lon\n" + "46.5,8.5\n" * MANY, "vertices"),
    "KML vertices": (lambda: line_kml("8.5,46.5 " * MANY), "vertices"),
    "GPX vertices": (lambda: "<gpx>" + '<wpt lat="1" lon="2"/>' * MANY + "</gpx>", "vertices"),
    "GeoJSON vertices": (
        lambda: '{"type":"MultiPoint","coordinates":[' + "[8.5,46.5]," * MANY + "[8,46]]}",
        "vertices",
    ),
    "shapefile vertices": (many_point_shapefile, "vertices"),
    "GeoPackage vertices": (
        lambda: saved.geopackage({"a": struct.pack("<BII", 1, 2, MANY) + bytes(16 * MANY)}),
        "vertices",
    ),
}
