"""From logs and photos to a calibration: which evidence each setting is taken from."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from wadl_field.errors import InputError
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.planning.plan import Flight
from wadl_field.review.calibration import battery
from wadl_field.review.calibration.courses import (
    Course,
    logged_course,
    planned_course,
    speed_ratio,
    traced_course,
)
from wadl_field.review.calibration.fitting import RANGES, TimeFit
from wadl_field.review.calibration.photo_flights import LEAST_PHOTOS, photo_flights
from wadl_field.review.calibration.rates import seen_acceleration, seen_vertical_rate
from wadl_field.review.calibration.results import CalibratedFlight, Calibration, Estimate
from wadl_field.review.calibration.traces import Trace, automatic_traces
from wadl_field.review.log_matching import match_log
from wadl_field.review.readings import CardContents, LoggedFlight
from wadl_field.site.frame import Frame
from wadl_field.site.presentation import table_fields
from wadl_field.site.settings import Aircraft
from wadl_field.wording import count

KEYS = ("accel_mps2", "dwell_s", "climb_mps", "descent_mps", "flight_min")
MOST_FLIGHTS = 300
PASSES = 4  # over the settings, each of which is fitted with the others held
NO_DWELL_S = 0.2  # a dwell so little below 0 is an error of measurement
CLOSE = 0.05  # of a speed to its plan's, and of a time to its prediction
NOT_SHOWN = {
    "accel_mps2": "It takes stops at several speeds, curves, or a close track of 3 legs.",
    "climb_mps": "It takes the track of an automatic climb of 10 m, or steep legs.",
    "descent_mps": "It takes the track of an automatic descent from 25 m, or steep legs.",
}
NO_STOPS = "The corners took less time than stops do. Curves are timed only by their saved plan."


class _Evidence(NamedTuple):
    """One real flight, as the fit takes it."""

    flight: LoggedFlight
    courses: list[Course]
    traces: list[Trace]  # a log's, while the autopilot flew
    number: int | None = None


def new_site_aircraft() -> Aircraft:
    """The aircraft of a new site file, which stands in where no site is given."""
    fields = table_fields("aircraft", Aircraft)
    return Aircraft(**{f.key: f.starts_as for f in fields if f.key in RANGES})


def calibrate(
    contents: CardContents,
    aircraft: Aircraft,
    planned: Sequence[Flight] = (),
    reserve_percent: float | None = None,
) -> Calibration:
    """Fit an aircraft to some logs and photos. One that follows a planned flight takes its path."""
    warnings = list(contents.warnings)
    flights = [(flight, True) for flight in contents.logs]
    flights += [(flight, False) for flight in photo_flights(contents.photos)]
    _check_count(len(flights), warnings)
    evidence = [_evidence(*each, aircraft, planned, warnings) for each in flights]
    usual_accel = aircraft.accel_mps2 or new_site_aircraft().accel_mps2
    measured = aircraft.model_copy(update={"accel_mps2": usual_accel})
    fit = TimeFit([course for each in evidence for course in each.courses], measured)
    estimates, usual = _fit_times(fit, [trace for each in evidence for trace in each.traces])
    has_accel = aircraft.is_measured or estimates["accel_mps2"].value
    if estimates["dwell_s"].value is not None and not has_accel:
        reason = "Assumed: dwell_s needs one, and this is the usual value."
        estimates["accel_mps2"] = Estimate(usual_accel, reason)
    uses = battery.battery_uses(contents.logs)
    estimates["flight_min"] = battery.usable_minutes(uses, aircraft.flight_min, reserve_percent)
    if reserve_percent is None:
        warnings += battery.reserve_warnings(uses, aircraft.flight_min)
    settings = {key: round(v, 2) for key in KEYS if (v := estimates[key].value) is not None}
    compared = _compared(evidence, usual, aircraft, aircraft.model_copy(update=settings))
    if "dwell_s" in settings or "accel_mps2" in settings:
        warnings += _misfit_warnings(compared)
    return Calibration(
        flights=compared,
        settings=settings,
        before={key: getattr(aircraft, key) for key in KEYS},
        basis={key: estimates[key].reason for key in settings},
        not_fitted={key: estimates[key].reason for key in KEYS if key not in settings},
        battery_per_min=battery.mean_per_min(uses),
        warnings=warnings,
    )


def _check_count(flights: int, warnings: Sequence[str]) -> None:
    if not flights:
        advice = f"Give a flight log, or {LEAST_PHOTOS} or more photos with times and positions."
        raise InputError("\n".join([f"These files show no flight. {advice}", *warnings[:5]]))
    if flights > MOST_FLIGHTS:
        raise InputError(
            f"These files hold {flights:,} flights, and the limit is {MOST_FLIGHTS}. "
            "Give those of one day: a few are enough."
        )


def _evidence(
    flight: LoggedFlight,
    is_log: bool,
    aircraft: Aircraft,
    planned: Sequence[Flight],
    warnings: list[str],
) -> _Evidence:
    """A flight's courses: by the mission in its log, or else the plan, or else its corners."""
    if not flight.track:
        return _Evidence(flight, [], [])
    frame = Frame(flight.track[0].at)
    if flight.mission:
        return _Evidence(flight, [logged_course(flight, frame)] * (len(flight.mission) > 1), [])
    traces = automatic_traces(flight, frame)
    logged = traces if is_log else []
    if planned and traces and (match := match_log(flight, planned, frame)):
        waypoints = local_waypoints(next(f for f in planned if f.number == match.number), frame)
        courses = [planned_course(trace, waypoints) for trace in traces]
        ratio = speed_ratio(max(courses, key=lambda course: len(course.spans)))
        if abs(ratio - 1) <= CLOSE:
            return _Evidence(flight, courses, logged, match.number)
        warnings.append(
            f"{flight.name}: It flew at {ratio:.0%} of the speed planned for flight "
            f"{match.number}, which no dwell makes up for. Check the speed on the controller, or "
            "change survey_mps."
        )
    if aircraft.flies_curves and not is_log:  # photos alone do not tell a curve from a stop
        return _Evidence(flight, [], [])
    found = (traced_course(trace, is_log and trace.is_dense) for trace in traces)
    return _Evidence(flight, [course for course in found if course], logged)


def _fit_times(fit: TimeFit, traces: Sequence[Trace]) -> tuple[dict[str, Estimate], np.ndarray]:
    """Each setting of time, and which spans they rest on.

    What a track shows directly comes first, and then what the spans' times single out. The dwell
    is last, and takes up the rest, so that the whole comes out right.
    """
    seen = {
        "climb_mps": seen_vertical_rate(traces, 1),
        "descent_mps": seen_vertical_rate(traces, -1),
        "accel_mps2": seen_acceleration([leg for course in fit.courses for leg in course.legs]),
    }
    estimates = {key: Estimate(None, NOT_SHOWN[key]) for key in seen}
    estimates |= {key: estimate for key, estimate in seen.items() if estimate}
    fit.change({key: e.value for key, e in estimates.items() if e.value})
    unseen = [key for key in seen if not seen[key]]
    for _ in range(PASSES):
        start = fit.aircraft
        for key in unseen:
            if value := fit.best_value(key):
                fit.change({key: value})
                estimates[key] = Estimate(
                    value, f"Fitted to {count(len(fit.real_s), 'timed leg')}."
                )
        if all(abs(getattr(fit.aircraft, k) / getattr(start, k) - 1) < CLOSE / 2 for k in unseen):
            break
    usual = fit.usual_spans()
    estimates["dwell_s"] = dwell = fit.dwell(usual)
    if dwell.value is not None and dwell.value < 0:
        if dwell.value > -NO_DWELL_S:
            estimates["dwell_s"] = dwell._replace(value=0.0)
        elif accel_mps2 := fit.matching_acceleration(usual):
            estimates["dwell_s"] = Estimate(0.0, "It did not wait at its corners.")
            estimates["accel_mps2"] = Estimate(accel_mps2, "Fitted to the time of its corners.")
        else:
            estimates["dwell_s"] = Estimate(None, NO_STOPS)
    return estimates, usual


def _compared(
    evidence: Sequence[_Evidence], usual: np.ndarray, before: Aircraft, after: Aircraft
) -> list[CalibratedFlight]:
    """Each flight, with the real and the predicted time of its usual spans."""
    ends = accumulate((sum(len(c.spans) for c in each.courses) for each in evidence), initial=0)
    compared = []
    for (flight, courses, _, number), (start, end) in zip(evidence, pairwise(ends), strict=True):
        totals_s = [
            round(float(np.concatenate(times_s)[usual[start:end]].sum()), 1)
            for times_s in (
                [course.real_s for course in courses],
                [course.predicted_s(before) for course in courses],
                [course.predicted_s(after) for course in courses],
            )
            if usual[start:end].any()
        ]
        facts = (flight.name, flight.seconds, flight.length_m, flight.battery_used, number)
        compared.append(CalibratedFlight(*facts, *totals_s))
    return compared


def _misfit_warnings(flights: Sequence[CalibratedFlight]) -> list[str]:
    names = [
        flight.name
        for flight in flights
        if flight.timed_s and flight.after_s and abs(flight.after_s / flight.timed_s - 1) > CLOSE
    ]
    if not names:
        return []
    which = names[0] + (f" and {len(names) - 1} more" if names[1:] else "")
    return [
        f"The new settings still miss {which} by over {CLOSE:.0%}. "
        "If these are flights of different aircraft or apps, calibrate each on its own."
    ]
