"""Time and memory to review 16,000 photos of a ranch. The target is 30 s and 1 GB.

python -m tests.benchmarks.review        (not on Windows; it writes 0.6 GB of temporary files)

The photos are read from the system's cache, so a real card adds the time to open each file.
"""

import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import sample_sites
import wadl_field
from tests.review.tagged import photo_bytes
from tests.review.trials import exported_shots, readings, with_losses

PHOTOS = 16_000
IN_A_FOLDER = 999
SETTINGS = [
    "solver.effort=off",
    "survey.side_overlap=0.71",
    "survey.front_overlap=0.856",
    "camera.min_interval_s=1",
]
# As much as a Phantom 4 RTK writes: 21 kB of EXIF with its thumbnail, and 8 kB of padded XMP.
MAKER_NOTE = {0x927C: random.Random(0).randbytes(21_000)}
MORE_XMP = {f"drone-dji:Other{n}": 1.5 for n in range(30)} | {"crs:Padding": " " * 6000}


def command(*words):
    return [sys.executable, "-m", "wadl_field", *words, "--json"]


def write_card(card, plan, folder):
    """The day's photos, less a flight, a stretch and some single ones."""
    rng = np.random.default_rng(0)
    shots = with_losses(plan, exported_shots(plan, folder / "missions"), rng).shots
    assert len(shots) >= PHOTOS, len(shots)
    for k, photo in enumerate(readings(shots, plan, rng)):
        path = card / "DCIM" / f"{100 + k // IN_A_FOLDER}MEDIA" / photo.name
        path.parent.mkdir(parents=True, exist_ok=True)
        tags = {name: getattr(photo, name) for name in ("time_s", "above_launch_m", "heading_deg")}
        path.write_bytes(photo_bytes(photo.at, **tags, exif=MAKER_NOTE, xmp=MORE_XMP))


def main(folder):
    site = shutil.copy(Path(sample_sites.__file__).with_name("marin-ranch.toml"), folder)
    settings = [word for setting in SETTINGS for word in ("--set", setting)]
    subprocess.check_output(command("plan", site, *settings))
    (plan_file,) = folder.glob("*.plan.json")
    write_card(folder / "card", wadl_field.load_plan(plan_file), folder)
    start = time.perf_counter()
    with subprocess.Popen(
        command("review", plan_file, folder / "card"), stdout=subprocess.PIPE
    ) as run:
        review = json.loads(run.stdout.read())
        usage = os.wait4(run.pid, 0)[2]
    peak_gb = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(
        f"{review['photos']:,} photos, {len(review['flights'])} flights, "
        f"{review['covered']:.1%} covered: {time.perf_counter() - start:.1f} s "
        f"({usage.ru_utime + usage.ru_stime:.1f} s of processor time), and {peak_gb:.2f} GB"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
