"""A saved flight back in metres: its waypoints, its path round the curves, and where it is when."""

import numpy as np

from wadl_field.flight.motion import motion_of
from wadl_field.flight.path import corner_paths, flown_path
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.planning.plan import Flight
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft


def local_waypoints(flight: Flight, frame: Frame) -> list[LocalWaypoint]:
    """A flight's waypoints in a frame, with their heights above the launch spot."""
    xy = frame.to_xy([point.at for point in flight.waypoints]).tolist()
    return [
        LocalWaypoint(
            complex(*at),
            p.height_m,
            p.speed_mps,
            p.photo,
            p.photo_spacing_m,
            corner_m=p.corner_m,
            gimbal_deg=p.gimbal_deg,
        )
        for at, p in zip(xy, flight.waypoints, strict=True)
    ]


def drawn_path(flight: Flight, frame: Frame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A flight's path for a map: places in metres, their heights, and the leg that leaves each.

    Legs are counted from 0, by the waypoint that they begin at.
    """
    at, heights_m, legs = map(
        np.array, zip(*flown_path(local_waypoints(flight, frame)), strict=True)
    )
    return np.column_stack([at.real, at.imag]), heights_m, legs


def timeline(flight: Flight, frame: Frame, aircraft: Aircraft) -> np.ndarray:
    """Rows of time, east, north, height and progress, between which the aircraft moves evenly.

    They run from the first waypoint to the last. Progress counts waypoints from 1, as marks do.
    """
    points = local_waypoints(flight, frame)
    straights = motion_of(points, aircraft)[1] if aircraft.is_measured else []
    rows: list[np.ndarray] = []
    for k, (saved, path) in enumerate(zip(flight.waypoints, corner_paths(points), strict=True)):
        xyz = [(spot.at.real, spot.at.imag, spot.height_m) for spot in path] * (
            1 + (len(path) == 1)
        )
        shares = np.linspace(-1, 1, len(xyz))
        progress = np.full(len(xyz), k + 1.0)
        if len(path) > 1:
            legs_m = [abs(points[k + side].at - points[k].at) for side in (-1, 1)]
            progress += shares * saved.corner_m / np.where(shares < 0, *legs_m)
        corner = np.column_stack(
            [np.linspace(saved.arrive_s, saved.leave_s, len(xyz)), xyz, progress]
        )
        if k and straights:
            along = np.array(straights[k - 1].knots())[1:-1, [0, 1, 1, 1, 1]]
            rows.append(rows[-1][-1] + (corner[0] - rows[-1][-1]) * along)
        rows.append(corner)
    return np.concatenate(rows)
