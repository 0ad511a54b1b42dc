"""How bad each warning is, and so whether it must be seen to before launch."""

import re
from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple, Self

from wadl_field.wording import Advice


class Rank(IntEnum):
    """What is at stake if a warning is ignored. The worst comes first."""

    WRONG_PLAN = auto()  # these are not the missions to fly
    COLLISION = auto()
    RECALL = auto()  # the aircraft may not come back safely by itself
    RULES = auto()  # of height and of sight
    DOUBT = auto()  # also any warning that has no rank, so that none is played down
    PHOTOS = auto()
    ADVICE = auto()  # this and the next are only good to know
    REMARK = auto()


class Caution(Advice):
    """A warning that knows its rank. It is a string still, for scripts and for JSON."""

    rank: Rank

    def __new__(cls, text: str, rank: Rank = Rank.DOUBT, in_app: str = "") -> Self:
        caution = super().__new__(cls, text, in_app)
        caution.rank = rank
        return caution


# A plan file holds the warnings of its site and its ground as bare sentences, so these are known
# by their words. Words that a release has saved must stay here, even if they are no longer said.
_SAVED_WORDS = {
    Rank.WRONG_PLAN: (
        r"^No home was given",
        r" has a geofence that these flights do NOT keep to",
        r"^The timetable has .* in the air",
    ),
    Rank.COLLISION: (
        r"^No terrain file",
        r" has zeros behind a sheer edge",
        r" holds only zeros under this site",
        r" If that is the sea floor",
        r" names no unit of height",
        r" among trees, wires and people",
        r" is NOT no-fly",
        r" has pins or lines, and flights keep only",
    ),
    Rank.RULES: (r"^aircraft\.line_of_sight is set",),
    Rank.PHOTOS: (
        r"^The camera is too slow",
        r"^Photos will blur",
        r" m apart leave gaps: ",
        r"^The lanes put each spot in",
        r"^No grid point falls in",
        r'^Area ".*" is not photographed',
    ),
    Rank.ADVICE: (
        r"^This plan has the least flying",
        r"^Holes in the elevation data were filled",
        r"^Areas? .* adds? nothing: ",
        r'^Area ".*" overlaps ".* is flown once',
        r'^Corridor ".*" is too narrow for lanes',
    ),
    Rank.REMARK: (
        r"^survey\.overlap is not used",
        r"^fleet\.chargers and fleet\.charge_min are not used",
        r"^Transit is flown at",
        r": All its \d+ shapes are used: ",
        r"so its shapes have no names\.$",
        r"so the crs given is not used\.$",
        r"If names look wrong, save it as UTF-8\.$",
    ),
}


def rank_of(warning: str) -> Rank:
    """A warning's own rank, or else that of its words."""
    if isinstance(warning, Caution):
        return warning.rank
    ranks = (rank for rank, words in _SAVED_WORDS.items() if re.search("|".join(words), warning))
    return next(ranks, Rank.DOUBT)


def worst_first(warnings: Iterable[str]) -> list[str]:
    """Each warning once, by rank. Those of one rank keep their order."""
    return sorted(dict.fromkeys(warnings), key=rank_of)


class Urgency(NamedTuple):
    """Warnings in the two lists that every front shows, each worst first."""

    before_launch: list[str]
    good_to_know: list[str]


def by_urgency(warnings: Iterable[str]) -> Urgency:
    """Part what must be done before launch from what is only good to know."""
    ordered = worst_first(warnings)
    pressing = sum(rank_of(warning) < Rank.ADVICE for warning in ordered)
    return Urgency(ordered[:pressing], ordered[pressing:])
