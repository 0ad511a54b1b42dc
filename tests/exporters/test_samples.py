"""Our files beside those of real ground stations, key by key."""

import re
import zipfile

import pytest

from exporters import FORMATS
from tests.exporters import readers
from tests.exporters.days import first_file

NUMBER, NULL = "number", "NoneType"


def json_shape(value, path=""):
    """Every key's path with the types found there. Actions are told apart by their type."""
    if isinstance(value, dict):
        path += f"<{value['type']}>" if path.endswith("actions[]") else ""
        below = [json_shape(each, f"{path}/{key}") for key, each in value.items()]
    else:
        below = [json_shape(each, f"{path}[]") for each in value] if type(value) is list else []
    shape = {path: {NUMBER if type(value) in (int, float) else type(value).__name__}}
    for each in below:
        for key, types in each.items():
            shape.setdefault(key, set()).update(types)
    return shape


def compare_json(ours, real):
    """The keys that only ours has, and those that only the real one has."""
    ours, real = json_shape(ours), json_shape(real)
    for key in ours.keys() & real.keys():
        assert ours[key] - {NULL} <= real[key] or real[key] == {NULL}, key
    return ours.keys() - real.keys(), real.keys() - ours.keys()


def xml_paths(element, path=""):
    path = f"{path}/{element.tag}"
    return {path}.union(*(xml_paths(child, path) for child in element))


def orders(root):
    """Each (parent, a, b) where child a comes straight before child b."""
    return {
        (parent.tag, a.tag, b.tag)
        for parent in root.iter()
        for place, a in enumerate(parent)
        for b in parent[place + 1 :]
        if a.tag != b.tag
    }


def compare_xml(ours, real):
    """The same, by tag. Parameters of actions that we do not use are no part of it."""
    assert re.search(rb"<kml .*?>", ours)[0] == re.search(rb"<kml .*?>", real)[0]
    prefixed = (set(re.findall(rb"<wpml:(\w+)", data)) for data in (ours, real))
    bare = (set(re.findall(rb"<(\w+)>", data)) for data in (real, ours))
    assert not any(a & b for a, b in zip(prefixed, bare, strict=True))
    ours, real = readers.xml(ours), readers.xml(real)
    assert not {(parent, b, a) for parent, a, b in orders(ours)} & orders(real)
    extra, missing = xml_paths(ours) - xml_paths(real), xml_paths(real) - xml_paths(ours)
    missing = {path for path in missing if "/actionActuatorFuncParam/" not in path}
    return {path.rpartition("/")[2] for path in extra}, missing


def test_ugcs_route_is_shaped_like_the_export_of_5_12(day, samples, tmp_path):
    ours = readers.document(first_file(day, "ugcs", tmp_path))
    real = readers.document(samples / "ugcs-5.12-waypoints.json")
    extra, missing = compare_json(ours, real)
    assert not missing
    assert all("/actions[]" in key for key in extra)  # the sample has no actions
    assert list(ours) == list(real) and list(ours["route"]) == list(real["route"])
    assert ours["version"] == real["version"]
    assert len(str(ours["route"]["creationTime"])) == len(str(real["route"]["creationTime"]))


def test_ugcs_mission_is_shaped_like_wadls(day, samples, tmp_path):
    path = tmp_path / "mission.json"
    path.write_bytes(FORMATS["ugcs"].write(day).files["mission-all-flights.json"])
    ours, real = map(readers.document, (path, samples / "wadl-ugcs-mission.json"))
    extra, missing = compare_json(ours, real)
    by_time = {key.replace("ByDistance", "ByTime") for key in extra if "CameraTrigger" not in key}
    assert by_time == missing
    assert list(ours["mission"]["routes"][0]) == list(real["mission"]["routes"][0])


def test_qgc_plan_is_shaped_like_qgroundcontrols(day, samples, tmp_path):
    ours = readers.document(first_file(day, "qgc", tmp_path))
    extra, missing = compare_json(ours, readers.document(samples / "qgc-simple.plan"))
    assert not missing
    assert {key.removeprefix("/geoFence/polygons[]") for key in extra} == {
        *("", "/inclusion", "/version", "/polygon", "/polygon[]", "/polygon[][]")
    }
    items = ours["mission"]["items"]
    assert [item["doJumpId"] for item in items] == list(range(1, len(items) + 1))
    assert all(len(item["params"]) == 7 for item in items)
    assert all(item["Altitude"] == item["params"][6] for item in items if item["frame"] == 3)


@pytest.mark.parametrize(
    ("name", "documented"),
    [
        (
            "template.kml",
            {"globalRTHHeight", "waypointSpeed", "waypointHeadingPathMode", "imageFormat"},
        ),
        ("waylines.wpml", {"globalRTHHeight", "waypointHeadingPathMode"}),
    ],
)
def test_dji_pilot_is_shaped_like_djis_sample(day, samples, tmp_path, name, documented):
    ours, real = first_file(day, "dji-pilot", tmp_path), samples / "dji-pilot2-m3e.kmz"
    with zipfile.ZipFile(ours) as one, zipfile.ZipFile(real) as other:
        assert one.namelist() == other.namelist()
    assert compare_xml(readers.packed(ours, name), readers.packed(real, name)) == (
        documented,
        set(),
    )


@pytest.mark.parametrize(
    ("name", "of_photos"),
    [("template.kml", set()), ("waylines.wpml", {"useGlobalPayloadLensIndex"})],
)
def test_dji_fly_is_shaped_like_the_apps_own(day, samples, tmp_path, name, of_photos):
    ours = readers.packed(first_file(day, "dji-fly", tmp_path), name)
    assert compare_xml(ours, (samples / f"dji-fly-{name}").read_bytes()) == (of_photos, set())


def test_litchi_has_the_46_columns(day, samples, tmp_path):
    ours = readers.rows(first_file(day, "litchi", tmp_path))
    assert list(ours[0]) == list(readers.rows(samples / "litchi-NOT-hub-export.csv")[0])


def test_waypoints_begin_like_mission_planners(day, samples, tmp_path):
    paths = first_file(day, "waypoints", tmp_path), samples / "missionplanner.waypoints"
    ours, real = ([row.split("\t") for row in p.read_text("ascii").splitlines()] for p in paths)
    assert ours[0] == real[0] and ours[1][:8] == real[1][:8]
    assert {len(row) for row in ours[1:]} == {len(real[1])}
