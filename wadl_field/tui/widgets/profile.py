"""A flight from the side: its height and the ground's, along its way."""

import numpy as np

from wadl_field.planning.plan import Flight
from wadl_field.tui.map.canvas import Canvas, legs
from wadl_field.tui.text import clock
from wadl_field.tui.widgets.chart import DotChart


class Profile(DotChart):
    """A chart of one flight's height and the ground's, against time."""

    BORDER_TITLE = "Height profile"
    DEFAULT_CLASSES = "frame"
    flight: Flight | None = None

    def show(self, flight: Flight | None) -> None:
        """Draw a flight's profile, or hide for None."""
        self.flight, self.display = flight, flight is not None
        self.refresh()

    def paint(self, canvas: Canvas) -> None:
        if (flight := self.flight) is None:
            return
        knots = [(point.arrive_s, point.height_m, point.ground_m) for point in flight.waypoints]
        times_s, heights_m, ground_m = np.array([(0, 0, 0), *knots, (flight.seconds, 0, 0)]).T
        low_m, high_m = ground_m.min(), heights_m.max()
        spans, palette = ((0, flight.seconds), (low_m, high_m)), self.app.palette
        every_s = np.linspace(0, flight.seconds, 2 * canvas.columns)
        tops = self.dots(every_s, np.interp(every_s, times_s, ground_m), *spans)
        feet = self.dots(every_s, np.full_like(every_s, low_m), *spans)
        canvas.lines(np.stack([tops, feet], axis=1), palette.faint)
        canvas.lines(legs(self.dots(times_s, heights_m, *spans)), palette.selected, cover=True)
        heights = f"{round(low_m)} m", f"{high_m:.0f} m"
        self.write_scales(canvas, heights, ("0:00", clock(flight.seconds)), "above take-off")
