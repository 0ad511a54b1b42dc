"""Each warning is said once and worst first, and what is pressing is kept apart from the rest."""

import re

import pytest

from exporters import FORMATS
from tests.exporters.days import busy_plan, notes_of
from tests.sites import box, make_site, shape
from wadl_field.cautions.ranks import Caution, Rank, by_urgency, rank_of
from wadl_field.cautions.topics import card_warnings
from wadl_field.exporting.day import build_day
from wadl_field.planning import cautions
from wadl_field.planning.preview import describe
from wadl_field.site.checks import setting_warnings

# As plan files hold them. They are spelled out, since saved plans must go on being understood.
STRAIGHT = "The aircraft's own straight return-to-home may"
BY_HAND = "On a recall, fly it home by hand."
NESTS = f'{STRAIGHT} cross no-fly zone "nests {{1}}". {BY_HAND}'
BOUNDARY = (
    f"{STRAIGHT} leave the boundary. {BY_HAND} It returns so on signal loss too, unless "
    'mission.on_signal_loss = "continue".'
)
TOO_HIGH = (
    "The return height is above survey.max_altitude_m (120 m) over the launch spot. Check that the "
    "rules and the aircraft's own height limit allow it; if not, fly it home by hand or launch "
    "from higher ground."
)
FILLED = "Holes in the elevation data were filled."
UNHEARD_OF = "It {may} do something new."


def high_ground(ground_m):
    return (
        f"{STRAIGHT} cross high ground, {ground_m} m above the launch spot. "
        f"Set the return height to {ground_m + 70} m before take-off."
    )


def steep(place):
    return (
        f"It passes within 10 m of steep ground that rises to about its own height, at {place}. "
        "Heights follow only the ground straight below. Fly higher, or draw a no-fly zone along "
        "the face."
    )


def hidden(seconds):
    return (
        f"It flies behind a hill for {seconds} s in all, out of the pilot's sight, and the radio "
        "link may go too. That begins 9 s after take-off, past waypoint 2, at 1.5, 2.5. Post an "
        "observer who can see it there, and expect its action on signal loss. Or plan again with "
        "aircraft.line_of_sight = true."
    )


@pytest.fixture(scope="module")
def plan():
    """Five flights over hills. Flight 2 has nothing but high ground on its way home."""
    plan = busy_plan(survey={"terrain": "hills.tif"})
    own = {
        1: (60, 20, [UNHEARD_OF, TOO_HIGH, hidden(20), NESTS]),
        2: (45, 0, []),
        3: (90, 50, [TOO_HIGH, hidden(50), NESTS, BOUNDARY]),
        5: (0, 0, [steep("5.5, 6.5")]),
        9: (70, 0, [TOO_HIGH, NESTS, steep("7.5, 8.5")]),
    }
    flights = [
        plan.flights[0].model_copy(
            update={
                "number": number,
                "return_height_m": ground_m + 70,
                "out_of_sight_s": hidden_s,
                "warnings": (*[high_ground(ground_m)] * bool(ground_m), *warnings),
            }
        )
        for number, (ground_m, hidden_s, warnings) in own.items()
    ]
    return plan.model_copy(update={"flights": (*flights,), "warnings": (cautions.FLAT_RULE,)})


def test_each_topic_comes_once_with_its_flights_and_worst_first(plan):
    cliffs, recall, sight, height, slow, unknown = plan.all_warnings
    assert cliffs.startswith("Flights 5 and 9: ") and "5.5, 6.5 (flight 5); 7.5, 8.5 (f" in cliffs
    assert recall.startswith("Flights 1, 3 and 9: ") and recall.count("signal loss") == 1
    assert '"nests {1}", or leave the boundary (flight 3).' in recall
    assert sight.startswith("Flights 1 and 3: ") and "up to 50 s (flight 3)" in sight
    assert height.startswith("Flights 1, 3 and 9: The return height, 130 to 160 m, is above")
    assert (unknown, slow) == (f"Flight 1: {UNHEARD_OF}", cautions.FLAT_RULE)
    assert not by_urgency(plan.all_warnings).good_to_know  # slower flights eat into the reserve


def test_a_card_has_its_flights_own_figures_and_the_failsafe_as_it_now_is(plan):
    recall, sight, height, unknown = card_warnings(plan.flights[0], plan.site)
    assert "nests" in recall and "signal loss" in recall and "boundary" not in recall
    assert "for 20 s" in sight and "at 1.5, 2.5" in sight
    assert "120 m" in height and unknown == UNHEARD_OF
    mission = plan.site.mission.model_copy(update={"on_signal_loss": "continue"})
    site = plan.site.model_copy(update={"mission": mission})
    assert "signal loss" not in card_warnings(plan.flights[2], site)[0]


def test_a_return_height_is_a_figure_to_set_in_the_notes_and_on_the_card(plan):
    day = build_day(plan.model_copy(update={"warnings": (*plan.warnings, FILLED)}))
    notes = " ".join(notes_of(day, "litchi").split())
    pressing, heights, others = re.split("SET THE RETURN HEIGHT|GOOD TO KNOW", notes)
    assert all(warning in pressing for warning in plan.all_warnings)
    assert "high ground" not in pressing and FILLED in others
    assert "70 to 160 m" in heights and "high ground on flights 1, 2, 3 and 9." in heights
    assert "115 m above the launch spot. SET IT. Ground on the way home rises 45 m." in others
    page = FORMATS["briefing"].write(day).files["briefing.html"].decode()
    (notice,) = re.findall('<section class="notice warning">.*?</section>', page, re.DOTALL)
    assert notice.count("<li>") == 6 and page.count(FILLED) == 1
    card = re.findall("<article.*?</article>", page, re.DOTALL)[1]
    assert "Set the return height to <b>115 m" in card and "rises 45 m" in card
    assert "Before launch" not in card


def test_the_warnings_of_a_site_are_ranked_by_their_words():
    camera = {"sensor_mm": (13.2, 8.8), "focal_mm": 8.8, "pixels": (5472, 3648)}
    site = make_site(
        [shape(box(0, 0, 60, 60), name=name) for name in "ab"],
        aircraft={"line_of_sight": True},
        camera=camera | {"min_interval_s": 20, "shutter_s": 0.1},
        fleet={"chargers": 3},
    )
    pressing, others = by_urgency([*setting_warnings(site), *describe(site).warnings])
    assert [rank_of(warning).name for warning in pressing] == [
        "COLLISION",
        "RULES",
        "DOUBT",
        "PHOTOS",
        "PHOTOS",
    ]
    assert [warning.split()[0] for warning in others] == ["Area", "fleet.chargers"]
    assert rank_of("Words that nobody knows.") == Rank.DOUBT
    assert rank_of(Caution(cautions.NO_TERRAIN, Rank.REMARK)) == Rank.REMARK
