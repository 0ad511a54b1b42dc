"""Plan, replan and export, from the files named to the files written, under the site's lock."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import InputError, NoPlanError, StoppedError, WriteError
from wadl_field.exporting.export import ExportResult, format_names
from wadl_field.planning.crews import hurried_moves
from wadl_field.planning.new_wind import differs_only_in_wind
from wadl_field.planning.plan import FlightMark, Plan
from wadl_field.planning.planfile import load_plan
from wadl_field.planning.recheck import rechecked
from wadl_field.project import edits
from wadl_field.project.backups import backups
from wadl_field.project.export_record import last_exported, record_export
from wadl_field.project.front import Front
from wadl_field.project.lock import taking_turns
from wadl_field.project.map_sources import map_sources, map_warnings
from wadl_field.project.paths import check_plan_target, check_writable, is_plan_file, plan_path
from wadl_field.project.planners import no_plan, plan_what_is_left, plan_whole_site
from wadl_field.project.project import Project, open_project, records_flown
from wadl_field.project.site_files import read_site
from wadl_field.project.typed_marks import describe_mark, read_marks
from wadl_field.project.typed_terms import read_terms
from wadl_field.review import words
from wadl_field.site.changes import describe_changes
from wadl_field.site.model import Site
from wadl_field.wording import command_line, flight_list, listed


class SavedPlan(NamedTuple):
    """A plan, the file that holds it, and warnings that are no part of the plan itself."""

    plan: Plan
    file: Path
    warnings: list[str]


class Replanned(NamedTuple):
    """A saved replan, the plan before it, and the file that now holds that one, if any does."""

    saved: SavedPlan
    before: Plan
    before_file: Path | None


def plan_and_save(
    site_file: Path,
    front: Front,
    settings: Sequence[str] = (),
    *,
    out: Path | None = None,
    start_from: Path | None = None,
    force: bool = False,
) -> SavedPlan:
    """Plan a whole site and save that. Only `force` replaces a plan of which some was flown."""
    site, target = read_site(site_file, settings), out or plan_path(site_file)
    with taking_turns(front, target):
        previous = load_plan(start_from) if start_from else None
        check_plan_target(target)
        project = open_project(target, front)
        if not force:
            _refuse_if_flown(target, site_file)
        warnings = [
            f"{path} records flights that were flown. This plan covers that ground again."
            for path in sorted({plan_path(site_file), start_from or target, target})
            if records_flown(path)
        ]
        warnings += [
            *_unreviewed_warnings(project, site_file),
            *map_warnings(site, site_file, settings),
        ]
        project.save(plan := front.run(partial(plan_whole_site, site, previous)))
    return SavedPlan(plan, target, warnings)


def _unreviewed_warnings(project: Project, site_file: Path) -> Iterator[str]:
    """A warning for a first plan of a site of which photos were reviewed."""
    if project.plan is None and project.review_waits:
        yield (
            "This plan covers all of the site, also what the reviewed photos hold. To fly only "
            f"what they lack, run: {command_line('replan', site_file)}"
        )


def _refuse_if_flown(plan_file: Path, site_file: Path) -> None:
    if records_flown(plan_file):
        raise InputError(
            f"{plan_file} records flights that were flown, and a new plan would fly them again.\n"
            f"To export that plan: {command_line('export', plan_file)}\n"
            f"To take in an edit: {command_line('replan', plan_file, '--site', site_file)}\n"
            f"To start afresh: {command_line('plan', site_file, '--force')}"
        )


def replan_and_save(
    source: Path,
    front: Front,
    settings: Sequence[str] = (),
    *,
    done: Sequence[str] = (),
    stopped: Sequence[str] = (),
    numbering: str = "litchi",
    site: Site | Path | None = None,
    out: Path | None = None,
    keep_loaded: bool = False,
    flying: Sequence[str] | None = None,
    waited_min: float | None = None,
) -> Replanned:
    """Plan what is left of a plan, or of a site's plan, and save that."""
    is_site = source.suffix.lower() == ".toml"
    file = plan_path(source) if is_site else source
    # Read before waiting for any other run, since these are the flights that were flown.
    project = open_project(file, front)
    first = None
    if is_site and not file.exists() and project.review_waits:  # another planner's flights
        first = no_plan(read_site(source, settings))
    typed = read_marks(first or project.saved_plan(), done, stopped, numbering)
    terms = read_terms(keep_loaded, flying, waited_min)
    is_told = typed or settings or site or flying is not None or waited_min is not None
    with taking_turns(front, file, target := out or file):
        project.read()
        before = first if first and not file.exists() else project.saved_plan()
        marks = _marks_to_take_in(project, before, typed)
        edited = site or (source if is_site else None)
        new_site, warnings = edits.site_for_replan(before, edited, settings, file_wins=bool(site))
        warnings += [] if edited else edits.stale_warnings(before, file, new_site)
        news = [*map(describe_mark, marks), *describe_changes(before.site, new_site)]
        if project.review_waits and (review := project.review(new_site, marks)):
            news.append(f"{words.headline(review)} {words.flights_line(review)}".rstrip())
            warnings += review.doubts
        marks, terms = project.with_review(new_site, marks, terms)
        if not (news or is_told or _is_doubtful(before)):
            raise _no_news(file, keep_loaded and bool(before.changed))
        check_plan_target(target)
        saving = project if target.resolve() == file.resolve() else open_project(target, front)
        for line in news:
            front.note(line)
        after = front.run(partial(plan_what_is_left, before, marks, new_site, file, terms))
        warnings[:0] = _two_plans_warnings(after, project, saving)
        with project.changing():
            exported = last_exported(file)
            saving.save(after)
            record_export(target, exported)
    before_file = project.last_copy if saving is project else file
    return Replanned(SavedPlan(after, target, warnings), before, before_file)


def _no_news(plan_file: Path, regrets_changes: bool) -> InputError:
    """The error for a replan that has nothing to go by."""
    text = (
        "Say what has happened, with --done, --stopped, --flying, --waited, --set or --site, or "
        "review a card first."
    )
    if regrets_changes and (copies := backups(plan_file)):
        text += (
            f" To keep the files that the last replan changed, {way_back(copies[0], plan_file)}."
        )
    return InputError(text)


def way_back(copy: Path, plan_file: Path) -> str:
    """How to make a replan again with the loaded files kept, from a copy of the plan before."""
    return f"copy {copy} over {plan_file}, then replan with the same marks and --keep-loaded"


def _marks_to_take_in(project: Project, plan: Plan, typed: list[FlightMark]) -> list[FlightMark]:
    """The waiting marks, corrected by the typed ones, less those that the plan already records."""
    recorded = {mark.flight.number: mark for mark in plan.flown}
    if other := [m.flight.number for m in typed if recorded.get(m.flight.number, m) != m]:
        raise InputError(
            f"Another run has just recorded {flight_list(other)} in {project.plan_file} in another "
            "way, so nothing was saved. See which is right, and give the other marks again."
        )
    if project.marks_error:
        raise InputError(project.marks_remedy())
    by_number = project.marks | {mark.flight.number: mark for mark in typed}
    return [by_number[number] for number in sorted(by_number.keys() - recorded.keys())]


def _is_doubtful(plan: Plan) -> bool:
    """Whether an export would doubt a plan's launch times or heights, which is reason to replan."""
    try:
        return bool(hurried_moves(plan) or rechecked(plan)[1])
    except NoPlanError:
        return True


def _two_plans_warnings(plan: Plan, source: Project, target: Project) -> Iterator[str]:
    """Warnings for a replan to another file: it is easy to go on from the one that knows less."""
    old, new = source.plan_file, target.plan_file
    if plan.is_begun and source is not target:
        yield f"{old} does not know of this recall. Export and replan {new} from now on."
    known = {mark.flight.number for mark in plan.flown}
    if lost := [mark.flight.number for mark in target.flown if mark.flight.number not in known]:
        yield f"{new} had {flight_list(lost)} as flown. The plan that replaces it does not."


def export_saved(
    source: Path, front: Front, settings: Sequence[str], out: Path, formats: Sequence[str]
) -> tuple[SavedPlan, ExportResult]:
    """Export a plan file, or a site's plan, which is first made and saved unless it is current."""
    names = format_names(formats)
    check_writable(out)
    with taking_turns(front, source):
        if is_plan_file(source):
            project = open_project(source, front)
            plan = edits.with_export_settings(saved := project.saved_plan(), source, settings)
            warnings = list(edits.stale_warnings(saved, source, plan.site))
            warnings += edits.unsaved_wind_warnings(saved, plan)
            site_file = next(iter(edits.site_files_of(saved, source)), None)
        else:
            project, plan, warnings = _plan_for_export(source, front, settings, out)
            site_file = source
        prepared = project.prepare_export(plan, names, map_sources(site_file, settings))
        result = project.write_export(prepared, out)
    result.warnings += warnings
    return SavedPlan(prepared.plan, project.plan_file, result.warnings), result


def _plan_for_export(
    site_file: Path, front: Front, settings: Sequence[str], out: Path
) -> tuple[Project, Plan, list[str]]:
    """A site's saved plan or else a new one, which is saved too, since a recall will need it."""
    site, file = read_site(site_file, settings), plan_path(site_file)
    try:
        check_writable(file.parent)
    except WriteError:
        if not records_flown(file):
            file = out / file.name
            front.note(f"The site's folder is read-only, so its plan goes in {file}.")
    project = open_project(file, front)
    if plan := project.current_plan(site):
        front.note(f"Using the saved plan {file}.")
        return project, plan, []
    _refuse_if_flown(file, site_file)
    check_plan_target(file)
    warnings, previous = [*_unreviewed_warnings(project, site_file)], None
    if old := project.plan:
        previous = old if differs_only_in_wind(old.site, site) else None
        how = "again, keeping the flights that still fit" if previous else "anew"
        found = listed(describe_changes(old.site, site))
        front.note(f"The site differs from {file}, so it is planned {how}.{found}")
        if at_risk := edits.settings_at_risk(old.site, site, settings):
            text = (
                f"These missions do NOT have the settings of the plan that was saved before:"
                f"{listed(at_risk)}\nIf you gave those with --set, do not fly these. Plan "
                f"with that --set again, then export the plan file {file} and not the site."
            )
            warnings.append(Caution(text, Rank.WRONG_PLAN))
    project.save(plan := front.run(partial(plan_whole_site, site, previous)))
    if front.interrupted:
        raise StoppedError(
            f"Interrupted. The best plan so far meets every limit and is saved as {file}.\n"
            "Nothing was exported. Run the same command to export that plan."
        )
    return project, plan, warnings
