"""The author's overrides of what the reader would detect."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from sphinx_uncertainty.faults import data_error, quoted

_DELIMITERS = {
    "comma": ",",
    "semicolon": ";",
    "colon": ":",
    "pipe": "|",
    "bar": "|",
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "whitespace": " ",
    "none": "",
}
_MARKS = {"point": ".", "dot": ".", "period": ".", ".": ".", "comma": ",", ",": ","}
NO_HEADER = 0


@dataclass(frozen=True)
class ReadOptions:
    """Each is the option's text as typed, or None where the reader is to find out."""

    sheet: str | None = None
    rows: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: str | None = None
    range: str | None = None
    transpose: str | None = None
    fill: str | None = None
    clock: str | None = None
    dates: str | None = None

    def check(self) -> None:
        """Raise for a bad value even if the file turns out not to need it."""
        parse_decimal(self.decimal)
        parse_clock(self.clock)
        parse_dates(self.dates)


def parse_delimiter(text: str | None) -> str | None:
    """One character; a space stands for any run of white space, and "" for a single column."""
    if text is None:
        return None
    word = _bare(text)
    for spelling in (word.lower(), word.lower().removesuffix("s")):
        if spelling in _DELIMITERS:
            return _DELIMITERS[spelling]
    if len(word) == 1 and not word.isalnum() and word not in '".+-\r\n':
        return word
    raise data_error(
        f"{quoted(text)} is no delimiter; write comma, semicolon, tab, space, none, "
        "or the character itself"
    )


def parse_decimal(text: str | None) -> str | None:
    if text is None:
        return None
    if mark := _MARKS.get(_bare(text).lower()):
        return mark
    raise data_error(f"{quoted(text)} is no decimal mark; write point or comma")


def parse_clock(text: str | None) -> str | None:
    """What a time of two fields means: "h:mm" or "m:ss"."""
    if text is None:
        return None
    if match := re.fullmatch(r"(hh?:(?:mm?|min))|(?:mm?|min):(?:ss?|sec)", _bare(text).lower()):
        return "h:mm" if match[1] else "m:ss"
    raise data_error(f"the clock option is h:mm or m:ss, not {quoted(text)}")


def parse_dates(text: str | None) -> str | None:
    if text is None:
        return None
    word = _bare(text).lower().replace(" ", "-")
    if word in ("day-first", "month-first", "year-first"):
        return word
    raise data_error(
        f"the dates option is day-first, month-first or year-first, not {quoted(text)}"
    )


def parse_header(text: str | None) -> int | None:
    if text is None:
        return None
    word = _bare(text).lower()
    if word in ("none", "no"):
        return NO_HEADER
    if re.fullmatch(r"[1-9][0-9]{0,8}", word):
        return int(word)
    raise data_error(f"the header option is a line number or none, not {quoted(text)}")


def parse_rows(text: str, length: int, name: str) -> list[tuple[range, bool]]:
    """Each span of the chosen rows, counted from 0, and whether it names its last row."""
    spans = []
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{0,9})(-|–|\.\.|to)?([0-9]{0,9})", "".join(part.split()))
        if not match or not (match[1] or match[3]) or re.search(r"[0-9]\s+[0-9]", part):
            raise data_error(f"can't read the rows {quoted(text)}; write 3-10, 5- or 1-4, 7")
        first = int(match[1] or 1)
        last = int(match[3] or length) if match[2] else first
        if first < 1 or max(first, last) > length:
            raise data_error(
                f"{name} has the data rows 1 to {length}, so it has no rows {quoted(part)}; "
                "rows are counted from the first one below the header"
            )
        if last < first:
            raise data_error(f"the rows {quoted(part)} run backwards; write {last}-{first}")
        spans.append((range(first - 1, last), bool(match[3] or not match[2])))
    return spans


class CellRange(NamedTuple):
    """Counted from 0, and up to but not with each end. None leaves an end open."""

    top: int = 0
    bottom: int | None = None
    left: int = 0
    right: int | None = None


def parse_range(text: str | None, height: int, width: int, name: str) -> CellRange:
    """A spreadsheet's A1:D8, B:D, 3:8 or A3:D, which must lie within `height` and `width`."""
    if text is None:
        return CellRange()
    corner = r"([A-Z]{0,3})([1-9][0-9]{0,8})?"
    match = re.fullmatch(rf"{corner}(?::|-|–|\.\.){corner}", re.sub(r"[\s$]", "", text.upper()))
    if not match or not (match[1] or match[2]) or not (match[3] or match[4]):
        sheet = ", and name its sheet with the sheet option" if "!" in text else ""
        raise data_error(f"can't read the range {quoted(text)}; write it like A1:D8 or B:D{sheet}")
    left, right = sorted((_column_number(match[1]) or 1, _column_number(match[3]) or width))
    top, bottom = sorted((int(match[2] or 1), int(match[4] or height)))
    if right > width or bottom > height:
        if left > width or top >= height:
            left, top, right, bottom = 1, 1, width, height
        inside = f"{column_letters(min(right, width))}{min(bottom, height)}"
        raise data_error(
            f"the range {quoted(text)} reaches outside {name}, whose last cell is "
            f"{column_letters(width)}{height}; choose cells within it, such as "
            f":range: {column_letters(left)}{top}:{inside}"
        )
    return CellRange(top - 1, bottom if match[4] else None, left - 1, right if match[3] else None)


def _column_number(letters: str) -> int:
    return reduce(lambda total, letter: 26 * total + ord(letter) - ord("@"), letters, 0)


def column_letters(number: int) -> str:
    """A for the first column, and AA for the 27th."""
    higher, last = divmod(number - 1, 26)
    return (column_letters(higher) if higher else "") + chr(ord("A") + last)


def is_on(flag: str | None) -> bool:
    return flag is not None and flag.strip().lower() not in ("no", "false", "off", "0")


def spell_rows(numbers: Iterable[int]) -> str:
    """Rising row numbers as the rows option takes them: 1-4, 7."""
    spans: list[list[int]] = []
    for number in numbers:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return ", ".join(f"{first}-{last}" if last > first else str(first) for first, last in spans)


def _bare(text: str) -> str:
    word = text.strip() or text
    return word[1:-1] if len(word) > 2 and word[0] == word[-1] and word[0] in "'\"" else word
