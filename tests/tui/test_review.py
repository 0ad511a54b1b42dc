"""Reviewing cards in the app."""

import re
import shutil
import threading

import numpy as np
import pytest
import shapely

import wadl_field
from tests.cli.camp import contents
from tests.review import trials
from tests.review.tagged import write_photo
from tests.sites import at
from wadl_field.cli import main
from wadl_field.review.cards import read_jpeg

DAY_S = 24 * 3600


@pytest.fixture(scope="module")
def card(saved_plan, tmp_path_factory):
    """Flight 1 whole, and flight 2 with its camera off in the middle."""
    plan, folder = wadl_field.load_plan(saved_plan), tmp_path_factory.mktemp("card")
    shots = trials.exported_shots(plan, folder / "missions")
    kept = shots[1] + shots[2][:4] + shots[2][-4:]
    return trials.write_card(folder / "card", trials.readings(kept, plan, np.random.default_rng(0)))


async def give(op, card):
    await op.press("m")
    await op.type(f"{card}/")
    await op.press("enter")
    await op.until(op.workspace.path.with_name("field-review").joinpath("gaps.kml").exists)


async def test_a_card_is_reviewed_and_its_gaps_are_planned(launch, planned, card, tmp_path):
    commands = shutil.copytree(planned.parent, tmp_path / "commands")
    assert main(["review", str(commands / planned.name), str(card)]) == 0
    async with launch(planned) as op:
        await op.press("d")
        await give(op, card)
        assert re.match(r"The photos cover .* 1 flown, 1 partly flown", op.panel)
        assert contents(planned.parent) == contents(commands)

        await op.press("tab", "z")
        gap = op.state.review.gaps[0]
        assert ">1<" in op.screen and "{:.6f}, {:.6f}".format(*gap.at) in op.panel
        await op.press("escape")
        assert re.match(r"2 of .* ✓ flown .* ! partly 8/", op.panel)
        green = shapely.union_all([ground.shape for ground in op.state.scene.flown])
        missing = shapely.union_all(op.state.reviewed.map.gaps)
        assert green.area > 10_000 and green.intersection(missing).area < 1

        await op.press("m", "r")
        await op.finish_planning()
        assert len(op.workspace.plan.reviewed.photos) == op.state.review.photos
        assert not op.workspace.plans.has_news


async def test_with_no_plan_a_day_is_chosen_and_reviews_are_taken_back(launch, site, tmp_path):
    for number, day in enumerate((0, 30, 30)):
        path, time_s = tmp_path / "card" / f"{number}.JPG", trials.MORNING_S + day * DAY_S + number
        write_photo(path, at(60 + 90 * number, 150), time_s=time_s, above_launch_m=35)
    async with launch(site) as op:
        await give(op, tmp_path / "card")
        await op.until(lambda: op.app.screen.is_modal)
        assert "From 2027-01-23 on: 2 photos" in op.dialog
        await op.press("1")
        await op.until(lambda: op.state.review and op.state.review.ignored == {"other_time": 1})
        await op.press("i", "t")
        await op.type("noon")
        await op.press("enter")
        assert '"noon" is not a time' in op.dialog

        await op.press("escape", "u", "t")
        await op.until(lambda: op.state.review and op.state.review.photos == 3)
        await op.press("w")
        assert "hide gaps. Press i to choose which count." in op.dialog
        await op.press("escape", "u", "t")
        assert "No card has been reviewed" in op.panel
        assert b"No card" in contents(site.parent)["field-review/review.html"]


async def test_escape_stops_a_card_and_another_programs_review_shows(
    launch, site, card, monkeypatch
):
    go_on = threading.Event()
    monkeypatch.setattr("wadl_field.review.cards.read_jpeg", lambda _: go_on.wait())
    async with launch(site) as op:
        try:
            await op.press("m")
            await op.type(f"{card}/")
            await op.press("enter")
            await op.until(lambda: "0 of " in str(op.site_screen.panel.summary.content))
            await op.press("f5")
            assert "A card is being read" in op.dialog
            await op.press("enter", "escape")
            await op.until(lambda: not op.state.card_run)
        finally:
            go_on.set()
        assert set(contents(site.parent)) == {site.name}
        monkeypatch.setattr("wadl_field.review.cards.read_jpeg", read_jpeg)
        wadl_field.review_photos(site, card)
        await op.until(lambda: op.state.review)
        assert op.panel.startswith("The photos cover ")
