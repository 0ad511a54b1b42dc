"""What the readers of text logs share: decoding, numbers and times."""

import math
from datetime import UTC, datetime

from wadl_field.importers.text import decode


def head_text(head: bytes) -> str:
    """A file's first bytes as text, good enough to tell its kind in any Unicode form."""
    return head.replace(b"\0", b"").decode("ascii", errors="ignore")


def log_text(data: bytes) -> str:
    """A log's text. Names in it are not used, so a guess at its code page needs no warning."""
    if b"\0" not in data[:200]:  # not UTF-16, so any zeros are a block that was never written
        data = data.replace(b"\0", b"")
    return decode(data, [])


def number(text: str | None) -> float:
    """A number with a decimal point or comma, or NaN if the text is none."""
    try:
        value = float((text or "").replace(",", ".").replace("−", "-"))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def utc_seconds(text: str | None) -> float:
    """An ISO 8601 time in seconds since 1970, or NaN. One with no zone is in UTC."""
    try:
        time = datetime.fromisoformat((text or "").strip())
        return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return math.nan
