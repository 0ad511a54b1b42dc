"""The flights' warnings as they are shown: once for the whole day, and briefly for each flight."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

from exporters.text import flights_in_words, span_m
from wadl_field.cautions import sentences
from wadl_field.cautions.ranks import Caution, Rank, worst_first
from wadl_field.cautions.sentences import Sentence
from wadl_field.site.model import Site
from wadl_field.wording import count, duration

MOST_PLACES = 3
SEE_CARDS = "on the briefing's cards and in the pilot's notes"


class WarnedFlight(Protocol):
    """What the wording needs of a plan's flight."""

    @property
    def number(self) -> int: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    @property
    def return_height_m(self) -> float: ...
    @property
    def out_of_sight_s(self) -> float: ...


class WarningCase(NamedTuple):
    """One warning of one flight, with what fills the gaps of its sentence."""

    flight: WarnedFlight
    gaps: dict[str, str]


class WarningTopic(NamedTuple):
    """One kind of warning: its sentence, its rank, and how its cases are put together."""

    sentence: Sentence
    rank: Rank
    for_day: Callable[[list[WarningCase], Site], str]  # to follow the flights' numbers
    for_card: Callable[[list[WarningCase], Site], str]  # of the cases of one flight


def day_warnings(flights: Iterable[WarnedFlight], site: Site) -> list[str]:
    """One warning for each topic, headed by its flights, worst first."""
    return worst_first(
        Caution(f"{_flights(cases).capitalize()}: {topic.for_day(cases, site)}", topic.rank)
        for topic, cases in _by_topic(flights)
    )


def card_warnings(flight: WarnedFlight, site: Site) -> list[str]:
    """One flight's warnings in short, with its own figures, worst first."""
    return worst_first(
        Caution(topic.for_card(cases, site), topic.rank) for topic, cases in _by_topic([flight])
    )


def _by_topic(flights: Iterable[WarnedFlight]) -> Iterator[tuple[WarningTopic, list[WarningCase]]]:
    """The cases of each topic. A sentence of no known topic is a topic by itself."""
    found: dict[WarningTopic, list[WarningCase]] = {topic: [] for topic in _TOPICS}
    for flight in flights:
        for warning in flight.warnings:
            if sentences.HIGH_GROUND.read(warning) is None:
                known = (topic for topic in found if topic.sentence.read(warning) is not None)
                topic = next(known, None) or _unchanging(warning, Rank.DOUBT)
                case = WarningCase(flight, topic.sentence.read(warning) or {})
                found.setdefault(topic, []).append(case)
    return ((topic, cases) for topic, cases in found.items() if cases)


def _unchanging(warning: str, rank: Rank, for_day: str = "", for_card: str = "") -> WarningTopic:
    """The topic of a sentence that has no gaps."""
    sentence = Sentence(warning.replace("{", "{{").replace("}", "}}"))
    return WarningTopic(
        sentence, rank, lambda *_: for_day or warning, lambda *_: for_card or warning
    )


def _flights(cases: list[WarningCase]) -> str:
    return flights_in_words(sorted({case.flight.number for case in cases}))


def _each(cases: list[WarningCase], gap: str) -> list[str]:
    """Each different filling of a gap, followed by its flights unless it holds for them all."""
    alike: dict[str, list[WarningCase]] = {}
    for case in cases:
        alike.setdefault(case.gaps[gap], []).append(case)
    return [
        words if _flights(some) == _flights(cases) else f"{words} ({_flights(some)})"
        for words, some in alike.items()
    ]


def _steep_ground(cases: list[WarningCase], _: Site) -> str:
    places = _each(cases, "place")
    if more := len(places[MOST_PLACES:]):
        places[MOST_PLACES:] = [f"and {count(more, 'more place')}, given {SEE_CARDS}"]
    said = sentences.STEEP_GROUND.fill(aside_m=cases[0].gaps["aside_m"], place="; ".join(places))
    return said.replace("It", "The aircraft", 1)


def _steep_ground_card(cases: list[WarningCase], _: Site) -> str:
    return (
        f"Steep ground rises to about its height within {cases[0].gaps['aside_m']} m, at "
        f"{cases[0].gaps['place']}. Fly higher, or draw a no-fly zone along the face."
    )


def _return_hazards(cases: list[WarningCase], site: Site) -> str:
    # An export may change this failsafe, so the saved words on it are not used.
    also = sentences.ON_SIGNAL_LOSS * (site.mission.on_signal_loss == "return")
    hazards = ", or ".join(_each(cases, "hazard"))
    return sentences.RETURN_HAZARD.fill(hazard=hazards, on_signal_loss=also)


def _return_hazards_card(cases: list[WarningCase], site: Site) -> str:
    also = ", also on signal loss," * (site.mission.on_signal_loss == "return")
    hazards = ", or ".join(_each(cases, "hazard"))
    return f"Its straight return-to-home{also} may {hazards}. On a recall, fly it home by hand."


def _return_too_high(cases: list[WarningCase], _: Site) -> str:
    heights = span_m(case.flight.return_height_m for case in cases)
    said = sentences.RETURN_TOO_HIGH.fill(**cases[0].gaps)
    return said.replace(" is above", f", {heights}, is above", 1)


def _return_too_high_card(cases: list[WarningCase], _: Site) -> str:
    return (
        f"Its return height is above the limit of {cases[0].gaps['ceiling_m']} m. Check that the "
        "rules and the aircraft allow it; if not, fly it home by hand."
    )


def _behind_a_hill(cases: list[WarningCase], _: Site) -> str:
    worst = max((case.flight for case in cases), key=lambda flight: flight.out_of_sight_s)
    time = duration(worst.out_of_sight_s)
    time = f"up to {time} (flight {worst.number})" if cases[1:] else time
    return (
        f"Hills put the aircraft out of its pilot's sight for {time}, and the radio link may go "
        f"too. Post observers at the places given {SEE_CARDS}, or plan again with "
        "aircraft.line_of_sight = true."
    )


def _behind_a_hill_card(cases: list[WarningCase], _: Site) -> str:
    return (
        "Out of sight behind a hill for {time}, and the radio link may go too. {where}. Post an "
        "observer who can see it there, and expect its action on signal loss."
    ).format(**cases[0].gaps)


def _over_holes(cases: list[WarningCase], _: Site) -> str:
    said = sentences.OVER_A_HOLE.fill(hole="; and in ".join(_each(cases, "hole")))
    return said.replace("It", "The aircraft", 1)


def _over_holes_card(cases: list[WarningCase], _: Site) -> str:
    holes = "; and in ".join(_each(cases, "hole"))
    return f"It transits over a hole in {holes}. Check that aircraft may pass above that."


_TOPICS = (
    WarningTopic(sentences.STEEP_GROUND, Rank.COLLISION, _steep_ground, _steep_ground_card),
    WarningTopic(sentences.RETURN_HAZARD, Rank.RECALL, _return_hazards, _return_hazards_card),
    _unchanging(
        sentences.HEADWIND,
        Rank.RECALL,
        for_card="The way home is into the wind, which its own low-battery return may not allow "
        "for. Recall it early if the battery runs low.",
    ),
    WarningTopic(sentences.BEHIND_A_HILL, Rank.RULES, _behind_a_hill, _behind_a_hill_card),
    WarningTopic(sentences.RETURN_TOO_HIGH, Rank.RULES, _return_too_high, _return_too_high_card),
    _unchanging(
        sentences.UNKNOWN_SKYLINE,
        Rank.RULES,
        for_day=sentences.UNKNOWN_SKYLINE.replace("Its", "The", 1),
    ),
    WarningTopic(sentences.OVER_A_HOLE, Rank.DOUBT, _over_holes, _over_holes_card),
)
