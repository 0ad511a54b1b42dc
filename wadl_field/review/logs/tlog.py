"""A ground station's .tlog: MAVLink 1 or 2 packets, each after the time at which it was heard.

pymavlink checks and decodes the packets. Its `mavutil` is not used, since that takes some names of
files for network addresses or for programs to run.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from wadl_field.errors import InputError
from wadl_field.review.logs.modes import ardupilot_mode, px4_mode
from wadl_field.review.logs.recording import DAMAGED, Recording, flights_of
from wadl_field.review.readings import LoggedFlight

STAMP_BYTES, VERSION_1 = 8, 0xFE
# Microseconds since 1970, high byte first, up to the year 2112. Then either version's mark.
PACKET_START = re.compile(rb"\x00[\x00-\x0f].{6}[\xfd\xfe]", re.DOTALL)
WANTED_IDS = {0, 1, 24, 33, 245}  # the messages that `_Vehicle.take` names
ARDUPILOT, NO_AUTOPILOT, PX4 = 3, 8, 12
ROTORCRAFT = {2, 3, 4, 13, 14, 15, 29, 35, 43}
ARMED_FLAG, STANDBY, ON_GROUND, FIX_3D = 128, 3, 1, 3
MOST_DELAY_S = 3


def is_tlog(head: bytes) -> bool:
    """Whether a file begins with two packets."""
    return bool(PACKET_START.match(head) and PACKET_START.match(head, _packet_at(head, 0)[1]))


def read_tlog(data: bytes, name: str, warnings: list[str]) -> list[LoggedFlight]:
    """The flights of every aircraft on the link. Radios, gimbals and stations are passed over."""
    senders: dict[tuple[int, int], _Vehicle] = defaultdict(_Vehicle)
    for time_s, message in _messages(data, warnings):
        senders[message.get_srcSystem(), message.get_srcComponent()].take(time_s, message)
    if not senders:
        raise InputError("This is not a MAVLink log, or it is damaged. Copy it again.")
    recordings = [sender.recording() for sender in senders.values() if sender.has_autopilot]
    return flights_of(recordings, name, warnings)


def _packet_at(data: bytes, at: int) -> tuple[int, int]:
    """The message id of the packet whose time begins at a byte, and where that packet ends."""
    start = at + STAMP_BYTES
    header = data[start : start + 10].ljust(10, b"\0")
    if header[0] == VERSION_1:
        return header[5], start + 8 + header[1]
    signature_bytes = 13 * (header[2] & 1)
    return int.from_bytes(header[7:], "little"), start + 12 + header[1] + signature_bytes


def _messages(data: bytes, warnings: list[str]) -> Iterator[tuple[float, Any]]:
    """Each wanted message whose checksum is right, with its time."""
    from pymavlink.dialects.v20 import common

    link, at, skipped = common.MAVLink(None), 0, 0
    while found := PACKET_START.search(data, at):
        skipped, at = skipped + found.start() - at, found.start()
        message_id, end = _packet_at(data, at)
        if message_id in WANTED_IDS:
            try:
                message = link.decode(bytearray(data[at + STAMP_BYTES : end]))
            except common.MAVError:
                end = -1
            else:
                yield int.from_bytes(data[at : at + STAMP_BYTES]) / 1e6, message
        elif end != len(data) and not PACKET_START.match(data, end):
            end = -1  # its length is in doubt, and the next packet may begin inside it
        skipped, at = (skipped + 1, at + 1) if end < 0 else (skipped, end)
    # Any radio link garbles a few packets, and nothing can be done about those.
    if at < len(data) or skipped > len(data) / 100:
        warnings.append(DAMAGED)


class _Vehicle:
    """What one sender on the link has said."""

    def __init__(self) -> None:
        self.has_autopilot = False
        self.filtered = Recording(utc_offset_s=0.0, is_above_launch=True)
        self.raw = Recording()
        self.active: list[tuple[float, bool]] = []
        self.off_ground: list[tuple[float, bool]] = []
        self.lead_s = math.inf  # of the station's clock over the autopilot's

    def take(self, time_s: float, message: Any) -> None:
        match message.get_type():
            case "HEARTBEAT" if message.autopilot != NO_AUTOPILOT:
                self._take_heartbeat(time_s, message)
            case "GLOBAL_POSITION_INT":
                lat, lon, height_m = (
                    message.lat / 1e7,
                    message.lon / 1e7,
                    message.relative_alt / 1e3,
                )
                self.filtered.add_fix(self._sent_s(time_s, message), lat, lon, height_m)
            case "GPS_RAW_INT" if message.fix_type >= FIX_3D:
                self.raw.add_fix(time_s, message.lat / 1e7, message.lon / 1e7, message.alt / 1e3)
            case "SYS_STATUS":
                self.filtered.add_battery(time_s, message.battery_remaining)
            case "EXTENDED_SYS_STATE" if message.landed_state:
                self.off_ground.append((time_s, message.landed_state != ON_GROUND))

    def _take_heartbeat(self, time_s: float, message: Any) -> None:
        self.has_autopilot = True
        is_armed = bool(message.base_mode & ARMED_FLAG)
        self.active.append((time_s, is_armed and message.system_status != STANDBY))
        if message.autopilot == ARDUPILOT:
            mode = ardupilot_mode(message.custom_mode, message.type not in ROTORCRAFT)
            self.filtered.modes.append((time_s, mode))
        elif message.autopilot == PX4:
            self.filtered.modes.append((time_s, px4_mode(message.custom_mode)))

    def _sent_s(self, heard_s: float, message: Any) -> float:
        """When a position was sent, on the station's clock: the radio delays each one unevenly."""
        boot_s = message.time_boot_ms / 1000
        if abs(heard_s - boot_s - self.lead_s) > MOST_DELAY_S:  # the first, or after a restart
            self.lead_s = heard_s - boot_s
        return boot_s + self.lead_s if boot_s else heard_s

    def recording(self) -> Recording:
        recording = self.filtered
        if not recording.fixes:
            recording.fixes, recording.is_above_launch = self.raw.fixes, False
        is_told = any(up for _, up in self.off_ground)
        recording.flying = self.off_ground if is_told else self.active
        return recording
