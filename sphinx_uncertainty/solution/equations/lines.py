"""Printed equations, and the digits that make each come out right on a student's calculator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from sphinx_uncertainty.engine.calculus.algebra import number as rational_number
from sphinx_uncertainty.engine.calculus.evaluation import OutOfDomain, evaluate
from sphinx_uncertainty.engine.units.conversions import Conversion, Ratio, ratios
from sphinx_uncertainty.language.formulas.expressions import (
    BareUnit,
    Expression,
    Literal,
    Number,
    Quotient,
    Raised,
    add,
    multiply,
    subtract,
    walk,
)
from sphinx_uncertainty.language.units.model import ONE
from sphinx_uncertainty.solution.base.rounding import magnitude, place_of, shortest, to_place
from sphinx_uncertainty.solution.equations.amounts import (
    MOST_DIGITS,
    Amount,
    UnitLeaf,
    bracket,
    exact,
)
from sphinx_uncertainty.solution.equations.notation import as_numeral


@dataclass(eq=False)
class Line:
    """`left = side = side = ...`"""

    left: Expression
    sides: list[Expression] = field(default_factory=list)
    #: Arithmetic that is printed in the line, each with the answer that is printed for it.
    checks: list[tuple[Expression, Amount]] = field(default_factory=list)

    def equals(self, *sides: Expression) -> Line:
        self.sides += sides
        return self

    def gives(self, numbers: Expression, answer: Amount) -> Line:
        self.checks.append((numbers, answer))
        return self.equals(numbers, answer)

    def converts(
        self,
        numbers: Expression,
        before: Amount,
        conversion: Conversion,
        after: Amount,
        with_factor: bool = True,
    ) -> Line:
        """`numbers` make `before`, which the conversion turns into `after`.

        A pure number needs no factor to become a percentage, or any other power of ten.
        """
        if conversion.trivial or not (after.value or conversion.shift):
            return self.gives(numbers, after)
        pure = conversion.moves_the_point and not (conversion.source and conversion.target)
        if numbers.children:
            self.checks.append((numbers, before))
            self.checks.append((converted(numbers, conversion), after))
            self.equals(numbers)
        elif isinstance(numbers, Amount):
            before = numbers
        if conversion.shift:
            self.equals(before)
            return self.gives(converted(Bare(before), conversion), after)
        if with_factor and not pure:
            return self.gives(converted(before, conversion), after)
        self.checks.append((converted(before, conversion), after))
        return self.equals(before, after)


class Bare(Amount):
    """Another amount's number without its unit, whatever digits that amount ends up with."""

    def __init__(self, amount: Amount) -> None:
        self.amount = amount
        self.value, self.unit = amount.value, ONE
        self.numeral, self.worth, self.in_pi = amount.numeral, 1.0, False

    @property
    def digits(self) -> int:
        return self.amount.digits

    @digits.setter
    def digits(self, digits: int) -> None:
        self.amount.digits = digits


def constant(value: float) -> Expression:
    return Number(as_numeral(shortest(value, 12)))


def converted(tree: Expression, conversion: Conversion) -> Expression:
    """The tree times the factors that change its unit, or taken to another temperature scale."""
    if not conversion.shift:
        pairs, lump = ratios(conversion)
        return multiply(tree, *map(_factor, [*pairs, *([lump] if lump else [])]))

    def shifted(value: Expression, by: float) -> Expression:
        return (add if by > 0 else subtract)(value, constant(round(abs(by), 8)))

    factor, shift = conversion.factor, conversion.shift
    if factor < 1:  # (68 - 32)/1.8
        tree = Quotient(shifted(tree, shift / factor), constant(1 / factor))
    else:  # 1.8 × 20 + 32
        tree = shifted(tree if factor == 1 else multiply(constant(factor), tree), shift)
    return multiply(tree, UnitLeaf(conversion.target))


def _factor(ratio: Ratio) -> Expression:
    if ratio.power == 3 and {ratio.top, ratio.bottom} == {1, 10}:  # 1000 cm³ are 1 dm³.
        ratio = Ratio(ratio.top**3, ratio.top_unit**3, ratio.bottom**3, ratio.bottom_unit**3)
    top, bottom = exact(ratio.top, ratio.top_unit, 5), exact(ratio.bottom, ratio.bottom_unit, 5)
    for upper, lower in ((top, bottom), (bottom, top)):
        # 1 rad / 57.296° is π rad / 180°, and 1 rpm is 2π rad / 60 s.
        for multiple in (2, 1) if not (top.complete and bottom.complete) else ():
            count = multiple * math.pi * lower.value / upper.value
            if round(count) in (1, 60, 3600, 180, 10800, 648000) and _is_whole(count):
                upper.value, upper.in_pi = multiple * math.pi, True
                lower.value = round(count)
                break
    whole = bottom.value == 1 and not bottom.unit
    fraction = top if whole else Quotient(top, bottom)
    if ratio.power == 1:
        return fraction if whole else bracket(fraction)
    return Raised(fraction, rational_number(Fraction(ratio.power)))


def _is_whole(count: float) -> bool:
    return abs(count - round(count)) < 1e-9 * count


def key_in(tree: Expression) -> float | None:
    """What a calculator makes of the printed numbers."""

    def printed(leaf: Expression) -> float:
        if isinstance(leaf, Literal) and not isinstance(leaf, BareUnit):
            return float(leaf.numeral) * leaf.unit.scale
        return leaf.keyed if isinstance(leaf, Amount) else 1.0

    try:
        return float(evaluate(tree, printed))
    except OutOfDomain:
        return None


def unrounded(numbers: Expression) -> float:
    def whole(leaf: Expression) -> float:
        if isinstance(leaf, BareUnit):
            return 1.0
        assert isinstance(leaf, Amount)
        return leaf.value * leaf.worth

    return float(evaluate(numbers, whole))


def comes_to(numbers: Expression, answer: Amount) -> bool:
    """Whether arithmetic for the page, at full precision, gives what the engine found."""
    try:
        return math.isclose(unrounded(numbers), answer.value, rel_tol=1e-7)
    except OutOfDomain:
        return False


def _agrees(numbers: Expression, answer: Amount) -> bool:
    found, shown = key_in(numbers), answer.shown
    if found is None:
        return False
    if not shown:  # Rounded terms that cancel leave a remainder, however many digits they have.
        return True
    place = place_of(shown)
    if answer.complete and not answer.numeral:  # A printed 0.3 claims to be 0.3000.
        place = min(place, magnitude(answer.value) - min(answer.digits, 4) + 1)
    return to_place(found / answer.worth, place) == shown


def settle(lines: Sequence[Line]) -> None:
    """Give the operands more digits until every line's arithmetic gives its printed answer."""
    # Later lines go first, since their operands are the answers of earlier ones.
    checks = [check for line in reversed(lines) for check in reversed(line.checks)]
    checks += [pair for line in reversed(lines) for pair in _repeats(line)]
    for numbers, answer in checks:
        answer.worked_from += (numbers,)
    settle_checks(checks)


def settle_checks(checks: Sequence[tuple[Expression, Amount]]) -> None:
    """The same, for pairs of printed arithmetic and its answer, the last on the page first."""
    lengthened: set[Amount] = set()
    changed = True
    while changed:
        changed = False
        for numbers, answer in checks:
            while not _agrees(numbers, answer) and (operand := _roughest(numbers, answer)):
                # An answer that lies near a tie would draw digit after digit from its operands.
                is_long = operand.digits > answer.digits + 1
                if is_long and answer not in lengthened and _is_near_a_tie(answer):
                    lengthened.add(operand := answer)
                operand.digits += 1
                changed = True


def _is_near_a_tie(answer: Amount) -> bool:
    left_over = abs(answer.value - float(answer.shown)) / 10.0 ** place_of(answer.shown)
    return not answer.complete and left_over > 0.45


def _repeats(line: Line) -> list[tuple[Expression, Amount]]:
    """A figure that a line only restates, as in ∂A/∂x = y = 0.56 = 0.5585, can't gain digits."""
    return [
        (first, second)
        for first, second in pairwise(line.sides)
        if isinstance(first, Amount)
        and isinstance(second, Amount)
        and math.isclose(first.value * first.worth, second.value * second.worth)
    ]


def _roughest(numbers: Expression, answer: Amount) -> Amount | None:
    """The operand whose rounding harms the answer most, if any has more digits to give."""
    loose = [
        leaf
        for leaf in dict.fromkeys(node for node in walk(numbers) if isinstance(node, Amount))
        if not leaf.complete and leaf is not answer
    ]
    if len(loose) < 2:
        return loose[0] if loose else None
    before = key_in(numbers)

    def harm(leaf: Amount) -> float:
        digits, leaf.digits = leaf.digits, MOST_DIGITS
        after = key_in(numbers)
        leaf.digits = digits
        return abs(after - before) if after is not None and before is not None else -digits

    return max(loose, key=harm)
