"""One made-up field, written in every format that is read."""

import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import pyproj
import shapefile
import shapely

FIELD = [(-46.5001, -70.0002), (-46.5031, -70.0002), (-46.5031, -70.0042), (-46.5001, -70.0042)]
HOLE = [(-46.501, -70.001), (-46.502, -70.001), (-46.502, -70.002)]
OTHER = [(lat - 0.005, lon) for lat, lon in FIELD]
UTM = "EPSG:32719"


def xy(ring, crs="EPSG:4326"):
    transformer = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    return [transformer.transform(lon, lat) for lat, lon in ring]


def table(header="lat,lon", row="{lat},{lon}", ring=FIELD):
    rows = [row.format(n=n, lat=lat, lon=lon) for n, (lat, lon) in enumerate(ring, 1)]
    return "\n".join([header, *rows] if header else rows) + "\n"


def coordinates(ring):
    return f"<coordinates>{' '.join(f'{lon},{lat},0' for lat, lon in ring)}</coordinates>"


def kml_polygon(ring=FIELD, holes=()):
    def boundary(tag, ring):
        return f"<{tag}><LinearRing>{coordinates(ring)}</LinearRing></{tag}>"

    inner = "".join(boundary("innerBoundaryIs", hole) for hole in holes)
    return f"<Polygon>{boundary('outerBoundaryIs', ring)}{inner}</Polygon>"


def placemark(name, geometry):
    return f"<Placemark><name>{name}</name>{geometry}</Placemark>"


def kml(*content):
    body = "\n".join(content or [placemark("Café", kml_polygon())])
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n{body}\n</Document></kml>\n'
    )


def gpx(outer="rte", inner="rtept"):
    points = "\n".join(f'<{inner} lat="{lat}" lon="{lon}"/>' for lat, lon in FIELD)
    body = {"rte": points, "trk": f"<trkseg>{points}</trkseg>"}.get(outer)
    return (
        f"<gpx><{outer}><name>Café</name>{body}</{outer}></gpx>" if body else f"<gpx>{points}</gpx>"
    )


def geojson(shapes=None, crs="EPSG:4326", declared=False):
    features = [
        {
            "type": "Feature",
            "properties": {"Name": name},
            "geometry": {"type": "Polygon", "coordinates": [xy(ring, crs) for ring in rings]},
        }
        for name, rings in (shapes or {"Café": [FIELD]}).items()
    ]
    member = {"crs": {"type": "name", "properties": {"name": crs}}} if declared else {}
    document = {"type": "FeatureCollection", **member, "features": features}
    return json.dumps(document, ensure_ascii=False, indent=1)


def plan(polygons=(), circles=()):
    items = [{"type": "SimpleItem"}, {"type": "ComplexItem", "polygon": FIELD}]
    mission = {"items": items, "plannedHomePosition": [-46.5, -70.0, 260]}
    fence = {"polygons": polygons, "circles": circles}
    return json.dumps({"fileType": "Plan", "mission": mission, "geoFence": fence})


def shapefile_parts(crs=UTM, holes=(), encoding="utf-8", stem="field"):
    files = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    polygon = shapely.Polygon(xy(FIELD, crs), [xy(hole, crs) for hole in holes])
    rings = shapely.get_rings(shapely.orient_polygons(polygon, exterior_cw=True))
    with shapefile.Writer(**files, encoding=encoding) as writer:
        writer.field("NAME", "C")
        writer.poly([list(ring.coords) for ring in rings])
        writer.record("Café")
    parts = {f"{stem}.{suffix}": file.getvalue() for suffix, file in files.items()}
    parts[f"{stem}.dbf"] = b"\3\x7e\1\1" + parts[f"{stem}.dbf"][4:]  # not today's date
    return parts | {f"{stem}.prj": pyproj.CRS(crs).to_wkt("WKT1_ESRI").encode()}


def geopackage(layers=None, code=32719):
    if layers is None:
        polygon = shapely.force_3d(shapely.Polygon(xy(FIELD, f"EPSG:{code}")))
        layers = {"fields": shapely.to_wkb(shapely.MultiPolygon([polygon]), flavor="iso")}
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            f"""
            PRAGMA page_size = 512;
            CREATE TABLE gpkg_spatial_ref_sys
                (srs_id, organization, organization_coordsys_id, definition);
            INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', {code}, 'undefined');
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
            """
        )
        for layer, wkb in layers.items():
            blob = b"GP\0\3" + struct.pack("<i4d", 7, 0, 0, 0, 0) + wkb
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 7)", [layer])
            database.execute(f'CREATE TABLE "{layer}" (fid, geom, name)')
            database.execute(
                f"""INSERT INTO "{layer}" VALUES (1, ?, 'Café'), (2, NULL, '')""", [blob]
            )
        database.commit()
        return database.serialize()


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def every_format():
    wkt = shapely.Polygon(xy(FIELD)).wkt
    return {
        "field.csv": table("id,lat,lon", "{n},{lat},{lon}"),
        "wkt.csv": f'WKT,name\n"{wkt}",Café\n',
        "field.poly": table("#saved by Mission Planner 1.3.82", "{lat} {lon}"),
        "field.kml": kml(),
        "field.kmz": zipped({"doc.kml": kml(), "files/pin.png": b"\x89PNG"}),
        "kmz.zip": zipped({"field.kmz": zipped({"doc.kml": kml()})}),
        "field.geojson": geojson(),
        "utm.geojson": geojson(crs=UTM, declared=True),
        "route.gpx": gpx(),
        "track.gpx": gpx("trk", "trkpt"),
        "waypoints.gpx": gpx("", "wpt"),
        "field.plan": plan(),
        "field.gpkg": geopackage(),
        "shape.zip": zipped(shapefile_parts(stem="gis/field") | {"__MACOSX/._field.shp": b"\0"}),
    }


def save(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    return path
