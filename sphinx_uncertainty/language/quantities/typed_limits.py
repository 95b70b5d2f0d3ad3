"""A quantity that is typed by its limits.

limits = "[" NUMBER [unit] "," NUMBER [unit] "]" [POWER] [unit]     [3.7, 3.8] cm
       | NUMBER [unit] (".." | "to") NUMBER [unit]                  3.7 to 3.8 cm
       | NUMBER [unit] SIGNED ["/"] SIGNED [unit]                   2.0 +0.1 -0.05 mm
       | "(" NUMBER SIGNED ["/"] SIGNED ")" [POWER] [unit]
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from sphinx_uncertainty.faults import UncertaintyError, quoted
from sphinx_uncertainty.language.units.model import ONE, Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.numerals import (
    DIGITS,
    NUMBER,
    POWER,
    Numeral,
    read_numeral,
    read_power,
)

_UNIT = r"(?:[^\W\d]|[°%])[^ ±,;\]]*"
_TAIL = rf"(?P<power>{POWER})? ?(?P<unit>[^±]*)"
_LOW = rf"(?P<low>{NUMBER})(?: ?(?P<first>{_UNIT}))?"
_HIGH = rf"(?P<high>{NUMBER})(?: ?(?P<second>{_UNIT}))?"
_ENDS = [
    # With no space after it, a comma is a gap only between two numbers that have points.
    re.compile(rf"\[ ?{_LOW} ?(?:, |; ?){_HIGH} ?\]{_TAIL}"),
    re.compile(rf"\[ ?(?P<low>-?[0-9]*\.[0-9]+),(?P<high>-?[0-9]*\.[0-9]+) ?\]{_TAIL}"),
    re.compile(rf"{_LOW} ?(?:\.\.\.?|…| to ) ?(?P<high>{NUMBER}) ?(?P<unit>[^±]*)"),
]
_SIGNED = rf"(?:[-+](?:{DIGITS})(?:[eE][-+]?[0-9]+)?|0(?![0-9.,]))"
_PAIR = (
    rf"(?P<one>{_SIGNED})(?: ?(?P<second>{_UNIT}?)(?=[ /]))?"
    rf"(?: ?/ ?| |(?=[-+]))(?P<other>{_SIGNED})"
)
_TOLERANCES = [
    re.compile(rf"\( ?(?P<value>{NUMBER})(?: |(?=[-+])){_PAIR} ?\){_TAIL}"),
    re.compile(rf"(?P<value>{NUMBER})(?: ?(?P<first>{_UNIT}))?? {_PAIR} ?(?P<unit>[^±]*)"),
    re.compile(rf"(?P<value>{NUMBER})(?=\+[0-9.,/]+-){_PAIR} ?(?P<unit>[^±]*)"),
]


@dataclass(frozen=True)
class Limits:
    """A value, and how far from it each limit lies. All three share one power of ten."""

    nominal: Numeral
    below: Decimal
    above: Decimal
    #: The two ends, if they are what was typed. `nominal` is then their midpoint.
    typed_ends: tuple[Numeral, Numeral] | None = None

    @property
    def ends(self) -> tuple[Numeral, Numeral]:
        if self.typed_ends:
            return self.typed_ends
        zero = 0 * self.below + 0 * self.above  # It gives both ends the same last place.
        low, high = (self.nominal.mantissa + each + zero for each in (self.below, self.above))
        return self._numeral(low), self._numeral(high)

    @property
    def middle(self) -> Numeral:
        shift = (self.below + self.above) / 2
        return self._numeral(self.nominal.mantissa + shift) if shift else self.nominal

    @property
    def half_width(self) -> Numeral:
        return self._numeral((self.above - self.below) / 2)

    def about(self, nominal: Numeral) -> Limits:
        """The same tolerance on another value."""
        mantissa = nominal.mantissa.scaleb(nominal.power - self.nominal.power)
        moved = Limits(self._numeral(mantissa), self.below, self.above)
        return replace(moved, typed_ends=self.typed_ends and moved.ends)

    def _numeral(self, mantissa: Decimal) -> Numeral:
        return Numeral(mantissa, self.nominal.power)


def read_limits(text: str, units: UnitSystem, comma: bool) -> tuple[Limits, Unit] | None:
    """None for text that has none of these forms."""
    if match := next(filter(None, (each.fullmatch(text) for each in _ENDS)), None):
        return _between(match, comma), _one_unit(match, units)
    if match := next(filter(None, (each.fullmatch(text) for each in _TOLERANCES)), None):
        return _tolerance(match, units, comma)
    return None


def _between(match: re.Match[str], comma: bool) -> Limits:
    comma = ";" in match[0] or (comma and not match[0].startswith("["))
    low, high = (read_numeral(match[end], comma) for end in ("low", "high"))
    if high.power and not low.power and low.decimal and not match[0].startswith("["):
        raise UncertaintyError(
            f"in {quoted(match[0])} the power of ten could belong to one number or to both; write "
            f"[{low}, {high.mantissa}]e{high.power}, or give each number its own"
        )
    if low.decimal > high.decimal:
        raise UncertaintyError(f"in {quoted(match[0])}, put the lower end first")
    half = (high.decimal - low.decimal) / 2
    power = read_power(match.groupdict().get("power"))
    middle = Numeral((low.decimal + high.decimal) / 2, power)
    return Limits(middle, -half, half, (low.shifted(power), high.shifted(power)))


def _tolerance(match: re.Match[str], units: UnitSystem, comma: bool) -> tuple[Limits, Unit]:
    value, found = read_numeral(match["value"], comma), match.groupdict()
    pair = [read_numeral(match[end], comma) for end in ("one", "other")]
    if value.power and not all(each.power or not each.mantissa for each in pair):
        raise UncertaintyError(
            f"in {quoted(match[0])} the power of ten could belong to one number or to all; write "
            f"({value.mantissa} {match['one']} {match['other']})e{value.power}"
        )
    below, above = sorted(each.decimal.scaleb(-value.power) for each in pair)
    if match["unit"] == "%" and found.get("first") not in (None, "%"):  # 100 µF +80/-20 %
        below, above = sorted(value.mantissa * each.decimal / 100 for each in pair)
        return Limits(value, below, above), units.read(match["first"])
    nominal = value.shifted(read_power(found.get("power")))
    return Limits(nominal, below, above), _one_unit(match, units)


def _one_unit(match: re.Match[str], units: UnitSystem) -> Unit:
    typed = filter(None, map(match.groupdict().get, ("first", "second", "unit")))
    first, *others = [units.read(each) for each in typed] or [ONE]
    if any(each != first for each in others):
        raise UncertaintyError(f"in {quoted(match[0])}, give all the numbers in one unit")
    return first
