"""The warnings of one flight, in the words that a plan file holds.

Saved plans are read by these words, and a plan's id depends on them, so they must not change.
What the operator is shown is worded in `topics.py`.
"""

import re
from string import Formatter


class Sentence:
    """A warning with named gaps, which can be filled in and read back."""

    def __init__(self, template: str) -> None:
        self.template = template
        self._pattern = "".join(
            re.escape(words) + (f"(?P<{gap}>.*?)" if gap else "")
            for words, gap, _, _ in Formatter().parse(template)
        )

    def fill(self, **gaps: str) -> str:
        return self.template.format(**gaps)

    def read(self, warning: str) -> dict[str, str] | None:
        """What fills each gap in a warning. None if it is another sentence."""
        found = re.fullmatch(self._pattern, warning, re.DOTALL)
        return found.groupdict() if found else None


STEEP_GROUND = Sentence(
    "It passes within {aside_m} m of steep ground that rises to about its own height, at {place}. "
    "Heights follow only the ground straight below. Fly higher, or draw a no-fly zone along the "
    "face."
)
OVER_A_HOLE = Sentence(
    "It transits over a hole in {hole}. A hole is only left out of the photos. If no aircraft may "
    "pass above it, add a no-fly zone over it."
)
RETURN_HAZARD = Sentence(
    "The aircraft's own straight return-to-home may {hazard}. On a recall, fly it home by hand."
    "{on_signal_loss}"
)
ON_SIGNAL_LOSS = ' It returns so on signal loss too, unless mission.on_signal_loss = "continue".'
RETURN_TOO_HIGH = Sentence(
    "The return height is above survey.max_altitude_m ({ceiling_m} m) over the launch spot. Check "
    "that the rules and the aircraft's own height limit allow it; if not, fly it home by hand or "
    "launch from higher ground."
)
BEHIND_A_HILL = Sentence(
    "It flies behind a hill for {time} in all, out of the pilot's sight, and the radio link may go "
    "too. {where}. Post an observer who can see it there, and expect its action on signal loss. Or "
    "plan again with aircraft.line_of_sight = true."
)
UNKNOWN_SKYLINE = (
    "Its pilot looks across ground of unknown height, which was taken to hide nothing. Check the "
    "view from the launch spot before take-off."
)
HEADWIND = (
    "The way home is into the wind, and takes much more battery than in still air. The aircraft's "
    "own low-battery return may not allow for that, so recall it early if the battery runs low."
)
# Only older plans hold this. It is no warning: both of its figures are shown with each flight.
HIGH_GROUND = Sentence(
    "The aircraft's own straight return-to-home may cross high ground, {ground_m} m above the "
    "launch spot. Set the return height to {height_m} m before take-off."
)
