"""Made-up backdrops: GeoTIFFs in any projection, and MBTiles."""

import io
import math
import sqlite3
from contextlib import closing

import numpy as np
import pyproj
import rasterio
from PIL import Image

QUARTERS = {  # by the way from the picture's middle
    (-1, 1): (255, 0, 0),
    (1, 1): (0, 255, 0),
    (-1, -1): (0, 0, 255),
    (1, -1): (255, 255, 0),
}
WORLD_M = 2 * math.pi * 6378137  # the width of the web's map


def quarters(lat, lon, middle):
    """(..., 3) of the colour of each position's quarter of the world about a middle."""
    east, north = np.where(lon > middle[1], 1, -1), np.where(lat > middle[0], 1, -1)
    colours = np.zeros((*east.shape, 3), dtype=np.uint8)
    for (x, y), colour in QUARTERS.items():
        colours[(east == x) & (north == y)] = colour
    return colours


def grid(middle, crs, width_m, pixels):
    """The transform of a square picture about a position."""
    to_crs = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd(middle[1], middle[0], 90, width_m / 2)
    (x, y), east = to_crs.transform(middle[1], middle[0]), to_crs.transform(lon, lat)
    half = math.dist((x, y), east)
    return rasterio.Affine(2 * half / pixels, 0, x - half, 0, -2 * half / pixels, y + half)


def write_geotiff(path, middle, crs, pixels=96, width_m=600, bands=lambda rgb: rgb, **options):
    """The four quarters, as `bands` turns (3, rows, columns) of their colours into the file's."""
    transform = grid(middle, crs, width_m, pixels)
    rows, columns = np.indices((pixels, pixels)) + 0.5
    x, y = transform.c + columns * transform.a, transform.f + rows * transform.e
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    cells = bands(np.moveaxis(quarters(lat, lon, middle), -1, 0))
    size = pixels, pixels, len(cells)
    with rasterio.open(path, "w", "GTiff", *size, crs, transform, cells.dtype, **options) as file:
        file.write(cells)
    return path


def write_mbtiles(path, middle, zooms=(14, 15), kind="PNG", bounds=None):
    """The four quarters, as the 3 x 3 tiles round a position at each zoom."""
    to_web = pyproj.Transformer.from_crs(4326, 3857, always_xy=True)
    at = np.add(to_web.transform(middle[1], middle[0]), WORLD_M / 2)
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("create table metadata (name text, value text)")
        file.execute("create table tiles (zoom_level, tile_column, tile_row, tile_data)")
        file.execute(
            "insert into metadata values ('format', ?)", [kind.lower().replace("jpeg", "jpg")]
        )
        if bounds:
            file.execute("insert into metadata values ('bounds', ?)", [bounds])
        for zoom in zooms:
            tile_m = WORLD_M / 2**zoom
            for column, row in (at // tile_m - 1 + [*np.ndindex(3, 3)]).astype(int).tolist():
                across, up = np.meshgrid(np.arange(256) + 0.5, np.arange(256)[::-1] + 0.5)
                x, y = (column + across / 256) * tile_m, (row + up / 256) * tile_m
                lon, lat = to_web.transform(x - WORLD_M / 2, y - WORLD_M / 2, direction="INVERSE")
                Image.fromarray(quarters(lat, lon, middle)).save(tile := io.BytesIO(), kind)
                file.execute(
                    "insert into tiles values (?, ?, ?, ?)", (zoom, column, row, tile.getvalue())
                )
    return path
