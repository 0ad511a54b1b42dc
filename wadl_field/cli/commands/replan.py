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
    from wadl_field.site.model import Site


def replan(
    source: Annotated[
        Path, typer.Argument(metavar="PLAN", help="The plan that was flown, or its site file.")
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
    from wadl_field.cli.reading import read_site, stale_warnings
    from wadl_field.cli.running import run_planner
    from wadl_field.planning import recall
    from wadl_field.planning.planfile import load_plan, plan_path
    from wadl_field.site.load import with_overrides

    path = plan_path(source) if source.suffix.lower() == ".toml" else source
    before, as_read = load_plan(path), path.read_bytes()
    typed = read_marks(before, done or [], stopped or [], numbering)
    # What is typed now corrects a mark made earlier in the app.
    by_number = {mark.flight.number: mark for mark in record.waiting_marks(before, path) + typed}
    marks = [by_number[number] for number in sorted(by_number)]
    if not (marks or settings or site_file):
        raise InputError("Say what has happened, with --done, --stopped, --set or --site.")
    stale = [] if site_file else stale_warnings(before, path)
    site = None
    if site_file:
        site = read_site(site_file, settings)
    elif settings:
        site = with_overrides(before.site, settings)
    target = out or path
    saving.check_target(target)
    for mark in marks:
        output.note(describe_mark(mark))
    for change in changed_settings(before.site, site or before.site):
        output.note(change)

    outcome = run_planner(
        partial(recall.replan, before, marks, site, jobs=jobs, time_limit_s=time_limit_s)
    )
    if path.read_bytes() != as_read:
        raise InputError(
            f"{path} was changed by another run during this one, so nothing was saved. "
            "Run this command again."
        )
    after = outcome.plan
    warnings = [*stale, *record_warnings(after, path, target), *summary.plan_warnings(after)]
    saving.save(outcome, target)

    left = {flight.number for flight in after.flights}
    changed = [number for number in after.changed if number in left]
    dropped = [f.number for f in before.flights if f.number not in left | by_number.keys()]
    if as_json:
        extra = {
            "plan": str(target),
            "interrupted": outcome.interrupted,
            "stopped": [stop_json(mark) for mark in marks if mark.reached is not None],
            "changed": changed,
            "dropped": dropped,
            "warnings": warnings,
        }
        output.say_json(summary.plan_json(after) | extra)
    else:
        summary.show_plan(after)
        show_changes(before, after, changed, dropped)
        output.say("Saved. Export to the same folder as before, so that the old files go.")
        output.suggest("With any --out that you gave then", "export", target)
    output.warn(warnings)
    outcome.exit_if_interrupted()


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


def changed_settings(before: "Site", after: "Site") -> Iterator[str]:
    """Echoed too, since --site undoes an earlier --set, such as that for a weak battery."""
    for table in ("aircraft", "survey", "solver", "fleet", "mission"):
        old = dict(getattr(before, table))
        for key, value in getattr(after, table):
            if value != old[key]:
                was, now = ("unset" if each is None else each for each in (old[key], value))
                yield f"{table}.{key} was {was} and is now {now}."


def show_changes(before: "Plan", after: "Plan", changed: list[int], dropped: list[int]) -> None:
    """A flight that goes to another aircraft or home has a new name, so its old file must go."""
    from wadl_field.exporting import flight_names

    old, new = flight_names(before), flight_names(after)
    gone = [old[n] for n in old if n in dropped or (n in changed and old[n] != new[n])]
    for title, names in (
        ("New or changed, so load these files:", [new[number] for number in changed]),
        ("No longer to be flown, so delete these from the ground station:", gone),
    ):
        if names:
            output.say("\n  ".join([title, *names]))
    if kept := [number for number in new if number not in changed]:
        output.say(f"Unchanged: {flight_list(kept)}.")
