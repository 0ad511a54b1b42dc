"""Made-up cards from exported missions, and a judge of coverage that uses none of the product's."""

import csv
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

import wadl_field
from tests.review.tagged import write_photo
from wadl_field.review.readings import CardContents, PhotoReading
from wadl_field.review.record import CardRecord
from wadl_field.review.reviewing import review_cards
from wadl_field.site.frame import Frame

MORNING_S = 1_798_099_200  # 2026-12-24 08:00


class Shot(NamedTuple):
    flight: int
    at: complex
    height_m: float
    heading: complex
    pitch_deg: float
    time_s: float


def exported_shots(plan, folder: Path):
    """By flight, the photos that its Litchi file takes, in the plan's frame."""
    if not plan.flights:
        return {}
    wadl_field.export_plan(plan, folder, ["litchi"])
    frame, flights = Frame(plan.frame_origin), {flight.number: flight for flight in plan.flights}
    return {
        (number := int(file.name[:3])): list(shots_of(file, flights[number], frame))
        for file in sorted((folder / "litchi").glob("[0-9]*.csv"))
    }


def shots_of(file, flight, frame):
    with file.open(encoding="utf-8", newline="") as text:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(text)]
    places = frame.to_xy([(row["latitude"], row["longitude"]) for row in rows]) @ (1, 1j)
    heading, due_m, start_s = 1j, 0.0, MORNING_S + 1500 * flight.number
    legs = zip(pairwise(rows), pairwise(places), pairwise(flight.waypoints), strict=True)
    for (row, following), (a, b), (left, reached) in legs:
        height_m, pitch_deg = row["altitude(m)"], left.gimbal_deg
        if any(row[f"actiontype{k}"] == 1 for k in range(1, 16)):
            yield Shot(flight.number, a, height_m, heading, pitch_deg, start_s + left.arrive_s)
            due_m = row["photo_distinterval"]
        heading = (b - a) / abs(b - a) if abs(b - a) > 0.5 else heading
        if row["photo_distinterval"] <= 0:
            due_m = 0.0
            continue
        while due_m < abs(b - a):
            share = due_m / abs(b - a)
            time_s = start_s + left.leave_s + share * (reached.arrive_s - left.leave_s)
            up_m = height_m + share * (following["altitude(m)"] - height_m)
            yield Shot(flight.number, a + share * (b - a), up_m, heading, pitch_deg, time_s)
            due_m += row["photo_distinterval"]
        due_m -= abs(b - a)


def readings(shots, plan, rng, noise_m=1.0, **changed):
    """Shots as a camera tags them, with errors of position, height and heading."""
    off = rng.normal(size=(len(shots), 4)) * (noise_m, noise_m, noise_m / 2, noise_m)
    xy = np.array([(shot.at.real, shot.at.imag) for shot in shots]).reshape(-1, 2) + off[:, :2]
    positions = Frame(plan.frame_origin).to_degrees(xy).tolist()
    return [
        PhotoReading(
            f"DJI_{shot.flight:02}{k:04}.JPG",
            time_s=float(round(shot.time_s)),
            at=tuple(position),
            above_launch_m=shot.height_m + up_m,
            heading_deg=90 - np.degrees(np.angle(shot.heading)) + turn_deg,
            pitch_deg=shot.pitch_deg,
        )._replace(**changed)
        for k, (shot, position, (*_, up_m, turn_deg)) in enumerate(
            zip(shots, positions, off.tolist(), strict=True)
        )
    ]


def write_card(folder, photos, **tags):
    """Readings as JPEG files."""
    for photo in photos:
        own = {key: getattr(photo, key) for key in ("time_s", "above_launch_m", "heading_deg")}
        own |= {"pitch_deg": photo.pitch_deg, "focal_35mm": None}
        write_photo(folder / "DCIM" / "100MEDIA" / photo.name, photo.at, **own | tags)
    return folder


def with_card(photos=(), logs=(), record=None, marked=()):
    contents = CardContents(list(photos), list(logs))
    return (record or CardRecord()).with_card("card", contents, None, marked)


def reviewed(plan, photos, record=None):
    return review_cards(with_card(photos, record=record), plan.site, plan)


def true_share(plan, shots, grow_m=0.0, spots=20_000):
    """The share of a level site's first area that some shots cover, each grown a little."""
    area, camera = plan.site.areas[0], plan.site.camera
    shape = Frame(plan.frame_origin).shape(area)
    west, south, east, north = shape.bounds
    xy = np.random.default_rng(0).uniform((west, south), (east, north), (spots, 2))
    xy = xy[shapely.contains_xy(shape, *xy.T)]
    if camera is None:
        held = [shapely.Point(s.at.real, s.at.imag).buffer(area.spacing_m + grow_m) for s in shots]
    else:
        held = [footprint(shot, camera).buffer(grow_m, join_style="mitre") for shot in shots]
    inside = shapely.STRtree(shapely.points(xy)).query(np.array(held, dtype=object), "contains")[1]
    return float((np.bincount(inside, minlength=len(xy)) >= (area.min_views or 1)).mean())


def footprint(shot, camera):
    """Where the rays through the sensor's corners meet level ground."""
    tilt, (wide_mm, high_mm) = np.radians(shot.pitch_deg + 90), camera.sensor_mm
    corners = []
    for right, up in ((1, 1), (1, -1), (-1, -1), (-1, 1)):
        ahead = camera.focal_mm * np.sin(tilt) + up * high_mm / 2 * np.cos(tilt)
        down = camera.focal_mm * np.cos(tilt) - up * high_mm / 2 * np.sin(tilt)
        at = shot.at + shot.heading * complex(ahead, -right * wide_mm / 2) * shot.height_m / down
        corners.append((at.real, at.imag))
    return shapely.Polygon(corners)


class Losses(NamedTuple):
    """What came back of a day, each flight's true state, and the flying that was lost."""

    shots: list
    states: dict
    lost_s: float


def with_losses(plan, shots, rng, card=True, stretch=True, singles=0.02):
    """Drop one flight's card, a stretch in the middle of another, and some single photos."""
    flights = {flight.number: flight for flight in plan.flights}
    longest = sorted(flights, key=lambda number: -len(shots[number]))
    cut = longest[int(rng.integers(min(2, len(longest))))] if stretch else None
    others = [number for number in flights if number != cut]
    dropped = others[int(rng.integers(len(others)))] if card and others else None
    kept, states, lost_s = [], {}, 0.0
    for number, own in shots.items():
        states[number] = {dropped: "not flown", cut: "partly"}.get(number, "flown")
        if number == dropped:
            lost_s += flights[number].seconds
            continue
        gone = set()
        if number == cut:
            first, length = (round(len(own) * rng.uniform(*r)) for r in ((0.15, 0.5), (0.2, 0.4)))
            gone = set(range(first, first + length))
            # With the way there and back, which any flight for it needs.
            on_lanes_s = own[-1].time_s - own[0].time_s
            lost_s += own[first + length].time_s - own[first].time_s
            lost_s += flights[number].seconds - on_lanes_s
        single = {k for k in range(4, len(own) - 4, 4) if rng.random() < 4 * singles}
        kept += [shot for k, shot in enumerate(own) if k not in gone | single]
    return Losses(kept, states, lost_s)
