"""Whole exports of plans drawn by hand."""

import locale
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from exporters import FORMATS
from tests.exporters import readers
from tests.exporters.days import HOSTILE, busy_plan
from tests.planning import drawn
from tests.sites import at
from wadl_field.errors import InputError, NoPlanError
from wadl_field.exporting.day import flight_names
from wadl_field.exporting.export import export_plan, waypoint_number
from wadl_field.planning.cautions import FLAT_RULE
from wadl_field.planning.marks import mark_done


def tree(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def notes(out, name):
    return " ".join((out / name / "pilot-notes.txt").read_text("utf-8").split())


def shown_text(path):
    """What a browser would show of a page, piece by piece."""
    pieces, parser = [], HTMLParser()
    parser.handle_data = pieces.append
    parser.feed(path.read_text("utf-8"))
    return pieces


def over(ground, folder):
    return busy_plan(ground, **drawn.terrain_tables(folder / "dem.tif", ground))


@pytest.fixture(scope="module")
def level(two_flights, tmp_path_factory):
    out = tmp_path_factory.mktemp("level")
    assert not export_plan(two_flights, out).refused
    return out, two_flights


@pytest.fixture(scope="module")
def ramp(tmp_path_factory):
    out = tmp_path_factory.mktemp("ramp")
    export_plan(plan := over(drawn.ramp, out), out)
    return out, plan


@pytest.mark.parametrize("reader", readers.READERS)
@pytest.mark.parametrize("ground", ["level", "ramp"])
def test_every_format_read_back_holds_the_plan(request, ground, reader):
    readers.assert_holds(*request.getfixturevalue(ground), reader)


@pytest.mark.parametrize("reader", readers.READERS)
def test_heights_are_in_the_formats_datum_for_each_flights_own_home(ramp, reader):
    """The islet is 24 m above the lower home and 6 m below the upper one."""
    flights = readers.READERS[reader](ramp[0])
    at_islet = [[stop.height_m for stop in stops if stop.photo][-1] for stops in flights]
    assert at_islet == ([35, 35] if reader in readers.ABOVE_GROUND else [59, 29])


def test_a_plan_over_terrain_exports_without_its_elevation_file(ramp, tmp_path):
    plan = over(drawn.ramp, tmp_path)
    (tmp_path / "dem.tif").unlink()
    export_plan(plan, tmp_path)
    assert tree(tmp_path / "litchi") == tree(ramp[0] / "litchi")


def test_every_folder_has_notes_and_warns_of_hills_only_without_terrain(level, ramp):
    for name in FORMATS:
        assert "hills are unknown" in notes(level[0], name)
        assert "hills are unknown" not in notes(ramp[0], name)
        assert "not collision avoidance" in notes(level[0], name)
    assert "hills are unknown" in "".join(shown_text(level[0] / "briefing/briefing.html"))


def test_the_result_lists_what_was_written(two_flights, tmp_path):
    result = export_plan(two_flights, tmp_path, ["Litchi", "kml", "litchi"])
    assert [path.name for path in result.files["litchi"]] == [
        "001-drone1-camp-two-hills.csv",
        "002-drone2-top-pad1-two-hills.csv",
        "pilot-notes.txt",
    ]
    listed = {path for paths in result.files.values() for path in paths}
    assert listed == set(tmp_path.glob("*/[!.]*"))


def test_the_same_plan_gives_the_same_bytes(level, tmp_path):
    export_plan(level[1], tmp_path)
    assert tree(tmp_path) == tree(level[0])


@pytest.fixture
def german(tmp_path_factory, monkeypatch):
    if shutil.which("localedef"):
        folder = tmp_path_factory.mktemp("locale")
        command = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"]
        if subprocess.run(command, capture_output=True, check=False).returncode == 0:
            monkeypatch.setenv("LOCPATH", str(folder))
    before = locale.setlocale(locale.LC_ALL)
    try:
        locale.setlocale(locale.LC_ALL, "de_DE")
    except locale.Error:
        pytest.skip("no German locale")
    yield
    monkeypatch.undo()
    locale.setlocale(locale.LC_ALL, before)


def test_a_german_locale_changes_nothing(level, german, tmp_path):
    assert locale.str(12.5) == "12,5"
    export_plan(level[1], tmp_path)
    assert tree(tmp_path) == tree(level[0])


@pytest.mark.parametrize(
    "name", [HOSTILE, "<![CDATA[<b>]]>", '"/><b id="1">{{ 7 }}&amp;', "Пингвины 🐧", "NUL", ".."]
)
def test_any_name_stays_text(tmp_path, name):
    out = tmp_path / "deep" / "out"
    export_plan(plan := busy_plan(name=name), out)
    for path in tree(tmp_path):
        assert path.parts[:2] == ("deep", "out") and len(path.parts) == 4
        assert path.name.isascii() and path.name.replace("-", "").replace(".", "").isalnum()
        assert path.name.partition(".")[0] != "nul"  # a device on Windows
    for reader in readers.READERS:
        readers.assert_holds(out, plan, reader)
    for path, tag, times in (
        (*out.glob("kml/*.kml"), "name", 6),
        (out / "briefing/map.svg", "title", 5),
    ):
        root = readers.xml(path.read_bytes())
        assert [each.text for each in root.iter(tag)].count(name) == times
        assert root.find(".//b") is None
    assert shown_text(out / "briefing/briefing.html").count(name) >= 8
    collection = readers.document(*out.glob("geojson/*.geojson"))
    assert collection["name"] == collection["features"][0]["properties"]["name"] == name
    assert readers.document(out / "ugcs/mission-all-flights.json")["mission"]["name"] == name
    assert all(f"NOTES: {name} " in notes(out, each) for each in FORMATS)


def test_control_characters_in_a_name_become_spaces(tmp_path):
    export_plan(busy_plan(name="a\x00\x1b\nb"), tmp_path, ["kml"])
    assert readers.xml((tmp_path / "kml/a-b.kml").read_bytes()).findtext("Document/name") == "a b"


def test_file_names_tell_homes_apart_and_sort_in_flight_order(one_flight):
    homes = [{"name": name, "at": at(0, 0)} for name in ("Süd", "sud", "北")]
    flights = [
        one_flight.flights[0].model_copy(update={"number": number, "home": home["name"]})
        for number, home in zip((9, 10, 1000), homes, strict=True)
    ]
    assert list(flight_names(drawn.plan(drawn.small_site(homes=homes), *flights)).values()) == [
        "0009-drone1-sud-home1-test",
        "0010-drone1-sud-home2-test",
        "1000-drone1-home3-test",
    ]


@pytest.mark.parametrize(
    ("name", "ending"),
    [("Ranch (north)", "ranch-north"), ("Marin ranch (sample, not for flight)", "marin-ranch")],
)
def test_a_long_site_name_loses_its_brackets_first(name, ending):
    assert flight_names(drawn.small_plan(name=name)) == {1: f"001-drone1-camp-{ending}"}


def test_a_refused_format_loses_its_old_files_and_stops_no_other(two_flights, tmp_path):
    export_plan(two_flights, tmp_path)
    fast = drawn.edited(drawn.route(drawn.LOOP), 0, speed_mps=14)
    result = export_plan(drawn.small_plan(fast, aircraft={"transit_mps": 14}), tmp_path)
    assert list(result.refused) == ["dji-fly"] and "DJI Fly" in result.refused["dji-fly"]
    assert (
        {path.name for path in tmp_path.iterdir()} == set(result.files) == {*FORMATS} - {"dji-fly"}
    )
    assert not list(tmp_path.rglob("*two-hills*"))


def test_folders_of_another_plan_are_pointed_out(one_flight, two_flights, tmp_path):
    export_plan(two_flights, tmp_path, ["qgc", "kml"])
    assert export_plan(two_flights, tmp_path, ["litchi"]).warnings == [FLAT_RULE]
    _, removed, stale = export_plan(one_flight, tmp_path, ["litchi"]).warnings
    assert "Two Hills" in removed
    assert "a different plan: kml, qgc" in stale


def test_a_plan_that_breaks_a_limit_is_not_exported(tmp_path):
    with pytest.raises(NoPlanError, match="must not be flown"):
        export_plan(drawn.small_plan(aircraft={"flight_min": 2}), tmp_path / "out")
    assert not any(tmp_path.iterdir())


def test_a_mistyped_format_gets_a_suggestion(one_flight, tmp_path):
    with pytest.raises(InputError, match='Did you mean "litchi"'):
        export_plan(one_flight, tmp_path, ["kml", "lichi"])
    assert not any(tmp_path.iterdir())


def test_when_all_is_flown_no_mission_is_left(one_flight, tmp_path):
    export_plan(one_flight, tmp_path)
    done = one_flight.model_copy(update={"flights": (), "flown": (mark_done(one_flight, 1),)})
    export_plan(done, tmp_path)
    assert not list(tmp_path.rglob("001*")) and not list(tmp_path.rglob("mission*"))
    assert "Flown, do not fly again: flight 1." in notes(tmp_path, "litchi")


@pytest.mark.parametrize("name", ["qgc", "waypoints"])
def test_a_ground_stations_item_numbers_become_waypoint_numbers(level, name):
    out, plan = level
    path = min(out.glob(f"{name}/001*"))
    items = readers.qgc_items(path) if name == "qgc" else readers.waypoints_items(path)[1:]
    for number in (2, 5, 6, 12, len(items)):
        passed = [command for command, _, _ in items[:number]].count(16)
        assert waypoint_number(plan, 1, name, number) == max(passed, 1)  # take-off ends at 1
    with pytest.raises(InputError, match=f"1 to {len(items)}"):
        waypoint_number(plan, 1, name, len(items) + 1)


def test_other_formats_number_waypoints_as_litchi_does(two_flights):
    assert waypoint_number(two_flights, 2, "ugcs", 4) == 4
    with pytest.raises(InputError, match="no flight 3"):
        waypoint_number(two_flights, 3, "ugcs", 4)
