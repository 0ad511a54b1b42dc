"""The site file as text: how editors save it, and how people mistype it."""

import hashlib
import tomllib
from pathlib import Path

import pytest

from tests.importers.saved import save, table
from wadl_field.errors import InputError
from wadl_field.site.document import read_site_text
from wadl_field.site.load import load_site, resolve_site

TEXT = """\
name = "Café"  # by the lake

[survey]
spacing_m = 30

[[area]]
file = "data/new fence.csv"

[[home]]
at = [-46.5, -70.0]

[[home]]
name = "hut"
at = [-46.501, -70.0]
"""


@pytest.fixture
def write(tmp_path):
    (tmp_path / "data").mkdir()
    save(tmp_path, "data/new fence.csv", table())
    return lambda content: save(tmp_path, "site.toml", content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_saved_by_notepad(write, encoding, line_end):
    clean = load_site(write(TEXT))
    assert (
        load_site(write(TEXT.replace("\n", line_end).encode(encoding))).digest() == clean.digest()
    )


@pytest.mark.parametrize(
    "path",
    [
        r'"data\new fence.csv"',
        r'"data\\new fence.csv"',
        r"'data\new fence.csv'",
        r'".\data\new fence.csv"',
    ],
)
def test_windows_paths(write, path):
    clean = load_site(write(TEXT))
    file = write(TEXT.replace('"data/new fence.csv"', path))
    assert load_site(file) == clean
    text = read_site_text(file)
    assert "# by the lake" in text
    assert resolve_site(tomllib.loads(text), file) == clean


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            "spacing_m",
            "spaceing_m",
            'line 4: survey.spaceing_m: Unknown key. Did you mean "spacing_m"',
        ),
        ("spacing_m", "Spacing", 'Did you mean "spacing_m"'),
        ("spacing_m", "zzz", 'Choose from "spacing_m"'),
        ("spacing_m", "flight_min", r"line 4.*belongs under \[aircraft\]"),
        ("[survey]", "[survy]", 'line 3.*Did you mean "survey"'),
        ("[[area]]", "[[areas]]", 'line 6.*Did you mean "area"'),
        ("[[area]]", "[area]", r"line 6.*\[\[area\]\], in double"),
        ("[survey]", "[[survey]]", r"line 3.*\[survey\], in single"),
        ('name = "hut"', 'nmae = "hut"', 'line 13: home 2, nmae.*"name"'),
        ("[-46.501, -70.0]", "[-46,501, -70,0]", "line 14.*decimal points"),
        ("[-46.501, -70.0]", "-46.501, -70.0", "line 14.*brackets"),
        ("[-46.501, -70.0]", "[true, false]", "line 14"),
        ("[-46.501, -70.0]", "[nan, 1.0]", "line 14"),
        ("[-46.501, -70.0]", '"46°30\'0"S 70°0\'0"W"', "line 14.*three single quotes"),
        ("30", "12,5", "line 4.*decimal point"),
        ("30", "30 m", "line 4.*no unit"),
        ("30", "30\nspacing_m = 20", "line 5.*twice"),
        ("30", "30\nfill_gaps = True", "lower case"),
        ('"hut"', "“hut”", "line 13.*curly quotes"),
        ('"hut"', "hut", "line 13.*in quotes"),
        ("spacing_m =", "spacing_m\u00a0=", "line 4.*non-breaking"),
        ("data/new", r"C:\Users\pilot\new", r"line 7.*(Windows computer|no such file)"),
        ("new fence", "new fense", 'line 7.*Did you mean "new fence.csv"'),
        ('name = "Café"', "format = 2\nnovelty = 1", "line 1.*format 2.*newer wadl-field"),
        (TEXT, r"{\rtf1\ansi name = 1}", "rich text"),
        (TEXT, table(), "not a site file"),
        (TEXT, "PK\3\4\0\0", "not a site file"),
        (TEXT, "", "no area"),
    ],
)
def test_a_mistake_is_named_with_its_line(write, old, new, said):
    with pytest.raises(InputError, match=rf"site\.toml.*{said}") as refusal:
        load_site(write(TEXT.replace(old, new)))
    assert refusal.value.exit_status == 2


def test_the_ending_that_notepad_adds(tmp_path):
    save(tmp_path, "site.toml.txt", TEXT)
    with pytest.raises(InputError, match=r"site\.toml\.txt"):
        load_site(tmp_path / "site.toml")


@pytest.mark.parametrize(
    "text",
    ["#" * 4_000_001, "a = " + "[" * 5000, "a = [" + "[1, 2]," * 100_010 + "]"],
    ids=["size", "nesting", "vertices"],
)
def test_limits(write, text):
    with pytest.raises(InputError, match="the limit"):
        load_site(write(text))


def test_terrain_is_absolute_and_known_by_its_content(write, tmp_path, monkeypatch):
    write(TEXT.replace("30", '30\nterrain = "data\\terrain.tif"'))
    monkeypatch.chdir(tmp_path / "data")
    site_file = Path("../site.toml")
    with pytest.raises(InputError, match=r"line 5.*terrain\.tif.*no such file"):
        load_site(site_file)
    for content in (b"hills", b"higher hills"):
        terrain = save(tmp_path, "data/terrain.tif", content)
        site = load_site(site_file)
        assert site.survey.terrain == str(terrain.resolve())
        assert site.terrain_digest == hashlib.sha256(content).hexdigest()


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        ("[aircraft]\nflight_min = nine", "Write a number in digits, such as flight_min = 13."),
        ("[aircraft]\nflight_min = 9 minutes", "Write the number with no unit."),
        ("[fleet]\ndrones = True", "Write a whole number in digits, such as drones = 1."),
        ("[survey]\nfill_gaps = yes", "Write true or false, in lower case and with no quotes."),
        ("[survey]\nangle_deg = Auto", 'Put text in quotes: angle_deg = "auto".'),
        ("[survey]\nangle_deg = north", 'Write a number in digits, with no quotes, or "auto".'),
        ("[solver]\nlink = best", 'Write one of "bfs", "milp", with its quotes.'),
        ("[wind]\nspeed_mps = 15 kt  # gusts", 'Put text in quotes: speed_mps = "15 kt".'),
        ("[camera]\npixels = 4000,3000", "in brackets, such as pixels = [5472, 3648]."),
        ("[fleet]\nstations = [a, b]", 'its own quotes: stations = ["one", "another"].'),
        ("[[area]]\nfile = ..\\west.kml", 'Put text in quotes: file = "../west.kml".'),
        ("[[home]]\nat = N46.5 E8.25", "Put a position in brackets: at = [46.5, 8.25]."),
        ("[[home]]\nat = camp", "Put a position in brackets, in degrees: at = [lat, lon]."),
        ("name = True North", 'Put text in quotes: name = "True North".'),
    ],
)
def test_advice_on_a_bare_value_fits_its_key(tmp_path, lines, advice):
    with pytest.raises(InputError) as error:
        read_site_text(save(tmp_path, "site.toml", lines))
    assert str(error.value).endswith(advice)
