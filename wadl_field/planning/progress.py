"""What a mark says of its flight: where it stopped, and what it photographed on the way."""

from wadl_field.planning.plan import FlightMark
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Position


def stop_position(mark: FlightMark) -> Position:
    """Where the flight broke off; its launch spot if it was flown to the end."""
    points = mark.flight.waypoints
    passed, along = _progress(mark)
    if passed == 0:
        return mark.flight.launch
    last = points[passed - 1].at
    if along == 0:
        return last
    frame = Frame(last)
    return frame.position(frame.to_xy(points[passed].at) * along)


def photographed(mark: FlightMark) -> list[list[Position]]:
    """The runs of survey legs really flown, the last cut at the stop. A lone photo is a run."""
    passed, along = _progress(mark)
    runs: list[list[Position]] = []
    surveying = False
    for point in mark.flight.waypoints[:passed]:
        if surveying:
            runs[-1].append(point.at)
        elif point.photo:
            runs.append([point.at])
        surveying = point.photo and point.photo_spacing_m is not None
    if surveying and along:
        runs[-1].append(stop_position(mark))
    return runs


def _progress(mark: FlightMark) -> tuple[int, float]:
    """The number of waypoints reached, and the share of the next leg that was flown."""
    count = len(mark.flight.waypoints)
    if mark.reached is None or mark.reached >= count:
        return count, 0.0
    return int(mark.reached), mark.reached % 1
