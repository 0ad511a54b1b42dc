"""Painting a scene, layer upon layer. Whatever has a colour also has a pattern or a label."""

import math

import numpy as np
import shapely
from rich.cells import cell_len

from wadl_field.tui.editing.features import SiteFeature
from wadl_field.tui.glyphs import Glyphs
from wadl_field.tui.map.canvas import SOLID, Canvas, Dash, legs
from wadl_field.tui.map.review import ReviewLayer
from wadl_field.tui.map.scene import FlownGround, Scene, Track
from wadl_field.tui.map.tiles import NO_TILE, TileMap
from wadl_field.tui.map.viewport import CELL_DOTS, Viewport
from wadl_field.tui.map.views import SIGNS, ShadedGround
from wadl_field.tui.map.wind_arrow import draw_wind
from wadl_field.tui.text import one_line
from wadl_field.tui.themes import Palette

DASHES = {"slow_zone": (2, 2), "boundary": (6, 3)}
TITLES = {"no_fly": "no-fly", "slow_zone": "slow"}
POINTS_APART_DOTS = 2.2  # any closer, and photo points would merge into a blot
ARROWS_APART_DOTS = 14
NAME_CELLS = 22
MOST_GAP_NUMBERS = 20
TILE_LABEL_CELLS = 12
ROOMY_COLUMNS = 70  # on a narrower map, labels are cut to the bone


class Painter:
    """Paints one scene, as seen through a viewport, on a new canvas."""

    def __init__(self, scene: Scene, view: Viewport, glyphs: Glyphs, palette: Palette) -> None:
        self.scene, self.view, self.glyphs, self.palette = scene, view, glyphs, palette
        self.roomy = view.columns >= ROOMY_COLUMNS
        self.large_tiles: list[int] = []  # those in view that have room for a number
        self.canvas = Canvas(view.columns, view.rows, glyphs, palette.paper)
        self.x_m = view.from_dots(CELL_DOTS * (np.arange(view.columns)[:, None] + 0.5))[:, 0]
        self.y_m = view.from_dots(CELL_DOTS * (np.arange(view.rows)[:, None] + 0.5))[:, 1]

    def paint(self) -> Canvas:
        """Paint every layer from the bottom up, and return the canvas."""
        scene = self.scene
        features = [f for f in scene.features if f.xy and scene.shows(f)]
        tracks = [] if "flights" in scene.hidden else list(scene.tracks)
        flown = () if "flown" in scene.hidden else scene.flown
        if scene.tiles:
            self._tiles(scene.tiles)
        for ground in flown:
            self._flown_ground(ground)
        self._tracks(tracks)
        for feature in features:
            if not feature.is_point:
                self._outline(feature)
            if feature.size and not (tracks or scene.views):  # it would pass for a leg or a sign
                self._centre(feature)
        for track in tracks:
            if track.number == scene.selected_flight:
                self._selected_track(track)
        if scene.review:
            self._lines(scene.review.lost, self.palette.danger)
        self._selection()
        self._sketch()
        self._scale_and_north()
        for feature in features:
            if feature.is_point:
                self._point_feature(feature)
        self._suggested_homes()
        self._faults()
        for ground in flown:
            self._flown_label(ground)
        if scene.review:
            self._gap_numbers(scene.review)
        self._labels(features, tracks)
        if scene.wind and "wind" not in scene.hidden:
            draw_wind(self.canvas, scene.wind, self.palette.key, self.palette.paper)
        if scene.views:
            self._views(scene.views)
        self._cursor()
        return self.canvas

    def _inside(self, shape: shapely.Geometry) -> np.ndarray:
        """Which cells have their centres in a shape."""
        cells = np.zeros((self.view.rows, self.view.columns), dtype=bool)
        west, south, east, north = shape.bounds
        columns = (self.x_m >= west) & (self.x_m <= east)
        rows = (self.y_m >= south) & (self.y_m <= north)
        x_m, y_m = self.x_m[None, columns], self.y_m[rows, None]
        cells[np.ix_(rows, columns)] = shapely.contains_xy(shape, x_m, y_m)
        return cells

    def _under(self, xy: np.ndarray) -> np.ndarray:
        """Which cells hold any of some spots."""
        cells = np.zeros((self.view.rows, self.view.columns), dtype=bool)
        columns, rows = (self.view.to_dots(xy[self.view.shows(xy)]) // CELL_DOTS).astype(np.intp).T
        cells[rows, columns] = True
        return cells

    def _lines(self, pairs: np.ndarray, ink: str, dash: Dash = SOLID, cover: bool = False) -> None:
        self.canvas.lines(self.view.to_dots(pairs), ink, dash, cover)

    def _mark(self, xy: np.ndarray, text: str, ink: str, paper: str | None = None) -> None:
        """Write at a point, over whatever is there."""
        self.canvas.write(*self.view.to_cell(xy), text, ink, paper)

    def _label(
        self, xy: np.ndarray, text: str, ink: str, paper: str | None = None, beside: bool = False
    ) -> None:
        """Write on or next to a spot, unless other writing is in the way."""
        (column, row), width = self.view.to_cell(xy), cell_len(text)
        if not (0 <= column < self.view.columns and 0 <= row < self.view.rows):
            return
        middle = min(max(column - width // 2, 0), self.view.columns - width)
        places = [(column + 2, row), (column - width - 1, row)] if beside else [(middle, row)]
        for place in (*places, (middle, row - 1), (middle, row + 1)):
            if self.canvas.is_free(*place, width):
                self.canvas.write(*place, text, ink, paper)
                return

    def _tiles(self, tiles: TileMap) -> None:
        """Shade the solved tiles, and dot the photo points or else the unsolved tiles."""
        solved, hidden = self.scene.solved, self.scene.hidden
        done = np.full(tiles.count + 1, solved is None)
        done[[*(solved or ())]], done[NO_TILE] = True, False
        if "tiles" not in hidden:
            under = np.where(self._inside(tiles.ground), tiles.at(self.x_m, self.y_m), NO_TILE)
            shades = np.append(tiles.shades, 0)[under] % len(self.palette.tiles)
            for shade, paper in enumerate(self.palette.tiles):
                self.canvas.shade(done[under] & (shades == shade), paper)
            cells = np.bincount(under[done[under]])
            self.large_tiles = np.flatnonzero(cells >= TILE_LABEL_CELLS).tolist()
        if "points" not in hidden and tiles.lane_pitch_m >= POINTS_APART_DOTS * self.view.dot_m:
            self.canvas.dots(self.view.to_dots(tiles.xy), self.palette.point)
        elif "tiles" not in hidden and solved is not None:
            unsolved = np.argwhere((under != NO_TILE) & ~done[under])
            self.canvas.dots(unsolved[:, ::-1] * CELL_DOTS + (0, 1), self.palette.faint)

    def _views(self, views: ShadedGround) -> None:
        """Shade and sign each cell by its views. One with any spot that has too few says so."""
        canvas, palette = self.canvas, self.palette
        centres = np.stack(np.meshgrid(self.x_m, self.y_m), axis=-1)
        bands, short = views.report.bands(views.at(centres)), views.is_short(centres)
        short |= self._under(views.short_xy)
        canvas.bits[short] = 0  # most such spots are at the fence, whose line would hide them
        bands[short] = 0
        if (review := self.scene.review) and (index := self.scene.selected_gap) is not None:
            chosen = self._inside(review.gaps[index]) | self._under(review.edges[index])
            canvas.fill(chosen & short, SIGNS[0], palette.paper, palette.selected)
        for band, sign in enumerate(SIGNS):
            canvas.fill(bands == band, sign, *palette.view_band(band))

    def _gap_numbers(self, review: ReviewLayer) -> None:
        """Number the selected gap, and then the largest in view."""
        palette, selected = self.palette, self.scene.selected_gap
        if selected is not None:
            spot = review.gap_spots[selected]
            self._label(spot, f">{selected + 1}<", palette.paper, palette.selected, beside=True)
        for index in np.flatnonzero(self.view.shows(review.gap_spots))[:MOST_GAP_NUMBERS]:
            if index != selected:
                spot = review.gap_spots[index]
                self._label(spot, str(index + 1), palette.paper, palette.text, beside=True)

    def _hatch(self, cells: np.ndarray, ink: str, lean: int) -> None:
        """Fill cells with diagonal lines, leaning right for 1 and left for -1."""
        y, x = np.nonzero(cells.repeat(4, axis=0).repeat(2, axis=1))
        on = (x + lean * y) % 6 == 0
        self.canvas.dots(np.column_stack([x[on], y[on]]), ink)

    def _flown_ground(self, flown: FlownGround) -> None:
        if not flown.shape.is_empty:
            cells = self._inside(flown.shape)
            self.canvas.shade(cells, self.palette.flown)
            self._hatch(cells, self.palette.good, lean=-1)

    def _colour(self, track: Track) -> str:
        return self.palette.flight(self.scene.colours[track.number])

    def _tracks(self, tracks: list[Track]) -> None:
        """Draw every flight in its colour or, if one is selected, the others faintly."""
        selected = self.scene.selected_flight
        for track in tracks if selected is None else ():
            self._lines(track.transit, self._colour(track), dash=(1, 3))
        for track in tracks:
            if selected is None:
                self._lines(track.survey, self._colour(track))
            elif track.number != selected:
                self._lines(track.survey, self.palette.faint, dash=(1, 2))

    def _selected_track(self, track: Track) -> None:
        """Draw the selected flight, with arrows for its direction."""
        ink = self.palette.selected
        self._lines(track.survey, ink, cover=True)
        self._lines(track.transit, ink, dash=(2, 2))
        steps = np.diff(track.xy, axis=0)
        along_m = np.append(0, np.cumsum(np.hypot(*steps.T)))
        apart_m = max(ARROWS_APART_DOTS * self.view.dot_m, along_m[-1] / 400)
        for at_m in np.arange(apart_m / 2, along_m[-1], apart_m):
            leg = int(np.searchsorted(along_m, at_m)) - 1
            share = (at_m - along_m[leg]) / (along_m[leg + 1] - along_m[leg])
            column, row = self.view.to_cell(track.xy[leg] + share * steps[leg])
            if all(self.canvas.is_free(column - 1, row + down, 3) for down in (-1, 0, 1)):
                self.canvas.write(column, row, self.glyphs.arrow(*steps[leg]), self.palette.text)

    def _ink(self, feature: SiteFeature) -> str:
        palette = self.palette
        by_kind = {"no_fly": palette.danger, "slow_zone": palette.caution, "gate": palette.caution}
        return palette.danger if feature.fault else by_kind.get(feature.kind, palette.text)

    def _outline(self, feature: SiteFeature) -> None:
        if feature.kind == "no_fly" and not feature.fault:
            self._hatch(self._inside(feature.polygon), self.palette.danger, lean=1)
        pairs = np.concatenate([legs(ring, closed=True) for ring in feature.edges])
        self._lines(pairs, self._ink(feature), DASHES.get(feature.kind, SOLID), cover=True)

    def _centre(self, feature: SiteFeature) -> None:
        """Draw a corridor's line or a circle's point."""
        if feature.is_circle:
            self._mark(feature.xy[0][0], "*", self._ink(feature))
        else:
            self._lines(legs(feature.xy[0]), self._ink(feature), dash=(4, 4), cover=True)

    def _point_feature(self, feature: SiteFeature) -> None:
        selected = self.scene.part and self.scene.features[self.scene.part.feature] is feature
        paper = self.palette.selected if selected else self._ink(feature)
        for pad in feature.xy[0][1:]:
            self._mark(pad, "p", self.palette.paper, paper)
        self._mark(feature.xy[0][0], feature.kind[0].upper(), self.palette.paper, paper)

    def _suggested_homes(self) -> None:
        for number, xy in enumerate(self.scene.suggested_homes, start=1):
            column, row = self.view.to_cell(xy)
            ink, paper = self.palette.paper, self.palette.selected
            self.canvas.write(column - 1, row, f"({number})", ink, paper)

    def _selection(self) -> None:
        """Draw the selected ring, with a handle on each corner that has room."""
        if not (part := self.scene.part):
            return
        feature = self.scene.features[part.feature]
        if feature.is_point or not feature.xy:
            return
        ring = feature.xy[part.ring]
        ink = self.palette.danger if feature.fault else self.palette.selected
        self._lines(legs(ring, closed=feature.is_closed(part.ring)), ink, cover=True)
        dots = self.view.to_dots(ring)
        gaps = np.hypot(*(dots - np.roll(dots, 1, axis=0)).T)
        clear = np.minimum(gaps, np.roll(gaps, -1)) >= 4  # crowded handles would hide the line
        if not feature.is_closed(part.ring):
            clear[[0, -1]] = True
        for xy in ring[clear & self.view.shows(ring)]:
            self._mark(xy, self.glyphs.vertex, ink)

    def _sketch(self) -> None:
        """Draw the corners placed so far, and dotted lines from its ends to the cursor."""
        if (corners := self.scene.sketch) is None or not len(corners):
            return
        ink = self.palette.good if self.scene.sketch_fault is None else self.palette.danger
        loose = np.array([corners[-1], self.view.cursor, corners[0]])
        self._lines(
            legs(loose if self.scene.sketch_closes else loose[:2]), ink, dash=(1, 1), cover=True
        )
        self._lines(legs(corners), ink, cover=True)
        for xy in corners:
            self._mark(xy, self.glyphs.vertex, ink)

    def _faults(self) -> None:
        spots = [feature.fault.xy for feature in self.scene.features if feature.fault]
        for xy in (*spots, self.scene.sketch_fault):
            if xy is not None:
                self._mark(xy, "X", self.palette.paper, self.palette.danger)
                self._label(xy, "crosses", self.palette.danger, beside=True)

    def _flown_label(self, flown: FlownGround) -> None:
        palette = self.palette
        if flown.stop is not None:
            self._mark(flown.stop, "!", palette.paper, palette.caution)
            text = f"{flown.number} stopped" if self.roomy else f"!{flown.number}"
            self._label(flown.stop, text, palette.caution, beside=True)
        elif not flown.shape.is_empty:
            middle = shapely.get_coordinates(flown.shape.point_on_surface())[0]
            sign = "!" if flown.lacks_photos else self.glyphs.tick
            self._label(middle, f"{sign}{flown.number}", palette.text, palette.flown)

    def _labels(self, features: list[SiteFeature], tracks: list[Track]) -> None:
        """Write the numbers and names, the most needed first, since a later one gives way."""
        scene, palette, selected = self.scene, self.palette, self.scene.selected_flight
        for track in tracks:
            paper = palette.selected if track.number == selected else self._colour(track)
            if selected in (None, track.number):
                pad = " " * (self.roomy or len(tracks) < 8)
                self._label(track.middle, f"{pad}{track.number}{pad}", palette.paper, paper)
            else:
                self._label(track.middle, str(track.number), palette.text)
        centres = scene.tiles.centres if scene.tiles else np.empty((0, 2))
        for worker, tile in scene.solving.items():
            self._mark(centres[tile], f"w{worker + 1}", palette.paper, palette.selected)
        for feature in sorted(features, key=lambda feature: not feature.is_point):
            if "names" not in scene.hidden and (feature.kind != "area" or not tracks):
                self._name(feature)
        for tile in () if tracks else self.large_tiles:
            self._label(centres[tile], f"t{tile + 1}", palette.point)

    def _name(self, feature: SiteFeature) -> None:
        """Write a feature's name where its size on the screen allows."""
        name = one_line(feature.name, NAME_CELLS)
        if feature.is_point:
            self._label(feature.xy[0][0], name, self._ink(feature), beside=True)
            return
        ring = np.concatenate(feature.edges)
        across = np.ptp(ring[:, 0]) / self.view.cell_m[0]
        if feature.kind == "area" and across >= cell_len(name) + 2 and not feature.fault:
            inside = shapely.get_coordinates(feature.polygon.point_on_surface())[0]
            self._label(inside, name, self.palette.text)
        elif feature.kind == "no_fly" and across < 2:  # too small for its hatching to show
            self._mark(ring.mean(axis=0), "#", self.palette.danger)
            if self.roomy:
                self._label(ring.mean(axis=0), name, self.palette.danger, beside=True)
        elif across >= 3:
            top = ring[:, 1].max() + self.view.cell_m[1]
            above = np.array([(ring[:, 0].min() + ring[:, 0].max()) / 2, top])
            if title := TITLES.get(feature.kind):
                name = f"{title} {name}" if self.roomy and not name.startswith(title) else title
            self._label(above, name, self._ink(feature))

    def _scale_and_north(self) -> None:
        cell_m = self.view.cell_m[0]
        most_m = cell_m * min(self.view.columns / 3, 24)
        power = 10.0 ** math.floor(math.log10(most_m))
        length_m = next(step * power for step in (5, 2, 1) if step * power <= most_m * 1.001)
        left, line, right = list(self.glyphs.rule)
        length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
        bar = f"{left}{line * (round(length_m / cell_m) - 1)}{right} {length}"
        self.canvas.write(1, self.view.rows - 1, bar, self.palette.text, self.palette.paper)
        north = f"N{self.glyphs.arrow(0, 1)}"
        self.canvas.write(self.view.columns - 3, 0, north, self.palette.text, self.palette.paper)

    def _cursor(self) -> None:
        """Draw the selected corner and the cursor."""
        scene, palette = self.scene, self.palette
        column, row = self.view.to_cell(self.view.cursor)
        if scene.part and scene.vertex is not None:
            feature = scene.features[scene.part.feature]
            at = self.view.to_cell(feature.xy[scene.part.ring][scene.vertex])
            letter = feature.kind[0].upper() if feature.is_point else self.glyphs.vertex
            text = f"<{letter}>" if scene.holding else f"[{letter}]"
            self.canvas.write(at[0] - 1, at[1], text, palette.paper, palette.selected)
            if at == (column, row):
                return
        under = self.canvas.letters.get(row, {}).get(column)
        self.canvas.write(column, row, under or "+", palette.paper, palette.key)
