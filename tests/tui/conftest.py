import asyncio
import gc
import inspect
import shutil
from contextlib import asynccontextmanager

import pytest
from textual.css.stylesheet import Stylesheet

from tests.tui.camp import SITE, Operator, render_screenshots_only
from wadl_field import save_plan
from wadl_field.planning.pipeline import plan_site
from wadl_field.project.paths import plan_path
from wadl_field.site.load import load_site
from wadl_field.tui import COLLECT_AFTER
from wadl_field.tui.app import FieldApp

PARSE_RULES, PARSED_RULES = Stylesheet._parse_rules, {}


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Run `async def` tests, each on a loop of its own."""
    if inspect.iscoroutinefunction(test := pyfuncitem.obj):
        arguments = {name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}
        asyncio.run(test(**arguments))
        return True


@pytest.fixture(autouse=True)
def collect_as_the_app_does():
    usual = gc.get_threshold()
    gc.set_threshold(COLLECT_AFTER)
    yield
    gc.set_threshold(*usual)


@pytest.fixture(autouse=True)
def capable_terminal(monkeypatch):
    monkeypatch.setattr("wadl_field.tui.base.likely_glyphs", lambda: "braille")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture(autouse=True)
def stylesheets_parsed_once(monkeypatch):
    """Each app would parse the same rules again, which is a twentieth of these tests' time."""

    def parse_rules(sheet, *source, **how):
        key = (*source, *how.items(), *sheet._variables.items())
        if key not in PARSED_RULES:
            PARSED_RULES[key] = PARSE_RULES(sheet, *source, **how)
        return PARSED_RULES[key]

    monkeypatch.setattr(Stylesheet, "_parse_rules", parse_rules)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "camp").mkdir()
    return tmp_path / "camp"


@pytest.fixture
def site(folder):
    (folder / "field.toml").write_text(SITE, encoding="utf-8")
    return folder / "field.toml"


@pytest.fixture(scope="session")
def saved_plan(tmp_path_factory):
    path = tmp_path_factory.mktemp("plan") / "field.toml"
    path.write_text(SITE, encoding="utf-8")
    save_plan(plan_site(load_site(path)), plan_path(path))
    return plan_path(path)


@pytest.fixture
def planned(site, saved_plan):
    """The site, with its plan beside it."""
    shutil.copy(saved_plan, plan_path(site))
    return site


@pytest.fixture
def launch(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("textual._compositor.Compositor.render_update", render_screenshots_only)

    @asynccontextmanager
    async def launch(path=None, size=(80, 24)):
        app = FieldApp(path, folder=folder, state=tmp_path / "state")
        async with app.run_test(size=size, notifications=True) as pilot:
            operator = Operator(pilot)
            await operator.settle()
            yield operator
        assert not (app.state_folder / "last-error.txt").exists() or operator.expects_a_bug

    return launch
