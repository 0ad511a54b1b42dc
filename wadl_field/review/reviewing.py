"""A review: all the cards so far, held against a site and its plan."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.layout import frame_for
from wadl_field.planning.plan import Flight, FlightMark, PhotoRecord, Plan, TakenPhoto
from wadl_field.planning.progress import stop_position
from wadl_field.planning.taken.missing import MissingGround
from wadl_field.planning.taken.photos import (
    PhotoGround,
    PhotoIndex,
    bearing_deg_of,
    joined,
    still_needed,
    xy_of,
)
from wadl_field.planning.views import sampled_raster, terrain_at_hand
from wadl_field.review import cautions
from wadl_field.review.findings import REASONS, Gap, Review, ReviewedFlight
from wadl_field.review.matching import FlightMatch, FlightMatcher
from wadl_field.review.placing import PhotoPlacer
from wadl_field.review.readings import LoggedFlight
from wadl_field.review.record import CardRecord
from wadl_field.review.repeats import FARTHEST_ZONE_S, without_repeats
from wadl_field.review.stand_ins import StandIns, add_tracks, stand_ins_on_plan
from wadl_field.site.model import Site
from wadl_field.site.values import compass_point


def review_cards(
    record: CardRecord, site: Site, plan: Plan | None = None, waiting: Sequence[FlightMark] = ()
) -> Review:
    """What some cards hold of a site. `waiting` are the marks that its plan has not taken in."""
    return _Reviewer(record, site, plan, waiting).review()


class _Reviewer:
    """Places the photos and the logs, and then finds the flights and the ground that they hold."""

    def __init__(
        self, record: CardRecord, site: Site, plan: Plan | None, waiting: Sequence[FlightMark]
    ) -> None:
        self.record, self.plan = record, plan
        geometry = SiteGeometry(site, frame_for(site, plan))
        if not geometry.pieces:
            raise InputError(
                "The site has no ground to hold photos against: its areas lie within no-fly zones "
                "or outside the boundary, or survey.margin_m shrinks them to nothing."
            )
        self.ground = ground = PhotoGround(geometry, terrain_at_hand(geometry))
        recorded, self.to_fly = (plan.flown, plan.flights) if plan else ((), ())
        self.marks = {mark.flight.number: mark for mark in (*recorded, *waiting)}
        self.flights = [*(mark.flight for mark in recorded), *self.to_fly]
        self.known = {p.at for p in plan.reviewed.photos} if plan and plan.reviewed else set()

        readings = [photo for card in record.cards for photo in card.photos]
        distinct = without_repeats(readings, ground.frame)
        self.repeated = len(readings) - len(distinct) + sum(c.repeated for c in record.cards)
        planned = joined(map(ground.planned, self.flights))
        self.placed = PhotoPlacer(distinct, ground, planned, record.window, self.known)
        self.matches = self._matched(self.placed.photos)

        self.logs = self._stand_ins()
        remembered = [photo for card in record.cards for photo in card.stand_ins]
        stand_ins = {photo.at: photo for photo in (*self.logs.photos, *remembered)}
        self.photos = [*self.placed.photos, *stand_ins.values()]
        if len(self.photos) > len(self.placed.photos):
            self.matches = self._matched(self.photos)

    def _stand_ins(self) -> StandIns:
        """The logs of the plan's flights, and any that were given before there was a plan."""
        on_plan: list[LoggedFlight] = []
        before: list[LoggedFlight] = []
        window = self.record.window
        for card in self.record.cards:
            logs = [log for log in card.logs if window.holds(log.start_s, FARTHEST_ZONE_S)]
            (on_plan if card.had_plan and self.flights else before).extend(logs)
        photographed = {
            number for number, match in self.matches.items() if match.state != "not flown"
        }
        found = stand_ins_on_plan(self.ground, on_plan, self.flights, photographed)
        add_tracks(found, self.ground, before)
        return found

    def _matched(self, photos: Sequence[TakenPhoto]) -> dict[int, FlightMatch]:
        times_s = np.array([photo.time_s for photo in photos], dtype=float)
        is_old = np.array([photo.at in self.known for photo in photos], dtype=bool)
        matcher = FlightMatcher(self.ground, self.ground.taken(photos), times_s)
        reviewed = {number for number, mark in self.marks.items() if mark.from_review}
        return matcher.match(self.flights, {f.number for f in self.to_fly}, reviewed, is_old)

    def review(self) -> Review:
        ground, marks = self.ground, self.marks
        seen = {n for n, match in self.matches.items() if match.state != "not flown"}
        judged = seen | (self.record.marked if self.placed.photos else set())
        by_hand = [mark for mark in marks.values() if not mark.from_review]
        trusted = {m.flight.number: m for m in by_hand if m.flight.number not in judged}
        launched = [f for f in self.flights if f.number in {*seen, *marks} - trusted.keys()]
        photos = ground.taken(self.photos)
        new = photos[[photo.at not in self.known for photo in self.photos]]
        left = [f for f in self.to_fly if f.number not in {*seen, *marks}]
        waiting = still_needed(ground, left, launched, new)
        missing = MissingGround(ground, photos, [*trusted.values()], launched, waiting)
        lost = missing.lost_stretches([*launched, *(mark.flight for mark in trusted.values())])

        ground_m2 = sum(held.cells.piece.shape.area for held in missing.pieces)
        unseen_m2 = sum(held.unseen_m2 for held in missing.pieces)
        gaps, specks = (self._gaps(missing, kind, waiting) for kind in ("gaps", "specks"))
        missing_m2 = min(sum(gap.area_m2 for gap in (*gaps, *specks)) + unseen_m2, ground_m2)
        flights = tuple(
            self._flight(flight, trusted.get(flight.number), lost.get(flight.number, []))
            for flight in sorted(self.flights, key=lambda flight: flight.number)
        )
        raster = sampled_raster(ground.geometry.pieces, [held.shown_at for held in missing.pieces])
        needs, views = [held.need for held in missing.pieces], raster.views[raster.views > 0]
        unproven = [m.flight.number for m in by_hand if m.flight.number in judged - seen]
        doubts = (
            *cautions.day_warnings(self.record, self.placed.photos),
            *cautions.unproven_warnings(unproven),
        )
        return Review(
            site=ground.site,
            plan=self.plan,
            frame=ground.frame,
            cards=tuple(card.label for card in self.record.cards),
            photos=len(self.placed.photos),
            repeated=self.repeated,
            ignored={key: self.placed.ignored[key] for key in REASONS if self.placed.ignored[key]},
            logs=len(self.logs.standing_in),
            covered=round(1 - missing_m2 / ground_m2, 5),
            missing_ha=round(missing_m2 / 1e4, 4),
            gaps=gaps,
            specks=specks,
            flights=flights,
            rule=cautions.rule_text(needs, self.photos, ground.view_m is not None),
            assumed=(*self.placed.assumed, *cautions.trust_notes([*trusted])),
            warnings=(
                *self.placed.warnings,
                *doubts,
                *cautions.log_warnings(self.logs, self.placed.ignored["no_fix"]),
                *cautions.unseen_warnings(unseen_m2, ground.site),
                *cautions.terrain_warnings(ground),
                *cautions.overrun_warnings(flights),
            ),
            raster=raster,
            min_views=(min(needs), max(needs)),
            usual_views=int(np.median(views)) if len(views) else max(needs),
            photos_xy=xy_of(photos["at"][: len(self.placed.photos)]),
            record=PhotoRecord(
                cards=self.record.ids,
                photos=self.photos,
                judged=sorted(m.flight.number for m in by_hand if m.flight.number in judged),
            ),
            marks=tuple(
                FlightMark(flight=f, reached=self.matches[f.number].reached, from_review=True)
                for f in launched
                if f.number not in marks
            ),
            doubts=doubts,
            trusted=tuple(sorted(trusted)),
            waiting=tuple(flight.number for flight in waiting),
        )

    def _flight(
        self, flight: Flight, trusted: FlightMark | None, lost: list[np.ndarray]
    ) -> ReviewedFlight:
        state, own, reached, overrun = self.matches[flight.number]
        logs = self.logs.by_flight.get(flight.number, [])
        photos = int((own < len(self.placed.photos)).sum())
        if trusted:
            state, reached = "flown" if trusted.reached is None else "partly", trusted.reached
        elif logs and not photos and state == "partly":  # more exact than its last photo
            reached = max((match.reached for _, match in logs), key=lambda end: end or math.inf)
        overruns = [match.overrun for _, match in logs if match.overrun is not None]
        end = FlightMark(flight=flight, reached=reached)
        return ReviewedFlight(
            number=flight.number,
            state=state,
            photos=photos,
            planned_photos=flight.photos,
            by_log=logs[0][0].name if logs and not photos else None,
            broke_off_at=None if reached is None else stop_position(end),
            reached=reached,
            lost=tuple(xy_of(stretch["at"]) for stretch in lost),
            overrun=overruns[0] if overruns else overrun,
        )

    def _gaps(
        self, missing: MissingGround, kind: str, waiting: Sequence[Flight]
    ) -> tuple[Gap, ...]:
        """The "gaps" or the "specks" of all pieces, the largest first."""
        planned = [self.ground.planned(flight) for flight in waiting]
        numbers = np.repeat([flight.number for flight in waiting], [*map(len, planned)])
        to_come = PhotoIndex(joined(planned)).tree
        found = []
        for held in missing.pieces:
            area = held.cells.area
            for shape, area_m2 in getattr(held.shortfall, kind):
                spot = shape.representative_point().coords[0]
                shapely.prepare(shape)
                near = numbers[to_come.query(shape, "dwithin", area.lane_pitch_m / 2)]
                at, flights = self.ground.frame.position(spot), tuple(np.unique(near).tolist())
                found.append(Gap(shape, area_m2, at, self._place(spot), area.name, flights))
        return tuple(sorted(found, key=lambda gap: (-gap.area_m2, gap.at)))

    def _place(self, spot: tuple[float, float]) -> str:
        """Where a spot lies from the nearest home."""
        homes = self.ground.site.homes
        offsets = complex(*spot) - self.ground.frame.to_xy([home.at for home in homes]) @ (1, 1j)
        k = int(abs(offsets).argmin())
        way = compass_point(float(bearing_deg_of(offsets)[k]))
        return f'{round(abs(offsets[k]), -1):,.0f} m {way} of home "{homes[k].name}"'
