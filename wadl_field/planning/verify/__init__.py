"""The independent verifier: every rule of a flight, checked from a plan's waypoints alone.

It shares the frame, the ground's shapes and the cells of elevation data with the planner, and no
more, so that a mistake in building or scheduling flights is not repeated here.
"""

from wadl_field.errors import FaultyPlanError
from wadl_field.planning.plan import Plan
from wadl_field.planning.verify.coverage import coverage_faults
from wadl_field.planning.verify.curves import curve_faults
from wadl_field.planning.verify.day import day_faults
from wadl_field.planning.verify.heights import height_faults
from wadl_field.planning.verify.legs import launch_faults, leg_faults
from wadl_field.planning.verify.shots import photo_count_faults
from wadl_field.planning.verify.sight import sight_faults
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.timing import timing_faults
from wadl_field.planning.verify.track import FlightArrays
from wadl_field.planning.verify.views import view_faults
from wadl_field.planning.verify.visits import visit_faults
from wadl_field.planning.verify.wind import airspeed_faults, wind_limit_faults

__all__ = ["find_faults", "summarise_faults", "verify_plan"]

FAULTS_SHOWN = 8
FLIGHT_RULES = (
    launch_faults,
    timing_faults,
    leg_faults,
    airspeed_faults,
    curve_faults,
    visit_faults,
    photo_count_faults,
    height_faults,
    sight_faults,
)


def find_faults(plan: Plan, read_terrain: bool = True) -> list[str]:
    """One sentence for each rule that each flight breaks, then the faults of the whole plan.

    The ground is that of the plan's own elevation files, if they are at hand and to be read.
    Otherwise it is that which the waypoints state.
    """
    limits = SiteLimits(plan, read_terrain)
    if not limits.geometry.pieces:
        return ["The site has no ground to photograph."]
    tracks = [FlightArrays(flight, limits) for flight in plan.flights]
    faults = [
        f"Flight {track.flight.number} {fault}."
        for track in tracks
        for rule in FLIGHT_RULES
        for fault in rule(track, limits)
    ]
    return [
        *wind_limit_faults(plan),
        *faults,
        *day_faults(plan, tracks),
        *coverage_faults(plan, tracks, limits),
        *view_faults(plan, tracks, limits),
    ]


def verify_plan(plan: Plan, read_terrain: bool = True) -> None:
    """Raise FaultyPlanError if a plan breaks any rule."""
    if faults := find_faults(plan, read_terrain):
        raise FaultyPlanError(
            f"The plan breaks the site's limits and must not be flown:\n{summarise_faults(faults)}"
            "\nPlan the site again; if that ends here too, try another solver.seed."
        )


def summarise_faults(faults: list[str]) -> str:
    """The first few faults as a list, with a count of the rest."""
    lines = [f"- {fault}" for fault in faults[:FAULTS_SHOWN]]
    if len(faults) > FAULTS_SHOWN:
        lines.append(f"- and {len(faults) - FAULTS_SHOWN} more")
    return "\n".join(lines)
