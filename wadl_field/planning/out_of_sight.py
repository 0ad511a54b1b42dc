"""How long a flight is behind a hill, where line of sight is not kept."""

import numpy as np

from wadl_field.geo.viewshed import Viewshed
from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import BEHIND_A_HILL, Flight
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
    warnings = [text for text in flight.warnings if not text.startswith(BEHIND_A_HILL)]
    hidden_s = round(hidden.sum() * SAMPLE_S)
    if hidden_s <= IGNORED_S:
        return flight.model_copy(update={"out_of_sight_s": 0, "warnings": tuple(warnings)})
    begins, ends = np.flatnonzero(np.diff(np.pad(hidden, 1))).reshape(-1, 2).T
    first, longest_s = begins[(ends - begins).argmax()], (ends - begins).max() * SAMPLE_S
    stretch = "That" if len(begins) == 1 else f"The longest stretch, of {duration(longest_s)},"
    warnings.append(
        f"{BEHIND_A_HILL} for {duration(hidden_s)} in all, out of the pilot's sight, and the radio "
        f"link may go too. {stretch} begins {duration(clock_s[first])} after take-off, past "
        f"waypoint {int(progress[first])}, at {frame.describe(places[first])}. Post an observer "
        "who can see it there, and expect its action on signal loss. Or plan again with "
        "aircraft.line_of_sight = true."
    )
    return flight.model_copy(update={"out_of_sight_s": hidden_s, "warnings": tuple(warnings)})
