"""Plans put into words."""

from wadl_field.errors import WadlError
from wadl_field.planning.plan import FlightMark, Plan, Reloads
from wadl_field.site.errors import SiteError, key_label
from wadl_field.site.model import Site
from wadl_field.tui.text import clock, numbers
from wadl_field.wording import count


def totals(flights: int, minutes: float, stops: int) -> str:
    return f"{count(flights, 'flight')}, {minutes:.1f} min, {count(stops, 'stop')}"


def plan_totals(plan: Plan) -> str:
    if not plan.flights:
        return "Nothing is left to fly"
    return totals(len(plan.flights), plan.minutes, plan.stops)


def change(before: Plan, after: Plan) -> str:
    flights, stops = len(after.flights) - len(before.flights), after.stops - before.stops
    minutes = round(after.minutes - before.minutes, 1) + 0.0
    return f"{_signed(flights, 'flight')}, {minutes:+.1f} min, {_signed(stops, 'stop')}"


def _signed(number: int, noun: str) -> str:
    return ("-" if number < 0 else "+") + count(abs(number), noun)


def files_to_change(reloads: Reloads, verb: str) -> list[str]:
    """What to do on the controllers. `verb` leads the flights that must be loaded again."""
    alike: dict[tuple[str, ...], list[int]] = {}
    for number in reloads.load:
        alike.setdefault(reloads.only_in(number), []).append(number)
    lines = [
        f"{verb}: {numbers(flights)}" + (f" (only {', '.join(formats)})" if formats else "")
        for formats, flights in alike.items()
    ]
    return lines + [f"No longer to fly: {numbers(reloads.delete)}"] * bool(reloads.delete)


def limits_lost(now: Site | None, then: Site) -> str:
    """The no-fly zones and the boundary that an earlier site does not have as they are now."""
    limits = [*now.no_fly, now.boundary] if now else []
    lost = [shape for shape in limits if shape and shape not in (*then.no_fly, then.boundary)]
    return ", ".join(f'"{shape.name}"' for shape in lost)


def separation(plan: Plan) -> list[str]:
    if len({flight.aircraft for flight in plan.flights}) < 2:
        return []
    lines = []
    if closest := plan.separation.closest:
        height = "" if closest.vertical_m is None else f" and {closest.vertical_m:.0f} m in height"
        lines.append(
            f"Closest approach: {closest.horizontal_m:.0f} m across{height}, between flights "
            f"{closest.flights[0]} and {closest.flights[1]} at {clock(closest.at_s)}."
        )
    titles = {False: "Never in the air together", True: "Apart only by their launch times"}
    for timed, title in titles.items():
        if pairs := [c.flights for c in plan.separation.conflicts if c.timed == timed]:
            lines.append(f"{title}: {', '.join(f'{a} and {b}' for a, b in pairs)}.")
    return [*lines, "This is planning, not collision avoidance: watch every aircraft."]


def bounds(plan: Plan) -> str:
    least = plan.statistics
    flights = count(least.min_flights, "flight")
    return f"No plan can do better than {flights} and {least.min_minutes:.1f} min."


def progress_of(flown: FlightMark) -> str:
    if flown.reached is None:
        return "flown"
    return f"stopped {int(flown.reached)}/{len(flown.flight.waypoints)}"


def reason(error: Exception) -> str:
    """An error in the open site, which needs no file name."""
    if isinstance(error, SiteError):
        return ": ".join(filter(None, [key_label(error.place), error.reason]))
    if isinstance(error, WadlError):
        return str(error)
    return f"{type(error).__name__}: {error}"
