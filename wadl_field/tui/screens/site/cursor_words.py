"""What the line under the map says of the cursor."""

import math

from wadl_field.site.frame import position_text
from wadl_field.tui.state.site_state import SiteState


def cursor_place(state: SiteState) -> str:
    """The cursor's latitude and longitude, and the ground's height there if there is terrain."""
    position, ground = state.workspace.frame.position(state.view.cursor), ""
    if terrain := state.preview and state.preview.terrain:
        ground_m = terrain.heights_m(terrain.frame.to_xy(position))[0]
        ground = f"  ground {ground_m:.0f} m" if math.isfinite(ground_m) else "  ground unknown"
    return position_text(position) + ground
