"""What the crew is told about keeping aircraft apart."""

from exporters.text import clock
from wadl_field.planning.plan import Approach, Plan

_LISTED_PAIRS = 40


def separation_notes(plan: Plan) -> list[str]:
    """Sentences on how a plan keeps its aircraft apart; none if it has only one."""
    if len({flight.aircraft for flight in plan.flights}) < 2:
        return []
    fleet, separation = plan.site.fleet, plan.separation
    if fleet.separation_m:
        lines = [
            f"Launch times keep aircraft {fleet.separation_m:g} m apart horizontally or "
            f"{fleet.separation_height_m:g} m vertically, even if a launch is up to "
            f"{fleet.late_s:g} s late. Never launch early."
        ]
    else:
        lines = ["Separation is switched off (fleet.separation_m): nothing keeps aircraft apart."]
    if separation.closest:
        lines.append(_closest(separation.closest))
    if pairs := _pairs(plan, timed=False):
        lines.append(f"Never in the air together: {pairs}.")
    if pairs := _pairs(plan, timed=True):
        lines.append(
            "Kept apart by their launch times alone; if one is later than allowed, wait until "
            f"the other has landed: {pairs}."
        )
    return [*lines, "This is planning, not collision avoidance. Watch every aircraft."]


def conflicts_of(plan: Plan, number: int, timed: bool) -> tuple[int, ...]:
    """The flights that conflict with one: those kept apart by timing, or never flown with it."""
    pairs = [each.flights for each in plan.separation.conflicts if each.timed == timed]
    return tuple(sorted(b if a == number else a for a, b in pairs if number in (a, b)))


def _closest(approach: Approach) -> str:
    height = (
        "difference in height unknown"
        if approach.vertical_m is None
        else f"{approach.vertical_m:.0f} m vertically"
    )
    return (
        f"Closest approach: flights {approach.flights[0]} and {approach.flights[1]} at "
        f"{clock(approach.at_s)}, {approach.horizontal_m:.0f} m horizontally, {height}."
    )


def _pairs(plan: Plan, timed: bool) -> str:
    if (count := sum(each.timed == timed for each in plan.separation.conflicts)) > _LISTED_PAIRS:
        return f'{count} pairs, given under "Keep apart" for each flight'
    later = {
        flight.number: [n for n in conflicts_of(plan, flight.number, timed) if n > flight.number]
        for flight in plan.flights
    }
    return "; ".join(
        f"flight {first} with {', '.join(map(str, rest))}" for first, rest in later.items() if rest
    )
