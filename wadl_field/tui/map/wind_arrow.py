"""The wind on the map: its speed and an arrow, in a corner where they hide nothing."""

import cmath
import math

import numpy as np

from wadl_field.site.settings import Wind
from wadl_field.tui.glyphs import Glyphs
from wadl_field.tui.map.canvas import Canvas
from wadl_field.tui.map.viewport import CELL_DOTS

ARROW_COLUMNS, ARROW_ROWS = 7, 3
SHAFT_DOTS, BARB_DOTS = 11, 4
BARB_ANGLE = math.radians(35)


def draw_wind(canvas: Canvas, wind: Wind, ink: str, paper: str) -> None:
    """Write the wind in a corner of the map, with a large arrow if the corner is empty."""
    downwind = wind.downwind
    label = "Calm"
    if wind.speed_mps:
        label = f"{_sign(downwind, canvas.glyphs)} {wind.speed_mps:g} m/s from {wind.compass_point}"
    # The label's column and row, then the arrow's. North and the scale have their own corners.
    right, bottom = canvas.columns - 1, canvas.rows - 1
    corners = [
        (1, 0, 1, 1),
        (right - len(label) - 4, 0, right - ARROW_COLUMNS, 1),
        (right - len(label), bottom, right - ARROW_COLUMNS, bottom - ARROW_ROWS),
    ]
    free = [corner for corner in corners if _is_empty(canvas, *corner[:2], len(label), 1)]
    roomy = [corner for corner in free if _is_empty(canvas, *corner[2:], ARROW_COLUMNS, ARROW_ROWS)]
    column, row, *arrow_cell = (roomy or free or corners)[0]
    canvas.write(column, row, label, ink, paper)
    if roomy and wind.speed_mps:
        middle = CELL_DOTS * np.add(arrow_cell, (ARROW_COLUMNS / 2, ARROW_ROWS / 2))
        _draw_arrow(canvas, complex(*middle), downwind, ink)


def _sign(way: complex, glyphs: Glyphs) -> str:
    """A small arrow. Where the characters have no diagonal one, two arrows stand for it."""
    is_diagonal = round(cmath.phase(way) / (math.pi / 4)) % 2
    if is_diagonal and len(glyphs.arrows) < 8:
        return glyphs.arrow(0, way.imag) + glyphs.arrow(way.real, 0)
    return glyphs.arrow(way.real, way.imag)


def _is_empty(canvas: Canvas, column: int, row: int, columns: int, rows: int) -> bool:
    """Whether a block of cells lies on the canvas and has no dots or writing."""
    unwritten = all(canvas.is_free(column, row + down, columns) for down in range(rows))
    return unwritten and not canvas.bits[row : row + rows, column : column + columns].any()


def _draw_arrow(canvas: Canvas, middle: complex, way: complex, ink: str) -> None:
    """Draw an arrow about a place in dots. Coarse characters would blur barbs, so get a letter."""
    along = way.conjugate()  # rows count downwards
    tip = middle + along * SHAFT_DOTS / 2
    ends = [tip - along * SHAFT_DOTS]
    if canvas.glyphs.shows_dots:
        ends += [tip - along * cmath.rect(BARB_DOTS, side * BARB_ANGLE) for side in (-1, 1)]
    else:
        column, row = (np.array([tip.real, tip.imag]) // CELL_DOTS).astype(int).tolist()
        canvas.write(column, row, canvas.glyphs.arrow(way.real, way.imag), ink)
    canvas.lines(np.array([[(tip.real, tip.imag), (end.real, end.imag)] for end in ends]), ink)
