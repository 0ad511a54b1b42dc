"""The command `review`, what `replan` says after it, and the same from Python."""

import numpy as np
import pytest
from pytest import approx

import wadl_field
from tests.cli.camp import contents
from tests.review import trials
from tests.review.tagged import write_photo
from tests.sites import at


@pytest.fixture(scope="module")
def cards(planned_once, tmp_path_factory):
    """A card with flight 1, the first half of flight 2 and a photo with no fix; and the rest."""
    plan, folder = wadl_field.load_plan(planned_once), tmp_path_factory.mktemp("cards")
    first, second, *others = trials.exported_shots(plan, folder / "missions").values()
    half = len(second) // 2
    parts = {"morning": first + second[:half], "rest": sum(others, second[half:])}
    for name, shots in parts.items():
        trials.write_card(folder / name, trials.readings(shots, plan, np.random.default_rng(0)))
    write_photo(folder / "morning" / "indoors.JPG", None)
    return folder / "morning", folder / "rest"


def test_the_answer_comes_first_and_the_next_command_last(cli, plan, cards):
    result = cli("review", plan.name, cards[0], "--set", "survey.margin_m=1")
    first, *_, last = result.out.splitlines()
    assert first.startswith("The photos cover ") and " is missing in " in first
    assert "Flight 1: flown" in result.out and "Flight 2: partly flown" in result.out
    assert "It broke off" in result.out and "Left out: 1 photo with no position" in result.out
    assert last.endswith("wadl-field replan field.plan.json --set survey.margin_m=1")
    assert "Reading " in result.err and "Reading " not in result.out

    whole = cli("review", plan, cards[1]).out
    assert "100% of the ground" in whole and "replan" not in whole
    cli("review", plan, "--undo")
    assert cli("review", plan, "--undo").out.startswith("No card has been reviewed.")


def test_json_and_what_a_replan_says_of_the_review(cli, plan, cards):
    found = cli("review", plan, cards[0], "--out", "maps", "--json").json
    assert [flight["state"] for flight in found["flights"]][:3] == ["flown", "partly", "not flown"]
    assert found["photos"] == sum(flight["photos"] for flight in found["flights"])
    assert found["ignored"] == {"no_fix": 1}
    assert found["missing_ha"] == approx(9 * (1 - found["covered"]), abs=0.01)
    missing_m2 = sum(each["area_m2"] for each in found["gaps"] + found["specks"])
    assert missing_m2 / 1e4 == approx(found["missing_ha"], abs=0.01) and found["needs_flights"]
    assert found["flights"][1]["broke_off_at"] and found["flights"][0]["broke_off_at"] is None
    assert len(found["files"]) == len(contents(plan.parent / "maps")) == 3

    said = cli("replan", plan).out
    assert (
        f"A review is taken in: {found['photos']} photos. Only those say what flights 1, 2" in said
    )
    assert "wadl-field export" in cli("review", plan).out.splitlines()[-1]
    reviewed = cli("export", plan, "--format", "kml", "--json").json["reviewed"]
    assert (reviewed["photos"], reviewed["flights"]) == (found["photos"], [1, 2])


def test_a_site_with_no_plan_is_reviewed_and_replanned(cli, site, cards):
    found = cli("review", site, cards[0], "--json").json
    assert found["flights"] == [] and 0 < found["covered"] < 1
    replanned = cli("replan", site, "--json").json
    assert replanned["reviewed"]["photos"] == found["photos"] and replanned["stopped"] == []
    assert replanned["flights"] and replanned["points"] < 100


def test_ctrl_c_in_the_middle_of_a_card_changes_no_file(cli, plan, cards, monkeypatch):
    def interrupt(front, done, files):
        if done == 5:
            raise KeyboardInterrupt

    cli("review", plan, cards[0])
    before = contents(plan.parent)
    monkeypatch.setattr("wadl_field.cli.terminal.Terminal.reading", interrupt)
    result = cli("review", plan, cards[1], "--json", status=130)
    assert "no earlier review is lost" in result.json["error"]
    assert contents(plan.parent) == before


def test_a_script_reviews_one_path_and_is_warned_of_a_damaged_file(site, tmp_path):
    write_photo(tmp_path / "card" / "1.JPG", at(150, 150), above_launch_m=35, focal_35mm=None)
    (tmp_path / "card" / "2.JPG").write_bytes(b"")
    with pytest.warns(UserWarning, match="2.JPG"):
        review = wadl_field.review_photos(str(site), str(tmp_path / "card"))
    assert (review.photos, review.ignored) == (1, {"damaged": 1})
    assert wadl_field.review_photos(site, until="2001-01-01").photos == 0
    assert wadl_field.review_photos(site, undo=True).covered == review.covered
    with pytest.raises(TypeError, match="site or plan file"):
        wadl_field.review_photos(wadl_field.load_site(site))
