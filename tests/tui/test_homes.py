"""Suggested homes in the app: searching, looking, and taking one option as one edit."""

import threading

import numpy as np
import pytest

import wadl_field
from tests.home_search import small_home_search  # noqa: F401
from tests.sites import at
from tests.tui.camp import HOSTILE, SITE, kml, metres
from wadl_field.planning.homes import search

SMALL = SITE.replace("spacing_m = 30", "spacing_m = 150").replace("drones = 2", "drones = 1")


@pytest.fixture(autouse=True)
def two_counts(monkeypatch):
    monkeypatch.setattr(search, "USUAL_HOMES", 2)


async def searched(op):
    await op.until(lambda: not op.site_screen.homes.is_searching and "..." not in op.panel)


async def test_an_option_is_shown_and_enters_a_site_with_no_home_only_when_taken(launch, site):
    site.write_text(text := SMALL[: SMALL.index("[[home]]")], encoding="utf-8")
    async with launch(site) as op:
        await op.press("e", "a", "h", "s")
        await searched(op)
        two = wadl_field.suggest_homes(site).options[1]
        assert f"2 {two.flights} {two.minutes:.1f}" in op.panel
        assert "Nobody has looked" in op.panel and "(1)" in op.screen and "(2)" not in op.screen
        await op.press("down")
        assert "(2)" in op.screen and not op.workspace.unsaved
        await op.press("enter")
        assert tuple(home.at for home in op.site.homes) == two.homes
        assert site.read_text(encoding="utf-8") == text
        await op.press("u")
        assert not op.workspace.unsaved
        await op.press("y", "ctrl+s")
    assert tuple(home.at for home in wadl_field.load_site(site).homes) == two.homes
    assert site.read_text(encoding="utf-8").startswith(text)


async def test_keys_work_during_a_search_and_a_file_gives_the_ground(launch, site, monkeypatch):
    site.write_text(SMALL, encoding="utf-8")
    (site.parent / "spots.kml").write_text(kml(**{HOSTILE: at(150, -80)}), encoding="utf-8")
    go_on, lay_out = threading.Event(), search.lay_out
    monkeypatch.setattr(search, "lay_out", lambda site: go_on.wait(90) and lay_out(site))
    async with launch(site) as op:
        try:
            await op.press("h", "escape")
            assert "Stopping" in op.panel
        finally:
            go_on.set()
        await op.press("g", "f", *"spots", "enter")
        await searched(op)
        assert "within spots.kml" in op.panel and "Not with 2" in op.panel
        await op.press("w")
        assert "only 1 spot" in op.dialog and "(press g)" in op.dialog
        await op.press("escape", "enter")
        (home,) = op.site.homes
        assert home.name == HOSTILE and np.allclose(metres(home.at), (150, -80), atol=0.1)
        await op.press("h", "a", "3", "tab", "n", "enter")  # a wind, which the search did not know
        assert "Stale" in op.panel and "(1)" not in op.screen
