"""Selecting, moving, inserting and deleting corners, by keys and by mouse."""

import numpy as np

from wadl_field.errors import InputError
from wadl_field.site.settings import Position
from wadl_field.tui.dialogs.positions import positions_form
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.editing.picking import Pick, nearest_edge, nearest_vertex, parts
from wadl_field.tui.flows import dialog_worker
from wadl_field.tui.map.painter import LAYER_OF
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel

STEPS_M = (0.1, 0.5, 1, 5, 10, 50, 100)
FINE = 0.1  # of a step, with shift held
REACH_DOTS = 4.5  # how far from a corner or an edge the mouse may be


class VertexPanel(Panel):
    """A corner is first selected, then held. Only a held corner follows the arrows."""

    part: Part | None = None
    vertex: int | None = None
    step_m: float = 10
    _hold: object = None  # stands for this one hold in the history

    @property
    def holding(self) -> bool:
        return self._hold is not None

    @property
    def feature(self) -> SiteFeature | None:
        return self.workspace.features[self.part.feature] if self.part else None

    def selected(self) -> tuple[Part, SiteFeature]:
        if not (self.part and self.feature):
            raise InputError("There is nothing to edit yet. Add an area with a.")
        if not self.feature.xy:
            raise InputError(
                f"The {self.feature.title} cannot be read. Correct it in the site file, or delete "
                "it with k and add it again."
            )
        return self.part, self.feature

    def select(self, part: Part | None, vertex: int | None = None) -> None:
        self.let_go()
        self.part, self.vertex = part, vertex
        self.page.redraw()

    def go_to(self, part: Part, vertex: int | None) -> None:
        """Select, and bring the cursor along. Not for the mouse, under which nothing may pan."""
        self.select(part, vertex)
        if vertex is not None:
            self._follow()

    def let_go(self) -> None:
        self._hold, self.map.follows_mouse = None, True

    def leave(self) -> None:
        self.let_go()

    def settle(self) -> None:
        """Keep the selection on something that exists, whatever an edit or an undo took away."""
        every = list(parts(self.workspace.features))
        if self.part not in every:
            earlier = [part for part in every if self.part and part < self.part]
            self.part, self.vertex = next(iter(earlier[-1:] + every), None), None
        corners = (
            len(self.feature.xy[self.part.ring])
            if self.part and self.feature and self.feature.xy
            else 0
        )
        if self.vertex is not None and self.vertex >= corners:
            self.vertex = None
        if self.vertex is None:
            self.let_go()

    def populate_scene(self, scene: Scene) -> None:
        self.settle()
        scene.part, scene.vertex, scene.holding = self.part, self.vertex, self.holding

    def _xy(self) -> np.ndarray:
        part, feature = self.selected()
        return feature.xy[part.ring][self.vertex or 0]

    def _follow(self) -> None:
        self.map.put_cursor(self._xy())

    def _in_reach(self) -> list[Part]:
        """What the map shows, the selected part first so that it wins a tie."""
        features, hidden = self.workspace.features, self.map.scene.hidden
        return [
            part
            for part in parts(features)
            if part == self.part or LAYER_OF.get(features[part.feature].kind, "zones") not in hidden
        ]

    def _nearest(self, of_edges: bool = False) -> Pick | None:
        """Where shapes share a corner, the selected shape's counts."""
        find = nearest_edge if of_edges else nearest_vertex
        best = find(self.workspace.features, self._in_reach(), self.map.cursor)
        own = find(self.workspace.features, [self.part] if self.part else [], self.map.cursor)
        return own if own and best and own.away_m <= best.away_m + self.map.view.dot_m else best

    def _under_mouse(self, of_edges: bool = False) -> Pick | None:
        pick = self._nearest(of_edges)
        return pick if pick and pick.away_m <= REACH_DOTS * self.map.view.dot_m else None

    def _take_hold(self) -> None:
        self._hold, self.map.follows_mouse = object(), False
        self.page.redraw()

    def _move_to(self, position: Position) -> None:
        part, feature = self.selected()
        draft = self.workspace.editor.move_vertex(part, self.vertex or 0, position)
        what = feature.title if feature.is_point else f"a corner of {feature.title}"
        self.page.apply(draft, f"move {what}", self._hold)

    def arrow(self, east: int, north: int, shifted: bool) -> None:
        if self.holding:
            step_m = np.array([east, north]) * self.step_m * (FINE if shifted else 1)
            self._move_to(self.workspace.editor.position(self._xy() + step_m))
            self._follow()
        else:
            self.vertex = None
            self.page.redraw()
            super().arrow(east, north, shifted)

    def action_hold(self) -> None:
        if self.holding:
            self.select(self.part, self.vertex)
            return
        if self.vertex is None and (pick := self._nearest()):
            self.select(pick.part, pick.vertex)
        self.selected()
        self._take_hold()
        self._follow()

    def put_back(self) -> None:
        self.workspace.abandon(self._hold)
        self.let_go()
        self.page.changed()
        if self.vertex is not None:
            self._follow()

    def action_step(self, change: int) -> None:
        self.step_m = STEPS_M[min(max(STEPS_M.index(self.step_m) + change, 0), len(STEPS_M) - 1)]
        self.page.redraw()

    def action_next_vertex(self, step: int) -> None:
        part, feature = self.selected()
        if self.vertex is None:
            pick = nearest_vertex(self.workspace.features, [part], self.map.cursor)
            self.go_to(part, pick.vertex if pick else None)
        else:
            self.go_to(part, (self.vertex + step) % len(feature.xy[part.ring]))

    def action_insert(self) -> None:
        """After the selected corner, or else at the cursor on the nearest edge."""
        part, feature = self.selected()
        if self.vertex is not None and not feature.is_point:
            ring, after = feature.xy[part.ring], self.vertex
            xy = (ring[after] + ring[(after + 1) % len(ring)]) / 2
        elif pick := self._nearest(of_edges=True):
            part, after, xy = pick.part, pick.vertex, self.map.cursor
        else:
            raise InputError("There is no outline to put a corner in. Add an area with a.")
        self._take_hold()
        draft = self.workspace.editor.insert_vertex(
            part, after + 1, self.workspace.editor.position(xy)
        )
        self.page.apply(draft, "insert a corner", self._hold)
        self.part, self.vertex = part, after + 1
        self.page.redraw()
        self._follow()

    def _chosen_vertex(self) -> int:
        _, feature = self.selected()
        if self.vertex is None and not feature.is_point:
            raise InputError("Select a corner first, with the full stop, space or a click.")
        return self.vertex or 0

    def action_delete_vertex(self) -> None:
        (part, feature), vertex = self.selected(), self._chosen_vertex()
        draft = self.workspace.editor.delete_vertex(part, vertex)
        self.let_go()
        self.vertex = None if feature.is_point else vertex % max(len(feature.xy[part.ring]) - 1, 1)
        what = f"a corner of {feature.title}" if feature.rings[0][1:] else feature.title
        if feature.is_point:
            what = f"a pad of {feature.title}" if vertex else feature.title
        self.vertex = self.vertex if feature.rings[0][1:] else None
        self.page.apply(draft, f"delete {what}")
        self.page.say(f"Deleted {what}. u undoes it.")

    @dialog_worker
    async def action_type_position(self) -> None:
        (part, feature), self.vertex = self.selected(), self._chosen_vertex()
        heading = (
            feature.title if feature.is_point else f"Corner {self.vertex + 1} of {feature.title}"
        )
        now = feature.rings[part.ring][self.vertex]
        form = positions_form(heading[0].upper() + heading[1:], many=False, now=now)
        if positions := await self.app.push_screen_wait(form):
            self._move_to(positions[0])
            self.go_to(part, self.vertex)

    def grab(self) -> bool:
        if not (pick := self._under_mouse()):
            return False
        self.select(pick.part, pick.vertex)
        self._take_hold()
        return True

    def drag(self) -> None:
        if self.holding:
            self._move_to(self.workspace.editor.position(self.map.cursor))

    def drop(self) -> None:
        self.let_go()
        self.page.redraw()

    def click_map(self, right: bool, twice: bool) -> None:
        if corner := self._under_mouse():
            self.select(corner.part, corner.vertex)
            if right:
                self.action_delete_vertex()
        elif (edge := self._under_mouse(of_edges=True)) and twice:
            self.select(edge.part)
            self.action_insert()
            self.drop()
        else:
            self.select(edge.part if edge else self.part)
