"""Times as a stopwatch shows them, 1:02.5, or as they are spoken, 1 min 2.5 s."""

from __future__ import annotations

import re
from decimal import Decimal

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.words.degrees_minutes import read_parts
from sphinx_uncertainty.language.words.numerals import Numeral

_LAST = r"[0-9]+(?:[.,][0-9]+)?"
_HOURS, _MINUTES, _SECONDS = r"(?:hours?|hrs?|h)", r"(?:minutes?|mins?)", r"(?:seconds?|secs?|s)"
_TIME = re.compile(
    rf"(?<![0-9.:])(?:(?P<clock>[0-9]+(?::[0-9]+){{1,2}}(?:[.,][0-9]+)?)(?![0-9:])"
    rf"(?: ?(?P<unit>{_HOURS}|{_MINUTES}|{_SECONDS})\b)?"
    rf"|(?:(?P<h>[0-9]+) ?{_HOURS} ?)?(?P<min>[0-9]+) ?{_MINUTES} ?(?P<s>{_LAST}) ?{_SECONDS}\b"
    rf"|(?P<hours>[0-9]+) ?{_HOURS} ?(?P<minutes>[0-9]+) ?{_MINUTES}\b)"
)
_IN_MINUTES = re.compile(rf"[0-9)\]] ?(?:ms|{_SECONDS})\b|^[^±]*{_MINUTES}$")


def leading_time(text: str) -> tuple[Numeral, ...]:
    """The hours, if any, minutes and seconds with which the text starts."""
    match = _TIME.match(text.lstrip("(+- "))
    return _parts(match) if match else ()


def clock_units(parts: tuple[Numeral, ...]) -> tuple[str, ...]:
    """The unit of each part of a time that is worth printing: 1 h 30 min needs no 0 s."""
    if len(parts) == 2:
        return ("min", "s")
    return ("h", "min") if str(parts[2]) == "0" else ("h", "min", "s")


def in_seconds(text: str) -> str:
    """The text with 1:02.5 written as 62.5 s."""
    return _TIME.sub(_seconds, text)


def _parts(match: re.Match[str]) -> tuple[Numeral, ...]:
    if match["hours"]:
        return read_parts([match["hours"], match["minutes"], "0"], match[0])
    typed = _on_a_clock(match) if match["clock"] else match.group("h", "min", "s")
    return read_parts(typed, match[0])


def _on_a_clock(match: re.Match[str]) -> list[str]:
    """Two parts could be a ratio, or hours and minutes, so something must say which."""
    parts, unit = match["clock"].split(":"), match["unit"] or ""
    if len(parts) == 2 and unit.startswith("h"):
        return [*parts, "0"]
    if len(parts) == 2 and parts[1].isdigit() and not (unit or _IN_MINUTES.search(match.string)):
        raise UncertaintyError(
            f'"{match[0]}" could be a time or a ratio; write "{match[0]} min" for minutes and '
            f'seconds, "{match[0]} h" for hours and minutes, or put a ratio in a formula'
        )
    return parts


def _seconds(match: re.Match[str]) -> str:
    parts = reversed(_parts(match))
    seconds = sum((part.decimal * 60**i for i, part in enumerate(parts)), Decimal(0))
    in_brackets = re.fullmatch(rf"\(.*\) ?{_SECONDS}", match.string)
    return f"{seconds:f}" + ("" if in_brackets else " s")
