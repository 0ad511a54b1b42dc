"""Painting the tiles and the photo points."""

import numpy as np

from wadl_field.tui.map.pen import Pen
from wadl_field.tui.map.rgb import rgb
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.tiles import NO_TILE
from wadl_field.tui.map.viewport import CELL_DOTS

POINTS_APART_DOTS = 2.2  # any closer, and photo points would merge into a blot
OVER_GROUND_APART_DOTS = 12  # or they would break up the contours
TINT_SHARE, FAINT_TINT_SHARE = 0.6, 0.16
LABEL_CELLS = 30


def paint_tiles(scene: Scene, pen: Pen) -> dict[int, np.ndarray]:
    """Shade the solved tiles, and dot the photo points or else the unsolved tiles.

    Over ground, a shade is only a tint, and the dots take a colour for each tile. Returns the
    middle of each tile that has room for its number.
    """
    if not (tiles := scene.tiles):
        return {}
    canvas, palette, solved, hidden = pen.canvas, pen.palette, scene.solved, scene.hidden
    over_ground = bool(canvas.is_ground.any())
    apart_dots = (
        OVER_GROUND_APART_DOTS
        if scene.ground.sheet and not scene.is_about_tiles
        else POINTS_APART_DOTS
    )
    has_points = "points" not in hidden and tiles.lane_pitch_m >= apart_dots * pen.view.dot_m
    if has_points:
        canvas.dots(pen.view.to_dots(tiles.xy), palette.text if over_ground else palette.point)
    if "tiles" in hidden:
        return {}
    done = np.full(tiles.count + 1, solved is None)
    done[[*(solved or ())]], done[NO_TILE] = True, False
    under = np.where(pen.inside(tiles.ground), tiles.at(pen.x_m, pen.y_m), NO_TILE)
    shades = np.append(tiles.shades, 0)[under] % len(palette.tiles)
    share = TINT_SHARE if scene.is_about_tiles else FAINT_TINT_SHARE
    for shade, paper in enumerate(palette.tiles):
        cells = done[under] & (shades == shade)
        if not over_ground:
            canvas.shade(cells, paper)
        elif pen.look.depth == "true":
            halves = cells.repeat(2, axis=0)
            canvas.wash(halves, canvas.halves[halves] + share * (rgb(paper) - rgb(palette.paper)))
        elif has_points or scene.is_about_tiles:  # the 256 colours have no tints
            dotted = cells & (canvas.bits > 0) if has_points else pen.sprinkled(cells, every=2)
            canvas.ink[dotted] = rgb(palette.flight(shade))
            if not has_points:
                canvas.dots(
                    np.argwhere(dotted)[:, ::-1] * CELL_DOTS + (0, 1), palette.flight(shade)
                )
    if solved is not None and not has_points:
        unsolved = np.argwhere((under != NO_TILE) & ~done[under])
        canvas.dots(unsolved[:, ::-1] * CELL_DOTS + (0, 1), palette.faint)
    if over_ground and not scene.is_about_tiles:
        return {}
    large = np.flatnonzero(np.bincount(under[done[under]]) >= LABEL_CELLS)
    return {int(tile) + 1: tiles.centres[tile] for tile in large}
