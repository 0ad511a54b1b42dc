"""What is written along the map's edges: north, the scale, and the legend of the ground."""

import math

from rich.cells import cell_len

from wadl_field.tui.map.pen import Pen


def draw_margins(pen: Pen, legend: list[tuple[str, str | None]]) -> None:
    """Draw the north arrow and the scale bar, and beside that as much of a legend as fits."""
    canvas, view, palette = pen.canvas, pen.view, pen.palette
    cell_m = view.cell_m[0]
    most_m = cell_m * min(view.columns / 3, 24)
    power = 10.0 ** math.floor(math.log10(most_m))
    length_m = next(step * power for step in (5, 2, 1) if step * power <= most_m * 1.001)
    left, line, right = list(pen.glyphs.rule)
    length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    bar = f"{left}{line * (round(length_m / cell_m) - 1)}{right} {length}"
    canvas.write(1, view.rows - 1, bar, palette.text, palette.paper)
    canvas.write(view.columns - 3, 0, f"N{pen.glyphs.arrow(0, 1)}", palette.text, palette.paper)
    column, row = len(bar) + 1, view.rows - 1
    for n, (text, paper) in enumerate(legend):
        if column + cell_len(text) + 2 > view.columns:
            if n:
                continue
            column, row = 0, row - 1  # the first is too important to leave out
        has_colour = paper and pen.look.has_shades
        canvas.write(column, row, " " * (column > 0), palette.text, palette.paper)
        canvas.write(
            column + 1, row, f" {text} ", palette.text, paper if has_colour else palette.paper
        )
        column += cell_len(text) + 3
