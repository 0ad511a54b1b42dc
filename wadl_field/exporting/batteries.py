"""What the crews are told of their batteries: how many, which flies when, and which to carry."""

from typing import NamedTuple

from wadl_field.planning.charging import BatteryStock
from wadl_field.planning.crews import landings
from wadl_field.planning.plan import Flight, Plan
from wadl_field.site.settings import Fleet
from wadl_field.wording import count

_LISTED_CARRIES = 6


class BatteryReuse(NamedTuple):
    """A flight still to launch, and the one that its battery flew last."""

    flight: Flight
    after: Flight

    @property
    def is_carried(self) -> bool:
        """Whether the battery must be taken to another home in between."""
        return self.flight.home != self.after.home


def battery_reuses(plan: Plan) -> dict[int, BatteryReuse]:
    """By flight number, in order of launch, the flights whose battery has flown before."""
    if not plan.site.fleet.batteries:
        return {}
    stock = BatteryStock(plan.site.fleet, landings(plan.flown, plan.day_start))
    last, reuses = {number: charge.after for number, charge in stock.charges.items()}, {}
    for flight in sorted(plan.flights, key=lambda flight: (flight.start_s, flight.number)):
        if flight.battery in last and flight.number not in plan.day_start.flying:
            reuses[flight.number] = BatteryReuse(flight, last[flight.battery])
        if flight.battery:
            last[flight.battery] = flight
    return reuses


def battery_words(flight: Flight, reuse: BatteryReuse | None) -> str:
    """A flight's battery, such as '3, brought from "camp"'. Empty if they are not counted."""
    brought = f', brought from "{reuse.after.home}"' if reuse and reuse.is_carried else ""
    return f"{flight.battery}{brought}" if flight.battery else ""


def stock_note(plan: Plan) -> str:
    """A sentence on the batteries that a day has or, if they are not counted, that it takes."""
    fleet = plan.site.fleet
    if fleet.batteries:
        return f"The day has {stock_words(fleet)}."
    launches = len(plan.flights) - len(plan.day_start.flying)
    kind = "more charged" if plan.flown or plan.day_start.flying else "charged"
    return f"The day takes {launches or 'no'} {kind} {_batteries(launches)}."


def stock_words(fleet: Fleet) -> str:
    """A fleet's counted batteries and its chargers, such as "4 batteries and no charger"."""
    assert fleet.batteries
    chargers = f"{count(fleet.chargers, 'charger')}, at {fleet.charge_min:g} min a charge"
    charging = chargers if fleet.chargers else "no charger"
    return f"{fleet.batteries} {_batteries(fleet.batteries)} and {charging}"


def _batteries(number: int) -> str:
    return "battery" if number == 1 else "batteries"


def carrying_notes(plan: Plan) -> list[str]:
    """A sentence on the batteries that fly next from another home than they landed at."""
    carried = [reuse for reuse in battery_reuses(plan).values() if reuse.is_carried]
    which = "; ".join(
        f'no. {flight.battery} from "{after.home}" to "{flight.home}" for flight {flight.number}'
        for flight, after in carried
    )
    if len(carried) > _LISTED_CARRIES:
        which = f"those of {len(carried)} flights, as the briefing and the pilot's notes show"
    return [f"Batteries to carry, for which no time is planned: {which}."] if carried else []
