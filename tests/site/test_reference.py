"""The manual's pages on input say what the code does."""

import re
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

from wadl_field.importers import limits, reading
from wadl_field.importers.positions import parse_position
from wadl_field.site import document, outlines, placement, sources
from wadl_field.site.load import resolve_site
from wadl_field.site.presets import PRESETS
from wadl_field.site.schema import TABLES, SiteSchema

DOCS = Path(__file__).parents[2] / "docs"


def tables(page):
    """The rows of each section's table, below its two lines of headings."""
    text = (DOCS / page).read_text(encoding="utf-8")
    return {
        section.partition("\n")[0]: [
            [cell.strip() for cell in row.split("|")[1:-1]]
            for row in re.findall(r"(?m)^\|.*", section)[2:]
        ]
        for section in re.split(r"(?m)^##+ ", text)
    }


def documented_keys():
    keys = defaultdict(dict)
    for heading, rows in tables("site-file.md").items():
        owners = [""] if heading == "Top of the file" else re.findall(r"\[(\w+)\]", heading)
        for owner in owners:
            keys[owner] |= {key.strip("`"): rest for key, *rest in rows}
    return keys


@pytest.mark.parametrize("table", ["", *TABLES])
def test_every_key_with_its_default_and_its_choices(table):
    fields = TABLES.get(table, SiteSchema).model_fields
    fields = {key: field for key, field in fields.items() if table or key not in TABLES}
    documented = documented_keys()[table]
    assert documented.keys() == fields.keys()
    for key, (default, meaning) in documented.items():
        field = fields[key]
        if default:
            assert tomllib.loads(f"value = {default.strip('`')}")["value"] == field.default, key
        else:
            assert field.is_required() or field.default in (None, "", ()), key
        for choices in re.findall(r"Literal\[(.*?)\]", str(field.annotation)):
            assert all(word in meaning for word in choices.replace("'", '"').split(", ")), key


def test_presets():
    def cell(value):
        return " × ".join(map(str, value)) if isinstance(value, tuple) else str(value or "")

    keys = ("sensor_mm", "focal_mm", "pixels", "min_interval_s", "max_waypoints", "wind")
    values = {
        name: {**p.camera, **p.aircraft, "wind": p.max_wind_mps} for name, p in PRESETS.items()
    }
    assert tables("site-file.md")["Presets"] == [
        [f"`{name}`", *(cell(values[name].get(key)) for key in keys)] for name in PRESETS
    ]


def test_the_first_example_loads():
    example = re.search(r"(?s)```toml\n(.*?)```", (DOCS / "site-file.md").read_text("utf-8"))[1]
    assert resolve_site(tomllib.loads(example), Path("site.toml")).warnings == ()


def test_spellings_of_positions():
    found = [parse_position(text.strip("`")) for _, text in tables("input-files.md")["Positions"]]
    assert found == [pytest.approx((-77.51, 169.255))] * 6


def test_limits():
    stated = [int(re.sub(r"\D", "", limit)) for _, limit in tables("input-files.md")["Limits"]]
    assert stated == [
        limits.MAX_FILE_MB,
        document.MAX_SITE_MB,
        limits.MAX_VERTICES,
        limits.MAX_ITEMS,
        limits.MAX_NESTING,
        reading.MAX_ARCHIVE_DEPTH,
        limits.MAX_MEMBERS,
        sources.MAX_SPOTS,
        placement.MAX_PHOTO_POINTS,
        placement.MAX_SPAN_KM,
        outlines.MAX_REACH_KM,
    ]
