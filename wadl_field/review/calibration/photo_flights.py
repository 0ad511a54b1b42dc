"""Photos as flights: one camera's photos, in order of time, until it has a long rest."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from wadl_field.review.logs.recording import path_length_m
from wadl_field.review.readings import LoggedFlight, PhotoReading, TrackPoint

BETWEEN_FLIGHTS_S = 120  # landing, changing the battery and climbing again take longer
LEAST_PHOTOS = 3


def photo_flights(photos: Sequence[PhotoReading]) -> list[LoggedFlight]:
    """The flights that photos with a time and a position show, from first photo to last."""
    cameras: dict[tuple[str, bool], list[tuple[TrackPoint, PhotoReading]]] = defaultdict(list)
    for photo in {(p.camera, p.time_s, p.at): p for p in photos}.values():  # each once
        if photo.time_s is not None and photo.at:
            # An .MRK file has a clock of its own.
            point = TrackPoint(photo.time_s, photo.at, 0.0)
            cameras[photo.camera, photo.kind == "mrk"].append((point, photo))
    flights = []
    for taken in cameras.values():
        taken.sort(key=lambda each: each[0].after_s)
        rests = [
            k
            for k, ((a, _), (b, _)) in enumerate(pairwise(taken), 1)
            if b.after_s - a.after_s > BETWEEN_FLIGHTS_S
        ]
        parts = (taken[start:end] for start, end in pairwise([0, *rests, len(taken)]))
        flights += [_flight(part) for part in parts if len(part) >= LEAST_PHOTOS]
    return sorted(flights, key=lambda flight: flight.start_s or 0)


def _flight(taken: Sequence[tuple[TrackPoint, PhotoReading]]) -> LoggedFlight:
    points, photos = zip(*taken, strict=True)
    start_s = points[0].after_s
    return LoggedFlight(
        name=f"{photos[0].name} and {len(photos) - 1:,} more",
        start_s=start_s,
        seconds=round(points[-1].after_s - start_s, 2),
        length_m=path_length_m([point.at for point in points]),
        track=tuple(
            TrackPoint(point.after_s - start_s, point.at, height_m)
            for point, height_m in zip(points, _heights_m(photos), strict=True)
        ),
    )


def _heights_m(photos: Sequence[PhotoReading]) -> list[float]:
    """Each photo's height on one scale. Only their differences are used, so any will do."""
    for given in ([p.above_launch_m for p in photos], [p.absolute_m for p in photos]):
        if len(known := [height_m for height_m in given if height_m is not None]) == len(photos):
            return known
    return [0.0] * len(photos)
