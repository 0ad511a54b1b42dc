"""Aircraft that are tied to homes, and the ground that this puts out of reach."""

import numpy as np

from wadl_field.errors import NoPlanError
from wadl_field.flight.model import FlightModel
from wadl_field.site.errors import quoted_list


def from_staffed_homes(model: FlightModel, transit_s: np.ndarray) -> np.ndarray:
    """Transit times that are infinite from homes with no aircraft.

    Raises NoPlanError if only such a home could serve some ground.
    """
    site, points = model.site, model.points
    is_staffed = np.array([site.fleet.is_staffed(home.name) for home in site.homes])
    staffed_s = np.where(is_staffed[:, None], transit_s, np.inf)
    lost = np.flatnonzero(points.required & np.isinf(staffed_s).all(axis=0))
    if len(lost):
        able = np.isfinite(transit_s[:, lost[0]])
        homes = quoted_list(home.name for home, can in zip(site.homes, able, strict=True) if can)
        raise NoPlanError(
            f"fleet.stations ties every aircraft to a home that may not serve {len(lost)} of the "
            f"photo points, as at {model.geometry.frame.describe(points.xy[lost[0]])}. That ground "
            f"is flown from {homes}. Station an aircraft there, or leave one out of fleet.stations "
            "so that it can move."
        )
    return staffed_s
