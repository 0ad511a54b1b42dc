"""Three ways to show a cell of 2 x 4 dots, for terminals with more or fewer characters."""

from dataclasses import dataclass

import numpy as np

# The bit of each dot in a cell, as Unicode numbers them in braille.
BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]], dtype=np.uint8)


@dataclass(frozen=True)
class Glyphs:
    title: str
    cells: str  # indexed by a cell's bits
    arrows: str  # east first, anticlockwise
    full: str = "█"
    empty: str = "░"
    tick: str = "√"
    vertex: str = "■"
    left: str = "◄"
    right: str = "►"
    rule: str = "├─┤"

    def bar(self, fraction: float, width: int) -> str:
        filled = round(min(max(fraction, 0), 1) * width)
        return self.full * filled + self.empty * (width - filled)

    def arrow(self, dx: float, dy: float) -> str:
        turns = np.arctan2(dy, dx) / (2 * np.pi)
        return self.arrows[round(turns * len(self.arrows)) % len(self.arrows)]


def _half_block(bits: int) -> str:
    return " ▀▄█"[bool(bits & 0x1B) + 2 * bool(bits & 0xE4)]


def _ascii(bits: int) -> str:
    rows, columns = np.nonzero(BITS & bits)
    if len(rows) == 0:
        return " "
    if len(rows) > 5:
        return "#"
    if np.ptp(rows) <= 1:
        level = int(rows.mean() + 0.25)
        return ("'--_" if np.ptp(columns) else "'...")[level]
    if not np.ptp(columns):
        return "|" if len(rows) > 2 else ":"
    lean = rows[columns == 1].mean() - rows[columns == 0].mean()
    return "\\" if lean >= 1 else "/" if lean <= -1 else "="


GLYPHS = {
    "braille": Glyphs(
        "Braille", " " + "".join(chr(0x2800 + bits) for bits in range(1, 256)), "→↗↑↖←↙↓↘", tick="✓"
    ),
    "blocks": Glyphs("Half blocks", "".join(map(_half_block, range(256))), "→↑←↓"),
    "ascii": Glyphs("ASCII", "".join(map(_ascii, range(256))), ">^<v", *"#-*o<>", "|-|"),
}
