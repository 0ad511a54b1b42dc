"""When the machine fails, the last good files stay whole and the message says what happened."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.cli.camp import COMMAND, SLOW, contents, finish, start, write_ragged_site, write_site
from wadl_field import load_plan

posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals or permissions")
OTHER_BATTERY = ("--set", "aircraft.flight_min=9")


def workers_of(process):
    """Waits until there is one."""
    while process.poll() is None:
        pgrep = ["pgrep", "-P", str(process.pid), "-f", "solvers.tiles.worker"]
        if found := subprocess.run(pgrep, capture_output=True).stdout.split():
            return [int(pid) for pid in found]
        time.sleep(0.01)
    pytest.fail(f"No worker was started: {finish(process)}")


def assert_gone(pids):
    for pid in pids:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def start_slow_plan(site):
    cache = {"WADL_FIELD_CACHE": site.parent / ".cache"}
    return start("plan", site, "--jobs=2", *SLOW, env=cache, start_new_session=True)


@posix
def test_a_killed_worker(site, plan):
    write_ragged_site(site)
    before, process = contents(site.parent), start_slow_plan(site)
    workers = workers_of(process)
    os.kill(workers[0], signal.SIGKILL)
    status, _, err = finish(process)
    assert status == 1 and "worker" in err
    assert contents(site.parent) == before
    assert_gone(workers)


@posix
def test_ctrl_c_before_there_is_a_plan(site, plan):
    write_ragged_site(site)
    before, process = contents(site.parent), start_slow_plan(site)
    workers = workers_of(process)
    os.killpg(process.pid, signal.SIGINT)
    status, _, err = finish(process)
    assert status == 130 and "No plan was saved" in err
    assert contents(site.parent) == before
    assert_gone(workers)


@pytest.mark.parametrize("words", [["plan"], ["export"], ["replan", "--stopped=1@5"]])
def test_ctrl_c_keeps_the_best_plan_so_far(cli, site, plan, monkeypatch, words):
    def press(_, text):
        if text.startswith("Best so far"):
            monkeypatch.setattr("wadl_field.cli.progress.ProgressLog.line", lambda *_: None)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("wadl_field.cli.progress.ProgressLog.line", press)
    result = cli(*words, site, "--set", "solver.effort=thorough", status=130)
    assert "best plan so far" in result.err
    kept = load_plan(plan)
    assert kept.site.solver.effort == "thorough" and bool(kept.flown) == ("replan" in words)
    assert not site.with_name("field-missions").exists()


# The kernel ends the process inside the write() that takes a file past 1000 bytes.
KILLED_WRITING = """
import resource, signal, sys
from wadl_field.cli import main
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
main()
"""
WRITERS = {
    "plan": ("plan", "field.toml", *OTHER_BATTERY),
    "export": ("export", "field.plan.json", "--format=litchi,kml", "--set=mission.finish=land"),
    "replan": ("replan", "field.plan.json", "--done", "1"),
    "new": ("new", "field.toml", "--area", "fence.csv", "--spacing", "20", "--force"),
}


@pytest.fixture
def camp(cli, plan):
    """A folder with a site, a fence, a plan and its export."""
    cli("export", plan, "--format=litchi,kml")
    (plan.parent / "fence.csv").write_bytes(b"lat,lon\n46.5,8\n46.502,8\n46.502,8.002\n")
    return plan.parent


def assert_kept(before, folder):
    assert {n: data for n, data in contents(folder).items() if not n.endswith(".bak")} == before


@posix
@pytest.mark.parametrize("writer", WRITERS)
def test_a_kill_in_the_middle_of_a_write(cli, camp, writer):
    before = contents(camp)
    process = start(*WRITERS[writer], command=(sys.executable, "-B", "-c", KILLED_WRITING))
    assert finish(process)[0] == -signal.SIGXFSZ
    assert any(path.stat().st_size == 1000 for path in camp.rglob("*"))
    assert_kept(before, camp)
    cli(*WRITERS[writer])
    assert contents(camp) != before


@pytest.mark.parametrize("writer", WRITERS)
def test_a_full_disk(cli, camp, monkeypatch, writer):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = sorted(camp.rglob("*")), contents(camp)
    monkeypatch.setattr(os, "fsync", no_space)
    assert "No space left" in cli(*WRITERS[writer], status=2).err
    assert (sorted(camp.rglob("*")), contents(camp)) == before


@pytest.fixture
def read_only():
    """Makes a folder read-only, and returns a command that is bound by that even as root."""
    command, folders = COMMAND, []
    if os.geteuid() == 0:
        drop = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")
        if not shutil.which("setpriv") or subprocess.call([*drop, "true"]):
            pytest.skip("root cannot give up its right to write here")
        command = (*drop, *COMMAND)

    def lock(folder):
        folder.mkdir(exist_ok=True)
        folder.chmod(0o555)
        folders.append(folder)
        return command

    yield lock
    for folder in folders:
        folder.chmod(0o755)


@posix
def test_a_read_only_folder(tmp_path, read_only):
    site = write_site(tmp_path / "stick" / "field.toml")
    command = read_only(site.parent)
    status, _, err = finish(start("plan", site, command=command))
    assert status == 2 and "Permission denied" in err and "--out" in err
    assert "Best so far" not in err

    out = tmp_path / "out"
    status, _, err = finish(start("export", site, "--format=kml", "--out", out, command=command))
    assert status == 0 and "read-only" in err
    assert load_plan(out / "field.plan.json").flights and list(out.glob("kml/*.kml"))


@posix
def test_a_read_only_cache(site, plan, read_only):
    flights, cache = load_plan(plan).flights, site.parent / "cache"
    process = start("plan", site, env={"WADL_FIELD_CACHE": cache}, command=read_only(cache))
    status, _, err = finish(process)
    assert status == 0 and "WADL_FIELD_CACHE" in err
    assert load_plan(plan).flights == flights


def test_a_corrupt_cache(cli, site, plan, tile_cache, monkeypatch):
    flights, cache = load_plan(plan).flights, site.parent / "cache"
    for entry in shutil.copytree(tile_cache, cache).rglob("*.json"):
        entry.write_bytes(b"\xff\0[1, 2")
    monkeypatch.setenv("WADL_FIELD_CACHE", str(cache))
    result = cli("plan", site, "--json")
    assert result.json["tiles_solved"] > 0 and "damaged" in result.err
    assert "damaged" not in plan.read_text("utf-8"), "it would be on every briefing"
    assert load_plan(plan).flights == flights


def test_two_runs_at_once(cli, site):
    export = ("export", site, "--format=litchi", "--out")
    cold = {"WADL_FIELD_CACHE": site.parent / "cache"}
    runs = [start(*export, "both", *settings, env=cold) for settings in ((), OTHER_BATTERY)]
    assert [finish(run)[0] for run in runs] == [0, 0]
    assert load_plan(site.with_name("field.plan.json")).site.aircraft.flight_min in (7, 9)
    cli(*export, "first")
    cli(*export, "second", *OTHER_BATTERY)
    both, first, second = (contents(Path(name)) for name in ("both", "first", "second"))
    assert both in (first, second) and first != second


@pytest.mark.parametrize("words", [["plan"], ["replan", "--done=2"], ["export", *OTHER_BATTERY]])
def test_a_recall_recorded_during_planning_is_not_overwritten(cli, site, plan, monkeypatch, words):
    cli("replan", plan, "--done", "1", "--out", "recalled.json")
    recalled = Path("recalled.json").read_bytes()
    monkeypatch.setattr(
        "wadl_field.cli.progress.ProgressLog.line", lambda *_: plan.write_bytes(recalled)
    )
    assert "Another program changed" in cli(*words, site, status=2).err
    assert plan.read_bytes() == recalled


@pytest.mark.parametrize(
    "env",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
    ],
    ids=["cp1252", "C locale"],
)
def test_spaces_accents_and_a_narrow_encoding(tmp_path, env):
    site = write_site(tmp_path / "Île aux Œufs 南" / "côte est.toml", name="Łódź 南極")
    status, out, err = finish(start("export", site, env=env))
    assert status == 0, err
    assert "\\u0141" in out and "Battery" in out
    files = contents(site.with_name("côte est-missions"))
    assert any("Łódź 南極".encode() in data for data in files.values())


def test_a_closed_pipe_does_not_stop_the_work(site):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("export", site, "--format=litchi", stdout=writer, stderr=writer)
    os.close(writer)
    assert finish(process)[0] == 0
    assert list(site.parent.glob("field-missions/litchi/*.csv"))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_redirected_to_a_full_disk():
    with Path("/dev/full").open("wb") as full:
        status, _, err = finish(start("--version", stdout=full))
    assert status == 2 and "No space left" in err
