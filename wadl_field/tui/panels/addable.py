"""What can be added to a site, each under its key in the menu."""

from typing import NamedTuple

from wadl_field.site.sources import CORRIDOR_ROLES
from wadl_field.tui.editing.draft import KINDS
from wadl_field.tui.panels.draw import Figure

SIZE_KEYS = {"line": "width_m", "point": "radius_m"}
SIZED_PARTS = {"width_m": "corridor's line", "radius_m": "circle's centre"}
NOUNS = KINDS | {"pin": "no-fly pin", "wire": "no-fly line"}


class Addable(NamedTuple):
    """One row of the menu of what can be added."""

    kind: str  # one of the draft's KINDS, or "hole", "pin", "wire" or "pad"
    title: str
    figure: Figure = "outline"

    @property
    def size_key(self) -> str | None:
        """The key that gives a corridor or a circle its size. None for anything else."""
        return SIZE_KEYS.get(self.figure) if self.kind in CORRIDOR_ROLES else None

    @property
    def prompt(self) -> str:
        """The heading under which it is drawn, such as "Place the home"."""
        noun = SIZED_PARTS[self.size_key] if self.size_key else NOUNS.get(self.kind, self.kind)
        return f"{'Place' if self.figure == 'point' else 'Draw'} the {noun}"


ADDABLE = {
    "a": Addable("area", "Area to photograph"),
    "c": Addable("area", "Corridor: a line and a width", "line"),
    "r": Addable("area", "Circle: a point and a radius", "point"),
    "o": Addable("hole", "Hole in an area"),
    "n": Addable("no_fly", "No-fly zone"),
    "x": Addable("pin", "No-fly pin, such as a nest or a mast", "point"),
    "w": Addable("wire", "No-fly line, such as a power line", "line"),
    "s": Addable("slow_zone", "Slow zone"),
    "l": Addable("slow_zone", "Slow zone along a line", "line"),
    "d": Addable("slow_zone", "Slow zone round a point", "point"),
    "b": Addable("boundary", "Boundary that no flight leaves"),
    "h": Addable("home", "Home to launch from", "point"),
    "p": Addable("pad", "Pad: a home's spot for another aircraft", "point"),
    "g": Addable("gate", "Gate that flights pass through", "point"),
}
