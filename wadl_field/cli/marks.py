"""Reading `--done` and `--stopped` into the record of what was flown."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from wadl_field.errors import InputError
from wadl_field.exporting import waypoint_number
from wadl_field.importers.positions import parse_number, parse_position
from wadl_field.planning.marks import mark_at_spot, mark_at_time, mark_at_waypoint, mark_done
from wadl_field.planning.plan import FlightMark, Plan

NUMBER = r"\d{1,6}"
UNITS_S = {"s": 1, "sec": 1, "min": 60}  # not "m": that could be metres
STOP_FORMS = (
    "Write 3@17 for flight 3's waypoint 17, 3@4:30 or 3@270s for a time since its take-off, "
    "or 3@LAT,LON for a position."
)


def read_marks(
    plan: Plan, done: Sequence[str], stopped: Sequence[str], numbering: str
) -> list[FlightMark]:
    marks = [mark_done(plan, number) for number in dict.fromkeys(flight_numbers(done))]
    for text in stopped:
        stops = re.split(rf"[,;\s]+(?={NUMBER}\s*@)", text.strip())
        marks += [read_stop(plan, stop, numbering) for stop in stops]
    for number, times in Counter(mark.flight.number for mark in marks).items():
        if times > 1:
            raise InputError(f"Flight {number} is named twice. It is either done or stopped, once.")
    return sorted(marks, key=lambda mark: mark.flight.number)


def flight_numbers(texts: Sequence[str]) -> Iterator[int]:
    """From lists such as "1,2" and "1-3,5"."""
    for text in texts:
        for part in re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", text).strip(",; ")):
            span = re.fullmatch(rf"({NUMBER})(?:-({NUMBER}))?", part)
            numbers = range(int(span[1]), int(span[2] or span[1]) + 1) if span else None
            if not numbers:
                raise InputError(f'Cannot read --done "{text}". List flights as 1,2 or 1-3,5.')
            yield from numbers


def read_stop(plan: Plan, text: str, numbering: str) -> FlightMark:
    stop = re.fullmatch(rf"({NUMBER})\s*@\s*(.+)", text)
    if not stop:
        raise InputError(f'Cannot read --stopped "{text}". {STOP_FORMS}')
    flight, place = int(stop[1]), stop[2]
    if re.fullmatch(NUMBER, place):
        reached = int(place) and waypoint_number(plan, flight, numbering, int(place))  # 0: none
        return mark_at_waypoint(plan, flight, reached)
    if (seconds := read_time(place)) is not None:
        return mark_at_time(plan, flight, seconds)
    try:
        position = parse_position(place)
    except InputError as error:
        raise InputError(f'Cannot read --stopped "{text}". {STOP_FORMS}\n{error}') from error
    return mark_at_spot(plan, flight, position)


def read_time(text: str) -> float | None:
    if on_clock := re.fullmatch(rf"({NUMBER})(?::|m|min)([0-5]\d)s?", text, re.IGNORECASE):
        return 60 * int(on_clock[1]) + int(on_clock[2])
    if timed := re.fullmatch(rf"({NUMBER}(?:[.,]\d+)?) ?({'|'.join(UNITS_S)})", text.lower()):
        return parse_number(timed[1]) * UNITS_S[timed[2]]
    return None
