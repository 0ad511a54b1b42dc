"""Made-up ground written in any coordinate system, and flights measured over it by formula."""

import csv
import json
from itertools import pairwise

import numpy as np
import pyproj
import rasterio

EARTH = pyproj.Geod(ellps="WGS84")


def metres_from(centre, lat, lon):
    """East and north, with no projection and none of the product's code."""
    lat, lon = np.broadcast_arrays(lat, lon)
    bearing, _, metres = EARTH.inv(*np.broadcast_arrays(centre[1], centre[0], lon, lat))
    return metres * np.sin(np.radians(bearing)), metres * np.cos(np.radians(bearing))


def position(centre, x_m, y_m):
    lon, lat, _ = EARTH.fwd(*centre[::-1], np.degrees(np.arctan2(x_m, y_m)), np.hypot(x_m, y_m))
    return [lat, lon]


def hill(x, y):
    return 300 + 70 * np.exp(-((x - 150) ** 2 + (y - 100) ** 2) / 110**2)


def write_raster(path, values, crs, transform, unit=None, **profile):
    bands = np.reshape(values, (-1, *values.shape[-2:]))
    profile = {"driver": "GTiff", "dtype": bands.dtype} | profile
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(path, "w", crs=crs, transform=transform, **size, **profile) as file:
        file.write(bands)
        if unit:
            file.units = [unit] * len(bands)
    return path


def cells_of(ground, centre, crs, bounds_m=(-400, -400, 700, 600), cell_m=10):
    """`ground(x, y)` on a grid of the crs that spans about these bounds, and that grid's place."""
    to_crs = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    x0, y0 = to_crs.transform(*centre[::-1])
    unit = 1e-5 if pyproj.CRS(crs).is_geographic else 1
    west, south, east, north = np.multiply(bounds_m, unit)
    step = cell_m * unit
    x, y = np.meshgrid(
        x0 + np.arange(west + step / 2, east, step), y0 + np.arange(north - step / 2, south, -step)
    )
    lon, lat = to_crs.transform(x, y, direction="INVERSE")
    heights_m = ground(*metres_from(centre, lat, lon)).astype("float32")
    return heights_m, rasterio.Affine(step, 0, x0 + west, 0, -step, y0 + north)


def write_ground(path, ground, centre, crs, **grid):
    heights_m, transform = cells_of(ground, centre, crs, **grid)
    return write_raster(path, heights_m, crs, transform)


def write_site(folder, centre, terrain="dem.tif", survey="", more=""):
    """A field of 300 by 200 m to the north-east of the centre, with a home just west of it."""
    corners = [position(centre, *xy) for xy in ((0, 0), (300, 0), (300, 200), (0, 200))]
    (path := folder / "site.toml").write_text(
        "[aircraft]\naccel_mps2 = 2.3\nflight_min = 15\n"
        f"[survey]\nspacing_m = 40\nterrain = {json.dumps(terrain)}\n{survey}\n"
        '[solver]\neffort = "off"\ntile_min = 4\ntile_size = 12\ntile_max = 16\n'
        f"[[area]]\npoints = {corners}\n[[home]]\nat = {position(centre, -20, 100)}\n{more}",
        encoding="utf-8",
    )
    return path


def survey_heights_m(litchi_folder, ground, centre):
    """Above the true ground, each metre along the survey legs of some exported missions."""
    heights_m = []
    for path in sorted(litchi_folder.glob("*.csv")):
        rows = list(csv.DictReader(path.read_text(encoding="ascii").splitlines()))
        table = np.array(
            [[float(r[k]) for k in ("latitude", "longitude", "altitude(m)")] for r in rows]
        )
        x, y = metres_from(centre, table[:, 0], table[:, 1])
        places = np.c_[x, y, table[:, 2] + ground(x[0], y[0])]
        for row, (a, b) in zip(rows, pairwise(places), strict=False):
            if float(row["photo_distinterval"]) > 0:
                x, y, z = np.linspace(a, b, int(np.hypot(*(b - a)[:2])) + 2).T
                heights_m += (z - ground(x, y)).tolist()
    assert heights_m
    return np.array(heights_m)
