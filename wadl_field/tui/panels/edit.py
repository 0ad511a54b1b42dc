"""Editing: the list of shapes and spots, and the tools that work on a whole one."""

from collections.abc import Callable
from functools import partial
from pathlib import PureWindowsPath
from typing import TYPE_CHECKING, Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import OptionList, Static

from wadl_field.errors import InputError
from wadl_field.site.settings import Position
from wadl_field.tui import reports
from wadl_field.tui.dialogs import shape_forms
from wadl_field.tui.dialogs.basic import Menu
from wadl_field.tui.dialogs.importing import ask_import
from wadl_field.tui.editing import reshape
from wadl_field.tui.editing.draft import KINDS, POINT_KINDS, Draft
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.editing.picking import parts
from wadl_field.tui.flows import dialog_worker
from wadl_field.tui.panels.draw import Sketch
from wadl_field.tui.panels.vertices import FINE, VertexPanel
from wadl_field.tui.text import cell, ground, one_line, plain
from wadl_field.tui.widgets.keys import KeyPad
from wadl_field.tui.widgets.table import Rows
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.tui.screens.site.screen import SiteScreen

TOOLS = [
    Binding("space", "hold", "Move", False, tooltip="Pick up or drop the nearest corner"),
    Binding("full_stop", "next_vertex(1)", "Next one", False, tooltip="Select the next corner"),
    Binding("i", "insert", "Insert", False, tooltip="Insert a corner"),
    Binding("delete,backspace", "delete_vertex", "Delete", False, tooltip="Delete the corner"),
    Binding("p", "type_position", "Position", False, tooltip="Type an exact position"),
    Binding("n", "properties", "Name...", False, tooltip="Rename, or set a shape's own limits"),
    Binding(
        "a", "add", "Add, import", False, tooltip="Add or import an area, hole, zone, home or gate"
    ),
    Binding("c", "cut", "Cut out", False, tooltip="Cut a drawn shape out"),
    Binding("j", "join", "Join on", False, tooltip="Join a drawn shape on"),
    Binding("g", "grow", "Grow, shrink", False, tooltip="Grow or shrink by metres"),
    Binding("m", "simplify", "Simplify", False, tooltip="Simplify the outline"),
    Binding("k", "delete", "Delete shape", False, tooltip="Delete the whole shape"),
]
ADDABLE = {
    "a": ("area", "Area to photograph"),
    "o": ("hole", "Hole in an area"),
    "n": ("no_fly", "No-fly zone"),
    "x": ("pin", "No-fly pin, such as a nest or a mast"),
    "s": ("slow_zone", "Slow zone"),
    "b": ("boundary", "Boundary that no flight leaves"),
    "h": ("home", "Home to launch from"),
    "p": ("pad", "Pad: a home's spot for another aircraft"),
    "g": ("gate", "Gate that flights pass through"),
}
WAYS = {"m": "On the map", "t": "By typed positions", "f": "From a file"}


class EditPanel(VertexPanel):
    HELP_TOPIC = "Editing"
    BINDINGS = [
        Binding("escape", "back", "Back"),
        Binding("tab", "next_part(1)", "Shape", tooltip="Select the next shape"),
        Binding("shift+tab", "next_part(-1)", show=False, tooltip="Select the previous shape"),
        *TOOLS,
        Binding("u", "screen.undo", "Undo"),
        Binding("enter", "hold", show=False),
        Binding("comma", "next_vertex(-1)", show=False, tooltip="Select the previous corner"),
        Binding("left_square_bracket", "step(-1)", show=False, tooltip="Take finer steps"),
        Binding("right_square_bracket", "step(1)", show=False, tooltip="Take coarser steps"),
        Binding("z", "zoom_to", show=False, tooltip="Zoom to the selected shape"),
    ]

    def __init__(self, page: "SiteScreen") -> None:
        super().__init__(page)
        self._picked: Part | None = None  # by the operator, and not by being added
        self.rows, self.details = Rows(), Static(classes="details")

    def compose(self) -> ComposeResult:
        yield from (self.rows, self.details, KeyPad(TOOLS))

    def redraw(self) -> None:
        self.settle()
        every = list(parts(self.workspace.features))
        self.rows.show(list(map(self._row, every)), every.index(self.part) if self.part else None)
        self.details.update(self._details())

    def _row(self, part: Part) -> Text:
        feature = self.workspace.features[part.feature]
        kind = "  hole" if part.ring else KINDS[feature.kind].removesuffix(" zone")
        size = ""
        if feature.fault:
            size = "! fault"
        elif not feature.is_point:
            size = ground(feature.polygon.area) if part.ring == 0 else ""
        elif pads := len(feature.rings[0]) - 1:
            size = count(pads, "pad")
        name = cell(part.ring or feature.name, max(self.size.width - 20, 4))
        return Text(f"{kind:9}{name}{size:>10}")

    def _details(self) -> Text:
        if self.workspace.problem and not (self.feature and self.feature.xy and self.feature.fault):
            return Text(
                f"! {plain(reports.reason(self.workspace.problem))}", self.app.palette.danger
            )
        if not (self.part and self.feature and self.feature.xy):
            return Text()
        feature, corners = self.feature, len(self.feature.xy[self.part.ring])
        file = PureWindowsPath(feature.file or "").name  # takes either kind of slash
        if feature.is_point:
            first = "{:.6f}, {:.6f}".format(*feature.rings[0][self.vertex or 0])
        elif self.vertex is None:
            first = count(corners, "corner") + (f" from {file}" if file else "")
        else:
            first = f"Corner {self.vertex + 1:,} of {corners:,}"
        text = Text(
            f"{one_line(first, self.size.width)}\nStep {self.step_m:g} m: [ finer, ] coarser"
        )
        if feature.fault:
            text.append(f"\n! It {feature.fault.reason}", f"bold {self.app.palette.danger}")
        return text

    def hint(self) -> str:
        if self.holding:
            return f"arrows {self.step_m:g} m, shift {self.step_m * FINE:g} m, space drops"
        return "space picks up " + ("the nearest corner" if self.vertex is None else "this corner")

    def action_back(self) -> None:
        if self.holding:
            self.put_back()
        else:
            self.page.action_back()

    def action_next_part(self, step: int) -> None:
        if self.part:
            every = list(parts(self.workspace.features))
            self._visit(every[(every.index(self.part) + step) % len(every)])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._visit(list(parts(self.workspace.features))[event.option_index])

    def enter(self) -> None:
        super().enter()
        self._picked = None

    def click_map(self, right: bool, twice: bool) -> None:
        super().click_map(right, twice)
        self._picked = self.part

    def _visit(self, part: Part) -> None:
        self._picked = part
        self.go_to(part, 0 if self.workspace.features[part.feature].xy else None)

    def action_zoom_to(self) -> None:
        part, feature = self.selected()
        self.map.fit(feature.xy[part.ring])

    def _done(self, draft: Draft, label: str, part: Part | None = None) -> None:
        self.let_go()
        self._picked = None
        self.page.apply(draft, label)
        self.page.switch("edit")
        self.select(part or self.part)

    def action_delete(self) -> None:
        if self.part and self.feature:
            what = f"a hole in {self.feature.title}" if self.part.ring else self.feature.title
            self._done(self.workspace.editor.delete(self.part), f"delete {what}")
            self.page.say(f"Deleted {what}. u undoes it.")

    def _outline(self, drawing: bool = False) -> tuple[int, SiteFeature]:
        """The selected shape, or else the first area. Only a zone just picked is drawn on."""
        part, feature = self.selected()
        if feature.kind == "area" or not (feature.is_point or (drawing and part != self._picked)):
            return part.feature, feature
        for index, feature in enumerate(self.workspace.features):
            if feature.kind == "area" and feature.xy:
                return index, feature
        raise InputError("There is no area yet. Add one with a.")

    def action_cut(self) -> None:
        index, feature = self._outline(drawing=True)
        kind = feature.kind
        self.select(Part(index))
        self.page.draw(
            Sketch(f"Draw what to cut out of the {KINDS[kind].upper()}", partial(self._cut, kind))
        )

    def _cut(self, kind: str, ring: tuple[Position, ...]) -> None:
        self._done(reshape.cut(self.workspace.editor, kind, [(ring,)]), "cut a shape out")

    def action_join(self) -> None:
        index, feature = self._outline(drawing=True)
        self.select(Part(index))

        def join(ring: tuple[Position, ...]) -> None:
            self._done(reshape.join(self.workspace.editor, index, (ring,)), "join a shape on")

        self.page.draw(Sketch(f"Draw what to join on to the {KINDS[feature.kind].upper()}", join))

    @dialog_worker
    async def action_grow(self) -> None:
        index, feature = self._outline()
        if draft := await self.app.push_screen_wait(shape_forms.grow(self.workspace, index)):
            self._done(draft, f"grow or shrink {feature.title}", Part(index))

    @dialog_worker
    async def action_simplify(self) -> None:
        index, feature = self._outline()
        if draft := await self.app.push_screen_wait(shape_forms.simplify(self.workspace, index)):
            self._done(draft, f"simplify {feature.title}", Part(index))

    @dialog_worker
    async def action_properties(self) -> None:
        part, feature = self.selected()
        if draft := await self.app.push_screen_wait(
            shape_forms.properties(self.workspace, part.feature)
        ):
            self._done(draft, f"change {feature.title}")

    @dialog_worker
    async def action_add(self) -> None:
        ask = self.app.push_screen_wait
        if not (key := await ask(Menu("Add", {key: row[1] for key, row in ADDABLE.items()}))):
            return
        kind, title = ADDABLE[key]
        ways = {
            way: label for way, label in WAYS.items() if way != "f" or kind not in ("pad", "pin")
        }
        if not (way := await ask(Menu(title, ways))):
            return
        values: dict[str, Any] | None = {}
        if kind == "slow_zone":
            values = await ask(shape_forms.top_speed())
        elif kind == "pin":
            values = await ask(shape_forms.pin_clearance())
        if values is None:
            return
        if way == "f":
            if draft := await ask_import(self.app, self.workspace, kind, values):
                self._done(draft, "import a file", None if kind == "hole" else self._next_part())
                self.map.fit()
            return
        noun, is_point = KINDS.get(kind, kind), kind in (*POINT_KINDS, "pad", "pin")
        title = f"{'Place' if is_point else 'Draw'} the {noun}"
        self.page.draw(Sketch(title, self._adder(kind, values), is_point))
        if way == "t":
            self.page.drawing.action_type()

    def _next_part(self) -> Part:
        return Part(len(self.workspace.features))

    def _adder(self, kind: str, values: dict[str, Any]) -> Callable[[tuple[Position, ...]], None]:
        kind = "no_fly" if kind == "pin" else kind

        def add(ring: tuple[Position, ...]) -> None:
            draft = self.workspace.editor.add(kind, (ring,), **values)
            self._done(draft, f"add the {KINDS[kind]}", self._next_part())

        if kind == "hole":
            return partial(self._cut, "area")
        return self._add_pad if kind == "pad" else add

    def _add_pad(self, ring: tuple[Position, ...]) -> None:
        self._done(self.workspace.editor.add_pad(ring[0]), "add a pad")
