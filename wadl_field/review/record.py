"""The cards that have been reviewed, as they were read. Each review works from all of them."""

import hashlib
from collections.abc import Iterable
from typing import Literal

from wadl_field.planning.plan import PhotoRecord, TakenPhoto
from wadl_field.review.readings import CardContents, LoggedFlight, PhotoReading
from wadl_field.review.times import ANY_TIME, TimeWindow
from wadl_field.site.settings import FrozenModel

FROM_THE_PLAN = "the photos that the plan holds"


class Card(FrozenModel):
    """What one review added."""

    ids: tuple[str, ...]  # one, unless it stands for several that only a plan remembers
    label: str  # the files and folders, as the operator gave them
    photos: tuple[PhotoReading, ...] = ()
    repeated: int = 0  # further photos, which an earlier card has just as they are
    logs: tuple[LoggedFlight, ...] = ()
    window: TimeWindow | None = None  # if it chose the time that counts, for all cards
    marked: tuple[int, ...] = ()  # the flights that the operator had marked by then
    had_plan: bool = True  # with none, its logs are of another planner's flights
    # From a plan alone: the photos that logs stand in for.
    stand_ins: tuple[TakenPhoto, ...] = ()


class CardRecord(FrozenModel):
    """The content of STEM.review.json."""

    format: Literal[1] = 1
    cards: tuple[Card, ...] = ()
    taken_back: tuple[str, ...] = ()  # their ids, or a plan that holds them would bring them back

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(name for card in self.cards for name in card.ids)

    @property
    def window(self) -> TimeWindow:
        """The time from which photos count, as last chosen."""
        return next((card.window for card in self.cards[::-1] if card.window), ANY_TIME)

    @property
    def marked(self) -> set[int]:
        """The flights that were marked when a card was given, and so should be on the cards."""
        return {number for card in self.cards for number in card.marked}

    def with_card(
        self,
        label: str,
        contents: CardContents,
        window: TimeWindow | None,
        marked: Iterable[int] | None,
    ) -> "CardRecord":
        """The record with one more card; or as it is, if that has nothing new.

        `marked` are the flights that the operator has marked, or None if there is no plan.
        """
        known = {photo for card in self.cards for photo in card.photos}
        known_logs = [log for card in self.cards for log in card.logs]
        photos = [photo for photo in dict.fromkeys(contents.photos) if photo not in known]
        logs = [log for log in contents.logs if log not in known_logs]
        numbers = sorted({*(marked or ())} - self.marked) if contents.photos else []
        if not (photos or logs or numbers or window):
            return self
        card = Card(
            ids=(),
            label=label,
            photos=photos,
            repeated=len(contents.photos) - len(photos),
            logs=logs,
            window=window,
            marked=numbers,
            had_plan=marked is not None,
        )
        text = " ".join([*self.ids, *self.taken_back, card.model_dump_json()])
        ids = (hashlib.sha256(text.encode("utf-8")).hexdigest()[:12],)
        return self.model_copy(
            update={"cards": (*self.cards, card.model_copy(update={"ids": ids}))}
        )

    def without_last(self) -> "CardRecord":
        taken_back = (*self.taken_back, *self.cards[-1].ids)
        return CardRecord(cards=self.cards[:-1], taken_back=taken_back)

    def with_photos_of(self, held: PhotoRecord | None) -> "CardRecord":
        """The record with any photos that only a plan has, as one from another laptop may."""
        known = {*self.ids, *self.taken_back}
        if held is None or not (ids := [name for name in held.cards if name not in known]):
            return self
        photos = [
            PhotoReading(
                "", "plan", p.time_s, p.at, p.height_m, None, p.heading_deg, p.pitch_deg, p.view_m
            )
            for p in held.photos
            if not p.by_log
        ]
        stand_ins = [photo for photo in held.photos if photo.by_log]
        card = Card(
            ids=ids, label=FROM_THE_PLAN, photos=photos, marked=held.judged, stand_ins=stand_ins
        )
        return self.model_copy(update={"cards": (card, *self.cards)})
