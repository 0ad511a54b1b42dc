"""`wadl-field replan`"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.cli.output import flight_list
from wadl_field.errors import InputError

if TYPE_CHECKING:
    from wadl_field.planning.plan import Flown, Plan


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
    from wadl_field.cli.reading import read_site, stale_warnings, unasked_changes
    from wadl_field.cli.running import run_planner
    from wadl_field.planning import recall
    from wadl_field.planning.planfile import load_plan, plan_path
    from wadl_field.site.changes import changes
    from wadl_field.site.load import with_overrides

    path = plan_path(source) if source.suffix.lower() == ".toml" else source
    before, as_read = load_plan(path), path.read_bytes()
    typed = read_marks(before, done or [], stopped or [], numbering)
    # What is typed now corrects a mark made earlier in the app.
    by_number = {mark.flight.number: mark for mark in record.waiting_marks(before, path) + typed}
    marks = [by_number[number] for number in sorted(by_number)]
    site, cautions = before.site, []
    if site_file:
        site = read_site(site_file, settings)
        if unasked := unasked_changes(before, site, settings):
            cautions.append(
                f"The settings of {site_file} replace the plan's:{output.listed(unasked)}\n"
                "To keep one that you gave with --set, replan with that --set again."
            )
    elif source != path:
        site = read_site(source, settings)
        refuse_other_settings(unasked_changes(before, site, settings), source)
    else:
        cautions += stale_warnings(before, path)
        site = with_overrides(site, settings) if settings else site
    edits = changes(before.site, site)
    if not (marks or settings or site_file or edits):
        raise InputError("Say what has happened, with --done, --stopped, --set or --site.")
    target = out or path
    saving.check_target(target)
    for mark in marks:
        output.note(describe_mark(mark))
    for edit in edits:
        output.note(edit)

    outcome = run_planner(
        partial(recall.replan, before, marks, site, jobs=jobs, time_limit_s=time_limit_s)
    )
    if path.read_bytes() != as_read:
        raise InputError(
            f"{path} was changed by another run during this one, so nothing was saved. "
            "Run this command again."
        )
    after = outcome.plan
    warnings = [*after.all_warnings, *record_warnings(after, path, target), *cautions]
    saving.save(outcome, target)

    files = sort_changes(after)
    if as_json:
        extra = {
            "plan": str(target),
            "interrupted": outcome.interrupted,
            "stopped": [stop_json(mark) for mark in marks if mark.reached is not None],
            **files,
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


def stop_json(mark: "Flown") -> dict[str, object]:
    from wadl_field.planning.marks import stop_position

    return {"flight": mark.flight.number, "reached": mark.reached, "at": stop_position(mark)}


def describe_mark(mark: "Flown") -> str:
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
    gone = [old[n] for n in after.changed if n in old and old[n] != new.get(n)]
    for title, names in (
        ("New or changed, so load these files:", [new[n] for n in files["changed"]]),
        (
            "Changed by an earlier replan, so load again unless loaded since:",
            [new[n] for n in files["changed_earlier"]],
        ),
        ("No longer to be flown, so delete these from the ground station:", gone),
    ):
        if names:
            output.say(title + output.listed(names))
    if dropped := files["dropped_earlier"]:
        output.say(
            f"Dropped by an earlier replan, so delete if still loaded: {flight_list(dropped)}."
        )
    if kept := [n for n in new if n not in (*after.changed, *after.changed_earlier)]:
        output.say(f"Unchanged: {flight_list(kept)}.")
