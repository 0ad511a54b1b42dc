"""`wadl-field homes`: its JSON, its lines to paste, and taking an option or not."""

import json
import signal
import tomllib

import pytest

import wadl_field
from tests.cli.camp import contents, write_site
from tests.home_search import small_home_search  # noqa: F401
from tests.sites import at, box
from wadl_field.planning.homes import search
from wadl_field.planning.homes.terms import HomeOption
from wadl_field.project.home_lines import with_homes_taken

OPTION = HomeOption(((46.5, 8.0),), ('the "hut"',), (1,), 5, 5)


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "field.toml", box(0, 0, 240, 60))


@pytest.fixture
def homeless(site):
    site.write_text(site.read_text(encoding="utf-8").partition("[[home]]")[0], encoding="utf-8")
    return site


def test_the_figures_are_those_of_plan_with_the_homes_taken(cli, site, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIALS", 2)
    before = contents(site.parent)
    found = cli("homes", site, "--count=2", "--jobs=1", "--json").json
    assert [len(option["homes"]) for option in found["options"]] == [1, 2]
    assert found["effort"] == "off" and found["present"]["names"] == ["camp"]
    assert "Nobody has looked" in found["warnings"][0] and "No terrain" in found["warnings"][1]
    assert contents(site.parent) == before
    taken = cli("homes", site, "--take=2", "--jobs=2", "--json").json
    assert taken["taken"] == 2 and taken["options"] == found["options"][1:]
    assert contents(site.parent)["field.toml.1.bak"] == before["field.toml"]
    plan, two = cli("plan", site, "--json").json, found["options"][1]
    assert all(plan[key] == two[key] for key in ("flights", "minutes", "day_min"))
    assert [list(home.at) for home in wadl_field.load_site(site).homes] == two["homes"]


def test_a_site_with_no_home_gets_lines_that_can_be_pasted(cli, homeless):
    out = cli("homes", homeless, "--count=1").out
    assert "present" not in out and "--take 1" in out
    with homeless.open("a", encoding="utf-8") as file:
        file.write(out.split("\n\n")[0])
    assert cli("check", homeless, "--json").json["homes"] == 1


def test_a_guessed_home_is_neither_compared_nor_warned_of_and_its_note_goes(cli, tmp_path):
    rows = "".join(f"{lat},{lon}\n" for lat, lon in box(0, 0, 90, 90))
    (tmp_path / "fence.csv").write_text(f"lat,lon\n{rows}", encoding="utf-8")
    cli("new", "new.toml", "--area=fence.csv", "--spacing=45")
    found = cli("homes", "new.toml", "--count=1", "--take=1", "--json").json
    assert found["present"] is None and "guess" not in str(found["warnings"])
    assert "No home was given" not in (tmp_path / "new.toml").read_text(encoding="utf-8")


def test_options_hold_only_what_can_be_flown(cli, homeless):
    words = ("homes", homeless, "--set=aircraft.max_range_m=90", "--json")
    found = cli(*words, "--count=2").json
    assert [option["count"] for option in found["options"]] == [2]
    assert [each["count"] for each in found["refused"]] == [1]
    before = contents(homeless.parent)
    assert "--count 2" in cli(*words, "--take=1", status=3).json["error"]
    assert contents(homeless.parent) == before


def test_the_python_api_keeps_within_a_file_and_names_its_spots(homeless):
    spots = {"far": at(900, 0), "gate": at(120, -30)}
    rows = "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in spots.items())
    (within := homeless.with_name("spots.csv")).write_text(f"name,lat,lon\n{rows}", "utf-8")
    (option,) = wadl_field.suggest_homes(homeless, 1, within=within).options
    assert option.names == ("gate",) and option.homes[0] == pytest.approx(spots["gate"], abs=1e-6)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--count=1", "--take=2"], "more than --count"),
        (["--count=13"], "1 to 12"),
        (["--within=absent.kml"], "absent.kml"),
        (["--set=fleet.drones=0"], "--set fleet.drones=0"),
    ],
)
def test_bad_input_is_named(cli, homeless, words, said):
    assert said in cli("homes", homeless, *words, status=2).err


def test_ctrl_c_takes_nothing(cli, site, monkeypatch):
    plan_site, before = search.plan_site, contents(site.parent)

    def interrupted(*given, **options):
        signal.raise_signal(signal.SIGINT)
        return plan_site(*given, **options)

    monkeypatch.setattr(search, "plan_site", interrupted)
    assert "Interrupted" in cli("homes", site, "--take=1", status=130).err
    assert contents(site.parent) == before


def test_taking_turns_old_homes_and_ties_into_comments_and_loses_no_line():
    text = (
        'name = """A\n[[home]]\n"""\n[fleet]\nstations = [\n  "camp", # ]\n]\ndrones = 2\n'
        '# By the hut.\n[[home]] # ours\nname = "camp"\nat = [46, 8]\npads = [\n  [46.1, 8],\n]\n'
        f"[[area]]\nhomes = 'camp' # only\npoints = {json.dumps(box(0, 0, 90, 90))}\n"
    ).replace("\n", "\r\n")
    taken = with_homes_taken(text, OPTION)
    data = tomllib.loads(taken)
    assert data["home"] == [{"name": 'the "hut"', "at": [46.5, 8]}]
    assert data["fleet"] == {"drones": 2} and list(data["area"][0]) == ["points"]
    lines = zip(text.splitlines(True), taken.splitlines(True), strict=False)
    assert all(new in (old, f"# {old}") for old, new in lines)


def test_a_tie_that_cannot_be_taken_out_safely_is_refused():
    with pytest.raises(wadl_field.InputError, match="by hand"):
        with_homes_taken('fleet = {drones = 2, stations = ["camp"]}\n', OPTION)
