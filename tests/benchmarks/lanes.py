"""What a ground station draws for a site: parallel lanes, broken off when the battery is spent.

It is let off the planner's rules. It crosses bays and zones, ends where it likes, and ignores
gates, slow zones and the range. It keeps the battery and the controller's limit of waypoints.
"""

import bisect
import cmath
import math
from itertools import accumulate, combinations, pairwise, product
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.flight.timing import time_flight
from wadl_field.flight.waypoints import LocalWaypoint, turn_angles, within_leg_limits

BEARINGS_DEG = range(0, 180, 5)
CHOICES = 24  # of the patterns, for each of several pieces
STEP_M = 1.0  # a lane may be broken off at any multiple of this
SLACK_M = 0.01  # of rounding in an outline, which is not worth another lane


class Pattern(NamedTuple):
    """One way to draw a piece's lanes: their bearing, and one of four corners to start at."""

    bearing_deg: int
    first_side: int  # 1 or -1
    first_way: int  # likewise


PATTERNS = [Pattern(*each) for each in product(BEARINGS_DEG, (1, -1), (1, -1))]


def lane_ends(shape, pitch_m, pattern):
    """The ends of centred lanes, in the order flown. Each runs between its outermost fences."""
    along = cmath.rect(1, math.radians(90 - pattern.bearing_deg))
    fence = shapely.get_coordinates(shape.exterior) @ (1, 1j) / along
    count = max(1, math.ceil((np.ptp(fence.imag) - SLACK_M) / pitch_m))
    middle_m = (fence.imag.min() + fence.imag.max()) / 2
    ends = []
    for k in range(count):
        across_m = middle_m + pattern.first_side * (k - (count - 1) / 2) * pitch_m
        crosses = np.diff(fence.imag < across_m)
        a, b = fence[:-1][crosses], fence[1:][crosses]
        met_m = a.real + (b - a).real * (across_m - a.imag) / (b - a).imag
        lane_m = [met_m.min(), met_m.max()][:: pattern.first_way * (-1) ** k]
        ends += [complex(end_m, across_m) * along for end_m in lane_m]
    return ends


def tour(start, places):
    """The places' numbers in the order of a short round trip, which no reversal shortens."""

    def length_m(order):
        return sum(abs(b - a) for a, b in pairwise([start, *(places[k] for k in order), start]))

    order = list(range(len(places)))
    while True:
        spans = combinations(range(len(order) + 1), 2)
        best = min((order[:i] + order[i:j][::-1] + order[j:] for i, j in spans), key=length_m)
        if length_m(best) >= length_m(order) - SLACK_M:
            return order
        order = best


class StationPlanner:
    """Draws each piece's lanes, chains the pieces into one survey, and cuts that into flights."""

    def __init__(self, geometry):
        self.site, self.pieces = geometry.site, geometry.pieces
        self.homes = geometry.frame.to_xy([home.at for home in self.site.homes]) @ (1, 1j)

    def timing(self, flight):
        return time_flight(flight, 0, self.site.aircraft)

    def best_flights(self):
        """The cheapest flights found, either way round a short tour of the pieces."""
        middles = [complex(*piece.shape.centroid.coords[0]) for piece in self.pieces]
        order = tour(complex(self.homes.mean()), middles)
        orders = [order, order[::-1]] if len(order) > 1 else [order]
        return min(map(self._best_in_order, orders), key=self._cost_s)

    def _cost_s(self, flights):
        return sum(
            self.timing(flight).seconds + 60 * self.site.fleet.swap_min for flight in flights
        )

    def _best_in_order(self, order):
        """Give each piece in turn the pattern that is best for the whole day, until none gains."""

        def flights(patterns):
            return self._until_spent([w for k, p in patterns.items() for w in self._survey(k, p)])

        def cost_s(patterns):
            return round(self._cost_s(flights(patterns)), 3)

        choices = {piece: self._choices(piece) for piece in order}
        chosen, unsettled = {piece: choices[piece][0] for piece in order}, list(order)
        while unsettled:
            piece = unsettled.pop(0)
            best = min([chosen, *(chosen | {piece: p} for p in choices[piece])], key=cost_s)
            if best != chosen:
                unsettled += [other for other in order if other not in (piece, *unsettled)]
            chosen = best
        return flights(chosen)

    def _choices(self, piece):
        """A lone piece's patterns. One of several has its quickest, as each is tried many times."""
        if len(self.pieces) == 1:
            return PATTERNS
        return sorted(PATTERNS, key=lambda p: self.timing(self._survey(piece, p)).seconds)[:CHOICES]

    def _survey(self, number, pattern):
        """One piece's waypoints. The leg that leaves the last is a hop, at the survey height."""
        piece, aircraft = self.pieces[number], self.site.aircraft
        area = piece.area
        ends = lane_ends(piece.shape, area.lane_pitch_m, pattern)
        if area.crosshatch:
            across = [p for p in PATTERNS if p.bearing_deg == (pattern.bearing_deg + 90) % 180]
            passes = [lane_ends(piece.shape, area.lane_pitch_m, p) for p in across]
            ends += min(passes, key=lambda second: abs(second[0] - ends[-1]))
        last = LocalWaypoint(
            ends[-1], area.altitude_m, aircraft.transit_mps, True, gimbal_deg=area.gimbal_deg
        )
        lane = last._replace(
            speed_mps=aircraft.survey_mps, trigger_distance_m=area.trigger_distance_m
        )
        return [*(lane._replace(at=at) for at in ends[:-1]), last]

    def _until_spent(self, survey):
        """Flights that go as far as the battery allows, each from where the last broke off."""
        flights = []
        while not self._fits(flight := self._flight(survey)):
            flown, survey = self._longest_part(survey)
            flights.append(self._flight(flown))
        return [*flights, flight]

    def _longest_part(self, survey):
        """The most of a survey that one flight can take, and the rest."""
        legs_m = [abs(b.at - a.at) if a.trigger_distance_m else 0 for a, b in pairwise(survey)]
        begins_m = [0, *accumulate(legs_m)]

        def broken_at(surveyed_m):
            k = bisect.bisect_left(begins_m, surveyed_m) - 1
            a, b = survey[k : k + 2]
            if begins_m[k + 1] - surveyed_m < STEP_M and not b.trigger_distance_m:
                return survey[: k + 2], survey[k + 2 :]  # nothing is left here to come back for
            spot = a._replace(at=a.at + (b.at - a.at) * (surveyed_m - begins_m[k]) / legs_m[k])
            return [*survey[: k + 1], spot], [spot, *survey[k + 1 :]]

        aircraft = self.site.aircraft
        most_m = min(begins_m[-1], 60 * aircraft.flight_min * aircraft.survey_mps)
        breaks_m = np.arange(STEP_M, most_m, STEP_M).tolist()
        fitting = bisect.bisect(
            breaks_m, False, key=lambda m: not self._fits(self._flight(broken_at(m)[0]))
        )
        if not fitting:
            raise ValueError("One battery does not reach the lanes and come back.")
        return broken_at(breaks_m[fitting - 1])

    def _fits(self, flight):
        aircraft = self.site.aircraft
        return (
            len(flight) <= aircraft.max_waypoints
            and self.timing(flight).seconds <= 60 * aircraft.flight_min
        )

    def _flight(self, survey):
        """A part of the survey, with straight transits from the nearest home and back to it."""
        site, first, last = self.site, survey[0], survey[-1]
        home = min(self.homes.tolist(), key=lambda at: abs(at - first.at) + abs(at - last.at))
        above = LocalWaypoint(home, site.transit_altitude_m(1), site.aircraft.transit_mps)
        flight = within_leg_limits(
            [
                above,
                above._replace(at=first.at),
                *survey[:-1],
                last._replace(speed_mps=above.speed_mps, trigger_distance_m=None),
                above._replace(at=last.at),
                above,
                above._replace(height_m=min(above.height_m, site.mission.descend_to_m)),
            ]
        )
        return self._curved(flight) if site.aircraft.flies_curves else flight

    def _curved(self, flight):
        """The flight with each corner as wide as the aircraft allows, up to half of either leg."""
        halves_m = [0, *(abs(b.at - a.at) / 2 for a, b in pairwise(flight)), 0]
        return [
            point._replace(corner_m=0 if angle is None else min(self.site.aircraft.corner_m, *room))
            for point, angle, room in zip(
                flight, turn_angles(flight), pairwise(halves_m), strict=True
            )
        ]
