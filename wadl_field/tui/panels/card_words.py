"""The figures on the card of a flight, of a whole plan and of a site, each with its label."""

from collections.abc import Iterable, Iterator

import numpy as np

from exporters.text import round_up
from wadl_field.exporting import crews
from wadl_field.exporting.batteries import battery_reuses, battery_words
from wadl_field.exporting.separation import conflicts_of
from wadl_field.planning.flown_path import drawn_path
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.wind_check import describe_wind
from wadl_field.site.frame import Frame, position_text
from wadl_field.site.model import Site
from wadl_field.tui.panels.wind_words import borne_lines
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import clock
from wadl_field.wording import count, flight_list

Figures = Iterator[tuple[str, str]]  # an empty label goes on from the line before


def flight_figures(workspace: Workspace, plan: Plan, flight: Flight, in_full: bool) -> Figures:
    """What the crew needs of one flight. Unless `in_full`, what the table has is left out."""
    pad, is_to_fly = f", pad {flight.pad}" if flight.pad else "", flight in plan.flights
    yield "Aircraft", f"{flight.aircraft}, from {flight.home}{pad}"
    if in_full:
        yield "Launch spot", position_text(flight.launch)
    if is_to_fly:  # one that an earlier plan flew is on that plan's clock
        yield "Launch, land", f"+{clock(flight.start_s)}, +{clock(flight.end_s)}"
    yield "Return height", f"{round_up(flight.return_height_m)} m above launch spot"
    if flight.recall_s and not workspace.wind_changed:  # it holds only in the wind planned for
        yield "Recall", f"{clock(flight.recall_s)} home, at worst"
    if in_full:
        yield "Route", f"{_length_km(plan, flight):.1f} km in {clock(flight.seconds)}"
        yield "", f"{count(len(flight.waypoints), 'waypoint')}, {count(flight.photos, 'photo')}"
    if not is_to_fly:
        return
    if in_full:
        yield "Battery", f"{workspace.loads[flight.number].battery_share:.0%} of a charge"
    if battery := battery_words(flight, battery_reuses(plan).get(flight.number)):
        yield "Battery no.", battery
    yield from zip(("Wind", ""), map(str.strip, borne_lines(workspace, flight)), strict=False)
    if never := conflicts_of(plan, flight.number, timed=False):
        yield "Never up with", flight_list(never)
    if timed := conflicts_of(plan, flight.number, timed=True):
        yield "If late, await", flight_list(timed)
    for move in crews.moves_by_flight(plan).get(flight.number, ()):
        yield "Move", crews.move_words(move)


def plan_figures(workspace: Workspace, plan: Plan) -> Figures:
    """The figures of all the flights together, of which there must be one."""
    flights, loads, least = plan.flights, workspace.loads, plan.statistics
    aircraft, homes = {f.aircraft for f in flights}, {f.home for f in flights}
    fullest = max(loads, key=lambda number: loads[number].battery_share)
    yield "Aircraft", f"{len(aircraft)}, from {count(len(homes), 'home')}"
    yield "Last landing", f"+{clock(plan.day_min * 60)}"
    yield "Return height", f"{_span(round_up(f.return_height_m) for f in flights)} m"
    yield "Longest flight", clock(plan.longest_min * 60)
    yield "Most waypoints", str(max(len(flight.waypoints) for flight in flights))
    yield "Most battery", f"{loads[fullest].battery_share:.0%}, on flight {fullest}"
    yield "Lower bound", f"{count(least.min_flights, 'flight')}, {least.min_minutes:.1f} min"


def site_figures(site: Site) -> Figures:
    """The settings that shape a site's plan most."""
    areas, drones = site.areas, site.fleet.drones
    yield "Survey height", f"{_span(area.altitude_m for area in areas)} m above the ground"
    yield "Lanes", f"{_span(area.lane_pitch_m for area in areas)} m apart"
    yield "Photos", f"{_span(area.trigger_distance_m for area in areas)} m apart"
    if camera := site.camera:
        yield "GSD", f"{_span(camera.gsd_cm(area.altitude_m) for area in areas)} cm"
    yield "Survey speed", f"{site.aircraft.survey_mps:g} m/s"
    yield "Battery", f"{site.aircraft.flight_min:g} min a flight"
    yield "Fleet", f"{drones} aircraft, {count(len(site.homes), 'home')}"
    yield "Wind", describe_wind(site.wind) if site.wind else "none given"
    yield "Terrain", "followed" if site.survey.terrain else "no file; taken as level"


def _length_km(plan: Plan, flight: Flight) -> float:
    xy, heights_m, _ = drawn_path(flight, Frame(plan.frame_origin))
    legs_m = np.diff(np.column_stack([xy, heights_m]), axis=0)
    return float(np.linalg.norm(legs_m, axis=1).sum()) / 1000


def _span(values: Iterable[float]) -> str:
    """The least and the greatest of some values, or the one if they are alike."""
    ordered = sorted(round(value, 1) for value in values)
    return " to ".join(f"{value:g}" for value in dict.fromkeys((ordered[0], ordered[-1])))
