"""The Jinja environment of the briefing, and of other pages in its style."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from exporters import text
from exporters.colours import FLOWN, ZONES


@cache
def templates_of(package: str) -> Environment:
    """A package's templates and the briefing's, with the filters and colours that they use."""
    templates = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(__package__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    for function in (text.clock, text.counted, text.decimal, text.position, text.round_up):
        templates.filters[function.__name__] = function
    templates.globals |= {"ZONES": ZONES, "FLOWN": FLOWN}
    return templates
