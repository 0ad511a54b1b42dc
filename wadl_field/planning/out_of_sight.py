"""How long a flight is behind a hill, where line of sight is not kept."""

import numpy as np

from wadl_field.cautions.sentences import BEHIND_A_HILL
from wadl_field.geo.viewshed import Viewshed
from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import Flight
from wadl_field.site.model import Site
from wadl_field.wording import duration

SAMPLE_S = 0.25
IGNORED_S = 2.0  # in all


def with_time_out_of_sight(site: Site, flight: Flight, viewshed: Viewshed) -> Flight:
    """The same flight, with the time that its pilot cannot see it, and a warning of that."""
    frame = viewshed.terrain.frame
    rows = timeline(flight, frame, site.aircraft)
    clock_s = np.arange(rows[0, 0], rows[-1, 0], SAMPLE_S)
    *xy, height_m, progress = (np.interp(clock_s, rows[:, 0], column) for column in rows.T[1:])
    places = np.column_stack(xy)
    hidden = height_m + (flight.elevation_m or 0) < viewshed.lowest_m(places)
    warnings = [text for text in flight.warnings if not BEHIND_A_HILL.read(text)]
    hidden_s = round(hidden.sum() * SAMPLE_S)
    if hidden_s <= IGNORED_S:
        return flight.model_copy(update={"out_of_sight_s": 0, "warnings": tuple(warnings)})
    begins, ends = np.flatnonzero(np.diff(np.pad(hidden, 1))).reshape(-1, 2).T
    first, longest_s = begins[(ends - begins).argmax()], (ends - begins).max() * SAMPLE_S
    stretch = "That" if len(begins) == 1 else f"The longest stretch, of {duration(longest_s)},"
    where = (
        f"{stretch} begins {duration(clock_s[first])} after take-off, past waypoint "
        f"{int(progress[first])}, at {frame.describe(places[first])}"
    )
    warnings.append(BEHIND_A_HILL.fill(time=duration(hidden_s), where=where))
    return flight.model_copy(update={"out_of_sight_s": hidden_s, "warnings": tuple(warnings)})
