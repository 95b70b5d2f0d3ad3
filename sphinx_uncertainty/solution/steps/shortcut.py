"""The two rules that need no derivatives: one for a sum, and one for a product of powers."""

from __future__ import annotations

import math
from fractions import Fraction

from sphinx_uncertainty.engine.calculus.algebra import Term, is_opaque, number, rational, term_of
from sphinx_uncertainty.engine.calculus.symbolic import combined
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Quotient,
    Raised,
    Sum,
    multiply,
    names_in,
)
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.memo import by_identity
from sphinx_uncertainty.solution.base.blocks import Math
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, typed, unsigned
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext, Input
from sphinx_uncertainty.solution.steps.shared.relative import relative_amount
from sphinx_uncertainty.solution.wording.templates import Draft

# With more inputs than this, a table of contributions reads better than one long line.
_MOST_INPUTS = 8


def rule_for(working: FormulaContext) -> str | None:
    """ "sum" or "power", if that rule gives the formula's uncertainty."""
    if not working.inputs or working.chained or isinstance(working.model.tree, Name):
        return None
    if working.is_correlated or (working.convention.combine == "max" and working.level.expands):
        return None
    return "sum" if _multiples(working) else "power" if _powers(working) else None


def rule_alone(working: FormulaContext) -> str | None:
    """The rule, if the working uses it in place of derivatives."""
    alone = working.shows("shortcut") and not working.shows("derivatives")
    return rule_for(working) if alone else None


def needs_converted_uncertainties(working: FormulaContext) -> bool:
    """Whether a step takes the inputs' uncertainties in the formula's units. A ratio needn't."""
    rule = rule_alone(working)
    if rule == "sum" or any(map(working.shows, ("rss", "maximum"))):
        return True
    return rule is None and working.shows("budget")


def shortcut(working: FormulaContext) -> Draft | None:
    rule, linear = rule_for(working), working.convention.combine == "max"
    if rule is None:
        return None
    facts = (_sum_rule if rule == "sum" else _power_rule)(working, linear)
    is_check = working.shows("maximum" if linear else "rss")
    facts |= {"symbol": working.symbol, "rule": rule, "linear": linear, "is_check": is_check}
    return Draft("shortcut", facts)


def _goal(working: FormulaContext, linear: bool) -> tuple[Expression, Amount]:
    symbol = working.quantity.symbol
    if linear:
        return working.level.maximum(symbol), working.maximum
    return working.level.of_result(symbol), working.combined


def _coefficients(tree: Expression, uncertain: set[str]) -> dict[str, Fraction] | None:
    """Each uncertain input's coefficient, if the tree is a sum of plain multiples of them."""
    if uncertain.isdisjoint(names_in(tree)):
        return {}
    if isinstance(tree, Name):
        return {tree.name: Fraction(1)}
    if isinstance(tree, Sum):
        scale, terms = Fraction(1), list(tree.terms)
    else:
        term = term_of(tree)
        numbers = [(rational(base), power) for base, power in term.powers]
        terms = [base for base, power in term.powers if rational(base) is None and power == 1]
        known = [n ** int(power) for n, power in numbers if n and power.denominator == 1]
        if len(terms) != 1 or terms[0] is tree or len(known) + 1 != len(numbers):
            return None
        scale = math.prod(known, start=term.coefficient)
    found: dict[str, Fraction] = {}
    for inner in (_coefficients(each, uncertain) for each in terms):
        if inner is None:
            return None
        found |= {name: found.get(name, 0) + scale * each for name, each in inner.items()}
    return found


@by_identity
def _coefficients_of(tree: Expression, *uncertain: str) -> dict[str, Fraction] | None:
    return _coefficients(tree, {*uncertain})


@by_identity
def _exponents_of(tree: Expression, *uncertain: str) -> dict[str, Fraction] | None:
    return exponents(term_of(tree), {*uncertain})


def _multiples(working: FormulaContext) -> dict[str, Fraction] | None:
    found = _coefficients_of(working.model.tree, *(each.measured.id for each in working.inputs))
    return found if found and len(found) == len(working.inputs) > 1 else None


def _sum_rule(working: FormulaContext, linear: bool) -> dict[str, object]:
    multiples = _multiples(working)
    assert multiples is not None
    symbols, numbers = [], []
    for each in working.inputs:
        multiple = abs(multiples[each.measured.id])
        symbols.append(_times(multiple, each.uncertainty_symbol))
        numbers.append(_times(multiple, each.uncertainty))
    left, answer = _goal(working, linear)
    line = working.line(left, combined(symbols, linear))
    before = working.before_scaling(answer)
    working.converts(line, combined(numbers, linear), before, working.scaling, answer)
    return {"lines": [line], "plain": all(abs(each) == 1 for each in multiples.values())}


def _times(multiple: Fraction, size: Expression) -> Expression:
    if multiple.numerator == 1 and multiple != 1:
        return Quotient(size, number(1 / multiple))
    return size if multiple == 1 else multiply(number(multiple), size)


def exponents(term: Term, uncertain: set[str]) -> dict[str, Fraction] | None:
    """Each uncertain input's exponent, if the term is a constant times powers of them."""
    found: dict[str, Fraction] = {}
    for base, power in term.powers:
        if not uncertain & set(names_in(base)):
            continue
        if isinstance(base, Name):
            inner: dict[str, Fraction] | None = {base.name: Fraction(1)}
        elif not is_opaque(base):
            inner = exponents(term_of(base), uncertain)
        else:
            return None
        if inner is None:
            return None
        for name, exponent in inner.items():
            found[name] = found.get(name, 0) + exponent * power
    return found


def _powers(working: FormulaContext) -> dict[str, Fraction] | None:
    inputs = working.inputs
    if len(inputs) > _MOST_INPUTS or not working.quantity.value or working.output.shift:
        return None
    powers = _exponents_of(working.model.tree, *(each.measured.id for each in inputs))
    if powers and all(powers.get(each.measured.id) and each.value.value for each in inputs):
        return powers
    return None


def ratio_terms(working: FormulaContext, each: Input) -> tuple[Amount, Amount]:
    """An input's uncertainty and value: as they were given, unless its scale's zero is moved."""
    if each.conversion.shift:
        return each.uncertainty, each.value
    return each.own_uncertainty, working.amounts[Name(each.measured.id)][0]


def _typed_share(each: Input) -> Amount | None:
    """The input's relative uncertainty, if it was typed as one, at the working's level."""
    source, *others = each.measured.sources
    said = source.reduction and source.reduction.typed
    if others or not said or len(said.terms) != 1 or said.terms[0].basis is not Basis.READING:
        return None
    term = said.terms[0]
    share = typed(term.number, term.unit, worth=term.unit.scale)
    is_same = math.isclose(share.keyed * abs(each.value.value), each.uncertainty.value)
    return share if is_same else None


def _power_rule(working: FormulaContext, linear: bool) -> dict[str, object]:
    inputs, powers = working.inputs, _powers(working)
    assert powers is not None
    squared = not linear and len(inputs) > 1
    symbols, numbers, named = [], [], []
    for each in inputs:
        power = powers[each.measured.id]
        factor = [] if abs(power) == 1 else [number(abs(power))]
        spread, whole = ratio_terms(working, each)
        name, value = (
            x if squared else unsigned(x, each.value.value) for x in (each.symbol, whole)
        )
        symbols.append(multiply(*factor, Quotient(each.uncertainty_symbol, name)))
        numbers.append(multiply(*factor, _typed_share(each) or Quotient(spread, value)))
        named.append(each.symbol if power == 1 else Raised(each.symbol, number(power)))
    left, answer = _goal(working, linear)
    name, value = (unsigned(x, working.quantity.value) for x in (working.symbol, working.value))
    relative = relative_amount(answer.value / abs(working.quantity.value))
    if answer is working.reported:
        working.relative = relative
    first = working.line(Quotient(left, name), combined(symbols, linear))
    first.gives(combined(numbers, linear), relative)
    second = working.line(left).gives(multiply(relative, value), answer)
    return {
        "count": len(inputs),
        "plain": all(abs(power) == 1 for power in powers.values()),
        "law": Relation(working.symbol, multiply(*named), Math(r" \propto ", " ∝ ")),
        "lines": [first, second],
    }
