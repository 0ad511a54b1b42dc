"""What the operator says of a recall, beyond the marks."""

from typing import NamedTuple

from wadl_field.planning.plan import PhotoRecord


class RecallTerms(NamedTuple):
    """How the rest of the day is to be planned.

    Attributes:
        keep_loaded: Change no unflown flight's file, and add flights for what is left.
        flying: The flights that are in the air. None: those that the timetable has there.
        waited_min: The time since the last landing that is marked, in which batteries charged.
        reviewed: The photos of a review, in place of any that the plan has taken in.
    """

    keep_loaded: bool = False
    flying: tuple[int, ...] | None = None
    waited_min: float = 0.0
    reviewed: PhotoRecord | None = None


USUAL_TERMS = RecallTerms()
