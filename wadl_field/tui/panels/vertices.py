"""Selecting, moving, inserting and deleting corners, by keys and by mouse."""

import numpy as np

from wadl_field.errors import InputError
from wadl_field.site.settings import Position
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.positions import positions_form
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.editing.picking import Pick, nearest, parts
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel

STEPS_M = (0.1, 0.5, 1, 5, 10, 50, 100)
FINE = 0.1  # of a step, with shift held
REACH_DOTS = 4.5  # how far from a corner or an edge the mouse may be


class VertexPanel(Panel):
    """The half of the edit panel that works on one corner.

    A corner is first selected, then held. Only a held corner follows the arrows.
    """

    part: Part | None = None
    vertex: int | None = None
    step_m: float = 10
    _hold: object = None  # stands for this one hold in the history

    @property
    def holding(self) -> bool:
        """Whether the selected corner has been picked up."""
        return self._hold is not None

    @property
    def feature(self) -> SiteFeature | None:
        """The feature that the selected part belongs to."""
        return self.workspace.features[self.part.feature] if self.part else None

    def selected(self, unread_file: bool = False) -> tuple[Part, SiteFeature]:
        """The selected part and its feature, or an error if there is none that can be edited.

        With `unread_file`, one whose file cannot be read will do.
        """
        if not (self.part and self.feature):
            raise InputError("There is nothing to edit yet. Add an area with a.")
        if not (self.feature.xy or (unread_file and self.feature.file)):
            mend = "Change its file with n" if self.feature.file else "Correct it in the site file"
            raise InputError(
                f"The {self.feature.title} cannot be read. {mend}, or delete it with k and add it "
                "again."
            )
        return self.part, self.feature

    def select(self, part: Part | None, vertex: int | None = None, hold: bool = False) -> None:
        """Select a part and perhaps one of its corners, which with `hold` is also picked up."""
        self.part, self.vertex, self._hold = part, vertex, object() if hold else None
        self._mend_selection()
        self.post_message(self.Changed())

    def go_to(self, part: Part, vertex: int | None, hold: bool = False) -> None:
        """Select, and bring the cursor along. Not for the mouse, under which nothing may pan."""
        self.select(part, vertex, hold)
        self._bring_cursor()

    def leave(self) -> None:
        self._hold = None

    def apply(self, draft: Draft, label: str, gesture: object = None) -> None:
        super().apply(draft, label, gesture)
        self._mend_selection()

    def _mend_selection(self) -> None:
        """Keep the selection on something that exists, whatever an edit or an undo took away."""
        every = parts(self.workspace.features)
        if self.part not in every:
            earlier = [part for part in every if self.part and part < self.part]
            self.part, self.vertex = next(iter(earlier[-1:] + every), None), None
        rings = self.feature.xy if self.feature else ()
        corners = len(rings[self.part.ring]) if self.part and rings else 0
        if self.vertex is None or self.vertex >= corners:
            self.vertex = self._hold = None

    def populate_scene(self, scene: Scene) -> None:
        self._mend_selection()
        scene.part, scene.vertex, scene.holding = self.part, self.vertex, self.holding

    def _xy(self) -> np.ndarray:
        """The selected corner in metres, or else the part's first."""
        part, feature = self.selected()
        return feature.xy[part.ring][self.vertex or 0]

    def _bring_cursor(self) -> None:
        """Have the cursor put on the selected corner, if there is one."""
        if self.vertex is not None:
            self.post_message(self.PointChosen(self._xy()))

    def _nearest(self, edges: bool = False) -> Pick | None:
        """The corner or edge that shows nearest the cursor. The selected part's wins a near tie."""
        features, cursor = self.workspace.features, self.view.cursor
        shown = [part for part in parts(features) if self.state.scene.shows(features[part.feature])]
        spot = nearest(features, [p for p in shown if features[p.feature].is_point], cursor, edges)
        if spot and self._is_in_cursors_cell(spot):  # its letter hides any corner there
            return spot
        best = nearest(features, shown, cursor, edges)
        own = nearest(features, [self.part] if self.part else [], cursor, edges)
        return best if best and not (own and own.away_m <= best.away_m + self.view.dot_m) else own

    def _is_in_cursors_cell(self, pick: Pick) -> bool:
        xy = self.workspace.features[pick.part.feature].xy[pick.part.ring][pick.vertex]
        return self.view.to_cell(xy) == self.view.to_cell(self.view.cursor)

    def nearest_noun(self) -> str:
        """What the position nearest the cursor is called, such as "corner" or "home"."""
        if not (pick := self._nearest()):
            return "corner"
        return self.workspace.features[pick.part.feature].vertex_noun(pick.part.ring, pick.vertex)

    def _under_mouse(self, edges: bool = False) -> Pick | None:
        """The nearest corner or edge, if it is within the mouse's reach."""
        pick = self._nearest(edges)
        return pick if pick and pick.away_m <= REACH_DOTS * self.view.dot_m else None

    def _move_to(self, position: Position) -> None:
        part, feature = self.selected()
        draft = self.workspace.editor.move_vertex(part, self.vertex or 0, position)
        self.apply(draft, f"move {feature.vertex_title(part.ring, self.vertex or 0)}", self._hold)

    def take_arrow(self, east: int, north: int, shifted: bool) -> bool:
        if not self.holding:
            self.select(self.part)
            return False
        step_m = np.array([east, north]) * self.step_m * (FINE if shifted else 1)
        self._move_to(self.workspace.editor.position(self._xy() + step_m))
        self._bring_cursor()
        return True

    def follow_cursor(self) -> None:
        """Take a held corner along, or else leave the selected one behind, as an arrow does."""
        if self.holding:
            self.drag()
        else:
            self.select(self.part)

    def action_hold(self) -> None:
        """Pick up the selected or else the nearest corner, or drop the one held."""
        if self.holding:
            self.drop()
        elif self.vertex is None and (pick := self._nearest()):
            self.go_to(pick.part, pick.vertex, hold=True)
        else:
            self.go_to(self.selected()[0], self.vertex, hold=True)

    def action_close(self) -> None:
        """Put a held corner back where it was picked up, or else close the panel."""
        if not self.holding:
            super().action_close()
            return
        self.workspace.abandon(self._hold)
        self.drop()
        self.post_message(self.SiteEdited())
        self._bring_cursor()

    def action_step(self, change: int) -> None:
        self.step_m = STEPS_M[min(max(STEPS_M.index(self.step_m) + change, 0), len(STEPS_M) - 1)]
        self.post_message(self.Changed())

    def action_next_vertex(self, step: int) -> None:
        part, feature = self.selected()
        if self.vertex is None:
            pick = nearest(self.workspace.features, [part], self.view.cursor, edges=False)
            self.go_to(part, pick.vertex if pick else None)
        else:
            self.go_to(part, (self.vertex + step) % len(feature.xy[part.ring]))

    def action_insert(self) -> None:
        """Insert a corner after the selected one, or else at the cursor on the nearest edge."""
        (part, feature), editor = self.selected(), self.workspace.editor
        if self.vertex is not None and not feature.is_point:
            ring, after = feature.xy[part.ring], self.vertex
            if after + 1 < len(ring) or feature.is_closed(part.ring):
                xy = (ring[after] + ring[(after + 1) % len(ring)]) / 2
            else:  # a line goes on past its end
                xy = ring[after] + (ring[after] - ring[after - 1]) / 2
        elif pick := self._nearest(edges=True):
            part, after, xy = pick.part, pick.vertex, self.view.cursor
        else:
            raise InputError("There is no outline to put a corner in. Add an area with a.")
        draft = editor.insert_vertex(part, after + 1, editor.position(xy))
        self._hold = None if self.vertex is None else object()
        self.part, self.vertex = part, after + 1
        noun = "corner" if self.workspace.features[part.feature].is_closed(part.ring) else "point"
        self.apply(draft, f"insert a {noun}", self._hold)
        self._bring_cursor()

    def _chosen_vertex(self) -> int:
        """The index of the selected corner, or an error if a shape has none selected."""
        part, feature = self.selected()
        if self.vertex is None and not feature.is_point and feature.rings[part.ring][1:]:
            noun = feature.vertex_noun(part.ring, 0)
            raise InputError(f"Select a {noun} first, with the full stop, space or a click.")
        return self.vertex or 0

    def action_delete_vertex(self) -> None:
        (part, feature), vertex = self.selected(), self._chosen_vertex()
        draft = self.workspace.editor.delete_vertex(part, vertex)
        self._hold, self.vertex, what = None, None, feature.vertex_title(part.ring, vertex)
        if not feature.is_point and feature.rings[part.ring][1:]:
            self.vertex = vertex % (len(feature.xy[part.ring]) - 1)
        self.apply(draft, f"delete {what}")
        self.post_message(self.Reported(f"Deleted {what}. u undoes it."))

    @dialog_worker
    async def action_type_position(self) -> None:
        (part, feature), self.vertex = self.selected(), self._chosen_vertex()
        heading = feature.vertex_title(part.ring, self.vertex)
        if heading != feature.title:  # pads count from 1, after their home
            noun = feature.vertex_noun(part.ring, self.vertex)
            heading = f"{noun} {self.vertex + (not feature.is_point)} of {feature.title}"
        now = feature.rings[part.ring][self.vertex]
        form = positions_form(heading[0].upper() + heading[1:], many=False, now=now)
        if positions := await form.ask():
            self._move_to(positions[0])
            self.go_to(part, self.vertex)

    def grab(self) -> bool:
        if pick := self._under_mouse():
            self.select(pick.part, pick.vertex, hold=True)
        return pick is not None

    def drag(self) -> None:
        if self.holding:
            self._move_to(self.workspace.editor.position(self.view.cursor))

    def drop(self) -> None:
        self.select(self.part, self.vertex)

    def click_map(self, right: bool, twice: bool) -> None:
        """Select a corner or a shape. A right click deletes a corner, and a double one inserts."""
        if corner := self._under_mouse():
            self.select(corner.part, corner.vertex)
            if right:
                self.action_delete_vertex()
        elif (edge := self._under_mouse(edges=True)) and twice:
            self.select(edge.part)
            self.action_insert()
            self.drop()
        else:
            self.select(edge.part if edge else self.part)
