"""The changes that trimming tries: other corners in place of a few consecutive ones."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.problem import STRAIGHT

COMPASS = np.exp(2j * np.pi * np.arange(8) / 8)


class Window(NamedTuple):
    """Consecutive corners of a visit, with up to two on either side. An open end has none."""

    first: int
    lead: list[complex]
    old: list[complex]
    tail: list[complex]

    def runs(self, new: np.ndarray, context: int = 1) -> np.ndarray:
        """Each row of new corners, between so many of the corners that stay on either side."""
        lead, tail = self.lead[::-1][:context][::-1], self.tail[:context]
        runs = np.empty((len(new), len(lead) + new.shape[1] + len(tail)), dtype=complex)
        runs[:, : len(lead)], runs[:, runs.shape[1] - len(tail) :] = lead, tail
        runs[:, len(lead) : len(lead) + new.shape[1]] = new
        return runs


@dataclass(eq=False)
class CornerList:
    """The corners of one visit as it is being trimmed. A closed one does not repeat its first."""

    corners: list[complex]
    closed: bool

    @property
    def run(self) -> np.ndarray:
        """The corners as they are flown. A closed run ends with its first again."""
        return np.array(self.corners + self.corners[: self.closed and len(self.corners) > 1])

    def window(self, first: int, count: int) -> Window | None:
        """So many corners from the one at an index, unless that leaves none to stay."""
        corners, size = self.corners, len(self.corners)
        if count >= size or not (self.closed or 0 <= first <= size - count):
            return None
        if not self.closed:
            end = first + count
            return Window(
                first,
                corners[max(first - 2, 0) : first],
                corners[first:end],
                corners[end : end + 2],
            )
        context = min(size - count, 2)
        around = [corners[k % size] for k in range(first - context, first + count + context)]
        return Window(first % size, around[:context], around[context:-context], around[-context:])

    def replace(self, window: Window, new: list[complex]) -> None:
        end = window.first + len(window.old)
        wrapped = max(end - len(self.corners), 0)
        self.corners = self.corners[wrapped : window.first] + new + self.corners[end:]
        self.drop_straight_corners()

    def drop_straight_corners(self) -> None:
        at = np.array(self.corners)
        turn = (np.roll(at, -1) - at) * (at - np.roll(at, 1)).conj()
        straight = abs(turn.imag) < STRAIGHT * turn.real
        straight[[0, -1]] &= self.closed
        self.corners = at[~straight].tolist()


def slides(window: Window, offsets_m: np.ndarray) -> list[np.ndarray]:
    """Two corners, one or none in place of a window's, on the lines of the legs that stay.

    This slides lane ends, and cuts across staircases and spikes.
    """
    whole, old = [*window.lead[-1:], *window.old, *window.tail[:1]], window.old
    way_in = _unit(whole[1] - whole[0]) * (1 if window.lead else -1)
    way_out = _unit(whole[-2] - whole[-1]) * (1 if window.tail else -1)
    first, last = old[0] + way_in * offsets_m, old[-1] + way_out * offsets_m
    ones = [first, last]
    if len(old) == 1:
        ones += [old[0] + way_in * COMPASS * radius_m for radius_m in offsets_m[offsets_m > 0][:2]]
    elif abs(across := (way_in * way_out.conjugate()).imag) > 0.05:
        meeting_m = ((old[-1] - old[0]) * way_out.conjugate()).imag / across
        ones.append(np.array([old[0] + way_in * meeting_m]))
    found = [np.empty((1, 0), dtype=complex), np.concatenate(ones)[:, None]]
    if len(old) > 1:
        found.append(_rows(first[:, None], last))
    return found


def detours(window: Window, target: complex, pitch_m: float) -> list[np.ndarray]:
    """Ways to fly out towards a spot from the leg of an empty window, or beyond an open end."""
    a, b = (window.lead or window.tail[:1])[-1], (window.tail or window.lead[-1:])[0]
    ahead = _unit(b - a)
    along_m = min(max(((target - a) / ahead).real, 0), abs(b - a))
    foot = a + ahead * along_m
    rings = foot + ahead * np.outer((0.5 * pitch_m, 1.2 * pitch_m), COMPASS).ravel()
    tips = np.append(foot + (target - foot) * np.array([0.2, 0.4, 0.7, 0.98]), rings)[:, None]
    if a == b:
        return [tips]
    spans_m = np.array([0, 0.4, 1]) * pitch_m
    leave = a + ahead * (along_m - spans_m).clip(0)
    rejoin = a + ahead * (along_m + spans_m).clip(max=abs(b - a))
    return [tips, _rows(leave, tips, rejoin), np.vstack([_rows(leave, tips), _rows(tips, rejoin)])]


def _rows(*columns: np.ndarray) -> np.ndarray:
    """Rows of corners, from columns that are broadcast against one another."""
    return np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns))


def _unit(step: complex) -> complex:
    return step / abs(step) if step else 1
