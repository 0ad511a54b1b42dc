"""Choosing which photos count, by the day or by typed times."""

from wadl_field.review.findings import Review
from wadl_field.review.record import CardRecord
from wadl_field.review.times import ANY_TIME, days_of, read_window, time_text
from wadl_field.tui.dialogs.basic import Menu
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.wording import count

TypedSpan = tuple[str, str]  # as --since and --until take them
NO_LIMIT = "any"
MOST_DAYS = 9  # each has a digit for its key


async def ask_time(cards: CardRecord, review: Review | None) -> TypedSpan | None:
    """Ask from when until when photos count. None leaves that as it is.

    A day is offered as a start only, so that the photos of flights still to come count too.
    """
    times_s = [photo.time_s for card in cards.cards for photo in card.photos]
    counted_s = [p.time_s for p in review.record.photos if not p.by_log] if review else []
    days = days_of([*counted_s, *(s for s in times_s if not cards.window.holds(s))])
    starts, choices, photos = {}, {}, 0
    for key, day in enumerate(days[:0:-1][:MOST_DAYS], 1):
        photos += day.photos
        starts[str(key)] = time_text(day.first_s)
        choices[str(key)] = f"From {day.date} on: {count(photos, 'photo')}"
    every = (
        f", from {days[0].date} on: {count(sum(d.photos for d in days), 'photo')}" if days else ""
    )
    choices |= {"a": f"All{every}", "t": "Type the times..."}
    heading = f"Photos of {len(days)} days: which count?" if starts else "Which photos count?"
    answer = await Menu(heading, choices).ask()
    if answer == "t":
        return await _times_form(cards, max(filter(None, times_s), default=None)).ask()
    return None if answer is None else (starts.get(answer, NO_LIMIT), NO_LIMIT)


def _times_form(cards: CardRecord, latest_s: float | None) -> Form[TypedSpan]:
    since_s, until_s = cards.window
    fields = [
        FormField("since", "From", "" if since_s is None else time_text(since_s), NO_LIMIT),
        FormField("until", "Until", "" if until_s is None else time_text(until_s - 1), NO_LIMIT),
    ]

    def read(texts: dict[str, str]) -> TypedSpan:
        span = texts["since"] or NO_LIMIT, texts["until"] or NO_LIMIT
        read_window(*span, ANY_TIME, latest_s)  # refuses what is no time
        return span

    text = "Give times by the camera's clock, such as 2026-12-24, 2026-12-24 14:30 or 14:30."
    return Form("Which photos count?", text, fields, read)
