"""The functions that `wadl_field` offers to scripts. Paths may be text."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from wadl_field import exporting
from wadl_field.errors import InputError
from wadl_field.exporting import ExportResult
from wadl_field.planning import pipeline, planfile
from wadl_field.planning.plan import Plan
from wadl_field.planning.site_lock import site_lock
from wadl_field.site import load
from wadl_field.site.model import Site


def load_site(path: str | PathLike[str], overrides: Sequence[str] = ()) -> Site:
    """Read a site file. Each override is "TABLE.KEY=VALUE", as for `--set`."""
    return load.load_site(Path(path), _several(overrides))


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
    for name, value in (("jobs", jobs), ("time_limit_s", time_limit_s)):
        if value is not None and not value > 0:
            raise InputError(f"{name} is {value}. It must be above 0, or None.")
    return pipeline.plan_site(site, jobs=jobs, time_limit_s=time_limit_s, previous=previous)


def save_plan(plan: Plan, path: str | PathLike[str]) -> None:
    """Verify a plan and write it in one step, replacing any file at `path`."""
    with site_lock(Path(path)):
        planfile.save_plan(plan, Path(path))


def load_plan(path: str | PathLike[str]) -> Plan:
    """Read a plan file and verify it."""
    return planfile.load_plan(Path(path))


def export_plan(
    plan: Plan, out: str | PathLike[str], formats: Sequence[str] = ("all",)
) -> ExportResult:
    """Write `out/FORMAT/`. A format that cannot hold the plan is in the result's `refused`."""
    if not formats:
        raise InputError('No format is named. Name some, or "all".')
    return exporting.export_plan(plan, Path(out), _several(formats))


def _several(texts: Sequence[str]) -> Sequence[str]:
    """A lone string is one item, not its letters."""
    return [texts] if isinstance(texts, str) else texts
