"""A review as the commands report it: the answer and a few short lists, or JSON."""

from collections.abc import Sequence
from pathlib import Path

from wadl_field.cli import output
from wadl_field.cli.summary import show_view_chart
from wadl_field.planning.flown_ground import length_m
from wadl_field.project.paths import is_plan_file, plan_path
from wadl_field.project.reviews import SavedReview
from wadl_field.review import words
from wadl_field.review.findings import Gap, Review, ReviewedFlight
from wadl_field.wording import listed

MOST_LISTED = 8  # gaps, or flights. The page has them all


def review_json(saved: SavedReview) -> dict[str, object]:
    review = saved.review
    return {
        "summary": words.headline(review),
        "photos": review.photos,
        "ignored": review.ignored,
        "repeated": review.repeated,
        "logs": review.logs,
        "covered": review.covered,
        "missing_ha": review.missing_ha,
        "rule": review.rule,
        "needs_flights": review.needs_flights,
        "gaps": [*map(_gap_json, review.gaps)],
        "specks": [*map(_gap_json, review.specks)],
        "flights": [_flight_json(flight, review) for flight in review.flights],
        "assumed": review.assumed,
        "cards": review.cards,
        "record": str(saved.file),
        "files": [*map(str, saved.pages)],
        "warnings": [*dict.fromkeys(saved.warnings)],
    }


def _gap_json(gap: Gap) -> dict[str, object]:
    return {
        "area_m2": gap.area_m2,
        "at": gap.at,
        "place": gap.place,
        "survey_area": gap.area,
        "flights": gap.flights,
    }


def _flight_json(flight: ReviewedFlight, review: Review) -> dict[str, object]:
    return {
        "number": flight.number,
        "state": flight.state,
        "photos": flight.photos,
        "planned_photos": flight.planned_photos,
        "log": flight.by_log,
        "broke_off_at": flight.broke_off_at,
        "reached": flight.reached,
        "lost": [
            {
                "from": review.frame.position(stretch[0]),
                "to": review.frame.position(stretch[-1]),
                "length_m": length_m(stretch),
            }
            for stretch in flight.lost
        ],
        "overrun": flight.overrun,
    }


def show_review(saved: SavedReview, source: Path, settings: Sequence[str]) -> None:
    """Say the answer, then what it rests on, and then what to do."""
    review = saved.review
    output.say(words.headline(review))
    if not review.cards:
        output.suggest("To review one", "review", source, "FOLDER")
        return
    show_view_chart(review, worst=True)
    for paragraph in words.paragraphs(review, MOST_LISTED):
        output.say(paragraph)
    if saved.pages:
        output.say(
            f"The map with every gap, and the gaps for other maps:{listed(map(str, saved.pages))}"
        )
    output.say(f"\n{words.next_step(review)}")
    if not review.needs_flights:
        return
    if review.waiting and words.is_taken_in(review):
        plan_file = source if is_plan_file(source) else plan_path(source)
        output.suggest("To write the missions", "export", plan_file)
    else:
        repeated = (word for setting in settings for word in ("--set", setting))
        output.suggest("To plan what is missing", "replan", source, *repeated)
