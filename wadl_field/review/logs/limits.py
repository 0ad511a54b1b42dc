"""Limits on flight logs, far above real use."""

from contextlib import suppress
from pathlib import Path

from wadl_field.errors import InputError

MAX_BINARY_MB = 500
MAX_TEXT_MB = 50
MAX_POSITIONS = 1_000_000  # of one aircraft in one file: 28 hours at ten a second
MAX_WAYPOINTS = 10_000  # of a mission that a log lists
MAX_FLIGHTS = 200
MAX_FLIGHT_HOURS = 12
SHORTER = "Give a log of fewer flights, or use the photos."


def check_size(path: Path, limit_mb: int) -> None:
    """Refuse a log that is too large, before it is read."""
    with suppress(OSError, ValueError):  # reading it will say what is wrong
        if path.stat().st_size > limit_mb * 1_000_000:
            raise InputError(f"The log is over the limit of {limit_mb} MB. {SHORTER}")


def check_position_count(count: int) -> None:
    """Refuse a log with too many positions."""
    if count > MAX_POSITIONS:
        raise InputError(f"The log is over the limit of {MAX_POSITIONS:,} positions. {SHORTER}")


def check_waypoint_count(count: int) -> None:
    """Refuse a log whose mission has too many waypoints."""
    if count > MAX_WAYPOINTS:
        raise InputError(
            f"Its mission is over the limit of {MAX_WAYPOINTS:,} waypoints. Use the photos."
        )


def check_flight_count(count: int) -> None:
    """Refuse a log with too many flights."""
    if count > MAX_FLIGHTS:
        raise InputError(f"The log is over the limit of {MAX_FLIGHTS} flights. {SHORTER}")


def check_flight_time(seconds: float) -> None:
    """Refuse a flight that is too long to be one."""
    if seconds > MAX_FLIGHT_HOURS * 3600:
        raise InputError(
            f"It has a flight of over {MAX_FLIGHT_HOURS} hours, which is the limit, so its times "
            "are probably damaged. Copy it again, or use the photos."
        )
