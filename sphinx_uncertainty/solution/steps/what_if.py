"""A what-if: each scenario's result, and what each input would need to meet a target."""

from __future__ import annotations

from sphinx_uncertainty.engine.measurands import OWN, READINGS, typed_unit
from sphinx_uncertainty.engine.propagation import Correlations, Uncertainty
from sphinx_uncertainty.engine.quantities import Derived, Measured, Quantity
from sphinx_uncertainty.engine.what_ifs import Change, Need, Scenario, WhatIf, is_relative
from sphinx_uncertainty.language.expressions import (
    Expression,
    Quotient,
    call,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.language.sources import Statement
from sphinx_uncertainty.solution.blocks import Math, Text
from sphinx_uncertainty.solution.leaves import Amount, Relation, Symbol, exact, typed
from sphinx_uncertainty.solution.lines import Line, comes_to, converted, settle
from sphinx_uncertainty.solution.notation import EQUALS, NOTHING, symbol_math
from sphinx_uncertainty.solution.reports import amount_math, report, typed_math
from sphinx_uncertainty.solution.root_sums import root_sum
from sphinx_uncertainty.solution.sheets import Sheet
from sphinx_uncertainty.solution.steps.combining import maximum
from sphinx_uncertainty.solution.steps.given import describe_source
from sphinx_uncertainty.solution.steps.sources import source_parts
from sphinx_uncertainty.solution.wording import Draft
from sphinx_uncertainty.solution.working import Working

Facts = dict[str, object]


def what_if(asked: WhatIf, correlations: Correlations) -> Draft:
    sheet = _sheet(asked.result, asked.uncertainty, correlations)
    now = report(asked.result, asked.uncertainty).result
    facts: Facts = {
        "symbol": sheet.symbol,
        "now": symbol_math(asked.result.symbol) + EQUALS + now,
        "scenarios": [_scenario(each, each.correlations, now) for each in asked.scenarios],
        "target": None,
    }
    if asked.typed_target and asked.target:
        facts |= _target(asked, sheet)
    settle(sheet.lines)
    return Draft("what-if", facts)


def _change(change: Change) -> Facts:
    measured, source = change.measured, change.source
    if source is None:
        assert measured.typed is not None
        stated = symbol_math(measured.symbol) + EQUALS + typed_math(measured.typed, measured.unit)
        return {
            "statement": stated,
            "now_exact": change.now_exact,
            "reading": describe_source(measured.sources[0]) if measured.sources else None,
        }
    assert source.reduction and source.reduction.typed
    said = source.reduction.typed
    sign = {Statement.PLUS_MINUS: Math(r"\pm ", "± "), Statement.DEVIATION: Math("s = ", "s = ")}
    return {
        "statement": None,
        "reading": describe_source(source),
        "symbol": Symbol(measured.symbol),
        "source": Text("" if source.label == OWN else source.label),
        "resolution": said.statement is Statement.RESOLUTION,
        "size": sign.get(said.statement, NOTHING) + amount_math(said.terms, typed_unit(measured)),
    }


def _sheet(result: Quantity, uncertainty: Uncertainty, correlations: Correlations) -> Sheet:
    if isinstance(result, Derived):
        return Working(result, uncertainty, correlations)
    return Sheet(result, uncertainty, correlations)


def _scenario(scenario: Scenario, correlations: Correlations, now: Math) -> Facts:
    result = scenario.result
    sheet = _sheet(result, scenario.uncertainty, correlations)
    level, lines, scaling = sheet.level, [], None
    if isinstance(sheet, Working):
        parts, scaling = [each.part for each in sheet.inputs], sheet.scaling
    else:
        assert isinstance(result, Measured)
        parts = source_parts(sheet, result)
    linear = isinstance(sheet, Working) and result.convention.combine == "max" and maximum(sheet)
    if linear or parts:
        left = level.of_result(result.symbol)
        line = (linear.facts if linear else root_sum(sheet, left, parts, sheet.combined, scaling))[
            "line"
        ]
        assert isinstance(line, Line)
        # The formula stands in the working above, so only the new numbers are repeated.
        lines.append(Line(line.left, line.sides[len(line.sides) > 2 :]))
        if level.expands and not linear:
            left = level.expanded(result.symbol)
            lines.append(sheet.line(left).gives(multiply(sheet.k, sheet.combined), sheet.expanded))
    settle(sheet.lines)
    printed = report(result, scenario.uncertainty).result
    return {
        "label": Text(scenario.label),
        "changes": [_change(change) for change in scenario.changes],
        "lines": lines,
        "result": symbol_math(result.symbol) + EQUALS + printed,
        "unchanged": printed == now,
    }


def _target(asked: WhatIf, sheet: Sheet) -> Facts:
    assert asked.typed_target and asked.target
    stated, result = asked.typed_target, asked.result
    goal = exact(asked.target, result.unit)
    left = sheet.level.reported(result.symbol)
    line = None
    if is_relative(stated, result):
        share = typed(stated.value, stated.unit, stated.unit.scale)
        whole = call("abs", sheet.value) if result.value < 0 else sheet.value
        line = sheet.line(left).gives(multiply(share, whole), goal)
    by_source = any(need.source for need in asked.needs)
    return {
        "target": typed(stated.value, stated.unit or result.unit),
        "target_line": line,
        "met": asked.uncertainty.reported <= asked.target,
        "needs": [_need(sheet, n, goal) for n in asked.needs if bool(n.source) == by_source],
    }


def _need(sheet: Sheet, need: Need, goal: Amount) -> Facts:
    level, measured, unit = sheet.level, need.input, sheet.quantity.unit
    name = level.of_input(measured.symbol)
    if need.source:
        name = level.of_part(measured, need.source)
    rest = Amount(need.without.reported, unit, 3)
    facts: Facts = {
        "symbol": Symbol(measured.symbol),
        "source": Text(need.source.label if need.source and need.source.label != OWN else ""),
        "readings": need.source is not None and need.source.label == READINGS,
        "now": exact(need.now * level.k, measured.unit, 3),
        "rest": rest,
        "needed": None,
        "line": None,
        "matters": bool(sheet.quantity.gradient[measured]),
    }
    if need.standard is None or need.reached is None:
        return facts
    size = Amount(need.standard * level.k, measured.unit)
    room = (
        subtract(goal, rest)
        if sheet.convention.combine == "max"
        else call("sqrt", subtract(square(goal), square(rest)))
    )
    below: list[Expression] = [sheet.k] if level.expands else []
    if isinstance(sheet, Working):
        each = next(each for each in sheet.inputs if each.measured == measured)
        slope = call("abs", each.sensitivity) if each.sensitivity.value < 0 else each.sensitivity
        below.append(converted(converted(slope, sheet.scaling), each.conversion.of_differences))
    numbers = room if rest.value else goal
    numbers = Quotient(numbers, multiply(*below)) if below else numbers
    # The closed form holds only for independent inputs and a k that stays as it is.
    if comes_to(numbers, size):
        facts["line"] = sheet.line(name).gives(numbers, size)
    return facts | {"needed": Relation(name, size)}
