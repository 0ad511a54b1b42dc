"""Checks across settings: those that contradict one another, or are unwise or unlikely."""

import math
from collections.abc import Iterator

from wadl_field.importers.text import excerpt
from wadl_field.site.errors import KeyPath, SiteError, choices
from wadl_field.site.model import Site
from wadl_field.site.settings import Camera, Fleet, Survey
from wadl_field.site.values import SLOWEST_MPS
from wadl_field.wording import count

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
SHUTTERS = sorted(stop * 10**k for stop in (10, 16, 20, 25, 32, 40, 50, 64, 80) for k in (1, 2))
MOST_BLUR_PIXELS = 0.5
SLOW_CAMERA = "The camera is too slow"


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


def with_known_stations(site: Site) -> Site:
    """The site with its stations spelled as its homes are. Refuses one with no home or aircraft."""
    fleet, homes = site.fleet, {home.name.casefold(): home.name for home in site.homes}
    for name in fleet.stations:
        if name.casefold() not in homes:
            reason = f"No home is named {excerpt(name)}. {choices(name, homes.values())}"
            raise SiteError(reason, ("fleet", "stations"))
    if (named := len(fleet.stations)) > fleet.drones:
        raise SiteError(
            f"It names homes for {named} aircraft, and fleet.drones is {fleet.drones}. Raise that, "
            f"or name only {count(fleet.drones, 'home')}.",
            ("fleet", "stations"),
        )
    stations = tuple(homes[name.casefold()] for name in fleet.stations)
    return site.model_copy(update={"fleet": fleet.model_copy(update={"stations": stations})})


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
    fleet, usual = site.fleet, Fleet()
    has_own_chargers = fleet.chargers != usual.chargers or fleet.charge_min != usual.charge_min
    if has_own_chargers and not fleet.batteries:
        yield "fleet.chargers and fleet.charge_min are not used until fleet.batteries is given."
    if site.camera:
        yield from _slow_camera(site.camera, site)
        yield from _blur(site.camera, site)
        yield from _gaps(site.camera, site)
        yield from _views_beyond_reach(site.camera, site)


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


def rounded_down(speed_mps: float, decimals: int = 2) -> float:
    """A top speed to advise: never above the limit, unless that is below the slowest allowed."""
    return max(math.floor(10**decimals * speed_mps + ROUNDING) / 10**decimals, SLOWEST_MPS)


def _slow_camera(camera: Camera, site: Site) -> Iterator[str]:
    """A warning that the camera cannot keep up, with a speed that will do for every area."""
    trigger_m = min(area.trigger_distance_m for area in site.areas)
    speed_mps = site.aircraft.survey_mps
    interval_s = trigger_m / speed_mps
    if camera.min_interval_s and interval_s < camera.min_interval_s - ROUNDING:
        fastest_mps = rounded_down(trigger_m / camera.min_interval_s)
        yield (
            f"{SLOW_CAMERA}: photos {trigger_m:.3g} m apart at {speed_mps:g} m/s are "
            f"{interval_s:.3g} s apart, and it needs {camera.min_interval_s:g} s. "
            f"Lower aircraft.survey_mps to {fastest_mps:g}, or photos will be missed."
        )


def _blur(camera: Camera, site: Site) -> Iterator[str]:
    """A warning that the lowest area's photos blur, with a speed and a shutter that will do."""
    if camera.shutter_s is None:
        return
    altitude_m, speed_mps = min(area.altitude_m for area in site.areas), site.aircraft.survey_mps
    pixel_m = camera.gsd_cm(altitude_m) / 100
    blur_pixels = speed_mps * camera.shutter_s / pixel_m
    if blur_pixels > MOST_BLUR_PIXELS + ROUNDING:
        fastest_mps = rounded_down(MOST_BLUR_PIXELS * pixel_m / camera.shutter_s)
        per_second = math.ceil(speed_mps / (MOST_BLUR_PIXELS * pixel_m))
        per_second = next((each for each in SHUTTERS if each >= per_second), per_second)
        yield (
            f"Photos will blur: from {altitude_m:.3g} m at {speed_mps:g} m/s, the ground moves "
            f"{blur_pixels:.2f} pixels while the shutter is open, and half a pixel shows. Lower "
            f"aircraft.survey_mps to {fastest_mps:g}, or use a shutter of 1/{per_second} s or "
            "faster and set camera.shutter_s to it."
        )


def _gaps(camera: Camera, site: Site) -> Iterator[str]:
    """A warning for the widest gap between photos along a lane or, failing that, between lanes."""
    along = [(a.trigger_distance_m, camera.footprint_m(a.altitude_m), a) for a in site.areas]
    across = [(a.lane_pitch_m, camera.footprint_across_m(a.altitude_m), a) for a in site.areas]
    for what, spans in (("Photos", along), ("Lanes", across)):
        apart_m, covered_m, area = max(spans, key=lambda span: span[0] / span[1])
        if apart_m > covered_m + ROUNDING:
            has_own_key = what == "Photos" and area.photo_spacing_m
            key = area.key_text("photo_spacing_m" if has_own_key else "spacing_m")
            yield (
                f"{what} {apart_m:.3g} m apart leave gaps: from {area.altitude_m:.3g} m each "
                f"covers only {covered_m:.3g} m. Lower {key}, or fly higher."
            )
            return


def _views_beyond_reach(camera: Camera, site: Site) -> Iterator[str]:
    """A warning for the first area whose min_views is more than even its middle would get."""
    for area in site.areas:
        photo_m2 = camera.footprint_m(area.altitude_m) * camera.footprint_across_m(area.altitude_m)
        views = (1 + area.crosshatch) * photo_m2 / (area.lane_pitch_m * area.trigger_distance_m)
        if area.min_views and area.min_views > views + ROUNDING and not area.is_tilted:
            yield (
                f"The lanes put each spot in about {views:.3g} photos, and "
                f"{area.key_text('min_views')} asks for {area.min_views}. "
                f"{area.closer_lanes_advice}, or ask for fewer."
            )
            return


def is_redone(warning: str) -> bool:
    """Whether a saved warning is of the camera, and so is redone however it was worded."""
    return warning.startswith(SLOW_CAMERA) or " m apart leave gaps: " in warning
