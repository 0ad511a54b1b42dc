"""The sentences of a review."""

import pytest

from tests.findings import make_gap, make_review
from wadl_field.review import words
from wadl_field.review.findings import ReviewedFlight

NOTHING_LOST = {"gaps": (), "flights": ()}


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        (
            {"covered": 0.914, "missing_ha": 2.88, "specks": ()},
            "The photos cover 91.4% of the ground, and 2.9 ha is missing in 2 gaps.",
        ),
        (
            {"covered": 0.99999, "missing_ha": 0.03, "logs": 2},
            "The photos and the logs cover 99.9% of the ground, and 300 m² is missing in 2 gaps "
            "and 1 speck.",
        ),
        (
            {"covered": 0.9996, "missing_ha": 0.0036, **NOTHING_LOST},
            "The photos cover 99.9% of the ground, and only 36 m² is missing, in 1 speck too "
            "small to fly for.",
        ),
        (
            {"covered": 1, "missing_ha": 0, "specks": (), "photos": 0, "logs": 1, **NOTHING_LOST},
            "The log covers 100% of the ground, and there is no gap.",
        ),
        (
            {"covered": 1, "specks": (), "gaps": ()},
            "The photos cover 100% of the ground, but flight 2 has lanes with no photos.",
        ),
        (
            {"covered": 0, "photos": 0, "missing_ha": 9},
            "No photo counts, so all 9.0 ha of the ground is missing.",
        ),
        (
            {"covered": 0.5, "missing_ha": 4.5, "specks": ()},
            "The photos cover 50.0% of the ground, and 4.5 ha is missing in all, 2.9 ha of it in "
            "2 gaps.",
        ),
        (
            {"covered": 0.9, "missing_ha": 0.9, **NOTHING_LOST},
            "The photos cover 90.0% of the ground, and 0.90 ha is missing although it was flown "
            "as planned.",
        ),
        (
            {"covered": 1, "missing_ha": 0, "specks": (), "waiting": (3, 4), **NOTHING_LOST},
            "The photos cover 100% of the ground, but flights 3, 4 are still to fly.",
        ),
        ({"cards": ()}, "No card has been reviewed."),
    ],
)
def test_the_answer_is_one_sentence(fields, sentence):
    assert words.headline(make_review(**fields)) == sentence


def test_no_share_is_rounded_to_all_or_nothing():
    assert [words.covered_text(make_review(covered=share)) for share in (0, 1e-6, 1)] == [
        "0%",
        "0.1%",
        "99.9%",
    ]


def test_a_flight_says_where_it_broke_off_what_it_lost_and_what_stands_in():
    assert words.flight_line(make_review().flights[1]) == (
        "Flight 2: partly flown, with 28 photos of about 35. It broke off after waypoint 7, at "
        "46.501754, 8.000782. A stretch of 60 m has no photos."
    )
    assert words.flight_line(ReviewedFlight(4, "flown", 0, 30, by_log="a.bin")) == (
        "Flight 4: flown. The log a.bin stands in: it proves the path, and not the photos."
    )


def test_long_lists_are_cut_short_and_keep_the_flights_that_went_wrong():
    flown = [ReviewedFlight(number, "flown", 9, 9) for number in range(1, 40)]
    review = make_review(
        gaps=(make_gap((0, 0, 50, 50)),) * 30,
        flights=(*flown, ReviewedFlight(40, "partly", 3, 9)),
        ignored={"no_fix": 1200, "damaged": 1},
    )
    short, whole = ("\n".join(words.paragraphs(review, most)) for most in (8, None))
    assert len(short.splitlines()) < 20 and "And 22 more" in short
    assert "40 flights: 39 flown, 1 partly flown." in short and "Flight 40: partly" in short
    assert "Left out: 1,200 photos with no position, 1 photo damaged." in short
    assert "  30. 0.25 ha" in whole and "Flight 39: flown" in whole
