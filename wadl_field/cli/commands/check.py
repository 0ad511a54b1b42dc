"""The command `wadl-field check`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wadl_field.cli import options, output
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.site.model import Site


def check(
    site_file: options.SiteArgument,
    settings: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Validate a site and describe it."""
    from wadl_field.planning.preview import describe
    from wadl_field.project.lock import recover_from_crash
    from wadl_field.project.site_files import read_site

    site = read_site(site_file, settings or ())
    output.warn(recover_from_crash(site_file))
    found = describe(site)
    warnings = list(dict.fromkeys([*site.warnings, *found.warnings]))
    if as_json:
        output.say_json(
            {
                "name": site.name,
                "hectares": found.hectares,
                "areas": len(site.areas),
                "homes": len(site.homes),
                "points": found.points,
                "warnings": warnings,
            }
        )
    else:
        output.say(f"{site.name}: {found.hectares:,.2f} ha, {count(found.points, 'photo point')}")
        for label, text in (*feature_lines(site), *fleet_lines(site)):
            output.say(f"  {label:<10}{text}")
    output.warn(warnings)


def feature_lines(site: "Site") -> Iterator[tuple[str, str]]:
    """A label and a line for each area, home, gate and zone of a site, and for its terrain."""
    from wadl_field.site.frame import position_text

    for area in site.areas:
        apart_m = area.trigger_distance_m
        text = f"{area.name}: photos {apart_m:.4g} m apart, from {area.altitude_m:.4g} m"
        if site.camera:
            text += f", {site.camera.gsd_cm(area.altitude_m):.2f} cm a pixel"
        yield "Area", text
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


def fleet_lines(site: "Site") -> Iterator[tuple[str, str]]:
    """A label and a line for the fleet, its speeds, its corners and any wind."""
    from wadl_field.planning.wind_check import describe_wind

    aircraft = site.aircraft
    fleet = f"{site.fleet.drones} aircraft" + (f" ({aircraft.preset})" if aircraft.preset else "")
    yield "Fleet", f"{fleet}, {aircraft.flight_min:g} min a battery"
    yield "Speeds", f"survey {aircraft.survey_mps:g} m/s, transit {aircraft.transit_mps:g} m/s"
    yield (
        "Corners",
        f"curves of up to {aircraft.corner_m:g} m" if aircraft.flies_curves else "stops",
    )
    if site.wind:
        yield "Wind", describe_wind(site.wind)
