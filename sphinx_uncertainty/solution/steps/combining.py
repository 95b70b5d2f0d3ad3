"""The maximum uncertainty and the root sum of squares."""

from __future__ import annotations

from collections.abc import Callable

from sphinx_uncertainty.language.expressions import Expression, add, call, multiply, square
from sphinx_uncertainty.solution.leaves import Amount, Symbol
from sphinx_uncertainty.solution.lines import Line, converted
from sphinx_uncertainty.solution.steps.derivatives import is_copy
from sphinx_uncertainty.solution.wording import Draft
from sphinx_uncertainty.solution.working import FEW, Input, Working


def in_symbols(each: Input) -> Expression:
    """A named coefficient goes first, as in c u; a derivative goes last, as in u ∂R/∂x."""
    if isinstance(each.sensitivity_symbol, Symbol):
        return multiply(each.sensitivity_symbol, each.uncertainty_symbol)
    return multiply(each.uncertainty_symbol, each.sensitivity_symbol)


def in_numbers(each: Input) -> Expression:
    if isinstance(each.sensitivity_symbol, Symbol):
        return multiply(each.sensitivity, each.uncertainty)
    return multiply(each.uncertainty, each.sensitivity)


def _absolute(tree: Expression) -> Expression:
    return call("abs", tree)


def contribution_lines(working: Working) -> list[Line]:
    """For many inputs, each contribution is worked once, by the first step that needs it."""
    if len(working.inputs) <= FEW or working.contributions_shown:
        return []
    working.contributions_shown = True
    lines = []
    for each in working.inputs:
        numbers = converted(_absolute(in_numbers(each)), working.scaling)
        lines.append(working.line(_absolute(in_symbols(each))).gives(numbers, each.effect))
    return lines


def _combine(
    working: Working,
    line: Line,
    whole: Callable[[list[Expression]], Expression],
    term: Callable[[Expression], Expression],
    answer: Amount,
) -> Line:
    inputs = working.inputs
    if len(inputs) > FEW:
        effects = [each.effect if term is _absolute else term(each.effect) for each in inputs]
        return line.gives(whole(effects), answer)
    line.equals(whole([term(in_symbols(each)) for each in inputs]))
    numbers = whole([term(in_numbers(each)) for each in inputs])
    return line.converts(numbers, working.before_scaling(answer), working.scaling, answer)


def maximum(working: Working) -> Draft | None:
    if len(working.inputs) < 2 and not (working.inputs and working.convention.combine == "max"):
        return None
    contributions = contribution_lines(working)
    left = working.level.maximum(working.quantity.symbol)
    # A working in standard uncertainties brings the coverage factor in here.
    factor = [working.k] if working.level.expands else []
    line = _combine(
        working,
        working.line(left),
        lambda t: multiply(*factor, add(*t)),
        _absolute,
        working.maximum,
    )
    return Draft(
        "maximum",
        {
            "line": line,
            "contributions": contributions,
            "k": working.k if working.level.expands else None,
        },
    )


def rss(working: Working) -> Draft | None:
    inputs = working.inputs
    if not inputs or (
        len(inputs) == 1
        and working.convention.combine == "max"
        and working.shows("maximum")
        and not working.level.expands
    ):
        return None
    contributions = contribution_lines(working)
    line = working.line(working.level.of_result(working.quantity.symbol))
    if is_copy(working):
        size = inputs[0].uncertainty
        line.equals(inputs[0].uncertainty_symbol).converts(
            size, size, working.scaling, working.combined
        )
    elif len(inputs) == 1:
        _combine(working, line, lambda terms: terms[0], _absolute, working.combined)
    else:
        _combine(working, line, lambda terms: call("sqrt", add(*terms)), square, working.combined)
    return Draft(
        "rss",
        {
            "symbol": working.symbol,
            "line": line,
            "contributions": contributions,
            "count": len(inputs),
            "standard": working.level.expands,
        },
    )
