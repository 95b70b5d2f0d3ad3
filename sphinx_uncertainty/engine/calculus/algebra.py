"""Just enough algebra to write a derivative as a textbook would, in the author's own order.

A computer algebra system sorts factors, splits roots and evaluates cos 45°, and undoing that costs
more than the calculus. So a term here is a coefficient times powers of the author's own subtrees.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm, prod

from sphinx_uncertainty.language.formulas.expressions import (
    BareUnit,
    Call,
    Expression,
    Literal,
    Name,
    Negation,
    Number,
    Pi,
    Product,
    Quotient,
    Raised,
    Sum,
    add,
    call,
    integer,
    multiply,
    size,
)
from sphinx_uncertainty.language.words.numerals import Numeral

_HALF = Fraction(1, 2)
# Multiplying out stops at this many terms, as nothing that long will come out tidier.
_MOST_TERMS = 24
_COEFFICIENT_BITS = 30


@dataclass(frozen=True)
class Term:
    coefficient: Fraction = Fraction(1)
    powers: tuple[tuple[Expression, Fraction], ...] = ()

    def __mul__(self, other: Term) -> Term:
        powers = dict(self.powers)
        for base, exponent in other.powers:
            powers[base] = powers.get(base, 0) + exponent
        term = Term(self.coefficient * other.coefficient, tuple(p for p in powers.items() if p[1]))
        # √(a·b) times itself is a product again, whose factors may cancel.
        for base, exponent in term.powers:
            if exponent.denominator == 1 and isinstance(base, Product | Quotient | Negation):
                rest = Term(term.coefficient, tuple(p for p in term.powers if p[0] is not base))
                return rest * raised(base, exponent)
        return term


def scalar(value: Fraction | int) -> Term:
    return Term(Fraction(value))


def rational(tree: Expression) -> Fraction | None:
    """The exact value of a number, or of a quotient of numbers."""
    if isinstance(tree, Number):
        return Fraction(tree.numeral.decimal)
    if isinstance(tree, Negation) and (inner := rational(tree.operand)) is not None:
        return -inner
    if isinstance(tree, Quotient):
        top, bottom = rational(tree.top), rational(tree.bottom)
        return top / bottom if top is not None and bottom else None
    return None


def term_of(tree: Expression) -> Term:
    if isinstance(tree, Number) and tree.numeral.place == 0 and not tree.numeral.power:
        return scalar(int(tree.numeral.mantissa))
    if isinstance(tree, Negation):
        return scalar(-1) * term_of(tree.operand)
    if isinstance(tree, Product):
        return prod(map(term_of, tree.factors), start=Term())
    if isinstance(tree, Quotient):
        return term_of(tree.top) * raised(tree.bottom, Fraction(-1))
    if isinstance(tree, Raised) and (exponent := rational(tree.exponent)) is not None:
        return raised(tree.base, exponent)
    if isinstance(tree, Call) and tree.function == "sqrt":
        return raised(tree.arguments[0], _HALF)
    return Term(powers=((tree, Fraction(1)),))


def is_opaque(tree: Expression) -> bool:
    """Whether the tree is its own single factor, as a name, a sum or a sine is."""
    return term_of(tree) == Term(powers=((tree, Fraction(1)),))


def raised(base: Expression, exponent: Fraction) -> Term:
    """Only a whole power is spread over a product: √(x²) is not x."""
    if not exponent:
        return Term()
    if exponent.denominator == 1:
        term = term_of(base)
        digits = abs(term.coefficient.numerator * term.coefficient.denominator).bit_length() - 1
        if abs(exponent) == 1 or digits * abs(exponent) <= _COEFFICIENT_BITS:
            if not term.coefficient:
                return term
            powers = tuple((each, power * exponent) for each, power in term.powers)
            return Term(term.coefficient ** int(exponent)) * Term(powers=powers)
        base = Raised(base, integer(abs(int(exponent))))
        exponent = Fraction(1 if exponent > 0 else -1)
    return Term(powers=((base, exponent),))


def terms_of(tree: Expression) -> list[Term]:
    return [term_of(term) for term in tree.terms] if isinstance(tree, Sum) else [term_of(tree)]


def collect(terms: Iterable[Term]) -> list[Term]:
    like: dict[frozenset[tuple[Expression, Fraction]], Term] = {}
    for term in terms:
        key = frozenset(term.powers)
        if key in like:
            term = Term(like[key].coefficient + term.coefficient, like[key].powers)
        like[key] = term
    return [term for term in like.values() if term.coefficient]


def expand(terms: Sequence[Term]) -> list[Term] | None:
    """Multiply out the sums in numerators, or give up."""
    waiting, done = list(reversed(terms)), []
    while waiting:
        term = waiting.pop()
        sums = [b for b, power in term.powers if isinstance(b, Sum) and power in (1, 2, 3)]
        if not sums:
            done.append(term)
        else:
            rest = term * Term(powers=((sums[0], Fraction(-1)),))
            waiting += [rest * part for part in reversed(terms_of(sums[0]))]
        if len(waiting) + len(done) > _MOST_TERMS:
            return None
    return collect(done)


def common_factor(terms: Sequence[Term]) -> tuple[Term, list[Term]]:
    """Take out the shared factors and the common denominator."""
    tables = [dict(term.powers) for term in terms]
    bases = dict.fromkeys(base for table in tables for base in table)
    shared = [(base, min(table.get(base, Fraction(0)) for table in tables)) for base in bases]
    coefficient = Fraction(
        gcd(*(term.coefficient.numerator for term in terms)),
        lcm(*(term.coefficient.denominator for term in terms)),
    )
    if all(term.coefficient < 0 for term in terms):
        coefficient = -coefficient
    inverse = Term(1 / coefficient, tuple((base, -power) for base, power in shared if power))
    factor = Term(coefficient, tuple(pair for pair in shared if pair[1]))
    return factor, [term * inverse for term in terms]


class Writer:
    """Turns terms back into trees, with names in the order in which the author used them."""

    def __init__(self, order: Sequence[str]) -> None:
        self.order = {name: place for place, name in enumerate(order)}

    def factor(self, terms: Sequence[Term]) -> Term:
        """Several terms as one factor of a product."""
        if len(terms) == 1:
            return terms[0]
        if terms and all(term.coefficient < 0 for term in terms):
            return scalar(-1) * term_of(self.sum([scalar(-1) * term for term in terms]))
        return term_of(self.sum(terms))

    def tidy(self, terms: Sequence[Term]) -> list[Term]:
        """The terms as they are, or over one denominator if that is clearly shorter."""
        terms = collect(terms)
        if not 1 < len(terms) <= _MOST_TERMS:
            return terms
        outer, inner = common_factor(terms)
        choices = [[outer * self.factor(inner)]]
        if (expanded := expand(inner)) is not None:
            if not expanded:
                return []
            more, rest = common_factor(expanded)
            choices.insert(0, [outer * more * self.factor(rest)])
        best = min(choices, key=lambda choice: size(self.sum(choice)))
        return best if size(self.sum(best)) < 0.8 * size(self.sum(terms)) else terms

    def sum(self, terms: Sequence[Term]) -> Expression:
        if len(terms) == 2 and terms[0].coefficient < 0 < terms[1].coefficient:
            terms = terms[::-1]
        return add(*map(self.product, terms))

    def product(self, term: Term) -> Expression:
        coefficient = abs(term.coefficient)
        powers = sorted(term.powers, key=self._rank)
        lead: list[Expression] = []
        if powers and isinstance(first := powers[0][0], Number) and powers[0][1] == 1:
            # The derivative of 4.9*t^2 is 9.8 t, and that of 0.5*m*v^2 is m v.
            numerals = [b.numeral for b, power in powers if isinstance(b, Number) and power == 1]
            if coefficient.numerator != 1 or len(numerals) > 1:
                mantissa = prod(
                    (n.mantissa for n in numerals), start=Decimal(coefficient.numerator)
                )
                decades = sum(n.power for n in numerals)
                first = Number(Numeral(Decimal(f"{mantissa.normalize():f}"), decades))
            lead = [] if first.numeral.decimal == 1 else [first]
            powers = powers[len(numerals) :]
        elif coefficient.numerator != 1:
            lead = [integer(coefficient.numerator)]
        tree = multiply(*lead, *(_power(base, power) for base, power in powers if power > 0))
        below = [_power(base, -power) for base, power in powers if power < 0]
        if coefficient.denominator != 1:
            below.insert(0, integer(coefficient.denominator))
        if below:
            tree = Quotient(tree, multiply(*below))
        return Negation(tree) if term.coefficient < 0 else tree

    def _rank(self, pair: tuple[Expression, Fraction]) -> tuple[int, int]:
        base, power = pair
        if abs(power) == _HALF:
            return 4, 0
        if isinstance(base, Number):
            return 0, int(power != 1)
        if isinstance(base, Name):
            return 2, self.order.get(base.name, len(self.order))
        return {Pi: 1, Literal: 3, Call: 5, BareUnit: 9}.get(type(base), 3), 0


def is_decimal(value: Fraction) -> bool:
    """Better written 0.63 than 63/100."""
    return value.denominator > 4 and 10**12 % value.denominator == 0


def number(value: Fraction) -> Expression:
    if value < 0:
        return Negation(number(-value))
    if is_decimal(value):
        return Number(Numeral(Decimal(value.numerator) / Decimal(value.denominator)))
    top = integer(value.numerator)
    return top if value.denominator == 1 else Quotient(top, integer(value.denominator))


def _power(base: Expression, exponent: Fraction) -> Expression:
    if exponent == 1:
        return base
    return call("sqrt", base) if exponent == _HALF else Raised(base, number(exponent))
