import math
import tomllib
from pathlib import Path

import pytest

from tests.importers.saved import xy
from wadl_field.site.load import load_site
from wadl_field.site.settings import Settings

SITE = Path(__file__).parent / "format_1" / "site.toml"


def test_a_format_1_site_means_what_it_always_meant():
    site, written = load_site(SITE), tomllib.loads(SITE.read_text(encoding="utf-8"))
    del written["survey"]["terrain"]
    for table in Settings.model_fields.keys() & written.keys():
        for key, value in written[table].items():
            wanted = tuple(value) if isinstance(value, list) else value
            assert getattr(getattr(site, table), key) == wanted
    meadow, east = site.areas
    assert (meadow.altitude_m, meadow.spacing_m, meadow.margin_m) == pytest.approx((50, 20, 20))
    assert (east.name, east.spacing_m, east.angle_deg, east.homes) == ("east", 25, 30, ("ridge",))
    assert xy(east.outlines[0].points, "EPSG:32632")[0] == pytest.approx(
        (423800, 5150100), abs=0.01
    )
    assert len(meadow.outlines[0].holes) == 1
    assert [home.name for home in site.homes] == ["camp", "ridge", "hut"]
    assert math.dist(site.homes[0].at, (46.499, 8)) < 1e-9
    assert (site.homes[0].pads, site.homes[0].elevation_m) == (((46.499, 8.0005),), 1200)
    assert (site.no_fly[0].clearance_m, site.slow_zones[0].speed_mps) == (10, 2)
    assert (site.gates[0].name, site.boundary.name, site.warnings) == ("pass", "boundary", ())
    assert Path(site.survey.terrain) == SITE.resolve().with_name("ground.asc")


def test_the_benchmark_sites_load_without_warnings(shared):
    sites = [load_site(path) for path in (shared / "sites").glob("*.toml")]
    assert sites and not [warning for site in sites for warning in site.warnings]
