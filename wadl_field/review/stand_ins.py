"""The photos that logs stand in for: those that a camera would have taken along their paths."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from wadl_field.planning.plan import Flight, TakenPhoto
from wadl_field.planning.taken.photos import PHOTO, PhotoGround, bearing_deg_of, joined, xy_of
from wadl_field.review.log_matching import LogMatch, match_log
from wadl_field.review.placing import AIRBORNE_M, HIGHEST, LEVEL_SHARE, LOWEST
from wadl_field.review.readings import LoggedFlight
from wadl_field.site.frame import Frame

TRANSIT_SPEEDS = 1.6  # times the usual one
SAME_FLIGHT_S, SAME_FLIGHT_M = 90.0, 10.0  # two logs that begin so close together are of one flight


@dataclass
class StandIns:
    """What some logs show: the photos that they stand in for, and the flights that they are of."""

    photos: list[TakenPhoto] = field(default_factory=list)
    standing_in: list[LoggedFlight] = field(default_factory=list)
    by_flight: dict[int, list[tuple[LoggedFlight, LogMatch]]] = field(default_factory=dict)
    strangers: list[LoggedFlight] = field(default_factory=list)  # of no flight, or another place


def stand_ins_on_plan(
    ground: PhotoGround,
    logs: Sequence[LoggedFlight],
    flights: Sequence[Flight],
    photographed: Collection[int],
) -> StandIns:
    """Match logs to flights. Where a flight is `photographed`, its photos speak and no log does."""
    found = StandIns()
    for log in logs:
        if match := match_log(log, flights, ground.frame):
            found.by_flight.setdefault(match.number, []).append((log, match))
        else:
            found.strangers.append(log)
    for flight in flights:
        if flight.number in found.by_flight and flight.number not in photographed:
            planned = ground.planned(flight)
            passed = np.zeros(len(planned), dtype=bool)
            for log, match in found.by_flight[flight.number]:
                end = np.inf if match.reached is None else match.reached
                passed |= (planned["progress"] >= match.began) & (planned["progress"] <= end)
                found.standing_in.append(log)
            found.photos += _as_taken(ground, planned[passed])
    return found


def add_tracks(found: StandIns, ground: PhotoGround, logs: Sequence[LoggedFlight]) -> None:
    """For logs of another planner's flights, add a photo each trigger distance along the track."""
    for log in logs:
        if any(_are_one(log, other) for other in found.standing_in):
            continue
        photos = _as_taken(ground, _along(ground, log))
        found.photos += photos
        (found.standing_in if photos else found.strangers).append(log)


def _are_one(a: LoggedFlight, b: LoggedFlight) -> bool:
    """Whether two logs are of one flight, as an aircraft's own and its ground station's are."""
    if a.start_s is None or b.start_s is None or not (a.track and b.track):
        return False
    apart_m = np.hypot(*Frame(a.track[0].at).to_xy(b.track[0].at))
    return abs(a.start_s - b.start_s) < SAME_FLIGHT_S and apart_m < SAME_FLIGHT_M


def _along(ground: PhotoGround, log: LoggedFlight) -> np.ndarray:
    """Photos along a track, where it kept to about the height and the speed of its survey."""
    if len(log.track) < 2:
        return joined([])
    at = ground.frame.to_xy([point.at for point in log.track]) @ (1, 1j)
    along_m = np.append(0, abs(np.diff(at)).cumsum())
    trigger_m = min(area.trigger_distance_m for area in ground.areas)
    due_m = np.arange(0, min(along_m[-1], 50_000 * trigger_m), trigger_m)
    photos = np.zeros(len(due_m), dtype=PHOTO)
    photos["at"] = np.interp(due_m, along_m, at)
    photos["heading"] = np.exp(1j * np.angle(np.interp(due_m + 1, along_m, at) - photos["at"]))
    heights_m = np.interp(due_m, along_m, [point.height_m for point in log.track])
    photos["height_m"] = heights_m - np.nan_to_num(
        ground.heights_m(photos["at"]) - ground.heights_m(at[:1])
    )
    photos["pitch_deg"] = ground.of_areas("gimbal_deg", ground.piece_near(photos["at"]))
    reach_m = max(area.lane_pitch_m for area in ground.areas)
    over = ground.pieces.query(shapely.points(xy_of(photos["at"])), "dwithin", reach_m)[0]
    is_over = np.isin(range(len(photos)), over) & (photos["height_m"] > AIRBORNE_M)
    if is_over.sum() < 2:
        return photos[is_over]
    spent_s = np.gradient(np.interp(due_m, along_m, [point.after_s for point in log.track]))
    return photos[is_over][_are_surveying(photos["height_m"][is_over], spent_s[is_over])]


def _are_surveying(heights_m: np.ndarray, spent_s: np.ndarray) -> np.ndarray:
    """Which of some even steps of a track are not transit, which is usually higher or faster."""
    weights = spent_s.clip(1e-3, 3 * np.median(spent_s) + 1e-3)  # a long hover says nothing

    def usual(values: np.ndarray, share: float = 0.5) -> float:
        return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))

    shares = heights_m / usual(heights_m)
    is_level = usual(abs(shares - 1), 0.6) < LEVEL_SHARE / 2
    lowest, highest = (1 - LEVEL_SHARE, 1 + LEVEL_SHARE) if is_level else (LOWEST, HIGHEST)
    return (shares >= lowest) & (shares <= highest) & (spent_s * TRANSIT_SPEEDS >= usual(spent_s))


def _as_taken(ground: PhotoGround, photos: np.ndarray) -> list[TakenPhoto]:
    positions = ground.frame.to_degrees(xy_of(photos["at"])).round(7).tolist()
    columns = photos["height_m"].clip(0.1), bearing_deg_of(photos["heading"]), photos["pitch_deg"]
    rows = zip(positions, np.column_stack(columns).round(1).tolist(), strict=True)
    return [
        TakenPhoto((lat, lon), height_m, heading, pitch, ground.view_m, heading, by_log=True)
        for (lat, lon), (height_m, heading, pitch) in rows
    ]
