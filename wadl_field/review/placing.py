"""Laying photos on a site: which are left out, and what stands in for tags that they lack."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely

from wadl_field.planning.plan import TakenPhoto
from wadl_field.planning.taken.photos import PhotoGround, bearing_deg_of, direction_of, xy_of
from wadl_field.review.readings import PhotoReading
from wadl_field.review.times import TimeWindow
from wadl_field.site.settings import STRAIGHT_DOWN_DEG, Position
from wadl_field.wording import count

HORIZON_DEG = 55  # from straight down. A site may tilt its camera by 45
FARTHEST_HEIGHTS, FARTHEST_PITCHES = 3.0, 2.0  # from the ground, for a photo to be of this place
HIGHEST, LOWEST = 1.6, 0.5  # in survey heights
AIRBORNE_M = 5.0
NEIGHBOURS = 8  # looked at to each side, since several aircraft may share one folder and one clock
HOVERING_M = 1.0
NEW_FLIGHT_S = 120  # without a photo
LEVEL_SHARE = 0.1  # of the survey height: absolute heights that vary less are of a level flight
NOSE_AHEAD = np.cos(np.radians(30))
USUALLY = 0.65  # a nose that keeps one bearing is ahead on half of a crosshatch
OTHER_OPTICS = 0.15


class PhotoPlacer:
    """Lays readings on a site. `photos` are those that count, and `ignored` counts the others.

    `planned` are the plan's photos, or none. A photo that the plan has `accepted` before is not
    judged by its height again.
    """

    def __init__(
        self,
        readings: Sequence[PhotoReading],
        ground: PhotoGround,
        planned: np.ndarray,
        window: TimeWindow,
        accepted: Collection[Position],
    ) -> None:
        self.ground, self.ignored = ground, Counter[str]()
        self.assumed: list[str] = []
        self.warnings: list[str] = []
        # By camera and time where those are known, and otherwise as they were read.
        self.readings = sorted(readings, key=lambda photo: (photo.camera, photo.time_s or 0))
        self._leave_out("damaged", [photo.kind == "damaged" for photo in self.readings])
        self._leave_out("other_time", [not window.holds(photo.time_s) for photo in self.readings])
        self._leave_out("no_fix", [photo.at is None for photo in self.readings])
        self._leave_out("elsewhere", self._are_elsewhere())
        tilts_deg = abs(self._given("pitch_deg") - STRAIGHT_DOWN_DEG)
        self._leave_out("horizon", tilts_deg > HORIZON_DEG)
        self._judge_heights(len(planned) > 0, accepted)
        self.photos = self._filled_in(planned) if self.readings else []

    def _leave_out(self, reason: str, which: Sequence[bool] | np.ndarray) -> None:
        if left_out := int(np.count_nonzero(which)):
            self.ignored[reason] += left_out
            self.readings = [p for p, goes in zip(self.readings, which, strict=True) if not goes]

    def _given(self, name: str) -> np.ndarray:
        """One number of every reading, or NaN."""
        return np.array([getattr(photo, name) for photo in self.readings], dtype=float)

    def _places(self) -> np.ndarray:
        positions = np.array([photo.at for photo in self.readings]).reshape(-1, 2)
        return self.ground.frame.to_xy(positions) @ (1, 1j)

    def _of_area(self, name: str) -> np.ndarray:
        return self.ground.of_areas(name, self.ground.piece_near(self._places()))

    def _are_elsewhere(self) -> np.ndarray:
        heights_m = np.fmax(
            self._of_area("altitude_m"), self._given("above_launch_m").clip(max=500)
        )
        reach_m = np.maximum(
            FARTHEST_HEIGHTS * heights_m, FARTHEST_PITCHES * self._of_area("lane_pitch_m")
        )
        spots = shapely.points(xy_of(self._places()))
        near = self.ground.pieces.query(spots, "dwithin", reach_m)[0]
        return ~np.isin(range(len(spots)), near)

    def _heights_m(self) -> np.ndarray:
        """Each photo's height above the ground below it, or NaN.

        Over terrain, it was launched from whichever spot explains its height best.
        """
        ground, site, heights_m = self.ground, self.ground.site, self._given("above_launch_m")
        is_placed = np.array([photo.kind == "plan" for photo in self.readings], dtype=bool)
        if not site.survey.terrain:
            return heights_m
        spots = ground.frame.to_xy([spot for home in site.homes for spot in (home.at, *home.pads)])
        each_m = heights_m - ground.heights_m(self._places())
        each_m = each_m + ground.heights_m(spots @ (1, 1j))[:, None]
        off_m = np.nan_to_num(abs(each_m - self._of_area("altitude_m")), nan=np.inf)
        best_m = each_m[off_m.argmin(axis=0), np.arange(len(heights_m))]
        return np.where(is_placed, heights_m, best_m)

    def _above_the_rest_m(self) -> np.ndarray:
        """How far each photo's absolute height is above the usual one of its flight.

        That is 0 unless the flight kept level, or kept its height over the site's terrain.
        """
        heights_m = self._given("absolute_m")
        if self.ground.terrain:
            heights_m -= self.ground.heights_m(self._places())
        cameras = np.array([photo.camera for photo in self.readings])
        is_new = (np.diff(self._given("time_s")) > NEW_FLIGHT_S) | (cameras[1:] != cameras[:-1])
        above_m, level_m = np.zeros(len(heights_m)), LEVEL_SHARE * self._of_area("altitude_m")
        for flight in np.split(np.arange(len(heights_m)), np.flatnonzero(is_new) + 1):
            if len(known := flight[~np.isnan(heights_m[flight])]):
                off_m = heights_m[known] - np.median(heights_m[known])
                above_m[known] = off_m * (np.quantile(abs(off_m), 0.75) < level_m[known])
        return above_m

    def _judge_heights(self, has_plan: bool, accepted: Collection[Position]) -> None:
        """Leave out photos from far above or below the survey height.

        With no plan, that is the height from which most were taken.
        """
        heights_m, asked_m = self._heights_m(), self._of_area("altitude_m")
        shares, airborne = heights_m / asked_m, heights_m > AIRBORNE_M
        usual = float(np.median(shares[airborne])) if airborne.any() else 1.0
        self._usual = 1.0 if has_plan else usual
        shares = np.where(
            np.isnan(shares), 1 + self._above_the_rest_m() / asked_m, shares / self._usual
        )
        is_new = np.array([photo.at not in accepted for photo in self.readings], dtype=bool)
        too_high = (shares > HIGHEST) & is_new
        too_low = (shares < LOWEST) & is_new | (heights_m <= 0)
        misfits = (too_high | too_low) & airborne
        if misfits.sum() > max(0.2 * airborne.sum(), 10):
            hills = "" if self.ground.terrain else " If they followed hills, set survey.terrain."
            self.warnings.append(
                f"{count(int(misfits.sum()), 'photo')} are left out for their height, about "
                f"{np.median(heights_m[misfits]):.0f} m where the survey's is "
                f"{np.median(asked_m[misfits]) * self._usual:.0f} m. If that height was meant, "
                f"set survey.altitude_m to it.{hills}"
            )
        elif not (has_plan or 0.8 < usual < 1.25):
            self.warnings.append(
                f"Most photos were taken from about {np.median(heights_m[airborne]):.0f} m, and a "
                f"replan would fly at {np.median(asked_m):.0f} m. For photos that match, set "
                "survey.altitude_m, and the spacing to suit."
            )
        self._leave_out("too_high", too_high)
        self._leave_out("too_low", too_low[~too_high])

    def _filled_in(self, planned: np.ndarray) -> list[TakenPhoto]:
        at, given = self._places(), self._given("heading_deg")
        courses = _courses(at)
        by_plan = _planned_headings(at, planned)
        headings = _first_known(direction_of(given), by_plan, courses, np.full(len(at), 1j))
        if (abs((headings * courses.conjugate()).real) > NOSE_AHEAD).mean() > USUALLY:
            courses = headings  # which is then the surer of the two, above all at a corner
        heights_m, pitches_deg = self._heights_m(), self._given("pitch_deg")
        self.assumed += self._assumptions(
            np.isnan(heights_m), np.isnan(pitches_deg), np.isnan(given), ~np.isnan(by_plan)
        )
        self.warnings += self._optics_warnings()
        columns = (
            _first_known(heights_m, self._usual * self._of_area("altitude_m")).clip(0.1),
            bearing_deg_of(headings),
            _first_known(pitches_deg, self._of_area("gimbal_deg")),
            bearing_deg_of(_first_known(courses, headings)),
        )
        rows = zip(self.readings, np.column_stack(columns).round(1).tolist(), strict=True)
        return [
            TakenPhoto(
                photo.at, height_m, heading, pitch, self._view_m(photo), course, photo.time_s
            )
            for photo, (height_m, heading, pitch, course) in rows
            if photo.at
        ]

    def _view_m(self, photo: PhotoReading) -> tuple[float, float] | None:
        view_m = self.ground.view_m or photo.view_m
        return (round(view_m[0], 4), round(view_m[1], 4)) if view_m else None

    def _assumptions(
        self,
        no_height: np.ndarray,
        no_tilt: np.ndarray,
        no_heading: np.ndarray,
        on_plan: np.ndarray,
    ) -> Iterator[str]:
        """A sentence for each thing that photos with a footprint do not give."""
        has_camera = np.array([self._view_m(photo) is not None for photo in self.readings])
        lacking = {
            "no known camera: ground within one spacing of such a photo counts as covered. "
            "For true footprints, give the site a [camera]": ~has_camera,
            "no height above the ground: the survey height is taken": has_camera & no_height,
            "no tilt: the site's is taken": has_camera & no_tilt,
            "no heading: the plan's is taken": has_camera & no_heading & on_plan,
            "no heading: it is taken from the photos before and after": (
                has_camera & no_heading & ~on_plan
            ),
        }
        if has_camera.any() and not self.ground.view_m:
            yield "The site has no camera, so each photo's own focal length gives its footprint."
        for text, which in lacking.items():
            if photos := int(which.sum()):
                yield f"{count(photos, 'photo')} {'has' if photos == 1 else 'have'} {text}."

    def _optics_warnings(self) -> Iterator[str]:
        """A warning if the site's camera sees much more than the photos say that they hold."""
        own_m = [photo.view_m for photo in self.readings if photo.view_m]
        if self.ground.view_m and own_m:
            shares = np.median(np.sort(own_m), axis=0) / np.sort(self.ground.view_m)
            if abs(off := max(shares - 1, key=abs)) > OTHER_OPTICS:
                yield (
                    f"By their own tags, the photos are {abs(off):.0%} "
                    f"{'larger' if off > 0 else 'smaller'} on the ground than the site's camera "
                    "gives, and the review goes by the site's. Check [camera], and the camera's "
                    "zoom and picture shape."
                )


def _first_known(*choices: np.ndarray) -> np.ndarray:
    """Place by place, the first of some arrays that is not NaN there."""
    found = choices[0]
    for other in choices[1:]:
        found = np.where(np.isnan(found), other, found)
    return found


def _courses(at: np.ndarray) -> np.ndarray:
    """The way to each photo from the last near one before it, or else on to the next."""
    own = np.arange(len(at))[:, None]
    found = []
    for side in (-1, 1):
        others = (own + side * np.arange(1, NEIGHBOURS + 1)).clip(0, len(at) - 1)
        steps = side * (at[others] - at[own])
        lengths_m = np.where(abs(steps) > HOVERING_M, abs(steps), np.inf)
        nearest_m = lengths_m.min(axis=1)
        first = (lengths_m <= 2 * nearest_m[:, None]).argmax(axis=1)
        found.append((steps[own[:, 0], first], nearest_m))
    (arriving, before_m), (leaving, after_m) = found
    steps = np.where(before_m < 2 * after_m, arriving, leaving)
    return np.where(
        np.isfinite(np.minimum(before_m, after_m)), np.exp(1j * np.angle(steps)), np.nan
    )


def _planned_headings(at: np.ndarray, planned: np.ndarray) -> np.ndarray:
    """The heading of the planned photo at each place. NaN where there is none, or lanes cross."""
    found, planned = np.full(len(at), np.nan, dtype=complex), planned[~planned["crosshatch"]]
    if len(planned):
        nearest = planned[
            shapely.STRtree(shapely.points(xy_of(planned["at"]))).nearest(shapely.points(xy_of(at)))
        ]
        is_near = abs(nearest["at"] - at) < 0.6 * np.maximum(
            nearest["pitch_m"], nearest["trigger_m"]
        )
        found[is_near] = nearest["heading"][is_near]
    return found
