"""Editing: the table of a site's features, and the tools that work on a whole one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from wadl_field.errors import InputError
from wadl_field.site.frame import position_text
from wadl_field.site.settings import Position
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs import shape_forms
from wadl_field.tui.dialogs.basic import Menu
from wadl_field.tui.dialogs.importing import ask_import
from wadl_field.tui.dialogs.opening_problem import tell_problem
from wadl_field.tui.dialogs.properties import properties
from wadl_field.tui.dialogs.sizes import drawn_size_form
from wadl_field.tui.editing import reshape
from wadl_field.tui.editing.draft import KINDS, Draft
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.editing.picking import parts
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.panels.addable import ADDABLE
from wadl_field.tui.panels.base import PanelMessage
from wadl_field.tui.panels.draw import Sketch
from wadl_field.tui.panels.homes import HomesPanel
from wadl_field.tui.panels.vertices import FINE, VertexPanel
from wadl_field.tui.state.problems import site_problem
from wadl_field.tui.text import area_text, one_line, plain
from wadl_field.tui.widgets.keys import KeyPad, pad_keys
from wadl_field.tui.widgets.table import Table
from wadl_field.wording import count

TOOLS = pad_keys(
    ("space", "hold", "Move", "Pick up or drop the nearest corner, home or gate"),
    ("full_stop", "next_vertex(1)", "Next one", "Select the next corner or pad"),
    ("i", "insert", "Insert", "Insert a corner"),
    ("delete,backspace", "delete_vertex", "Delete", "Delete the corner, home, pad or gate"),
    ("p", "type_position", "Position", "Type an exact position"),
    ("n", "properties", "Name etc.", "Rename, or change a shape's own settings or its file"),
    ("a", "add", "Add, import", "Add or import an area, corridor, zone, home or gate"),
    ("c", "draw(False)", "Cut out", "Cut a drawn shape out"),
    ("j", "draw(True)", "Join on", "Join a drawn shape on"),
    ("g", "reshape('Grow or shrink')", "Grow, shrink", "Grow or shrink by metres"),
    ("m", "reshape('Simplify')", "Simplify", "Simplify the outline"),
    ("k", "delete", "Delete shape", "Delete the whole shape"),
)
COLUMNS = {"Kind": "left", "Name": "fill", "Size": "right"}


class EditPanel(VertexPanel):
    """Lists every shape, hole, home and gate, and adds, reshapes, renames and deletes them."""

    HELP_TOPIC = "Editing"
    BINDINGS = [
        Binding("escape", "close", "Back"),
        Binding("tab", "next_part(1)", "Shape", tooltip="Select the next shape"),
        Binding("shift+tab", "next_part(-1)", show=False, tooltip="Select the previous shape"),
        *TOOLS,
        Binding("u", "screen.undo", "Undo"),  # the screen's own key, named earlier in the footer
        Binding("enter", "hold", show=False),
        Binding("comma", "next_vertex(-1)", show=False, tooltip="Select the previous corner"),
        Binding("left_square_bracket", "step(-1)", show=False, tooltip="Take finer steps"),
        Binding("right_square_bracket", "step(1)", show=False, tooltip="Take coarser steps"),
        Binding("z", "zoom_to", show=False, tooltip="Zoom to the selected shape"),
    ]
    _picked: Part | None = None  # by the operator, and not by being added

    @dataclass
    class DrawingStarted(PanelMessage):
        """The operator chose a tool that needs a shape or a point to be drawn."""

        sketch: Sketch

    def compose(self) -> ComposeResult:
        self.table, self.details = Table(), Static(classes="details")
        yield from (self.table, self.details, KeyPad(TOOLS))

    def redraw(self) -> None:
        self._mend_selection()
        every = parts(self.workspace.features)
        at = every.index(self.part) if self.part else None
        self.table.show(COLUMNS, list(map(self._row, every)), self.size.width, at)
        self.details.update(self._details())

    def _row(self, part: Part) -> tuple[str, str, str]:
        feature, size = self.workspace.features[part.feature], ""
        if feature.fault:
            size = "! fault"
        elif not feature.is_point:
            size = area_text(feature.polygon.area) if part.ring == 0 else ""
        elif pads := len(feature.rings[0]) - 1:
            size = count(pads, "pad")
        kind = "  hole" if part.ring else KINDS[feature.kind].removesuffix(" zone")
        return kind, str(part.ring or feature.name), size

    def _details(self) -> Text:
        """What is selected, and then its own fault or else the site's problem."""
        part, feature, danger = self.part, self.feature, self.app.palette.danger
        lines = list(map(Text, self._selection_lines(part, feature))) if part and feature else []
        if feature and feature.xy and feature.fault:
            lines.append(Text(plain(f"! It {feature.fault.reason}."), f"bold {danger}"))
        elif problem := site_problem(self.state):
            lines[1:] = [Text(f"! {problem_text(problem)}", danger)]
        return Text("\n").join(lines)

    def _selection_lines(self, part: Part, feature: SiteFeature) -> Iterator[str]:
        if not feature.xy:
            yield "n changes its file, k deletes it" if feature.file else "k deletes it"
            return
        corners, vertex = len(feature.xy[part.ring]), self.vertex
        noun = feature.vertex_noun(part.ring, vertex or 0)
        file = PureWindowsPath(feature.file or "").name  # takes either kind of slash
        if feature.is_point or corners == 1:
            first = f"Pad {vertex}: " * bool(vertex) + position_text(feature.rings[0][vertex or 0])
        elif vertex is None:
            first = count(corners, noun) + (f" from {file}" if file else "")
        else:
            first = f"{noun.capitalize()} {vertex + 1:,} of {corners:,}"
        yield one_line(first, self.size.width)
        if (size := feature.size) and part.ring == 0:
            yield f"{size.noun.capitalize()}, {size.key.removesuffix('_m')} {size.metres:g} m (n)"
        yield f"Step {self.step_m:g} m: [ finer, ] coarser"

    def hint(self) -> str:
        if self.holding:
            return f"arrows {self.step_m:g} m, shift {self.step_m * FINE:g} m, space drops"
        if self.vertex is not None and self.part and self.feature:
            return f"space picks up this {self.feature.vertex_noun(self.part.ring, self.vertex)}"
        return f"space picks up the nearest {self.nearest_noun()}"

    def action_next_part(self, step: int) -> None:
        if self.part:
            every = parts(self.workspace.features)
            self._visit(every[(every.index(self.part) + step) % len(every)])

    def on_table_row_clicked(self, event: Table.RowClicked) -> None:
        self._visit(parts(self.workspace.features)[event.index])

    def enter(self) -> None:
        super().enter()
        self._picked = None

    def click_map(self, right: bool, twice: bool) -> None:
        super().click_map(right, twice)
        self._picked = self.part

    def _visit(self, part: Part) -> None:
        """Select a part at the operator's wish, and go to its first corner."""
        self._picked = part
        self.go_to(part, 0 if self.workspace.features[part.feature].xy else None)

    def action_zoom_to(self) -> None:
        part, feature = self.selected()
        xy = feature.xy[part.ring] if part.ring else np.concatenate(feature.edges)
        self.post_message(self.ZoomRequested(xy))

    def _commit(self, draft: Draft, label: str, part: Part | None = None) -> None:
        """Make an edit to a whole feature, then select a part, or keep the one selected."""
        self._picked = None
        self.apply(draft, label)
        self.select(part or self.part)

    def action_delete(self) -> None:
        if self.part and self.feature:
            what = f"a hole in {self.feature.title}" if self.part.ring else self.feature.title
            self._commit(self.workspace.editor.delete(self.part), f"delete {what}")
            self.post_message(self.Reported(f"Deleted {what}. u undoes it."))

    def _outline(self, drawing: bool = False) -> tuple[int, SiteFeature]:
        """The shape that a tool works on: the selected one, or else the first area.

        A `drawing` tool works on a zone only if the operator has just picked it.
        """
        part, feature = self.selected()
        if feature.kind == "area" or not (feature.is_point or (drawing and part != self._picked)):
            return part.feature, feature
        for index, feature in enumerate(self.workspace.features):
            if feature.kind == "area" and feature.xy:
                return index, feature
        raise InputError("There is no area yet. Add one with a.")

    def action_draw(self, joins: bool) -> None:
        """Start a drawing that is to be joined on to a shape, or else cut out of it."""
        index, feature = self._outline(drawing=True)
        self.select(Part(index))

        def finish(ring: tuple[Position, ...]) -> None:
            editor = self.workspace.editor
            if joins:
                self._commit(reshape.join(editor, index, (ring,)), "join a shape on")
            else:
                self._commit(reshape.cut(editor, feature.kind, [(ring,)]), "cut a shape out")

        title = f"Draw what to {'join on to' if joins else 'cut out of'} the "
        self.post_message(self.DrawingStarted(Sketch(title + KINDS[feature.kind].upper(), finish)))

    @dialog_worker
    async def action_reshape(self, verb: str) -> None:
        index, feature = self._outline()
        if draft := await shape_forms.reshape_by_metres(self.workspace, index, verb).ask():
            self._commit(draft, f"{verb.lower()} {feature.title}", Part(index))

    @dialog_worker
    async def action_properties(self) -> None:
        if self.workspace.editor.refusal:
            await tell_problem(self.workspace)
            self.post_message(self.SiteEdited())
            return
        part, feature = self.selected(unread_file=True)
        if draft := await properties(self.workspace, part.feature).ask():
            self._commit(draft, f"change {feature.title}")

    @dialog_worker
    async def action_add(self) -> None:
        """Ask what to add and from where, then import it or start its drawing."""
        if not (key := await Menu("Add", {key: row.title for key, row in ADDABLE.items()}).ask()):
            return
        chosen = ADDABLE[key]
        kind, size_key = chosen.kind, chosen.size_key
        sources = {"m": "On the map", "t": "By typed positions"}
        sources |= {} if kind in ("pad", "pin", "wire") else {"f": "From a file"}
        sources |= {"s": "Suggested, for the least flying"} if kind == "home" else {}
        if not (source := await Menu(chosen.title, sources).ask()):
            return
        if source == "s":
            self.post_message(HomesPanel.Requested())
            return
        has_limit = kind in ("pin", "wire", "slow_zone")
        values = await shape_forms.zone_limit(kind).ask() if has_limit else {}
        if values is None:
            return
        if source != "f":
            finish = partial(self._add_drawn, kind, **values)
            size_form = partial(drawn_size_form, size_key) if size_key else None
            sketch = Sketch(chosen.prompt, finish, chosen.figure, source == "t", size_form)
            self.post_message(self.DrawingStarted(sketch))
        elif draft := await ask_import(self.workspace, kind, values, size_key):
            added = None if kind == "hole" else Part(len(self.workspace.features))
            self._commit(draft, "import a file", added)
            self.post_message(self.ZoomRequested(None))

    def _add_drawn(self, kind: str, ring: tuple[Position, ...], **values: Any) -> None:
        """Add a finished drawing to the site as one of the `ADDABLE` kinds."""
        editor, added = self.workspace.editor, Part(len(self.workspace.features))
        if kind == "hole":
            self._commit(reshape.cut(editor, "area", [(ring,)]), "cut a shape out")
        elif kind == "pad":
            self._commit(editor.add_pad(ring[0]), "add a pad")
        else:
            values |= {"shape": "line"} if kind == "wire" else {}
            kind = "no_fly" if kind in ("pin", "wire") else kind
            self._commit(editor.add(kind, (ring,), **values), f"add the {KINDS[kind]}", added)
