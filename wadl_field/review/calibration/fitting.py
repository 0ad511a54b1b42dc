"""Fitting settings so that the planner's times for some courses are their real times."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from wadl_field.review.calibration.courses import Course
from wadl_field.review.calibration.results import Estimate
from wadl_field.site.settings import Aircraft
from wadl_field.wording import count

RANGES = {"accel_mps2": (0.3, 8.0), "climb_mps": (0.5, 10.0), "descent_mps": (0.5, 10.0)}
GRID_STEPS = 36
# In a span of more legs, a setting could stand in for any other fault of the rule.
MOST_LEGS = {"accel_mps2": 8, "climb_mps": 2, "descent_mps": 2}
# A span's time is good to so much for each stop, and to a share of itself, whatever the settings.
STOP_ERROR_S, SPAN_ERROR = 0.4, 0.02
OUTLIER = 4  # times the usual error: a pause, or flying by hand
PAUSE_S = 3  # at the least
CLEARLY = 4  # worse by so much in the sum of squares: two standard errors
WIDEST = 1.6  # the highest value that fits over the lowest, if the times are to show a setting
LEAST_SPANS, LEAST_STOPS = 2, 3
MOST_DWELL_S, LIKELY_ACCEL_MPS2 = 30, 4.5
FEW_STOPS = f"It takes {LEAST_STOPS} stops on a mission, between straight legs."
UNEVEN = "The stops differ too much to be an autopilot's."


class TimeFit:
    """The real times of all spans, and an aircraft that is changed step by step to match them."""

    def __init__(self, courses: Sequence[Course], aircraft: Aircraft) -> None:
        self.courses, self.aircraft = courses, aircraft
        self.real_s = np.array([seconds for course in courses for seconds in course.real_s])
        legs = [end.waypoint - start.waypoint for course in courses for start, end in course.spans]
        self.legs = np.array(legs)
        self.stops = np.round(self.predicted_s(dwell_s=1.0) - self.predicted_s(dwell_s=0.0))
        self.errors_s = STOP_ERROR_S * np.sqrt(np.maximum(self.stops, 1))
        self.errors_s += SPAN_ERROR * self.predicted_s()
        self.has_stops = self.stops.sum() >= LEAST_STOPS and (self.stops > 0).sum() >= LEAST_SPANS

    def change(self, values: Mapping[str, float]) -> None:
        self.aircraft = self.aircraft.model_copy(update=values)

    def predicted_s(self, **values: float) -> np.ndarray:
        """Each span's time, with some settings changed."""
        aircraft = self.aircraft.model_copy(update=values)
        return np.array([s for course in self.courses for s in course.predicted_s(aircraft)])

    def misfits(self, **values: float) -> np.ndarray:
        """Each span's lateness in its own errors, once the usual dwell is allowed for."""
        if not self.has_stops:
            return (self.real_s - self.predicted_s(**values)) / self.errors_s
        late_s, stopping = self.real_s - self.predicted_s(**values, dwell_s=0.0), self.stops > 0
        dwell_s = max(float(np.median(late_s[stopping] / self.stops[stopping])), 0.0)
        return (late_s - dwell_s * self.stops) / self.errors_s

    def usual_spans(self) -> np.ndarray:
        """Which spans were flown as the rest were, and not paused or taken over."""
        if len(self.real_s) < LEAST_SPANS:
            return np.abs(self.misfits()) < OUTLIER
        misfits = self.misfits()
        misfits -= np.median(misfits)
        return np.abs(misfits) < np.maximum(OUTLIER * _scatter(misfits), PAUSE_S / self.errors_s)

    def best_value(self, key: str) -> float | None:
        """A setting's value, if every value far from it fits the times clearly worse."""
        counted = self.legs <= MOST_LEGS[key]
        slowest_s, quickest_s = (self.predicted_s(**{key: value}) for value in RANGES[key])
        if (counted & (slowest_s > quickest_s + self.errors_s)).sum() < LEAST_SPANS:
            return None
        values = np.geomspace(*RANGES[key], GRID_STEPS)
        misfits = np.array([self.misfits(**{key: value})[counted] for value in values.tolist()])
        scatter = min(map(_scatter, misfits))
        # Squares, but capped, so that no one span decides: it may hold a pause.
        losses = (CLEARLY * -np.expm1(-((misfits / scatter) ** 2) / CLEARLY)).sum(axis=1)
        # The rule's own faults do not average out, so more spans must not make it ever surer.
        fitting = values[losses <= losses.min() + CLEARLY + 0.05 * counted.sum()]
        if (
            fitting[0] == values[0]
            or fitting[-1] == values[-1]
            or fitting[-1] > WIDEST * fitting[0]
        ):
            return None
        best = int(losses.argmin())
        lower, least, upper = losses[best - 1 : best + 2]
        steps = (lower - upper) / (2 * (lower - 2 * least + upper) or 1)  # the parabola's lowest
        return float(values[best] * (values[1] / values[0]) ** steps)

    def dwell(self, usual: np.ndarray) -> Estimate:
        """The dwell that gives the usual spans with stops their real time. It may be below 0."""
        usual = usual & (self.stops > 0)
        stops = self.stops[usual]
        if stops.sum() < LEAST_STOPS or len(stops) < LEAST_SPANS:
            return Estimate(None, FEW_STOPS)
        late_s = (self.real_s - self.predicted_s(dwell_s=0.0))[usual]
        dwell_s = float(late_s.sum() / stops.sum())
        spread_s = float(np.sqrt(np.sum((late_s - dwell_s * stops) ** 2) / (len(stops) - 1)))
        doubt_s = spread_s * math.sqrt(len(stops)) / stops.sum()
        if dwell_s > MOST_DWELL_S or doubt_s > max(0.7, dwell_s / 5):
            return Estimate(None, UNEVEN)
        basis = f"Fitted to {count(int(stops.sum()), 'stop')}, within {max(doubt_s, 0.1):.1f} s."
        return Estimate(dwell_s, basis)

    def matching_acceleration(self, usual: np.ndarray) -> float | None:
        """The acceleration with which the usual spans take their real time with no dwell.

        None unless it is well shown and likely, since too quick an aircraft outlasts its battery.
        """
        if self.stops[usual].sum() < 2 * LEAST_STOPS:
            return None
        values = np.geomspace(RANGES["accel_mps2"][0], LIKELY_ACCEL_MPS2, GRID_STEPS)
        totals_s = [
            self.predicted_s(accel_mps2=v, dwell_s=0.0)[usual].sum() for v in values.tolist()
        ]
        real_s = self.real_s[usual].sum()
        return (
            float(np.interp(real_s, totals_s[::-1], values[::-1]))
            if real_s > totals_s[-1]
            else None
        )


def _scatter(misfits: np.ndarray) -> float:
    """The standard deviation of the bulk of some misfits, and at least 1."""
    return max(1.48 * float(np.median(np.abs(misfits))), 1.0)
