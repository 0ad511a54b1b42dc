"""Painting what lies under the lines: terrain, backdrop, views, hidden ground and overlays."""

from functools import cache

import numpy as np

from wadl_field.tui.map.ground import HOLE, LAND, WATER, GroundSheet, values_at
from wadl_field.tui.map.look import GroundColours
from wadl_field.tui.map.pen import Pen
from wadl_field.tui.map.rgb import ColourDepth, grey, mixed, rgb
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.viewport import CELL_DOTS
from wadl_field.tui.map.views import SIGNS
from wadl_field.tui.text import clip_name

LIGHT_STEPS, LEVEL_STEPS = 6, 10  # more are barely seen, and are slower to draw
PICTURE_STEP = 8
SHADOW_SHARE, SUN_SHARE = 0.7, 0.45
HOLE_SIGN, HIDDEN_SIGN, WATER_SIGN, POINT_SIGN = "?", "x", "~", "o"
COLOURED_LAYERS = ("relief", "water", "sight", "backdrop")  # which would pass for bands of views
FEW_CELLS = 30  # of more, only some are signed
MOST_POINT_SIGNS = 150  # more points than this in view are drawn as dots
MOST_NAMES = 25  # more in view are left out, since it would be chance which of them showed
NAME_CELLS = 16


@cache
def _relief_colours(colours: GroundColours, depth: ColourDepth) -> np.ndarray:
    """The land's colour for each step of height, and each step from shadow to sunlight."""
    level, light = np.linspace(0, 1, LEVEL_STEPS + 1), np.linspace(-1, 1, 2 * LIGHT_STEPS + 1)
    tints = np.array([rgb(colour) for colour in colours.heights])
    stops = np.linspace(0, 1, len(tints))
    papers = np.column_stack([np.interp(level, stops, channel) for channel in tints.T])[:, None]
    papers = mixed(papers, rgb(colours.shadow), SHADOW_SHARE * np.maximum(-light, 0))
    papers = mixed(papers, rgb(colours.sunlit), SUN_SHARE * np.maximum(light, 0))
    return papers if depth == "true" else grey(papers)  # the 256 have no quiet greens or browns


class GroundPainter:
    """Paints a scene's ground with a pen. Each step is called in its turn among the others."""

    def __init__(self, scene: Scene, pen: Pen) -> None:
        self.scene, self.ground, self.pen, self.canvas = scene, scene.ground, pen, pen.canvas
        self.look, self.colours = pen.look, pen.look.ground
        self.hidden = {*scene.hidden, *(COLOURED_LAYERS if scene.views else ())}
        x_m, y_m = pen.x_m, pen.halves_y_m
        if (sheet := self.ground.sheet) and sheet.has_picture and not sheet.suits(pen.view):
            # A sharp picture is on its way, and a coarse one is twice as quick to draw.
            x_m, y_m = x_m[::2].repeat(2)[: len(x_m)], pen.y_m.repeat(2)
        self.pixels = self.ground.pixels_at(x_m, y_m)
        self.has_contours = self.has_holes = False
        self._pictured = np.zeros((len(pen.halves_y_m), len(pen.x_m)), dtype=bool)

    def backgrounds(self) -> None:
        """Colour the cells by the terrain and the backdrop, and draw contours and ripples."""
        if self.pixels is not None and self.look.has_shades:
            if "relief" not in self.hidden:
                self._relief(self.pixels)
            if "water" not in self.hidden:
                water = (
                    self.colours.water if self.look.depth == "true" else self.colours.water_of_256
                )
                self.canvas.wash(self.pixels["kind"] == WATER, rgb(water))
            if "backdrop" not in self.hidden:
                self._backdrop(self.pixels["picture"])
        if self.ground.sheet and "contours" not in self.hidden:
            self.canvas.dots(
                self.pen.view.to_dots(self.ground.sheet.contour_spots), self.colours.contour
            )
            self.has_contours = bool(self.canvas.dots_to_texture().any())
        if self.pixels is not None and "water" not in self.hidden:
            is_open = (self.pixels["kind"][::2] == WATER) & ~self._pictured[::2]
            ripples = self.pen.sprinkled(is_open, every=12)
            self.canvas.texture(ripples, WATER_SIGN, self.colours.ripple)

    def _relief(self, pixels: np.ndarray) -> None:
        land = pixels["kind"] == LAND
        level = np.round(pixels["level"][land] * LEVEL_STEPS).astype(np.intp)
        light = np.round((pixels["light"][land] + 1) * LIGHT_STEPS).astype(np.intp)
        self.canvas.wash(land, _relief_colours(self.colours, self.look.depth)[level, light])

    def _backdrop(self, picture: np.ndarray) -> None:
        self._pictured = opaque = picture[..., 3] > 127
        if opaque.any():
            black, white = self.colours.picture
            papers = black + picture[opaque, :3] * ((white - black) / 255)
            self.canvas.wash(opaque, np.round(papers / PICTURE_STEP) * PICTURE_STEP)

    def flaws(self) -> None:
        """Mark the views, the ground that is out of sight, and the holes, over the tiles' dots."""
        pen, palette = self.pen, self.pen.palette
        if views := self.scene.views_under:
            bands = views.bands(pen)
            for band, sign in enumerate(SIGNS):
                ink, paper = palette.view_band(band)
                self.canvas.shade(bands == band, paper)
                self.canvas.texture(bands == band, sign, ink)
            self.canvas.is_ground |= bands > 0
        if (sight := self.ground.sight) and "sight" not in self.hidden:
            unseen = sight.hidden_from(self.home)
            halves = values_at(sight.window, unseen, pen.x_m, pen.halves_y_m)
            self._flag(halves, HIDDEN_SIGN, self.colours.hidden)
        if self.pixels is not None and "water" not in self.hidden:
            holes = self.pixels["kind"] == HOLE
            self._flag(holes, HOLE_SIGN, self.colours.hole)
            self.has_holes = bool(holes.any())

    @property
    def home(self) -> str | None:
        """The home whose sight is shown, or None for all together."""
        homes = [*self.ground.sight.hidden] if self.ground.sight else []
        if self.scene.home in homes:
            return self.scene.home
        return homes[0] if len(homes) == 1 else None

    def _flag(self, halves: np.ndarray, sign: str, paper: str) -> None:
        """Colour and sign some half cells, and let the ground's shape show through if it can."""
        if not halves.any():
            return
        if self.look.has_shades:
            share = 0.55 if self.look.depth == "true" else 1
            self.canvas.wash(halves, mixed(self.canvas.halves[halves], rgb(paper), share))
        cells = halves[::2] | halves[1::2]
        if cells.sum() > FEW_CELLS:
            cells = self.pen.sprinkled(cells, every=8)
        self.canvas.bits[cells] = 0
        self.canvas.texture(cells, sign, self.pen.palette.text)

    def overlay_lines(self) -> None:
        if "overlays" not in self.hidden:
            self.pen.lines(self.ground.overlay_legs, self.colours.overlay, dash=(3, 2))

    def overlay_points(self) -> None:
        """Draw a sign for each point where nothing is written, or else a dot if they are many."""
        if "overlays" in self.hidden or not self.ground.overlays:
            return
        xy = np.concatenate([overlay.points for overlay in self.ground.overlays])
        cells = self.pen.under(xy)
        if cells.sum() > min(MOST_POINT_SIGNS, cells.size / 25):
            self.canvas.dots(self.pen.view.to_dots(xy), self.colours.overlay)
            return
        for row, column in np.argwhere(cells).tolist():
            if column not in self.canvas.letters.get(row, {}):
                self.canvas.write(column, row, POINT_SIGN, self.colours.overlay)

    def labels(self) -> None:
        """Write the overlays' names and some contours' heights, if there is room."""
        pen = self.pen
        if pen.roomy and not self.hidden & {"overlays", "names"}:
            shown = [
                (overlay.names[n], overlay.name_xy[n])
                for overlay in self.ground.overlays
                for n in np.flatnonzero(pen.view.shows(overlay.name_xy))[: MOST_NAMES + 1]
            ]
            for name, xy in shown if len(shown) <= MOST_NAMES else ():
                pen.label(xy, clip_name(name, NAME_CELLS), self.colours.overlay, beside=True)
        if self.ground.sheet and self.has_contours and not self.scene.views:
            self._heights(self.ground.sheet)

    def _heights(self, sheet: GroundSheet) -> None:
        """Write some contours' heights, each only where its contour shows and nothing is near."""
        view, canvas = self.pen.view, self.canvas
        is_contour = (canvas.texture_ink == rgb(self.colours.contour)).all(axis=2)
        is_contour &= (canvas.textures != " ") & (canvas.bits == 0)
        shown, done = np.flatnonzero(view.shows(sheet.label_spots)), set()
        places = (view.to_dots(sheet.label_spots[shown]) // CELL_DOTS).astype(int).tolist()
        for n, (middle, row) in zip(shown, places, strict=True):
            block, height_m, _ = sheet.label_places[n]
            if block not in done and is_contour[row, middle]:
                text = f"{height_m:g}m"
                column = middle - len(text) // 2
                cells = np.s_[row, column : column + len(text)]
                if canvas.is_free(column, row, len(text)) and not canvas.bits[cells].any():
                    canvas.textures[cells] = [*text]
                    canvas.texture_ink[cells] = rgb(self.colours.height)
                    done.add(block)

    def legend(self) -> list[tuple[str, str | None]]:
        """What the ground's signs in view mean, each with any background. The most needed first."""
        keys: list[tuple[str, str | None]] = []
        if (sight := self.ground.sight) and "sight" not in self.hidden:
            home = clip_name(self.home or "every home", NAME_CELLS)
            if share := sight.hidden_share(self.home):
                amount = f"{share:.0%}" if share >= 0.01 else "under 1%"
                keys.append((f"{HIDDEN_SIGN} {amount} hidden from {home}", self.colours.hidden))
            elif self.scene.part and self.scene.home in sight.hidden:
                keys.append((f"{home} sees it all", None))
        if self.has_contours and self.ground.sheet:
            keys.append((f"contours {self.ground.sheet.interval_m:g} m", None))
        if self.has_holes:
            keys.append((f"{HOLE_SIGN} no height", self.colours.hole))
        if views := self.scene.views_under:
            bands = zip(SIGNS, views.report.legend, strict=False)
            keys.append(("views " + " ".join(f"{sign}{text}" for sign, text in bands), None))
        for overlay in () if "overlays" in self.hidden else self.ground.overlays:
            sign = POINT_SIGN if len(overlay.points) else "- -"
            keys.append((f"{sign} {clip_name(overlay.name, NAME_CELLS)}", None))
        return keys
