"""The briefing's map of views, as a small PNG in greys that print apart."""

import base64
import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exporters.briefing.chart import Chart
from exporters.mission import ViewMap

SHADES = ("#000000", "#707070", "#adadad", "#e2e2e2")  # from the fewest views to the most
_PALETTE_COLOUR = 3


class ViewPicture(NamedTuple):
    """A picture of the views, and where it lies on the chart."""

    png: str  # in base 64
    matrix: str  # an SVG transform from a square of side 1 to the chart's pixels


def view_picture(views: ViewMap, chart: Chart, shades: Sequence[str]) -> ViewPicture:
    """Draw the views, with one pixel for each cell."""
    origin, *ends = chart.pixels(views.corners)
    matrix = " ".join(f"{value:.2f}" for value in np.ravel([*(ends - origin), origin]))
    return ViewPicture(base64.b64encode(_png(views.bands, shades)).decode("ascii"), matrix)


def _png(bands: np.ndarray, shades: Sequence[str]) -> bytes:
    """The bands in their shades. Colour 0 is clear, for the cells that have no ground."""
    rows, columns = bands.shape
    lines = np.pad(bands + 1, ((0, 0), (1, 0))).astype(np.uint8)  # each begins with "no filter"
    chunks = {
        b"IHDR": struct.pack(">2I5B", columns, rows, 8, _PALETTE_COLOUR, 0, 0, 0),
        b"PLTE": bytes.fromhex("".join(shade[1:] for shade in ("#ffffff", *shades))),
        b"tRNS": b"\0",
        b"IDAT": zlib.compress(lines.tobytes()),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(data).to_bytes(4) + name + data + zlib.crc32(name + data).to_bytes(4)
        for name, data in chunks.items()
    )
