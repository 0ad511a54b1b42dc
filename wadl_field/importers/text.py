"""Decoding a file in any encoding, and quoting the operator's text in error messages."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from wadl_field.errors import InputError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]
DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")


def decode(data: bytes, warnings: list[str]) -> str:
    """Decode a file's bytes, keeping its line ends. A guessed code page is added to `warnings`."""
    text = _decode(data, warnings).replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("It is not text, or it is damaged. Copy or export it again.")
    return text


def _decode(data: bytes, warnings: list[str]) -> str:
    if encoding := _unicode_form(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"It starts as {encoding.removesuffix('-sig').upper()} text but is damaged at "
                f"byte {error.start}. Save it again as UTF-8."
            ) from error
    # UTF-8 comes first, because an editor leaves an XML declaration as it found it.
    declared = DECLARED.match(data)
    for encoding in ["utf-8", *([declared[1].decode("ascii")] if declared else [])]:
        with suppress(ValueError, LookupError):
            return data.decode(encoding)
    mixed = data.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f]", mixed)) > 4 * mixed.count("\ufffd"):
        line = mixed.count("\n", 0, mixed.index("\ufffd")) + 1
        warnings.append(f"It is UTF-8 but for a letter on line {line}. Type that one again.")
        return mixed
    encoding = _code_page(data)
    if re.search(rb"[\x80-\xaf\xb1-\xff]", data):  # a degree sign is the same in most
        warnings.append(
            f"It is not UTF-8 and was read as code page {encoding}. "
            "If names look wrong, save it as UTF-8."
        )
    return data.decode(encoding, errors="replace")


def _unicode_form(data: bytes) -> str | None:
    """The UTF encoding that a byte order mark or a pattern of zero bytes shows, if any."""
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Guess the code page of text that is not UTF-8.

    Lone accents are too little to go by, so only whole foreign words are put to a detector.
    """
    if not re.search(rb"[\x80-\xff]{3}", data):
        return CODE_PAGES[0]
    from charset_normalizer import from_bytes

    lines = [line for line in data[:200_000].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines), cp_isolation=CODE_PAGES).best()
    return best.encoding if best else CODE_PAGES[0]


def excerpt(text: object, length: int = 50) -> str:
    """Part of the operator's text, short and printable enough to quote."""
    whole = str(text).strip()
    shown = "".join(c if c.isprintable() else " " for c in whole[:length])
    return f'"{shown}..."' if len(whole) > length else f'"{shown}"'


@contextmanager
def errors_reworded(prefix: str = "", suffix: str = "") -> Iterator[None]:
    """Add to the message of any input error raised within: a file's name, say, or advice."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{prefix}{error}{suffix}") from error
