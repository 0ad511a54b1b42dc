"""How the best plan has gained while planning."""

from collections.abc import Sequence

import numpy as np

from wadl_field.tui.map.canvas import Canvas, legs
from wadl_field.tui.widgets.chart import DotChart

LEAST_SPAN_MIN = 1.0  # so that a gain of seconds does not look like a cliff


class GainChart(DotChart):
    """The minutes of flying of the best plan so far, against the time spent planning."""

    BORDER_TITLE = "Best plan: minutes of flying"
    _found: Sequence[tuple[float, float]] = ()
    _now_s = 0.0

    def show(self, found: Sequence[tuple[float, float]], now_s: float) -> None:
        """Draw the plans found, each as the second at which it was found and its minutes."""
        self._found, self._now_s, self.display = found, now_s, bool(found)
        self.refresh()

    def paint(self, canvas: Canvas) -> None:
        if not self._found:
            return
        times_s, minutes = np.array(self._found).T
        low, high = minutes.min(), max(minutes.max(), minutes.min() + LEAST_SPAN_MIN)
        # In steps, since a plan stays the best until the next is found.
        step_s, end_s = np.append(times_s.repeat(2)[1:], self._now_s), np.ceil(self._now_s)
        steps = self.dots(step_s, minutes.repeat(2), (0, end_s), (low, high))
        canvas.lines(legs(steps), self.app.palette.focus)
        figures = f"{low:.1f}", f"{high:.1f}"
        self.write_scales(canvas, figures, ("0 s", f"{end_s:.0f} s"), "of planning")
