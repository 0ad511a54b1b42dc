"""The two ways to plan: the whole site, or what is left of it after a recall."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Unpack

from wadl_field.planning.events import RunOptions
from wadl_field.planning.plan import FlightMark, Plan
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.site.model import Site


def plan_whole_site(site: Site, previous: Plan | None, **options: Unpack[RunOptions]) -> Plan:
    """Plan all of a site. `previous` keeps that plan's grid, and its flights far from an edit.

    After a change of wind alone, it keeps the flights that still fit, with their numbers.
    """
    from wadl_field.planning import pipeline
    from wadl_field.planning.new_wind import differs_only_in_wind

    if previous and not previous.flown and differs_only_in_wind(previous.site, site):
        return plan_what_is_left(previous, (), site, **options)
    return pipeline.plan_site(site, previous=previous, **options)


def plan_what_is_left(
    plan: Plan,
    marks: Sequence[FlightMark],
    site: Site | None = None,
    plan_file: Path | None = None,
    terms: RecallTerms = USUAL_TERMS,
    **options: Unpack[RunOptions],
) -> Plan:
    """Plan the ground that the marked flights left, and say which files must be loaded again."""
    from wadl_field.planning import recall

    return with_reloads(plan, recall.replan(plan, marks, site, terms, **options), plan_file)


def with_reloads(
    before: Plan, after: Plan, plan_file: Path | None, marked: Collection[int] = ()
) -> Plan:
    """A plan that says which files differ from the plan before it, and from the last exports."""
    from wadl_field.exporting import reloading
    from wadl_field.project.export_record import last_exported

    exported = last_exported(plan_file) if plan_file else {}
    return reloading.with_reloads(before, after, exported, marked)
