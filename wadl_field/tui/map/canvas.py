"""A sheet of dots and letters. Positions are in dots from the top left corner."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache, partial
from itertools import repeat

import numpy as np
from rich.cells import cell_len
from rich.color import Color
from rich.segment import Segment
from rich.style import Style

from wadl_field.tui.glyphs import BITS, Glyphs
from wadl_field.tui.map.rgb import ColourDepth, contrast, mixed, rgb, shown

DOT_BITS = np.array(BITS, dtype=np.uint8)
Dash = tuple[int, int]  # dots on, then dots off
Ink = str | np.ndarray  # one colour, or (n, 3) of one for each dot or leg
SOLID = 1, 0
LEAST_CONTRAST = 3.5  # of a line or a letter against the ground in its cell
UPPER_HALF = "▀"
PACKED = np.array([1 << 16, 1 << 8, 1])

_segment = partial(tuple.__new__, Segment)


@lru_cache(maxsize=1 << 15)
def _style(key: int) -> Style:
    """The style for a cell's ink, paper and boldness, packed as `Canvas._cells` does it."""
    return Style(color=_colour(key >> 25), bgcolor=_colour(key >> 1 & 0xFFFFFF), bold=bool(key & 1))


@lru_cache(maxsize=1 << 13)
def _colour(packed: int) -> Color:
    return Color.from_rgb(*packed.to_bytes(3))


def legs(path: np.ndarray, closed: bool = False) -> np.ndarray:
    """The straight legs of a path: (n, 2) points as (legs, 2, 2)."""
    pairs = np.stack([path, np.roll(path, -1, axis=0)], axis=1)
    return pairs if closed else pairs[:-1]


def all_legs(paths: Iterable[np.ndarray]) -> np.ndarray:
    """The legs of several paths together, as (n, 2, 2)."""
    return np.concatenate([np.empty((0, 2, 2)), *map(legs, paths)])


class Canvas:
    """A grid of character cells to draw on, with 2 x 4 dots to a cell.

    A cell has one ink (foreground) and one paper (background) colour: those painted last. Each
    half of it has a paper of its own, which shows if the cell is otherwise empty. A texture is a
    character that shows only in a cell with no dots and no letter.
    """

    def __init__(
        self, columns: int, rows: int, glyphs: Glyphs, paper: str, depth: ColourDepth = "true"
    ) -> None:
        self.columns, self.rows, self.glyphs, self.depth = columns, rows, glyphs, depth
        self.paper = rgb(paper)
        self.size = np.array([2 * columns, 4 * rows])
        self.bits = np.zeros((rows, columns), dtype=np.uint8)
        self.ink = np.tile(self.paper, (rows, columns, 1))
        self.halves = self.ink.repeat(2, axis=0).astype(float)  # the paper
        self.is_ground = np.zeros((rows, columns), dtype=bool)  # paper that gives way to its ink
        self.textures = np.full((rows, columns), " ")
        self.texture_ink = self.ink.copy()
        self.letters: dict[int, dict[int, str]] = {}

    def dots(self, spots: np.ndarray, ink: Ink, cover: bool = False) -> None:
        """Draw dots at (n, 2) places. With `cover`, other dots in their cells are rubbed out."""
        inside = ((spots >= 0) & (spots < self.size)).all(axis=1)
        x, y = spots[inside].astype(np.intp).T
        cells = y // 4, x // 2
        if cover:
            self.bits[cells] = 0
        np.bitwise_or.at(self.bits, cells, DOT_BITS[y % 4, x % 2])
        self.ink[cells] = rgb(ink) if isinstance(ink, str) else ink[inside]

    def lines(self, pairs: np.ndarray, ink: Ink, dash: Dash = SOLID, cover: bool = False) -> None:
        """Draw (n, 2, 2) legs."""
        spots, leg = self.spots_along(pairs)
        travelled = np.arange(len(leg)) - np.cumsum(np.diff(leg, prepend=leg[:1]) > 0)
        on = travelled % sum(dash) < dash[0]
        self.dots(spots[on], ink if isinstance(ink, str) else ink[leg[on]], cover)

    def spots_along(self, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The dots that (n, 2, 2) legs pass through on the canvas, and the leg that each is of."""
        start, end, seen = self._clip(pairs[:, 0], pairs[:, 1])
        start, end = np.floor(start), np.floor(end)
        steps = np.maximum(abs(end - start).max(axis=1, initial=0), 1).astype(np.intp)
        leg = np.repeat(np.arange(len(steps)), steps + 1)
        first = np.cumsum(steps + 1) - steps - 1
        step = np.arange(len(leg)) - first[leg]
        spots = start[leg] + (end - start)[leg] * (step / steps[leg])[:, None] + 0.5
        return spots, seen[leg]

    def shade(self, cells: np.ndarray, paper: str) -> None:
        """Set the background of the cells in a mask."""
        self.halves[cells.repeat(2, axis=0)] = rgb(paper)
        self.is_ground &= ~cells

    def wash(self, halves: np.ndarray, papers: np.ndarray) -> None:
        """Colour the half cells in a mask as ground, which fades under a line if it must."""
        self.halves[halves] = papers
        self.is_ground |= halves[::2] | halves[1::2]

    def texture(self, cells: np.ndarray, sign: str | np.ndarray, ink: str) -> None:
        """Give the cells in a mask a character, which anything drawn in them hides."""
        self.textures[cells], self.texture_ink[cells] = sign, rgb(ink)

    def dots_to_texture(self) -> np.ndarray:
        """Make a texture of the dots so far, so that they give way to all else. Gives the cells."""
        cells = self.bits > 0
        self.textures[cells] = np.array([*self.glyphs.cells])[self.bits[cells]]
        self.texture_ink[cells], self.bits[cells] = self.ink[cells], 0
        return cells

    def fill(self, cells: np.ndarray, sign: str, ink: str, paper: str) -> None:
        """Shade the cells of a mask that have no letter, and sign those that have no dots."""
        cells = cells & ~self._lettered()
        self.shade(cells, paper)
        for row, column in np.argwhere(unsigned := cells & (self.bits == 0)).tolist():
            self.letters.setdefault(row, {})[column] = sign
        self.ink[unsigned] = rgb(ink)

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
                self.ink[row, column : column + width] = rgb(ink)
                if paper:
                    self.halves[2 * row : 2 * row + 2, column : column + width] = rgb(paper)
                    self.is_ground[row, column : column + width] = False
            column += width

    def row(self, row: int) -> list[Segment]:
        """One row of cells as styled segments. Nothing may be drawn once a row has been taken."""
        characters, styles = self._cells
        cells = characters[row].tolist()
        for column, letter in self.letters.get(row, {}).items():
            cells[column] = letter
        starts = np.flatnonzero(np.diff(styles[row], prepend=-1))
        runs = map(slice, starts.tolist(), [*starts[1:].tolist(), None])
        # Over a backdrop there is a segment for most cells, so no Python is run for each.
        texts = map("".join, map(cells.__getitem__, runs))
        return [*map(_segment, zip(texts, map(_style, styles[row, starts].tolist()), repeat(None)))]

    def _lettered(self) -> np.ndarray:
        cells = np.zeros_like(self.is_ground)
        for row, line in self.letters.items():
            cells[row, [*line]] = True
        return cells

    @cached_property
    def _cells(self) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's character, letters apart, and its style as a number."""
        bold, depth, ground = self._lettered(), self.depth, self.is_ground
        drawn = bold | (self.bits > 0)
        characters = np.where(drawn, np.array([*self.glyphs.cells])[self.bits], self.textures)
        ink = np.where(drawn[..., None], self.ink, self.texture_ink)
        upper, lower = self.halves[::2], self.halves[1::2]
        paper = ((upper + lower) / 2).astype(np.intp)
        used = bold | (characters != " ")
        paper[ground & used] = shown(paper[ground & used], depth)
        paper[ground & drawn] = self._legible(paper[ground & drawn], ink[ground & drawn])
        bare = ground & ~used
        ink[bare], paper[bare] = shown(upper[bare], depth), shown(lower[bare], depth)
        inks, papers = ink @ PACKED, paper @ PACKED
        characters[split := bare & (inks != papers)] = UPPER_HALF
        # Blank cells take the ink on their left, which makes for far fewer segments.
        left = np.maximum.accumulate(np.where(used | split, np.arange(self.columns), 0), axis=1)
        return characters, np.take_along_axis(inks, left, axis=1) << 25 | papers << 1 | bold

    def _legible(self, papers: np.ndarray, inks: np.ndarray) -> np.ndarray:
        """Fade each paper towards the theme's, as far as its ink needs."""
        depth, plain = self.depth, self.paper
        inks, faded = shown(inks, depth), papers.copy()
        for share in (0.15, 0.3, 0.5, 0.75, 1):
            if not (weak := contrast(faded, inks) < LEAST_CONTRAST).any():
                break
            faded[weak] = shown(mixed(papers[weak], plain, share), depth)
        return faded

    @staticmethod
    def _put(line: dict[int, str], column: int, letter: str, width: int) -> None:
        """Put a letter in a row, never leaving half of a wide one, whose second cell holds ""."""
        if line.get(column) == "":
            line[column - 1] = " "
        if line.get(column + width) == "":
            line[column + width] = " "
        line.update(zip(range(column, column + width), (letter, ""), strict=False))

    def _clip(self, start: np.ndarray, end: np.ndarray) -> Sequence[np.ndarray]:
        """The ends of the parts of legs on the canvas (Liang and Barsky), and whose they are."""
        along = end - start
        along = np.where(along == 0, 1e-9, along)
        near, far = (-1 - start) / along, (self.size + 1 - start) / along
        enter = np.maximum(np.minimum(near, far).max(axis=1), 0)
        leave = np.minimum(np.maximum(near, far).min(axis=1), 1)
        seen = enter <= leave
        ends = [(start + along * share[:, None])[seen] for share in (enter, leave)]
        return [*ends, np.flatnonzero(seen)]
