"""What the map is drawn with: the terminal's characters and colours, and the theme's."""

import colorsys
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wadl_field.tui.glyphs import Glyphs
from wadl_field.tui.map.rgb import ColourDepth, hex_of, in_cube, mixed, rgb
from wadl_field.tui.themes import Palette


@dataclass(frozen=True)
class GroundColours:
    """The ground's colours in a dark or a light theme. They keep near its background."""

    heights: tuple[str, ...]  # level ground, from the lowest to the highest
    shadow: str
    sunlit: str
    picture: tuple[int, int]  # the greys that a backdrop's black and white become
    water: str
    water_of_256: str
    ripple: str
    hole: str
    hidden: str  # out of sight from a home
    contour: str
    height: str  # as written on a contour
    overlay: str
    patch_lightness: float


DARK_GROUND = GroundColours(
    heights=("#1d3328", "#33402a", "#463f2b", "#4c413a", "#505054"),
    shadow="#04070c",
    sunlit="#807e70",
    picture=(8, 150),
    water="#10305a",
    water_of_256="#00005f",
    ripple="#5f87d7",
    hole="#5f0000",
    hidden="#5f005f",
    contour="#a09882",
    height="#dcd4bc",
    overlay="#f5f0b0",
    patch_lightness=0.3,
)
LIGHT_GROUND = GroundColours(
    heights=("#c8e2b8", "#dfe6bc", "#ecdeb6", "#e2ccb2", "#e0dcdc"),
    shadow="#7c808c",
    sunlit="#ffffff",
    picture=(128, 255),
    water="#b4d8ff",
    water_of_256="#afd7ff",
    ripple="#005faf",
    hole="#ffd7d7",
    hidden="#d7afff",
    contour="#94764e",
    height="#503818",
    overlay="#004848",
    patch_lightness=0.79,
)


@dataclass(frozen=True)
class MapLook:
    """The characters and colours that one picture of the map is drawn with."""

    glyphs: Glyphs
    palette: Palette
    depth: ColourDepth = "true"

    @cached_property
    def has_shades(self) -> bool:
        """Whether backgrounds can show the ground. If not, contours and signs stand in."""
        return self.depth != "16" and not self.glyphs.cells.isascii()

    @cached_property
    def ground(self) -> GroundColours:
        return DARK_GROUND if self.palette.is_dark else LIGHT_GROUND

    def faded(self, ink: str) -> str:
        """A colour that keeps its hue, and steps back towards the background."""
        return ink if self.depth == "16" else hex_of(mixed(rgb(ink), rgb(self.palette.paper), 0.35))

    def patch(self, ink: str) -> np.ndarray:
        """The hue of a flight's colour, as a background that lines show against."""
        hue, _, saturation = colorsys.rgb_to_hls(*rgb(ink) / 255)
        lightness = self.ground.patch_lightness
        if self.depth == "true":
            return 255 * np.array(colorsys.hls_to_rgb(hue, lightness, 0.7 * saturation))
        return in_cube(255 * np.array(colorsys.hls_to_rgb(hue, 1.2 * lightness - 0.12, 1)))
