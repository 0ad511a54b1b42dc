"""Keys and headings of a site file that were mistyped, and the file with those put right."""

import re
from typing import NamedTuple

from wadl_field.site.document import line_of
from wadl_field.site.errors import SiteError, UnknownKeyError, validated
from wadl_field.site.schema import SiteSchema
from wadl_field.tui.editing.draft import Draft

MOST_SLIPS = 30


class Slip(NamedTuple):
    """One mistyped key or heading, and the known one that it most likely stands for."""

    line: int
    typed: str
    meant: str


class Correction(NamedTuple):
    """A draft in which mistyped keys are replaced by those that were most likely meant."""

    draft: Draft
    slips: list[Slip]


def correction_of(text: str) -> Correction | None:
    """Put right the keys of a site file's text that are near known ones. None if there are none."""
    draft = Draft.of(text)
    slips: list[Slip] = []
    while len(slips) < MOST_SLIPS and (found := _first_slips(draft)):
        lines = draft.source.split("\n")
        for number, typed, meant in found:
            lines[number - 1] = lines[number - 1].replace(typed, meant, 1)
        try:
            draft = Draft.of("\n".join(lines))
        except ValueError:  # the key that was meant is there as well, and the operator must choose
            break
        slips += found
    return Correction(draft, sorted(slips)) if slips else None


def _first_slips(draft: Draft) -> list[Slip]:
    """The first unknown key, if it is near a known one. A heading is given wherever it stands."""
    try:
        validated(SiteSchema, draft.data())
    except UnknownKeyError as error:
        typed, own_line = str(error.place[-1]), line_of(error.place, draft.source)
        key = re.compile(rf"""\s*(\[*)\s*["']?{re.escape(typed)}["']?\s*[=\]]""")
        return [
            Slip(number, typed, error.meant)
            for number, line in enumerate(draft.source.split("\n"), 1)
            if error.meant and (found := key.match(line))
            if number == own_line or (found[1] and len(error.place) == 1)
        ]
    except SiteError:
        pass
    return []
