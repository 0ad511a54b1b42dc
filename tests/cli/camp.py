"""Site files on disk, and the command as a process of its own."""

import json
import math
import os
import subprocess
import sys

from tests.sites import at, box, ring

COMMAND = (sys.executable, "-m", "wadl_field")


def write_site(path, points=None, home=None, name="Field", extra=""):
    """By default 100 photo points, which take a few flights of 7 minutes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f"name = {json.dumps(name)}\n"
        "[aircraft]\nflight_min = 7\n"
        "[survey]\nspacing_m = 30\nangle_deg = 0\n"
        '[solver]\neffort = "off"\ntile_min = 6\ntile_size = 16\ntile_max = 20\n'
        f'[[area]]\nname = "field"\npoints = {json.dumps(points or box(0, 0, 300, 300))}\n'
        f'[[home]]\nname = "camp"\nat = {json.dumps(home or at(-40, -40))}\n{extra}',
        encoding="utf-8",
    )
    return path


MAST = f'[[no_fly]]\nname = "mast"\npoints = {json.dumps(box(130, 130, 170, 170))}\n'


def write_ragged_site(path):
    """With SLOW, its many different tiles keep the workers busy for seconds."""
    corners = []
    for corner in range(40):
        radius_m, angle = 900 - 150 * (corner % 3), math.tau * corner / 40
        corners.append((radius_m * math.cos(angle), radius_m * math.sin(angle)))
    return write_site(path, ring(corners), at(0, 0))


SLOW = ("--set=aircraft.flight_min=25", "--set=solver.tile_max=80", "--set=solver.tile_size=64")


def start(*words, env=None, command=COMMAND, **options):
    return subprocess.Popen(
        [*command, *map(str, words)],
        env=os.environ | {name: str(value) for name, value in (env or {}).items()},
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
    )


def finish(process):
    """The exit status and both streams. Whatever happened, there must be no traceback."""
    try:
        streams = process.communicate(timeout=300)
    finally:
        process.kill()
    out, err = ((data or b"").decode("utf-8", "replace") for data in streams)
    assert "Traceback" not in err and "Exception ignored" not in err, err
    return process.returncode, out, err


def contents(folder):
    """Every file's bytes, but for the hidden drafts that a killed run leaves."""
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    shown = (path for path in files if not any(part.startswith(".") for part in path.parts))
    return {path.as_posix(): (folder / path).read_bytes() for path in shown}
