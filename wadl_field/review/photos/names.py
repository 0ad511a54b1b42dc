"""What the name of a file or folder on a card says that it is."""

import re

JPEG_SUFFIXES = (".jpg", ".jpeg", ".jpe", ".mpo")
# Pictures whose tags exiftool can list, and which are not read here.
OTHER_PICTURE_SUFFIXES = (
    *(".dng", ".arw", ".cr2", ".cr3", ".nef", ".raf", ".orf", ".rw2", ".iiq", ".raw", ".gpr"),
    *(".tif", ".tiff", ".heic", ".heif", ".hif"),
)
VIDEO_SUFFIXES = (".mp4", ".mov", ".avi", ".mts", ".lrv", ".lrf")
SYSTEM_NAME = re.compile(
    r"\.[^.].*|thm|thmbnl|thumbnails?|thumbs|__macosx|@eadir|\$recycle\.bin|recycler"
    r"|system volume information|lost\.dir|lost\+found|found\.\d{3}",
    re.IGNORECASE | re.DOTALL,
)


def is_clutter(name: str) -> bool:
    """Whether a file or folder is hidden, or holds thumbnails, trash or a system's own files."""
    return bool(SYSTEM_NAME.fullmatch(name))
