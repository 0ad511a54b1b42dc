"""A few whole screens. After a change that is meant, look at them and run --snapshot-update."""

import json

import pytest

from tests.planning import drawn
from tests.sites import box
from tests.tui.camp import SITE, Operator
from wadl_field import save_plan
from wadl_field.project.paths import plan_path
from wadl_field.site.load import load_site
from wadl_field.tui.app import FieldApp


@pytest.fixture
def small(site):
    """With a flight drawn by hand, so that a better planner does not change the picture."""
    text = SITE.replace(json.dumps(box(0, 0, 300, 300)), json.dumps(box(0, 0, 120, 120)))
    site.write_text(text.replace("drones = 2", "drones = 1"), encoding="utf-8")
    resolved = load_site(site)
    flight = drawn.flight(resolved, drawn.route(drawn.LOOP))
    save_plan(drawn.plan(resolved, flight), plan_path(site))
    return site


@pytest.mark.parametrize(
    ("keys", "size"),
    [
        pytest.param(["tab"], (80, 24), id="flight"),
        pytest.param(["t", "a", "8", "tab", "s", "w", "enter"], (80, 24), id="wind-in-sunlight"),
        pytest.param(["t", "e", "full_stop"], (80, 24), id="editing-in-sunlight"),
        pytest.param(["ctrl+g", "ctrl+g", "s"], (80, 24), id="settings-in-ascii"),
        pytest.param(["d", "space"], (200, 50), id="day-on-a-large-screen"),
    ],
)
def test_looks(snap_compare, small, tmp_path, keys, size):
    async def operate(pilot):
        operator = Operator(pilot)
        await operator.settle()
        await operator.press(*keys)
        operator.app.clear_notifications()  # or the picture would depend on the time
        operator.site_screen.say("")
        await operator.settle()

    app = FieldApp(small, folder=small.parent, state=tmp_path / "state")
    assert snap_compare(app, terminal_size=size, run_before=operate)
