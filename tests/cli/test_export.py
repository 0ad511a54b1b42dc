"""`export` and `demo`."""

from pathlib import Path

from exporters import FORMATS
from tests.cli.camp import contents, write_site
from tests.pictures import write_geotiff
from tests.sites import at, box
from wadl_field import load_plan


def test_a_site_is_planned_only_if_its_plan_is_not_current(cli, site):
    first = cli("export", site, "--json")
    assert "Best so far" in first.err
    assert set(first.json["files"]) | set(first.json["refused"]) == set(FORMATS)
    assert all(Path(name).is_file() for names in first.json["files"].values() for name in names)
    missions = site.with_name("field-missions")
    assert len(list(missions.glob("litchi/*.csv"))) == first.json["flights"]

    second = cli("export", site, "--format", "litchi")
    assert "Using the saved plan" in second.err and "Best so far" not in second.err

    cli("export", site, "--format", "litchi", "--set", "aircraft.flight_min=30")
    assert len(list(missions.glob("litchi/*.csv"))) == 1
    assert len(load_plan(site.with_name("field.plan.json")).flights) == 1


def test_a_plan_exports_with_no_other_file(cli, site, plan):
    site.unlink()
    cli("export", plan, "--format", "KML,litchi", "--format", "geojson", "--out", "out")
    folders = {name.split("/")[0] for name in contents(site.parent / "out")}
    assert folders == {"kml", "litchi", "geojson"}


def test_a_refused_format_is_an_error_only_when_named(cli, site):
    fast = ("--set", "aircraft.transit_mps=20", "--out", "out", "--json")
    skipped = cli("export", site, *fast)
    assert skipped.json["refused"]["litchi"] in skipped.err and "Error" not in skipped.err
    named = cli("export", site, "--format", "litchi", "--format", "kml", *fast, status=3)
    assert list(named.json["files"]) == ["kml"] and list(named.json["refused"]) == ["litchi"]
    assert "Error: litchi" in named.err


def test_set_on_a_plan_may_not_change_its_flights(cli, plan):
    assert "replan" in cli("export", plan, "--set", "aircraft.flight_min=6", status=2).err
    cli("export", plan, "--format=ugcs", "--out=a")
    cli("export", plan, "--format=ugcs", "--out=b", "--set", "mission.on_signal_loss=land")
    assert contents(plan.parent / "a") != contents(plan.parent / "b")


def test_a_plan_that_differs_from_its_site_file_is_exported_with_a_warning(cli, site, plan):
    assert "field.toml" not in cli("export", plan, "--format=kml").err
    write_site(site, box(0, 0, 200, 300))
    assert 'Area "field" has changed.' in cli("export", plan, "--format=kml").err
    write_site(site, extra="[[no_fly]]\n")
    assert "may lack edits" in cli("export", plan, "--format=kml").err


def test_an_earlier_set_is_never_dropped_silently(cli, site):
    cli("plan", site, "--set=aircraft.flight_min=6")
    assert "keep the plan's settings" in cli("export", "field.plan.json", "--format=kml").err
    worst = cli("export", site, "--format=kml", "--json").json["warnings"][0]
    assert "aircraft.flight_min was 6 and is now 7." in worst and "field.plan.json" in worst
    asked = cli("export", site, "--format=kml", "--set=aircraft.flight_min=6").err
    assert "was 7 and is now 6" in asked and "do NOT" not in asked


def test_another_sites_missions_are_removed_by_name(cli, site, plan):
    both = ("--format=litchi,kml", "--out=out")
    for _ in range(2):
        assert "removed" not in cli("export", plan, *both).err
    other = write_site(site.with_name("b.toml"), box(0, 0, 90, 90), name="Marsh")
    said = cli("export", other, *both).err
    assert said.count('another site, "Field", were removed from out (litchi, kml)') == 1
    assert [path.name for path in site.parent.glob("out/*/*.csv")] == ["001-drone1-camp-marsh.csv"]


def test_demo_exports_a_sample_and_keeps_an_edited_copy(cli, tmp_path):
    quick = ("--out", "my demo", "--set", "solver.effort=off", "--set", "survey.spacing_m=90")
    said = cli("demo", *quick, "--json").json
    assert len(list(tmp_path.glob("my demo/litchi/*.csv"))) == said["flights"] > 0
    copy = tmp_path / "my demo/crozier.toml"
    copy.write_bytes(edited := copy.read_bytes() + b"# mine\n")
    shown = cli("demo", *quick)
    assert "not for flight" in shown.out and "your edited" in shown.err
    assert copy.read_bytes() == edited


def test_the_maps_files_are_no_part_of_a_plan_and_a_bad_one_is_only_a_warning(cli, site, plan):
    def exported(source):
        said = cli("export", source, "--format", "briefing", "--out", "out", "--json").json
        assert plan.read_bytes() == saved
        about_map = [text for text in said["warnings"] if "map" in text or site.name in text]
        return about_map, Path("out/briefing/map.svg").read_text(encoding="utf-8")

    saved = plan.read_bytes()
    site.write_bytes(site.read_bytes() + b'\n[map]\nbackdrop = "old.tif"\n')
    [warning], svg = exported(site)
    assert "old.tif: There is no such file" in warning and "<image" not in svg
    assert any("old.tif" in text for text in cli("check", site, "--json").json["warnings"])
    write_geotiff(site.with_name("old.tif"), at(100, 100), "EPSG:32632")
    warnings, svg = exported(plan)
    assert not warnings and "<image" in svg
    said = cli("plan", site, "--set", "map.backdrop=lost.tif", "--jobs", "1", "--json").json
    assert any("lost.tif" in text for text in said["warnings"]) and plan.read_bytes() == saved
