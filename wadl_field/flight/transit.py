"""Legal transits between homes and the survey: round zones, through gates, within range."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from wadl_field.flight.timing import stop_s
from wadl_field.flight.wind import Air
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.visibility import ShortestPathTree, VisibilityGraph


@dataclass(frozen=True)
class TransitPath:
    """A path over the ground on which no photos are taken, with the speed of each leg."""

    xy: np.ndarray  # (legs + 1, 2)
    speed_mps: list[float]  # of each leg

    def reversed(self) -> "TransitPath":
        return TransitPath(self.xy[::-1], self.speed_mps[::-1])


class Airspace:
    """Where aircraft may transit: inside the boundary and outside the no-fly zones."""

    def __init__(self, geometry: SiteGeometry) -> None:
        site = geometry.site
        self.aircraft = aircraft = site.aircraft
        self.gates = geometry.frame.to_xy([gate.at for gate in site.gates]).reshape(-1, 2)
        sky = shapely.box(*geometry.extent()) if geometry.boundary is None else geometry.boundary
        self.air = Air(aircraft, site.wind)
        self.bend_s = stop_s(aircraft, aircraft.transit_mps)
        self.visibility = VisibilityGraph(
            sky.difference(geometry.no_fly), self.bend_s * aircraft.transit_mps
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
        self.gates: list[
            tuple[float, ShortestPathTree]
        ] = []  # the seconds to each usable gate, and ways on
        for gate, cost_m in zip(airspace.gates, self.direct.costs_m(airspace.gates), strict=True):
            if cost_m < np.inf and self.in_range(gate):
                seconds = cost_m / airspace.aircraft.transit_mps + airspace.bend_s
                self.gates.append((seconds, airspace.visibility.paths_from(gate, reach)))

    def in_range(self, xy: np.ndarray) -> np.ndarray:
        return np.linalg.norm(xy - self.xy, axis=-1) <= self.airspace.range_m

    def seconds(self, targets: np.ndarray) -> np.ndarray:
        """The time of level transit to each survey point; infinite where none is legal."""
        seconds = np.full(len(targets), np.inf)
        near = self.in_range(targets)
        if len(self.airspace.gates):
            seconds[near] = self._by_gate(targets[near]).min(axis=0, initial=np.inf)
        else:
            seconds[near] = self.direct.costs_m(targets[near]) / self.airspace.aircraft.transit_mps
        return seconds

    def paths(self, target: np.ndarray) -> Iterator[TransitPath]:
        """The quickest transit to a survey point; with gates, one by each gate, quickest first."""
        transit_mps, inside_mps = self.airspace.aircraft.transit_mps, self.airspace.inside_mps
        if not len(self.airspace.gates) and (xy := self.direct.path(target)) is not None:
            yield TransitPath(xy, [transit_mps] * (len(xy) - 1))
        for gate in np.argsort(self._by_gate(target[None])[:, 0].round(6), kind="stable"):
            _, onward = self.gates[gate]
            outside, inside = self.direct.path(onward.source), onward.path(target)
            if outside is not None and inside is not None:
                speeds = [transit_mps] * (len(outside) - 1) + [inside_mps] * (len(inside) - 1)
                yield TransitPath(np.concatenate([outside, inside[1:]]), speeds)

    def _by_gate(self, targets: np.ndarray) -> np.ndarray:
        """Seconds to each target (columns) by way of each gate (rows)."""
        inside_mps = self.airspace.inside_mps
        rows = [seconds + paths.costs_m(targets) / inside_mps for seconds, paths in self.gates]
        return np.array(rows).reshape(len(rows), len(targets))
