"""A plan holds its own copy of its site. These are the rules for when the site file differs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import InputError
from wadl_field.importers.features import plain_name
from wadl_field.planning import new_wind
from wadl_field.planning.plan import Plan
from wadl_field.project.paths import survey_stem
from wadl_field.project.site_files import read_site
from wadl_field.site.changes import feature_changes, setting_changes
from wadl_field.site.document import read_site_toml
from wadl_field.site.load import load_site, with_overrides
from wadl_field.site.model import Site
from wadl_field.site.terrain_files import with_current_terrain
from wadl_field.wording import command_line, listed, quoted


def same_for_planning(one: Site, other: Site) -> bool:
    """Whether two sites would be planned alike. A plan is stale for any site unlike its own."""
    return one is other or one.digest() == other.digest()


def settings_at_risk(old: Site, new: Site, settings: Sequence[str]) -> list[str]:
    """The settings in which a site departs from a plan's old one, other than by this run's --set.

    Each is either an edit of the site file or the loss of an earlier --set. Nothing tells which.
    """
    with suppress(InputError):  # they may suit only the edited site
        old = with_overrides(old, settings)
    return list(setting_changes(old, new))


def site_for_replan(
    plan: Plan, edited: Site | Path | None, settings: Sequence[str], file_wins: bool = True
) -> tuple[Site, list[str]]:
    """The site that the rest of the day is planned for, and warnings. By default, the plan's own.

    Unless `file_wins`, a file with other settings than the plan's is refused. Either choice could
    drop a battery limit, so the operator must make it.
    """
    # An elevation file that was replaced leaves no choice between the old heights and the new.
    own = with_current_terrain(plan.site)
    if edited is None:
        return with_overrides(own, settings) if settings else own, []
    if isinstance(edited, Path):
        site, source = read_site(edited, settings), str(edited)
    else:
        site, source = with_overrides(edited, settings) if settings else edited, "the site"
    if not (at_risk := settings_at_risk(own, site, settings)):
        return site, []
    if not file_wins:
        raise InputError(
            f"{source} has other settings than its plan, from an edit or an earlier --set:"
            f"{listed(at_risk)}\nNothing was changed. Run the same command again, and\n"
            "  to keep a setting of the plan, add it with --set;\n"
            f"  to take the file's settings, add --site {quoted(source)}"
        )
    return site, [
        f"The settings of {source} replace the plan's:{listed(at_risk)}\n"
        "To keep one that you gave with --set, replan with that --set again."
    ]


def with_export_settings(plan: Plan, plan_file: Path, settings: Sequence[str]) -> Plan:
    """A saved plan with changed settings.

    Any that would change its flights are refused, and so is a wind that they do not fit.
    """
    if not settings:
        return plan
    site = with_overrides(plan.site, settings)
    mission = site.mission.model_copy(update={"descend_to_m": plan.site.mission.descend_to_m})
    replan = command_line("replan", plan_file, *(w for s in settings for w in ("--set", s)))
    aircraft = plan.site.aircraft.model_copy(update={"max_wind_mps": site.aircraft.max_wind_mps})
    allowed = plan.site.model_copy(update={"mission": mission, "aircraft": aircraft})
    if not new_wind.alike_but_for_wind(site, allowed):
        raise InputError(f"That would change the flights in {plan_file}. First run: {replan}")
    if site.wind or plan.site.wind:
        remedy = f"Nothing was exported. To mend these and keep the flights that fit, run: {replan}"
        plan = new_wind.in_wind(plan.model_copy(update={"site": allowed}), site.wind, remedy)
    return plan.model_copy(update={"site": site})


def unsaved_wind_warnings(saved: Plan, exported: Plan) -> Iterator[str]:
    """A warning if missions are exported for a wind that their plan file does not hold."""
    if (wind := exported.site.wind) and wind != saved.site.wind:
        yield Caution(
            "This wind is not saved in the plan. While it blows, add it to any replan: "
            f"--set wind.speed_mps={wind.speed_mps:g} --set wind.from_deg={wind.from_deg:g}",
            Rank.ADVICE,
        )


def stale_warnings(plan: Plan, plan_file: Path, wanted: Site) -> Iterator[str]:
    """A warning for each site file beside a plan that has edits which the plan does not follow.

    This goes by content: a replan makes the plan the newer file without taking an edit in.
    `wanted` is the plan's site after this run's --set. A wind given so replaces the file's.
    """
    for site_file in site_files_of(plan, plan_file):
        try:
            site = load_site(site_file)
        except InputError as error:
            yield f"This plan may lack edits of {site_file}, which cannot be read. {error}"
            continue
        take_in = command_line("replan", plan_file, "--site", site_file)
        if wanted.wind != plan.site.wind:
            site = site.model_copy(update={"wind": plan.site.wind})
        elif site.wind not in (None, plan.site.wind) and (why := new_wind.misfit(plan, site.wind)):
            yield Caution(
                f"{site_file} has another wind than the plan. If that is the wind now, do NOT fly "
                f"these missions. {why}\nTo plan for it, run: {take_in}",
                Rank.WRONG_PLAN,
            )
            site = site.model_copy(update={"wind": plan.site.wind})
        shapes = list(feature_changes(plan.site, site))
        # Exporting tells of a replaced elevation file.
        settings = list(setting_changes(with_current_terrain(plan.site), site))
        if shapes:
            keep = " (add any --set that still holds)" if settings else ""
            yield Caution(
                f"{site_file} was edited, and these flights do NOT follow it:"
                f"{listed(shapes + settings)}\nBefore you fly, take that in{keep}: {take_in}",
                Rank.WRONG_PLAN,
            )
        elif settings:
            yield (
                f"The flights keep the plan's settings, and {site_file} differs:{listed(settings)}"
                f"\nThat is as it should be after --set. If you edited the file, run: {take_in}"
            )


def site_files_of(plan: Plan, plan_file: Path) -> list[Path]:
    """The site files that a plan may have come from: by file name, or else by the site's name."""
    if (namesake := plan_file.with_name(f"{survey_stem(plan_file)}.toml")).is_file():
        return [namesake]
    found = []
    for file in sorted(plan_file.parent.glob("*.toml")):
        with suppress(InputError):
            if plain_name(str(read_site_toml(file)[1].get("name") or file.stem)) == plan.site.name:
                found.append(file)
    return found
