"""A draft's shapes, homes and gates as geometry. Unlike a site's, they may be faulty."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.errors import WadlError
from wadl_field.site.errors import validated
from wadl_field.site.frame import Frame
from wadl_field.site.model import LEAST_LINE_RADIUS_M
from wadl_field.site.schema import NoFlyEntry
from wadl_field.tui.editing.draft import KINDS, POINT_KINDS, Draft, Entry
from wadl_field.tui.editing.reading import GroundSize, Rings, read_entry


class Part(NamedTuple):
    """What can be selected: a feature's outline, which is ring 0, or one of its holes."""

    feature: int
    ring: int = 0


class Fault(NamedTuple):
    """What is wrong with a shape or a spot, and where on the map if that is known."""

    reason: str  # follows the feature's title, or "It"
    xy: np.ndarray | None = None
    word: str = "crosses"  # written beside its mark on the map


@dataclass(frozen=True, eq=False)
class SiteFeature:
    """One shape or point of a draft, with its rings in degrees and in metres.

    It is a polygon; a corridor, a circle, or a no-fly pin or line, whose first ring is its line or
    its point; or a home or gate, whose one ring is its own position and then its pads. A feature
    that cannot be read has no rings.
    """

    entry: int
    kind: str
    name: str
    rings: Rings
    xy: tuple[np.ndarray, ...]
    file: str | None = None
    fault: Fault | None = None
    reach_m: float = 0  # of the ground from a line or a point. 0: the first ring is closed
    size: GroundSize | None = None  # of a corridor or a circle

    @property
    def is_point(self) -> bool:
        """Whether this is a home or a gate."""
        return self.kind in POINT_KINDS

    @property
    def is_circle(self) -> bool:
        return self.size is not None and self.size.key == "radius_m"

    def is_closed(self, ring: int) -> bool:
        """Whether a ring goes round ground, as a line's and a point's do not."""
        return ring > 0 or not (self.reach_m or self.is_point)

    @property
    def title(self) -> str:
        """The feature's kind and name, such as "area meadow"."""
        noun = KINDS[self.kind]
        return self.name if self.name.startswith(noun) else f"{noun} {self.name}"

    def vertex_noun(self, ring: int, vertex: int) -> str:
        """What one of its positions is called, such as "corner", "pad" or "centre"."""
        if self.is_point:
            return "pad" if vertex else self.kind
        if self.is_closed(ring):
            return "corner"
        if len(self.rings[ring]) > 1:
            return "point"
        return "centre" if self.size else "pin"

    def vertex_title(self, ring: int, vertex: int) -> str:
        """One of its positions in a sentence, such as "home camp" or "a corner of area meadow"."""
        noun = self.vertex_noun(ring, vertex)
        if noun in (self.kind, "centre", "pin"):  # it is all of the feature
            return self.title
        return f"a {noun} of {self.title}"

    @cached_property
    def polygon(self) -> shapely.Polygon | shapely.MultiPolygon:
        """The ground that the feature takes up, in metres."""
        xy, *holes = self.xy
        if self.reach_m:
            core = shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])
            # A walked track's jitter would be slow to buffer, and would not show.
            whole = core.simplify(self.reach_m / 200, preserve_topology=False).buffer(self.reach_m)
            cut = shapely.union_all([shapely.Polygon(hole).buffer(0) for hole in holes])
            polygon = (whole - cut) or whole  # holes that leave nothing are the loader's to explain
        else:
            polygon = shapely.Polygon(xy, holes)
        shapely.prepare(polygon)
        return polygon

    @property
    def edges(self) -> Sequence[np.ndarray]:
        """The rings round the feature's ground, which for a line or a point are not its own."""
        if not self.reach_m:
            return self.xy
        rings = shapely.get_rings(shapely.get_parts(self.polygon))
        return [shapely.get_coordinates(ring) for ring in rings]


def find_fault(rings: Sequence[np.ndarray]) -> Fault | None:
    """Where an outline crosses itself or a hole is out of place, or None if it is valid."""
    reason = shapely.is_valid_reason(shapely.Polygon(rings[0], rings[1:]))
    if not (spot := re.search(r"\[(\S+) (\S+)\]", reason)):
        return None
    alone = len(rings) == 1 or not shapely.is_valid(shapely.Polygon(rings[0]))
    xy = np.array([float(spot[1]), float(spot[2])])
    if alone:
        return Fault("crosses itself", xy)
    return Fault("has a hole that crosses an edge or lies outside", xy, "stray hole")


class FeatureCache:
    """Turns drafts into features, all in one frame, reading only the entries that changed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.frame = Frame((0, 0))
        self._anchored = False
        self._known: dict[tuple[int, str], tuple[Entry, list[SiteFeature]]] = {}

    def forget(self) -> None:
        """Read every entry again next time, since a file that it names may have changed."""
        self._known = {}

    def features(self, draft: Draft) -> list[SiteFeature]:
        known, self._known = self._known, {}
        features: list[SiteFeature] = []
        counts = dict.fromkeys(KINDS, 0)
        for index, entry in enumerate(draft.entries):
            counts[entry.kind] += 1
            name = f"{KINDS[entry.kind]} {counts[entry.kind]}"
            key = id(entry), name
            self._known[key] = known.get(key) or (entry, self._read(entry, name))
            drawn = self._known[key][1]
            features += [f if f.entry == index else replace(f, entry=index) for f in drawn]
        return features

    def _read(self, entry: Entry, name: str) -> list[SiteFeature]:
        """Read one entry's features. The first ever read sets the frame's origin."""
        file = str(entry.values["file"]) if "file" in entry.values else None
        try:
            found = read_entry(entry, name, self.folder)
        except WadlError:
            name = str(entry.values.get("name") or file or name)
            return [SiteFeature(0, entry.kind, name, (), (), file, Fault("cannot be read"))]
        features = []
        for own_name, rings, is_open, size in found:
            if not self._anchored:
                self.frame, self._anchored = Frame(rings[0][0]), True
            xy = tuple(self.frame.to_xy(ring) for ring in rings)
            if is_open:
                reach_m = size.reach_m if size else _clearance_m(entry)
                fault = next(filter(None, (find_fault([hole]) for hole in xy[1:])), None)
            else:
                reach_m, fault = 0, None if entry.kind in POINT_KINDS else find_fault(xy)
            features.append(
                SiteFeature(0, entry.kind, own_name, rings, xy, file, fault, reach_m, size)
            )
        return features


def _clearance_m(entry: Entry) -> float:
    """A pin's or a line's clearance. One that cannot be read is for the loader to explain."""
    given = {key: value for key, value in entry.values.items() if key == "clearance_m"}
    try:
        return max(validated(NoFlyEntry, given).clearance_m, LEAST_LINE_RADIUS_M)
    except WadlError:
        return LEAST_LINE_RADIUS_M
