"""A plan's totals in words. Its stops are called corners: on a survey day, flights are stopped."""

from wadl_field.planning.plan import Plan
from wadl_field.tui import reports
from wadl_field.wording import count


def plan_totals(plan: Plan) -> str:
    """A plan's flights, minutes and corners, in one line."""
    flights, corners = count(len(plan.flights), "flight"), count(plan.stops, "corner")
    return f"{flights}, {plan.minutes:.1f} min, {corners}" if plan.flights else reports.NOTHING_LEFT


def plan_change(before: Plan, after: Plan) -> str:
    """The difference in flights, minutes and corners from one plan to the next."""
    flights, corners = len(after.flights) - len(before.flights), after.stops - before.stops
    minutes = round(after.minutes - before.minutes, 1) + 0.0
    return f"{_signed(flights, 'flight')}, {minutes:+.1f} min, {_signed(corners, 'corner')}"


def _signed(number: int, noun: str) -> str:
    return ("-" if number < 0 else "+") + count(abs(number), noun)
