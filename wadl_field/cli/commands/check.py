"""The command `wadl-field check`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wadl_field.cautions.ranks import worst_first
from wadl_field.cli import options, output
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.site.model import Area, Site
    from wadl_field.site.settings import Camera


def check(
    site_file: options.SiteArgument,
    settings: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Validate a site and describe it."""
    from wadl_field.planning.preview import describe
    from wadl_field.project.lock import recover_from_crash
    from wadl_field.project.map_sources import map_warnings
    from wadl_field.project.site_files import read_site

    site = read_site(site_file, settings or ())
    output.warn(recover_from_crash(site_file))
    found = describe(site)
    warnings = worst_first(
        [*site.warnings, *found.warnings, *map_warnings(site, site_file, settings or ())]
    )
    if as_json:
        output.say_json(
            {
                "name": site.name,
                "hectares": found.hectares,
                "areas": len(site.areas),
                "homes": len(site.homes),
                "points": found.points,
                "photos": [area_facts(area, site.camera) for area in site.areas],
                "warnings": warnings,
            }
        )
    else:
        output.say(f"{site.name}: {found.hectares:,.2f} ha, {count(found.points, 'photo point')}")
        for label, text in (*feature_lines(site), *fleet_lines(site)):
            output.say(f"  {label:<10}{text}")
    output.warn_by_urgency(warnings)


def area_facts(area: "Area", camera: "Camera | None") -> dict[str, object]:
    """How an area is photographed, for --json. What needs a camera is None without one."""
    from wadl_field.planning.views import overlaps

    front, side = overlaps(area, camera) if camera else (None, None)
    return {
        "area": area.name,
        "altitude_m": area.altitude_m,
        "gsd_cm": camera and camera.gsd_cm(area.altitude_m),
        "lane_spacing_m": area.lane_pitch_m,
        "photo_spacing_m": area.trigger_distance_m,
        "front_overlap": front,
        "side_overlap": side,
        "min_views": area.min_views,
        "crosshatch": area.crosshatch,
        "gimbal_deg": area.gimbal_deg,
        "width_m": area.width_m,
    }


def feature_lines(site: "Site") -> Iterator[tuple[str, str]]:
    """A label and a line for each area, home, gate and zone of a site, and for its terrain."""
    from wadl_field.site.frame import position_text

    for area in site.areas:
        first, *more = area_lines(area, site.camera)
        yield "Area", f"{area.name}: {first}"
        yield from (("", f"  {line}") for line in more)
    for home in site.homes:
        pads = f", with {count(len(home.pads), 'pad')}" if home.pads else ""
        yield "Home", f"{home.name}: {position_text(home.at)}{pads}"
    for gate in site.gates:
        yield "Gate", f"{gate.name}: {position_text(gate.at)}"
    for zone in site.no_fly:
        pins = sum(len(line) == 1 for line in zone.lines)
        parts = {"outline": len(zone.outlines), "line": len(zone.lines) - pins, "pin": pins}
        held = ", ".join(count(number, noun) for noun, number in parts.items() if number)
        yield "No-fly", f"{zone.name}: {zone.clearance_m:g} m clearance, round {held}"
    for slow in site.slow_zones:
        yield "Slow", f"{slow.name}: {slow.speed_mps:g} m/s"
    if site.boundary:
        yield "Boundary", site.boundary.name
    yield "Terrain", ", ".join(site.survey.terrain_files) or "none"


def area_lines(area: "Area", camera: "Camera | None") -> Iterator[str]:
    """How an area is photographed: its spacings and height, its overlaps, and anything unusual."""
    from wadl_field.planning.views import overlaps

    photos_m, lanes_m = area.trigger_distance_m, area.lane_pitch_m
    lanes = "" if lanes_m == photos_m else f" in lanes {lanes_m:.4g} m apart"
    pixel = f", {camera.gsd_cm(area.altitude_m):.2f} cm a pixel" if camera else ""
    yield f"photos {photos_m:.4g} m apart{lanes}, from {area.altitude_m:.4g} m{pixel}"
    if camera:
        front, side = overlaps(area, camera)
        views = (
            f", each spot in at least {count(area.min_views, 'photo')}" if area.min_views else ""
        )
        yield f"overlap {front:.0%} in front and {side:.0%} at the side{views}"
    if area.width_m:
        yield f"a corridor {area.width_m:g} m wide, along {_length_m(area):,.0f} m of line"
    if area.crosshatch:
        yield "crosshatch: flown twice, with the lanes at right angles"
    if area.is_tilted:
        yield f"camera tilted to {area.gimbal_deg:g} degrees, where -90 is straight down"


def _length_m(corridor: "Area") -> float:
    from wadl_field.site.frame import Frame

    return sum(Frame(line[0]).line(line).length for line in corridor.lines)


def fleet_lines(site: "Site") -> Iterator[tuple[str, str]]:
    """A label and a line for the fleet, its crews and batteries, speeds, corners and any wind."""
    from wadl_field.exporting.batteries import stock_words
    from wadl_field.planning.wind_check import describe_wind

    aircraft = site.aircraft
    fleet = f"{site.fleet.drones} aircraft" + (f" ({aircraft.preset})" if aircraft.preset else "")
    yield "Fleet", f"{fleet}, {aircraft.flight_min:g} min a battery"
    if stations := site.fleet.stations:
        tied = ", ".join(f"aircraft {number} at {home}" for number, home in enumerate(stations, 1))
        yield "Stations", tied
    if len(site.homes) > 1 and len(stations) < site.fleet.drones:
        yield "Walking", f"{site.fleet.walk_mps:g} m/s between homes"
    if site.fleet.batteries:
        yield "Batteries", stock_words(site.fleet)
    yield "Speeds", f"survey {aircraft.survey_mps:g} m/s, transit {aircraft.transit_mps:g} m/s"
    yield (
        "Corners",
        f"curves of up to {aircraft.corner_m:g} m" if aircraft.flies_curves else "stops",
    )
    if site.wind:
        yield "Wind", describe_wind(site.wind)
