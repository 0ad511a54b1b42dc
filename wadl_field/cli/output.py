"""Results go to standard output, all else to standard error. Text is never read as markup."""

import errno
import io
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from wadl_field.cautions.ranks import by_urgency
from wadl_field.errors import WriteError
from wadl_field.wording import command_line, count

CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # Windows reports the second


def prepare_streams() -> None:
    """Write what a stream's encoding lacks as an escape, and nothing to a stream that is shut."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str = "") -> None:
    """Write part of the result to standard output, wrapped between words on a terminal."""
    say_exactly(_wrapped(text, sys.stdout))


def say_exactly(text: str) -> None:
    """Write to standard output without wrapping. A closed pipe is no error."""
    try:
        _write(sys.stdout, text)
    except OSError as error:
        if error.errno not in CLOSED_PIPE:
            raise WriteError(f"Cannot write to standard output: {error.strerror}.") from error


def say_json(result: Mapping[str, object]) -> None:
    say_exactly(json.dumps(result, indent=2))


def note(text: str, indent: str = "  ") -> None:
    """Write progress or an error to standard error. Planning goes on even if nobody listens."""
    with suppress(OSError):
        _write(sys.stderr, _wrapped(text, sys.stderr, indent))


def warn(warnings: Iterable[str]) -> None:
    """Write each warning once to standard error."""
    for warning in dict.fromkeys(warnings):
        note(f"Warning: {warning}")


def warn_by_urgency(warnings: Iterable[str]) -> None:
    """Write a site's or a plan's warnings to standard error: the pressing ones, then the rest."""
    from exporters.wording import BEFORE_LAUNCH, GOOD_TO_KNOW  # which --help must not load

    pressing, others = by_urgency(warnings)
    headings = f"{BEFORE_LAUNCH}, see to {count(len(pressing), 'warning')}", GOOD_TO_KNOW
    for heading, bullet, items in zip(headings, "!-", (pressing, others), strict=True):
        if items:
            note(f"\n{heading}:")
        for item in items:
            note(f"  {bullet} " + item.replace("\n", "\n    "), indent="    ")


def suggest(purpose: str, *words: str | Path) -> None:
    """Show the next command, unbroken so that it can be pasted."""
    say_exactly(f"{purpose}: {command_line(*words)}")


def _wrapped(text: str, stream: TextIO, indent: str = "  ") -> str:
    if not stream.isatty():
        return text
    wrapper = textwrap.TextWrapper(
        max(shutil.get_terminal_size().columns - 1, 20),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(wrapper.fill(line) for line in text.split("\n"))


def _write(stream: TextIO, text: str) -> None:
    try:
        print(CONTROL_CODES.sub("?", text), file=stream, flush=True)
    except OSError:
        # What is left in the buffer would fail again as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
