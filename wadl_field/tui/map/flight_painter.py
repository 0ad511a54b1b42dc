"""Painting the flights: lane by lane, or as filled patches where lanes are finer than cells."""

import numpy as np

from wadl_field.planning.flown_ground import distances_along_m
from wadl_field.tui.map.canvas import SOLID, Dash
from wadl_field.tui.map.pen import Pen
from wadl_field.tui.map.rgb import mixed, rgb
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.tracks import Track

LANES_APART_DOTS = 4  # a cell's height. Any closer, and two lanes would share cells and colours
ARROWS_APART_DOTS, MOST_ARROWS = 28, 400
PATTERNS = '=+%:\\/&-"'  # one for each colour, where backgrounds cannot be used
OTHERS_PATTERN = "."
PATCH_SHARE, OTHERS_SHARE = 0.75, 0.28  # the rest is the ground, which shows through
NO_FLIGHT = -1


class FlightPainter:
    """Paints a scene's flights with a pen. Each keeps its colour, whichever is selected."""

    def __init__(self, scene: Scene, pen: Pen) -> None:
        self.scene, self.pen, self.canvas, self.look = scene, pen, pen.canvas, pen.look
        self.tracks = [] if "flights" in scene.hidden else list(scene.tracks)
        self.selected = next((t for t in self.tracks if t.number == scene.selected_flight), None)

    def _ink(self, track: Track) -> str:
        return self.pen.palette.flight(self.scene.colours[track.number])

    def _is_patch(self, track: Track) -> bool:
        is_fine = track.lane_pitch_m < LANES_APART_DOTS * self.pen.view.dot_m
        return is_fine and not (self.scene.views or self.scene.views_under)

    def _steps_back(self, track: Track) -> bool:
        return self.scene.selected_flight not in (None, track.number)

    def patches(self) -> None:
        """Fill the ground of each flight whose lanes cannot be told apart."""
        if not (tracks := [track for track in self.tracks if self._is_patch(track)]):
            return
        owner = self._owners(tracks)
        for index in np.unique(owner[owner != NO_FLIGHT]):
            track, halves = tracks[index], owner == index
            ink, steps_back = self._ink(track), self._steps_back(track)
            cells = halves[::2] | halves[1::2]
            if self.look.has_shades and (self.look.depth == "true" or not steps_back):
                is_solid = self.look.depth != "true" or track is self.selected
                share = 1 if is_solid else OTHERS_SHARE if steps_back else PATCH_SHARE
                self.canvas.wash(
                    halves, mixed(self.canvas.halves[halves], self.look.patch(ink), share)
                )
                self.canvas.textures[cells] = " "
            else:
                own = PATTERNS[self.scene.colours[track.number]]
                self.canvas.texture(cells, OTHERS_PATTERN if steps_back else own, ink)

    def _owners(self, tracks: list[Track]) -> np.ndarray:
        """The index of the flight over each half of a cell. A lane is as wide as its pitch."""
        view, counts = self.pen.view, [len(track.survey) for track in tracks]
        pairs = view.to_dots(np.concatenate([track.survey for track in tracks]))
        index = np.repeat(np.arange(len(tracks)), counts)
        pitch = np.repeat([track.lane_pitch_m for track in tracks], counts) / view.dot_m
        along = pairs[:, 1] - pairs[:, 0]
        along *= (pitch / np.maximum(np.hypot(*along.T), 1e-9))[:, None]
        pairs = pairs + np.stack([-along, along], axis=1) * 0.3
        owner = np.full((2 * view.rows, view.columns), NO_FLIGHT)
        # A lane's middle comes last, so that it wins where two flights meet.
        for side in (-0.35, 0.35, 0) if pitch.max(initial=0) > 1.3 else (0,):
            spots, leg = self.canvas.spots_along(pairs + side * along[:, None, ::-1] * (1, -1))
            inside = ((spots >= 0) & (spots < self.canvas.size)).all(axis=1)
            columns, rows = (spots[inside] // 2).astype(np.intp).T
            owner[rows, columns] = index[leg[inside]]
        return owner

    def _clear_contours(self, tracks: list[Track]) -> None:
        """Rub out the contours between lanes, where they would pass for legs."""
        pairs = np.concatenate([track.survey for track in tracks])
        spots, _ = self.canvas.spots_along(self.pen.view.to_dots(pairs))
        near = np.pad(self.pen.under(self.pen.view.from_dots(spots)), ((1, 1), (2, 2)))
        rows, columns = self.canvas.bits.shape
        for down, across in ((1, 0), (1, 1), (1, 2), (1, 3), (1, 4), (0, 2), (2, 2)):
            self.canvas.textures[near[down : down + rows, across : across + columns]] = " "

    def faint_lanes(self) -> None:
        """If a flight is selected, draw the legs of the others as a texture, which gives way."""
        tracks = [track for track in self.tracks if not self._is_patch(track)]
        if tracks and self.scene.ground.sheet:
            self._clear_contours(tracks)
        others = filter(self._steps_back, tracks)
        self._draw([(track.survey, self.look.faded(self._ink(track))) for track in others], (1, 1))
        self.canvas.dots_to_texture()

    def lanes(self) -> None:
        """If no flight is selected, draw the legs of all that are no patches."""
        if self.scene.selected_flight is None:
            tracks = [track for track in self.tracks if not self._is_patch(track)]
            self._draw([(track.transit, self._ink(track)) for track in tracks], (1, 3))
            self._draw([(track.survey, self._ink(track)) for track in tracks], SOLID)

    def _draw(self, parts: list[tuple[np.ndarray, str]], dash: Dash) -> None:
        """Draw several flights' legs, each in its ink. All at once is far quicker."""
        if parts:
            inks = np.repeat([rgb(ink) for _, ink in parts], [len(pairs) for pairs, _ in parts], 0)
            self.pen.lines(np.concatenate([pairs for pairs, _ in parts]), inks, dash)

    def selection(self) -> None:
        """Draw the selected flight over the rest, with its ways out and back, and its direction."""
        if not (track := self.selected):
            return
        pen, view, is_patch = self.pen, self.pen.view, self._is_patch(track)
        pen.lines(track.transit, pen.palette.text, dash=(2, 2), cover=True)
        if is_patch:
            return
        pen.lines(track.survey, self._ink(track), cover=True)
        steps, along_m = np.diff(track.xy, axis=0), distances_along_m(track.xy)
        apart_m = max(ARROWS_APART_DOTS * view.dot_m, along_m[-1] / MOST_ARROWS)
        for at_m in np.arange(apart_m / 2, along_m[-1], apart_m):
            leg = int(np.searchsorted(along_m, at_m)) - 1
            share = (at_m - along_m[leg]) / (along_m[leg + 1] - along_m[leg])
            column, row = view.to_cell(track.xy[leg] + share * steps[leg])
            if all(self.canvas.is_free(column - 2, row + down, 5) for down in (-1, 0, 1)):
                self.canvas.write(column, row, pen.glyphs.arrow(*steps[leg]), pen.palette.text)

    def numbers(self) -> None:
        """Write the selected flight's number, and then each that its flight has room for."""
        pen, paper = self.pen, self.pen.palette.paper
        if track := self.selected:
            column, row = pen.view.to_cell(track.middle)
            self.canvas.write(column - 1, row, f">{track.number}<", paper, self._ink(track))
        pad = " " * (len(self.tracks) < (40 if pen.roomy else 8))
        for track in self.tracks:
            if track is self.selected:
                continue
            if self._steps_back(track):
                pen.label(track.middle, str(track.number), self._ink(track))
            else:
                pen.label(track.middle, f"{pad}{track.number}{pad}", paper, self._ink(track))
