"""Converting a plan to the `Day` that the exporters write their files from."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from exporters.mission import (
    AreaSummary,
    Day,
    DayWind,
    FlownTrack,
    Landmark,
    Mission,
    MissionWaypoint,
    Rules,
    TrackSpot,
    Zone,
    ZoneKind,
)
from exporters.text import printable, slug
from wadl_field.cautions.ranks import Urgency, by_urgency
from wadl_field.cautions.topics import card_warnings
from wadl_field.exporting.batteries import battery_reuses, battery_words
from wadl_field.exporting.crews import move_words, moves_by_flight, plan_warnings
from wadl_field.exporting.fences import Geofence
from wadl_field.exporting.on_foot import day_on_foot
from wadl_field.exporting.return_heights import high_ground_m, return_height_notes
from wadl_field.exporting.separation import conflicts_of, separation_notes
from wadl_field.exporting.view_map import view_map
from wadl_field.flight.timing import stop_s
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.cautions import NO_TERRAIN
from wadl_field.planning.flown_path import drawn_path
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.taken.tracks import photographed_runs
from wadl_field.planning.views import overlaps
from wadl_field.planning.wind_check import bears, describe_wind, wind_load
from wadl_field.site.frame import Frame, polygons
from wadl_field.site.model import Area, Outline, Site

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def build_day(plan: Plan) -> Day:
    """Gather all that the export formats need from a plan."""
    site, frame, wind = plan.site, Frame(plan.frame_origin), plan.site.wind
    runs, warnings = photographed_runs(plan), _warnings(plan)
    return Day(
        name=printable(site.name),
        slug=_site_slug(site),
        plan_id=_plan_id(plan),
        rules=_rules(site),
        missions=tuple(_missions(plan, Geofence(site, frame))),
        zones=tuple(zones_of(site, frame)),
        landmarks=tuple(landmarks_of(site)),
        areas=tuple(_area_summary(area, site) for area in site.areas),
        hectares=SiteGeometry(site, frame).hectares,
        frame_at=Frame,
        flown=tuple(
            FlownTrack(r.flight.number, r.reached, tuple(map(tuple, runs[r.flight.number])))
            for r in plan.flown
        ),
        dropped=tuple(plan.reloads.delete),
        separation=tuple(separation_notes(plan)),
        warnings=tuple(map(printable, warnings.before_launch)),
        good_to_know=tuple(map(printable, warnings.good_to_know)),
        return_heights=tuple(return_height_notes(plan)),
        wind=DayWind(wind.speed_mps, wind.from_deg, describe_wind(wind)) if wind else None,
        view_map=partial(view_map, plan),
        on_foot=day_on_foot(plan),
    )


def flight_names(plan: Plan) -> dict[int, str]:
    """Each flight's file name, by flight number, such as 003-drone2-camp-pad1-west-crozier.

    The names sort in flight order.
    """
    homes = _home_slugs(plan.site)
    digits = max([3, *(len(str(flight.number)) for flight in plan.flights)])
    return {
        flight.number: f"{flight.number:0{digits}}-drone{flight.aircraft}-{homes[flight.home]}"
        + (f"-pad{flight.pad}" if flight.pad else "")
        + f"-{_site_slug(plan.site)}"
        for flight in plan.flights
    }


def _warnings(plan: Plan) -> Urgency:
    """The plan's warnings. That of unknown hills is among them even if the plan lacks it."""
    hills = [NO_TERRAIN] if plan.site.survey.terrain is None else []
    return by_urgency([*hills, *plan_warnings(plan)])


def _site_slug(site: Site) -> str:
    """The site's name as part of a file name that every system takes."""
    text = slug(site.name)
    if text != slug(site.name, 1000):  # too long: a remark in brackets goes first
        text = slug(site.name.partition("(")[0]) or text
    return f"{text}-survey" if _WINDOWS_DEVICE.fullmatch(text) else text or "survey"


def _home_slugs(site: Site) -> dict[str, str]:
    """Each home's name as part of a file name. Those empty or alike get their number added."""
    slugs = {home.name: slug(home.name, 16) for home in site.homes}
    uses = Counter(slugs.values())
    return {
        name: text if text and uses[text] == 1 else f"{text}-home{place}".lstrip("-")
        for place, (name, text) in enumerate(slugs.items(), 1)
    }


def _plan_id(plan: Plan) -> str:
    """The short id printed on notes and briefing, to match paper with files.

    Planning time is no part of it.
    """
    text = plan.site.digest() + plan.model_dump_json(include={"flights", "flown"})
    return hashlib.sha256(text.encode("utf-8")).hexdigest()[:8]


def _missions(plan: Plan, geofence: Geofence) -> Iterator[Mission]:
    """Each flight's mission, with what its crew does on the ground."""
    names, reuses, moves = flight_names(plan), battery_reuses(plan), moves_by_flight(plan)
    for flight in plan.flights:
        yield replace(
            _mission(flight, names[flight.number], geofence, plan),
            is_flying=flight.number in plan.day_start.flying,
            battery_no=printable(battery_words(flight, reuses.get(flight.number))),
            moves=tuple(printable(move_words(move)) for move in moves.get(flight.number, ())),
        )


def _mission(flight: Flight, name: str, geofence: Geofence, plan: Plan) -> Mission:
    borne, camera = bears(plan, flight), plan.site.camera
    return Mission(
        name=name,
        number=flight.number,
        aircraft=flight.aircraft,
        home=printable(flight.home),
        pad=flight.pad,
        launch=flight.launch,
        elevation_m=flight.elevation_m,
        start_s=flight.start_s,
        seconds=flight.seconds,
        photos=flight.photos,
        return_height_m=flight.return_height_m,
        recall_s=flight.recall_s,
        waypoints=tuple(
            MissionWaypoint(
                p.at,
                p.height_m,
                p.ground_m,
                p.speed_mps,
                p.photo,
                p.photo_spacing_m,
                p.corner_m,
                p.gimbal_deg,
            )
            for p in flight.waypoints
        ),
        fences=geofence.around(flight),
        never_with=conflicts_of(plan, flight.number, timed=False),
        timed_with=conflicts_of(plan, flight.number, timed=True),
        changed=flight.number in plan.changed,
        changed_earlier=flight.number in plan.changed_earlier,
        warnings=tuple(map(printable, card_warnings(flight, plan.site))),
        high_ground_m=high_ground_m(plan, flight),
        curved_track=_track(flight, geofence.frame) if plan.site.aircraft.flies_curves else (),
        drain_s=wind_load(plan, flight, plan.site.wind).battery_s - flight.seconds,
        bears_mps=borne.as_written_mps,
        bears_slowed_mps=borne.slowed_mps,
        holds_views=any(area.min_views for area in plan.site.areas),
        camera_interval_s=(camera and camera.min_interval_s) or 0,
    )


def _track(flight: Flight, frame: Frame) -> tuple[TrackSpot, ...]:
    """A flight's path round its curves, over ground that slopes evenly between its waypoints."""
    xy, heights_m, legs = drawn_path(flight, frame)
    lowered = tuple(p.model_copy(update={"height_m": p.ground_m}) for p in flight.waypoints)
    _, grounds_m, _ = drawn_path(flight.model_copy(update={"waypoints": lowered}), frame)
    positions = map(tuple, frame.to_degrees(xy).tolist())
    return tuple(map(TrackSpot, positions, heights_m.tolist(), grounds_m.tolist(), legs.tolist()))


def _rules(site: Site) -> Rules:
    return Rules(
        preset=site.aircraft.preset,
        dji_model=site.aircraft.dji_model,
        battery_s=site.aircraft.flight_min * 60,
        climb_mps=site.aircraft.climb_mps,
        descent_mps=site.aircraft.descent_mps,
        stop_allowance_s=stop_s(site.aircraft, speed_mps=0),
        ceiling_m=site.survey.max_altitude_m,
        follows_terrain=site.survey.terrain is not None,
        finish=site.mission.finish,
        on_signal_loss=site.mission.on_signal_loss,
        on_gps_loss=site.mission.on_gps_loss,
        on_low_battery=site.mission.on_low_battery,
        on_datalink_loss=site.mission.on_datalink_loss,
        trajectory=site.mission.trajectory,
        autopilot=site.mission.autopilot,
        accel_mps2=site.aircraft.accel_mps2,
        corner_m=site.aircraft.corner_m if site.aircraft.flies_curves else 0,
        trigger_key=_trigger_key(site),
    )


def _trigger_key(site: Site) -> str:
    """The setting that the site's shortest trigger distance comes from, as a message names it."""
    area = min(site.areas, key=lambda area: area.trigger_distance_m)
    if area.front_overlap is not None:
        key = "front_overlap"
    elif area.photo_spacing_m:
        key = "photo_spacing_m"
    else:
        key = "spacing_m" if site.survey.spacing_m or "spacing_m" in area.own else "overlap"
    return printable(area.key_text(key))


def zones_of(site: Site, frame: Frame) -> Iterator[Zone]:
    """The site's shapes for maps, in the order that they are drawn."""

    def drawn(kind: ZoneKind, name: str, outlines: Iterable[Outline]) -> Zone:
        return Zone(kind, printable(name), tuple((o.points, *o.holes) for o in outlines))

    if site.boundary:
        yield drawn("boundary", site.boundary.name, site.boundary.outlines)
    yield from (drawn("area", area.name, area.outlines) for area in site.areas)
    yield from (drawn("slow_zone", zone.name, zone.outlines) for zone in site.slow_zones)
    for zone in site.no_fly:
        # Its outlines are drawn apart from its pins and lines, since they may overlap.
        lines = [*map(frame.outline, polygons(frame.buffered_lines(zone, zone.line_radius_m)))]
        yield from (drawn("no_fly", zone.name, part) for part in (zone.outlines, lines) if part)


def landmarks_of(site: Site) -> Iterator[Landmark]:
    """The site's homes, launch pads and gates, for maps."""
    yield from (Landmark("home", printable(home.name), home.at) for home in site.homes)
    for home in site.homes:
        for pad, at in enumerate(home.pads, 1):
            yield Landmark("pad", f"{printable(home.name)}, pad {pad}", at)
    yield from (Landmark("gate", printable(gate.name), gate.at) for gate in site.gates)


def _area_summary(area: Area, site: Site) -> AreaSummary:
    return AreaSummary(
        name=printable(area.name),
        altitude_m=area.altitude_m,
        lane_pitch_m=area.lane_pitch_m,
        trigger_distance_m=area.trigger_distance_m,
        gsd_cm=site.camera.gsd_cm(area.altitude_m) if site.camera else None,
        overlaps=overlaps(area, site.camera) if site.camera else None,
        min_views=area.min_views,
        crosshatch=area.crosshatch,
        gimbal_deg=area.gimbal_deg,
    )
