import pytest
import tomlkit

from tests.sites import at, box
from wadl_field.site.load import load_site


@pytest.fixture
def site_file(tmp_path):
    """Writes a site: a 300 m square and a home, but for the tables given. None drops a table."""

    def write(**tables):
        data = {
            "survey": {"spacing_m": 30},
            "area": [{"name": "field", "points": box(0, 0, 300, 300)}],
            "home": [{"name": "camp", "at": at(-40, -40)}],
        } | tables
        path = tmp_path / "site.toml"
        text = tomlkit.dumps({key: value for key, value in data.items() if value is not None})
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def load(site_file):
    return lambda *overrides, **tables: load_site(site_file(**tables), overrides)
