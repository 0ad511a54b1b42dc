"""The ground that real photos lack: gaps to fly, specks to leave, and stretches that were lost."""

import math
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.geo.gaps import INNER_PITCHES
from wadl_field.planning.plan import Flight, FlightMark
from wadl_field.planning.taken.cells import CellViews, PieceCells
from wadl_field.planning.taken.photos import (
    GPS_M,
    NO_PHOTOS,
    PhotoGround,
    PhotoIndex,
    joined,
    runs_of,
)

SPECK_CELLS = 0.25  # of the grid: the largest hole that is a speck
ALLOWED_SHARE = 0.002  # of a piece, which the coverage rule lets fall short
MOST_SHARE = 0.05  # of a small piece, where that allowance is less than one speck
AS_PLANNED_SHARE = 0.01  # if more falls short with every photo taken, something else went wrong
DOUBTFUL_SHARE = 0.005
AS_PLANNED_PITCHES = 1.5
ALONG_LANE_DEG = 10
LOST_PHOTOS = 3  # the fewest in a row that are flown for, if the ground is covered without them


class Patch(NamedTuple):
    """Connected ground that is in too few photos."""

    shape: shapely.Geometry
    area_m2: float


class PieceShortfall(NamedTuple):
    """What some photos lack of one piece."""

    gaps: list[Patch]
    specks: list[Patch]
    in_gaps: np.ndarray  # the cells of the gaps
    in_specks: np.ndarray
    allowed: np.ndarray  # cells that fall short although every photo of them was taken
    unseen: np.ndarray  # cells in no photo, which the plan's rule of distance counts as covered


class PieceHeld:
    """One piece, with the real photos of it and those that a mark vouches for."""

    def __init__(self, cells: PieceCells, found: "MissingGround") -> None:
        self.cells, self.found, area = cells, found, cells.area
        self.counts_views = bool(area.min_views and found.ground.view_m)
        self.need = (area.min_views or 1) if self.counts_views else 1
        self.views = cells.views(found.photos)
        self.vouched = cells.near(found.vouched)

    @cached_property
    def beyond_reach(self) -> np.ndarray:
        """The cells that the rule of distance finds too far from every photo."""
        return ~self.cells.near(self.found.photos)

    @cached_property
    def shortfall(self) -> PieceShortfall:
        return self._shortfall(self.views, self.vouched)

    @property
    def unseen_m2(self) -> float:
        """The ground in no photo that is neither gap nor speck, if over what the rule allows."""
        unseen_m2 = self.cells.area_m2(self.shortfall.unseen)
        return unseen_m2 if unseen_m2 > self._allowance_m2(ALLOWED_SHARE) else 0.0

    def shown_at(self, at: np.ndarray) -> np.ndarray:
        """The views of some places for a map, on which all that counts as covered has enough."""
        found, tagged = self.shortfall, self.views.tagged
        is_short = found.in_gaps | found.in_specks | found.unseen & bool(self.unseen_m2)
        return self.cells.at(np.where(is_short, tagged, tagged.clip(self.need)), at)

    def shortfall_after(self, planned: np.ndarray, near_legs: shapely.Geometry) -> PieceShortfall:
        """What will still be lacking once some flights are flown too.

        They take the `planned` photos, and by the rule of distance they cover `near_legs`.
        """
        if not (len(planned) and self.shortfall.gaps):
            return self.shortfall
        cells, views, vouched = self.cells, self.views, self.vouched | ~self.shortfall.in_gaps
        is_near = cells.mask_of(near_legs.buffer(cells.cell_m))
        if self.counts_views:
            counts, more = is_near | (views.at_best > 0) | ~self.beyond_reach, cells.views(planned)
            views = CellViews(
                views.tagged + counts * more.tagged, views.at_best + counts * more.at_best
            )
        else:
            vouched |= is_near | ~self.beyond_reach & cells.near(planned)
        return self._shortfall(views, vouched, planned)

    def _shortfall(
        self, views: CellViews, vouched: np.ndarray, planned: np.ndarray = NO_PHOTOS
    ) -> PieceShortfall:
        """Ground counts as short near some that is short even if the tags are a little off.

        Other ground that they leave short is taken for their error, unless there is much of it.
        """
        cells = self.cells
        sure = cells.looked_at & ~vouched & (views.at_best < self.need)
        short = cells.looked_at & ~vouched & (views.tagged < self.need)
        doubt_m = cells.reach_m - cells.area.coverage_radius_m + GPS_M
        as_planned = cache(partial(self._as_planned, planned))  # slow, and often not needed
        allowed, unseen = self._excused(sure & as_planned() if sure.any() else sure)
        # Without `min_views`, a plan does not promise that its footprints meet, or reach the edge.
        is_by_footprint = self.found.has_footprints and not self.counts_views
        doubtful = short & ~(cells.grown(sure, doubt_m) | self._rim & (not is_by_footprint))
        sure &= ~(allowed | unseen)
        if cells.area_m2(doubtful) > (most_m2 := self._allowance_m2(DOUBTFUL_SHARE)):
            unseen |= doubtful & as_planned() & is_by_footprint
            doubtful &= ~as_planned()
            sure |= doubtful & (cells.area_m2(doubtful) > most_m2)
        unseen = short & cells.grown(unseen, doubt_m)
        short &= cells.grown(sure, doubt_m)

        patches = cells.patches(short)
        numbers = cells.numbered(patches) * cells.looked_at
        count = len(patches) + 1
        sizes_m2 = np.bincount(numbers[cells.inside], minlength=count) * cells.cell_m2
        lacking = (1 - views.tagged[short] / self.need) * cells.inside[short]
        holes_m2 = np.bincount(numbers[short], lacking, minlength=count) * cells.cell_m2
        is_sure = np.bincount(numbers[sure], minlength=count) > 0
        is_speck = is_sure & self._are_specks(sizes_m2 * is_sure, holes_m2)
        is_gap = is_sure & ~is_speck

        def listed(chosen: np.ndarray) -> list[Patch]:
            found = [
                Patch(cells.smoothed(patches[k - 1]), float(sizes_m2[k]))
                for k in np.flatnonzero(chosen)
            ]
            return [patch for patch in found if not patch.shape.is_empty]

        in_gaps, in_specks = is_gap[numbers], is_speck[numbers]
        unseen &= ~(in_gaps | in_specks)
        return PieceShortfall(listed(is_gap), listed(is_speck), in_gaps, in_specks, allowed, unseen)

    def _excused(self, as_planned: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which short cells, all flown as planned, need no flight: `allowed` and `unseen`."""
        unseen = np.zeros_like(as_planned)
        if as_planned.any() and not self.counts_views:
            unseen = as_planned & (~self.beyond_reach | self._free_rim)
        allowed = as_planned & ~unseen
        # The rule's allowance is of the whole site, so a plan may spend it all on one islet.
        of_site_m2 = ALLOWED_SHARE * self.found.ground.geometry.hectares * 1e4
        most_m2 = max(self._allowance_m2(AS_PLANNED_SHARE), of_site_m2)
        return allowed & (self.cells.area_m2(allowed) <= most_m2), unseen

    def _as_planned(self, planned: np.ndarray) -> np.ndarray:
        """The cells of which the plan has no photo left to take."""
        cells, (taken, wanting) = self.cells, self.found.planned_photos(planned)
        near = cells.near(taken, AS_PLANNED_PITCHES * cells.area.lane_pitch_m) | self._free_rim
        return near & (cells.views(wanting).at_best == 0)

    @cached_property
    def _rim(self) -> np.ndarray:
        """The cells along the edge, which a plan covers with nothing to spare."""
        cells = self.cells
        return ~cells.mask_of(cells.piece.shape.buffer(-INNER_PITCHES * cells.area.lane_pitch_m))

    @property
    def _free_rim(self) -> np.ndarray:
        """The same, if the site does not ask for those to be filled, and else none."""
        return self._rim & (not (self.found.ground.site.survey.fill_gaps or self.counts_views))

    def _are_specks(self, sizes_m2: np.ndarray, holes_m2: np.ndarray) -> np.ndarray:
        """The smallest patches, while they stay within what the coverage rule allows.

        A patch that lacks one view in five is as small as a hole of a fifth its size.
        """
        order = np.argsort(holes_m2, kind="stable")
        is_within = sizes_m2[order].cumsum() <= self._allowance_m2(ALLOWED_SHARE)
        return is_within[np.argsort(order)] & (holes_m2 < self._speck_m2)

    @property
    def _speck_m2(self) -> float:
        return SPECK_CELLS * self.cells.area.lane_pitch_m**2

    def _allowance_m2(self, share: float) -> float:
        piece_m2 = self.cells.piece.shape.area
        return max(share * piece_m2, min(self._speck_m2, MOST_SHARE * piece_m2))


class MissingGround:
    """Real photos held against a site, piece by piece.

    The ground of `trusted` flights counts as covered without photos. `launched` flights are judged
    by the photos, and `waiting` ones are still to be flown.
    """

    def __init__(
        self,
        ground: PhotoGround,
        photos: np.ndarray,
        trusted: Sequence[FlightMark],
        launched: Sequence[Flight],
        waiting: Sequence[Flight],
    ) -> None:
        self.ground, self.photos, self.vouched = ground, photos, ground.marked(trusted)
        self.launched, self.waiting = launched, waiting
        self.has_footprints = not np.isnan(photos["view_m"]).all()
        self._split: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self.pieces = [PieceHeld(PieceCells(ground, p), self) for p in ground.geometry.pieces]

    def index(self, planned: np.ndarray = NO_PHOTOS) -> PhotoIndex:
        """The real photos and those vouched for, with any planned ones that count as taken."""
        return PhotoIndex(joined([self.photos, self.vouched, planned]))

    def planned_photos(self, planned: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The plan's photos that were taken, and the others as the real camera would take them."""
        if len(planned) not in self._split:  # each piece asks the same
            photos = joined(map(self.ground.planned, [*self.launched, *self.waiting]))
            is_taken = self.index(planned).has(photos)
            views_m = self.photos["view_m"][~np.isnan(self.photos["view_m"][:, 0])]
            if len(views_m) and not self.ground.view_m:
                photos["view_m"] = np.median(views_m, axis=0)
            self._split[len(planned)] = photos[is_taken], photos[~is_taken]
        return self._split[len(planned)]

    def lost_stretches(
        self, flights: Sequence[Flight], planned: np.ndarray = NO_PHOTOS
    ) -> dict[int, list[np.ndarray]]:
        """By flight, the planned photos of each stretch that has none, and of a little either side.

        Even where other lanes cover its ground, a lost lane halves the overlap between them.
        Along the edge another flight may lie elsewhere, so there it is the gaps that count.
        """
        index, found = self.index(planned), {}
        inner = [
            piece.shape.buffer(-INNER_PITCHES * piece.area.lane_pitch_m)
            for piece in self.ground.geometry.pieces
        ]
        shapely.prepare(inner)
        for flight in flights:
            photos, stretches = self.ground.planned(flight), []
            at = photos["at"]
            is_inner = shapely.contains_xy(np.array(inner)[photos["piece"]], at.real, at.imag)
            is_inner &= self._are_on_lanes(photos)
            for run in runs_of(index.is_bare(photos)):
                if is_inner[run].sum() >= LOST_PHOTOS:
                    first = photos[run.start]
                    overlap = math.ceil(first["pitch_m"] / first["trigger_m"] - 0.01)
                    stretches.append(photos[max(run.start - overlap, 0) : run.stop + overlap])
            if stretches:
                found[flight.number] = stretches
        return found

    def _are_on_lanes(self, photos: np.ndarray) -> np.ndarray:
        """Which of a flight's photos are not on a crosshatch's way back, across its own lanes."""
        found, turned = np.ones(len(photos), dtype=bool), photos["heading"] ** 4
        for piece in np.unique(photos["piece"][photos["crosshatch"]]).tolist():
            if not self.ground.areas[piece].lines:
                own = photos["piece"] == piece
                off = np.angle(turned[own] * turned[own].sum().conjugate()) / 4
                found[own] = abs(np.degrees(off)) < ALONG_LANE_DEG
        return found
