"""Why an open site cannot be planned as it is."""

from wadl_field.tui.state.site_state import SiteState


def site_problem(state: SiteState) -> Exception | None:
    """Why the draft makes no site, or else why planning would refuse that site. None if neither."""
    return state.workspace.problem or (state.preview.error if state.preview else None)
