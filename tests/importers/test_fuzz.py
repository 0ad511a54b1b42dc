"""Seeded damage to every kind of input ends in a site or in a clear error."""

import os
import random
import re
from pathlib import Path

import pytest

from tests.importers import saved
from tests.importers.saved import save
from wadl_field.errors import InputError
from wadl_field.site.load import load_site

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "50"))
FILES = saved.every_format() | saved.shapefile_parts()
FILES["fenced.plan"] = saved.plan(
    [{"polygon": saved.OTHER}], [{"circle": {"center": saved.FIELD[0], "radius": 50}}]
)
FILES["seconds.txt"] = "N;lat;lon\na;46°30'S;70°0'W\nb;46°30,2'S;70°0'W\nc;46°30'S;70°0'9\"W\n"
FORMAT_1 = Path(__file__).parents[1] / "site" / "format_1"
SITE = '[survey]\nspacing_m = 30\n[[area]]\nfile = "{}"\n[[home]]\nat = [-46.5, -70.0]\n'
VALUES = [
    *(
        b"",
        b"0",
        b"-1",
        b"1e308",
        b"1e-300",
        b"nan",
        b"inf",
        b"NaN",
        b"null",
        b"true",
        b"[]",
        b"{}",
    ),
    *(b'""', b'"x"', b"[[]]", b"[1]", b"90", b"180", b"9" * 400, b"2024-01-01", b'"\\ud800"'),
    *(b"\0", b"\n", b'"', b",", b"<", b"\xff\xff\xff\x7f", b"\xff" * 8, "²".encode(), b'"\\u0000"'),
]


def damaged(content, rng):
    data = content.encode("utf-8") if isinstance(content, str) else content
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end, value = start + rng.choice([1, 4, 30]), rng.choice(VALUES)
        tokens = list(re.finditer(rb'"[^"\n]*"|\[[^][]*\]|-?[\d.]+|\w+', data))
        tokens += re.finditer(rb"-?[\d.]+", data)
        match rng.randrange(8):
            case 0:
                end, value = len(data), b""
            case 1:
                value = data[start:end] * 2
            case 2:
                end, value = start + 1, rng.randbytes(1)
            case 3:
                end = start + len(value)
            case _ if tokens:
                start, end = rng.choice(tokens).span()
        data = data[:start] + value + data[end:]
    return data


def outcome(site_file):
    try:
        site = load_site(site_file)
    except InputError as error:
        assert site_file.name in str(error)
        assert len(str(error).encode("utf-8")) < 2000
        return "refused"
    assert type(site).model_validate_json(site.model_dump_json()) == site
    return "loaded"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [name for name in FILES if name != "field.shx"])
def test_a_damaged_fence(tmp_path, name):
    rng, outcomes = random.Random(name), set()
    for part, content in FILES.items():
        save(tmp_path, part, content)
    site_file = save(tmp_path, "site.toml", SITE.format(name))
    assert outcome(site_file) == "loaded"
    for _ in range(ROUNDS):
        save(tmp_path, name, damaged(FILES[name], rng))
        outcomes.add(outcome(site_file))
    assert "refused" in outcomes or name == "field.dbf"  # that holds only names


@pytest.mark.filterwarnings("error")
def test_a_damaged_site_file(tmp_path):
    rng, outcomes = random.Random(0), set()
    for path in FORMAT_1.iterdir():
        save(tmp_path, path.name, path.read_bytes())
    clean = (FORMAT_1 / "site.toml").read_bytes()
    for _ in range(5 * ROUNDS):
        outcomes.add(outcome(save(tmp_path, "site.toml", damaged(clean, rng))))
    assert outcomes == {"loaded", "refused"}
