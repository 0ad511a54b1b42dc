"""Painting a scene, layer upon layer. Whatever has a colour also has a pattern or a label."""

import numpy as np
import shapely
from rich.cells import cell_len

from wadl_field.tui.editing.features import SiteFeature
from wadl_field.tui.map.canvas import SOLID, Canvas, legs
from wadl_field.tui.map.flight_painter import FlightPainter
from wadl_field.tui.map.ground_painter import GroundPainter
from wadl_field.tui.map.look import MapLook
from wadl_field.tui.map.margins import draw_margins
from wadl_field.tui.map.pen import Pen
from wadl_field.tui.map.review import ReviewLayer
from wadl_field.tui.map.scene import FlownGround, Scene
from wadl_field.tui.map.tile_painter import paint_tiles
from wadl_field.tui.map.viewport import Viewport
from wadl_field.tui.map.views import SIGNS, ShadedGround
from wadl_field.tui.map.wind_arrow import draw_wind
from wadl_field.tui.text import clip_name

DASHES = {"slow_zone": (2, 2), "boundary": (6, 3)}
TITLES = {"no_fly": "no-fly", "slow_zone": "slow"}
NAME_CELLS = 22
MOST_GAP_NUMBERS, SMALL_GAP_CELLS = 20, 60


class Painter:
    """Paints one scene, as seen through a viewport, on a new canvas."""

    def __init__(self, scene: Scene, view: Viewport, look: MapLook) -> None:
        self.scene, self.view, self.glyphs, self.palette = scene, view, look.glyphs, look.palette
        self.pen = Pen(view, look)
        self.canvas = self.pen.canvas

    def paint(self) -> Canvas:
        """Paint every layer from the bottom up, and return the canvas."""
        scene, pen = self.scene, self.pen
        features = [f for f in scene.features if f.xy and scene.shows(f)]
        flown = () if "flown" in scene.hidden else scene.flown
        ground, flights = GroundPainter(scene, pen), FlightPainter(scene, pen)
        ground.backgrounds()
        flights.faint_lanes()
        large_tiles = paint_tiles(scene, pen)
        for part in flown:
            self._flown_ground(part)
        flights.patches()
        ground.flaws()
        ground.overlay_lines()
        flights.lanes()
        for feature in features:
            if not feature.is_point:
                self._outline(feature)
            if feature.size and not (flights.tracks or scene.views):  # it would pass for a leg
                self._centre(feature)
        flights.selection()
        if scene.review:
            pen.lines(scene.review.lost, self.palette.danger)
        self._selection()
        self._sketch()
        self._ruler()
        draw_margins(pen, ground.legend())
        for feature in features:
            if feature.is_point:
                self._point_feature(feature)
        self._suggested_homes()
        self._faults()
        # The most needed labels come first, since a later one gives way.
        for part in flown:
            self._flown_label(part)
        if scene.review:
            self._gap_numbers(scene.review)
        self._names([feature for feature in features if feature.kind == "home"])
        if scene.solved is None:  # until planning ends, flights have no numbers of their own
            flights.numbers()
        self._workers()
        self._names(
            [f for f in features if f.kind not in ("home", "area" if flights.tracks else "")]
        )
        if scene.wind and "wind" not in scene.hidden:
            draw_wind(self.canvas, scene.wind, self.palette.key, self.palette.paper)
        ground.overlay_points()
        for number, xy in large_tiles.items() if pen.roomy and not flights.tracks else ():
            pen.label(xy, f"t{number}", self.palette.point)
        ground.labels()
        if scene.views:
            self._views(scene.views)
        self._cursor()
        return self.canvas

    def _views(self, views: ShadedGround) -> None:
        """Shade and sign each cell by its views. One with any spot that has too few says so."""
        canvas, palette = self.canvas, self.palette
        bands = views.bands(self.pen)
        short = bands == 0
        canvas.bits[short] = 0  # most such spots are at the fence, whose line would hide them
        if (review := self.scene.review) and (index := self.scene.selected_gap) is not None:
            chosen = self.pen.inside(review.gaps[index]) | self.pen.under(review.edges[index])
            colours = palette.paper, palette.selected  # the other way round if that would dazzle
            ink, paper = colours if chosen.sum() <= SMALL_GAP_CELLS else colours[::-1]
            canvas.fill(chosen & short, SIGNS[0], ink, paper)
        for band, sign in enumerate(SIGNS):
            canvas.fill(bands == band, sign, *palette.view_band(band))

    def _gap_numbers(self, review: ReviewLayer) -> None:
        """Number the selected gap, and then the largest in view."""
        palette, selected = self.palette, self.scene.selected_gap
        if selected is not None:
            spot = review.gap_spots[selected]
            self.pen.label(
                spot, f">{selected + 1}<", palette.paper, palette.selected, beside=True, must=True
            )
        for index in np.flatnonzero(self.view.shows(review.gap_spots))[:MOST_GAP_NUMBERS]:
            if index != selected:
                spot = review.gap_spots[index]
                self.pen.label(spot, str(index + 1), palette.paper, palette.text, beside=True)

    def _flown_ground(self, flown: FlownGround) -> None:
        if not flown.shape.is_empty:
            cells = self.pen.inside(flown.shape)
            self.canvas.shade(cells, self.palette.flown)
            self.pen.hatch(cells, self.palette.good, lean=-1)

    def _ink(self, feature: SiteFeature) -> str:
        palette = self.palette
        by_kind = {"no_fly": palette.danger, "slow_zone": palette.caution, "gate": palette.caution}
        return palette.danger if feature.fault else by_kind.get(feature.kind, palette.text)

    def _outline(self, feature: SiteFeature) -> None:
        if feature.kind == "no_fly" and not feature.fault:
            self.pen.hatch(self.pen.inside(feature.polygon), self.palette.danger, lean=1)
        pairs = np.concatenate([legs(ring, closed=True) for ring in feature.edges])
        self.pen.lines(pairs, self._ink(feature), DASHES.get(feature.kind, SOLID), cover=True)

    def _centre(self, feature: SiteFeature) -> None:
        """Draw a corridor's line or a circle's point."""
        if feature.is_circle:
            self.pen.mark(feature.xy[0][0], "*", self._ink(feature))
        else:
            self.pen.lines(legs(feature.xy[0]), self._ink(feature), dash=(4, 4), cover=True)

    def _point_feature(self, feature: SiteFeature) -> None:
        selected = self.scene.part and self.scene.features[self.scene.part.feature] is feature
        paper = self.palette.selected if selected else self._ink(feature)
        for pad in feature.xy[0][1:]:
            self.pen.mark(pad, "p", self.palette.paper, paper)
        self.pen.mark(feature.xy[0][0], feature.kind[0].upper(), self.palette.paper, paper)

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
        self.pen.lines(legs(ring, closed=feature.is_closed(part.ring)), ink, cover=True)
        dots = self.view.to_dots(ring)
        gaps = np.hypot(*(dots - np.roll(dots, 1, axis=0)).T)
        clear = np.minimum(gaps, np.roll(gaps, -1)) >= 4  # crowded handles would hide the line
        if not feature.is_closed(part.ring):
            clear[[0, -1]] = True
        for xy in ring[clear & self.view.shows(ring)]:
            self.pen.mark(xy, self.glyphs.vertex, ink)

    def _sketch(self) -> None:
        """Draw the corners placed so far, and dotted lines from its ends to the cursor."""
        if (corners := self.scene.sketch) is None or not len(corners):
            return
        ink = self.palette.good if self.scene.sketch_fault is None else self.palette.danger
        loose = np.array([corners[-1], self.view.cursor, corners[0]])
        self.pen.lines(
            legs(loose if self.scene.sketch_closes else loose[:2]), ink, dash=(1, 1), cover=True
        )
        self.pen.lines(legs(corners), ink, cover=True)
        for xy in corners:
            self.pen.mark(xy, self.glyphs.vertex, ink)

    def _faults(self) -> None:
        faults = [feature.fault for feature in self.scene.features if feature.fault]
        for xy, word in (*((f.xy, f.word) for f in faults), (self.scene.sketch_fault, "crosses")):
            if xy is not None:
                self.pen.mark(xy, "X", self.palette.paper, self.palette.danger)
                self.pen.label(xy, word, self.palette.danger, beside=True, must=True)

    def _flown_label(self, flown: FlownGround) -> None:
        palette = self.palette
        if flown.stop is not None:
            self.pen.mark(flown.stop, "!", palette.paper, palette.caution)
            text = f"{flown.number} stopped" if self.pen.roomy else f"!{flown.number}"
            self.pen.label(flown.stop, text, palette.caution, beside=True)
        elif not flown.shape.is_empty:
            middle = shapely.get_coordinates(flown.shape.point_on_surface())[0]
            sign = "!" if flown.lacks_photos else self.glyphs.tick
            self.pen.label(middle, f"{sign}{flown.number}", palette.text, palette.flown)

    def _ruler(self) -> None:
        if (start := self.scene.ruler) is not None:
            self.pen.lines(np.array([(start, self.view.cursor)]), self.palette.key, cover=True)
            self.pen.mark(start, "+", self.palette.paper, self.palette.key)

    def _workers(self) -> None:
        if tiles := self.scene.tiles:
            for worker, tile in self.scene.solving.items():
                ink, paper = self.palette.paper, self.palette.selected
                self.pen.mark(tiles.centres[tile], f"w{worker + 1}", ink, paper)

    def _names(self, features: list[SiteFeature]) -> None:
        for feature in sorted(features, key=lambda feature: not feature.is_point):
            if "names" not in self.scene.hidden:
                self._name(feature)

    def _name(self, feature: SiteFeature) -> None:
        """Write a feature's name where its size on the screen allows."""
        name = clip_name(feature.name, NAME_CELLS if self.pen.roomy else NAME_CELLS // 2)
        if feature.is_point:
            self.pen.label(feature.xy[0][0], name, self._ink(feature), beside=True)
            return
        ring = np.concatenate(feature.edges)
        across = np.ptp(ring[:, 0]) / self.view.cell_m[0]
        if feature.kind == "area" and across >= cell_len(name) + 2 and not feature.fault:
            inside = shapely.get_coordinates(feature.polygon.point_on_surface())[0]
            self.pen.label(inside, name, self.palette.text)
        elif feature.kind == "no_fly" and across < 3:  # too small for its hatching to show
            self.pen.mark(ring.mean(axis=0), "#", self.palette.danger)
            if self.pen.roomy:
                self.pen.label(ring.mean(axis=0), name, self.palette.danger, beside=True)
        elif across >= 3:
            top = ring[:, 1].max() + self.view.cell_m[1]
            above = np.array([(ring[:, 0].min() + ring[:, 0].max()) / 2, top])
            if title := TITLES.get(feature.kind):
                name = f"{title} {name}" if self.pen.roomy and not name.startswith(title) else title
            self.pen.label(above, name, self._ink(feature))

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
