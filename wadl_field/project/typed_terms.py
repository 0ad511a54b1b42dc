"""The terms of a recall as the operator types them: what is in the air, and the time waited."""

from collections.abc import Sequence

from wadl_field.errors import InputError
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.project.typed_marks import flight_numbers

LONGEST_WAIT_MIN = 7 * 24 * 60


def read_terms(
    keep_loaded: bool, flying: Sequence[str] | None, waited_min: float | None
) -> RecallTerms:
    """The terms for lists of flights in the air, such as "1,3" or "none". None: not given."""
    if waited_min is not None and not 0 <= waited_min <= LONGEST_WAIT_MIN:
        raise InputError(
            f"The wait is given as {waited_min:g} min. Give the minutes since the last landing "
            f"that is marked, from 0 to {LONGEST_WAIT_MIN} (a week)."
        )
    lists = [text for text in flying or () if text.strip().lower() != "none"]
    numbers = tuple(sorted({*flight_numbers(lists, "flights in the air", "1,3 or none")}))
    return RecallTerms(keep_loaded, None if flying is None else numbers, waited_min or 0.0)


def is_news(terms: RecallTerms) -> bool:
    """Whether some terms say how the day stands, which is reason enough to replan."""
    return terms.flying is not None or terms.waited_min > 0
