"""The routes that a plan keeps, so that a later plan starts from the exact points."""

import numpy as np

from solvers.problem import Route
from wadl_field.flight.model import FlightModel
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.planning.progress import photographed
from wadl_field.site.frame import Frame


def route_to_save(model: FlightModel, route: Route) -> list[np.ndarray]:
    """The corners of each visit of a route. The points between them lie on its straight legs."""
    visits = []
    for visit in route.visits:
        corners = [
            *(start for start, _, _ in model.survey_legs.legs(visit)),
            model.survey_legs.at[visit[-1]],
        ]
        visits.append(np.column_stack([np.real(corners), np.imag(corners)]))
    return visits


def saved_route(plan: Plan, flight: Flight, frame: Frame) -> list[np.ndarray]:
    """The corners of each visit of one of a plan's flights, in metres in a frame."""
    if (route := plan.routes.get(flight.number)) is None:  # as in plans of release 0.1.0
        return [frame.to_xy(run) for run in photographed(FlightMark(flight=flight))]
    if frame.origin == plan.frame_origin:
        return [np.array(visit) for visit in route]
    return [frame.to_xy(Frame(plan.frame_origin).to_degrees(visit)) for visit in route]
