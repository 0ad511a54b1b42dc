"""For terminals without box-drawing characters: the whole screen in ASCII, names excepted."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

STAND_INS = {
    "-": "─━═╌╍▁▔–—",
    "|": "│┃║╎╏▏▎▕▐▌",
    "+": "┌┐└┘├┤┬┴┼╭╮╰╯┏┓┗┛╔╗╚╝",
    "#": "█▀▄▂▃▅▆▇▉▊▋▍",
    "*": "•●▪‣·",
    "<": "←◄",
    ">": "→►▶❯",
    "^": "↑▲",
    "v": "↓▼",
    "~": "…",
    "o": "°",
    "2": "²",
}
TABLE = {ord(fancy): plain for plain, fancies in STAND_INS.items() for fancy in fancies}
TABLE[ord("🔎")] = "> "  # the command palette's, two cells wide


class AsciiFilter(LineFilter):
    """Replaces box-drawing characters and symbols with ASCII as each line is drawn."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text.translate(TABLE), style, code) for text, style, code in segments]
