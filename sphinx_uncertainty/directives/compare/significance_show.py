"""The working of a t test or an F test."""

from __future__ import annotations

import math
from dataclasses import dataclass

from sphinx_uncertainty.directives.compare.compute import Comparison
from sphinx_uncertainty.directives.compare.significance import Tested, numerator
from sphinx_uncertainty.engine.statistics.significance import Sample, pooled_variance
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.symbols import mean_symbol
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact
from sphinx_uncertainty.solution.equations.lines import Line, settle
from sphinx_uncertainty.solution.equations.notation import fill
from sphinx_uncertainty.solution.reporting.significance import decision, dof_amount, mean_amount
from sphinx_uncertainty.solution.steps.shared.context import value_amount
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

_ONE = integer(1)
_MOST_DIFFERENCES = 40


@dataclass(frozen=True)
class _Terms:
    """A sample's figures, either all as symbols or all as numbers."""

    mean: Expression
    s: Expression
    n: Expression
    dof: Expression


def _terms(sample: Sample, name: str, unit: Unit, pattern: str) -> tuple[_Terms, _Terms]:
    n, usual = Symbol(f"n_{{{name}}}"), sample.dof == sample.n - 1
    symbols = _Terms(
        Symbol(mean_symbol(name)),
        Symbol(fill(pattern, name)),
        n,
        subtract(n, _ONE) if usual else Symbol(rf"\nu_{{{name}}}"),
    )
    dof = integer(sample.n - 1) if usual else dof_amount(sample.dof)
    deviation = exact(sample.deviation, unit, 3)
    return symbols, _Terms(mean_amount(sample, unit), deviation, integer(sample.n), dof)


def significance_step(compared: Comparison, tested: Tested, letter: str) -> Draft:
    """`letter` is free to stand for a difference."""
    sides, unit = (compared.first, compared.second), compared.first.quantity.unit
    pattern = compared.convention.symbols.deviation
    terms = [
        _terms(sample, side.quantity.symbol, unit, pattern)
        for side, sample in zip(sides, tested.samples, strict=True)
        if sample
    ]
    names = [Symbol(side.quantity.symbol) for side in sides]
    read = [name for name, sample in zip(names, tested.samples, strict=True) if sample]
    statistic = Amount(tested.found.statistic, digits=3)
    facts: Facts = {
        "kind": tested.kind,
        "a": names[0],
        "b": names[1],
        "of": read[0],
        "against": next((name for name in names if name is not read[0]), None),
        "rows": [
            {"name": name, "n": each.n, "mean": each.mean, "s": each.s}
            for name, (_, each) in zip(read, terms, strict=True)
        ],
        "unit": unit,
        "before": [],
        "differences": [],
        "other": None,
        "freedom": None,
        **one_sided(compared, tested),
        **decision(tested.found, "F" if tested.kind == "F" else "t", statistic),
    }
    if tested.kind == "F":
        top = numerator([each for each in tested.samples if each], tested.question)
        wide = top, 1 - top
        general, numbers = (Quotient(*(square(terms[n][way].s) for n in wide)) for way in (0, 1))
        facts["line"] = line = Line(Symbol("F"), [general]).gives(numbers, statistic)
        settle([line])
    else:
        if tested.differences:
            terms = [_terms(tested.differences, letter, unit, pattern)]
            gap = subtract(*(names[::-1] if tested.question.greater else names))
            facts |= _pairs(tested.differences, terms[0], unit, letter, gap)
        facts |= _of_means(compared, tested, terms, statistic)
    return Draft("test", facts)


def one_sided(compared: Comparison, tested: Tested) -> Facts:
    """What a one-sided test asks to be the greater, and what the smaller."""
    if (greater := tested.question.greater) is None:
        return {"high": None, "low": None}
    pattern, sides = compared.convention.symbols.deviation, (compared.first, compared.second)
    names = [side.quantity.symbol for side in sides]
    for n, name in enumerate(names):
        if tested.samples[n]:
            names[n] = fill(pattern, name) if tested.kind == "F" else mean_symbol(name)
    return {"high": Symbol(names[greater]), "low": Symbol(names[1 - greater])}


def _pairs(
    paired: Sample, terms: tuple[_Terms, _Terms], unit: Unit, letter: str, gap: Expression
) -> Facts:
    symbols, numbers = terms
    listed = paired.values if paired.n <= _MOST_DIFFERENCES else ()
    return {
        "each": Relation(Symbol(letter), gap),
        "differences": [exact(float(f"{value:.10g}")) for value in listed],
        "before": [Line(symbols.mean, [numbers.mean]), Line(symbols.s, [numbers.s])],
    }


def _of_means(
    compared: Comparison, tested: Tested, terms: list[tuple[_Terms, _Terms]], t: Amount
) -> Facts:
    unit, facts = compared.first.quantity.unit, Facts()
    both = [[pair[way] for pair in terms] for way in (0, 1)]
    means = [[each.mean for each in way] for way in both]
    if tested.kind == "one-sample":
        side = compared.second if tested.samples[0] else compared.first
        value = value_amount(side.quantity) if side.conversion.trivial else exact(side.value, unit)
        place = 1 if tested.samples[0] else 0
        means[0].insert(place, Symbol(side.quantity.symbol))
        means[1].insert(place, value)
    #: In symbols and in numbers: each part of the variance, with its degrees of freedom.
    parts: list[list[tuple[Expression, Expression]]] = [
        [(Quotient(square(each.s), each.n), each.dof) for each in way] for way in both
    ]
    below: list[Expression] = [Quotient(way[0].s, call("sqrt", way[0].n)) for way in both]
    lines: list[Line] = []
    if tested.kind == "pooled":
        variance, dof = pooled_variance([each for each in tested.samples if each])
        pooled = Symbol(r"s_{\mathrm{p}}"), Amount(math.sqrt(variance), unit, 3)
        dofs = add(*(each.dof for each in both[0])), exact(dof)
        general, numbers = (
            call("sqrt", Quotient(add(*(multiply(x.dof, square(x.s)) for x in way)), count))
            for way, count in zip(both, dofs, strict=True)
        )
        lines.append(Line(pooled[0], [general]).gives(numbers, pooled[1]))
        facts["before"] = lines[:]
        sums = [add(*(Quotient(_ONE, each.n) for each in way)) for way in both]
        parts = [[(multiply(square(pooled[way]), sums[way]), dofs[way])] for way in (0, 1)]
        below = [multiply(pooled[way], call("sqrt", sums[way])) for way in (0, 1)]
    if tested.other:
        other = Symbol(r"u_{\mathrm{o}}"), exact(tested.other, unit, 3)
        facts["other"] = Relation(*other)
        counts = Symbol(r"\nu_{\mathrm{o}}"), dof_amount(tested.other_dof)
        parts = [[*parts[way], (square(other[way]), counts[way])] for way in (0, 1)]
    if len(parts[0]) > 1:
        below = [call("sqrt", add(*(part for part, _ in way))) for way in parts]
    if tested.question.greater:
        means = [way[::-1] for way in means]
    gaps = [subtract(*way) if len(way) > 1 else way[0] for way in means]
    general, numbers = (
        Quotient(call("abs", gap) if tested.question.tails == 2 else gap, bottom)
        for gap, bottom in zip(gaps, below, strict=True)
    )
    lines.append(line := Line(Symbol("t"), [general]).gives(numbers, t))
    if len(parts[0]) > 1 and math.isfinite(tested.found.dofs[0]):
        lines.append(freedom := _freedom(parts, exact(tested.found.dofs[0], digits=3)))
        facts |= {"freedom": freedom, "dofs": [freedom.sides[-1]]}
    settle(lines)
    return facts | {"line": line}


def _freedom(parts: list[list[tuple[Expression, Expression]]], dof: Amount) -> Line:
    """Welch–Satterthwaite. A part with infinite degrees of freedom adds nothing below the line."""
    finite = [n for n, (_, count) in enumerate(parts[1]) if not isinstance(count, Symbol)]
    general, numbers = (
        Quotient(
            square(add(*(part for part, _ in way))),
            add(*(Quotient(square(way[n][0]), way[n][1]) for n in finite)),
        )
        for way in parts
    )
    return Line(Symbol(r"\nu"), [general]).gives(numbers, dof)
