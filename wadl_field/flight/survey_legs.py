"""The survey legs of a visit: points in line become one leg, at a speed that slow zones allow."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from solvers.problem import SHORTEST_LEG_M, STRAIGHT
from wadl_field.flight.timing import stop_s
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.visibility import VisibilityGraph
from wadl_field.site.model import Area

SurveyLeg = tuple[complex, complex, float]  # its start, its end and its speed

# With curves a lone photo is a short leg: the longest of these that lies in its piece.
SHORT_RUNS = np.outer((4.0, 2.0, 1.0), np.exp(2j * np.pi * np.arange(16) / 16)).ravel()
SHORT_VISIT = 3.9  # trigger distances; a loop round one cell of the grid is not short
LEAST_INTERVAL_S = 2.0  # between photos: some ground stations take none faster, whatever the camera


class Trim(NamedTuple):
    """How a visit is flown in place of its grid points: by other corners, or with closer photos."""

    corners: tuple[complex, ...]  # a closed visit ends with its first again
    trigger_distances_m: tuple[float, ...] = ()  # one for each leg; none: its area's

    def reversed(self) -> "Trim":
        return Trim(self.corners[::-1], self.trigger_distances_m[::-1])


class SurveyLegs:
    """Turns the points of a visit into straight survey legs, each with its speed."""

    def __init__(self, geometry: SiteGeometry, xy: np.ndarray) -> None:
        self.aircraft, self.xy = geometry.site.aircraft, xy
        camera = geometry.site.camera
        self.camera_s = (camera and camera.min_interval_s) or 0
        self.interval_s = max(self.camera_s, LEAST_INTERVAL_S)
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

    def legs(self, visit: Sequence[int]) -> list[SurveyLeg]:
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

    def corners(self, visit: Sequence[int]) -> list[complex]:
        """The points at which a visit begins, turns and ends."""
        return [*(start for start, _, _ in self.legs(visit)), complex(self.at[visit[-1]])]

    def trimmed_legs(self, trim: Trim, area: Area) -> tuple[list[SurveyLeg], list[float]]:
        """The legs of a trimmed visit, and the trigger distance of each."""
        usual_m, legs, triggers_m = area.trigger_distance_m, [], []
        closer_m = trim.trigger_distances_m or [usual_m] * (len(trim.corners) - 1)
        for (a, b), trigger_m in zip(pairwise(trim.corners), closer_m, strict=True):
            most_mps = self.mps_for_closer(usual_m, trigger_m)
            for start, end, speed_mps in self._between(a, b, area.lane_pitch_m):
                legs.append((start, end, min(speed_mps, most_mps)))
                triggers_m.append(min(trigger_m, usual_m))
        return legs, triggers_m

    def mps_for_closer(self, usual_m: float, closer_m: float) -> float:
        """The survey speed, lowered for closer photos if the camera would no longer keep up."""
        survey_mps = self.aircraft.survey_mps
        if closer_m >= usual_m:
            return survey_mps
        usual_s = usual_m / survey_mps
        keeps_up = usual_s >= self.interval_s - 1e-6
        interval_s = self.interval_s if keeps_up else max(min(self.camera_s, usual_s), 1e-3)
        return min(max(math.floor(10 * closer_m / interval_s) / 10, 0.1), survey_mps)

    def _between(self, a: complex, b: complex, step_m: float) -> list[SurveyLeg]:
        """The legs from one corner to the next. Speed may change about every `step_m`."""
        if not self.zones:
            return [(a, b, self.aircraft.survey_mps)]
        at = np.linspace(a, b, max(round(abs(b - a) / step_m), 1) + 1)
        xy = np.column_stack([at.real, at.imag])
        step_mps = self.speeds_mps(shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)))
        return self._quickest(at.tolist(), step_mps.tolist())

    def out_and_back(self, point: int, piece: VisibilityGraph) -> list[SurveyLeg]:
        """Two short legs in place of a lone photo, which a curved mission cannot take."""
        start = complex(self.at[point])
        ends = start + SHORT_RUNS
        seen = piece.in_sight(self.xy[point], np.column_stack([ends.real, ends.imag]))
        if seen.any():
            end = complex(ends[seen.argmax()])
        else:  # on a speck of ground, which these overhang by less than a position's error
            start, end = start - SHORTEST_LEG_M / 2, start + SHORTEST_LEG_M / 2
        leg = shapely.linestrings([[(at.real, at.imag) for at in (start, end)]])
        speed_mps = float(self.speeds_mps(leg)[0])
        return [(start, end, speed_mps), (end, start, speed_mps)]

    def triggered(
        self, legs: list[SurveyLeg], trigger_distance_m: float
    ) -> tuple[list[SurveyLeg], float]:
        """The legs and the trigger distance of a visit whose every photo is taken by distance.

        Some controllers take the first photo only after one trigger distance, and count afresh on
        each leg. So a short visit gets a distance of half its longest leg at most, and a speed that
        the camera keeps up with.
        """
        lengths_m = [abs(b - a) for a, b, _ in legs]
        half_m = math.floor(max(lengths_m) * 5 + 1e-3) / 10
        if half_m >= trigger_distance_m or sum(lengths_m) >= SHORT_VISIT * trigger_distance_m:
            return legs, trigger_distance_m
        most_mps = max(math.floor(10 * half_m / self.interval_s) / 10, 0.1)
        return [(a, b, min(speed_mps, most_mps)) for a, b, speed_mps in legs], half_m

    def _speeds_of(self, steps: list[tuple[int, int]]) -> list[float]:
        if new := [step for step in steps if step not in self._step_mps]:
            speeds_mps = self.speeds_mps(shapely.linestrings(self.xy[np.array(new)]))
            self._step_mps.update(zip(new, speeds_mps.tolist(), strict=True))
        return [self._step_mps[step] for step in steps]

    def _quickest(self, spots: list[complex], step_mps: list[float]) -> list[SurveyLeg]:
        """Cut one straight lane into legs of even speed, in the quickest way.

        A change of speed costs a stop, so it may be quicker to stay slow.
        """
        changes = [k for k in range(1, len(step_mps)) if step_mps[k] != step_mps[k - 1]]
        if step_mps and not changes:
            return [(spots[0], spots[len(step_mps)], step_mps[0])]
        best: dict[int, tuple[float, list[SurveyLeg]]] = {0: (0.0, [])}
        for end in [*changes, len(step_mps)]:
            options = []
            for start, (seconds, legs) in best.items():
                speed_mps = min(step_mps[start:end])
                seconds += abs(spots[end] - spots[start]) / speed_mps + stop_s(
                    self.aircraft, speed_mps
                )
                options.append((seconds, [*legs, (spots[start], spots[end], speed_mps)]))
            best[end] = min(options, key=lambda option: round(option[0], 6))
        return best[len(step_mps)][1]
