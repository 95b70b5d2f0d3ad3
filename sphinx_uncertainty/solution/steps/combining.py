"""The maximum uncertainty and the root sum of squares."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

from sphinx_uncertainty.engine.uncertainty.propagation import deviation
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Negation,
    Quotient,
    add,
    call,
    integer,
    multiply,
    names_in,
)
from sphinx_uncertainty.solution.equations.amounts import Amount, exact
from sphinx_uncertainty.solution.equations.lines import Line, converted, key_in
from sphinx_uncertainty.solution.steps.derivatives import in_place, is_copy, is_multiple
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext, Input
from sphinx_uncertainty.solution.steps.shared.root_sums import (
    FEW,
    Part,
    effect_lines,
    is_one,
    magnitude_of,
    root_sum,
    split_sum,
)
from sphinx_uncertainty.solution.wording.templates import Draft


def _part(working: FormulaContext, each: Input) -> Part:
    """An input's term, with the derivative written out in it if no step has worked that."""
    symbolic = in_place(working, each)
    if symbolic is None:
        return each.part
    if is_one(each.sensitivity) and not names_in(symbolic) and not working.is_correlated:
        slope = None if working.scaling.trivial else each.sensitivity
        return replace(each.part, slope_symbol=None, slope=slope)
    return replace(each.part, slope_symbol=working.in_symbols(symbolic))


def _alone(working: FormulaContext, each: Input, left: Expression, answer: Amount) -> Line | None:
    """The only input's contribution as one product, such as u/20, if no step has its derivative."""
    symbolic = in_place(working, each)
    if symbolic is None:
        return None
    if isinstance(symbolic, Negation):
        symbolic = symbolic.operand

    def times(slope: Expression, size: Expression) -> Expression:
        if slope == integer(1):
            return size
        if isinstance(slope, Quotient):
            return Quotient(times(slope.top, size), slope.bottom)
        return multiply(slope, size)

    symbols = times(working.in_symbols(symbolic), each.uncertainty_symbol)
    numbers = times(working.in_numbers(symbolic), each.uncertainty)
    if (key_in(numbers) or 0) < 0:
        symbols, numbers = call("abs", symbols), call("abs", numbers)
    line = working.line(left)
    if not is_multiple(working):
        line.equals(multiply(call("abs", each.derivative), each.uncertainty_symbol))
    return working.converts(
        line.equals(symbols), numbers, working.before_scaling(answer), working.scaling, answer
    )


def _add_contributions(
    working: FormulaContext, line: Line, parts: list[Part], numbers: Expression
) -> None:
    """End the line with each term's own figure, which the root sum and the budget go on with."""
    scaling, answer = working.scaling, working.maximum
    is_pure = scaling.moves_the_point and not (scaling.source and scaling.target)
    line.equals(numbers if is_pure else converted(numbers, scaling))
    line.checks.append((converted(numbers, scaling), answer))
    for part in parts:
        line.checks.append((converted(magnitude_of(part.in_numbers), scaling), part.effect))
        working.worked_effects.add(part.effect)
    line.gives(add(*(part.effect for part in parts)), answer)


def maximum(working: FormulaContext) -> Draft | None:
    inputs = working.worst_inputs
    if len(working.uncertainty.contributions) < (1 if working.convention.combine == "max" else 2):
        return None
    left, answer = working.level.maximum(working.quantity.symbol), working.maximum
    # A working in standard uncertainties brings the coverage factor in here.
    factor = [working.k] if working.level.expands else []
    parts, effects = [_part(working, each) for each in inputs], []
    line = _alone(working, inputs[0], left, answer) if len(inputs) == 1 and not factor else None
    if len(parts) > FEW:
        effects = effect_lines(working, parts, working.scaling)
        line = working.line(left)
        line.gives(multiply(*factor, add(*(part.effect for part in parts))), answer)
    elif line is None:
        symbols = multiply(*factor, add(*(magnitude_of(part.in_symbols) for part in parts)))
        numbers = multiply(*factor, add(*(magnitude_of(part.in_numbers) for part in parts)))
        line = working.line(left, symbols)
        if factor or len(parts) == 1 or not any(part.slope for part in parts):
            working.converts(line, numbers, working.before_scaling(answer), working.scaling, answer)
        else:
            _add_contributions(working, line, parts, numbers)
    facts = {"line": line, "effects": effects, "k": working.k if factor else None}
    return Draft("maximum", {**facts, "count": len(inputs)})


def part_of_kind(working: FormulaContext, each: Input, random: bool) -> Part | None:
    """An input's systematic sources, or its random ones, as one term."""
    sources = [source for source in each.measured.sources if source.error.random == random]
    if not sources:
        return None
    part = replace(_part(working, each), symbol=working.level.of_kind(each.symbol.tex, random))
    if len(sources) == len(each.measured.sources):
        return part
    size = working.level.k * deviation(sources, working.correlations)
    signed = size * each.contribution.sensitivity
    return replace(
        part,
        sources=sources,
        size=exact(size * each.conversion.factor, each.conversion.target),
        signed=signed,
        effect=Amount(abs(signed), working.quantity.unit, 3),
    )


def rss(working: FormulaContext) -> Draft | None:
    inputs, level = working.rss_inputs, working.level
    repeats = (
        len(working.uncertainty.contributions) == 1
        and working.convention.combine == "max"
        and working.shows("maximum")
        and not level.expands
    )
    if not inputs or repeats:
        return None
    left = level.of_result(working.quantity.symbol)
    facts: dict[str, object] = {"count": len(inputs), "standard": level.expands, "split": False}
    if is_copy(working) and not (level.splits and working.on_the_way):
        size = inputs[0].uncertainty
        line = working.line(left, inputs[0].uncertainty_symbol)
        facts["sum"] = {
            "line": working.converts(line, size, size, working.scaling, working.combined)
        }
    elif level.splits:
        for each in inputs:
            working.halves[each.measured] = [
                part_of_kind(working, each, kind) for kind in (False, True)
            ]
        facts |= split_sum(
            working,
            lambda random: [part for pair in working.halves.values() if (part := pair[random])],
            working.scaling,
        ) | {"split": True}
    elif len(inputs) == 1 and (alone := _alone(working, inputs[0], left, working.combined)):
        facts["sum"] = {"line": alone}
    else:
        parts = [_part(working, each) for each in inputs]
        facts["sum"] = root_sum(working, left, parts, working.combined, working.scaling)
    constants = [
        s.error.id for each in inputs if each.measured.constant for s in each.measured.sources
    ]
    pairs = combinations(constants, 2)
    facts["constants"] = any(b in working.correlations.get(a, ()) for a, b in pairs)
    return Draft("rss", {**facts, "symbol": working.symbol})
