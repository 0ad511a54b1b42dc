"""What the operator is told about a site's elevation data: its doubts, and its gaps."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from wadl_field.geo.elevation import flaws
from wadl_field.geo.elevation.raster import NoDataReason
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain

BELOW_ZERO_M = 2.0  # less is the noise of a shore, or a polder
STEEPEST_USUAL_SLOPE = 1.5  # about 56 degrees. No real site is steeper than that over half of it


def terrain_warnings(geometry: SiteGeometry, terrain: Terrain) -> Iterator[str]:
    """Each doubt about the heights under a site, with what to do about it."""
    name, pieces = _name(terrain), [piece.shape for piece in geometry.pieces]
    for warning in dict.fromkeys(warning for file in terrain.files for warning in file.warnings):
        yield f"{name}: {warning}"
    if terrain.filled_holes:
        yield (
            f"Holes in the elevation data were filled with the highest ground on their rim "
            f"({terrain.filled_holes} in and around the site). Heights there are guesses."
        )
    if spikes := terrain.spikes_under(pieces):
        xy, jump_m = spikes[0]
        yield (
            f"The elevation data has spikes. The worst, at {geometry.frame.describe(xy)}, is "
            f"{abs(jump_m):.0f} m {'above' if jump_m > 0 else 'below'} all of the ground around "
            "it, and flights follow it. If it is not real, mend the file or draw a no-fly zone."
        )
    spots = shapely.multipoints(geometry.spots_xy())
    heights_m, pixels = terrain.cells_under(
        [shapely.GeometryCollection([*pieces, spots]).convex_hull]
    )
    known = ~np.isnan(heights_m)
    if known.any():
        yield from _sea_warnings(terrain, heights_m[known], pixels[known])
        yield from _unit_warnings(terrain, pixels[known])


def _sea_warnings(terrain: Terrain, heights_m: np.ndarray, pixels: np.ndarray) -> Iterator[str]:
    """A warning if the heights under a site look like sea, sea floor or missing data."""
    name = _name(terrain)
    if terrain.doubtful_sea is not None:
        for pixel in pixels[terrain.doubtful_sea[pixels[:, 1], pixels[:, 0]]][:1]:
            yield (
                f"{name} has zeros behind a sheer edge at {_place(terrain, pixel)} that look more "
                "like a flaw than the sea. survey.sea_level_m makes them water, and flights go "
                "down to it. If that is dry land, they would hit the ground: mend the file, or "
                "draw a no-fly zone over it."
            )
    elif not heights_m.any():
        yield (
            f"{name} holds only zeros under this site, so hills are unknown. Give a file that has "
            "heights here or, if it is all sea, set survey.sea_level_m = 0."
        )
    elif (lowest_m := heights_m.min()) < -BELOW_ZERO_M:
        where = _place(terrain, pixels[heights_m.argmin()])
        yield (
            f"{name} goes down to {lowest_m:.0f} m, at {where}. "
            "If that is the sea floor, flights follow it towards the water or into it: set "
            "survey.sea_level_m = 0, or to the water's own height in that file. If it is dry "
            f"land, set survey.sea_level_m = {math.floor(lowest_m)} to end this warning."
        )


def _unit_warnings(terrain: Terrain, pixels: np.ndarray) -> Iterator[str]:
    """A warning if heights with no named unit are too steep to be metres."""
    if all(file.unit_m for file in terrain.files):
        return
    cells_m, (column, row) = terrain.cells_m, pixels[:: len(pixels) // 10_000 + 1].T
    here_m = cells_m[row, column]
    rise_m = np.hypot(cells_m[row, column - 1] - here_m, cells_m[row - 1, column] - here_m)
    if (rise_m > STEEPEST_USUAL_SLOPE * terrain.cell_m).mean() > 0.5:
        yield (
            f"{_name(terrain)} names no unit of height, and read as metres most of the site is a "
            'cliff. If its heights are in centimetres, set survey.terrain_unit = "cm". If they '
            'are in metres, set it to "m" to end this warning.'
        )


def unknown_ground(
    terrain: Terrain, xy: np.ndarray, what: str, avoid: str = "draw a no-fly zone over it"
) -> str:
    """The refusal for ground of unknown height, with only those remedies that would work there."""
    survey, (column, row) = terrain.survey, _nearest_gap(terrain, xy)
    gap = NoDataReason(terrain.raster.gaps[row, column])
    cause, remedies = "", ["give a file that covers it"]
    if gap == NoDataReason.OUTSIDE:
        remedies.append("add the next tile to the list in survey.terrain")
    elif gap == NoDataReason.ZEROS:
        cause = " It holds exact zeros behind a sheer edge, which often stand for missing data."
        remedies.append("set survey.sea_level_m = 0 if those zeros are the sea")
    elif gap == NoDataReason.TOO_HIGH:
        cause = " Its values there are higher than any mountain."
        if not all(file.unit_m for file in terrain.files):
            remedies.append('set survey.terrain_unit if its heights are not metres, such as "cm"')
    elif survey.sea_level_m is not None:
        cause = f" It is not taken as sea, since its rim rises over {flaws.SHORE_M:g} m above that."
    elif flaws.holes_by_the_sea(terrain.raster, 0)[row, column]:
        remedies.append("set survey.sea_level_m = 0, or to the water's height, if it is the sea")
    if (cells := flaws.width_to_fill(terrain.cells_m, column, row)) is not None:
        # The cells that are already filled lie at both ends of every crossing.
        width_m = math.ceil(cells * terrain.cell_m + survey.terrain_fill_m)
        verb = "raise" if survey.terrain_fill_m else "set"
        remedies.append(f"{verb} survey.terrain_fill_m to {width_m} to fill it from its rim")
    remedies.insert(1, avoid)
    return (
        f"The elevation file {_name(terrain)} has a hole or ends at {terrain.frame.describe(xy)}, "
        f"{what}, so the height of the ground there is unknown.{cause} You can "
        f"{'; '.join(remedies[:-1])}; or {remedies[-1]}."
    )


def _nearest_gap(terrain: Terrain, xy: np.ndarray) -> tuple[int, int]:
    """The column and row of the unknown cell that is nearest to a spot."""
    last = np.array(terrain.cells_m.shape[::-1]) - 1
    at = np.clip(terrain.pixels(xy[None])[0], 0, last)
    near = np.clip(at.round().astype(int) + np.mgrid[-2:3, -2:3].reshape(2, -1).T, 0, last)
    is_known = ~np.isnan(terrain.cells_m[near[:, 1], near[:, 0]])
    column, row = near[np.lexsort((np.hypot(*(near - at).T), is_known))[0]]
    return column, row


def _name(terrain: Terrain) -> str:
    first, *others = terrain.survey.terrain_files
    return Path(first).name + (f" (with {len(others)} more)" if others else "")


def _place(terrain: Terrain, pixel: np.ndarray) -> str:
    return terrain.frame.describe(terrain.xy_of_pixel(pixel))
