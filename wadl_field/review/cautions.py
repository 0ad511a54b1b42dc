"""What a review tells the operator of the limits of its own answer."""

from collections.abc import Iterator, Sequence

from wadl_field.planning.plan import TakenPhoto
from wadl_field.planning.taken.photos import PhotoGround
from wadl_field.planning.views import span_text
from wadl_field.review.findings import ReviewedFlight
from wadl_field.review.record import CardRecord
from wadl_field.review.stand_ins import StandIns
from wadl_field.review.times import DAY_S, days_of
from wadl_field.site.model import Site
from wadl_field.wording import Advice, count, flight_list, listed

OVERRUN = 0.05
ONE_SURVEY_S = 7 * DAY_S  # cards of different days within this are of a survey of several days
MOST_LISTED = 6


def rule_text(needs: Sequence[int], photos: Sequence[TakenPhoto], has_camera: bool) -> str:
    """What counts as covered, to follow "ground is covered if it is"."""
    known = {photo.view_m is not None for photo in photos} or {has_camera}
    asked = span_text((min(needs), max(needs)))
    rules = ["in a photo" if asked == "1" else f"in {asked} photos or more"] * (True in known)
    return ", or ".join(rules + ["within one spacing of a photo"] * (False in known))


def trust_notes(numbers: Sequence[int]) -> Iterator[str]:
    if numbers:
        yield (
            f"For {flight_list(sorted(numbers))}, your mark stands in for the photos until another "
            "card is reviewed."
        )


def day_warnings(record: CardRecord, photos: Sequence[TakenPhoto]) -> Iterator[str]:
    """A warning if the photos are of several days, unless the operator has seen to that.

    A card for each day of one survey needs none.
    """
    days = days_of(photo.time_s for photo in photos)
    if len(days) < 2 or record.cards[-1].window:
        return
    used_s = {photo.time_s for photo in photos}
    newest = days_of(p.time_s for p in record.cards[-1].photos if p.time_s in used_s)
    if len(newest) > 1 or (newest and days[-1].first_s - days[-2].last_s > ONE_SURVEY_S):
        text = (
            f"The photos are of {len(days)} days, and all of them count:"
            f"{listed(map(str, days[-MOST_LISTED:]))}\nAn earlier survey's photos would hide gaps."
        )
        yield Advice(
            f"{text} To count the last day alone, review with --since {days[-1].date}. To keep "
            "all, with --since any.",
            in_app=f"{text} Press i to choose which count.",
        )


def log_warnings(logs: StandIns, without_fix: int) -> Iterator[str]:
    if logs.standing_in:
        stands = "stands" if len(logs.standing_in) == 1 else "stand"
        check = "Look through the card, and see that the camera took them."
        if without_fix:
            check = (
                f"Those flights should have taken about {count(len(logs.photos), 'photo')}, and "
                f"the cards have {without_fix:,} with no position."
            )
        yield (
            f"{count(len(logs.standing_in), 'log')} {stands} in for photos. A log proves the path "
            f"and not the photos. {check}"
        )
    elif without_fix and not logs.by_flight:
        yield (
            f"With no position, {count(without_fix, 'photo')} cannot be placed. If they are of "
            "this survey, review the logs of their flights too."
        )
    if names := [log.name for log in logs.strangers]:
        more = [f"and {len(names) - MOST_LISTED} more"] * (len(names) > MOST_LISTED)
        yield (
            "These logs follow no flight of this survey, and are left out. If one should, give the "
            f"plan that it was flown from:{listed([*names[:MOST_LISTED], *more])}"
        )


def unproven_warnings(numbers: Sequence[int]) -> Iterator[str]:
    if numbers:
        yield (
            f"No card so far has the photos of {flight_list(sorted(numbers))}, which you marked as "
            "launched. That ground counts as missing, and a replan flies it again. If the photos "
            "are on another card, review that one first."
        )


def unseen_warnings(unseen_m2: float, site: Site) -> Iterator[str]:
    if unseen_m2:
        remedy = "Give the site its [camera] and survey.side_overlap in place of a spacing"
        if not site.survey.fill_gaps:
            remedy = "Set survey.fill_gaps = true"
        text = (
            f"{unseen_m2 / 1e4:,.2f} ha is in no photo although it was flown as planned, and a "
            f"replan with these settings would not fly it. {remedy}, and then"
        )
        yield Advice(f"{text} replan with the edited site file (--site).", f"{text} press r.")


def terrain_warnings(ground: PhotoGround) -> Iterator[str]:
    if ground.site.survey.terrain and not ground.terrain:
        yield (
            "The site's elevation file cannot be read, so the ground is taken as level and each "
            "photo as from the survey height. Put the file back, and review again."
        )


def overrun_warnings(flights: Sequence[ReviewedFlight]) -> Iterator[str]:
    late = [f"flight {f.number} by {f.overrun:.0%}" for f in flights if (f.overrun or 0) > OVERRUN]
    if late:
        text = (
            f"Some flights ran over their plan, so the next may outlast their batteries: "
            f"{', '.join(late)}."
        )
        yield Advice(
            f"{text} Run wadl-field calibrate on the same files, with --site and --write, before "
            "you plan more.",
            # The app has no key for calibrating.
            in_app=f"{text} Before you plan more, press s and shorten the time per battery, or "
            "fit the aircraft's settings to these files with the command wadl-field calibrate.",
        )
