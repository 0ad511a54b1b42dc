"""Photos and views in the commands' summary, in their JSON and from Python."""

import json

import wadl_field
from tests.planning.test_views import CAMERA, strip_plan
from wadl_field.cli.photo_summary import view_chart

SET_CAMERA = [f"--set=camera.{key}={json.dumps(value)}" for key, value in CAMERA.items()]


def test_the_summary_the_json_and_python_agree(cli, site):
    text = cli("plan", site, "--jobs=1", *SET_CAMERA).out
    said = cli("export", "field.plan.json", "--format=kml", "--json").json
    report = wadl_field.photo_report(wadl_field.load_plan("field.plan.json"))
    assert said["photos"] == report.photos == sum(f["photos"] for f in said["flight_list"])
    assert said["gsd_cm"] == [0.875, 0.875] and said["viewed"] is None
    assert (said["worst_views"], said["usual_views"]) == (report.worst_views, report.usual_views)
    assert f"About {report.photos} photos to take. GSD: 0.875 cm. Overlap: 14% in front" in text
    assert f"usually {report.usual_views}, at worst {report.worst_views}." in text
    assert "north is up" in text and text.isascii()


def test_without_a_camera_only_the_photos_are_counted(cli, plan):
    said = cli("export", plan, "--format=kml", "--json").json
    assert said["photos"] >= 100 and said["gsd_cm"] is said["usual_views"] is None
    assert "Views" not in cli("export", plan, "--format=kml").out


def test_the_map_has_north_up_and_fits_its_terminal():
    report = wadl_field.photo_report(strip_plan(north_m=50))  # no photo holds the north
    lines = view_chart(report, columns=60, blocks=False)
    assert max(map(len, lines)) < 60
    assert set(lines[0].split()[0]) == {"!"} and lines[-1].split()[0].strip("!") == "." * 32
    assert view_chart(report, columns=43, blocks=True) == []
