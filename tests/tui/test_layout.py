"""The frames, tabs and cards at each size, and the keys that the bars name."""

import math
import re

from wadl_field.tui.panels.cards import Cards
from wadl_field.tui.panels.flights import FlightsPanel
from wadl_field.tui.themes import FLIGHT_COLOURS, NIGHT, PALETTES, SUNLIGHT


def test_each_theme_has_every_colour_of_the_palette():
    for theme in (NIGHT, SUNLIGHT):
        palette = PALETTES[theme.name]
        assert palette.flights == [
            theme.variables[f"flight-{n + 1}"] for n in range(FLIGHT_COLOURS)
        ]
        assert (len(palette.tiles), len(palette.views)) == (6, 3)


async def test_the_room_is_used_at_each_size(launch, planned, monkeypatch):
    async with launch(planned, (200, 50)) as op:
        plan, cards = op.workspace.plan, op.site_screen.cards
        assert "e Edit s Settings h Homes d Survey day" in op.words(op.site_screen.tabs)
        assert re.search("Plan .* Site .* Lanes 30 m apart .* hills are unknown", op.words(cards))
        assert f"{plan.stops} corners" in op.panel and "stop" not in op.screen
        await op.press("tab")
        height = f"{math.ceil(plan.flights[0].return_height_m)} m"
        assert re.search(f"Flight 1 .* Return height {height} .* Height profile", op.words(cards))
        with monkeypatch.context() as patch:
            redrawn = []
            patch.setattr(FlightsPanel, "redraw", redrawn.append)
            patch.setattr(Cards, "show", lambda *shown: redrawn.append(shown))
            await op.press("shift+right", "plus")
            assert not redrawn

        await op.click_text("Survey day")
        assert op.site_screen.mode == "day"
        assert "h Homes" not in op.screen  # here h marks a flight as stopped
        await op.resize(120, 35)
        assert f"Return height {height}" in op.words(cards) and "1 camp" in op.panel
        await op.resize(80, 24)
        assert "─ Survey day ─" in op.screen and "1 camp" in op.panel
        assert f"return height {height}" in op.panel and op.state.view.columns == 43


async def test_the_keys_that_are_named_work_in_a_text_field(launch, site):
    site.write_text(
        site.read_text("utf-8").replace("[survey]", "[survey]\ncrosshatch = true"), "utf-8"
    )
    async with launch(site, (120, 35)) as op:
        assert "9.0 ha, 100 points" in op.screen  # though each is flown over twice
        await op.click_text("Views")
        assert op.site_screen.mode == "flights" and "Views needs a plan" in op.screen
        await op.press("s")
        await op.set("survey.spacing_m", "-1")
        await op.press("ctrl+s")
        assert "PROBLEM: f6" in op.screen and "which has a problem: f6." in op.screen
        await op.press("f6")
        assert "Warnings and notes" in op.screen and op.dialog
        await op.press("escape")
        await op.click_text("PROBLEM")
        assert op.dialog and op.workspace.draft.setting("survey.spacing_m") == -1
        await op.press("escape")
        op.site_screen.say("The search for homes has ended. h shows it.")
        await op.settle()
        assert "esc, then h shows it" in op.screen
        await op.press("escape")
        assert "PROBLEM: w" in op.screen
