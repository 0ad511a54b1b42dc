"""A saved flight back in metres: its waypoints, and the path that it takes round its curves."""

import numpy as np

from wadl_field.flight.path import flown_path
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.planning.plan import Flight
from wadl_field.site.frame import Frame


def local_waypoints(flight: Flight, frame: Frame) -> list[LocalWaypoint]:
    """A flight's waypoints in a frame, with their heights above the launch spot."""
    xy = frame.to_xy([point.at for point in flight.waypoints]).tolist()
    return [
        LocalWaypoint(
            complex(*at), p.height_m, p.speed_mps, p.photo, p.photo_spacing_m, corner_m=p.corner_m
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
