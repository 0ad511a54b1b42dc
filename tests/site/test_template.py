import re
from pathlib import Path

import pytest
import shapely

from tests.importers import saved
from tests.importers.saved import FIELD, OTHER, UTM, save
from wadl_field.errors import InputError
from wadl_field.site.frame import Frame
from wadl_field.site.load import load_site
from wadl_field.site.template import new_site_text


@pytest.fixture
def new(tmp_path):
    def make(**given):
        path = tmp_path / "sites" / "é [1].toml"
        text, notes = new_site_text(path, spacing_m=12.5, **given)
        assert not path.parent.exists()
        path.parent.mkdir()
        return load_site(save(path.parent, path.name, text)), text, notes

    return make


def test_files_are_named_relative_to_the_site(new, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "a.kml", saved.kml())
    save(tmp_path, "utm.json", saved.geojson({"zone": [OTHER]}, crs=UTM))
    site, text, notes = new(
        areas=[Path("a.kml")], no_fly=[Path("utm.json")], homes=[(-46.5, -70.0)], crs=UTM
    )
    assert 'file = "../a.kml"' in text and text.count("crs = ") == 1
    assert (site.name, site.areas[0].spacing_m, len(site.no_fly), notes) == ("é [1]", 12.5, 1, [])


def test_a_missing_home_is_put_on_the_edge_outside_the_zones(new):
    zone = [(lat, lon + 0.003) for lat, lon in FIELD]
    site, _, notes = new(areas=[FIELD], no_fly=[zone])
    frame = Frame.of(site)
    home = shapely.Point(frame.to_xy(site.homes[0].at))
    assert frame.shape(site.areas[0]).exterior.distance(home) < 0.05
    assert frame.shape(site.no_fly[0]).distance(home) > site.no_fly[0].clearance_m
    assert "edge" in notes[0]


def test_each_file_gets_the_names_that_it_holds(new, tmp_path):
    files = [
        save(tmp_path, "a.kml", saved.kml()),
        save(tmp_path, "b.json", saved.geojson({'n "1"': [FIELD], "s": [OTHER]})),
    ]
    with pytest.raises(InputError, match='Did you mean "Café"'):
        new(areas=files, select=["Cafe"])
    site, _, _ = new(areas=files, select=['N "1"'])
    assert [list(o.points) for area in site.areas for o in area.outlines] == [FIELD]


def test_every_commented_line_works_once_uncommented(new, tmp_path):
    _, text, _ = new(areas=[FIELD])
    save(tmp_path, "dem.tif", b"")
    site = load_site(save(tmp_path, "b.toml", re.sub(r"(?m)^# (\w+ = |\[wind\])", r"\1", text)))
    assert site.camera and site.survey.terrain and site.aircraft.max_range_m


@pytest.mark.parametrize(
    ("pattern", "edit", "warns"),
    [
        (r"^margin_m = 0", "margin_m = 9", True),
        (r"^points = \[\n.*\n", "points = [\n", True),
        (r'^name = "edge"', 'name = "gate"', False),
        (r"^at = .*", f"at = {list(FIELD[0])}", False),
    ],
)
def test_a_guessed_home_warns_until_it_is_moved_or_renamed(new, tmp_path, pattern, edit, warns):
    _, text, notes = new(areas=[FIELD])
    assert "[[home]]\n# No home was given" in text and len(notes) == 1
    edited, count = re.subn(pattern, edit, text, flags=re.MULTILINE)
    assert count == 1
    assert (notes[0] in load_site(save(tmp_path, "b.toml", edited)).warnings) == warns
