"""Building what the map shows from the state of an open site."""

from wadl_field.tui.map.scene import PlanShapes, Scene
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.widgets.map_view import MapView


class MapScene:
    """Builds the map's scene, and keeps the operator's choice of layers."""

    def __init__(self, state: SiteState, map_view: MapView) -> None:
        self.state, self.map = state, map_view
        # The layers left out while the map shows flights, and while it does not.
        self.hidden_layers = {True: {"points", "tiles"}, False: {"flights"}}
        self._plan_shapes = PlanShapes()

    def build(self, panel: Panel, flights: bool) -> None:
        """Build the scene, with or without the flights, and have the map draw it."""
        workspace, preview = self.state.workspace, self.state.preview
        scene = self.state.scene = Scene(workspace.features, self.hidden_layers[flights])
        scene.tiles = preview.tiles if preview and workspace.site else None
        scene.wind = workspace.wind
        review = self.state.reviewed.map if self.state.reviewed else None
        workspace.plans.review_marks = review.marks if review else ()
        self._plan_shapes.populate_scene(scene, workspace.project, workspace.frame, review)
        panel.populate_scene(scene)
        if panel.id == "progress" and scene.tracks:
            scene.hidden = self.hidden_layers[True]
        self.map.repaint()
