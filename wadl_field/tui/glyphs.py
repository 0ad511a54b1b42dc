"""Three ways to show a cell of 2 x 4 dots, for terminals with more or fewer characters."""

import math
from dataclasses import dataclass
from statistics import fmean

# The bit of each dot in a cell, as Unicode numbers them in braille.
BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


@dataclass(frozen=True)
class Glyphs:
    """One set of characters to draw the map, bars and signs with."""

    title: str
    cells: str  # indexed by a cell's bits
    arrows: str  # east first, anticlockwise
    full: str = "■"
    empty: str = "·"
    tick: str = "√"
    vertex: str = "■"
    right: str = "►"
    rule: str = "├─┤"
    edge: str = "solid"  # Textual's name for the border of a frame

    @property
    def shows_dots(self) -> bool:
        """Whether every pattern of dots has a character of its own."""
        return len(set(self.cells)) == len(self.cells)

    def bar(self, fraction: float, width: int) -> str:
        """A bar of some width, filled to a fraction."""
        filled = round(min(max(fraction, 0), 1) * width)
        return self.full * filled + self.empty * (width - filled)

    def arrow(self, dx: float, dy: float) -> str:
        """The arrow nearest to a direction, given east and north."""
        turns = math.atan2(dy, dx) / math.tau
        return self.arrows[round(turns * len(self.arrows)) % len(self.arrows)]


def _half_block(bits: int) -> str:
    return " ▀▄█"[bool(bits & 0x1B) + 2 * bool(bits & 0xE4)]


def _ascii(bits: int) -> str:
    """The ASCII character that looks most like a cell's dots."""
    left, right = ([row for row in range(4) if BITS[row][side] & bits] for side in (0, 1))
    rows = left + right
    if not rows:
        return " "
    if len(rows) > 5:
        return "#"
    if max(rows) - min(rows) <= 1:
        return ("'--_" if left and right else "'...")[int(fmean(rows) + 0.25)]
    if not (left and right):
        return "|" if len(rows) > 2 else ":"
    lean = fmean(right) - fmean(left)
    return "\\" if lean >= 1 else "/" if lean <= -1 else "="


GLYPHS = {
    "braille": Glyphs(
        "braille",
        " " + "".join(chr(0x2800 + bits) for bits in range(1, 256)),
        "→↗↑↖←↙↓↘",
        tick="✓",
        edge="round",
    ),
    "blocks": Glyphs("half blocks", "".join(map(_half_block, range(256))), "→↑←↓"),
    "ascii": Glyphs(
        "ASCII",
        "".join(map(_ascii, range(256))),
        ">^<v",
        full="#",
        empty="-",
        tick="*",
        vertex="o",
        right=">",
        rule="|-|",
    ),
}
