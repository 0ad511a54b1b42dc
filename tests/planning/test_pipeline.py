import json
import subprocess
import sys
import threading

import pytest
import shapely

from sample_sites import SAMPLES
from tests.conftest import LONG
from tests.sites import at, box, make_site, ring, shape
from wadl_field.errors import NoPlanError, StoppedError
from wadl_field.exporting.export import export_plan
from wadl_field.planning import events
from wadl_field.planning.instance import build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.preview import describe, preview
from wadl_field.planning.run import PlanningRun
from wadl_field.site.load import load_site

FENCE = [(0, 0), (900, 20), (930, 260), (500, 330), (20, 280)]
NIPPED = [(0, 0), (855, 19), (911.25, 110), *FENCE[2:]]


def field(corners=FENCE, effort="off", **tables):
    tables = {"aircraft": {"flight_min": 9}, "solver": {"effort": effort}} | tables
    return make_site(
        [shape(ring(corners))], **{"homes": [{"name": "a", "at": at(450, -20)}]} | tables
    )


def missions(plan):
    return {flight.waypoints for flight in plan.flights}


@pytest.fixture
def cold(tmp_path, monkeypatch):
    monkeypatch.setenv("WADL_FIELD_CACHE", str(tmp_path))


def test_jobs_and_the_cache_change_no_flight(cold, monkeypatch, tmp_path):
    first, warm = plan_site(field(), jobs=1), plan_site(field(), jobs=2)
    monkeypatch.setenv("WADL_FIELD_CACHE", str(tmp_path / "other"))
    assert first.flights == warm.flights == plan_site(field(), jobs=3).flights
    assert first.statistics.tiles_solved > warm.statistics.tiles_solved == 0


def test_a_new_battery_or_home_solves_no_tile_and_an_edit_only_its_own(cold):
    plan = plan_site(field())
    moved = field(aircraft={"flight_min": 12}, homes=[{"name": "b", "at": at(0, 400)}])
    assert plan_site(moved).statistics.tiles_solved == 0
    other_battery = field(NIPPED, aircraft={"flight_min": 12})
    assert 1 <= plan_site(other_battery, previous=plan).statistics.tiles_solved <= 2


def test_stages_tiles_and_better_plans_are_reported_in_order():
    seen = []
    plan = plan_site(field(effort="quick"), on_event=seen.append)
    stages = [e.name for e in seen if isinstance(e, events.StageBegun) and e.name != "compile"]
    assert stages == ["grid", "tiles", "link", "refine", "schedule", "verify"]
    steps = [event.name for event in seen if isinstance(event, events.StepBegun)]
    tasks = [task for event in seen if isinstance(event, events.CoresBusy) for task in event.tasks]
    assert steps[0] == "trim" and tasks and all(0 <= (task.share or 0) <= 1 for task in tasks)
    solved = [event.tile for event in seen if isinstance(event, events.TileSolved)]
    assert sorted(solved) == list(range(preview(plan.site).tiles))
    first, *_, last = [event for event in seen if isinstance(event, events.BetterPlan)]
    assert first.minutes > last.minutes == pytest.approx(plan.minutes, abs=0.01)
    assert (last.flights, last.stops) == (len(plan.flights), plan.stops)


def test_stopping_keeps_a_plan_once_there_is_one():
    stop = threading.Event()

    def listen(event):
        if isinstance(event, events.BetterPlan):
            stop.set()

    linked = missions(plan_site(field()))
    assert missions(plan_site(field(effort="thorough"), on_event=listen, stop=stop)) == linked
    assert missions(plan_site(field(effort="thorough"), time_limit_s=1e-9)) == linked
    with pytest.raises(StoppedError):
        plan_site(field(), stop=stop)


def test_a_stop_gives_up_a_trial_without_trimming_it():
    stop, seen = threading.Event(), []
    run = PlanningRun(on_event=seen.append, stop=stop)
    stop.set()
    with pytest.raises(NoPlanError, match="cut short"), run.keeping_quiet():
        run.begin("refine")
        run.trim(None, [], ())
    assert seen == [events.StepBegun("refine")]


def test_a_stop_ends_the_mending_of_a_trial_and_of_no_other_plan():
    def stop_at_mending(event):
        if isinstance(event, events.CoresBusy) and event.tasks[0].name.startswith("Mend"):
            stop.set()

    instance = build_instance(lay_out(field(FENCE[2:], "quick")))
    stop = threading.Event()
    run = PlanningRun(on_event=stop_at_mending, stop=stop)
    routes = run.link(instance)
    with pytest.raises(NoPlanError, match="cut short"), run.keeping_quiet():
        run.trim(instance, routes, ())
    run.trim(instance, routes, ())
    assert stop.is_set() and all(map(instance.problem.is_feasible, routes))


GROWN = [*FENCE[:2], (990, 140), *FENCE[2:]]


@pytest.mark.parametrize(
    ("edited", "closed"), [(NIPPED, True), (GROWN, False), *[(NIPPED, False), (GROWN, True)] * LONG]
)
def test_after_a_small_edit_flights_far_from_it_stay_as_they_were(edited, closed):
    survey = {"closed_loops": closed}
    before = plan_site(field(effort="quick", survey=survey))
    after = plan_site(field(edited, "quick", survey=survey), previous=before)
    assert [grid.origin_m for grid in after.grids] == [grid.origin_m for grid in before.grids]
    assert missions(after) & missions(before)
    assert missions(after) != missions(before)


def test_planning_again_keeps_the_numbers_of_the_same_flights():
    plan = plan_site(field(fleet={"drones": 2}))
    assert plan_site(plan.site, previous=plan).flights == plan.flights


def test_a_new_tile_size_is_planned_afresh():
    tiles = {"tile_min": 4, "tile_size": 9, "tile_max": 12}
    again = plan_site(field(solver=tiles), previous=plan_site(field()))
    assert missions(again) == missions(plan_site(field(solver=tiles)))


def test_the_lower_bounds_are_met_where_nothing_is_wasted():
    aircraft = {"turn_s": 0, "climb_mps": "inf", "descent_mps": "inf", "flight_min": 10.1}
    site = make_site(
        homes=[{"name": "a", "at": at(15, 15)}],
        aircraft=aircraft,
        survey={"origin": at(15, 15), "angle_deg": 0},
    )
    plan = plan_site(site.model_copy(update={"solver": field(effort="quick").solver}))
    assert (len(plan.flights), plan.minutes) == (1, pytest.approx(10, abs=0.01))
    assert plan.statistics.min_flights == 1 and 9.8 <= plan.statistics.min_minutes <= 10
    assert plan.statistics.eta_path == plan.statistics.eta_total == pytest.approx(1, abs=1e-3)


def test_a_lone_photo_is_a_flight():
    (flight,) = plan_site(make_site([shape(box(0, 0, 8, 8))])).flights
    assert flight.photos == 1


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_plan_and_say_that_they_are_not_for_flight(name):
    site = load_site(SAMPLES[name], ["solver.effort=off"])
    assert "not for flight" in site.name and not site.warnings
    assert plan_site(site).statistics.points == describe(site).points > 300


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("crozier-60", "solver.link=milp"),
        ("crozier-60", "survey.closed_loops=false"),
        *[("crozier-gates", "solver.seed=1"), ("islets", "solver.seed=1")] * LONG,
    ],
)
def test_the_referee_passes_refined_plans(shared, tmp_path, name, setting):
    path = shared / "sites" / f"{name}.toml"
    plan = plan_site(load_site(path, ["solver.effort=quick", setting]))
    export_plan(plan, tmp_path, ["litchi"])
    rules = ["--set", setting] * setting.startswith("survey")
    command = [sys.executable, shared / "referee.py", path, tmp_path / "litchi", *rules]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert verdict["faults"] == []
    assert verdict["minutes"] == pytest.approx(plan.minutes, rel=0.005)


def test_nudging_a_fence_keeps_the_extra_photo_points_along_it():
    def track(wider_m):
        bend = shapely.Point(0, 0).buffer(204 + wider_m) - shapely.Point(0, 0).buffer(196)
        return field((bend & shapely.box(0, 0, 300, 300)).exterior.coords[:-1])

    before = plan_site(track(0))
    assert missions(plan_site(track(0.5), previous=before)) == missions(before)
