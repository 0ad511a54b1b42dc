"""Asking for typed positions."""

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position, parse_positions
from wadl_field.site.settings import Position
from wadl_field.tui.dialogs.form import Form, FormField

SPELLINGS = "Latitude then longitude: -77.4536, 169.2325 or 77 27 13 S, 169 13 57 E."
CORNERS = FormField("at", "", hint="One corner to a line, in order round the edge", lines=True)
BENDS = FormField("at", "", hint="One position to a line, from one end to the other", lines=True)


def read_positions(text: str) -> list[Position]:
    """Read typed positions, of which there must be at least one."""
    if not (positions := parse_positions(text)):
        raise InputError("Type or paste the positions, one to a line.")
    return positions


def positions_form(
    heading: str, many: bool, now: Position | None = None, is_line: bool = False
) -> Form[list[Position]]:
    """A form for an outline's or a line's many positions, or for one, which starts as `now`."""
    if many:
        field = BENDS if is_line else CORNERS
        return Form(heading, SPELLINGS, [field], lambda texts: read_positions(texts["at"]))
    field = FormField("at", "Position", "{}, {}".format(*now) if now else "")
    return Form(heading, SPELLINGS, [field], lambda texts: [parse_position(texts["at"])])
