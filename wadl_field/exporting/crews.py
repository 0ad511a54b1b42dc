"""What the crews are told of the day: its clock, their moves, and what bounds it."""

from exporters.text import clock, flights_phrase
from wadl_field.cautions.ranks import Caution, Rank, worst_first
from wadl_field.exporting.batteries import carrying_notes, stock_note
from wadl_field.planning.crews import CrewMove, crew_moves, hurried_moves
from wadl_field.planning.plan import DayLimit, Plan
from wadl_field.wording import count, rough_duration

BY_COMMAND = "--flying, such as 1,3 or none"
BY_KEY = "the key i on the survey day"
_BOUNDS = {
    "flying": "Flying bounds the day: the busiest aircraft is seldom idle.",
    "walking": "Walking between homes bounds the day, and adds {} to it.",
    "batteries": "Waiting for charged batteries bounds the day, and adds {} to it.",
    "separation": "Keeping aircraft apart bounds the day, and adds {} to it.",
}


def clock_runs_on(plan: Plan) -> bool:
    """Whether a replan kept the clock of the plan before it, as flights were in the air."""
    return bool(plan.day_start.flying or plan.day_start.now_s)


def clock_zero(plan: Plan) -> str:
    """The moment that a plan's times count from, to follow "after" or "from"."""
    if clock_runs_on(plan) or _first_launch_s(plan):
        return "the start of the clock"
    return "this plan's first launch" if plan.flown else "the first launch"


def clock_notes(plan: Plan) -> list[str]:
    """A sentence on how to keep the time, unless that starts with the first launch."""
    if clock_runs_on(plan):
        return [
            "Do not start the clock again. This plan goes on from when it reads "
            f"{clock(plan.day_start.now_s)}."
        ]
    if first_s := _first_launch_s(plan):
        return [
            f"Start the clock again at {clock(0)} when the crews are ready to go on. The first "
            f"launch is at {clock(first_s)}."
        ]
    return []


def _first_launch_s(plan: Plan) -> int:
    return round(min((flight.start_s for flight in plan.flights), default=0))


def flying_notes(plan: Plan, how: str) -> list[str]:
    """One item on the flights that a replan took to be in the air, and how to correct that.

    `how` is the reader's way of naming the flights in the air.
    """
    if flying := [flight for flight in plan.flights if flight.number in plan.day_start.flying]:
        each = "; ".join(
            f"flight {f.number} (aircraft {f.aircraft}, lands at {clock(f.end_s)})" for f in flying
        )
        return [
            f"Taken to be in the air, and left alone: {each}. Mark each flight when it has landed. "
            f"If that is wrong, replan with {how}."
        ]
    if plan.flights and plan.day_start.landed_s and plan.site.fleet.drones > 1:
        return [
            f"Every aircraft is taken to be on the ground. If one is in the air, replan with {how}."
        ]
    return []


def move_words(move: CrewMove) -> str:
    """A move as a sentence: who goes where, how far, when and for how long."""
    old, new = move.after.home, move.before.home
    way = f'from "{old}" to "{new}"' if old != new else f'to the new place of "{new}"'
    when = f"after flight {move.after_number}" if move.after_number else "before its first flight"
    return (
        f"Aircraft {move.aircraft} moves {way} {when}: "
        f"{_distance(move)}, setting off at {clock(move.leave_s)}, "
        f"{rough_duration(move.walk_s)} on foot."
    )


def _distance(move: CrewMove) -> str:
    metres = round(move.distance_m)
    return f"{metres} m" if metres < 1000 else f"{metres / 1000:.2f} km"


def move_end_s(move: CrewMove) -> float:
    """Where a move ends on a timeline: at its arrival, or at a launch that it is too late for."""
    return min(move.leave_s + move.walk_s, move.before.start_s)


def moves_by_flight(plan: Plan) -> dict[int, list[CrewMove]]:
    """Each move under the flight that it follows or, if that is flown, the one that it leads to."""
    left, found = {flight.number for flight in plan.flights}, dict[int, list[CrewMove]]()
    for move in crew_moves(plan):
        number = move.after_number if move.after_number in left else None
        found.setdefault(number or move.before.number, []).append(move)
    return found


def hurry_warnings(plan: Plan) -> list[str]:
    """One warning if a timetable has no time for its moves, as one of an earlier release."""
    if not (hurried := hurried_moves(plan)):
        return []
    worst = min(hurried, key=lambda move: move.spare_s)
    late = flights_phrase(sorted(move.before.number for move in hurried))
    apart = ", and aircraft would not be kept apart" * (plan.site.fleet.drones > 1)
    text = (
        f"The launch times leave too little time for {count(len(hurried), 'move')} between homes, "
        f"before {late}. Flight {worst.before.number}, after a walk of {_distance(worst)}, would "
        f"launch {rough_duration(-worst.spare_s)} late{apart}. For new launch times, {{}}. Then "
        "export again."
    )
    how = "run wadl-field replan --keep-loaded on the plan file, or press r in the app"
    return [Caution(text.format(how), Rank.WRONG_PLAN, in_app=text.format("press r"))]


def plan_warnings(plan: Plan) -> list[str]:
    """Every warning that a front shows with a plan, worst first."""
    return worst_first([*hurry_warnings(plan), *plan.all_warnings])


def limit_notes(plan: Plan) -> list[str]:
    """One item that says what bounds the day, its batteries, and what more of them would save."""
    if not plan.flights:
        return []
    limit = plan.day_limit
    bound = limit and _BOUNDS[limit.cause].format(rough_duration(limit.lost_s))
    savings = limit and plan.site.fleet.batteries and _savings(limit)
    return [" ".join(map(str, filter(None, [bound, stock_note(plan), savings])))]


def _savings(limit: DayLimit) -> str:
    battery, charger = (
        rough_duration(saved_s) if round(saved_s) else "nothing"
        for saved_s in (limit.battery_saves_s, limit.charger_saves_s)
    )
    return f"One more battery would save {battery}, and one more charger {charger}."


def crew_notes(plan: Plan) -> list[str]:
    """Sentences on the day on foot: what bounds it, each move, and batteries to carry."""
    return [*limit_notes(plan), *map(move_words, crew_moves(plan)), *carrying_notes(plan)]
