"""The leaves of a printed line: symbols, and numbers whose digits are not yet settled."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from decimal import Decimal
from operator import is_

from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.language.formulas.expressions import Expression, Quotient, Sum, call
from sphinx_uncertainty.language.units.model import ONE, Atom, Unit
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.solution.base.blocks import Math
from sphinx_uncertainty.solution.base.rounding import magnitude, place_of, shortest, to_place
from sphinx_uncertainty.solution.equations.notation import (
    EQUALS,
    as_numeral,
    numeral_math,
    with_unit,
)

PERCENT = Unit(((Atom("%", "percent", 0.01), 1),))
MOST_DIGITS = 15


@dataclass(frozen=True)
class Symbol(Expression):
    tex: str


@dataclass(frozen=True)
class UnitLeaf(Expression):
    """The unit after a bracket, as in (20 + 273.15) K."""

    unit: Unit


@dataclass(frozen=True)
class Relation(Expression):
    """`left = right` inside a sentence or a table."""

    left: Expression
    right: Expression
    sign: Math = EQUALS


@dataclass(eq=False)
class Amount(Expression):
    """A number with its unit. One object stands wherever the number does, so all agree."""

    value: float
    unit: Unit = ONE
    digits: int = 4
    #: Set for a number that prints as it was typed or rounded.
    numeral: Numeral | None = None
    #: What a calculator must make of one of its units: π/180 for a degree under a sine.
    worth: float = 1.0
    #: The value is a multiple of π, and prints as one.
    in_pi: bool = False
    #: What prints in place of the number and its unit, as 58°10′ does.
    spelling: Math | None = None
    #: The printed arithmetic that must come to this figure, once its lines are settled.
    worked_from: tuple[Expression, ...] = field(default=(), init=False, repr=False)
    _printed: tuple[tuple[object, ...], Math] | None = field(default=None, init=False, repr=False)

    @property
    def shown(self) -> Decimal:
        return self.numeral.decimal if self.numeral else shortest(self.value, self.digits)

    @property
    def keyed(self) -> float:
        """What a student keys in."""
        return (self.value if self.in_pi else float(self.shown)) * self.worth

    @property
    def complete(self) -> bool:
        """More digits would add nothing."""
        if self.numeral or self.in_pi or self.digits >= MOST_DIGITS:
            return True
        return abs(float(self.shown) - self.value) <= 2e-14 * abs(self.value)

    @property
    def math(self) -> Math:
        if self.spelling:
            return self.spelling
        if self.in_pi:
            multiple = f"{self.value / math.pi:g}"
            multiple = "" if multiple == "1" else multiple
            return with_unit(Math(rf"{multiple}\pi", f"{multiple}π"), self.unit)
        # A number stands in many lines, but its digits may grow until they are settled.
        state = (self.value, self.digits, self.numeral, self.unit)
        if self._printed is None or not all(map(is_, state, self._printed[0])):
            number = numeral_math(self.numeral or as_numeral(self.shown))
            self._printed = state, with_unit(number, self.unit)
        return self._printed[1]

    def reach(self, final: Decimal, ties: str = "half-up") -> Amount:
        """Carry a digit past those of the reported figure, and enough to round to that figure."""
        if final or place_of(final):
            place = place_of(final)
            self.digits = min(MOST_DIGITS, max(self.digits, magnitude(self.value) - place + 2))
            while not self.complete and to_place(self.shown, place, ties) != to_place(
                self.value, place, ties
            ):
                self.digits += 1
            if self.complete and not self.numeral and place_of(self.shown) > place:
                self.numeral = as_numeral(to_place(self.value, place))  # 18.0 before 18.0, not 18.
        return self


def typed(numeral: Numeral, unit: Unit = ONE, worth: float = 1.0) -> Amount:
    return Amount(float(numeral), unit, numeral=numeral, worth=worth)


def exact(value: float, unit: Unit = ONE, digits: int = 4) -> Amount:
    """A number that prints in full if it is short, as 293.15 is."""
    whole = Amount(value, unit, max(6, digits))
    return whole if whole.complete else Amount(value, unit, digits)


def finely(value: float, unit: Unit, width: float) -> Amount:
    """With enough digits to tell it from the other end of a range of this width."""
    digits = magnitude(value) - magnitude(width) + 2 if width and math.isfinite(width) else 4
    return exact(value, unit, min(12, max(4, digits)))


def in_other_unit(amount: Amount, conversion: Conversion) -> Amount:
    """Between metric units a typed number keeps its digits: 25.00 mm is 0.02500 m."""
    if amount.numeral and conversion.moves_the_point:
        moved = amount.numeral.shifted(round(math.log10(conversion.factor))).decimal
        whole = place_of(moved) > 0 and moved.adjusted() < 6
        return typed(as_numeral(to_place(moved, 0) if whole else moved), conversion.target)
    return exact(conversion(amount.value), conversion.target)


def percent(fraction: float, digits: int = 3) -> Amount:
    return Amount(100 * fraction, PERCENT, digits, worth=0.01)


def bracket(tree: Expression) -> Expression:
    """A sum of one term: it prints in brackets wherever a sum would."""
    return Sum((tree,))


def unsigned(tree: Expression, value: float) -> Expression:
    """The tree in bars, if the value that it stands for is negative."""
    return call("abs", tree) if value < 0 else tree


def partial(top: str, bottom: str, sign: str = r"\partial") -> Expression:
    return Quotient(Symbol(f"{sign} {top}"), Symbol(f"{sign} {bottom}"))
