"""Rules for the source as a whole, beyond those of ruff and import-linter."""

import ast
import re
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from tests.cli.camp import finish, start, write_site

ROOT = Path(__file__).resolve().parents[1]
SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes())
    for package in ("wadl_field", "solvers", "exporters")
    for path in (ROOT / package).rglob("*.py")
}


def type_names(tree):
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign):
            yield from re.findall(r"^_?[A-Z]\w*[a-z]\w*$", ast.unparse(node.targets[0]))


def test_each_type_name_is_defined_once():
    files = defaultdict(list)
    for file, tree in SOURCES.items():
        for name in type_names(tree):
            files[name].append(file)
    assert len(files) > 200
    assert {name: where for name, where in files.items() if len(where) > 1} == {}


def readers_of(attribute):
    return {
        file
        for file, tree in SOURCES.items()
        if any(isinstance(n, ast.Attribute) and n.attr == attribute for n in ast.walk(tree))
    }


def test_only_the_flight_model_and_the_verifier_read_the_cost_of_a_turn():
    assert readers_of("turn_s") == {
        "wadl_field/flight/timing.py",
        "wadl_field/planning/verify/timing.py",
    }


@pytest.mark.parametrize("theirs", ["solvers.py", "exporters.py", "solvers/__init__.py"])
def test_a_users_own_module_that_hides_ours_is_named(tmp_path, theirs):
    write_site(tmp_path / "field.toml")
    (tmp_path / theirs).parent.mkdir(exist_ok=True)
    (tmp_path / theirs).write_text("MINE = 1\n", encoding="utf-8")
    (tmp_path / "script.py").write_text(
        "import wadl_field\n"
        "try:\n"
        "    wadl_field.plan_site(wadl_field.load_site('field.toml'))\n"
        "except wadl_field.InputError as error:\n"
        "    raise SystemExit(str(error))\n",
        encoding="utf-8",
    )
    hidden = tmp_path / theirs.removesuffix("/__init__.py")
    status, _, err = finish(start("script.py", command=[sys.executable], cwd=tmp_path))
    assert status == 1 and f"{hidden} hides the package" in err and "Rename it" in err
    status, _, err = finish(start("plan", "field.toml", cwd=tmp_path))
    assert status == 2 and f"{hidden} hides the package" in err
