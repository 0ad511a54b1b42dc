"""The app's screen as a picture, drawn a cell at a time. It needs the font DejaVu Sans Mono."""

from functools import cache

from PIL import Image, ImageDraw, ImageFont
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment

from tests.tui.camp import RENDER_UPDATE
from wadl_field.tui.glyphs import BITS

WIDTH, HEIGHT, FONT_SIZE, BASELINE = 9, 18, 15, 14  # of a cell, in pixels
BLOCKS = {"▀": (0, 0.5), "▄": (0.5, 1), "█": (0, 1)}  # from the top. Fonts leave gaps round them


@cache
def font(bold):
    return ImageFont.truetype(f"DejaVuSansMono{'-Bold' * bold}.ttf", FONT_SIZE)


@cache
def stencil(letter, bold):
    """Where a character has ink. Braille is drawn as dots, since few fonts have it."""
    image = Image.new("L", (WIDTH * max(cell_len(letter), 1), HEIGHT))
    pen = ImageDraw.Draw(image)
    if letter in BLOCKS:
        top, bottom = BLOCKS[letter]
        pen.rectangle((0, top * HEIGHT, WIDTH, bottom * HEIGHT - 1), 255)
    elif "\u2800" <= letter <= "\u28ff":
        for row, pair in enumerate(BITS):
            for side, bit in enumerate(pair):
                if (ord(letter) - 0x2800) & bit:
                    x, y = 1 + 4 * side, 1 + round(row * HEIGHT / 4)
                    pen.ellipse((x, y, x + 2, y + 2), 255)
    else:
        pen.text((0, BASELINE), letter, 255, font(bold), anchor="ls")
    return image


def screenshot(app):
    """What the app shows now, with any dialog."""
    update = RENDER_UPDATE(app.screen._compositor, True, screen_stack=app._background_screens)
    image = Image.new("RGB", (app.size.width * WIDTH, app.size.height * HEIGHT))
    for row, line in enumerate(Segment.split_lines(Console(width=app.size.width).render(update))):
        x, y = 0, row * HEIGHT
        for text, style, _ in Segment.filter_control(line):
            colours = (style and style.color, style and style.bgcolor)
            ink, paper = (c.get_truecolor() if c else (0, 0, 0) for c in colours)
            if style and style.reverse:
                ink, paper = paper, ink
            image.paste(paper, (x, y, x + WIDTH * cell_len(text), y + HEIGHT))
            for letter in text:
                image.paste(ink, (x, y), stencil(letter, bool(style and style.bold)))
                x += WIDTH * cell_len(letter)
    return image
