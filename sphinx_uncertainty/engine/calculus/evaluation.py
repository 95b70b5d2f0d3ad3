"""The value of a formula and its slopes, by forward differentiation of the author's own tree.

A value is a float or, for a column or a Monte Carlo sample, a NumPy array. A float outside a
function's domain raises `OutOfDomain`; an array holds NaN there, for the caller to count.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from operator import add, mul
from types import SimpleNamespace
from typing import Any

from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Name,
    Negation,
    Number,
    Pi,
    Product,
    Quotient,
    Raised,
    Sum,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS

#: A float, or a NumPy array with one entry a row. Not spelt out, so that NumPy loads on need.
Values = Any
Slopes = dict[str, Values]
Lookup = Callable[[Expression], Values]

_NOISE = 4 * sys.float_info.epsilon
_SCALARS = (int, float)


class OutOfDomain(ArithmeticError):
    def __init__(self, node: Expression, arguments: Sequence[Values], slope: bool = False) -> None:
        super().__init__(node)
        self.node, self.arguments = node, arguments
        #: The value exists, but not its derivative.
        self.slope = slope


class Implicit(Expression):
    """A function of its children that is no formula, such as the root of an equation."""

    @property
    def effort(self) -> int:
        """About how many operations one value takes."""
        raise NotImplementedError

    def compute(self, arguments: Sequence[Values]) -> Values:
        raise NotImplementedError

    def linearise(
        self, arguments: Sequence[Values], positions: Sequence[int]
    ) -> tuple[Values, Sequence[Values]]:
        """The value, and its derivative by the argument at each of `positions`."""
        raise NotImplementedError


def is_column(value: Values) -> bool:
    return not isinstance(value, _SCALARS)


def in_row(values: Values, row: int) -> float:
    return float(values[row] if is_column(values) else values)


def in_first_row(values: Values) -> float:
    """Of a column, the first value that isn't blank."""
    return float(values[(values == values).argmax()] if is_column(values) else values)


def denoise(value: Values, scale: Values) -> Values:
    """Zero, where a value is only what rounding left of numbers of this size that cancel."""
    if is_column(value):
        kept = abs(value) > _NOISE * scale
        return value if kept.all() and kept.shape == value.shape else value * kept
    return 0.0 if abs(value) <= _NOISE * scale < math.inf else value  # An overflow is no noise.


def times(a: Values, b: Values) -> Values:
    """The product, without copying a column for a factor of one."""
    if isinstance(a, float) and a == 1 and is_column(b):
        return b
    return a if isinstance(b, float) and b == 1 and is_column(a) else a * b


def total(terms: Sequence[Values]) -> Values:
    if len(terms) == 1:
        return terms[0]
    return denoise(reduce(add, terms), reduce(add, map(abs, terms))) if terms else 0.0


@cache
def _library(columns: bool, careful: bool) -> Any:
    """`math` or `numpy`. The careful ones know that cos 90° is 0, and so that tan 90° is not."""
    if columns:
        import numpy

    module: Any = numpy if columns else math
    if not careful:
        return module
    exact = {
        "sin": lambda x: denoise(module.sin(x), abs(x)),
        "cos": lambda x: denoise(module.cos(x), abs(x)),
    }
    return SimpleNamespace(**{**vars(module), **exact})


def _apply(node: Expression, arguments: Sequence[Values], careful: bool) -> Values:
    try:
        if isinstance(node, Product):
            value = reduce(mul, arguments)
        elif isinstance(node, Quotient):
            value = arguments[0] / arguments[1]
        elif isinstance(node, Sum):
            value = total(arguments) if careful else reduce(add, arguments)
        elif isinstance(node, Negation):
            value = -arguments[0]
        elif isinstance(node, Raised):
            value = (pow if any(map(is_column, arguments)) else math.pow)(*arguments)
        else:
            assert isinstance(node, Call)
            library = _library(any(map(is_column, arguments)), careful)
            value = FUNCTIONS[node.function].compute(library, *arguments)
    except (ValueError, ArithmeticError):
        raise OutOfDomain(node, arguments) from None
    if isinstance(value, _SCALARS) and not math.isfinite(value):
        raise OutOfDomain(node, arguments)
    return value


def _leaf(node: Expression, lookup: Lookup) -> Values:
    if isinstance(node, Number):
        return float(node.numeral)
    return math.pi if isinstance(node, Pi) else lookup(node)


def evaluate(tree: Expression, lookup: Lookup, careful: bool = True) -> Values:
    """`lookup` gives each leaf's value. Without `careful`, noise stays and arrays are faster."""
    children = tree.children
    if isinstance(tree, Implicit):
        return tree.compute([evaluate(child, lookup, careful) for child in children])
    if not children:
        return _leaf(tree, lookup)
    return _apply(tree, [evaluate(child, lookup, careful) for child in children], careful)


def constant_value(tree: Expression) -> float | None:
    """The value of a tree that holds nothing but plain numbers."""

    def refuse(leaf: Expression) -> float:
        raise OutOfDomain(leaf, ())

    try:
        return float(evaluate(tree, refuse))
    except OutOfDomain:
        return None


def linearise(
    tree: Expression, lookup: Lookup, seeds: Mapping[str, float], careful: bool = True
) -> tuple[Values, Slopes]:
    """The value, and its slope by each name in `seeds`, which gives that name's own slope."""
    if isinstance(tree, Implicit):  # Its children are leaves, each of them once.
        varying = {
            position: leaf.name
            for position, leaf in enumerate(tree.children)
            if isinstance(leaf, Name) and leaf.name in seeds
        }
        value, outers = tree.linearise([lookup(leaf) for leaf in tree.children], list(varying))
        pairs = zip(varying.values(), outers, strict=True)
        return value, {name: times(outer, seeds[name]) for name, outer in pairs}
    if not tree.children:
        varies = isinstance(tree, Name) and tree.name in seeds
        own = {tree.name: seeds[tree.name]} if varies and isinstance(tree, Name) else {}
        return _leaf(tree, lookup), own
    parts = [linearise(child, lookup, seeds, careful) for child in tree.children]
    arguments = [value for value, _ in parts]
    value = _apply(tree, arguments, careful)
    terms: dict[str, list[Values]] = {}
    for position, (_, slopes) in enumerate(parts):
        if not slopes:
            continue
        try:
            outer = _slope(tree, position, arguments, value)
        except (ValueError, ArithmeticError):
            raise OutOfDomain(tree, arguments, slope=True) from None
        if not is_column(outer) and not math.isfinite(outer):
            raise OutOfDomain(tree, arguments, slope=True)
        for name, inner in slopes.items():
            terms.setdefault(name, []).append(times(outer, inner))
    return value, {name: total(each) for name, each in terms.items()}


def _slope(node: Expression, position: int, arguments: list[Values], value: Values) -> Values:
    """The derivative of one operation by its argument at `position`."""
    if isinstance(node, Sum):
        return 1.0
    if isinstance(node, Negation):
        return -1.0
    if isinstance(node, Product):
        return reduce(mul, arguments[:position] + arguments[position + 1 :])
    if isinstance(node, Quotient):
        return (-value if position else 1.0) / arguments[1]
    if isinstance(node, Raised):
        base, exponent = arguments
        if position:
            return value * _library(is_column(base), False).log(base)
        return exponent * _apply(node, [base, exponent - 1], careful=True)
    assert isinstance(node, Call)
    if FUNCTIONS[node.function].chooses:  # Of equal arguments, the first.
        earlier = sum(each == value for each in arguments[:position])
        return 1.0 * (arguments[position] == value) * (earlier == 0)
    names, partials = partials_of(node.function)
    return evaluate(partials[position], lambda leaf: arguments[names.index(leaf)])


@cache
def partials_of(function: str) -> tuple[list[Expression], tuple[Expression, ...]]:
    """A function's arguments as names, and its derivative by each in terms of them."""
    names: list[Expression] = [Name(each) for each in FUNCTIONS[function].arguments]
    return names, FUNCTIONS[function].partials(*names)
