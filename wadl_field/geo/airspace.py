"""The legal ways between homes and the survey: round zones, through gates, within range."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.router import Router, Ways


@dataclass(frozen=True)
class Way:
    xy: np.ndarray  # (legs + 1, 2)
    speed_mps: list[float]  # of each leg

    def reversed(self) -> "Way":
        return Way(self.xy[::-1], self.speed_mps[::-1])


class Airspace:
    def __init__(self, ground: SiteGeometry) -> None:
        site = ground.site
        self.aircraft = aircraft = site.aircraft
        self.gates = ground.frame.to_xy([gate.at for gate in site.gates]).reshape(-1, 2)
        sky = shapely.box(*ground.extent()) if ground.boundary is None else ground.boundary
        self.router = Router(sky.difference(ground.no_fly), aircraft.turn_s * aircraft.transit_mps)
        self.inside_mps = min(aircraft.survey_mps, aircraft.transit_mps)
        self.range_m = aircraft.max_range_m or np.inf

    def hop(self, a: np.ndarray, b: np.ndarray) -> Way | None:
        xy = self.router.way(a, b)
        return None if xy is None else Way(xy, [self.aircraft.transit_mps] * (len(xy) - 1))


class Launch:
    """The airspace as seen from one launch spot."""

    def __init__(self, airspace: Airspace, xy: np.ndarray) -> None:
        self.airspace, self.xy = airspace, xy
        limited = airspace.range_m < np.inf
        reach = shapely.Point(xy).buffer(airspace.range_m, quad_segs=64) if limited else None
        self.direct = airspace.router.ways_from(xy, reach)
        self.gates: list[tuple[float, Ways]] = []  # the seconds to each usable gate, and ways on
        for gate, cost_m in zip(airspace.gates, self.direct.costs_m(airspace.gates), strict=True):
            if cost_m < np.inf and self.in_range(gate):
                seconds = cost_m / airspace.aircraft.transit_mps + airspace.aircraft.turn_s
                self.gates.append((seconds, airspace.router.ways_from(gate, reach)))

    def in_range(self, xy: np.ndarray) -> np.ndarray:
        return np.linalg.norm(xy - self.xy, axis=-1) <= self.airspace.range_m

    def seconds(self, targets: np.ndarray) -> np.ndarray:
        """To spots over the survey, on the level. Infinite where there is no legal way."""
        seconds = np.full(len(targets), np.inf)
        near = self.in_range(targets)
        if len(self.airspace.gates):
            seconds[near] = self._by_gate(targets[near]).min(axis=0, initial=np.inf)
        else:
            seconds[near] = self.direct.costs_m(targets[near]) / self.airspace.aircraft.transit_mps
        return seconds

    def ways(self, target: np.ndarray) -> Iterator[Way]:
        """The quickest way to a spot over the survey; with gates, that by each, quickest first."""
        transit_mps, inside_mps = self.airspace.aircraft.transit_mps, self.airspace.inside_mps
        if not len(self.airspace.gates) and (xy := self.direct.way(target)) is not None:
            yield Way(xy, [transit_mps] * (len(xy) - 1))
        for gate in np.argsort(self._by_gate(target[None])[:, 0].round(6), kind="stable"):
            _, onward = self.gates[gate]
            outside, inside = self.direct.way(onward.source), onward.way(target)
            if outside is not None and inside is not None:
                speeds = [transit_mps] * (len(outside) - 1) + [inside_mps] * (len(inside) - 1)
                yield Way(np.concatenate([outside, inside[1:]]), speeds)

    def _by_gate(self, targets: np.ndarray) -> np.ndarray:
        inside_mps = self.airspace.inside_mps
        rows = [seconds + ways.costs_m(targets) / inside_mps for seconds, ways in self.gates]
        return np.array(rows).reshape(len(rows), len(targets))
