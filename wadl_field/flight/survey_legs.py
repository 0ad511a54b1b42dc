"""The survey legs of a visit: points in line become one leg, at a speed that slow zones allow."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from solvers.problem import STRAIGHT
from wadl_field.flight.timing import stop_s
from wadl_field.geo.geometry import SiteGeometry


class SurveyLegs:
    """Turns the points of a visit into straight survey legs, each with its speed."""

    def __init__(self, geometry: SiteGeometry, xy: np.ndarray) -> None:
        self.aircraft, self.xy = geometry.site.aircraft, xy
        self.at = xy[:, 0] + 1j * xy[:, 1]
        self.zones = [(zone.speed_mps, shape) for zone, shape in geometry.slow_zones]
        shapely.prepare([shape for _, shape in self.zones])
        self._step_mps: dict[tuple[int, int], float] = {}

    def speeds_mps(self, shapes: np.ndarray) -> np.ndarray:
        """The fastest that may be surveyed on each of some legs or points."""
        speeds_mps = np.full(len(shapes), float(self.aircraft.survey_mps))
        for limit_mps, zone in self.zones:
            speeds_mps[shapely.intersects(zone, shapes) & (speeds_mps > limit_mps)] = limit_mps
        return speeds_mps

    def legs(self, visit: Sequence[int]) -> list[tuple[complex, complex, float]]:
        """The start, end and speed of each straight leg of a visit."""
        at = self.at[list(visit)]
        steps = np.diff(at)
        turn = steps[1:] * steps[:-1].conj()
        corners = np.flatnonzero(abs(turn.imag) > STRAIGHT * turn.real) + 1
        lanes = pairwise([0, *corners.tolist(), len(steps)] if len(steps) else [])
        spots: list[complex] = at.tolist()
        if not self.zones:
            return [(spots[i], spots[j], self.aircraft.survey_mps) for i, j in lanes]
        step_mps = self._speeds_of(list(pairwise(visit)))
        return [leg for i, j in lanes for leg in self._quickest(spots[i : j + 1], step_mps[i:j])]

    def _speeds_of(self, steps: list[tuple[int, int]]) -> list[float]:
        if new := [step for step in steps if step not in self._step_mps]:
            speeds_mps = self.speeds_mps(shapely.linestrings(self.xy[np.array(new)]))
            self._step_mps.update(zip(new, speeds_mps.tolist(), strict=True))
        return [self._step_mps[step] for step in steps]

    def _quickest(
        self, spots: list[complex], step_mps: list[float]
    ) -> list[tuple[complex, complex, float]]:
        """Cut one straight lane into legs of even speed, in the quickest way.

        A change of speed costs a stop, so it may be quicker to stay slow.
        """
        changes = [k for k in range(1, len(step_mps)) if step_mps[k] != step_mps[k - 1]]
        best: dict[int, tuple[float, list[tuple[complex, complex, float]]]] = {0: (0.0, [])}
        for end in [*changes, len(step_mps)]:
            options = []
            for start, (seconds, legs) in best.items():
                speed_mps = min(step_mps[start:end])
                seconds += abs(spots[end] - spots[start]) / speed_mps + stop_s(self.aircraft)
                options.append((seconds, [*legs, (spots[start], spots[end], speed_mps)]))
            best[end] = min(options, key=lambda option: round(option[0], 6))
        return best[len(step_mps)][1]
