"""What trimming weighs: flight time, untidy lanes, and ground that is left short."""

import math

import numpy as np

from wadl_field.geo.edge import has_lanes_along_edges
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.trim.moves import Window
from wadl_field.planning.trim.sight import ViewEstimator, distances_m
from wadl_field.planning.trim.spots import uncovered

SHARP = math.radians(120)
# Costs, in steps: the time to fly one lane pitch.
ASKEW_LEG = 0.15  # for each leg that is along neither axis of the grid
ASKEW_LANE = 50.0  # in a rectangle, for each pitch of such a leg beyond the first two
OFF_LANE = 0.08  # for each pitch flown off the grid's lines, so that lanes stay evenly spaced
HAIRPIN = 1.0  # for turning right round, and less down to a turn of SHARP
VIEW_SHORT = 4.0  # for a square of one pitch that has a fifth of its views too few
UNCOVERED = 1e3  # for each spot that no leg is near enough to


class TrimCosts:
    """Estimates in seconds for many runs of legs at once, over one pass."""

    def __init__(
        self, instance: RoutingInstance, number: int, estimator: ViewEstimator | None
    ) -> None:
        site, turns = instance.model.site, instance.problem.turns
        lattice = instance.layout.lattice_of(number)
        self.estimator, self.pitch_m = estimator, lattice.pitch_m
        self.speed_mps, self.transit_mps = site.aircraft.survey_mps, site.aircraft.transit_mps
        self.keeps_to_axes = has_lanes_along_edges(site, instance.layout.geometry.passes[number])
        self.step_s = self.pitch_m / self.speed_mps
        self.origin = complex(*lattice.origin_m)
        self.to_cells = np.exp(1j * math.radians(lattice.angle_deg)) / self.pitch_m
        self.corner_s = np.array(turns.factors) * turns.unit_s
        self.turn_angles = np.linspace(0, math.pi, len(self.corner_s))
        self.urgency = 1.0  # scales the cost of views that fall short

    def seconds(
        self, window: Window, transit_ends: tuple[complex, complex], new: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each row of new corners, the time of its legs and turns, and a charge if untidy."""
        runs = window.runs(new, 2)
        steps = np.diff(runs)
        angles = abs(np.angle(steps[:, 1:] * steps[:, :-1].conj()))
        turns_s = np.interp(angles, self.turn_angles, self.corner_s) * (angles > 1e-5)
        seconds = abs(steps).sum(axis=1) / self.speed_mps + turns_s.sum(axis=1)
        for end, stays in ((0, window.lead), (-1, window.tail)):
            if not stays:
                seconds += abs(runs[:, end] - transit_ends[end]) / self.transit_mps
        cells = (runs - self.origin) * self.to_cells
        moved = np.diff(cells)
        along = [abs(moved.real) < 1e-4, abs(moved.imag) < 1e-4]
        on_line = [abs(axis - axis.round())[:, 1:] < 1e-4 for axis in (cells.real, cells.imag)]
        off_lane = ~((along[0] & on_line[0]) | (along[1] & on_line[1]))
        untidy = ASKEW_LEG * ~(along[0] | along[1]) + OFF_LANE * off_lane * abs(moved)
        if self.keeps_to_axes:
            untidy += ASKEW_LANE * ~(along[0] | along[1]) * (abs(moved) - 2).clip(0)
        hairpins = ((angles - SHARP) / (math.pi - SHARP)).clip(0).sum(axis=1)
        return seconds, (untidy.sum(axis=1) + HAIRPIN * hairpins) * self.step_s

    def less_shortfall_s(
        self, gain_s: np.ndarray, runs: np.ndarray, spots: np.ndarray, least_s: float
    ) -> np.ndarray:
        """Each run's gain, less the cost of the spots that it leaves short.

        Views are the slow part, so they are left out where the gain is already too little.
        """
        if runs.shape[1] == 1:
            runs = runs.repeat(2, axis=1)
        lonely, unseen = spots[uncovered(spots)], spots[spots["views"] < spots["need"]]
        beyond = (distances_m(runs, lonely["at"]).min(axis=1) - lonely["radius_m"]) / self.pitch_m
        gain_s = gain_s - UNCOVERED * self.step_s * ((beyond > 0) * (1 + beyond)).sum(axis=1)
        if len(unseen) and (hopeful := gain_s > least_s).any():
            assert self.estimator
            views = self.estimator.views(runs[hopeful], unseen["at"], unseen["below_m"])
            gain_s[hopeful] -= self.views_short_s(unseen, unseen["views"] + views).sum(axis=1)
        return gain_s

    def views_short_s(self, spots: np.ndarray, views: np.ndarray) -> np.ndarray:
        """What each spot costs if it has so many views. The last view is worth the most."""
        fifths = 5 * np.maximum(spots["need"] - views, 0) / np.maximum(spots["need"], 1)
        squares = spots["area_m2"] / self.pitch_m**2
        return self.urgency * VIEW_SHORT * self.step_s * squares * fifths * (1 + fifths) / 2
