"""A flight from the side: its height and the ground's, along its way."""

import numpy as np
from rich.segment import SegmentLines

from wadl_field.planning.plan import Flight
from wadl_field.tui.base import BaseWidget
from wadl_field.tui.map.canvas import Canvas, legs
from wadl_field.tui.text import clock

AXIS_CELLS = 7


class Profile(BaseWidget):
    """A chart of one flight's height and the ground's, against time."""

    flight: Flight | None = None

    def show(self, flight: Flight | None) -> None:
        """Draw a flight's profile, or hide for None."""
        self.flight, self.display = flight, flight is not None
        self.refresh()

    def render(self) -> SegmentLines:
        if self.flight is None or self.size.height < 2 or self.size.width <= AXIS_CELLS:
            return SegmentLines([])
        return SegmentLines(map(self._paint(self.flight).row, range(self.size.height)), True)

    def _paint(self, flight: Flight) -> Canvas:
        palette, (columns, rows) = self.app.palette, self.size
        canvas = Canvas(columns, rows, self.app.glyphs, palette.paper)
        knots = [(point.arrive_s, point.height_m, point.ground_m) for point in flight.waypoints]
        times_s, heights_m, ground_m = np.array([(0, 0, 0), *knots, (flight.seconds, 0, 0)]).T
        low_m, high_m = ground_m.min(), heights_m.max()
        left, right, floor = 2 * AXIS_CELLS, 2 * columns - 1, 4 * (rows - 1) - 1
        x = np.interp(times_s, (0, flight.seconds), (left, right))
        every_x = np.arange(left, right + 1)
        tops = np.interp(np.interp(every_x, x, ground_m), (low_m, high_m), (floor, 0))
        posts = np.array([[every_x, tops], [every_x, np.full_like(tops, floor)]])
        canvas.lines(posts.transpose(2, 0, 1), palette.faint)
        y = np.interp(heights_m, (low_m, high_m), (floor, 0))
        canvas.lines(legs(np.column_stack([x, y])), palette.selected, cover=True)
        canvas.write(0, 0, f"{high_m:4.0f} m", palette.text)
        canvas.write(0, rows - 2, f"{round(low_m):4} m", palette.text)
        end = clock(flight.seconds)
        caption = "0:00" + "above take-off".center(columns - AXIS_CELLS - 4 - len(end)) + end
        canvas.write(AXIS_CELLS, rows - 1, caption, palette.text)
        return canvas
