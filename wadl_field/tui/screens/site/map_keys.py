"""The keys that move the map and choose what it shows, whichever panel is beside it."""

import numpy as np
from textual import events, on
from textual.binding import Binding

from wadl_field.errors import InputError
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.basic import Checklist
from wadl_field.tui.dialogs.go_to import find_spot, go_to_form
from wadl_field.tui.map.scene import LAYERS
from wadl_field.tui.screens.site.layout import SiteLayout
from wadl_field.tui.screens.site.map_input import MapInput
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.widgets.map_view import MapView

ARROWS = {"left": "-1, 0", "right": "1, 0", "up": "0, 1", "down": "0, -1"}
LEFT_OFF = "A file is left off the map: w says why"
MAP_KEYS = [
    Binding("l", "layers", "Layers", tooltip="Choose the map's layers"),
    Binding("f", "fit", "Fit", tooltip="Fit the site on the map"),
    Binding("f3,slash", "go_to", "Go to", tooltip="Go to a position or a name on the map"),
    Binding(
        "f4,vertical_line",
        "ruler",
        "Ruler",
        tooltip="Measure from the cursor, or put the ruler away",
    ),
    Binding("plus,equals_sign,pageup", "zoom(1)", show=False, tooltip="Zoom in"),
    Binding("minus,pagedown", "zoom(-1)", show=False, tooltip="Zoom out"),
    *(Binding(key, f"arrow({way}, False)", show=False) for key, way in ARROWS.items()),
    *(Binding(f"shift+{k}", f"arrow({way}, True)", show=False) for k, way in ARROWS.items()),
]
MAP_ACTIONS = {binding.action.partition("(")[0] for binding in MAP_KEYS}


class MapKeys(SiteLayout):
    """An open site's widgets, with the actions of `MAP_KEYS`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.map_input = MapInput(self.map)

    def action_arrow(self, east: int, north: int, shifted: bool) -> None:
        self.map_input.use_arrow(self.panel, east, north, shifted)
        self.redraw_status()  # now, as waiting for the map's message would cost a second frame

    def action_zoom(self, steps: int) -> None:
        self.map.zoom(steps)

    def action_fit(self) -> None:
        self.map.fit()

    @dialog_worker
    async def action_go_to(self) -> None:
        if (xy := await go_to_form(self.state).ask()) is not None:
            self._go_to(xy)

    def on_paste(self, event: events.Paste) -> None:
        """Go to a position that is pasted while no field has the keys."""
        try:
            self._go_to(find_spot(self.state, event.text))
        except InputError as error:
            self.app.toast(f"Cannot go there. {error}")

    def _go_to(self, xy: np.ndarray) -> None:
        self.message = ""  # which might leave no room for the new position
        self.map.go_to(xy)
        self.panel.follow_cursor()

    def action_ruler(self) -> None:
        self.state.ruler = self.map.view.cursor if self.state.ruler is None else None
        self.redraw()

    @on(MapView.WarningsChanged)
    def _tell_of_map_files(self) -> None:
        self.redraw()
        if self.state.map_warnings or self.message == LEFT_OFF:
            self.say(LEFT_OFF if self.state.map_warnings else "")

    @dialog_worker
    async def action_layers(self) -> None:
        flights = self.shows_flights
        text = "with a plan" if flights else "while editing, and until there is a plan"
        ticked = LAYERS.keys() - self.map_scene.hidden_layers[flights]
        dialog = Checklist("Layers", f"Shown {text}.", LAYERS, ticked)
        if (shown := await dialog.ask()) is not None:
            self.map_scene.hidden_layers[flights] = LAYERS.keys() - shown
            self.redraw()
