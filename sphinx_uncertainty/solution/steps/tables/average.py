"""The mean of a column: the errors of single rows average down, and shared ones don't."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import source_limit
from sphinx_uncertainty.engine.uncertainty.model import Average, Source, Summary
from sphinx_uncertainty.engine.uncertainty.propagation import deviation
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Quotient,
    add,
    call,
    integer,
    multiply,
    subtract,
)
from sphinx_uncertainty.language.words.names import NAME
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.base.blocks import Text
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, exact
from sphinx_uncertainty.solution.equations.lines import Line, comes_to, constant
from sphinx_uncertainty.solution.equations.notation import fill, free_index, whole_number
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shared.root_sums import Part, root_sum
from sphinx_uncertainty.solution.wording.templates import Draft


def is_renamed(working: FormulaContext) -> bool:
    return isinstance(working.result.model.tree, Name) and working.output.trivial


def figures_of(working: FormulaContext, summary: Summary) -> tuple[str, Amount, Amount]:
    """The symbol, value and uncertainty with which the rest of the working goes on."""
    if is_renamed(working):
        size = working.reported if working.convention.limits else working.combined
        return working.symbol.tex, working.value, size
    used = next((each for each in working.inputs if each.measured == summary), None)
    size = used.own_uncertainty if used else Amount(0, summary.unit)
    return working.symbols[summary.id].tex, working.amounts[Name(summary.id)][0], size


def scatter_sides(
    context: StepContext, mean: Summary, s: Symbol, n: int, spread: float, span: float | None
) -> tuple[Expression, Expression]:
    """A mean's uncertainty from n readings, in symbols and in numbers: s/√n, or half the span."""
    k, unit = context.level.k, mean.unit
    if span is not None:
        k /= mean.convention.plus_minus
        sides = (
            (subtract(Symbol(r"\max"), Symbol(r"\min")), integer(2)),
            (exact(span, unit), integer(2)),
        )
    else:
        sides = (s, call("sqrt", Symbol("n"))), (Amount(spread, unit), call("sqrt", integer(n)))
    general, numbers = (multiply(*[constant(k)] * (k != 1), Quotient(*each)) for each in sides)
    return general, numbers


def size_of(context: StepContext, summary: Summary, sources: Sequence[Source]) -> float:
    """What some of a function's sources come to, at the working's level."""
    if context.convention.limits:
        return sum(source_limit(each, summary) for each in sources)
    return float(context.level.k * deviation(sources, context.correlations))


def together(
    context: StepContext, symbol: str, parts: Sequence[Part], answer: Amount
) -> dict[str, object] | None:
    """Several parts of an uncertainty: their root sum of squares, or as limits their sum."""
    if len(parts) < 2:
        return None
    left = context.level.of_input(symbol)
    if not context.convention.limits:
        return root_sum(context, left, parts, answer)
    line = context.line(left, add(*(each.symbol for each in parts)))
    return {"line": line.gives(add(*(each.size for each in parts)), answer)}


def mean_line(line: Line, mean: Average, value: Amount) -> None:
    each = indexed(mean.column.symbol, free_index([mean.column.symbol]))
    line.equals(Quotient(Symbol(rf"\sum {each}"), Symbol("n")))
    line.gives(Quotient(exact(mean.value * mean.n, mean.unit, 5), integer(mean.n)), value)


def average_step(context: FormulaContext, mean: Average) -> Draft:
    symbol, value, combined = figures_of(context, mean)
    level, unit, n = context.level, mean.unit, integer(mean.n)
    index = free_index([mean.column.symbol])
    each, w = indexed(mean.column.symbol, index), f"w_{{{index}}}"
    counted = () if context.convention.rounding == "sig-figs" else mean.sources
    own = [s for s in counted if s.weights is not None]
    parts = []
    for name, sources in (
        ("rows", own),
        ("shared", [s for s in counted if s.weights is None]),
    ):
        if sources:
            alone = len(sources) == len(mean.sources)
            size = combined if alone else Amount(size_of(context, mean, sources), unit)
            left = level.of_input(symbol if alone else indexed(symbol, rf"\mathrm{{{name}}}"))
            parts.append(Part(name, sources, left, size, size.value, size))
    line = context.line(Symbol(symbol))
    spread = context.line(parts[0].symbol) if own else None
    if mean.weight:
        weights = Amount(mean.weight / level.k**2, unit**-2)
        total = Amount(mean.value * weights.value, unit**-1)
        line.equals(Quotient(Symbol(rf"\sum {w}\,{each}"), Symbol(rf"\sum {w}")))
        line.gives(Quotient(total, weights), value)
        general: Expression = Quotient(integer(1), call("sqrt", Symbol(rf"\sum {w}")))
        numbers: Expression = Quotient(integer(1), call("sqrt", weights))
    else:
        mean_line(line, mean, value)
        if mean.from_scatter:
            s = Symbol(fill(context.convention.symbols.deviation, mean.column.symbol))
            general, numbers = scatter_sides(context, mean, s, mean.n, mean.deviation, mean.span)
        elif context.convention.limits and parts:
            general = Quotient(Symbol(rf"\sum {level.of_input(each).tex}"), Symbol("n"))
            numbers = Quotient(exact(parts[0].size.value * mean.n, unit), n)
        elif parts:
            squares = Amount(level.k**2 * mean.squares, unit**2)
            general = Quotient(call("sqrt", Symbol(rf"\sum u_{{{index}}}^{{2}}")), Symbol("n"))
            numbers = Quotient(call("sqrt", squares), n)
    if spread and comes_to(numbers, parts[0].size):
        spread.equals(general).gives(numbers, parts[0].size)
    elif spread:  # The rows are limits, or have some errors in common.
        spread.equals(parts[0].size)
    shared = parts[-1] if parts and parts[-1].name == "shared" else None
    return Draft(
        "average",
        {
            "column": Symbol(mean.column.symbol),
            "formula": None if re.fullmatch(NAME, mean.column.name) else Text(mean.column.name),
            "n": whole_number(mean.n),
            "weighted": bool(mean.weight),
            "weights": Symbol(rf"{w} = 1/u_{{{index}}}^{{2}}"),
            "from_scatter": mean.from_scatter,
            "by_range": mean.span is not None,
            "scattered": Amount(mean.deviation, unit.as_difference(), 2)
            if mean.scattered
            else None,
            "half_range": mean.span and Amount(mean.span / 2, unit.as_difference(), 2),
            "line": line,
            "rows": spread,
            "shared": shared and context.line(shared.symbol, shared.size),
            "sum": together(context, symbol, parts, combined),
            "limits": context.convention.limits,
        },
    )
