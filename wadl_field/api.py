"""The functions that `wadl_field` offers to scripts. Paths may be text."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.exporting import export
from wadl_field.exporting.crews import flying_notes, hurry_warnings
from wadl_field.exporting.export import ExportResult
from wadl_field.planning import planfile, views
from wadl_field.planning.homes.terms import HomeSuggestions, HomeTerms
from wadl_field.planning.plan import Plan
from wadl_field.project import homes, reviews, workflows
from wadl_field.project.calibration import calibrate_site
from wadl_field.project.edits import site_for_replan
from wadl_field.project.front import Front
from wadl_field.project.launch_ground import read_launch_ground
from wadl_field.project.lock import taking_turns
from wadl_field.project.planners import plan_what_is_left, plan_whole_site
from wadl_field.project.site_files import read_site
from wadl_field.project.typed_marks import read_marks
from wadl_field.project.typed_terms import read_terms
from wadl_field.review.calibration.results import Calibration
from wadl_field.review.findings import Review
from wadl_field.site.model import Site

FilePath = str | PathLike[str]


class _Script(Front):
    """The front of the API: no progress, and warnings by Python's `warnings` module."""

    def __init__(self, jobs: int | None = None, time_limit_s: float | None = None) -> None:
        for name, value in (("jobs", jobs), ("time_limit_s", time_limit_s)):
            if value is not None and not value > 0:
                raise InputError(f"{name} is {value}. It must be above 0, or None.")
        super().__init__(jobs, time_limit_s)

    def warn(self, text: str) -> None:
        warnings.warn(text, stacklevel=3)


def load_site(path: FilePath, overrides: Sequence[str] = ()) -> Site:
    """Read a site file. Each override is "TABLE.KEY=VALUE", as for `--set`."""
    return read_site(Path(path), _texts(overrides))


def plan_site(
    site: Site,
    *,
    jobs: int | None = None,
    time_limit_s: float | None = None,
    previous: Plan | None = None,
) -> Plan:
    """Make a verified plan, or raise NoPlanError.

    `previous` keeps that plan's grid and its flights far from an edit.
    """
    if not isinstance(site, Site):
        raise TypeError("plan_site takes a Site. Read the file with load_site first.")
    return _Script(jobs, time_limit_s).run(partial(plan_whole_site, site, previous))


def replan(
    plan: Plan | FilePath,
    *,
    done: Iterable[int] | int | str = (),
    stopped: Mapping[int, int | str | tuple[float, float]] | Sequence[str] = (),
    numbering: str = "litchi",
    site: Site | FilePath | None = None,
    overrides: Sequence[str] = (),
    keep_loaded: bool = False,
    flying: Iterable[int] | int | str | None = None,
    waited_min: float | None = None,
    jobs: int | None = None,
    time_limit_s: float | None = None,
) -> Plan:
    """Plan what is left after a recall. The new plan's `reloads` say which files to load again.

    `stopped` gives each flight's last waypoint, a time such as "4:30", or a position. A `Plan` is
    left as it is. A plan file is replaced, with a copy kept, as by `wadl-field replan`.

    `keep_loaded` changes no unflown flight's file. `flying` are the flights now in the air: by
    default those that the timetable has there, which the new plan gives as `day_start.flying`.
    `waited_min` is the time since the last marked landing.
    """
    front, settings, flown = _Script(jobs, time_limit_s), _texts(overrides), _texts(done)
    if isinstance(plan, Site):
        raise TypeError("replan takes a Plan or a plan file. Give an edited Site as site=.")
    places = stopped.items() if isinstance(stopped, Mapping) else stopped or ()
    stops = [places] if isinstance(places, str) else [_stop_text(place) for place in places]
    edited = site if site is None or isinstance(site, Site) else Path(site)
    aloft = None if flying is None else _texts(flying)
    if isinstance(plan, Plan):
        marks = read_marks(plan, flown, stops, numbering)
        terms = read_terms(keep_loaded, aloft, waited_min)
        new_site, cautions = site_for_replan(plan, edited, settings)
        after = front.run(partial(plan_what_is_left, plan, marks, new_site, None, terms))
    else:
        after, _, cautions = workflows.replan_and_save(
            Path(plan),
            front,
            settings,
            done=flown,
            stopped=stops,
            numbering=numbering,
            site=edited,
            keep_loaded=keep_loaded,
            flying=aloft,
            waited_min=waited_min,
        ).saved
    if flying is None and after.day_start.flying:
        cautions += flying_notes(after, "flying=, such as [1, 3] or []")
    for caution in cautions:
        front.warn(caution)
    return after


def review_photos(
    source: FilePath,
    paths: Iterable[FilePath] | FilePath = (),
    *,
    since: str | None = None,
    until: str | None = None,
    undo: bool = False,
    out: FilePath | None = None,
    overrides: Sequence[str] = (),
) -> Review:
    """Add cards, folders or logs to a site's or a plan's review, and find what ground is missing.

    It saves the record and writes the pages as `wadl-field review` does, and `replan` of the same
    file then plans the missing ground. With no paths, it gives the review so far.
    """
    if isinstance(source, Site | Plan):
        raise TypeError("review_photos takes a site or plan file, and saves its record there.")
    front = _Script()
    review, _, _, cautions = reviews.review_and_save(
        Path(source),
        [Path(paths)] if isinstance(paths, str | PathLike) else [*map(Path, paths)],
        front,
        _texts(overrides),
        since=None if since is None else str(since),
        until=None if until is None else str(until),
        undo=undo,
        out=None if out is None else Path(out),
    )
    for caution in cautions:
        if caution not in review.warnings:
            front.warn(caution)
    return review


def suggest_homes(
    site: Site | FilePath,
    count: int | None = None,
    *,
    within: FilePath | None = None,
    crs: str | None = None,
    inside: bool = False,
    overrides: Sequence[str] = (),
    effort: str = "off",
    jobs: int | None = None,
) -> HomeSuggestions:
    """Suggest from one to `count` launch spots, or raise NoPlanError. No file is changed.

    A site file need have no home. Each option's figures are of a plan at `effort`.
    """
    source = site if isinstance(site, Site) else Path(site)
    searched = homes.read_searched_site(source, _texts(overrides))
    ground = None if within is None else read_launch_ground(Path(within), crs)
    terms = HomeTerms(count, within=ground, inside=inside, effort=effort)
    return homes.suggest_homes(searched, terms, _Script(jobs).jobs)


def calibrate(
    logs: FilePath | Iterable[FilePath],
    site: Site | FilePath | None = None,
    *,
    reserve_percent: float | None = None,
    write: bool = False,
) -> Calibration:
    """Fit the aircraft's settings to flight logs, or to photos, as `wadl-field calibrate` does.

    A site file's saved plan is used where a flight follows it. Only `write` changes that file.
    """
    source = site if site is None or isinstance(site, Site) else Path(site)
    paths = [Path(text) for text in _texts(logs)]
    return calibrate_site(paths, source, _Script(), reserve_percent=reserve_percent, write=write)


def save_plan(plan: Plan, path: FilePath) -> None:
    """Verify a plan and write it in one step, keeping a copy of a plan that it replaces."""
    with taking_turns(front := _Script(), Path(path)):
        workflows.open_project(Path(path), front).replace_plan_file(plan)


def load_plan(path: FilePath) -> Plan:
    """Read a plan file and verify it."""
    plan = planfile.load_plan(Path(path))
    for caution in hurry_warnings(plan):
        _Script().warn(f"{path}: {caution}")
    return plan


def photo_report(plan: Plan) -> views.PhotoReport | None:
    """A plan's photos, GSD and overlaps, and how many photos hold each spot of its ground.

    None if its site has no camera.
    """
    if not isinstance(plan, Plan):
        raise TypeError("photo_report takes a Plan. Read the file with load_plan first.")
    return views.photo_report(plan)


def export_plan(
    plan: Plan | FilePath, out: FilePath, formats: Sequence[str] = ("all",)
) -> ExportResult:
    """Write `out/FORMAT/`. A format that cannot hold the plan is in the result's `refused`.

    A plan file is exported as by `wadl-field export`, which also looks at the files beside it.
    """
    if not formats:
        raise InputError('No format is named. Name some, or "all".')
    if isinstance(plan, Plan):
        return export.export_plan(plan, Path(out), _texts(formats))
    return workflows.export_saved(Path(plan), _Script(), (), Path(out), _texts(formats))[1]


def _texts(values: object) -> list[str]:
    """Several values, one or none, each as text. A lone string is one value."""
    if isinstance(values, Iterable) and not isinstance(values, str):
        return [str(value) for value in values]
    return [] if values is None else [str(values)]


def _stop_text(stop: str | tuple[int, object]) -> str:
    """A flight and where it stopped, as `--stopped` takes them."""
    if not isinstance(stop, tuple | list):
        return str(stop)
    parts = stop[1] if isinstance(stop[1], tuple | list) else [stop[1]]
    return f"{stop[0]}@" + ", ".join(f"{p:.9f}" if isinstance(p, float) else str(p) for p in parts)
