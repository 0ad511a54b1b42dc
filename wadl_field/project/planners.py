"""The two ways to plan: the whole site, or what is left of it after a recall."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from typing import Unpack

from wadl_field.errors import NoPlanError
from wadl_field.planning.events import RunOptions
from wadl_field.planning.plan import FlightMark, Plan, Statistics
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.site.changes import describe_changes
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.wording import Advice, flight_list, listed


def plan_whole_site(site: Site, previous: Plan | None, **options: Unpack[RunOptions]) -> Plan:
    """Plan all of a site. `previous` keeps that plan's grid, and its flights far from an edit.

    After a change of wind alone, it keeps the flights that still fit, with their numbers.
    """
    from wadl_field.planning import pipeline
    from wadl_field.planning.new_wind import differs_only_in_wind

    if previous and not previous.is_begun and differs_only_in_wind(previous.site, site):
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

    after = with_reloads(plan, recall.replan(plan, marks, site, terms, **options), plan_file)
    if terms.keep_loaded and changed_again(plan, after):
        _refuse_if_rewritten(plan, after, plan_file)
    return after


def no_plan(site: Site) -> Plan:
    """A plan with no flights, from which to plan what another planner's photos lack."""
    nothing = dict.fromkeys(Statistics.model_fields.keys() - {"link_proven"}, 0)
    return Plan(
        site=site,
        frame_origin=Frame.of(site).origin,
        grids=(),
        flights=(),
        statistics=Statistics.model_validate(nothing),
        datum_shifted=True,
    )


def changed_again(before: Plan, after: Plan) -> list[int]:
    """The flights of a plan, perhaps loaded by now, whose files its replan has changed."""
    return [flight.number for flight in before.flights if flight.number in after.reloads.changed]


def _refuse_if_rewritten(before: Plan, after: Plan, plan_file: Path | None) -> None:
    """Refuse a replan that keeps the unflown flights and would still change their files.

    Only the formats that were exported count, if that is on record.
    """
    from wadl_field.exporting.reloading import MISSION_FORMATS, rewritten
    from wadl_field.project.export_record import last_exported

    loaded = (plan_file and last_exported(plan_file)) or MISSION_FORMATS
    differing = {
        number: in_use
        for number, names in rewritten(before, after).items()
        if number in after.changed and (in_use := [name for name in names if name in loaded])
    }
    if differing:
        formats = dict.fromkeys(name for names in differing.values() for name in names)
        changes = listed(describe_changes(before.site, after.site))
        text = (
            f"The loaded files cannot be kept: those of {flight_list(list(differing))} would "
            f"change, in {', '.join(formats)}. A file holds its flight's name, failsafes and "
            f"geofence as well as its route.{changes}\nNothing was saved. Take that change back, "
            "or replan without"
        )
        again = "and load those files again."
        raise NoPlanError(
            Advice(f"{text} --keep-loaded {again}", f"{text} keeping the files, {again}")
        )


def plan_both_ways(
    plan: Plan,
    marks: Sequence[FlightMark],
    site: Site,
    plan_file: Path,
    terms: RecallTerms,
    **options: Unpack[RunOptions],
) -> list[Plan]:
    """Plan what is left freely and then, if that is a real choice, with the loaded files kept.

    It is one if both can be done, and keeping them spares loading some flight again.
    """
    replan = partial(plan_what_is_left, plan, marks, site, plan_file)
    try:
        # First, and unseen: it is the shorter run, and stopping the other then leaves both.
        unseen: RunOptions = {**options, "on_event": lambda _: None}
        keeping = replan(terms._replace(keep_loaded=True), **unseen)
    except NoPlanError:
        return [replan(terms, **options)]
    try:
        free = replan(terms, **options)
    except NoPlanError:
        return [keeping]
    is_choice = set(changed_again(plan, free)) - set(keeping.reloads.load)
    return [free, keeping] if is_choice else [free]


def with_reloads(
    before: Plan, after: Plan, plan_file: Path | None, marked: Collection[int] = ()
) -> Plan:
    """A plan that says which files differ from the plan before it, and from the last exports."""
    from wadl_field.exporting import reloading
    from wadl_field.project.export_record import last_exported

    exported = last_exported(plan_file) if plan_file else {}
    return reloading.with_reloads(before, after, exported, marked)
