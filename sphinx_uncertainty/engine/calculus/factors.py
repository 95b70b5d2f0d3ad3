"""The plain numbers and the π in a formula, and what multiplies or divides the whole of it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Negation,
    Number,
    Pi,
    Product,
    Quotient,
    walk,
)
from sphinx_uncertainty.language.formulas.grammar import CIRCULAR

#: Only a typed number is doubted, so this is the way out for a formula that is right.
OWN_NUMBER = "or give the number a name in unc:given if it belongs to the formula"


def factors_of(node: Expression, power: int = 1) -> Iterator[tuple[Expression, int]]:
    if isinstance(node, Quotient):
        yield from factors_of(node.top, power)
        yield from factors_of(node.bottom, -power)
    elif isinstance(node, Product | Negation):
        for child in node.children:
            yield from factors_of(child, power)
    else:
        yield node, power


def numbers_in(tree: Expression) -> list[float]:
    return [float(node.numeral) for node in walk(tree) if isinstance(node, Number)]


def angles_in(tree: Expression) -> list[Expression]:
    """The argument of each sine, or the like."""
    calls = (node for node in walk(tree) if isinstance(node, Call))
    return [each.arguments[0] for each in calls if each.function in CIRCULAR]


def has_pi(tree: Expression) -> bool:
    """π itself, or a typed 3.14 or 6.283."""
    typed = any(abs(n / m - 1) < 1e-3 for n in numbers_in(tree) for m in (math.pi, math.tau))
    return typed or any(isinstance(node, Pi) for node in walk(tree))


def pi_power(tree: Expression) -> int:
    """1 where π multiplies the whole formula, and -1 where it divides it."""
    return sum(power for node, power in factors_of(tree) if not node.children and has_pi(node))
