"""What the KML, the GeoJSON and the geofence show of the site."""

import pytest
import shapely
from shapely.geometry import shape as geometry

from tests.exporters import readers
from tests.exporters.days import busy_day, first_file, with_flight
from tests.planning.drawn import FRAME
from tests.sites import box, shape


def fences(day, folder):
    polygons = readers.document(first_file(day, "qgc", folder))["geoFence"]["polygons"]
    assert all(each["polygon"][0] != each["polygon"][-1] for each in polygons)
    shapes = [shapely.Polygon(FRAME.to_xy(each["polygon"])) for each in polygons]
    assert not any(each.exterior.is_ccw for each in shapes)
    return [(p["inclusion"], round(s.area)) for p, s in zip(polygons, shapes, strict=True)]


def test_the_geofence_is_the_boundary_and_the_no_fly_zones(day, tmp_path):
    assert fences(day, tmp_path) == [(True, 430 * 400), (False, 40 * 60)]


def test_holes_keep_their_meaning_in_the_geofence(tmp_path):
    day = busy_day(
        boundary=shape(box(-500, -500, 500, 500), [box(400, 400, 410, 410)]),
        no_fly=[shape(box(-400, -400, 390, 390), [box(-300, -300, 300, 300)])],
    )
    assert fences(day, tmp_path) == [(True, 1000**2), (False, 100), (True, 600**2)]


def test_a_fence_that_the_flight_touches_gives_way(tmp_path):
    day = busy_day(boundary=shape(box(-40, -40, 300, 300)), no_fly=[])
    assert fences(day, tmp_path) == [(True, 341**2)]


def test_kml_has_the_site_and_a_coloured_folder_for_each_flight(day, tmp_path):
    root = readers.xml(first_file(day, "kml", tmp_path).read_bytes())
    folders = {each.findtext("name"): each for each in root.findall("Document/Folder")}
    site = ["Areas", "No-fly zones", "Slow zones", "Boundary", "Homes and gates"]
    assert list(folders) == site + [mission.name for mission in day.missions]
    colours = {f"#{s.get('id')}": s.findtext("LineStyle/color") for s in root.iter("Style")}
    used = [colours[folders[name].findtext("Placemark/styleUrl")] for name in list(folders)[-2:]]
    assert len(set(used)) == 2
    assert colours[folders["No-fly zones"].findtext("Placemark/styleUrl")] == "ff0000d4"
    ring = folders["Areas"].findtext(".//coordinates").split()
    assert len(ring) == 5 and ring[0] == ring[-1]


@pytest.mark.parametrize(
    ("elevation_m", "mode", "height_m"), [(None, "relativeToGround", 70), (900, "absolute", 970)]
)
def test_kml_is_above_sea_level_where_the_home_has_an_elevation(
    day, tmp_path, elevation_m, mode, height_m
):
    path = first_file(with_flight(day, elevation_m=elevation_m), "kml", tmp_path)
    assert readers.xml(path.read_bytes()).findtext(".//LineString/altitudeMode") == mode
    assert readers.kml(path)[0][0].height_m == height_m


def test_holes_stay_holes(tmp_path):
    day = busy_day(areas=[shape(box(0, 0, 120, 120), [box(50, 50, 60, 60), box(70, 50, 80, 60)])])
    root = readers.xml(first_file(day, "kml", tmp_path).read_bytes())
    assert [len(each) for each in root.iter("innerBoundaryIs")] == [1, 1]
    features = readers.document(first_file(day, "geojson", tmp_path))["features"]
    (area,) = (geometry(f["geometry"]) for f in features if f["properties"]["kind"] == "area")
    assert area.exterior.is_ccw and [hole.is_ccw for hole in area.interiors] == [False, False]
