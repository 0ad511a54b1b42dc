"""PX4's onboard .ulg log, read by pyulog.

pyulog is given only the whole messages of the topics that are wanted, since on a damaged file it
can loop for ever or fill the memory.
"""

import io
import re
import struct
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any

from wadl_field.errors import InputError
from wadl_field.review.logs.modes import px4_state
from wadl_field.review.logs.recording import DAMAGED, Recording, flights_of
from wadl_field.review.readings import LoggedFlight

MAGIC, ENCRYPTED_MAGIC, HEADER_BYTES = b"ULog\x01\x12\x35", b"ULogEnc", 16
SYNC = b"\x08\x00S\x2f\x73\x13\x20\x25\x0c\xbb\x12"
MESSAGE_HEADER = struct.Struct("<Hc")
GPS_TOPICS = ("vehicle_gps_position", "sensor_gps")
TOPICS = (
    *GPS_TOPICS,
    *("vehicle_global_position", "vehicle_land_detected", "vehicle_status", "battery_status"),
)
# These topics hold only plain numbers and short arrays of them.
PLAIN_FORMAT = re.compile(
    rb"(\w+):(?:(?:u?int(?:8|16|32|64)_t|float|double|bool|char)(?:\[\d{1,3}\])? \w+;){1,300}"
)
ARMED, FIX_3D = 2, 3
MOST_SUBSCRIPTIONS = 60  # ten instances of each topic
UNREADABLE = "This is not a PX4 log, or it is damaged. Download it again."


def is_ulog(head: bytes) -> bool:
    """Whether a file begins as a ULog does, encrypted or not."""
    return head.startswith((MAGIC, ENCRYPTED_MAGIC))


def read_ulog(data: bytes, name: str, warnings: list[str]) -> list[LoggedFlight]:
    """The flights of a .ulg log."""
    if data.startswith(ENCRYPTED_MAGIC):
        raise InputError("This PX4 log is encrypted. Decrypt it with its key, or use the photos.")
    if not data.startswith(MAGIC) or len(data) < HEADER_BYTES:
        raise InputError(UNREADABLE)
    topics, recording = _topics(data, warnings), Recording()

    def rows(topic: str, *columns: str) -> Iterator[tuple[Any, ...]]:
        """Each message's time and some of its fields. There are none if a field is missing."""
        table = topics.get(topic, {})
        if all(column in table for column in ("timestamp", *columns)):
            times_s = [stamp / 1e6 for stamp in table["timestamp"].tolist()]
            yield from zip(times_s, *(table[column].tolist() for column in columns), strict=True)

    for fix in rows("vehicle_global_position", "lat", "lon", "alt"):
        recording.add_fix(*fix)
    for topic in GPS_TOPICS:
        if not recording.fixes:
            # Release 1.15 renamed these, and changed them from whole numbers to degrees.
            new = rows(topic, "fix_type", "latitude_deg", "longitude_deg", "altitude_msl_m")
            old = rows(topic, "fix_type", "lat", "lon", "alt")
            scaled = ((s, fix, lat / 1e7, lon / 1e7, mm / 1e3) for s, fix, lat, lon, mm in old)
            for time_s, fix_type, *place in (*new, *scaled):
                if fix_type >= FIX_3D:
                    recording.add_fix(time_s, *place)
        for time_s, utc_us in rows(topic, "time_utc_usec"):
            if utc_us:
                recording.utc_offset_s = utc_us / 1e6 - time_s
    recording.flying = [(s, not landed) for s, landed in rows("vehicle_land_detected", "landed")]
    if not recording.flying:
        recording.flying = [(s, is_ == ARMED) for s, is_ in rows("vehicle_status", "arming_state")]
    recording.modes = [(s, px4_state(state)) for s, state in rows("vehicle_status", "nav_state")]
    for time_s, share in rows("battery_status", "remaining"):
        recording.add_battery(time_s, 100 * share)
    return flights_of([recording], name, warnings)


def _topics(data: bytes, warnings: list[str]) -> dict[str, dict[str, Any]]:
    """The columns of the first instance of each topic that is wanted."""
    from pyulog import ULog

    wanted = io.BytesIO(_wanted_messages(data, warnings))
    try:
        with redirect_stdout(io.StringIO()):
            log = ULog(wanted)
    except Exception as error:  # it has no one error for a damaged file
        raise InputError(UNREADABLE) from error
    if log.file_corruption:
        warnings.append(DAMAGED)
    return {topic.name: topic.data for topic in reversed(log.data_list)}


def _wanted_messages(data: bytes, warnings: list[str]) -> bytes:
    """A log of only the wanted topics: their formats, subscriptions and data."""
    formats: dict[bytes, bytes] = {}
    ids: set[bytes] = set()
    messages = []
    at, is_damaged = HEADER_BYTES, False
    while 0 <= at < len(data):
        size, kind = MESSAGE_HEADER.unpack(data[at : at + 3].ljust(3, b"\0"))
        body, end = at + 3, at + 3 + size
        if not size or not kind.isupper() or end > len(data):
            at, is_damaged = data.find(SYNC, at + 1), True
            continue
        if kind == b"D":
            if data[body : body + 2] in ids:
                messages.append(data[at:end])
        elif kind == b"F":
            found = PLAIN_FORMAT.fullmatch(data, body, end)
            if found and found[1].decode() in TOPICS:
                formats.setdefault(found[1], data[at:end])
        elif kind == b"A" and data[body + 3 : end] in formats:
            message_id = data[body + 1 : body + 3]
            if message_id not in ids and len(ids) < MOST_SUBSCRIPTIONS:
                ids.add(message_id)
                messages.append(data[at:end])
        at = end
    if is_damaged:
        warnings.append(DAMAGED)
    return b"".join([data[:HEADER_BYTES], *formats.values(), *messages])
