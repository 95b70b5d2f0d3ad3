"""Interval arithmetic: a range that holds every value of a formula, and one for each slope.

The ranges may be too wide where a name stands twice, but are never too narrow (Moore, 1966).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product

from sphinx_uncertainty.engine.calculus.evaluation import partials_of, total
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Negation,
    Number,
    Pi,
    Product,
    Quotient,
    Sum,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS

Interval = tuple[float, float]
#: The range of a value, and that of its slope by each input that it depends on.
Enclosure = tuple[Interval, dict[str, Interval]]

_ANYTHING = (-math.inf, math.inf)
#: Where a function turns or has a pole: at this number plus any multiple of π, or else at zero.
_PERIODIC_TURNS = {"sin": math.pi / 2, "csc": math.pi / 2, "cos": 0.0, "sec": 0.0}
_PERIODIC_POLES = {"tan": math.pi / 2, "sec": math.pi / 2, "cot": 0.0, "csc": 0.0}
_TURN_AT_ZERO = ("abs", "cosh", "sech")
_POLE_AT_ZERO = ("csch", "coth", "acot", "asec", "acsc", "acsch", "acoth")


class NoRange(ArithmeticError):
    """An operation may have no finite value somewhere within the ranges of its arguments."""

    def __init__(self, node: Expression, inputs: Iterable[str] = ()) -> None:
        super().__init__(node)
        #: The operation, and the inputs that the doubtful arguments depend on.
        self.node, self.inputs = node, list(inputs)


def enclose(tree: Expression, lookup: Callable[[Expression], Enclosure]) -> Enclosure:
    """`lookup` gives the enclosure of each name, and of each number with a unit."""
    if isinstance(tree, Number | Pi):
        value = float(tree.numeral) if isinstance(tree, Number) else math.pi
        return (value, value), {}
    if not tree.children:
        return lookup(tree)
    parts = [enclose(child, lookup) for child in tree.children]
    ranges = [each for each, _ in parts]
    try:
        found = _range(tree, ranges)
        if not math.isfinite(found[1] - found[0]):
            raise OverflowError
    except (ValueError, ArithmeticError):
        doubtful = parts[1:] if isinstance(tree, Quotient) else parts
        raise NoRange(tree, (name for _, inner in doubtful for name in inner)) from None
    slopes: dict[str, Interval] = {}
    for position, (_, inner) in enumerate(parts):
        outer = _slope(tree, position, ranges, found) if inner else _ANYTHING
        for name, slope in inner.items():
            (low, high), (least, most) = times(outer, slope), slopes.get(name, (0.0, 0.0))
            slopes[name] = (least + low, most + high)
    return found, slopes


def times(a: Interval, b: Interval) -> Interval:
    ends = [x * y if x and y else 0.0 for x in a for y in b]  # Zero times infinity is zero here.
    return min(ends), max(ends)


def _holds_zero(each: Interval) -> bool:
    return each[0] <= 0 <= each[1]


def _inverse(each: Interval) -> Interval:
    if _holds_zero(each):
        raise ZeroDivisionError
    return 1 / each[1], 1 / each[0]


def _range(node: Expression, ranges: Sequence[Interval]) -> Interval:
    if isinstance(node, Sum):
        return total([low for low, _ in ranges]), total([high for _, high in ranges])
    if isinstance(node, Negation):
        return -ranges[0][1], -ranges[0][0]
    if isinstance(node, Product):
        return reduce(times, ranges)
    if isinstance(node, Quotient):
        return times(ranges[0], _inverse(ranges[1]))
    return _of_function(node.function, ranges) if isinstance(node, Call) else _power(*ranges)


def _power(base: Interval, exponent: Interval) -> Interval:
    if base[0] < 0 and exponent[0] != exponent[1]:
        raise ValueError
    values = [math.pow(x, y) for x in (*base, *[0.0] * _holds_zero(base)) for y in exponent]
    return min(values), max(values)


def _of_function(name: str, ranges: Sequence[Interval]) -> Interval:
    """Between its turns and poles, a function only rises or only falls with each argument."""
    first = ranges[0]
    if name in _PERIODIC_POLES and _multiples_of_pi(first, _PERIODIC_POLES[name]):
        raise ZeroDivisionError
    if name in _POLE_AT_ZERO and _holds_zero(first):
        raise ZeroDivisionError
    if name == "atan2" and first[0] < 0 <= first[1] and ranges[1][0] <= 0:
        raise ValueError  # It jumps from -π to π.
    turns = _multiples_of_pi(first, _PERIODIC_TURNS[name]) if name in _PERIODIC_TURNS else []
    turns += [0.0] * (name in _TURN_AT_ZERO and _holds_zero(first))
    if FUNCTIONS[name].chooses:
        low, high = (FUNCTIONS[name].compute(math, *ends) for ends in zip(*ranges, strict=True))
        return low, high
    corners = product([*first, *turns], *ranges[1:])
    values = [FUNCTIONS[name].compute(math, *corner) for corner in corners]
    return min(values), max(values)


def _multiples_of_pi(within: Interval, offset: float) -> list[float]:
    """The first two numbers in the range that are a whole multiple of π from `offset`."""
    low, high = ((end - offset) / math.pi for end in within)
    counts = range(math.ceil(low - 1e-12), math.floor(high + 1e-12) + 1)
    return [offset + count * math.pi for count in counts[:2]]


def _slope(node: Expression, position: int, ranges: list[Interval], found: Interval) -> Interval:
    """The range of an operation's derivative by its argument at `position`."""
    if isinstance(node, Sum | Negation):
        return (1.0, 1.0) if isinstance(node, Sum) else (-1.0, -1.0)
    if isinstance(node, Product):
        return reduce(times, ranges[:position] + ranges[position + 1 :], (1.0, 1.0))
    if isinstance(node, Call) and FUNCTIONS[node.function].chooses:
        return 0.0, 1.0
    try:
        if isinstance(node, Quotient):
            return times((-found[1], -found[0]) if position else (1.0, 1.0), _inverse(ranges[1]))
        if isinstance(node, Call):
            names, partials = partials_of(node.function)
            return enclose(partials[position], lambda leaf: (ranges[names.index(leaf)], {}))[0]
        base, exponent = ranges
        if position:
            return times(found, _of_function("ln", [base]))
        return times(exponent, _power(base, (exponent[0] - 1, exponent[1] - 1)))
    except (ValueError, ArithmeticError):  # As for a square root at zero.
        return _ANYTHING
