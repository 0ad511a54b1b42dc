"""The unit of an elevation file's heights."""

import re

import pyproj

from wadl_field.errors import InputError
from wadl_field.importers.text import excerpt

METRES_IN = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_SPELLINGS = {
    "m": r"m|met(er|re)s?|metros?|m(asl|amsl|nn)",
    "dm": r"dm|decimet(er|re)s?",
    "cm": r"cm|centimet(er|re)s?",
    "mm": r"mm|millimet(er|re)s?",
    "ft": r"ft|ftus|usft|foot|feet",  # the US survey foot differs by 2 mm in 1,000 m
}


def unit_in(text: str) -> str | None:
    """The one unit of length that a label such as "metres a.s.l." or "Foot_US" names."""
    if re.search(r"[/%²\d]\s*(?:[a-z]|$)", text.lower().partition(" ")[0]):
        return None  # such as m/s or m2
    words = re.findall(r"[a-z]+", text.lower())
    found = [u for u, names in _SPELLINGS.items() if any(re.fullmatch(names, w) for w in words)]
    return found[0] if len(found) == 1 else None


def stated_metres_per_unit(name: str, crs: pyproj.CRS, band_unit: str | None) -> float | None:
    """Metres in a file's unit of height, or None if it names none and may be in metres."""
    choose = f"set survey.terrain_unit to one of {', '.join(map(excerpt, METRES_IN))}"
    # The band comes first: heights stored in centimetres may well lie on a datum in metres.
    if unit := unit_in(band_unit or ""):
        return METRES_IN[unit]
    for axis in crs.axis_info:
        if axis.direction == "up":
            return axis.unit_conversion_factor
    if band_unit and band_unit.strip().lower() not in ("", "unknown", "unspecified", "none"):
        raise InputError(
            f"{name} gives its values in {excerpt(band_unit)}, which is no known unit of height. "
            f"If they are ground heights, {choose}."
        )
    if unit_in(crs.axis_info[0].unit_name) == "ft":
        raise InputError(
            f"{name} is mapped in feet, and does not say whether its heights are too. "
            f"Look that up where the file came from, and {choose}."
        )
    return None
