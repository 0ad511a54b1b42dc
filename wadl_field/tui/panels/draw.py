"""Drawing an outline or a line corner by corner, or pointing at one spot."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Literal

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from wadl_field.errors import InputError
from wadl_field.site.model import Ring
from wadl_field.site.settings import Position
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.form import Form
from wadl_field.tui.dialogs.positions import positions_form
from wadl_field.tui.editing.features import Fault, find_fault
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.widgets.keys import KeyPad
from wadl_field.wording import count

Figure = Literal["outline", "line", "point"]
LEAST_CORNERS = {"outline": 3, "line": 2, "point": 1}
TOO_FEW = {"outline": "A shape needs three corners.", "line": "A line needs two points."}
KEYS = [
    Binding("space", "place", "Place", tooltip="Place a corner or the spot at the cursor"),
    Binding("enter", "finish", "Finish", tooltip="Finish the drawing"),
    Binding("p", "type", "Type", tooltip="Type or paste positions"),
    Binding("backspace,delete,u", "take_back", "Take back", tooltip="Take back the last corner"),
    Binding("escape", "end", "Cancel", tooltip="Cancel the drawing"),
]


@dataclass
class Sketch:
    """A drawing under way, and what to do with its corners when it is finished."""

    title: str
    finish: Callable[..., None]  # takes the corners; may refuse, and the sketch then stays
    figure: Figure = "outline"
    typed: bool = False  # whether to begin by asking for typed positions
    size_form: Callable[[Ring], Form[dict[str, Any]]] | None = None  # for more of finish's values
    corners: list[Position] = field(default_factory=list)

    @property
    def is_point(self) -> bool:
        return self.figure == "point"


class DrawPanel(Panel):
    """Guides the drawing of a sketch, and holds back the keys that would abandon it."""

    HELP_TOPIC = "Editing"
    BINDINGS = [*KEYS, Binding("r,f5,a,f2,x,e,s,d,ctrl+s", "unfinished", show=False)]
    sketch: Sketch

    class DrawingEnded(PanelMessage):
        """The drawing was finished or cancelled."""

    def compose(self) -> ComposeResult:
        yield from (Static(classes="summary"), KeyPad(KEYS))

    def enter(self) -> None:
        super().enter()
        if self.sketch.typed:
            self.action_type()

    @property
    def _xy(self) -> np.ndarray:
        return self.workspace.frame.to_xy(np.reshape(self.sketch.corners, (-1, 2)))

    @property
    def _fault(self) -> Fault | None:
        is_closed = self.sketch.figure == "outline" and len(self.sketch.corners) >= 3
        return find_fault([self._xy]) if is_closed else None

    def redraw(self) -> None:
        lines = [Text(self.sketch.title, "bold"), Text()]
        if self.sketch.is_point:
            lines.append(Text("Move the cursor there with the arrows and press space, or click."))
        else:
            noun = "point" if self.sketch.figure == "line" else "corner"
            how = f"Move the cursor with the arrows and press space at each {noun}, or click."
            lines += [Text(how), Text(), Text(f"{count(len(self.sketch.corners), noun)} so far")]
        if self._fault:
            lines.append(Text("! The outline crosses itself", f"bold {self.app.palette.danger}"))
        self.query_one(Static).update(Text("\n").join(lines))

    def populate_scene(self, scene: Scene) -> None:
        scene.sketch, scene.sketch_closes = self._xy, self.sketch.figure == "outline"
        scene.sketch_fault = self._fault.xy if self._fault else None

    def hint(self) -> str:
        return "" if self.sketch.is_point else "right click finishes"

    def action_place(self) -> None:
        self._add([self.workspace.editor.position(self.view.cursor)])

    def _add(self, positions: list[Position]) -> None:
        """Add corners to the sketch. A point needs only one, and is then finished."""
        if self.sketch.is_point:
            self._hand_over(tuple(positions))
            return
        corners = [*self.sketch.corners, *positions]
        if self.sketch.figure == "line":  # it may come back to a corner, as round a lake
            self.sketch.corners = [corner for corner, _ in groupby(corners)]
        else:
            self.sketch.corners = list(dict.fromkeys(corners))
        self.post_message(self.Changed())

    def _hand_over(self, corners: Ring) -> None:
        """Finish the sketch, once it has any width or radius that it needs."""
        if self.sketch.size_form:
            self._ask_size(self.sketch.size_form(corners), corners)
        else:
            self.sketch.finish(corners)
            self.action_end()

    @dialog_worker
    async def _ask_size(self, form: Form[dict[str, Any]], corners: Ring) -> None:
        if size := await form.ask():
            self.sketch.finish(corners, **size)
            self.action_end()

    @dialog_worker
    async def action_type(self) -> None:
        sketch = self.sketch
        form = positions_form(sketch.title, not sketch.is_point, is_line=sketch.figure == "line")
        if positions := await form.ask():
            is_first = not (sketch.is_point or sketch.corners)
            whole = is_first and len(set(positions)) >= LEAST_CORNERS[sketch.figure]
            self._add(positions)
            self.post_message(self.PointChosen(self.workspace.frame.to_xy(positions[-1])))
            if whole:
                self.action_finish()

    def action_unfinished(self) -> None:
        text = "First finish the drawing with Enter, or cancel it with Esc."
        self.post_message(self.Reported(text))

    def action_take_back(self) -> None:
        del self.sketch.corners[-1:]
        self.post_message(self.Changed())

    def action_finish(self) -> None:
        if self.sketch.is_point:
            self.action_place()
        elif len(self.sketch.corners) < LEAST_CORNERS[self.sketch.figure]:
            raise InputError(f"{TOO_FEW[self.sketch.figure]} Place each with space or a click.")
        elif self._fault:
            text = "The outline crosses itself at the X. Take corners back with backspace."
            raise InputError(text)
        else:
            self._hand_over(tuple(self.sketch.corners))

    def action_end(self) -> None:
        """Leave the drawing, finished or not."""
        self.post_message(self.DrawingEnded())

    def click_map(self, right: bool, twice: bool) -> None:
        if right or twice:
            self.action_finish()
        else:
            self.action_place()
