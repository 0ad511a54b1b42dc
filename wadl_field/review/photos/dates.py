"""Dates in a list that a spreadsheet has typed again in its own way."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from wadl_field.review.photos.values import clock_s

YEAR_LAST = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d),? +(\d.*)")
DAY_NAMED_MONTH = re.compile(r"(\d\d?)[ -]([A-Za-z]{3})[a-z]*[ -](\d{4}|\d\d),? +(\d.*)")
NAMED_MONTH_DAY = re.compile(r"([A-Za-z]{3})[a-z]*\.? (\d\d?),? (\d{4}),? +(\d.*)")
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
SERIAL_DAY = re.compile(r"[3-6]\d{4}[.,]\d+")  # days since 1899, as a spreadsheet counts them
SERIAL_EPOCH = datetime(1899, 12, 30)
RETYPED = "Use the list as exiftool wrote it, not as a spreadsheet saved it."


def year_first(texts: Sequence[str], warnings: list[str]) -> list[str]:
    """A column of dates and times, each written year first if it can be read at all."""
    numbered = [match for text in texts if (match := YEAR_LAST.match(text))]
    is_month_first = any(int(match[3]) > 12 for match in numbered)
    is_day_first = any(int(match[1]) > 12 or match[2] == "." for match in numbered)
    doubtful = next((match for match in numbered if int(match[1]) != int(match[3])), None)
    if doubtful and not (is_month_first or is_day_first):
        is_month_first = doubtful[0].upper().endswith("M")  # AM and PM go with American dates
        warnings.append(
            f"Its dates, such as {doubtful[0][:30]}, can be read two ways, and were read with the "
            f"{'month' if is_month_first else 'day'} first. {RETYPED}"
        )
    dates = [_year_first(text, is_month_first) for text in texts]
    given = [text for text in dates if text and not text.startswith("0000")]
    if unread := [text for text in given if clock_s(text) is None]:
        warnings.append(
            f"Times such as {unread[0][:30]!r} cannot be read, and are left out. {RETYPED}"
        )
    elif given and not any(re.search(r"[ T_]\d\d?\D?\d\d\D?\d\d", text) for text in given):
        warnings.append(f"Its times have lost their seconds. {RETYPED}")
    return dates


def _year_first(text: str, is_month_first: bool) -> str:
    if SERIAL_DAY.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86_400)
        return (SERIAL_EPOCH + timedelta(seconds=seconds)).isoformat()
    if match := YEAR_LAST.match(text):
        day, month = match.group(3, 1) if is_month_first else match.group(1, 3)
        year, time = match.group(4, 5)
    elif match := DAY_NAMED_MONTH.match(text):
        day, month, year, time = match.groups()
    elif match := NAMED_MONTH_DAY.match(text):
        month, day, year, time = match.groups()
    else:
        return text
    if month.lower() in MONTHS:
        month = str(MONTHS.index(month.lower()) + 1)
    return f"{year if len(year) == 4 else f'20{year}'}-{month}-{day} {time}"
