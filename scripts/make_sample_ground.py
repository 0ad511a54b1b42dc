"""Write the Crozier sample's made-up elevation file: python scripts/make_sample_ground.py

It is a slope down to the sea in the north-east, with knolls, a gully and one hole in the data.
"""

from pathlib import Path

import numpy as np
import rasterio

FILE = Path(__file__).resolve().parents[1] / "sample_sites" / "crozier-ground.tif"
CRS = "+proj=aeqd +lat_0=-77.455 +lon_0=169.241 +datum=WGS84"  # metres from the colony's middle
CELL_M, HALF_WIDTH_M, HALF_HEIGHT_M = 10, 1300, 900
NO_DATA, STEP_M = -9999, 0.125  # heights in such steps compress well
# East, north, radius and height, in metres.
KNOLLS = [(-620, -330, 230, 62), (90, -420, 170, 38), (-170, 30, 120, 15), (700, -520, 260, 70)]
HOLE = (-385, -255, 24)


def heights_m(x_m: np.ndarray, y_m: np.ndarray) -> np.ndarray:
    """The made-up ground, which is 0 over the sea."""
    inland_m = 300 - y_m - 0.3 * x_m + 45 * np.sin(x_m / 190) + 18 * np.sin(x_m / 67 + 1)
    ground_m = 0.075 * inland_m + 4e-5 * np.maximum(inland_m, 0) ** 2
    rough_m = sum(h * np.exp(-((x_m - x) ** 2 + (y_m - y) ** 2) / r**2) for x, y, r, h in KNOLLS)
    rough_m -= 9 * np.exp(-(((x_m - 190 - 0.35 * y_m - 30 * np.sin(y_m / 90)) / 60) ** 2))
    waves = np.random.default_rng(3).uniform(size=(14, 3))
    for length_m, turn, phase in waves * (330, np.pi, 2 * np.pi) + (130, 0, 0):
        along_m = x_m * np.cos(turn) + y_m * np.sin(turn)
        rough_m += length_m / 330 * np.sin(2 * np.pi * along_m / length_m + phase)
    ground_m = np.maximum(ground_m + rough_m * np.clip(inland_m / 300, 0, 1), 0)
    return np.where(np.hypot(x_m - HOLE[0], 1.4 * (y_m - HOLE[1])) < HOLE[2], np.nan, ground_m)


def main() -> None:
    x_m = np.arange(-HALF_WIDTH_M, HALF_WIDTH_M, CELL_M) + CELL_M / 2
    y_m = np.arange(HALF_HEIGHT_M, -HALF_HEIGHT_M, -CELL_M) - CELL_M / 2
    ground_m = np.round(heights_m(*np.meshgrid(x_m, y_m)) / STEP_M) * STEP_M
    transform = rasterio.Affine(CELL_M, 0, -HALF_WIDTH_M, 0, -CELL_M, HALF_HEIGHT_M)
    layout = {"compress": "deflate", "predictor": 3, "blockysize": len(y_m), "nodata": NO_DATA}
    with rasterio.open(
        FILE, "w", "GTiff", len(x_m), len(y_m), 1, CRS, transform, "float32", **layout
    ) as file:
        file.write(np.nan_to_num(ground_m, nan=NO_DATA).astype(np.float32), 1)
        file.units = ["metre"]
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION="Made-up ground. NOT FOR FLIGHT.")


if __name__ == "__main__":
    main()
