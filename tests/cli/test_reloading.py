"""Which flights must be loaded again goes by the bytes of their files, and by what was exported."""

import json
import os
import re
import shutil
import signal
import sys
from pathlib import Path

import pytest

from exporters import FORMATS
from tests.cli.camp import contents, finish, start, write_site
from tests.sites import box
from wadl_field import load_plan
from wadl_field.project.lock import site_lock

FAR_ZONE = f"[[no_fly]]\npoints = {json.dumps(box(340, 340, 380, 380))}\n"
EDITS = {
    "zone": (FAR_ZONE, {"qgc"}),
    "failsafe": ('[mission]\non_signal_loss = "hover"\n', {"ugcs", "dji-pilot", "dji-fly"}),
    "finish": (
        '[mission]\nfinish = "land"\n',
        {"ugcs", "dji-pilot", "dji-fly", "qgc", "waypoints"},
    ),
}
OUT = Path("field-missions")


def notes(name):
    return " ".join((OUT / name / "pilot-notes.txt").read_text("utf-8").split())


@pytest.mark.parametrize("edit", EDITS)
def test_a_flight_is_changed_in_just_those_formats_whose_files_differ(cli, site, plan, edit):
    extra, formats = EDITS[edit]
    cli("export", plan)
    before, left = contents(OUT), [flight.number for flight in load_plan(plan).flights[1:]]
    shown = cli("replan", plan, "--done=1", "--site", write_site(site, extra=extra)).out
    assert "Unchanged" not in shown and list(load_plan(plan).changed) == left
    assert set(re.findall(r"\(only (.*)\)", shown)[0].split(", ")) == formats
    cli("export", plan)
    differ = {name for name, data in contents(OUT).items() if before.get(name) != data}
    for name in (name for name, entry in FORMATS.items() if entry.is_flown):
        if name != "ugcs" or edit != "finish":  # whose landing is only in the file of all flights
            assert any(file.startswith(f"{name}/0") for file in differ) == (name in formats)
        assert notes(name).count("NEW OR CHANGED") == len(left) * (name in formats)
        assert ("Unchanged: flight" in notes(name)) == (name not in formats)


def test_the_reminder_lasts_until_each_format_in_use_is_exported(cli, site, plan):
    cli("export", plan, "--format=litchi,qgc", "--out=card")
    first = cli("replan", write_site(site, extra=FAR_ZONE), "--json").json
    assert first["changed_only_in"] == [{"flight": n, "formats": ["qgc"]} for n in first["changed"]]
    again = ("replan", plan, "--set=fleet.swap_min=4", "--json")
    cli("export", plan, "--format=litchi", "--out=card")
    assert cli(*again).json["changed_earlier"] == first["changed"] != []
    cli("export", plan, "--format=qgc", "--out=card")
    after = cli(*again).json
    assert after["changed"] == after["changed_earlier"] == after["dropped_earlier"] == []


def test_an_export_with_another_failsafe_says_what_to_load_and_what_to_set(cli, plan):
    cli("replan", plan, "--done=1")
    cli("export", plan)
    said = cli("export", plan, "--set=mission.on_signal_loss=land").err
    assert "load again: flights 2, 3. Only ugcs, dji-pilot, dji-fly files differ" in said
    assert "by hand has changed for litchi, ugcs-csv, qgc, waypoints" in said
    assert "Unchanged" not in notes("dji-fly") and "Unchanged: flights 2, 3" in notes("litchi")


@pytest.mark.parametrize("content", [b"", b"[1]", b'{"files": {"qgc": {"x": 1}}}'])
def test_with_a_damaged_record_the_plans_own_reminders_stand(cli, site, plan, content):
    changed = cli("replan", write_site(site, extra=FAR_ZONE), "--json").json["changed"]
    Path("field.exports.json").write_bytes(content)
    assert (
        cli("replan", plan, "--set=fleet.swap_min=4", "--json").json["changed_earlier"] == changed
    )


def test_files_that_an_earlier_release_exported_are_not_called_unchanged(cli, plan):
    cli("export", plan, "--format=litchi")
    Path("field.exports.json").unlink()
    listed = json.loads((path := OUT / "litchi" / ".wadl-field-export").read_bytes())
    del listed["fingerprints"], listed["by_hand"]
    listed["sha256"][next(name for name in listed["sha256"] if name.startswith("003"))] = "other"
    path.write_text(json.dumps(listed), encoding="ascii")
    assert cli("replan", plan, "--done=1", "--json").json["changed_earlier"] == [3]


def test_two_replans_at_once_keep_both_marks_on_the_flights_that_were_flown(cli, plan):
    before = load_plan(plan)
    with site_lock(plan):  # both have read the same plan by the time that they say so
        runs = [start("replan", plan, mark) for mark in ("--stopped=1@5", "--done=2")]
        assert all(b"Waiting for another run" in run.stderr.readline() for run in runs)
    assert [finish(run)[0] for run in runs] == [0, 0]
    flown = sorted(load_plan(plan).flown, key=lambda mark: mark.flight.number)
    assert [(m.flight, m.reached) for m in flown] == [
        (before.flights[0], 5),
        (before.flights[1], None),
    ]
    assert not list(plan.parent.glob(".*"))


def test_two_replans_that_disagree_about_a_flight_lose_nothing_in_silence(cli, plan):
    with site_lock(plan):
        runs = [start("replan", plan, mark) for mark in ("--stopped=1@5", "--done=1")]
        assert all(b"Waiting" in run.stderr.readline() for run in runs)
    won, lost = sorted(finish(run) for run in runs)
    assert (won[0], lost[0]) == (0, 2) and "in another way" in lost[2]


KILLED_RENAMING = """
import itertools, os, signal
from wadl_field.cli import main
calls, rename = itertools.count(), os.rename
os.rename = lambda *a: os.kill(os.getpid(), signal.SIGKILL) if next(calls) == 6 else rename(*a)
main()
"""


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
@pytest.mark.parametrize("words", [["check", "field.toml"], ["replan", "field.toml", "--done=1"]])
@pytest.mark.parametrize("out", [Path("card"), OUT])
def test_the_next_command_of_any_kind_undoes_a_killed_export(cli, plan, tile_cache, words, out):
    export = ("export", plan, "--format=qgc", "--out", out)
    cli(*export)
    before = contents(out)
    killed = start(
        *export, "--set=mission.finish=land", command=(sys.executable, "-c", KILLED_RENAMING)
    )
    assert finish(killed)[0] == -signal.SIGKILL and not list(out.glob("qgc/0*"))
    if out == OUT:  # the usual folder is found even without the cache
        shutil.rmtree(tile_cache / "exports-under-way")
    assert re.search(rf"export to .*{out} was cut short.*Export again", cli(*words).err)
    assert contents(out) == before
    assert [path.name for path in plan.parent.rglob(".*")] == [".wadl-field-export"]
    assert "cut short" not in cli("check", "field.toml").err
