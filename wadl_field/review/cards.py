"""Reading memory cards, folders and files for the photos and logs in them. Nothing is written."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers.text import errors_reworded
from wadl_field.review.logs import is_log, read_log
from wadl_field.review.photos.exiftool import LIST_SUFFIXES, is_list, list_command, read_list
from wadl_field.review.photos.folders import CardFile, cannot_read, check_still_there, files_in
from wadl_field.review.photos.jpeg import JPEG_START, read_jpeg
from wadl_field.review.photos.limits import check_photos
from wadl_field.review.photos.mrk import is_mrk, read_mrk
from wadl_field.review.photos.names import JPEG_SUFFIXES, OTHER_PICTURE_SUFFIXES, VIDEO_SUFFIXES
from wadl_field.review.photos.tags import TaggedPhoto, settled
from wadl_field.review.readings import CardContents, PhotoReading, ReadingProgress
from wadl_field.wording import as_text, count

HEAD_BYTES = 65_536  # enough for the header of a list of every tag
STRAY_PICTURES = 3  # so few among photos are an elevation file or a mosaic
NEAR_DEG = 0.001  # about 100 m
WHAT_IS_READ = (
    "A review reads folders of JPEG photos, RTK .MRK files, exiftool's CSV lists and flight logs."
)


def read_cards(paths: Sequence[Path], on_progress: ReadingProgress | None = None) -> CardContents:
    """All the photos and logs in some files and folders. No photo is left out or counted once.

    Raises InputError if there are none, if a file that is named cannot be used, or if the card
    goes away while it is read.
    """
    reader = _CardReader()
    files = files_in(paths, reader.unreadable)
    for done, file in enumerate(files):
        if on_progress:
            on_progress(done, len(files))
        reader.read(file)
    if on_progress:
        on_progress(len(files), len(files))
    contents = reader.contents()
    if not (contents.photos or contents.logs):
        where = ", ".join(map(str, paths)) or "No path was given"
        advice = " ".join(contents.warnings[:3]) or f"{WHAT_IS_READ} Name the card or its folder."
        raise InputError(f"{where}: No photo or flight log was found. {advice}")
    return contents


class _CardReader:
    """Reads file after file, and keeps what depends on the other files of a folder till last."""

    def __init__(self) -> None:
        self.found = CardContents()  # from lists and logs
        self.jpegs: dict[Path, list[TaggedPhoto]] = defaultdict(list)  # by folder
        self.marks: list[tuple[Path, CardContents]] = []  # of each .MRK file, with its folder
        self.other_pictures: list[Path] = []
        self.videos: list[Path] = []
        self.damaged: list[Path] = []
        self.unreadable: list[Path] = []
        self.photos = 0

    def read(self, file: CardFile) -> None:
        """Read one file. What is wrong with it is an error if it was named, or else a warning."""
        try:
            try:
                self._read(file)
            except InputError as error:
                _head(file.path)  # a reader may blame the file for a card that is gone
                if file.is_named:
                    raise
                self.found.warnings.append(str(error))
        except OSError as error:
            check_still_there(file.path, error)
            if file.is_named:
                raise cannot_read(file.path, error) from error
            self.unreadable.append(file.path)
        with errors_reworded(f"{file.path}: "):
            check_photos(self.photos)

    def _read(self, file: CardFile) -> None:
        path, suffix = file.path, file.path.suffix.lower()
        if suffix in JPEG_SUFFIXES:
            self._add_jpeg(path)
        elif suffix in OTHER_PICTURE_SUFFIXES:
            if file.is_named:
                raise InputError(_list_them([path]))
            self.other_pictures.append(path)
        elif suffix in VIDEO_SUFFIXES:
            if file.is_named:
                raise InputError(_no_videos([path]))
            self.videos.append(path)
        elif is_mrk(path, head := _head(path)):
            self.marks.append((path.parent, self._listed(path, is_marks=True)))
        elif (file.is_named or suffix in LIST_SUFFIXES) and is_list(head):
            self._add(self._listed(path, is_marks=False))
        elif is_log(path):
            self._add(read_log(path))
        elif file.is_named and head.startswith(JPEG_START):
            self._add_jpeg(path)
        elif file.is_named:
            raise InputError(f"{path}: {_wrong_kind(suffix, head)}")

    def _add_jpeg(self, path: Path) -> None:
        photo = read_jpeg(path)
        if photo.reading.kind == "damaged":
            path.stat()  # a card that is gone can seem to hold files that end early
            self.damaged.append(path)
        self.jpegs[path.parent].append(photo)
        self.photos += 1

    def _listed(self, path: Path, *, is_marks: bool) -> CardContents:
        with errors_reworded(f"{path}: "):
            listed = read_mrk(path) if is_marks else read_list(path)
        self.photos += len(listed.photos)
        return CardContents(listed.photos, warnings=[f"{path}: {w}" for w in listed.warnings])

    def _add(self, more: CardContents) -> None:
        self.found.photos += more.photos
        self.found.logs += more.logs
        self.found.warnings += more.warnings

    def contents(self) -> CardContents:
        """All that was read. Call it once, after the last file."""
        jpegs = {folder: settled(photos) for folder, photos in self.jpegs.items()}
        for folder, marks in self.marks:
            if not _speak_for(jpegs.get(folder, []), marks.photos):
                self._add(marks)
        photos = [photo for some in jpegs.values() for photo in some] + self.found.photos
        warnings = [*self.found.warnings, *self._file_warnings(has_photos=bool(photos))]
        return CardContents(
            [p if p.name.isascii() else p._replace(name=as_text(p.name)) for p in photos],
            [log.model_copy(update={"name": as_text(log.name)}) for log in self.found.logs],
            list(dict.fromkeys(map(as_text, warnings))),
        )

    def _file_warnings(self, has_photos: bool) -> list[str]:
        warnings = []
        if self.unreadable:
            warnings.append(
                f"Cannot open {_some(self.unreadable)}, so photos may be missed. Check who may "
                "read them, and review the card again."
            )
        if self.damaged:
            warnings.append(
                f"Empty, cut short or not a JPEG: {_some(self.damaged)}. If this is a copy, copy "
                "the card again. If not, check that the card is not full."
            )
        listed = {photo.name for photo in self.found.photos}
        read = {*self.jpegs, *(folder for folder, _ in self.marks)}
        twins = {Path(photo.reading.name).stem for some in self.jpegs.values() for photo in some}
        unread = [
            path
            for path in self.other_pictures
            if not (path.parent in read or path.name in listed or path.stem in twins)
        ]
        if len(unread) > (STRAY_PICTURES if has_photos else 0):
            warnings.append(_list_them(unread))
        if self.videos and not (has_photos or self.found.logs):
            warnings.append(_no_videos(self.videos))
        return warnings


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(HEAD_BYTES)


def _list_them(pictures: Sequence[Path]) -> str:
    first = pictures[0].parent
    shared = (up for up in (first, *first.parents) if pictures[-1].is_relative_to(up))
    folder = next(shared, first)
    return (
        f"{_some(pictures)}: Raw, TIFF and HEIC pictures are not read. List them with exiftool, "
        f"and review the list: {list_command(folder)}"
    )


def _no_videos(videos: Sequence[Path]) -> str:
    return f"{_some(videos)}: Videos are not read. Review photos, or the flight's log."


def _wrong_kind(suffix: str, head: bytes) -> str:
    """Why a file that the operator named is of no use."""
    if not head.strip(b"\0 \t\r\n"):
        return "It is empty. Copy or export it again."
    if suffix in LIST_SUFFIXES:
        return (
            "Its first lines are not the header of a list of photos, nor of a flight log. "
            f"To list photos: {list_command()}"
        )
    if head.startswith(b"PK"):
        return f"It is an archive or a spreadsheet. Unpack it, or save it as CSV. {WHAT_IS_READ}"
    return f"It is not a photo, a list of photos or a flight log. {WHAT_IS_READ}"


def _speak_for(jpegs: Sequence[PhotoReading], marks: Sequence[PhotoReading]) -> bool:
    """Whether the JPEGs beside an .MRK file are its own, and so say better what was written."""
    if jpegs and all(photo.kind == "damaged" for photo in jpegs):
        return True
    cells = [
        {(round(p.at[0] / NEAR_DEG), round(p.at[1] / NEAR_DEG)) for p in photos if p.at}
        for photos in (jpegs, marks)
    ]
    steps = [(north, east) for north in (-1, 0, 1) for east in (-1, 0, 1)]
    return any((lat + n, lon + e) in cells[1] for lat, lon in cells[0] for n, e in steps)


def _some(paths: Sequence[Path]) -> str:
    """The first of some paths, and how many more there are."""
    return f"{paths[0]} and {count(len(paths) - 1, 'other')}" if paths[1:] else str(paths[0])
