"""How fast the map answers with ground under it, in a real 200 x 50 terminal of full colour.

python -m tests.benchmarks.ground [FOLDER]

Targets: the first map in 1.5 s, and a pan or zoom in 60 ms. The Crozier sample is shown with a
plan: on a blank map, with its terrain, and over a made-up mosaic of 1 GB with and without
overviews. Those take 2.5 GB, and are kept for another run if a folder is given. POSIX only.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio
from PIL import Image
from rasterio.enums import Resampling

import wadl_field
from sample_sites import SAMPLES
from tests.benchmarks.app import RUNS, SIZE, report
from tests.pictures import grid
from tests.tui.terminal import Terminal
from wadl_field.project.paths import plan_path
from wadl_field.project.site_files import copy_sample

PIXELS, BAND_ROWS = 18_944, 512  # of three bytes each
MIDDLE, WIDTH_M, CRS = (-77.455, 169.241), 1500, "EPSG:3031"
SCALE_END = "┤"  # in the last row of the map


def write_mosaic(path):
    """Rock, guano and snow, with detail at every scale, which is the slowest kind to draw."""
    chance = np.random.default_rng(0)
    octaves = (chance.normal(size=(n, n)).astype("f4") * n**-0.25 for n in (8, 32, 128, 512))
    noise = sum(np.asarray(Image.fromarray(o).resize((2368, 2368), Image.BICUBIC)) for o in octaves)
    stops = [(45, 42, 40), (110, 95, 80), (190, 140, 120), (240, 242, 248)]
    coarse = np.stack([np.interp(noise, (-1.5, 0, 0.7, 1.5), c) for c in zip(*stops, strict=True)])
    grain = chance.integers(0, 8, (BAND_ROWS, PIXELS), dtype=np.uint8)
    placed = PIXELS, PIXELS, 3, CRS, grid(MIDDLE, CRS, WIDTH_M, PIXELS), "uint8"
    with rasterio.open(path, "w", "GTiff", *placed, tiled=True, photometric="RGB") as file:
        for top in range(0, PIXELS, BAND_ROWS):
            band = coarse[:, top // 8 : (top + BAND_ROWS) // 8].astype(np.uint8)
            window = (top, top + BAND_ROWS), (0, PIXELS)
            file.write(band.repeat(8, axis=1).repeat(8, axis=2) + grain, window=window)


def sites_in(folder):
    """The sample in each of its four forms, by title, each with a plan."""
    bare, full = folder / "no-overviews.tif", folder / "overviews.tif"
    if not full.exists():
        write_mosaic(bare)
        with rasterio.open(shutil.copy(bare, full), "r+") as file:
            file.build_overviews([2, 4, 8, 16, 32, 64], Resampling.nearest)
    copy_sample(SAMPLES["crozier"], folder / "crozier.toml")
    text = (folder / "crozier.toml").read_text(encoding="utf-8")
    texts = {
        "Blank": text.replace("terrain =", "# ").replace("sea_level_m =", "# "),
        "Hillshade": text,
        "1 GB": text.replace("[map]", f'[map]\nbackdrop = "{full.name}"'),
        "1 GB, no overviews": text.replace("[map]", f'[map]\nbackdrop = "{bare.name}"'),
    }
    for n, (title, text) in enumerate(texts.items()):
        (site := folder / f"site{n}.toml").write_text(
            f'{text}\n[solver]\neffort = "off"\n', "utf-8"
        )
        if not plan_path(site).exists():
            wadl_field.save_plan(wadl_field.plan_site(wadl_field.load_site(site)), plan_path(site))
        yield title, site


def moves(app, keys):
    """For each key: the time until the map has moved, and until nothing more is drawn."""
    for key in keys:
        app.send(key)
        last_s = app.quiet(0.4)
        yield app.arrival_s(SCALE_END), last_s


def measure(site, has_ground):
    first_s, ground_s = [], []
    for _ in range(RUNS):
        with Terminal(site.parent, site, size=SIZE) as app:
            first_s.append(app.expect("N↑"))
            ground_s.append(app.expect("contours" if has_ground else "N↑"))
    report("First map", first_s)
    if has_ground:
        report("With its first ground", ground_s)
    with Terminal(site.parent, site, size=SIZE) as app:
        app.expect("N↑")
        report("Until all is read and drawn", [app.quiet(2)])
        pans = ["shift+right"] * 2 + ["shift+left"] * 4 + ["shift+right"] * 2
        for title, keys in (("Pan", pans * 2), ("Zoom", "+++++-----" * 2)):
            moved_s, sharp_s = zip(*moves(app, keys), strict=True)
            report(title, moved_s)
            report(f"{title}, until sharp", sharp_s)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        for title, site in sites_in(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()):
            print(title)
            measure(site, has_ground=title != "Blank")


if __name__ == "__main__":
    main()
