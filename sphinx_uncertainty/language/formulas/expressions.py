"""The tree of a formula, in the author's own order. Derivatives and printed lines use it too."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.numerals import Numeral


class Expression:
    """A node of the tree. A subclass without children is a leaf."""

    @property
    def children(self) -> tuple[Expression, ...]:
        return ()

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return self


@dataclass(frozen=True)
class Number(Expression):
    numeral: Numeral


@dataclass(frozen=True)
class Pi(Expression):
    pass


@dataclass(frozen=True)
class Name(Expression):
    """A name as typed or, once the engine has resolved it, a quantity's id."""

    name: str


@dataclass(frozen=True)
class Literal(Expression):
    """An exact number with a unit, such as `20 [°C]`."""

    numeral: Numeral
    unit: Unit


@dataclass(frozen=True)
class BareUnit(Literal):
    """One of a unit, which prints without the 1: the mol/L of H/(mol/L)."""

    #: The id of the quantity that `numbers-in` converts to this unit, and then divides by it.
    of: str = ""


@dataclass(frozen=True)
class Negation(Expression):
    operand: Expression

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.operand,)

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Negation(*children)


@dataclass(frozen=True)
class Sum(Expression):
    """`a - b` is the sum of `a` and the negation of `b`."""

    terms: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.terms

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Sum(children)


@dataclass(frozen=True)
class Product(Expression):
    factors: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.factors

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Product(children)


@dataclass(frozen=True)
class Quotient(Expression):
    top: Expression
    bottom: Expression

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.top, self.bottom)

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Quotient(*children)


@dataclass(frozen=True)
class Raised(Expression):
    base: Expression
    exponent: Expression

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.base, self.exponent)

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Raised(*children)


@dataclass(frozen=True)
class Call(Expression):
    function: str
    arguments: tuple[Expression, ...]
    #: Typed as `log`, which is worked as ln unless the convention names its base.
    is_bare_log: bool = field(default=False, compare=False)

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.arguments

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Call(self.function, children, self.is_bare_log)


def integer(value: int) -> Expression:
    return Number(Numeral(Decimal(value))) if value >= 0 else Negation(integer(-value))


def bare_unit(unit: Unit, of: str = "") -> BareUnit:
    return BareUnit(Numeral(Decimal(1)), unit, of)


def add(*terms: Expression) -> Expression:
    return Sum(terms) if len(terms) > 1 else terms[0] if terms else integer(0)


def subtract(a: Expression, b: Expression) -> Expression:
    return Sum((a, Negation(b)))


def multiply(*factors: Expression) -> Expression:
    return Product(factors) if len(factors) > 1 else factors[0] if factors else integer(1)


def square(base: Expression) -> Expression:
    return Raised(base, integer(2))


def call(function: str, *arguments: Expression) -> Expression:
    return Call(function, arguments)


def walk(tree: Expression) -> Iterator[Expression]:
    """Every node, parents first, in reading order."""
    stack = [tree]
    while stack:
        node = stack.pop()
        yield node
        stack += node.children[::-1]


def names_in(tree: Expression) -> list[str]:
    return list(dict.fromkeys(node.name for node in walk(tree) if isinstance(node, Name)))


def size(tree: Expression) -> int:
    return sum(1 for _ in walk(tree))


def substitute(tree: Expression, swap: Callable[[Expression], Expression | None]) -> Expression:
    """Replace each node for which `swap` gives a replacement, from the top down."""
    replacement = swap(tree)
    if replacement is not None:
        return replacement
    children = tree.children
    return tree.rebuilt(tuple([substitute(each, swap) for each in children])) if children else tree


def spell(tree: Expression, name: Callable[[str], str] = str) -> str:
    """The tree as an author would type it, for a message."""

    def part(node: Expression, *loose: type) -> str:
        return f"({spell(node, name)})" if isinstance(node, loose) else spell(node, name)

    match tree:
        case Number(numeral):
            return str(numeral)
        case Name(typed):
            return name(typed)
        case BareUnit():
            return f"[{tree.unit}]"
        case Literal(numeral, unit):
            return f"{numeral}°" if str(unit) == "°" else f"{numeral} [{unit}]"
        case Negation(operand):
            return "-" + part(operand, Sum, Negation)
        case Sum(terms):
            return " + ".join(part(term, Sum) for term in terms).replace("+ -", "- ")
        case Product(factors):
            return "*".join(part(factor, Sum, Negation) for factor in factors)
        case Quotient(top, bottom):
            return f"{part(top, Sum)}/{part(bottom, Sum, Negation, Product, Quotient)}"
        case Raised():
            loose = (Sum, Negation, Product, Quotient, Raised)
            return "^".join(part(child, *loose) for child in tree.children)
        case Call(function, arguments):
            return f"{function}({', '.join(part(argument) for argument in arguments)})"
    return "pi"
