"""Checking a saved plan's heights against its elevation files as they are now."""

from functools import partial
from pathlib import Path

import numpy as np

from wadl_field.cautions.ranks import Caution, Rank
from wadl_field.errors import FaultyPlanError, InputError
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain, open_terrain
from wadl_field.geo.terrain_advice import terrain_warnings
from wadl_field.geo.viewshed import viewshed_at
from wadl_field.planning.out_of_sight import with_time_out_of_sight
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.verify import find_faults, summarise_faults, verify_plan
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.site.terrain_files import (
    missing_terrain,
    replaced_terrain,
    terrain_names,
    with_current_terrain,
)
from wadl_field.wording import Advice

SAME_GROUND_M = 0.05


def rechecked(plan: Plan) -> tuple[Plan, list[str]]:
    """A verified plan over the ground that its elevation files now give, and new warnings.

    The flights are not moved. Raises FaultyPlanError if one of them now breaks a limit.
    """
    site = plan.site
    if site.survey.terrain is None or missing_terrain(site):
        verify_plan(plan)
        return plan, _unchecked_warnings(plan)
    replaced = ", ".join(replaced_terrain(site))
    geometry = SiteGeometry(with_current_terrain(site), Frame(plan.frame_origin))
    try:
        terrain = open_terrain(geometry)
    except InputError as error:
        text = (
            f"The plan's heights cannot be trusted, so nothing was exported. {error} "
            "Then plan again: press r"
        )
        command = "in the app, or run wadl-field replan PLAN --site SITE."
        raise FaultyPlanError(Advice(f"{text} {command}", f"{text}.")) from error
    assert terrain
    current = _plan_over(terrain, plan, geometry.site)
    if faults := find_faults(current):
        verify_plan(plan, read_terrain=False)  # a fault that is none of the ground's doing
        raise _refusal(plan, faults, replaced)
    warnings = [text for text in terrain_warnings(geometry, terrain) if text not in plan.warnings]
    if replaced:
        text = (
            f"{terrain_names(site)} has changed since this plan was made. The flights still keep "
            "every limit over the new heights. Replan to follow those exactly."
        )
        warnings.append(Caution(text, Rank.ADVICE))
    return current.model_copy(update={"warnings": (*plan.warnings, *warnings)}), warnings


def over_current_terrain(plan: Plan) -> Plan:
    """The plan as it would be exported, unverified: with the ground that its files now give."""
    geometry = SiteGeometry(with_current_terrain(plan.site), Frame(plan.frame_origin))
    if missing_terrain(plan.site) or not (terrain := open_terrain(geometry)):
        return plan
    return _plan_over(terrain, plan, geometry.site)


def _plan_over(terrain: Terrain, plan: Plan, site: Site) -> Plan:
    flights = tuple(_flight_over(terrain, flight) for flight in plan.flights)
    if replaced_terrain(plan.site) and not site.aircraft.line_of_sight:
        viewsheds = [viewshed_at(terrain, *terrain.frame.to_xy(f.launch)) for f in flights]
        flights = tuple(map(partial(with_time_out_of_sight, site), flights, viewsheds))
    return plan.model_copy(update={"site": site, "flights": flights})


def _flight_over(terrain: Terrain, flight: Flight) -> Flight:
    """The same flight, with the heights of the ground below it taken from this terrain."""
    ground_m = terrain.heights_m(terrain.frame.to_xy([point.at for point in flight.waypoints]))
    stated_m = np.array([point.ground_m for point in flight.waypoints]) + (flight.elevation_m or 0)
    if np.isnan(ground_m).any() or abs(ground_m - stated_m).max() < SAME_GROUND_M:
        return flight
    waypoints = tuple(
        point.model_copy(update={"ground_m": round(height_m, 2)})
        for point, height_m in zip(flight.waypoints, (ground_m - ground_m[0]).tolist(), strict=True)
    )
    elevation_m = round(float(ground_m[0]), 2)
    return flight.model_copy(update={"waypoints": waypoints, "elevation_m": elevation_m})


def _refusal(plan: Plan, faults: list[str], replaced: str) -> FaultyPlanError:
    """The error for a plan that breaks a limit over the terrain as it is now."""
    files = ", ".join(plan.site.survey.terrain_files)
    if replaced:
        cause = f"The elevation file {replaced} has been replaced since this plan was made."
    elif plan.datum_shifted:
        cause = f"The plan does not fit the elevation file {files} as it is now read."
    else:
        cause = f"The plan was made by an earlier wadl-field, which misread the file {files}."
    undo = " If the new file is the wrong one, put the old one back." if replaced else ""
    text = (
        f"{cause} Over the ground that it gives, the plan breaks the site's limits and must not be "
        f"flown:\n{summarise_faults(faults)}\nDelete its missions from the controllers, and plan "
        "again: press r"
    )
    command = "in the app, or run wadl-field replan on the plan file."
    return FaultyPlanError(Advice(f"{text} {command}{undo}", f"{text}.{undo}"))


def _unchecked_warnings(plan: Plan) -> list[str]:
    """A warning if a plan's heights could not be checked for want of its elevation file.

    A plan needs no file beside it, so this is said only where there is reason for doubt.
    """
    missing = ", ".join(Path(file).name for file in missing_terrain(plan.site))
    if not missing or (plan.datum_shifted and not replaced_terrain(plan.site)):
        return []
    doubt = "Another of its elevation files has been replaced"
    if not plan.datum_shifted:
        doubt = "It was made by an earlier wadl-field, which misread some elevation files"
    text = (
        f"This plan's heights could not be checked again without {missing}. {doubt}. "
        f"Put {missing} beside the plan, and export again before you fly."
    )
    return [Caution(text, Rank.COLLISION)]
