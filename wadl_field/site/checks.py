"""Checks across settings: those that contradict one another, or are unwise or unlikely."""

import math
from collections.abc import Iterator

from wadl_field.site.errors import KeyPath, SiteError
from wadl_field.site.model import Area, Site
from wadl_field.site.settings import Camera, Survey

DEFAULT = Survey()
ROUNDING = 1e-9
# Wide enough for ordinary multirotors, so that what lies outside is most likely a slip of a key.
PLAUSIBLE = {
    ("aircraft", "flight_min"): (3, 60),
    ("aircraft", "survey_mps"): (0.5, 25),
    ("aircraft", "transit_mps"): (2.5, 30),
    ("aircraft", "climb_mps"): (0.5, 15),
    ("aircraft", "descent_mps"): (0.5, 15),
    ("aircraft", "accel_mps2"): (0.5, 10),
    ("aircraft", "max_airspeed_mps"): (5, 35),
    ("survey", "max_altitude_m"): (0, 500),
    ("mission", "descend_to_m"): (5, 500),
}
LOWEST_SURVEY_M = 10


def check_heights(site: Site) -> None:
    """Refuse a site whose survey, or any aircraft's transit, is above the ceiling."""
    survey, fleet = site.survey, site.fleet
    ceiling = f"above survey.max_altitude_m, which is {survey.max_altitude_m:g}"
    remedy = "Lower it, or raise max_altitude_m if the law allows."
    for index, area in enumerate(site.areas):
        if area.altitude_m > survey.max_altitude_m + ROUNDING:
            place: KeyPath = ("survey", "gsd_cm" if survey.gsd_cm else "altitude_m")
            if "altitude_m" in area.own:
                place = ("area", index, "altitude_m")
            raise SiteError(f"A survey at {area.altitude_m:.5g} m is {ceiling}. {remedy}", place)
    if survey.transit_altitude_m > survey.max_altitude_m:
        reason = f"Transit at {survey.transit_altitude_m:g} m is {ceiling}. {remedy}"
        raise SiteError(reason, ("survey", "transit_altitude_m"))
    top_m = site.transit_altitude_m(fleet.drones)
    if top_m > survey.max_altitude_m + ROUNDING:
        raise SiteError(
            f"Aircraft {fleet.drones} would transit at {top_m:.5g} m, {ceiling}. Fly fewer, or "
            "lower fleet.band_step_m, survey.transit_altitude_m or the survey's altitude.",
            ("fleet", "drones"),
        )


def check_tile_sizes(site: Site) -> None:
    """Refuse tile sizes that are not in rising order."""
    solver = site.solver
    if not solver.tile_min <= solver.tile_size <= solver.tile_max:
        raise SiteError(
            f"Keep tile_min ({solver.tile_min}), tile_size ({solver.tile_size}) and "
            f"tile_max ({solver.tile_max}) in rising order.",
            ("solver", "tile_size"),
        )


def setting_warnings(site: Site) -> Iterator[str]:
    """The warnings that follow from the settings alone, and so can be redone after a change."""
    yield from _implausible_values(site)
    survey = site.survey
    if survey.spacing_m and survey.overlap != DEFAULT.overlap:
        yield "survey.overlap is not used, because survey.spacing_m is given."
    if DEFAULT.transit_altitude_m != survey.transit_altitude_m < site.transit_altitude_m(1):
        yield (
            f"Transit is flown at {site.transit_altitude_m(1):.4g} m, not "
            f"{survey.transit_altitude_m:g} m, because it is never below the survey."
        )
    if site.camera:
        for area in site.areas:
            yield from _camera_warnings(site.camera, area, site.aircraft.survey_mps)


def _implausible_values(site: Site) -> Iterator[str]:
    """Warnings of values so unusual for a multirotor that they are probably typing errors."""
    remedy = "Check it for a slip before you fly."
    for (table, key), (least, most) in PLAUSIBLE.items():
        value = getattr(getattr(site, table), key)
        # inf is never typed by accident.
        if value is not None and math.isfinite(value) and not least <= value <= most:
            usual = f"at least {least:g}" if value < least else f"at most {most:g}"
            yield f"{table}.{key} is {value:g}. For a multirotor it is usually {usual}. {remedy}"
    for area in site.areas:
        if area.altitude_m < LOWEST_SURVEY_M:
            key = "survey.gsd_cm" if site.survey.gsd_cm else "survey.altitude_m"
            if "altitude_m" in area.own:
                key = f'The altitude_m of area "{area.name}"'
            yield (
                f"{key} puts the survey only {area.altitude_m:.3g} m above the ground, among "
                f"trees, wires and people. {remedy}"
            )


def rounded_down(speed_mps: float) -> float:
    """A top speed to advise: to 0.1 m/s, or 0.01 if it is slow, and never above the limit."""
    steps = 10 if speed_mps >= 1 else 100
    return max(math.floor(steps * speed_mps + ROUNDING), 1) / steps


def _camera_warnings(camera: Camera, area: Area, speed_mps: float) -> Iterator[str]:
    """Warnings that the camera is too slow for an area, or that its photos leave gaps."""
    trigger_m, footprint_m = area.trigger_distance_m, camera.footprint_m(area.altitude_m)
    interval_s = trigger_m / speed_mps
    if camera.min_interval_s and interval_s < camera.min_interval_s - ROUNDING:
        fastest_mps = math.floor(100 * trigger_m / camera.min_interval_s + ROUNDING) / 100
        yield (
            f"The camera is too slow: photos {trigger_m:.3g} m apart at {speed_mps:g} m/s are "
            f"{interval_s:.3g} s apart, and it needs {camera.min_interval_s:g} s. "
            f"Lower aircraft.survey_mps to {fastest_mps:g}, or photos will be missed."
        )
    if (apart_m := max(trigger_m, area.lane_pitch_m)) > footprint_m + ROUNDING:
        yield (
            f"Photos {apart_m:.3g} m apart leave gaps: from {area.altitude_m:.3g} m each "
            f"covers only {footprint_m:.3g} m. Lower the spacing, or fly higher."
        )
