"""The command `wadl-field replan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cautions.ranks import worst_first
from wadl_field.cli import options, output
from wadl_field.wording import flight_list, listed

if TYPE_CHECKING:
    from wadl_field.planning.plan import Plan
    from wadl_field.project.workflows import Replanned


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
    keep_loaded: Annotated[
        bool,
        typer.Option(
            "--keep-loaded", help="Change no unflown flight's file. Add flights for what is left."
        ),
    ] = False,
    flying: Annotated[
        list[str] | None,
        typer.Option(
            metavar="1,3",
            help="Flights now in the air, or none. By default, those that the timetable has in "
            "the air at the latest mark.",
        ),
    ] = None,
    waited_min: Annotated[
        float | None,
        typer.Option(
            "--waited",
            metavar="MIN",
            help="Minutes since the last marked landing, in which batteries have charged.",
        ),
    ] = None,
    site_file: Annotated[
        Path | None,
        typer.Option("--site", metavar="SITE", help="Take homes, zones and settings from here."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="Where to save. By default, over PLAN, keeping a copy."),
    ] = None,
    settings: options.Overrides = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Plan what is left after a recall, or what a review found missing."""
    from wadl_field.cli import summary
    from wadl_field.cli.terminal import Terminal
    from wadl_field.planning.progress import stop_position
    from wadl_field.project.workflows import replan_and_save

    front = Terminal(jobs, time_limit_s)
    replanned = replan_and_save(
        source,
        front,
        settings or (),
        done=done or (),
        stopped=stopped or (),
        numbering=numbering,
        site=site_file,
        out=out,
        keep_loaded=keep_loaded,
        flying=flying or None,
        waited_min=waited_min,
    )
    (after, file, cautions), before, _ = replanned
    warnings = worst_first(after.all_warnings + cautions)
    if as_json:
        stops = [
            {"flight": mark.flight.number, "reached": mark.reached, "at": stop_position(mark)}
            for mark in after.flown[len(before.flown) :]
            if mark.reached is not None
        ]
        extra = {"plan": str(file), "interrupted": front.interrupted, "stopped": stops}
        reloads = after.reloads.model_dump()
        output.say_json(summary.plan_json(after) | extra | reloads | {"warnings": warnings})
    else:
        summary.show_plan(after)
        show_reloads(before, after)
        if not keep_loaded:
            show_way_to_keep(replanned)
        output.say("Saved. If you exported with --out, add the same --out, so that old files go.")
        output.suggest("To write the missions", "export", file)
    output.warn_by_urgency(warnings)
    front.exit_if_interrupted()


def show_reloads(before: "Plan", after: "Plan") -> None:
    """List the files to load and to delete, by name."""
    from wadl_field.exporting.day import flight_names

    old, new, reloads = flight_names(before), flight_names(after), after.reloads

    def to_load(number: int) -> str:
        only = ", ".join(reloads.only_in(number))
        return new[number] + f"  (only {only})" * bool(only)

    # A flight that goes to another aircraft or home has a new name, so its old file must go too.
    gone = [old[n] for n in after.changed if n in old and old[n] != new.get(n)]
    for title, names in (
        ("New or changed, so load these files:", map(to_load, reloads.changed)),
        (
            "Changed earlier, so load again unless loaded since:",
            map(to_load, reloads.changed_earlier),
        ),
        ("No longer to be flown, so delete these from the ground station:", gone),
    ):
        if lines := listed(names):
            output.say(title + lines)
    if dropped := reloads.dropped_earlier:
        output.say(f"Dropped earlier, so delete if still loaded: {flight_list(dropped)}.")
    if kept := [n for n in new if n not in (*reloads.load, *after.day_start.flying)]:
        output.say(f"Unchanged: {flight_list(kept)}.")


def show_way_to_keep(replanned: "Replanned") -> None:
    """Say how to have a recall with --keep-loaded instead, if it changed any flight's file."""
    from wadl_field.planning.new_wind import differs_only_in_timing
    from wadl_field.project.planners import changed_again
    from wadl_field.project.workflows import way_back

    (after, file, _), before, before_file = replanned
    # After another change, the loaded flights might not do any more.
    may_keep = differs_only_in_timing(before.site, after.site)
    if may_keep and before_file and (changed := changed_again(before, after)):
        way = way_back(before_file, file)
        if before_file.suffix != ".bak":
            way = "run the same command with --keep-loaded"
        output.say(
            f"If you cannot load {flight_list(changed)} again, {way}. "
            "That changes no loaded file, and adds flights for what is left."
        )
