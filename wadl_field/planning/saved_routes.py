"""The routes that a plan keeps, so that a later plan starts from the exact points."""

from collections.abc import Sequence

import numpy as np

from solvers.problem import Route
from wadl_field.flight.model import FlightModel
from wadl_field.planning.plan import Flight, FlightMark, Plan, SavedTrim
from wadl_field.planning.progress import photographed
from wadl_field.site.frame import Frame


def route_to_save(model: FlightModel, route: Route) -> list[np.ndarray]:
    """The corners of each visit of a route. The points between them lie on its straight legs."""
    visits = map(model.survey_legs.corners, route.visits)
    return [np.column_stack([np.real(corners), np.imag(corners)]) for corners in visits]


def saved_route(plan: Plan, flight: Flight, frame: Frame) -> list[np.ndarray]:
    """The corners of each visit of one of a plan's flights, in metres in a frame."""
    if (route := plan.routes.get(flight.number)) is None:  # as in plans of release 0.1.0
        return [frame.to_xy(run) for run in photographed(FlightMark(flight=flight))]
    return [_in_frame(plan, visit, frame) for visit in route]


def trims_to_save(model: FlightModel, route: Route) -> tuple[SavedTrim, ...]:
    """The trim of each visit of a route, or nothing if the route is flown as it is."""
    saved = []
    for visit in route.visits:
        corners, triggers_m = model.trims.get(visit) or ((), ())
        saved.append(
            SavedTrim(
                corners=[(at.real, at.imag) for at in corners],
                photo_spacings_m=triggers_m,
                axis=model.geometry.passes[model.points.piece[visit[0]]].axis,
            )
        )
    return () if set(saved) == {SavedTrim()} else tuple(saved)


def saved_trims(plan: Plan, flight: Flight, frame: Frame) -> tuple[SavedTrim, ...]:
    """The trim of each visit of one of a plan's flights, in metres in a frame; or nothing."""
    trims = plan.trims.get(flight.number, ())
    if len(trims) != len(plan.routes.get(flight.number, ())):
        return ()
    return tuple(
        SavedTrim(**dict(trim) | {"corners": _in_frame(plan, trim.corners, frame).tolist()})
        for trim in trims
    )


def _in_frame(plan: Plan, corners: Sequence[tuple[float, float]], frame: Frame) -> np.ndarray:
    if frame.origin == plan.frame_origin or not corners:
        return np.array(corners)
    return frame.to_xy(Frame(plan.frame_origin).to_degrees(corners))
