"""What the lists of flights say of a review."""

from collections.abc import Iterator

from rich.text import Text

from wadl_field.review.words import covered_text
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.themes import Palette
from wadl_field.wording import count


def review_lines(state: SiteState, palette: Palette) -> Iterator[Text]:
    """One line on what the cards given so far cover, if any has been given."""
    key = "m", f"bold {palette.key}"
    if review := state.review:
        gaps = count(len(review.gaps), "gap") if review.gaps else "no gap"
        colour = palette.caution if review.needs_flights else palette.good
        yield Text.assemble((f"Review: {covered_text(review)} covered, {gaps}: ", colour), key)
    elif state.lacks_review:
        yield Text("Reviewing the photos...")
    elif state.workspace.plans.has_cards:
        yield Text.assemble("No review of the photos: ", key, " says why")
