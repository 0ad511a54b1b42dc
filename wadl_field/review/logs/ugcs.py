"""The UgCS for DJI app's log: no track, but the mission, each waypoint's time and the battery."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from wadl_field.errors import InputError
from wadl_field.review.logs.limits import (
    check_flight_count,
    check_flight_time,
    check_waypoint_count,
)
from wadl_field.review.logs.recording import (
    DAMAGED,
    battery_during,
    clock_or_none,
    mode_periods,
    path_length_m,
)
from wadl_field.review.logs.text import head_text, log_text, number
from wadl_field.review.readings import LoggedFlight, LoggedWaypoint, TrackPoint

DAY_S = 86_400
NUMBER = r"(-?\d{1,6}(?:[.,]\d{1,12})?)"  # the tablet's language may give it a decimal comma
ENTRY = re.compile(r"\s*(\d\d):(\d\d):(\d\d[.,]\d{3})\s+[VDIWE]/")
APP_NAMES = re.compile(r"\d\s+[VDIWE]/(?:Dji|Drone|Vsm|ApplicationMainService|MyMission)")
CREATED = re.compile(r"onCreate .{0,80}creationTimeStamp=(\d{13})")
MISSION = re.compile(r"Generated DJIWaypointMission task contains (\d{1,6}) Waypoints")
STYLE = re.compile(rf"Fly (\w{{1,20}}) with {NUMBER} ?m/s")
WAYPOINT = re.compile(
    rf"WP # {{0,5}}(\d{{1,6}}) .{{0,60}}alt={NUMBER}m lat={NUMBER} lon={NUMBER} corn={NUMBER}"
)
SPEED = re.compile(rf"(?:CHANGE_SPEED spd=|speedToNext\*? ){NUMBER}")
ACTION = re.compile(r"\s+a +\d+ [A-Z_]+")
REACHED = re.compile(r"onMissionWpReached: #(\d{1,6})\D")
UPDATE = re.compile(r"onExecutionUpdate tp=(\d{1,6}) reached=TRUE state=\w+_(?:ACTION|TURNING)")
MODE = re.compile(r"onFlightMode change: (\w{1,40}) -> (\w{1,40})")
BATTERY = re.compile(r"Battery updated: .{0,200}remainPowerPercent=(\d{1,3}),")
LANDED, DISARMED = "TAKEOFF_POSITION_UPDATED as landed", "MegaTask: DISARMED"
LANDING = "AUTO_LANDING"
ON_MISSION, TAKING_OFF = "GPS_WAYPOINT", ("AUTO_TAKEOFF", "ASSISTED_TAKEOFF")


def is_ugcs_log(head: bytes) -> bool:
    """Whether a file begins as the app's log does."""
    text = head_text(head)
    return bool(APP_NAMES.search(text)) and any(map(ENTRY.match, text.splitlines()))


def read_ugcs_log(data: bytes, name: str, warnings: list[str]) -> list[LoggedFlight]:
    """The flights of the app's log that reached a waypoint."""
    log = _AppLog()
    for line in log_text(data).splitlines(keepends=True):  # a number at a cut is not whole
        log.take(line[:500])
    if not log.has_mission:
        raise InputError(
            "No mission was uploaded while this log was kept, and the app logs no track. "
            "Give the log in which the mission was flown, or use the photos."
        )
    if log.is_damaged:
        warnings.append(DAMAGED)
    return [log.flight(sortie, name) for sortie in log.sorties if sortie.reached]


@dataclass
class _Sortie:
    """A time in the air, and the missions that were flown in it."""

    start_s: float
    end_s: float | None = None
    last_heard_s: float = 0.0
    landing_ended_s: float | None = None  # on the ground, unless the pilot broke it off
    missions: list[list[LoggedWaypoint]] = field(default_factory=list)
    reached: dict[tuple[int, int], float] = field(default_factory=dict)  # by mission and waypoint


class _AppLog:
    """The state of the app, line by line. Times are in seconds since its first midnight."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self.utc_offset_s = math.nan
        self.has_mission = self.is_damaged = self.is_curved = False
        self.mission: list[LoggedWaypoint] = []
        self.listed, self.speed_mps = 0, 0.0
        self.sorties: list[_Sortie] = []
        self.modes: list[tuple[float, str]] = []
        self.battery: list[tuple[float, float]] = []

    @property
    def in_air(self) -> _Sortie | None:
        return self.sorties[-1] if self.sorties and self.sorties[-1].end_s is None else None

    def take(self, line: str) -> None:
        if entry := ENTRY.match(line):
            time_s = int(entry[1]) * 3600 + int(entry[2]) * 60 + number(entry[3])
            self.now_s = time_s + DAY_S * max(round((self.now_s - time_s) / DAY_S - 0.25), 0)
            self._take_event(line)
        else:
            self._take_mission_line(line)

    def _take_mission_line(self, line: str) -> None:
        if found := MISSION.search(line):
            self.mission, self.listed, self.has_mission = [], int(found[1]), True
        elif found := STYLE.search(line):
            self.is_curved, self.speed_mps = found[1] == "CURVED", number(found[2])
        elif found := WAYPOINT.search(line):
            height_m, lat, lon, corner_m = map(number, found.groups()[1:])
            is_next = int(found[1]) == len(self.mission) + 1
            if is_next and abs(lat) <= 90 and abs(lon) <= 180 and self.speed_mps > 0:
                corner_m = abs(corner_m) if self.is_curved else 0.0
                self.mission.append(LoggedWaypoint((lat, lon), height_m, self.speed_mps, corner_m))
                check_waypoint_count(len(self.mission))
        elif self.mission and (found := SPEED.search(line)) and number(found[1]) > 0:
            self.speed_mps = number(found[1])
            self.mission[-1] = self.mission[-1]._replace(speed_mps=self.speed_mps)
        elif self.mission and ACTION.match(line) and not self.is_curved:  # curves skip actions
            self.mission[-1] = self.mission[-1]._replace(has_action=True)

    def _take_event(self, line: str) -> None:
        if found := REACHED.search(line):
            self._reach(int(found[1]) - 1)
        elif found := UPDATE.search(line):
            self._reach(int(found[1]))
        elif found := BATTERY.search(line):
            if 0 < int(found[1]) <= 100:
                self.battery.append((self.now_s, int(found[1])))
        elif found := MODE.search(line):
            self._change_mode(found[1], found[2])
        elif LANDED in line:
            self._land(self.now_s)
        elif DISARMED in line:
            self._land_unseen()
        elif found := CREATED.search(line):
            self.utc_offset_s = int(found[1]) / 1000 - self.now_s
        if found and self.in_air:
            self.in_air.last_heard_s = self.now_s

    def _change_mode(self, before: str, mode: str) -> None:
        self.modes.append((self.now_s, mode if mode == ON_MISSION else ""))
        if before == LANDING and self.in_air:
            self.in_air.landing_ended_s = self.now_s
        if mode in TAKING_OFF and before not in TAKING_OFF:
            self._land_unseen()
        if mode in (*TAKING_OFF, ON_MISSION):
            self._take_off()

    def _take_off(self) -> _Sortie:
        if not self.in_air:
            self.sorties.append(_Sortie(self.now_s, last_heard_s=self.now_s))
            check_flight_count(len(self.sorties))
        return self.sorties[-1]

    def _land(self, time_s: float) -> None:
        if sortie := self.in_air:
            sortie.end_s = time_s

    def _land_unseen(self) -> None:
        """End any flight whose landing the log has no word of, as when the link was down."""
        if sortie := self.in_air:
            sortie.end_s = sortie.landing_ended_s or sortie.last_heard_s

    def _reach(self, index: int) -> None:
        if not 0 <= index < len(self.mission):
            self.is_damaged |= len(self.mission) < self.listed
            return
        sortie = self._take_off()
        if not sortie.missions or sortie.missions[-1] is not self.mission:
            sortie.missions.append(self.mission)
        sortie.landing_ended_s = None
        sortie.reached.setdefault((len(sortie.missions) - 1, index), self.now_s)

    def flight(self, sortie: _Sortie, name: str) -> LoggedFlight:
        """A time in the air as a flight. Its length is from its first waypoint to its last."""
        landed_s = sortie.end_s or sortie.landing_ended_s
        period = (sortie.start_s, max(landed_s or sortie.last_heard_s, sortie.start_s))
        check_flight_time(period[1] - period[0])
        flown = []
        for k, mission in enumerate(sortie.missions):
            indexes = [index for of, index in sortie.reached if of == k]
            for index in range(min(indexes), max(indexes) + 1):
                time_s = sortie.reached.get((k, index))
                after_s = None if time_s is None else round(time_s - sortie.start_s, 3)
                flown.append(mission[index]._replace(after_s=after_s))
        battery, used = battery_during(self.battery, period)
        return LoggedFlight(
            name=name,
            start_s=clock_or_none(sortie.start_s + self.utc_offset_s),
            seconds=round(period[1] - period[0], 2),
            length_m=path_length_m([point.at for point in flown]),
            battery_used=used,
            track=_track(flown),
            is_waypoints=True,
            is_cut_short=landed_s is None,
            battery=battery,
            automatic=mode_periods(self.modes, period),
            mission=tuple(flown),
        )


def _track(flown: list[LoggedWaypoint]) -> tuple[TrackPoint, ...]:
    """The waypoints as a track. One that was passed unlogged is timed by its distance along."""
    steps_m = [path_length_m([a.at, b.at]) for a, b in pairwise(flown)]
    along_m = np.cumsum([0.0, *steps_m]) + 1e-6 * np.arange(len(flown))
    known = [(m, p.after_s) for m, p in zip(along_m, flown, strict=True) if p.after_s is not None]
    times_s = np.maximum.accumulate(np.interp(along_m, *np.array(known).T)).round(3).tolist()
    return tuple(TrackPoint(s, p.at, p.height_m) for s, p in zip(times_s, flown, strict=True))
