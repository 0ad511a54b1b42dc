"""The survey legs and lone photos of a whole plan, with those flown before a recall."""

import numpy as np
import shapely

from wadl_field.planning.plan import Plan
from wadl_field.planning.progress import photographed
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays


class PhotoLegs:
    """Every survey leg as its two ends, and every lone photo as a leg of no length."""

    def __init__(self, plan: Plan, tracks: list[FlightArrays], limits: SiteLimits) -> None:
        flown = [
            limits.frame.to_xy(run) for mark in plan.trusted_marks for run in photographed(mark)
        ]
        real = [photo.at for photo in plan.reviewed.photos] if plan.reviewed else []
        self.real_xy = limits.frame.to_xy(real).reshape(-1, 2)
        self.real = shapely.STRtree(shapely.points(self.real_xy))
        planned = [
            track.xy[visit.first : visit.last + 1]
            for track in tracks
            for visit in track.visits
            # A curved mission takes no lone photo.
            if visit.first < visit.last or not plan.site.aircraft.flies_curves
        ]
        runs = [_legs_of(run) for run in (*flown, *planned)]
        self.ends = np.concatenate([np.empty((0, 2, 2)), *runs])
        self.begins_run = np.array([i == 0 for run in runs for i in range(len(run))], dtype=bool)
        self.step = self.ends[:, 1] - self.ends[:, 0]
        self.length_m = np.hypot(*self.step.T)
        shapes = shapely.linestrings(self.ends)
        lone = self.length_m == 0
        shapes[lone] = shapely.points(self.ends[lone, 0])
        self.all = shapely.STRtree(shapes)
        self.flown = shapely.STRtree(shapes[: sum(map(len, runs[: len(flown)]))])

    def distance_m(self, xy: np.ndarray) -> np.ndarray:
        """The distance from each point to the nearest survey leg or photo."""
        return _nearest_m(self.all, xy)

    def distance_to_flown_m(self, xy: np.ndarray) -> np.ndarray:
        """Likewise to the nearest that was flown before a recall; infinite if none was."""
        return _nearest_m(self.flown, xy)

    def distance_to_real_m(self, xy: np.ndarray) -> np.ndarray:
        """Likewise to the nearest photo that a review found."""
        return _nearest_m(self.real, xy)


def _nearest_m(legs: shapely.STRtree, xy: np.ndarray) -> np.ndarray:
    distance_m = np.full(len(xy), np.inf)
    if len(legs):
        (spots, _), nearest_m = legs.query_nearest(
            shapely.points(xy), return_distance=True, all_matches=False
        )
        distance_m[spots] = nearest_m
    return distance_m


def _legs_of(run: np.ndarray) -> np.ndarray:
    return np.stack([run[:-1], run[1:]] if len(run) > 1 else [run, run], axis=1)
