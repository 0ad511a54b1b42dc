"""An export says how it differs from what its folder held."""

from functools import cache

from tests.sites import make_site
from wadl_field import load_plan, save_plan
from wadl_field.exporting.export import export_plan
from wadl_field.planning.marks import mark_at_time, mark_done
from wadl_field.planning.pipeline import plan_site
from wadl_field.project.planners import plan_what_is_left


@cache
def planned(spacing_m, name="Test"):
    return plan_site(make_site(spacing_m=spacing_m, aircraft={"flight_min": 7}, name=name))


def said(plan, out, name="litchi"):
    return " ".join(export_plan(plan, out, [name]).warnings)


def test_the_same_plan_and_its_recalls_bring_no_surprise(tmp_path):
    plan = planned(30)
    save_plan(plan, tmp_path / "a.plan.json")
    assert said(plan, tmp_path) == said(load_plan(tmp_path / "a.plan.json"), tmp_path) == ""
    assert (
        said(plan_what_is_left(plan, [mark_done(plan, 1), mark_at_time(plan, 2, 200)]), tmp_path)
        == ""
    )


def test_another_plan_names_the_flights_to_load_and_to_delete(tmp_path):
    said(planned(30), tmp_path)
    assert (len(planned(30).flights), len(planned(60).flights)) == (3, 1)
    text = said(planned(60), tmp_path, "qgc")
    assert "load again: flight 1." in text and "controllers: flights 2, 3." in text
    said(planned(60), tmp_path / "other")
    text = said(planned(30), tmp_path / "other")
    assert "load again: flight 1." in text and "so load: flights 2, 3." in text


def test_a_mark_on_a_flight_that_was_never_exported_is_doubted(tmp_path):
    said(planned(30), tmp_path)
    after = plan_what_is_left(planned(60), [mark_done(planned(60), 1)])
    assert "not as last exported to this folder: flight 1." in said(after, tmp_path)


def test_another_site_is_no_earlier_export(tmp_path):
    said(planned(30), tmp_path)
    assert "load again" not in said(planned(60, "Other"), tmp_path)
