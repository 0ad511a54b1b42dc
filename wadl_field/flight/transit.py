"""Legal transits between homes and the survey: round zones, through gates, within range."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from wadl_field.flight.estimates import bend_s
from wadl_field.flight.wind import Air
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.visibility import ShortestPathTree, VisibilityGraph

GATE_MISS_M = 0.9  # how far from a gate a curve may pass


@dataclass(frozen=True)
class TransitPath:
    """A path over the ground on which no photos are taken, with the speed of each leg."""

    xy: np.ndarray  # (legs + 1, 2)
    speed_mps: list[float]  # of each leg

    def reversed(self) -> "TransitPath":
        return TransitPath(self.xy[::-1], self.speed_mps[::-1])


class Airspace:
    """Where aircraft may transit: inside the boundary and outside the no-fly zones."""

    def __init__(self, geometry: SiteGeometry, avoided: shapely.Geometry | None = None) -> None:
        site = geometry.site
        self.aircraft = aircraft = site.aircraft
        self.gates = geometry.frame.to_xy([gate.at for gate in site.gates]).reshape(-1, 2)
        sky = shapely.box(*geometry.extent()) if geometry.boundary is None else geometry.boundary
        sky = sky if avoided is None else sky.difference(avoided)
        self.air = Air(aircraft, site.wind)
        self.visibility = VisibilityGraph(
            sky.difference(geometry.no_fly),
            lambda clear_m: bend_s(aircraft, clear_m) * aircraft.transit_mps,
        )
        self.inside_mps = min(aircraft.survey_mps, aircraft.transit_mps)
        self.range_m = aircraft.max_range_m or np.inf

    def hop(self, a: np.ndarray, b: np.ndarray) -> TransitPath | None:
        """The quickest legal transit between two points, if there is one."""
        xy = self.visibility.path(a, b)
        return None if xy is None else TransitPath(xy, [self.aircraft.transit_mps] * (len(xy) - 1))


class LaunchSpot:
    """A home or a pad, with the legal transits from it to the survey."""

    def __init__(self, airspace: Airspace, xy: np.ndarray) -> None:
        self.airspace, self.xy = airspace, xy
        limited = airspace.range_m < np.inf
        reach = shapely.Point(xy).buffer(airspace.range_m, quad_segs=64) if limited else None
        self.direct = airspace.visibility.paths_from(xy, reach)
        self.gates: list[tuple[float, ShortestPathTree]] = []  # metres to each usable one, ways on
        for gate, cost_m in zip(airspace.gates, self.direct.costs_m(airspace.gates), strict=True):
            if cost_m < np.inf and self.in_range(gate):
                self.gates.append((cost_m, airspace.visibility.paths_from(gate, reach)))

    def in_range(self, xy: np.ndarray) -> np.ndarray:
        return np.linalg.norm(xy - self.xy, axis=-1) <= self.airspace.range_m

    def seconds(self, targets: np.ndarray, homeward: bool = False) -> np.ndarray:
        """About the battery for level transit to each survey point, or from it, in seconds.

        It is infinite where no way is legal.
        """
        seconds = np.full(len(targets), np.inf)
        near = self.in_range(targets)
        if len(self.airspace.gates):
            seconds[near] = self._by_gate(targets[near], homeward).min(axis=0, initial=np.inf)
        else:
            seconds[near] = self.direct_s(targets[near], homeward)
        return seconds

    def direct_s(self, targets: np.ndarray, homeward: bool) -> np.ndarray:
        """The same as `seconds`, but by no gate and at any range."""
        transit_mps = self.airspace.aircraft.transit_mps
        speeds_mps = self._battery_mps(targets - self.xy, transit_mps, homeward)
        return self.direct.costs_m(targets) / speeds_mps

    def paths(self, target: np.ndarray, homeward: bool = False) -> Iterator[TransitPath]:
        """The quickest transit to a survey point; with gates, one by each gate, quickest first.

        With `homeward` they are ranked for the way back, which a wind makes another matter.
        """
        transit_mps, inside_mps = self.airspace.aircraft.transit_mps, self.airspace.inside_mps
        if not len(self.airspace.gates) and (xy := self.direct.path(target)) is not None:
            yield TransitPath(xy, [transit_mps] * (len(xy) - 1))
        for gate in np.argsort(self._by_gate(target[None], homeward)[:, 0].round(6), kind="stable"):
            _, onward = self.gates[gate]
            outside, inside = self.direct.path(onward.source), onward.path(target)
            if outside is not None and inside is not None:
                speeds = [transit_mps] * (len(outside) - 1) + [inside_mps] * (len(inside) - 1)
                yield TransitPath(np.concatenate([outside, inside[1:]]), speeds)

    def _by_gate(self, targets: np.ndarray, homeward: bool) -> np.ndarray:
        """Seconds to each target (columns) by way of each gate (rows)."""
        aircraft, rows = self.airspace.aircraft, []
        for cost_m, onward in self.gates:
            gate = onward.source
            outside_mps = self._battery_mps(gate[None] - self.xy, aircraft.transit_mps, homeward)
            inside_mps = self._battery_mps(targets - gate, self.airspace.inside_mps, homeward)
            gate_s = cost_m / outside_mps + bend_s(aircraft, GATE_MISS_M)
            rows.append(gate_s + onward.costs_m(targets) / inside_mps)
        return np.array(rows).reshape(len(rows), len(targets))

    def _battery_mps(self, offsets: np.ndarray, wanted_mps: float, homeward: bool) -> np.ndarray:
        """Metres for a second of battery, as if each way, however it bends, went straight."""
        runs = offsets[:, 0] + 1j * offsets[:, 1]
        return self.airspace.air.battery_mps(-runs if homeward else runs, wanted_mps)
