import pytest

from tests.sites import at, box
from wadl_field import load_site


def write_points(path, points):
    rows = ["lat,lon", *(f"{lat},{lon}" for lat, lon in points)]
    path.write_text("\n".join(rows), encoding="utf-8")
    return path.name


@pytest.fixture
def new(cli, tmp_path):
    fence = write_points(tmp_path / "fence.csv", box(0, 0, 300, 200))
    return lambda *words, **status: cli("new", "--area", fence, *words, **status)


def test_the_new_site_holds_all_that_was_given(cli, new, tmp_path):
    homes = write_points(tmp_path / "homes.csv", [at(-20, 0), at(320, 0)])
    zone = write_points(tmp_path / "mast.csv", box(100, 50, 130, 80))
    new(
        "sites/a.toml",
        "--home",
        "46.4999, 7.9999",
        "--home",
        homes,
        "--no-fly",
        zone,
        "--spacing",
        "12,5",
    )
    site = load_site(tmp_path / "sites/a.toml")
    assert (len(site.homes), len(site.no_fly), site.areas[0].spacing_m) == (3, 1, 12.5)
    assert (46.4999, 7.9999) in [home.at for home in site.homes]
    assert cli("check", "sites/a.toml", "--json").json["homes"] == 3


def test_a_southern_home_is_not_taken_for_an_option(cli, tmp_path):
    fence = write_points(tmp_path / "f.csv", box(0, 0, 200, 200, centre=(-33.0, -70.0)))
    cli("new", "s.toml", "--area", fence, "--home", "-33.0001,-70.0001", "--spacing", 30)
    assert load_site(tmp_path / "s.toml").homes[0].at == (-33.0001, -70.0001)


def test_a_made_up_home_is_announced_at_every_step(cli, new, tmp_path):
    guess = '"edge" is only a guess'
    assert new("a", "--spacing", 60).err.count(guess) == 1
    assert guess in cli("check", "a.toml").err
    assert guess in cli("export", "a.toml", "--format=litchi", "--set=solver.effort=off").err
    notes = (tmp_path / "a-missions/litchi/pilot-notes.txt").read_text("utf-8")
    assert guess in " ".join(notes.split())


def test_nothing_is_overwritten_without_force_or_without_a_copy(new, site):
    before = site.read_bytes()
    assert "--force" in new(site, "--spacing", 20, status=2).err
    assert site.read_bytes() == before
    assert "field.toml.1.bak" in new(site, "--spacing", 20, "--force").err
    assert site.with_name("field.toml.1.bak").read_bytes() == before
    assert load_site(site).areas[0].spacing_m == 20
    assert "not a site file" in new("fence.csv", "--spacing", 20, "--force", status=2).err


@pytest.mark.parametrize(
    ("home", "said"), [("gone.csv", "neither a file nor a position"), ("8.0,46.5", "swapped")]
)
def test_a_bad_home_leaves_no_file(new, tmp_path, home, said):
    assert said in new("a.toml", "--home", home, "--spacing", 30, status=2).err
    assert not (tmp_path / "a.toml").exists()
