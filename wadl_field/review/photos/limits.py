"""Limits on what one review reads, far above real use. docs/cards.md states them."""

from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers.text import decode

MAX_FILES = 500_000  # files and folders met, of any kind
MAX_PHOTOS = 200_000
MAX_LIST_MB = 100  # also for an .MRK file
MAX_ROW_CHARACTERS = 1_000_000
MAX_HEADER_MB = 16  # all that comes before a JPEG's pixels; thermal cameras put their data there
IN_PARTS = "Name only the folders or lists of this survey, a few at a time."


def check_photos(count: int) -> None:
    """Refuse too many photos."""
    if count > MAX_PHOTOS:
        raise InputError(f"That is over the limit of {MAX_PHOTOS:,} photos. {IN_PARTS}")


def read_list_text(path: Path) -> str:
    """The text of a list or an .MRK file, unless it is over the limit. An OSError passes."""
    if path.stat().st_size > MAX_LIST_MB * 1_000_000:
        raise InputError(f"It is over the limit of {MAX_LIST_MB} MB. Make a list of each folder.")
    text = list_text(path.read_bytes())
    check_photos(max(text.count("\n"), text.count("\r")) // 3)  # room for empty lines
    return text


def list_text(data: bytes) -> str:
    """Decode a list. A letter that is guessed wrong can only be in a name, so none is warned of."""
    is_wide = b"\0" in data[:8] or data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return decode(data if is_wide else data.replace(b"\0", b""), [])  # exiftool passes zeros on
