"""Whatever is edited, the saved text holds the draft and all of the operator's comments."""

import random
import re
import tomllib

import pytest

from sample_sites import SAMPLES
from tests.tui.camp import SITE
from wadl_field.tui.editing.document import to_toml
from wadl_field.tui.editing.draft import Draft, Entry

NOTED = """\
# top
name = "Noted"  # name
survey.spacing_m = 30  # dotted
fleet = { drones = 2 }  # inline

# before aircraft
[aircraft]  # on a header
flight_min = 12  # battery
# turn_s = 2

# before the first area
[[area]]
name = "a#1"
points = [
  [1.0, 1.0],  # cairn
  [1.0, 2.0],
  # the wet corner
  [2.0, 2.0],
  [2.0, 1.0],
]

# before the home
[[home]]
at = [1.5, 1.5]  # by the hut

# before the second area
[[area]]
file = "b.kml"  # from the ranger

[boundary]
points = [[0, 0], [0, 9], [9, 9]]
# last"""
SETTINGS = ["survey.spacing_m", "aircraft.flight_min", "solver.tile_size", "fleet.drones"]


def comments(text):
    return set(re.findall(r"(?m)(?:^|(?<=\s))#.*?(?=\r?$)", text))


def filled(data):
    return {key: value for key, value in data.items() if value not in ({}, [])}


def edit(draft, chance):
    index = chance.randrange(len(draft.entries))
    ring = draft.entries[index].values.get("points", [[3, 3], [3, 4], [4, 4]])
    corner, spot = chance.randrange(len(ring)), [chance.random(), chance.random()]
    kind = chance.choice(["area", "home", "gate", "no_fly"])
    return chance.choice(
        [
            draft.with_setting(chance.choice(SETTINGS), chance.choice([None, 7, 2.5, "auto"])),
            draft.with_values(index, {"points": [*ring[:corner], spot, *ring[corner + 1 :]]}),
            draft.with_values(index, {"points": [*ring[:corner], spot, *ring[corner:]]}),
            draft.with_values(index, {"file": None, "name": 'a "b" \\ é', "holes": [ring]}),
            draft.adding(Entry(kind, {"name": "new", "points": ring})),
            draft.with_entries(index, []) if len(draft.entries) > 1 else draft,
        ]
    )


@pytest.mark.parametrize(
    "source",
    [SITE, NOTED, NOTED.replace("\n", "\r\n"), SAMPLES["crozier"].read_text(encoding="utf-8")],
    ids=["plain", "noted", "windows", "sample"],
)
def test_random_edits_are_saved_and_comments_on_lines_of_their_own_are_kept(source):
    own_lines = {line.strip() for line in source.splitlines() if line.startswith("#")}
    for seed in range(25):
        chance, draft = random.Random(seed), Draft.of(source)
        for _ in range(4):
            draft = edit(draft, chance)
        text = to_toml(draft)
        assert filled(tomllib.loads(text)) == filled(draft.data()), seed
        assert own_lines <= comments(text), seed
        assert text.splitlines()[:2] == source.splitlines()[:2], seed  # edited, and not rewritten
        assert ("\r\n" in text) == ("\r\n" in source)


def test_a_moved_corner_keeps_its_note_and_all_else_stays():
    draft = Draft.of(NOTED)
    points = [[1.25, 1.0], *draft.entries[0].values["points"][1:]]
    expected = NOTED.replace("[1.0, 1.0],", "[1.25, 1.0],") + "\n"
    assert to_toml(draft.with_values(0, {"points": points})) == expected


def test_a_file_with_tables_that_cannot_be_told_apart_is_rewritten_with_its_comments():
    source = '["survey"]\nspacing_m = 30  # close\n[aircraft]\nturn_s = 1\n["fleet"]\ndrones = 2\n'
    draft = Draft.of(source).with_setting("fleet.drones", 3)
    assert tomllib.loads(to_toml(draft)) == draft.data() and "# close" in to_toml(draft)
