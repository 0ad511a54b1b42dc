"""Converting a plan's moves and charges to what the notes and the briefing show of them."""

from collections.abc import Iterator

from exporters.on_foot import ChargeRow, DayOnFoot, MoveBar
from exporters.text import printable
from wadl_field.exporting import crews
from wadl_field.exporting.batteries import battery_reuses
from wadl_field.planning.charging import battery_charges
from wadl_field.planning.crews import crew_moves
from wadl_field.planning.plan import Plan


def day_on_foot(plan: Plan) -> DayOnFoot:
    """Gather a plan's clock, moves and charges for the export formats."""
    how = f"{crews.BY_COMMAND} (in the app, {crews.BY_KEY})"
    return DayOnFoot(
        clock_zero=crews.clock_zero(plan),
        start=(*crews.flying_notes(plan, how), *crews.clock_notes(plan)),
        notes=tuple(map(printable, crews.crew_notes(plan))),
        moves=tuple(
            MoveBar(m.aircraft, m.leave_s, crews.move_end_s(m), printable(crews.move_words(m)))
            for m in crew_moves(plan)
        ),
        batteries=plan.site.fleet.batteries,
        charges=tuple(_charge_rows(plan)),
    )


def _charge_rows(plan: Plan) -> Iterator[ChargeRow]:
    reuses = {reuse.after.number: reuse for reuse in battery_reuses(plan).values()}
    for battery, after, on_s, full_s in battery_charges(plan):
        reuse = reuses.get(after.number)
        yield ChargeRow(
            battery=battery,
            after_flight=after.number,
            home=printable(after.home),
            on_s=on_s if on_s >= plan.day_start.now_s else None,
            full_s=full_s,
            next_flight=reuse.flight.number if reuse else None,
            carry_to=printable(reuse.flight.home) if reuse and reuse.is_carried else None,
        )
