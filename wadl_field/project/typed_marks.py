"""Marks as the operator types them, and as they are read back to the operator."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_number, parse_position
from wadl_field.planning import marks
from wadl_field.planning.plan import FlightMark, Plan
from wadl_field.planning.progress import stop_position
from wadl_field.site.frame import position_text

NUMBER = r"\d{1,6}"
UNITS_S = {"s": 1, "sec": 1, "min": 60}  # not "m": that could be metres
STOP_FORMS = (
    "Write 3@17 for flight 3's waypoint 17, 3@4:30 or 3@270s for a time since its take-off, "
    "or 3@LAT,LON for a position."
)


def read_marks(
    plan: Plan, done: Sequence[str], stopped: Sequence[str], numbering: str
) -> list[FlightMark]:
    """The marks for lists of flights done, such as "1-3", and of stops, such as "4@17"."""
    found = [marks.mark_done(plan, number) for number in dict.fromkeys(flight_numbers(done))]
    for text in stopped:
        stops = re.split(rf"[,;\s]+(?={NUMBER}\s*@)", text.strip())
        found += [_read_stop(plan, stop, numbering) for stop in stops]
    for number, times in Counter(mark.flight.number for mark in found).items():
        if times > 1:
            raise InputError(f"Flight {number} is named twice. It is either done or stopped, once.")
    return sorted(found, key=lambda mark: mark.flight.number)


def flight_numbers(
    texts: Sequence[str], what: str = "flights done", forms: str = "1,2 or 1-3,5"
) -> Iterator[int]:
    """The numbers in lists such as "1,2" and "1-3,5". `what` and `forms` are for the error."""
    for text in texts:
        for part in re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", text).strip(",; ")):
            span = re.fullmatch(rf"({NUMBER})(?:-({NUMBER}))?", part)
            numbers = range(int(span[1]), int(span[2] or span[1]) + 1) if span else None
            if not numbers:
                raise InputError(f'Cannot read "{text}" as {what}. Write {forms}.')
            yield from numbers


def _read_stop(plan: Plan, text: str, numbering: str) -> FlightMark:
    if not (stop := re.fullmatch(rf"({NUMBER})\s*@\s*(.+)", text)):
        raise InputError(f'Cannot read the stop "{text}". {STOP_FORMS}')
    flight, place = int(stop[1]), stop[2]
    if re.fullmatch(NUMBER, place):
        return stop_at_waypoint(plan, flight, place, numbering)
    if read_seconds(place) is not None:
        return stop_at_time(plan, flight, place)
    try:
        position = parse_position(place)
    except InputError as error:
        raise InputError(f'Cannot read the stop "{text}". {STOP_FORMS}\n{error}') from error
    return marks.mark_at_spot(plan, flight, position)


def stop_at_waypoint(plan: Plan, flight: int, text: str, numbering: str) -> FlightMark:
    """The mark for the last waypoint reached, as the format `numbering` counts. 0 is none."""
    from wadl_field.exporting.export import waypoint_number

    if not re.fullmatch(NUMBER, text):
        raise InputError("Write the waypoint as a whole number, such as 17.")
    reached = int(text) and waypoint_number(plan, flight, numbering, int(text))
    return marks.mark_at_waypoint(plan, flight, reached)


def stop_at_time(plan: Plan, flight: int, text: str) -> FlightMark:
    """The mark for a stop at a time since take-off."""
    if (seconds := read_seconds(text)) is None:
        raise InputError("Write the time as minutes and seconds, such as 4:30, or as 270s.")
    return marks.mark_at_time(plan, flight, seconds)


def read_seconds(text: str) -> float | None:
    """The seconds in a time such as "4:30", "270s" or "4.5 min". None if the text is no time."""
    if on_clock := re.fullmatch(rf"({NUMBER})(?::|m|min)([0-5]\d)s?", text, re.IGNORECASE):
        return 60 * int(on_clock[1]) + int(on_clock[2])
    if timed := re.fullmatch(rf"({NUMBER}(?:[.,]\d+)?) ?({'|'.join(UNITS_S)})", text.lower()):
        return parse_number(timed[1]) * UNITS_S[timed[2]]
    return None


def describe_mark(mark: FlightMark) -> str:
    """A mark in a sentence, so that a slip in typing it shows before anyone flies."""
    if mark.reached is None:
        return f"Flight {mark.flight.number} is done."
    where = "at" if mark.reached == int(mark.reached) else "past"
    return (
        f"Flight {mark.flight.number} stopped at {position_text(stop_position(mark))}, "
        f"{where} Litchi waypoint {int(mark.reached)} of {len(mark.flight.waypoints)}."
    )
