"""A tree as TeX and as text, with an estimate of its width."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache

from sphinx_uncertainty.language.formulas.expressions import (
    BareUnit,
    Call,
    Expression,
    Literal,
    Negation,
    Number,
    Pi,
    Product,
    Quotient,
    Raised,
    Sum,
    multiply,
)
from sphinx_uncertainty.language.formulas.grammar import CIRCULAR, HYPERBOLIC
from sphinx_uncertainty.solution.base.blocks import Math
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, UnitLeaf
from sphinx_uncertainty.solution.equations.notation import (
    is_compound,
    numeral_math,
    superscript,
    symbol_math,
    tex_width,
    unit_math,
    with_unit,
)

_IN_TEX = {"exp", "ln", "sinh", "cosh", "tanh", "coth", *CIRCULAR}
_SPECIAL = {
    "log10": r"\log_{10}",
    "log2": r"\log_{2}",
    **{f"a{name}": rf"\arc{name}" for name in ("sin", "cos", "tan")},
}


# Never changed, but made so often that freezing it costs a tenth of a build.
@dataclass(slots=True)
class Box:
    tex: str
    text: str
    width: float
    #: Holds a fraction, so that brackets around it must stretch.
    tall: bool = False

    def __add__(self, other: Box) -> Box:
        if other is EMPTY or self is EMPTY:
            return self if other is EMPTY else other
        return Box(
            self.tex + other.tex,
            self.text + other.text,
            self.width + other.width,
            self.tall or other.tall,
        )


EMPTY = Box("", "", 0)
PLUS, MINUS = Box(" + ", " + ", 1.25), Box(" - ", " - ", 1.25)
TIMES = Box(r" \times ", " × ", 1.25)
_THIN, _SLASH = Box(r"\,", " ", 0.17), Box("/", "/", 0.5)
_Known = dict[tuple[int, bool], tuple[Box, Expression]]
_KNOWN: ContextVar[_Known | None] = ContextVar("known", default=None)


def box(math: Math) -> Box:
    return Box(math.tex, math.text, tex_width(math.tex))


@lru_cache(maxsize=4096)
def _symbol(tex: str) -> Box:
    return box(symbol_math(tex))


def inline(tree: Expression) -> Math:
    """For a sentence or a table cell, where a fraction is written with a slash."""
    if isinstance(tree, Amount):
        return tree.math
    flat = typeset(tree, flat=True)
    return Math(flat.tex, flat.text)


def fenced(inner: Box, left: str = "(", right: str = ")") -> Box:
    text = f"{left}{inner.text}{right}"
    if inner.tall or left == "|":
        tex = rf"\left{left}{inner.tex}\right{right}"
        return Box(tex, text, inner.width + (1.0 if left == "|" else 1.7), inner.tall)
    return Box(f"{left}{inner.tex}{right}", text, inner.width + 0.8)


def function_name(function: str) -> Box:
    name = f"arc{function[1:]}" if function[1:] in CIRCULAR else function
    name = f"ar{function[1:]}" if function[1:] in HYPERBOLIC else name
    tex = rf"\{name}" if name in _IN_TEX else _SPECIAL.get(function, rf"\operatorname{{{name}}}")
    return Box(tex, name, 0.5 * len(name) + 0.2)


def is_negative(tree: Expression) -> bool:
    """Whether the tree prints with a minus sign in front."""
    if isinstance(tree, Amount):
        return tree.shown < 0
    if isinstance(tree, Literal):
        return tree.numeral.mantissa < 0
    return isinstance(tree, Negation)


def signed_terms(tree: Sum) -> list[tuple[Box, Expression, bool]]:
    """Each term with the sign before it, and whether it needs brackets."""
    terms = []
    for position, term in enumerate(tree.terms):
        sign = PLUS if position else EMPTY
        if isinstance(term, Negation):
            sign, term = MINUS if position else Box("-", "-", 0.8), term.operand
        terms.append(
            (sign, term, isinstance(term, Sum) or (sign is not EMPTY and is_negative(term)))
        )
    return terms


def factors_of(tree: Expression) -> list[Expression]:
    if not isinstance(tree, Product):
        return [tree]
    return [each for factor in tree.factors for each in factors_of(factor)]


def needs_brackets(factor: Expression, flat: bool = False) -> bool:
    """Whether a factor of a product does. A substituted number always stands in brackets."""
    if isinstance(factor, Quotient):
        return flat or _is_plain_number(factor)
    if isinstance(factor, BareUnit):
        return False
    return isinstance(factor, Sum | Negation | Amount | Literal)


@contextmanager
def remembering() -> Iterator[_Known]:
    """Keep and yield all that is typeset, since line breaking tries each part many times.

    No amount's digits may change in this block.
    """
    known: _Known = {}
    token = _KNOWN.set(known)
    try:
        yield known
    finally:
        _KNOWN.reset(token)


def typeset(tree: Expression, flat: bool = False) -> Box:
    known = _KNOWN.get()
    if known is None:
        return _typeset(tree, flat)
    if (found := known.get(key := (id(tree), flat))) is None:
        found = known[key] = _typeset(tree, flat), tree  # Kept, so that its id stays its own.
    return found[0]


def _typeset(tree: Expression, flat: bool) -> Box:
    match tree:
        case Amount():
            return box(tree.math)
        case Symbol():
            return _symbol(tree.tex)
        case Number(numeral):
            if numeral.power and numeral.mantissa == 1:
                return box(Math(f"10^{{{numeral.power}}}", str(numeral)))
            return box(numeral_math(numeral))
        case BareUnit():
            return box(unit_math(tree.unit))
        case Literal(numeral, unit):
            return box(with_unit(numeral_math(numeral), unit))
        case Relation(left, right, sign):
            return typeset(left, flat) + box(sign) + typeset(right, flat)
        case UnitLeaf(unit):
            return box(unit_math(unit))
        case Negation():
            return typeset(Sum((tree,)), flat)
        case Sum():
            result = EMPTY
            for lead, term, bracketed in signed_terms(tree):
                inner = typeset(term, flat)
                # A slashed fraction starts with its numerator's sign.
                doubled = lead is not EMPTY and inner.tex.startswith("-")
                result += lead + (fenced(inner) if bracketed or doubled else inner)
            return result
        case Product():
            return _product(factors_of(tree), flat)
        case Quotient():
            return _quotient(tree, flat)
        case Raised():
            return _raised(tree, flat)
        case Call():
            return _call(tree, flat)
    assert isinstance(tree, Pi), tree
    return Box(r"\pi", "π", 0.6)


def _product(factors: list[Expression], flat: bool) -> Box:
    result, before = EMPTY, None
    for factor in factors:
        inner = typeset(factor, flat)
        # The unit that ends a formula needs none, as in 10^(-pH) mol/L.
        inside = isinstance(factor, BareUnit) and factor is not factors[-1]
        if needs_brackets(factor, flat) or (inside and not _is_simple(factor)):
            inner = fenced(inner)
        elif isinstance(factor, Quotient):
            inner = Box(inner.tex, f"({inner.text})", inner.width, inner.tall)
        if before is not None:
            result += _between(before, factor, result, inner)
        result, before = result + inner, factor
    return result


def _between(before: Expression, factor: Expression, left: Box, right: Box) -> Box:
    # 2·3 must not read as 23, nor 2·½ as two and a half.
    is_fraction = isinstance(factor, Quotient) and right.text.lstrip("(")[0].isdigit()
    is_number = isinstance(before, Number) or (
        isinstance(before, Quotient) and all(isinstance(c, Number) for c in before.children)
    )
    has_power = isinstance(before, Number) and before.numeral.power
    if right.tex[0].isdigit() or has_power or (is_number and is_fraction):
        return TIMES
    is_function = isinstance(before, Call) and before.function not in ("sqrt", "abs")
    if is_function and isinstance(factor, Amount):  # ln(2)(3 m) could be the logarithm of 6 m.
        return TIMES
    if right.tex.startswith(("(", r"\left")) and (
        left.text[-1] == ")" or isinstance(before, Number)
    ):
        return EMPTY
    if isinstance(before, Number) and isinstance(factor, Pi):
        return EMPTY
    return _THIN


def _quotient(tree: Quotient, flat: bool) -> Box:
    top, bottom = tree.top, tree.bottom
    # a/b/c is a over b c, but a unit that divides stays apart.
    while isinstance(top, Quotient) and not _is_derivative(top):
        if isinstance(top.bottom, BareUnit) or isinstance(bottom, BareUnit):
            break
        bottom = multiply(top.bottom, bottom)
        top = top.top
    above, below = typeset(top, flat), typeset(bottom, flat)
    flat = flat or _is_plain_number(tree)
    loose_top = isinstance(top, Sum) or _has_unit(top)
    loose_bottom = isinstance(bottom, Sum | Product | Quotient | Negation) or not _is_simple(bottom)
    slashed = (fenced(above) if loose_top else above) + _SLASH
    slashed += fenced(below) if loose_bottom else below
    if flat:
        return slashed
    # TeX would shrink a fraction within a fraction, and with it the digits that students read.
    tex = rf"\frac{{{_full_size(above)}}}{{{_full_size(below)}}}"
    return Box(tex, slashed.text, max(above.width, below.width) + 0.3, tall=True)


def _is_plain_number(tree: Quotient) -> bool:
    """Whether it is like H/(mol/L), which keeps its slash."""
    return isinstance(tree.bottom, BareUnit) and not tree.top.children


def _is_derivative(tree: Quotient) -> bool:
    return isinstance(tree.top, Symbol) and tree.top.tex.startswith(r"\partial")


def _full_size(inner: Box) -> str:
    return inner.tex.replace(r"\frac{", r"\dfrac{")


def _has_unit(tree: Expression) -> bool:
    if isinstance(tree, BareUnit):
        return not _is_simple(tree)
    return isinstance(tree, Amount | Literal) and bool(tree.unit)


def _is_simple(tree: Expression) -> bool:
    """Not a leaf that reads as several things: a number with a unit, a sign or a power of ten."""
    if isinstance(tree, BareUnit):
        return [power for _, power in tree.unit.factors] == [1]
    if isinstance(tree, Amount | Literal | Number):
        text = typeset(tree).text
        return not _has_unit(tree) and text.replace(".", "").isdigit()
    return True


def _raised(tree: Raised, flat: bool) -> Box:
    exponent, base = typeset(tree.exponent, flat=True), tree.base
    raised = Box(f"^{{{exponent.tex}}}", superscript(exponent.text), 0.72 * exponent.width)
    whole = isinstance(tree.exponent, Number) and exponent.text.isdigit()
    if isinstance(base, Call) and base.function in CIRCULAR + HYPERBOLIC and whole:
        return function_name(base.function) + raised + fenced(typeset(base.arguments[0], flat))
    if isinstance(base, Symbol):
        bare = not is_compound(base.tex)
    elif isinstance(base, BareUnit):
        bare = _is_simple(base)
    elif isinstance(base, Call):
        bare = base.function == "abs"
    else:
        bare = isinstance(base, Pi) or (isinstance(base, Number) and _is_simple(base))
    # (d/D)⁴ reads better than a raised stack, inside what is often a fraction already.
    short = isinstance(base, Quotient) and all(isinstance(c, Symbol) for c in base.children)
    inner = typeset(base, flat or (short and exponent.text != "2"))
    if isinstance(base, Product) and inner.tex.startswith("("):  # [(a)(b)]², not ((a)(b))².
        return fenced(inner, "[", "]") + raised
    return (inner if bare else fenced(inner)) + raised


def _call(tree: Call, flat: bool) -> Box:
    inner = typeset(tree.arguments[0], flat)
    if tree.function == "sqrt":
        return Box(rf"\sqrt{{{inner.tex}}}", f"√({inner.text})", inner.width + 1.1, inner.tall)
    if tree.function == "abs":
        return fenced(inner, "|", "|")
    for argument in tree.arguments[1:]:
        inner += Box(r",\, ", ", ", 0.6) + typeset(argument, flat)
    return function_name(tree.function) + fenced(inner)
