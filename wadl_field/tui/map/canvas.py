"""A sheet of dots and letters. Positions are in dots from the top left corner."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from wadl_field.tui.glyphs import BITS, Glyphs

DOT_BITS = np.array(BITS, dtype=np.uint8)
Dash = tuple[int, int]  # dots on, then dots off
SOLID = 1, 0


@lru_cache(maxsize=2048)
def _style(ink: str, paper: str, bold: bool) -> Style:
    return Style(color=ink, bgcolor=paper, bold=bold)


def legs(path: np.ndarray, closed: bool = False) -> np.ndarray:
    """The straight legs of a path: (n, 2) points as (legs, 2, 2)."""
    pairs = np.stack([path, np.roll(path, -1, axis=0)], axis=1)
    return pairs if closed else pairs[:-1]


class Canvas:
    """A grid of character cells to draw on, with 2 x 4 dots to a cell.

    A cell has one ink (foreground) and one paper (background) colour: those painted last.
    """

    def __init__(self, columns: int, rows: int, glyphs: Glyphs, paper: str) -> None:
        self.columns, self.rows, self.glyphs = columns, rows, glyphs
        self.size = np.array([2 * columns, 4 * rows])
        self.bits = np.zeros((rows, columns), dtype=np.uint8)
        self.ink = np.full((rows, columns), paper, dtype=object)
        self.paper = self.ink.copy()
        self.letters: dict[int, dict[int, str]] = {}

    def dots(self, spots: np.ndarray, ink: str, cover: bool = False) -> None:
        """Draw dots at (n, 2) places. With `cover`, other dots in their cells are rubbed out."""
        inside = ((spots >= 0) & (spots < self.size)).all(axis=1)
        x, y = spots[inside].astype(np.intp).T
        cells = y // 4, x // 2
        if cover:
            self.bits[cells] = 0
        np.bitwise_or.at(self.bits, cells, DOT_BITS[y % 4, x % 2])
        self.ink[cells] = ink

    def lines(self, pairs: np.ndarray, ink: str, dash: Dash = SOLID, cover: bool = False) -> None:
        """Draw (n, 2, 2) legs."""
        start, end = self._clip(pairs[:, 0], pairs[:, 1])
        start, end = np.floor(start), np.floor(end)
        steps = np.maximum(abs(end - start).max(axis=1, initial=0), 1).astype(np.intp)
        leg = np.repeat(np.arange(len(steps)), steps + 1)
        first = np.cumsum(steps + 1) - steps - 1
        step = np.arange(len(leg)) - first[leg]
        spots = start[leg] + (end - start)[leg] * (step / steps[leg])[:, None] + 0.5
        travelled = np.arange(len(leg)) - leg
        self.dots(spots[travelled % sum(dash) < dash[0]], ink, cover)

    def shade(self, cells: np.ndarray, paper: str) -> None:
        """Set the background of the cells in a mask."""
        self.paper[cells] = paper

    def fill(self, cells: np.ndarray, sign: str, ink: str, paper: str) -> None:
        """Shade the cells of a mask that have no letter, and sign those that have no dots."""
        for row, column in np.argwhere(cells).tolist():
            if column not in (line := self.letters.setdefault(row, {})):
                self.paper[row, column] = paper
                if not self.bits[row, column]:
                    line[column], self.ink[row, column] = sign, ink

    def is_free(self, column: int, row: int, width: int) -> bool:
        """Whether a label would fit here without touching another."""
        taken = self.letters.get(row, {})
        within = 0 <= row < self.rows and 0 <= column <= self.columns - width
        return within and not any(at in taken for at in range(column - 1, column + width + 1))

    def write(self, column: int, row: int, text: str, ink: str, paper: str | None = None) -> None:
        """Write text from a cell, over any dots. What falls off the canvas is left out."""
        if not 0 <= row < self.rows:
            return
        line = self.letters.setdefault(row, {})
        for letter in text:
            width = cell_len(letter)
            if width == 0 and line.get(column - 1):
                line[column - 1] += letter
            elif width and 0 <= column <= self.columns - width:
                self._put(line, column, letter, width)
                self.ink[row, column : column + width] = ink
                if paper:
                    self.paper[row, column : column + width] = paper
            column += width

    def row(self, row: int) -> list[Segment]:
        """One row of cells as styled segments."""
        cells = [self.glyphs.cells[bits] for bits in self.bits[row].tolist()]
        bold = np.zeros(self.columns, dtype=bool)
        for column, letter in self.letters.get(row, {}).items():
            cells[column], bold[column] = letter, True
        # Blank cells take the ink on their left, which makes for far fewer segments.
        marked = np.where((self.bits[row] > 0) | bold, np.arange(self.columns), 0)
        ink = self.ink[row, np.maximum.accumulate(marked)]
        styles = np.column_stack([ink, self.paper[row], bold])
        changes = np.flatnonzero((styles[1:] != styles[:-1]).any(axis=1)) + 1
        runs = pairwise([0, *changes.tolist(), self.columns])
        return [Segment("".join(cells[a:b]), _style(*styles[a])) for a, b in runs]

    @staticmethod
    def _put(line: dict[int, str], column: int, letter: str, width: int) -> None:
        """Put a letter in a row, never leaving half of a wide one, whose second cell holds ""."""
        if line.get(column) == "":
            line[column - 1] = " "
        if line.get(column + width) == "":
            line[column + width] = " "
        line.update(zip(range(column, column + width), (letter, ""), strict=False))

    def _clip(self, start: np.ndarray, end: np.ndarray) -> Sequence[np.ndarray]:
        """The parts of legs that lie on the canvas (Liang and Barsky), so zooming in is free."""
        along = end - start
        along = np.where(along == 0, 1e-9, along)
        near, far = (-1 - start) / along, (self.size + 1 - start) / along
        enter = np.maximum(np.minimum(near, far).max(axis=1), 0)
        leave = np.minimum(np.maximum(near, far).min(axis=1), 1)
        seen = enter <= leave
        return [(start + along * share[:, None])[seen] for share in (enter, leave)]
