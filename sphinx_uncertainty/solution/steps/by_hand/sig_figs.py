"""How many significant figures a result keeps: each operation, with its reason."""

from __future__ import annotations

import math
from decimal import Decimal

from sphinx_uncertainty.engine.uncertainty.by_hand.sig_figs import Figures, Operation, Precision
from sphinx_uncertainty.language.formulas.expressions import Expression
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.solution.base.rounding import magnitude, to_place
from sphinx_uncertainty.solution.equations.amounts import Amount, typed
from sphinx_uncertainty.solution.equations.notation import as_numeral
from sphinx_uncertainty.solution.steps.by_hand.parts import unit_of, value_of
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.wording.templates import Draft, Facts


def sig_figs(working: FormulaContext) -> Draft | None:
    if math.isnan(working.uncertainty.place):
        return None
    figures = Figures(working.result)
    found = figures.of(working.result)
    if found is None:
        return None
    last = len(figures.operations) - 1
    operations = [
        _operation(working, each, place == last) for place, each in enumerate(figures.operations)
    ]
    exact = [
        working.symbols[key]
        for key, each in working.result.model.operands.items()
        if figures.of(each) is None
    ]
    return Draft(
        "sig-figs",
        {
            "symbol": working.symbol,
            "operations": operations,
            "exact": exact,
            "figures": found.figures,
            "converted": not working.output.trivial and not working.output.shift,
        },
    )


def _last_digit(working: FormulaContext, node: Expression, precision: Precision) -> Amount:
    step = Decimal(1).scaleb(precision.place)
    numeral = Numeral(Decimal(f"{step:f}")) if abs(precision.place) < 7 else as_numeral(step)
    return typed(numeral, unit_of(node, working.result.model))


def _operation(working: FormulaContext, operation: Operation, is_last: bool) -> Facts:
    """The value step has worked the last operation, so that one gets no line."""
    node, found, line = operation.node, operation.result, None
    if not is_last:  # Two digits past those that count, so that nothing is rounded early.
        value = value_of(node, working.result.model, magnitude(found.value) - found.place + 3)
        if value.complete and operation.rule == "sum":
            value = _as_added(value, min(each.place for _, each in operation.parts))
        line = working.line(working.in_symbols(node)).gives(working.in_numbers(node), value)
    parts = [
        {
            "symbol": working.in_symbols(part),
            "figures": precision.figures,
            "decimals": max(0, -precision.place),
            "step": _last_digit(working, part, precision),
            "limits": precision.place == found.place,
        }
        for part, precision in operation.parts
    ]
    return {
        "rule": operation.rule,
        "line": line,
        "symbol": working.symbol if is_last else working.in_symbols(node),
        "parts": parts,
        "figures": found.figures,
        "decimals": max(0, -found.place),
    }


def _as_added(value: Amount, place: int) -> Amount:
    """53.110 - 52.100 is 1.010, with its last zero."""
    padded = to_place(value.value, place)
    return typed(as_numeral(padded), value.unit) if padded == value.shown else value
