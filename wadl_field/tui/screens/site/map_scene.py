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
        self.hidden_layers = {True: {"points", "tiles", "views"}, False: {"flights", "views"}}
        self._plan_shapes = PlanShapes()

    def build(self, panel: Panel, flights: bool) -> None:
        """Build the scene, with or without the flights, and have the map draw it."""
        state, workspace = self.state, self.state.workspace
        scene = state.scene = Scene(workspace.features, self.hidden_layers[flights])
        scene.ground, scene.ruler, scene.wind = state.ground.layers, state.ruler, workspace.wind
        scene.tiles = state.preview.tiles if state.preview and workspace.site else None
        scene.is_about_tiles = panel.id in ("settings", "progress")
        review = state.reviewed.map if state.reviewed else None
        workspace.plans.review_marks = review.marks if review else ()
        self._plan_shapes.populate_scene(scene, workspace.project, workspace.frame, review)
        panel.populate_scene(scene)
        if panel.id == "progress" and scene.tracks:
            scene.hidden = self.hidden_layers[True]
            scene.colours = self._plan_shapes.colours_while_planning(scene.tracks)
        if "views" not in scene.hidden and not scene.views and panel.id != "progress":
            planned = state.views.map if state.views and not workspace.stale else None
            scene.views_under = review or planned
        scene.home = self._selected_home(scene)
        self.map.repaint()

    def _selected_home(self, scene: Scene) -> str | None:
        """The name of the home that is selected, or that the selected flight launches from."""
        if scene.part and (feature := scene.features[scene.part.feature]).kind == "home":
            return feature.name
        flights = plan.flights if (plan := self.state.workspace.plan) else ()
        return next((f.home for f in flights if f.number == scene.selected_flight), None)
