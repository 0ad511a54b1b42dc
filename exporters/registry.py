"""The formats by name. Each one's module is imported only when it is used."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exporters.mission import Day, Mission, Rules
    from exporters.output import Output


@dataclass(frozen=True)
class Format:
    """Its module has `write(day)`, and `numbering` if its items are not just the waypoints."""

    module: str
    title: str
    how_to_load: str

    def write(self, day: "Day") -> "Output":
        """Raises limits.RefusedError if the format cannot hold the plan."""
        return import_module(self.module).write(day)

    def numbering(self, mission: "Mission", rules: "Rules") -> list[int]:
        """For the format's items 1, 2, ...: the last waypoint reached there, counted from 1."""
        if own := getattr(import_module(self.module), "numbering", None):
            return own(mission, rules)
        return list(range(1, len(mission.waypoints) + 1))


FORMATS = {
    "litchi": Format(
        "exporters.litchi",
        "Litchi CSV",
        "Import each CSV in Litchi Mission Hub (Missions > Import), then set the mission "
        "settings that the pilot's notes list. The web hub needs internet.",
    ),
}
