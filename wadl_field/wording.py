"""Small pieces of wording that the project layer, the commands and the app share."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Self


class Advice(str):
    """A message that names a command or a flag, with other words for the app, which has keys."""

    in_app: str

    def __new__(cls, text: str, in_app: str = "") -> Self:
        advice = super().__new__(cls, text)
        advice.in_app = in_app or str(text)
        return advice


def for_app(message: str | Exception) -> str:
    """A warning or an error in the words that the app shows."""
    said = message.args[0] if isinstance(message, Exception) and message.args else message
    return said.in_app if isinstance(said, Advice) else str(message)


def count(number: int, noun: str) -> str:
    """A number with its noun, such as "1 flight" or "1,200 photos"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    """A time to the second, such as "45 s" or "3 min 20 s"."""
    minutes, rest_s = divmod(round(seconds), 60)
    return f"{minutes} min {rest_s} s" if minutes else f"{rest_s} s"


def rough_duration(seconds: float) -> str:
    """A time to the minute unless it is short, such as "40 s" or "21 min"."""
    return f"{seconds:.0f} s" if round(seconds) < 120 else f"{seconds / 60:,.0f} min"


def flight_list(numbers: Sequence[int]) -> str:
    """Flight numbers as words, such as "flights 1, 2"."""
    return f"flight{'s' if len(numbers) > 1 else ''} {', '.join(map(str, numbers))}"


def listed(lines: Iterable[str]) -> str:
    """A list to follow a colon: each item indented, on a line of its own."""
    return "".join(f"\n  {line}" for line in lines)


def command_line(*words: str | Path) -> str:
    """A wadl-field command as it can be pasted into a shell."""
    return " ".join(map(quoted, ("wadl-field", *words)))


def quoted(word: str | Path) -> str:
    """One word of a command, in double quotes if need be: the only kind that every shell knows."""
    return str(word) if re.fullmatch(r"[\w./\\:=@-]+", str(word)) else f'"{word}"'


def as_text(name: str) -> str:
    """A name that can be saved, though the file system has it in another encoding than UTF-8."""
    return name.encode(errors="replace").decode()
