"""Flying a plan's missions, as they are written, in another wind than it was made for."""

from collections.abc import Sequence

from wadl_field.cautions.sentences import HEADWIND
from wadl_field.errors import NoPlanError
from wadl_field.flight.recall_time import headwind_warnings, longest_recall_s
from wadl_field.flight.transit import Airspace, LaunchSpot
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.wind_check import WindLoad, describe_wind, too_strong, wind_load
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.site.settings import Wind
from wadl_field.wording import listed


def alike_but_for_wind(one: Site, other: Site) -> bool:
    """Whether two sites would be planned alike in the same wind."""
    return one.digest() == other.model_copy(update={"wind": one.wind}).digest()


def differs_only_in_wind(one: Site, other: Site) -> bool:
    """Whether two sites differ in their wind, and in nothing else that bears on a plan."""
    return one.wind != other.wind and alike_but_for_wind(one, other)


def flown_alike(one: Site, other: Site) -> bool:
    """Whether the missions of one site suit another, if they fit its wind."""
    aircraft = other.aircraft.model_copy(update={"max_wind_mps": one.aircraft.max_wind_mps})
    # Of the fleet, only these two bear on a mission. The rest bear on the timetable.
    fleet = one.fleet.model_copy(update=other.fleet.model_dump(include={"drones", "band_step_m"}))
    update = {"aircraft": aircraft, "solver": one.solver, "fleet": fleet}
    return alike_but_for_wind(one, other.model_copy(update=update))


def differs_only_in_timing(one: Site, other: Site) -> bool:
    """Whether every mission of one site suits another, so that at most their times must change."""
    is_held_alike = (one.wind, one.fleet.stations) == (other.wind, other.fleet.stations)
    return is_held_alike and flown_alike(one, other)


def misfit(plan: Plan, wind: Wind | None) -> str | None:
    """Why a plan may not be flown as written in a wind, flight by flight. None if it may."""
    if reason := too_strong(plan.site.aircraft, wind):
        return reason
    loads = {flight.number: wind_load(plan, flight, wind) for flight in plan.flights}
    if wind is None or all(load.fits for load in loads.values()):
        return None
    lines = [f"Flight {number}: {_verdict(load, plan.site)}" for number, load in loads.items()]
    return f"Not every flight may be flown in a wind of {describe_wind(wind)}:{listed(lines)}"


def in_wind(plan: Plan, wind: Wind | None, remedy: str = "Replan for this wind.") -> Plan:
    """The same flights as a plan for another wind, with their recall times and warnings redone.

    Raises NoPlanError, with each flight's battery, if any of them does not fit that wind.
    """
    if reason := too_strong(plan.site.aircraft, wind):
        raise NoPlanError(reason)
    if reason := misfit(plan, wind):
        raise NoPlanError(f"{reason}\n{remedy}")
    site = plan.site.model_copy(update={"wind": wind})
    return plan.model_copy(
        update={"site": site, "flights": _recalls_redone(plan, plan.flights, site)}
    )


def flights_that_fit(plan: Plan, flights: Sequence[Flight], site: Site) -> dict[int, Flight]:
    """Those of a plan's flights that may stay as they are written, in the wind of a new site.

    There are none if more has changed than the wind, the search and the timetable.
    """
    heights_hold = plan.datum_shifted or not site.survey.terrain
    if not (heights_hold and flown_alike(plan.site, site)):
        return {}
    fitting = [
        flight
        for flight in flights
        if wind_load(plan, flight, site.wind).fits
        and site.fleet.may_launch(flight.aircraft, flight.home)
    ]
    return {flight.number: flight for flight in _recalls_redone(plan, fitting, site)}


def _verdict(load: WindLoad, site: Site) -> str:
    """What a wind does to one flight, for the list in a refusal."""
    battery = f"{load.battery_share:.0%} of the battery"
    if load.too_long:
        over_s = max(load.battery_s - site.aircraft.flight_min * 60, 1)
        battery += f", which is {over_s:.0f} s too much"
    if load.too_fast:
        return (
            f"a leg needs {load.airspeed_mps:.1f} m/s of airspeed, and the aircraft has "
            f"{site.aircraft.max_airspeed_mps:g}. Slowed, it takes {battery}."
        )
    return f"{battery}." + (" It fits." if load.fits else "")


def _recalls_redone(plan: Plan, flights: Sequence[Flight], site: Site) -> tuple[Flight, ...]:
    """Some of a plan's flights, with the recall times and return warnings of a site's wind."""
    if site.wind == plan.site.wind:
        return tuple(flights)
    frame = Frame(plan.frame_origin)
    airspace = Airspace(SiteGeometry(site, frame))
    launches = {at: LaunchSpot(airspace, frame.to_xy(at)) for at in {f.launch for f in flights}}
    redone = []
    for flight in flights:
        waypoints = local_waypoints(flight, frame)
        recall_s = longest_recall_s(launches[flight.launch], waypoints, 0, flight.return_height_m)
        others = [warning for warning in flight.warnings if warning != HEADWIND]
        warnings = (*others, *headwind_warnings(airspace.air, waypoints))
        redone.append(
            flight.model_copy(update={"recall_s": round(recall_s, 1), "warnings": warnings})
        )
    return tuple(redone)
