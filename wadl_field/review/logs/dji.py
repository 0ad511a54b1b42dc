"""DJI's own flight records, which are only recognised: reading them takes a key from DJI."""

import re
import struct

ENCRYPTED = (
    "This is one of DJI's own flight records. They are encrypted, and only DJI's server has the "
    "key. Use the photos instead: give the folder of the memory card."
)
RECORD_NAME = re.compile(r"(?i)(DJI)?FlightRecord.*\.txt|.*(FLY\d+|DJI_ASSISTANT.*|_FLY.*)\.DAT")
DAT_MARKS = (b"BUILD", b"DJI_LOG", b"LOGH")
# A .txt record begins with where its details are, how long they are, and its version.
RECORD_START = struct.Struct("<QHB")


def is_record(name: str, head: bytes) -> bool:
    """Whether a file is a FlightRecord .txt or a .DAT, by its name or by how it begins."""
    if RECORD_NAME.fullmatch(name):
        return True
    if name.lower().endswith(".dat"):
        return any(mark in head[:256] for mark in DAT_MARKS)
    if not name.lower().endswith(".txt") or len(head) < RECORD_START.size:
        return False
    offset, length, version = RECORD_START.unpack_from(head)
    return 0 < offset < 2**32 and 0 < length < 2000 and 0 < version < 32
