"""A plan's day on foot as JSON: its clock, its moves, its charges and what bounds it."""

from wadl_field.planning.charging import battery_charges
from wadl_field.planning.crews import crew_moves
from wadl_field.planning.plan import Plan


def day_json(plan: Plan) -> dict[str, object]:
    """The fields of --json that docs/commands.md lists from `flying` to `day_limit`."""
    start, limit = plan.day_start, plan.day_limit
    return {
        "flying": start.flying,
        "now_min": start.now_s / 60,
        "moves": [
            {
                "aircraft": move.aircraft,
                "after_flight": move.after_number,
                "before_flight": move.before.number,
                "from": move.after.home,
                "to": move.before.home,
                "distance_m": move.distance_m,
                "start_min": move.leave_s / 60,
                "minutes": move.walk_s / 60,
            }
            for move in crew_moves(plan)
        ],
        "batteries": plan.site.fleet.batteries or len(plan.flights) - len(start.flying),
        "charges": [
            {
                "battery": charge.battery,
                "after_flight": charge.after.number,
                "home": charge.after.home,
                "start_min": charge.on_s / 60,
                "full_min": charge.full_s / 60,
            }
            for charge in battery_charges(plan)
        ],
        "day_limit": limit
        and {
            "cause": limit.cause,
            "lost_min": limit.lost_s / 60,
            "battery_saves_min": limit.battery_saves_s / 60,
            "charger_saves_min": limit.charger_saves_s / 60,
        },
    }
