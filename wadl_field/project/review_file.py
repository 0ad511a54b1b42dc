"""The file beside a plan that holds the cards reviewed so far."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.files import write_atomic
from wadl_field.planning.plan import FlightMark, PhotoRecord, Plan
from wadl_field.project.backups import keep_for_good
from wadl_field.project.front import Front
from wadl_field.project.paths import FileStamp, file_stamp
from wadl_field.review.record import CardRecord
from wadl_field.site.model import Site

if TYPE_CHECKING:
    from wadl_field.review.findings import Review

HAS_CARDS = re.compile(rb'"cards"\s*:\s*\[\s*[{"]')  # in this file, or in a plan


def load_cards(path: Path) -> CardRecord:
    """Read a review file. One that does not exist holds no cards."""
    try:
        return CardRecord.model_validate_json(path.read_bytes()) if path.exists() else CardRecord()
    except (OSError, ValidationError) as error:
        raise InputError(
            f"{path} is damaged or was written by a newer wadl-field. Review the cards again, "
            "which starts a new one and keeps a copy of this, or else delete it."
        ) from error


def has_cards(path: Path) -> bool:
    """Whether a review file or a plan holds a card. It goes by the text, in case of damage."""
    return path.is_file() and bool(HAS_CARDS.search(path.read_bytes().replace(b"\0", b"")))


class CardStore:
    """A review file as last read or saved. Hold the site's lock to change it."""

    def __init__(self, file: Path, front: Front) -> None:
        self.file, self.front = file, front
        self.record = CardRecord()
        self.stamp: FileStamp = None
        self.error: InputError | None = None  # why the file could not be read
        self._whole: tuple[CardRecord, PhotoRecord | None, CardRecord]
        self._whole = self.record, None, self.record
        self._last: tuple[object, Review] | None = None

    def read(self) -> None:
        if (stamp := file_stamp(self.file)) != self.stamp:
            try:
                self.record, self.error = load_cards(self.file), None
            except InputError as error:
                self.record, self.error = CardRecord(), error
            self.stamp = stamp

    def with_photos_of(self, held: PhotoRecord | None) -> CardRecord:
        """The record, with any photos that only a plan has. It is made once for each pair."""
        if self._whole[0] is not self.record or self._whole[1] is not held:
            self._whole = self.record, held, self.record.with_photos_of(held)
        return self._whole[2]

    def save(self, record: CardRecord) -> None:
        if self.error:
            self.front.note(f"{self.file} is damaged. It is kept as {keep_for_good(self.file)}.")
        write_atomic(self.file, record.model_dump_json())
        self.record, self.error, self.stamp = record, None, file_stamp(self.file)

    def set_aside(self) -> None:
        """Start afresh, and keep a copy of the file."""
        if self.file.is_file():
            self.front.note(f"The reviewed cards are set aside as {keep_for_good(self.file)}.")
            self.file.unlink()
        self.record, self.error, self.stamp = CardRecord(), None, None

    def review(
        self, record: CardRecord, site: Site, plan: Plan | None, waiting: Sequence[FlightMark]
    ) -> "Review":
        """The review of a record. The last is remembered, since a large one takes seconds."""
        from wadl_field.review.reviewing import review_cards

        key, last = (record.ids, site, plan, tuple(waiting)), self._last
        if last is None or last[0] != key:
            self._last = last = key, review_cards(record, site, plan, waiting)
        return last[1]
