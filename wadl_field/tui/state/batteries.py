"""What a wind asks of a plan's batteries, worked out once and not at every redraw."""

from wadl_field.flight.wind import WindBorne
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.wind_check import WindLoad, bears, wind_load
from wadl_field.site.settings import Wind


class Batteries:
    """The load on each of a plan's flights, in the wind that was last asked about."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._wind: Wind | None = None
        self._loads: dict[int, WindLoad] = {}
        self._borne: dict[int, WindBorne] = {}

    def loads(self, wind: Wind | None) -> dict[int, WindLoad]:
        """What each flight needs in a wind, by its number."""
        if wind != self._wind or not self._loads:
            loads = {f.number: wind_load(self.plan, f, wind) for f in self.plan.flights}
            self._wind, self._loads = wind, loads
        return self._loads

    def borne(self, flight: Flight) -> WindBorne:
        """The strongest wind from any direction that a flight bears."""
        if flight.number not in self._borne:
            self._borne[flight.number] = bears(self.plan, flight)
        return self._borne[flight.number]
