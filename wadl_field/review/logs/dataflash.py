"""ArduPilot's onboard .bin log, which describes its own records.

pymavlink gives the types of their fields. The records are found here, since its reader prints,
and can loop for ever on a damaged file.
"""

import re
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

from wadl_field.errors import InputError
from wadl_field.review.gps_time import utc_of_gps_s
from wadl_field.review.logs.modes import ardupilot_mode
from wadl_field.review.logs.recording import DAMAGED, Recording, flights_of
from wadl_field.review.readings import LoggedFlight

LOG_NAME = re.compile(r"(?i)(\d+|\d{4}-\d\d-\d\d.*|log_.*)\.bin")  # firmware ends in .bin too
MARK = b"\xa3\x95"
FORMAT_TYPE, FORMAT_RECORD = 0x80, struct.Struct("<3xBB4s16s64s")
WANTED = {"GPS", "POS", "EV", "ARM", "STAT", "MODE", "MSG", "PARM", "CURR", "BAT"}
PADDING_BYTES = 528  # a log from a flash chip ends with the rest of its last page
ARMED, DISARMED, LANDED, NOT_LANDED = 10, 11, 18, 28  # the ids of events
FIX_3D = 3
VEHICLE = re.compile(r"(?:Ardu|APM:)(Copter|Plane)")


class _RecordFormat(NamedTuple):
    name: str
    fields: struct.Struct
    columns: list[str]
    scales: list[float | None]


def is_dataflash(head: bytes) -> bool:
    """Whether a file begins with the record that describes a record."""
    return head.startswith(MARK + bytes([FORMAT_TYPE]))


def read_dataflash(data: bytes, name: str, warnings: list[str]) -> list[LoggedFlight]:
    """The flights of a .bin log, from any release of ArduPilot since 3.0."""
    if MARK + bytes([FORMAT_TYPE]) not in data:
        raise InputError("This is not an ArduPilot log, or it is damaged. Download it again.")
    log = _OnboardLog()
    for kind, fields in _records(data, warnings):
        try:
            log.take(kind, fields)
        except (KeyError, TypeError, ValueError, OverflowError):  # its format was damaged
            warnings.append(DAMAGED)
    return flights_of([log.recording()], name, warnings)


def _records(data: bytes, warnings: list[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The name and fields of each whole record that is wanted."""
    lengths = {FORMAT_TYPE: FORMAT_RECORD.size}
    formats: dict[int, _RecordFormat | None] = {}
    at, size = 0, len(data)
    while 0 <= at < size - 2:
        kind = data[at + 2]
        end = at + lengths.get(kind, 0)
        if end == at or end > size or not data.startswith(MARK, at):
            if size - at > PADDING_BYTES or end > size:
                warnings += [DAMAGED] * (DAMAGED not in warnings)
            at = data.find(MARK, at + 1)
            continue
        if kind == FORMAT_TYPE:
            described, length, *texts = FORMAT_RECORD.unpack_from(data, at)
            if described != FORMAT_TYPE and length >= 3:
                lengths[described] = length
                formats[described] = _record_format(length, *map(_text, texts))
        # A record that the next does not follow has lost its end.
        elif (form := formats[kind]) and (size - end < PADDING_BYTES or data.startswith(MARK, end)):
            values = zip(form.columns, form.fields.unpack_from(data, at), form.scales, strict=False)
            yield form.name, {key: value * by if by else value for key, value, by in values}
        at = end


def _text(raw: bytes) -> str:
    return raw.partition(b"\0")[0].decode("ascii", errors="replace")


def _record_format(length: int, name: str, codes: str, columns: str) -> _RecordFormat | None:
    """How to unpack a record. None if it is not wanted, or if its description does not add up."""
    from pymavlink.DFReader import FORMAT_TO_STRUCT

    if name not in WANTED or not set(codes) <= set(FORMAT_TO_STRUCT):
        return None
    fields = struct.Struct("<3x" + "".join(FORMAT_TO_STRUCT[code][0] for code in codes))
    scales = [FORMAT_TO_STRUCT[code][1] for code in codes]
    return (
        _RecordFormat(name, fields, columns.split(","), scales) if fields.size == length else None
    )


def _first(fields: dict[str, Any], *names: str) -> Any:
    """A field by whichever of its names this release uses, or None."""
    return next((fields[name] for name in names if name in fields), None)


class _OnboardLog:
    """What the records have said so far. Times are in seconds since the autopilot started."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self.filtered, self.raw = Recording(), Recording()  # the autopilot's track, and the GPS's
        self.armed: list[tuple[float, bool]] = []
        self.flying: list[tuple[float, bool]] = []
        self.mode_numbers: list[tuple[float, int]] = []
        self.is_plane = False
        self.capacity_mah = 0.0

    def take(self, kind: str, fields: dict[str, Any]) -> None:
        # Before 3.3, times were in milliseconds, some records had none, and GPS had its own in T.
        if "TimeUS" in fields:
            self.now_s = fields["TimeUS"] / 1e6
        elif kind == "GPS" or ("TimeMS" in fields and self.raw.fixes):
            time_ms = _first(fields, "T", "TimeMS", "Time")
            self.now_s = time_ms / 1000
        now_s = self.now_s
        if _first(fields, "I", "Inst", "Instance"):  # a second receiver or battery
            return
        match kind:
            case "POS":
                self.filtered.add_fix(now_s, fields["Lat"], fields["Lng"], fields["Alt"])
            case "GPS" if fields["Status"] >= FIX_3D:
                self._take_gps(fields)
            case "EV" if fields["Id"] in (ARMED, DISARMED):
                self.armed.append((now_s, fields["Id"] == ARMED))
            case "EV" if fields["Id"] in (LANDED, NOT_LANDED):
                self.flying.append((now_s, fields["Id"] == NOT_LANDED))
            case "ARM":
                self.armed.append((now_s, bool(fields["ArmState"])))
            case "STAT" if "isFlying" in fields:
                self.flying.append((now_s, bool(fields["isFlying"])))
            case "MODE":
                self.mode_numbers.append((now_s, int(_first(fields, "ModeNum", "Mode"))))
            case "MSG" if vehicle := VEHICLE.match(_text(bytes(fields["Message"][:64]))):
                self.is_plane = vehicle[1] == "Plane"
            case "PARM" if _text(bytes(fields["Name"][:16])) == "BATT_CAPACITY":
                self.capacity_mah = float(fields["Value"])
            case "BAT" | "CURR":
                self._take_battery(fields)

    def _take_gps(self, fields: dict[str, Any]) -> None:
        self.raw.add_fix(self.now_s, fields["Lat"], fields["Lng"], _first(fields, "RelAlt", "Alt"))
        week, week_ms = _first(fields, "GWk", "Week"), _first(fields, "GMS", "TimeMS")
        if week and week_ms and self.raw.utc_offset_s is None:
            self.raw.utc_offset_s = utc_of_gps_s(week, week_ms / 1000) - self.now_s

    def _take_battery(self, fields: dict[str, Any]) -> None:
        used_mah = fields.get("CurrTot")
        if not used_mah and used_mah is not None:  # with no current sensor, it stays at full
            return
        if fields.get("RemPct"):
            self.raw.add_battery(self.now_s, fields["RemPct"])
        elif used_mah and self.capacity_mah > 0:
            self.raw.add_battery(self.now_s, 100 * (1 - used_mah / self.capacity_mah))

    def recording(self) -> Recording:
        recording = self.raw
        if len(self.filtered.fixes) * 2 > len(recording.fixes):
            recording.fixes = self.filtered.fixes
        disarmed = [change for change in self.armed if not change[1]]
        states = self.flying + disarmed if any(up for _, up in self.flying) else self.armed
        if any(up for _, up in states):  # or else the log began after arming: go by the track
            recording.flying = sorted(states, key=lambda change: change[0])
        recording.modes = [(s, ardupilot_mode(n, self.is_plane)) for s, n in self.mode_numbers]
        return recording
