"""Angles in degrees, minutes and seconds, as a spectrometer's vernier gives them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from sphinx_uncertainty.faults import UncertaintyError, quoted
from sphinx_uncertainty.language.words.numerals import Numeral, read_numeral

_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_ANGLE = re.compile(rf"(?<![0-9.])([0-9]+) ?° ?{_PART} ?'(?!')(?: ?{_PART} ?(?:\"|''))?")


def leading_sixtieths(text: str) -> tuple[Numeral, ...]:
    """The degrees, minutes and perhaps seconds with which the text starts, without a sign."""
    match = _ANGLE.match(text.lstrip("(+- "))
    return read_parts(match.groups(), match[0]) if match else ()


def last_place(parts: tuple[Numeral, ...]) -> int:
    """The decimal place of a degree that is nearest to the last typed digit: 0.01° for 1′."""
    return parts[-1].place - round(math.log10(60 ** (len(parts) - 1)))


def is_sixtieths(text: str) -> bool:
    return bool(_ANGLE.fullmatch(text.lstrip("+-")))


def in_decimal_degrees(text: str) -> str:
    """The text with 20°42' written as 20.7°."""
    return _ANGLE.sub(_decimal, text)


def read_parts(typed: Iterable[str | None], whole: str) -> tuple[Numeral, ...]:
    """Those that were typed of the degrees or hours, minutes and seconds in `whole`."""
    parts = tuple(read_numeral(part, decimal_comma=True) for part in typed if part)
    if any(part.decimal >= 60 for part in parts[1:]):
        raise UncertaintyError(
            f"the minutes and seconds in {quoted(whole)} must be under 60; check the reading"
        )
    return parts


def _decimal(match: re.Match[str]) -> str:
    parts = read_parts(match.groups(), match[0])
    degrees = sum((part.decimal / 60**i for i, part in enumerate(parts)), Decimal(0))
    # A recurring decimal is cut where that moves it by under 1/1000 of the last typed digit.
    places = 2 * len(parts) + 1 - parts[-1].place
    return f"{degrees:.{places}f}".rstrip("0").rstrip(".") + "°"
