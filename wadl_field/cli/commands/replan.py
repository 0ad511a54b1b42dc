"""`wadl-field replan`"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.cli.output import flight_list
from wadl_field.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from wadl_field.planning.plan import FlightMark, Plan
    from wadl_field.site.model import Site


def replan(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="PLAN",
            help="The plan that was flown, or its site file, whose edits are taken in.",
        ),
    ],
    done: Annotated[
        list[str] | None,
        typer.Option(metavar="1,2", help="Flights flown to their end. Ranges such as 1-4 work."),
    ] = None,
    stopped: Annotated[
        list[str] | None,
        typer.Option(
            metavar="N@WHERE",
            help="A flight cut short: 3@17 (the last waypoint reached), 3@4:30 (minutes and "
            "seconds since its take-off) or 3@LAT,LON. Repeats.",
        ),
    ] = None,
    numbering: Annotated[
        str, typer.Option(metavar="FORMAT", help="The format whose waypoint numbers you read.")
    ] = "litchi",
    site_file: Annotated[
        Path | None,
        typer.Option("--site", metavar="SITE", help="Take homes, zones and settings from here."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="Where to save. By default, over PLAN, keeping a copy."),
    ] = None,
    settings: options.Settings = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Plan what is left after a recall."""
    from wadl_field.cli import record, saving, summary
    from wadl_field.cli.marks import read_marks
    from wadl_field.cli.running import run_planner
    from wadl_field.exporting import reloading
    from wadl_field.planning import recall
    from wadl_field.planning.planfile import load_plan, plan_path
    from wadl_field.site.changes import changes

    path = plan_path(source) if source.suffix.lower() == ".toml" else source
    target = out or path
    # Read before waiting for any other run, since these are the flights that were flown.
    seen, as_seen = load_plan(path), path.read_bytes()
    typed = read_marks(seen, done or [], stopped or [], numbering)
    with saving.taking_turns(path, target):
        as_read = path.read_bytes()
        before = seen if as_read == as_seen else load_plan(path)
        marks = record.marks_to_take_in(before, path, typed)
        site, cautions = site_to_plan(before, path, source, site_file, settings)
        edits = changes(before.site, site)
        if not (typed or marks or settings or site_file or edits or has_doubtful_heights(before)):
            raise InputError("Say what has happened, with --done, --stopped, --set or --site.")
        saving.check_target(target)
        for line in (*map(describe_mark, marks), *edits):
            output.note(line)

        outcome = run_planner(
            partial(recall.replan, before, marks, site, jobs=jobs, time_limit_s=time_limit_s)
        )
        if path.read_bytes() != as_read:  # by a program that takes no lock
            raise InputError(
                f"{path} was changed by another run during this one, so nothing was saved. "
                "Run this command again."
            )
        exported = reloading.read_record(path)
        after = reloading.with_reloads(before, outcome.plan, exported)
        warnings = [*after.all_warnings, *record_warnings(after, path, target), *cautions]
        saving.save(replace(outcome, plan=after), target)
        reloading.add_to_record(target, exported)

    files = sort_changes(after)
    if as_json:
        extra = {
            "plan": str(target),
            "interrupted": outcome.interrupted,
            "stopped": [stop_json(mark) for mark in marks if mark.reached is not None],
            **files,
            "changed_only_in": [reload.model_dump() for reload in after.changed_only_in],
            "warnings": warnings,
        }
        output.say_json(summary.plan_json(after) | extra)
    else:
        summary.show_plan(after)
        show_changes(before, after, files)
        output.say("Saved. If you exported with --out, add the same --out, so that old files go.")
        output.suggest("To write the missions", "export", target)
    output.warn(warnings)
    outcome.exit_if_interrupted()


def site_to_plan(
    before: "Plan", path: Path, source: Path, site_file: Path | None, settings: list[str] | None
) -> tuple["Site", list[str]]:
    """The site that the rest of the day is planned for, and warnings."""
    from wadl_field.cli.reading import read_site, stale_warnings, unasked_changes
    from wadl_field.site.load import with_overrides
    from wadl_field.site.terrain_files import with_current_terrain

    # An elevation file that was replaced leaves no choice between the old heights and the new.
    before = before.model_copy(update={"site": with_current_terrain(before.site)})
    if site_file:
        site = read_site(site_file, settings)
        if not (unasked := unasked_changes(before, site, settings)):
            return site, []
        return site, [
            f"The settings of {site_file} replace the plan's:{output.listed(unasked)}\n"
            "To keep one that you gave with --set, replan with that --set again."
        ]
    if source != path:
        site = read_site(source, settings)
        refuse_other_settings(unasked_changes(before, site, settings), source)
        return site, []
    site = with_overrides(before.site, settings) if settings else before.site
    return site, list(stale_warnings(before, path))


def has_doubtful_heights(plan: "Plan") -> bool:
    """Whether the check before an export would find something, which is reason to replan."""
    from wadl_field.planning.recheck import rechecked

    try:
        return bool(rechecked(plan)[1])
    except NoPlanError:
        return True


def refuse_other_settings(unasked: list[str], site_file: Path) -> None:
    """Either choice could drop a battery limit, so the operator must make it."""
    if unasked:
        raise InputError(
            f"{site_file} has other settings than its plan, from an edit or an earlier --set:"
            f"{output.listed(unasked)}\nNothing was changed. Run the same command again, and\n"
            "  to keep a setting of the plan, add it with --set;\n"
            f"  to take the file's settings, add --site {output.quoted(site_file)}"
        )


def record_warnings(plan: "Plan", source: Path, target: Path) -> Iterator[str]:
    """With two plan files about, it is easy to go on from the one that knows less."""
    from wadl_field.cli.saving import readable_plan

    if plan.flown and source.resolve() != target.resolve():
        yield f"{source} does not know of this recall. Export and replan {target} from now on."
    old = readable_plan(target)
    known = {flown.flight.number for flown in plan.flown}
    if old and (lost := [f.flight.number for f in old.flown if f.flight.number not in known]):
        yield f"{target} had {flight_list(lost)} as flown. The plan that replaces it does not."


def stop_json(mark: "FlightMark") -> dict[str, object]:
    from wadl_field.planning.marks import stop_position

    return {"flight": mark.flight.number, "reached": mark.reached, "at": stop_position(mark)}


def describe_mark(mark: "FlightMark") -> str:
    """Echo how a mark was read, so that a slip shows before anyone flies."""
    from wadl_field.planning.marks import stop_position

    if mark.reached is None:
        return f"Flight {mark.flight.number} is done."
    lat, lon = stop_position(mark)
    where = "at" if mark.reached == int(mark.reached) else "past"
    return (
        f"Flight {mark.flight.number} stopped at {lat:.6f}, {lon:.6f}, {where} Litchi waypoint "
        f"{int(mark.reached)} of {len(mark.flight.waypoints)}."
    )


def sort_changes(plan: "Plan") -> dict[str, list[int]]:
    """The flights to load again and those to delete, by this replan and by earlier ones."""
    left = {flight.number for flight in plan.flights}
    return {
        "changed": [number for number in plan.changed if number in left],
        "dropped": [number for number in plan.changed if number not in left],
        "changed_earlier": [number for number in plan.changed_earlier if number in left],
        "dropped_earlier": [number for number in plan.changed_earlier if number not in left],
    }


def show_changes(before: "Plan", after: "Plan", files: dict[str, list[int]]) -> None:
    """A flight that goes to another aircraft or home has a new name, so its old file must go."""
    from wadl_field.exporting import flight_names

    old, new = flight_names(before), flight_names(after)
    only = {each.flight: f"  (only {', '.join(each.formats)})" for each in after.changed_only_in}
    to_load = {number: name + only.get(number, "") for number, name in new.items()}
    gone = [old[n] for n in after.changed if n in old and old[n] != new.get(n)]
    for title, names in (
        ("New or changed, so load these files:", [to_load[n] for n in files["changed"]]),
        (
            "Changed earlier, so load again unless loaded since:",
            [to_load[n] for n in files["changed_earlier"]],
        ),
        ("No longer to be flown, so delete these from the ground station:", gone),
    ):
        if names:
            output.say(title + output.listed(names))
    if dropped := files["dropped_earlier"]:
        output.say(f"Dropped earlier, so delete if still loaded: {flight_list(dropped)}.")
    if kept := [n for n in new if n not in (*after.changed, *after.changed_earlier)]:
        output.say(f"Unchanged: {flight_list(kept)}.")
