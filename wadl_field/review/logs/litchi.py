"""Litchi's flight log: a CSV of about ten rows a second, with its units in the header."""

import csv
import io
import math
import re
from collections.abc import Iterator
from itertools import chain, pairwise

from wadl_field.errors import InputError
from wadl_field.importers.text import excerpt
from wadl_field.review.logs.limits import check_flight_count
from wadl_field.review.logs.recording import DAMAGED, Recording, flights_of
from wadl_field.review.logs.text import head_text, log_text, number, utc_seconds
from wadl_field.review.readings import LoggedFlight

# A mission has latitude and altitude too, and a list of photos a time, but not this one.
HEADER = re.compile(r"(?im)^.{0,4000}?(?<![a-z])time ?\(milliseconds?\).*$")
METRES = {"m": 1.0, "meters": 1.0, "metres": 1.0, "feet": 0.3048, "ft": 0.3048}
HEIGHT_COLUMNS = ("altitude", "heightabovetakeoff", "ascent")
BATTERY_COLUMNS = ("remainpowerpercent", "batterypercent")
# iOS writes WP, GoHome and Landing. Android writes the SDK's names, such as GPS_WAYPOINT.
AUTOMATIC_MODE = re.compile(r"(?i)^wp$|waypoint|navi_?go|go_?home|landing|take_?off")
RESTART_S = 5  # each log's clock starts at 0, so two such times in a row begin another log
THOUSANDS = re.compile(r"(?<=\d)[.,'\s](?=\d{3}(?!\d))")  # as a spreadsheet may part them
YES, NO = ("1", "true"), ("0", "false")


def is_litchi_log(head: bytes) -> bool:
    """Whether a file begins as a Litchi log does."""
    header = HEADER.search(head_text(head).replace("\r", "\n"))
    return header is not None and "latitude" in header[0].lower()


def read_litchi_log(data: bytes, name: str, warnings: list[str]) -> list[LoggedFlight]:
    """The flights of a Litchi log, or of several that were joined."""
    recordings: list[Recording] = []
    last_s, rows = math.inf, _rows(re.sub(r"\r\n?", "\n", log_text(data)), warnings)
    for (time_s, height_m, row), (next_s, *_) in pairwise(chain(rows, [(math.inf, 0, {})])):
        if not recordings or max(time_s, next_s) < min(last_s, RESTART_S):
            recordings.append(Recording(is_above_launch=True))
            check_flight_count(len(recordings))
        recording, last_s = recordings[-1], time_s
        recording.add_fix(time_s, number(row["latitude"]), number(row["longitude"]), height_m)
        if (flying := row.get("isflying", "").lower()) in YES + NO:
            recording.flying.append((time_s, flying in YES))
        if mode := row.get("flightmode") or row.get("flycstate"):
            recording.modes.append((time_s, mode if AUTOMATIC_MODE.search(mode) else ""))
        recording.add_battery(time_s, number(next(filter(None, map(row.get, BATTERY_COLUMNS)), "")))
        if recording.utc_offset_s is None:
            utc_s = utc_seconds(row.get("datetime(utc)"))
            utc_s = number(row.get("timestamp")) / 1000 if math.isnan(utc_s) else utc_s
            recording.utc_offset_s = None if math.isnan(utc_s) else utc_s - time_s
    return flights_of(recordings, name, warnings)


def _rows(text: str, warnings: list[str]) -> Iterator[tuple[float, float, dict[str, str]]]:
    """Each whole row: its time, its height in metres, and its cells by their columns' names."""
    header = HEADER.search(text)
    if not header:
        raise InputError("Its header is damaged. Copy it again from Litchi's flightlogs folder.")
    delimiter = max(",;\t|", key=header[0].count)
    names = [re.sub(r'[\s_"]', "", cell.lower()) for cell in header[0].split(delimiter)]
    names = [cell.replace("milliseconds", "millisecond") for cell in names]
    height, scale = _height_column(names)
    needed = ("latitude", "longitude", "time(millisecond)", height)
    if missing := [column for column in needed if column not in names]:
        raise InputError(f"It has no column {missing[0]}. Give the log as Litchi wrote it.")
    # Later columns hold the app's messages, whose commas and quotes are not to be relied on.
    last = max(k for k, column in enumerate(names) if column in (*needed, *BATTERY_COLUMNS))
    for line in io.StringIO(text[header.end() :]):
        if not line.strip(f'{delimiter} \t\n"') or line.strip() == header[0].strip():
            continue
        cells = _cells(line, delimiter)
        row = dict(zip(names, map(str.strip, cells), strict=False))
        time_s = number(THOUSANDS.sub("", row.get("time(millisecond)", ""))) / 1000
        height_m = number(row.get(height)) * scale
        is_cut = len(cells) <= last or (len(cells) < len(names) and not line.endswith("\n"))
        if is_cut or math.isnan(time_s + height_m):
            warnings.append(DAMAGED)
        else:
            yield time_s, height_m, row


def _cells(line: str, delimiter: str) -> list[str]:
    """A line's cells. Each line is split alone, so that a stray quote spoils no other."""
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def _height_column(names: list[str]) -> tuple[str, float]:
    """The column of heights above the launch spot, and the metres in its unit."""
    for wanted in HEIGHT_COLUMNS:
        for name in names:
            title, _, unit = name.removesuffix(")").partition("(")
            if title == wanted and unit in METRES:
                return name, METRES[unit]
            if title == wanted:
                raise InputError(
                    f"Its column {excerpt(name)} is in neither feet nor metres. "
                    "Give the log as Litchi wrote it."
                )
    raise InputError(
        "It has no column altitude(m) or altitude(feet). Give the log as Litchi wrote it."
    )
