import re

import pytest

from tests.importers.saved import kml, save, table
from tests.sites import at, box, ring
from wadl_field.errors import InputError
from wadl_field.site.frame import Frame

SQUARE = box(0, 0, 300, 300)


@pytest.fixture(autouse=True)
def files(tmp_path):
    spots = zip(["ridge", "", "ridge"], [at(0, -50), at(50, -50), at(99, -50)], strict=True)
    save(tmp_path, "pads.csv", "name,lat,lon\n" + "".join(f"{n},{a},{b}\n" for n, (a, b) in spots))
    save(tmp_path, "field.kml", kml())
    west = table("name,lat,lon", "west,{lat},{lon}", SQUARE)
    save(tmp_path, "two.csv", west + table("", "east,{lat},{lon}", box(400, 0, 500, 100)))


def area_m2(shape):
    frame = Frame(SQUARE[0])
    return sum(frame.polygon(outline).area for outline in shape.outlines)


def test_homes_and_gates_from_a_file_have_unique_names(load):
    site = load(home=[{"file": "pads.csv"}], gate=[{"file": "pads.csv", "select": "point 2"}])
    assert [home.name for home in site.homes] == ["ridge", "pads 2", "ridge (2)"]
    assert [(gate.name, gate.at) for gate in site.gates] == [("point 2", at(50, -50))]


def test_rows_that_share_a_name_are_still_homes(load):
    homes = load(home=[{"file": "two.csv", "select": "west"}]).homes
    assert [home.at for home in homes] == SQUARE


def test_an_area_names_its_homes_one_by_one_or_by_their_file(load):
    homes = [{"name": "camp", "at": at(0, 0)}, {"name": "hill", "file": "pads.csv"}]
    areas = [{"points": SQUARE, "homes": ["Camp", "ridge"]}, {"points": SQUARE, "homes": "hill"}]
    found = [area.homes for area in load(home=homes, area=areas).areas]
    assert found == [("camp", "ridge"), ("ridge", "hill 2", "ridge (2)")]


def test_several_shapes_are_listed_until_one_is_chosen(load):
    site = load(area=[{"file": "two.csv"}])
    assert area_m2(site.areas[0]) == pytest.approx(100_000)
    assert '"west", "east"' in site.warnings[0]
    site = load(area=[{"file": "two.csv", "select": ["east"]}])
    assert (site.areas[0].name, site.warnings) == ("east", ())
    assert area_m2(site.areas[0]) == pytest.approx(10_000)


def test_holes_typed_into_an_outline_from_a_file(load):
    area = {"file": "two.csv", "select": "west", "holes": [box(10, 10, 110, 110)]}
    assert area_m2(load(area=[area]).areas[0]) == pytest.approx(80_000)


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0), (300, 0), (300, 300), (0, 300), (0, -0.3), (-0.3, 0)],  # closed a little too far
        [(0, 0), (300, 0), (350, 20), (300, 0), (300, 300), (0, 300)],  # out and back
    ],
)
def test_a_slip_in_digitising_is_tidied_aloud(load, corners):
    site = load(area=[{"points": ring(corners)}])
    assert area_m2(site.areas[0]) == pytest.approx(90_000, abs=1)
    assert "tidied" in site.warnings[0]


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"home": None}, "no home"),
        ({"area": [{"name": "a"}]}, 'either "file" or "points"'),
        ({"home": [{"file": "pads.csv", "at": at(0, 0)}]}, "not both"),
        ({"area": [{"points": SQUARE, "crs": "EPSG:32632"}]}, 'crs: This goes with "file"'),
        ({"area": [{"points": SQUARE[:2]}]}, "at least 3"),
        ({"area": [{"points": [46.5, 8.0]}]}, "own brackets"),
        ({"area": [{"points": ring([(0, 0), (0, 50), (0, 99)])}]}, "no ground"),
        ({"area": [{"points": SQUARE, "holes": [box(250, 9, 350, 99)]}]}, "A hole crosses"),
        ({"area": [{"points": SQUARE, "holes": [box(400, 9, 450, 99)]}]}, "A hole crosses"),
        ({"area": [{"points": [*SQUARE[:3], (-46.5, 8.0)]}]}, "corner at -46.500000, 8.0"),
        ({"area": [{"points": SQUARE}, {"points": [p[::-1] for p in SQUARE]}]}, "area 2.*span"),
        ({"area": [{"file": "two.csv", "select": ["wets"]}]}, 'Did you mean "west".*"east"'),
        ({"area": [{"points": SQUARE, "homes": ["cmap"]}]}, 'Did you mean "camp"'),
        ({"home": [{"name": n, "at": at(0, 0)} for n in "aA"]}, "home 2, name: Another home"),
        ({"home": [{"file": "field.kml"}]}, 'no points, only "Café"'),
        ({"home": [{"file": "pads.csv", "pads": [at(0, 0)]}]}, "one home, and the file has 3"),
        ({"home": [{"at": at(0, n)} for n in range(201)]}, "limit of 200 homes"),
        ({"slow_zone": [{"points": SQUARE}]}, "speed_mps: This is missing"),
    ],
)
def test_entries_that_are_refused(load, tables, said):
    with pytest.raises(InputError, match=said):
        load(**tables)


def test_a_tangle_is_refused_without_being_mended(load):
    corners = [((n * 7919) % 1000, (n * n * 31) % 997) for n in range(1500)]
    with pytest.raises(InputError, match="crosses itself"):
        load(area=[{"points": ring(corners)}])


@pytest.mark.parametrize(
    ("position", "cause"),
    [((8.0, 46.5), "swapped"), ((-46.5, 8.0), "hemisphere"), ((46.5, -8.0), "hemisphere")],
)
def test_every_kind_of_position_is_checked_for_slips(load, position, cause):
    for tables in (
        {"home": [{"at": position}]},
        {"home": [{"at": at(0, 0), "pads": [position]}]},
        {"gate": [{"at": position}]},
        {"survey": {"spacing_m": 30, "origin": position}},
        {"no_fly": [{"points": box(0, 0, 50, 50, centre=position)}]},
        {"boundary": {"points": box(0, 0, 500, 500, centre=position)}},
    ):
        with pytest.raises(InputError, match=cause) as refusal:
            load(**tables)
        assert re.search(r"Did you mean 46\.500000, 8\.000000", str(refusal.value))


def test_what_is_merely_far(load):
    assert load(home=[{"at": at(-30_000, 0)}]).warnings == ()  # for the planner to judge
    with pytest.raises(InputError, match="200 km from the nearest area"):
        load(home=[{"at": at(-200_000, 0)}])
    assert "200 km" in load(no_fly=[{"points": box(-201_000, 0, -200_000, 500)}]).warnings[0]


def test_a_name_is_only_text(load):
    name = r"=1+1 <b>&[red]/..\é"
    site = load(
        name=name,
        area=[{"name": name, "points": SQUARE}],
        home=[{"name": "a\n\0b", "at": at(0, 0)}],
    )
    assert (site.name, site.areas[0].name, site.homes[0].name) == (name, name, "a b")
