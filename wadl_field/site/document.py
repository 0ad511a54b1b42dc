"""A site file's text: decoding it, explaining broken TOML, and finding a key's line."""

import re
import tomllib
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers import archives, geopackage, shapefiles
from wadl_field.importers.limits import TOO_DEEP, check_vertices, read_bytes
from wadl_field.importers.text import decode, errors_reworded, excerpt
from wadl_field.site.errors import KeyPath
from wadl_field.site.value_advice import DEGREE_SIGNS, value_advice

MAX_SITE_MB = 4
NOT_A_SITE = "This is not a site file. To make one from a fence, use: wadl-field new"
# Paths in double quotes, whose backslashes are mended before the text is parsed.
PATH_VALUE = re.compile(
    r'(\b(?:file|terrain|backdrop|overlays)[ \t]*=[ \t]*")([^"\n]*\\[^"\n]*)(?=")'
)
PATH_LIST = re.compile(r'\b(?:terrain|overlays)[ \t]*=[ \t]*\[(?:"[^"\n]*"|[^"\]])*')
QUOTED = re.compile(r'(")([^"\n]*")')
ESCAPED = re.compile(r"(?:[^\\]|\\\\|\\u[0-9a-fA-F]{4})*")
HEADER = re.compile(r"""\s*\[\[?\s*["']?([^\W\d][\w -]*?)["']?\s*\]\]?\s*(?:#.*)?$""")
KEY = re.compile(r"""\s*["']?([\w.-]+)["']?\s*=""")
UNQUOTED = re.compile(r"""\s*(\w+)\s*=\s*((?:[^\s"'#][^#]*?)?)\s*(?:#.*)?$""")
# By what shows in a line that is no TOML. The first that matches is given.
CHARACTER_HINTS = {
    r"[“”„‘’«»]": 'It has curly quotes, as a word processor types them. Use straight ones: ".',
    r"[\u00a0\u202f\u200b]": "It has a non-breaking or invisible space. Type the line again.",
    r"[−–—]\s*\d": "It has a dash where a minus sign should be. Type a plain -.",
}
HINTS = {  # where the line's key is not known, or its value is in quotes or in brackets
    r"^\s*\w+\s*=\s*-?\d+,\d+\s*(#.*)?$": "Write a decimal point, not a comma.",
    r"^\s*\w+\s*=\s*-?[\d.]+\s*[,;]\s*-?[\d.]+": "Put a position in brackets: [lat, lon].",
    r"=.*°": DEGREE_SIGNS,
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"[=\[,]\s*-?\.\d": "Write a 0 before the decimal point.",
    r"^\s*\w+\s*=\s*-?[\d.]+\s*(m|cm|min|s|m/s|%)\s*(#.*)?$": "Write the number with no unit.",
    r"^\s*\w+\s*=\s*[^\W\d]": "Write a number in digits, and put text in quotes.",
    r'"[^"]*\\': "A backslash between double quotes is special. Use / or single quotes.",
    r"^\s*\w+\s*:": "Write key = value, with an equals sign.",
}


def read_site_text(path: Path) -> str:
    """A site file's text as valid TOML, with its comments and line ends."""
    return read_site_toml(path)[0]


def read_site_toml(path: Path) -> tuple[str, dict[str, Any], list[str]]:
    """Read a site file: its text, its data, and warnings of anything assumed in decoding it."""
    warnings: list[str] = []
    with errors_reworded(f"{path}: "):
        data = read_bytes(path, MAX_SITE_MB)
        if data.startswith((*archives.ZIP_MAGIC, geopackage.SQLITE_MAGIC, shapefiles.SHP_MAGIC)):
            raise InputError(NOT_A_SITE)
        text = decode(data, warnings)
        text = PATH_VALUE.sub(_literal_path, re.sub(r"\r(?!\n)", "\n", text))
        text = PATH_LIST.sub(lambda paths: QUOTED.sub(_literal_path, paths[0]), text)
        check_vertices(text.count("[") - text.count("[["))
        return text, _parse(text), [f"{path.name}: {warning}" for warning in warnings]


def _literal_path(match: re.Match[str]) -> str:
    """Escape the backslashes of a Windows path, which TOML would read as escape sequences."""
    start, value = match.groups()
    return start + (value if ESCAPED.fullmatch(value) else value.replace("\\", "\\\\"))


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text)) from error
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError as error:
        raise InputError("It holds a number too long to read.") from error


def _explain(message: str, text: str) -> str:
    """Reword a TOML parser's error as the line at fault and how to mend it."""
    if text.lstrip().startswith("{\\rtf"):
        return "It was saved as rich text. Save it again as plain text."
    if "=" not in text or text.lstrip().startswith(("<", "{")):
        return NOT_A_SITE
    lines = text.rstrip().split("\n")
    found = re.search(r"at line (\d+)", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line, cause = lines[number - 1][:500], message.rpartition(" (at ")[0]
    hint = _hint(CHARACTER_HINTS, line) or _advice(line, lines[: number - 1]) or _hint(HINTS, line)
    if "twice" in cause or "overwrite" in cause:
        hint = "This is given twice. Keep one; a further area or home needs its own [[heading]]."
    remedy = hint or f"{cause}. Check its quotes, commas and brackets, and those just above."
    return f"Cannot read line {number}, {excerpt(line)}. {remedy}"


def _hint(hints: dict[str, str], line: str) -> str | None:
    return next((hint for sign, hint in hints.items() if re.search(sign, line)), None)


def _advice(line: str, above: list[str]) -> str | None:
    """What a line's key takes, if it is a known one and the line's own value is at fault."""
    if not (found := UNQUOTED.match(line)) or '"' in found[2].partition("°")[0]:
        return None
    with suppress(ValueError, RecursionError):
        tomllib.loads(line.rstrip())
        return None  # the fault is a bracket left open above
    headings = (HEADER.match(earlier[:200]) for earlier in reversed(above))
    return value_advice(
        next((heading[1] for heading in headings if heading), None), *found.groups()
    )


def line_of(place: KeyPath, text: str) -> int | None:
    """The number of the line that sets a key, or else of its table's heading."""
    if not place:
        return None
    table, *rest = place
    index = rest.pop(0) if rest and isinstance(rest[0], int) else 0
    wanted = rest[0] if rest else None
    seen: Counter[str] = Counter()
    current, fallback = None, None
    for number, line in enumerate(text.split("\n"), 1):
        if heading := HEADER.match(line[:200]):
            current = (heading[1], seen[heading[1]])
            seen[heading[1]] += 1
            fallback = number if current == (table, index) else fallback
        elif key := KEY.match(line[:200]):
            if current == (table, index) and key[1] == wanted:
                return number
            if current is None and key[1] in (table, f"{table}.{wanted}"):
                return number
    return fallback
