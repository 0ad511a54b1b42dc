"""A small chart with a scale on each axis."""

import numpy as np
from rich.segment import SegmentLines

from wadl_field.tui.base import BaseWidget
from wadl_field.tui.map.canvas import Canvas

AXIS_CELLS = 7
LEAST_ROWS = 3
Span = tuple[float, float]


class DotChart(BaseWidget):
    """A plot with figures to its left and below it. It is blank if there is no room for those."""

    def render(self) -> SegmentLines:
        columns, rows = self.size
        if rows < LEAST_ROWS or columns <= AXIS_CELLS:
            return SegmentLines([])
        canvas = Canvas(columns, rows, self.app.glyphs, self.app.palette.paper)
        self.paint(canvas)
        return SegmentLines(map(canvas.row, range(rows)), True)

    def paint(self, canvas: Canvas) -> None:
        """Draw the plot and its scales."""
        raise NotImplementedError

    def dots(self, x: np.ndarray, y: np.ndarray, across: Span, up: Span) -> np.ndarray:
        """Where values lie on the canvas, as (n, 2) dots, for the spans of the two axes."""
        columns, rows = self.size
        left, right, floor = 2 * AXIS_CELLS, 2 * columns - 1, 4 * (rows - 1) - 1
        return np.column_stack([np.interp(x, across, (left, right)), np.interp(y, up, (floor, 0))])

    def write_scales(
        self, canvas: Canvas, up: tuple[str, str], across: tuple[str, str], caption: str
    ) -> None:
        """Write the least and the greatest figure of each axis, and a caption if it fits."""
        (columns, rows), ink = self.size, self.app.palette.muted
        for row, figure in zip((rows - 2, 0), up, strict=True):
            canvas.write(0, row, figure.rjust(AXIS_CELLS - 1), ink)
        room = columns - AXIS_CELLS - len("".join(across))
        caption = caption if len(caption) + 2 <= room else ""
        canvas.write(AXIS_CELLS, rows - 1, caption.center(room).join(across), ink)
