"""Flight logs, one module a format: which files are logs, and the flights that each holds."""

from collections.abc import Callable
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers.limits import read_bytes
from wadl_field.importers.text import errors_reworded
from wadl_field.review.logs import dataflash, dji, gpx, litchi, tlog, ugcs, ulog
from wadl_field.review.logs.limits import (
    MAX_BINARY_MB,
    MAX_TEXT_MB,
    check_flight_count,
    check_size,
)
from wadl_field.review.readings import CardContents, LoggedFlight

__all__ = ["is_log", "read_log"]

# A reader takes the file's content and name, and adds to a list of warnings.
LogReader = Callable[[bytes, str, list[str]], list[LoggedFlight]]

HEAD_BYTES = 8192
KINDS = (
    "The logs that can be read are Litchi's CSV, the UgCS for DJI app's .txt, ArduPilot's .bin, "
    "MAVLink .tlog, PX4's .ulg and GPX."
)
BY_CONTENT: list[tuple[Callable[[bytes], bool], LogReader]] = [
    (ulog.is_ulog, ulog.read_ulog),
    (dataflash.is_dataflash, dataflash.read_dataflash),
    (tlog.is_tlog, tlog.read_tlog),
    (litchi.is_litchi_log, litchi.read_litchi_log),
    (ugcs.is_ugcs_log, ugcs.read_ugcs_log),
    (gpx.is_gpx, gpx.read_gpx_tracks),
]
# Endings that only logs have, so that one whose start is damaged still gets its own message.
BY_ENDING: dict[str, LogReader] = {
    ".ulg": ulog.read_ulog,
    ".tlog": tlog.read_tlog,
    ".gpx": gpx.read_gpx_tracks,
}
BINARY = (ulog.read_ulog, dataflash.read_dataflash, tlog.read_tlog)


def is_log(path: Path) -> bool:
    """Whether a file is a flight log, by its name and first bytes. DJI's encrypted records are."""
    head = _head(path)
    return _reader_for(path, head) is not None or dji.is_record(path.name, head)


def read_log(path: Path) -> CardContents:
    """The flights of a log, in order of time. Raises InputError, which names the file."""
    warnings: list[str] = []
    with errors_reworded(f"{path}: "):
        head = _head(path)
        reader = _reader_for(path, head)
        if head and not reader:
            is_dji = dji.is_record(path.name, head)
            raise InputError(dji.ENCRYPTED if is_dji else f"This is not a flight log. {KINDS}")
        limit_mb = MAX_BINARY_MB if reader in BINARY else MAX_TEXT_MB
        check_size(path, limit_mb)
        data = read_bytes(path, limit_mb)
        if not data or not reader:
            raise InputError("The file is empty. Copy it again from the aircraft or the app.")
        flights = reader(data, path.name, warnings)
        check_flight_count(len(flights))
    if not flights and warnings:
        warnings = ["It is damaged, and what is whole shows no flight. If you can, copy it again."]
    elif not flights:
        warnings.append(
            "It holds no flight. If the aircraft did fly, the file is cut short: copy it again."
        )
    elif len(flights) > 1:
        flights = [
            flight.model_copy(update={"name": f"{path.name}, flight {number}"})
            for number, flight in enumerate(flights, 1)
        ]
    warnings = [f"{path.name}: {warning}" for warning in dict.fromkeys(warnings)]
    warnings += [
        f"{flight.name}: The log ends in the air, so the rest of that flight is not known. "
        "If there is another log of it, give that too."
        for flight in flights
        if flight.is_cut_short
    ]
    return CardContents(logs=flights, warnings=warnings)


def _head(path: Path) -> bytes:
    """A file's first bytes. There are none if it cannot be read, or is a pipe or a device."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(HEAD_BYTES)
    except (OSError, ValueError):
        return b""


def _reader_for(path: Path, head: bytes) -> LogReader | None:
    for matches, reader in BY_CONTENT:
        if matches(head):
            return reader
    if dataflash.LOG_NAME.fullmatch(path.name):
        return dataflash.read_dataflash
    return BY_ENDING.get(path.suffix.lower())
