"""A review in words, the same for the command, the page and the app."""

from collections.abc import Iterator, Sequence

from wadl_field.planning.flown_ground import length_m
from wadl_field.review.findings import REASONS, Gap, Review, ReviewedFlight
from wadl_field.site.frame import position_text
from wadl_field.wording import count, flight_list, listed

NO_CARD = "No card has been reviewed."
STATE_WORDS = {"flown": "flown", "partly": "partly flown", "not flown": "not flown"}
_MOST_NAMED = 8  # flights in one phrase


def headline(review: Review) -> str:
    """The answer in one sentence: the share that is covered, and what is missing."""
    if not review.cards:
        return NO_CARD
    missing = size_text(review.missing_ha * 1e4)
    if not (review.photos or review.logs or review.covered):
        return f"No photo counts, so all {missing} of the ground is missing."
    covered = f"{_evidence(review)} {covered_text(review)} of the ground"
    specks = count(len(review.specks), "speck")
    if review.gaps:
        pieces = count(len(review.gaps), "gap") + f" and {specks}" * bool(review.specks)
        if _has_unseen_ground(review):
            pieces = f"all, {size_text(_listed_m2(review))} of it in {pieces}"
        return f"{covered}, and {missing} is missing in {pieces}."
    if lacking := [flight.number for flight in review.flights if flight.lost]:
        verb = "has" if len(lacking) == 1 else "have"
        return f"{covered}, but {some_flights(lacking)} {verb} lanes with no photos."
    if review.waiting:
        return f"{covered}, but {_still_to_fly(review)}."
    if _has_unseen_ground(review):
        return f"{covered}, and {missing} is missing although it was flown as planned."
    if review.specks:
        return f"{covered}, and only {missing} is missing, in {specks} too small to fly for."
    return f"{covered}, and there is no gap."


def covered_text(review: Review) -> str:
    """The share that is covered. It is not rounded to 0%, nor to 100% while any is missing."""
    if review.covered >= 1 and not (review.gaps or review.specks):
        return "100%"
    return f"{min(max(review.covered, 0.001), 0.999):.1%}" if review.covered > 0 else "0%"


def _listed_m2(review: Review) -> float:
    return sum(each.area_m2 for each in (*review.gaps, *review.specks))


def _has_unseen_ground(review: Review) -> bool:
    """Whether more is missing than the gaps and specks: ground that the plan's own photos miss."""
    return review.missing_ha * 1e4 > _listed_m2(review) + 1


def _still_to_fly(review: Review) -> str:
    verb = "is" if len(review.waiting) == 1 else "are"
    return f"{some_flights(review.waiting)} {verb} still to fly"


def _evidence(review: Review) -> str:
    """What covers the ground, with its verb."""
    if review.trusted:
        return "With your marks, the cards cover"
    if not review.logs:
        return "The photos cover"
    logs = "log" if review.logs == 1 else "logs"
    if review.photos:
        return f"The photos and the {logs} cover"
    return f"The {logs} cover{'s' * (review.logs == 1)}"


def size_text(area_m2: float) -> str:
    """The size of some ground, such as "6.2 ha", "0.35 ha" or "40 m²"."""
    if round(area_m2) < 1000:
        return f"{max(round(area_m2), 1)} m²"
    return f"{area_m2 / 1e4:,.{2 if area_m2 < 9950 else 1}f} ha"


def some_flights(numbers: Sequence[int]) -> str:
    """Flights by their numbers, such as "flights 1, 2", with only the first few of many."""
    more = len(numbers) - _MOST_NAMED
    return flight_list(numbers[:_MOST_NAMED]) + f" and {more} more" * (more > 0)


def gap_place(gap: Gap, review: Review) -> str:
    """Where a gap or a speck lies. Its area is named if the site has several."""
    return gap.place + f', in "{gap.area}"' * (len(review.site.areas) > 1)


def gap_flights(gap: Gap) -> str:
    """Which flights still to fly would cover some of a gap. Empty if none would."""
    return f"Still to fly there: {some_flights(gap.flights)}." if gap.flights else ""


def gap_line(gap: Gap, review: Review) -> str:
    """A gap or a speck by its size and its place."""
    where = f"{gap_place(gap, review)} ({position_text(gap.at)})"
    return f"{size_text(gap.area_m2)}, {where}. {gap_flights(gap)}".rstrip()


def specks_line(review: Review) -> str:
    """All the specks in one sentence. Empty if there are none."""
    if not review.specks:
        return ""
    size = size_text(sum(speck.area_m2 for speck in review.specks))
    verb = "is" if len(review.specks) == 1 else "in all are"
    return f"{count(len(review.specks), 'speck')} of {size} {verb} too small to fly for."


def flight_notes(flight: ReviewedFlight) -> Iterator[str]:
    """Sentences on where a flight broke off, what it lost, and the log that stands in for it."""
    if flight.broke_off_at:
        reached = flight.reached
        after = "" if reached is None else f" after waypoint {int(reached)},"
        if reached is not None and reached < 1:
            after = " before its first waypoint,"
        yield f"It broke off{after} at {position_text(flight.broke_off_at)}."
    if flight.lost:
        length = f"{sum(map(length_m, flight.lost)):,.0f} m"
        if len(flight.lost) == 1:
            yield f"A stretch of {length} has no photos."
        else:
            yield f"{len(flight.lost)} stretches of {length} in all have no photos."
    if flight.by_log:
        yield f"The log {flight.by_log} stands in: it proves the path, and not the photos."


def flight_line(flight: ReviewedFlight) -> str:
    """One flight: its state, its photos, and what went wrong."""
    photos = f", with {count(flight.photos, 'photo')} of about {flight.planned_photos:,}"
    state = f"Flight {flight.number}: {STATE_WORDS[flight.state]}{photos * bool(flight.photos)}."
    return " ".join([state, *flight_notes(flight)])


def flights_line(review: Review) -> str:
    """How many flights are in each state, as in "4 flights: 3 flown, 1 not flown." Or empty."""
    states: list[str] = [flight.state for flight in review.flights]
    counts = [f"{n} {words}" for state, words in STATE_WORDS.items() if (n := states.count(state))]
    return f"{count(len(states), 'flight')}: {', '.join(counts)}." if counts else ""


def photo_lines(review: Review) -> list[str]:
    """What was counted and by which rule, and the photos that were left out, by reason."""
    counted = count(review.photos, "photo")
    counted += f" and {count(review.logs, 'logged flight')}" * bool(review.logs)
    twice = f" Seen again and counted once: {count(review.repeated, 'photo')}."
    lines = [
        f"Counted: {counted}.{twice * bool(review.repeated)} "
        f"Ground is covered if it is {review.rule}."
    ]
    if reasons := [f"{count(n, 'photo')} {REASONS[key]}" for key, n in review.ignored.items()]:
        lines.append(f"Left out: {', '.join(reasons)}.")
    return lines


def paragraphs(review: Review, most: int | None = None) -> list[str]:
    """All that follows the headline, as plain text. A list is cut short after `most` lines."""
    gaps = [f"{n}. {gap_line(gap, review)}" for n, gap in enumerate(review.gaps, 1)]
    parts = [
        f"Gaps, from the largest:{_cut_short(gaps, most)}" * bool(gaps),
        specks_line(review),
        flights_line(review) + _cut_short(_flight_lines(review.flights, most), most),
        *photo_lines(review),
        f"Assumed:{listed(review.assumed)}" * bool(review.assumed),
    ]
    return [part for part in parts if part]


def _flight_lines(flights: Sequence[ReviewedFlight], most: int | None) -> list[str]:
    """A line for each flight. Of too many, those with nothing to add share one for their state."""
    if most is None or len(flights) <= most:
        return [*map(flight_line, flights)]
    plain: dict[str, list[int]] = {}
    lines = []
    for flight in sorted(flights, key=lambda flight: flight.state != "partly"):
        if flight.state == "partly" or any(flight_notes(flight)):
            lines.append(flight_line(flight))
        else:
            plain.setdefault(flight.state, []).append(flight.number)
    return [f"{state.capitalize()}: {some_flights(ns)}." for state, ns in plain.items()] + lines


def _cut_short(lines: list[str], most: int | None) -> str:
    if most is None or len(lines) <= most + 1:
        return listed(lines)
    return listed([*lines[:most], f"And {len(lines) - most:,} more, which the page lists."])


def views_title(review: Review) -> str:
    """What the shades of a review's map count."""
    if review.record.photos and all(photo.view_m is None for photo in review.record.photos):
        return "Photos within one spacing"
    return "Photos that hold each spot"


def is_taken_in(review: Review) -> bool:
    """Whether the plan has been made for just what this review finds missing."""
    reviewed = review.plan and review.plan.reviewed
    return bool(reviewed and set(reviewed.cards) == set(review.record.cards))


def next_step(review: Review) -> str:
    """What to do now, in words that fit every front."""
    if not review.cards:
        return "Give it a memory card, a folder of photos or a flight log."
    if not review.needs_flights:
        if _has_unseen_ground(review):
            return "A replan would fly nothing with these settings. The warning has the remedy."
        if review.logs:
            return "Nothing is left to fly, if the camera worked. Look at the photos before you go."
        return "Nothing is left to fly. Check sharpness and exposure yourself before you go."
    if review.waiting and is_taken_in(review):
        to_fly = some_flights(review.waiting)
        return f"The plan has taken this review in. Fly {to_fly}, and review again."
    first = "Review any card that you have not given yet."
    if review.waiting:
        first += f" {_still_to_fly(review).capitalize()}."
        return f"{first} Replan now or afterwards, to fly just what is missing."
    return f"{first} Then replan, to fly just what is missing."
