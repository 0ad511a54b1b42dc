"""Draw docs/images/app.png from the real app: python -m tests.tui.picture

It needs cairosvg and the font DejaVu Sans Mono.
"""

import asyncio
import html
import re
import tempfile
from pathlib import Path

from sample_sites import SAMPLES
from tests.tui.camp import SVG_CELL_WIDTH, Operator
from wadl_field.project.site_files import copy_sample
from wadl_field.tui.app import FieldApp
from wadl_field.tui.glyphs import BITS

PICTURE = Path(__file__).resolve().parents[2] / "docs" / "images" / "app.png"
TEXT = re.compile(r'<text class="([^"]*)" x="([\d.]+)" y="([\d.]+)"[^>]*>([^<]*)</text>')
CELL_HEIGHT, ASCENT = 24.4, 18.5


def save_png(app, path):
    """The screen, a cell at a time. Braille is drawn as dots, since few fonts have it."""
    import cairosvg

    def cells(found):
        style, left, baseline, text = found.groups()
        for n, letter in enumerate(html.unescape(text)):
            x, y = float(left) + n * SVG_CELL_WIDTH, float(baseline)
            if "\u2800" <= letter <= "\u28ff":
                yield from dots(ord(letter) - 0x2800, style, x, y - ASCENT)
            elif letter.strip():
                yield f'<text class="{style}" x="{x}" y="{y}">{html.escape(letter)}</text>'

    svg = TEXT.sub(lambda found: "".join(cells(found)), app.export_screenshot())
    cairosvg.svg2png(svg.replace("Fira Code", "DejaVu Sans Mono").encode(), write_to=str(path))


def dots(bits, style, left, top):
    for row, pair in enumerate(BITS):
        for side, bit in enumerate(pair):
            if bits & bit:
                x, y = left + (side + 0.5) * SVG_CELL_WIDTH / 2, top + (row + 0.5) * CELL_HEIGHT / 4
                yield f'<circle class="{style}" cx="{x}" cy="{y}" r="1.9"/>'


async def draw(folder):
    """The Crozier sample with curves, planned for a wind."""
    copy_sample(SAMPLES["crozier"], site := folder / "crozier.toml")
    app = FieldApp(site, folder=folder, state=folder / "state")
    app.preferences.glyphs = "braille"
    async with app.run_test(size=(150, 40)) as pilot:
        op = Operator(pilot)
        await op.settle()
        op.site_screen.panel.apply(op.workspace.draft.with_setting("aircraft.corners", "curve"), "")
        await op.press("a", "6", "tab", *"sw", "enter", "ctrl+s")
        assert await op.plan(), op.dialog
        op.site_screen.say("")  # not how long this machine took
        await op.settle()
        save_png(app, PICTURE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        asyncio.run(draw(Path(name)))
