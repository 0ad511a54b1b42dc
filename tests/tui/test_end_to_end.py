"""From the start screen to exported missions: the real command, terminal and pool of workers."""

import json
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from sample_sites import SAMPLES
from tests.conftest import SHARED
from tests.tui.terminal import Terminal
from wadl_field.planning.planfile import load_plan
from wadl_field.planning.preview import describe
from wadl_field.project.edits import same_for_planning
from wadl_field.project.paths import plan_path
from wadl_field.project.site_files import copy_sample
from wadl_field.site.load import load_site
from wadl_field.tui.editing.recovery import RecoveryFile


def processes_in(folder):
    """Workers inherit the app's folder. Only Linux can tell."""
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        with suppress(OSError):
            found += [link.parent.name] if link.readlink() == folder else []
    return found


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_plan_cut_a_corner_change_the_tiles_replan_export_and_quit(folder):
    copy_sample(SAMPLES["crozier"], site := folder / SAMPLES["crozier"].name)
    text = SAMPLES["crozier"].read_text(encoding="utf-8")
    text = text.replace("side_overlap = 0.7", "side_overlap = 0.4")  # fewer lanes plan sooner
    site.write_text(f'{text}\n[solver]\neffort = "quick"\n', encoding="utf-8")
    with Terminal(folder) as app:
        app.expect("marin-ranch")
        app.send("down", "down", "down", "enter")
        app.expect(r"\d+ tiles")
        app.send("r")
        app.expect(r"Planned \d+ flights")
        first = load_plan(plan_path(site))
        assert sys.platform != "linux" or processes_in(folder) == [str(app.process.pid)]

        app.send("e")
        app.expect("Cut out")
        app.send("c")
        app.expect("0 corners")
        app.send(*["right"] * 12, *["up"] * 6, " ", *["down"] * 13, " ", *["right"] * 20, " ")
        app.expect("3 corners")
        app.send("enter")
        app.expect("STALE")
        app.send("s")
        app.expect("Aircraft and battery")
        app.send("\x06", "nominal", "enter")  # ctrl+f
        app.expect("Larger tiles")
        app.send("25", "f5")
        app.expect("Planned")

        app.send("x")
        app.expect("Save the site and export")
        app.send("enter")
        app.expect("may cross")  # the way home, and the sample's mast
        app.send("enter")
        app.expect("Exported")
        app.send("enter")
        app.expect("Last plan|Settings")
        app.send("q")
        assert app.exit_status() == 0
    assert not processes_in(folder)

    saved, plan = load_site(site), load_plan(plan_path(site))
    assert saved.solver.tile_size == 25 and same_for_planning(plan.site, saved)
    assert 0.7 < describe(saved).hectares / describe(first.site).hectares < 0.97
    assert "NOT FOR FLIGHT" in site.read_text(encoding="utf-8")
    missions = folder / f"{site.stem}-missions" / "litchi"
    assert len(list(missions.glob("*.csv"))) == len(plan.flights)
    if (SHARED / "referee.py").exists():
        command = [sys.executable, SHARED / "referee.py", site, missions]
        assert not json.loads(subprocess.run(command, capture_output=True).stdout)["faults"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can list a folder's processes")
def test_closing_the_terminal_mid_plan_leaves_no_worker_and_keeps_the_edit(site, folder):
    hard = site.read_text("utf-8").replace("tile_max = 50", "tile_max = 200")
    site.write_text(hard.replace("tile_size = 36", "tile_size = 169"), encoding="utf-8")
    with Terminal(folder, site) as app:
        app.expect("tile")
        app.send("s")
        app.expect("Aircraft and battery")
        app.send("23", "f5")
        app.expect("w1 tile|Planned")
        app.process.send_signal(signal.SIGHUP)
        assert app.exit_status() == -signal.SIGHUP
    assert not processes_in(folder)
    draft, _ = RecoveryFile(folder / "state" / "wadl-field", site).find()
    assert draft.setting("survey.spacing_m") == 23
