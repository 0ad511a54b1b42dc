"""The app's form, a new site file and `--set` all follow from the model's fields."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import wadl_field
from tests.importers.saved import FIELD
from wadl_field.site.settings import SETTING_FIELDS
from wadl_field.site.template import new_site_text

ROOT = Path(wadl_field.__file__).parents[1]
LAST_OF_FLEET = '"The time to charge one battery.")\n'
ADDED = """\
    spare_min: Duration = setting(7, "Spare, min", "Kept in hand at the end of the day.")
    is_night: bool = Field(False, title="Night", description="Whether it is dark.")
"""
USE_THEM = f"""
from pathlib import Path
from wadl_field.site.load import load_site
from wadl_field.site.template import new_site_text
from wadl_field.tui.editing.fields import GROUPS

path = Path("site.toml")
path.write_text(new_site_text(path, areas=[{FIELD}], spacing_m=30)[0], encoding="utf-8")
for row in GROUPS["Crews and batteries"][-2:]:
    print(row.name, row.label, row.help, row.default, row.choices, sep="|")
fleet = load_site(path, ["fleet.spare_min=9", "fleet.is_night=true"]).fleet
print(fleet.spare_min, fleet.is_night)
"""


def test_a_field_added_to_the_model_reaches_the_form_the_new_file_and_set(tmp_path):
    shutil.copytree(
        ROOT / "wadl_field", tmp_path / "wadl_field", ignore=shutil.ignore_patterns("__pycache__")
    )
    model = tmp_path / "wadl_field" / "site" / "settings.py"
    source = model.read_text(encoding="utf-8")
    assert LAST_OF_FLEET in source
    model.write_text(source.replace(LAST_OF_FLEET, LAST_OF_FLEET + ADDED), encoding="utf-8")

    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    run = subprocess.run(
        [sys.executable, "-c", USE_THEM], cwd=tmp_path, env=env, capture_output=True, text=True
    )

    assert run.stdout.splitlines() == [
        "fleet.spare_min|Spare, min|Kept in hand at the end of the day.|7|[]",
        "fleet.is_night|Night|Whether it is dark.|False|['yes', 'no']",
        "9.0 True",
    ], run.stderr
    written = " ".join((tmp_path / "site.toml").read_text(encoding="utf-8").split())
    assert "spare_min = 7 # Kept in hand at the end of the day." in written
    assert "is_night = false # Whether it is dark." in written


def test_every_setting_has_a_label_and_a_sentence_of_help():
    for field in SETTING_FIELDS:
        assert field.label and field.help.endswith("."), field.key


def test_a_new_file_sets_only_defaults_but_for_the_spacing_and_the_measured_rule(tmp_path):
    text, _ = new_site_text(tmp_path / "site.toml", areas=[FIELD], spacing_m=30)
    written = tomllib.loads(text)
    changed = [
        field.key
        for field in SETTING_FIELDS
        if written.get(field.table, {}).get(field.key, field.default) != field.default
    ]
    assert changed == ["climb_mps", "descent_mps", "accel_mps2", "spacing_m"]
    assert [written["aircraft"][key] for key in changed[:3]] == [3, 3, 2.3]
    assert max(map(len, text.splitlines())) <= 100
