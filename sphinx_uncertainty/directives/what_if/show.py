"""A what-if: each scenario's result, and what each input would need to meet a target."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import cast

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.what_if.compute import (
    Change,
    Need,
    Scenario,
    WhatIf,
    is_relative,
)
from sphinx_uncertainty.engine.uncertainty.links import Link
from sphinx_uncertainty.engine.uncertainty.measurands import OWN, READINGS, typed_unit
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, Uncertainty, propagate
from sphinx_uncertainty.engine.uncertainty.sources.size_formulas import quantities_behind
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    call,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.language.quantities.sources import Statement
from sphinx_uncertainty.solution.base.blocks import Math, Step, Text, WithNumbers
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact, typed
from sphinx_uncertainty.solution.equations.lines import Line, comes_to, converted, settle
from sphinx_uncertainty.solution.equations.notation import NOTHING, equated
from sphinx_uncertainty.solution.reporting.result_text import amount_math, report, typed_math
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.steps.by_hand.bounds import bounds
from sphinx_uncertainty.solution.steps.by_hand.rules import follows_rules, rules
from sphinx_uncertainty.solution.steps.combining import maximum, rss
from sphinx_uncertainty.solution.steps.given import describe_source
from sphinx_uncertainty.solution.steps.readings.sources import source_parts
from sphinx_uncertainty.solution.steps.selection import chosen_steps
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shared.results_json import input_keys, quantity_record
from sphinx_uncertainty.solution.steps.shared.root_sums import is_one, root_sum
from sphinx_uncertainty.solution.steps.shortcut import rule_alone, shortcut
from sphinx_uncertainty.solution.wording.templates import Draft, Facts


def show(page: PageWorker, declaration: Declaration, asked: WhatIf) -> list[Step]:
    draft = what_if(asked, page.project.correlations(asked.result))
    page.record(declaration).update(_record(asked))
    return page.wording.steps(draft)


def ask(page: PageWorker, declaration: Declaration, asked: WhatIf) -> list[Draft]:
    facts = {
        "symbol": Symbol(asked.result.symbol),
        "scenarios": [WithNumbers(line.text.strip()) for line in declaration.body],
        "target": WithNumbers(declaration.option("target") or ""),
    }
    return [questions.task(declaration.kind, page.project.scopes.entry_name(declaration), facts)]


def _record(asked: WhatIf) -> Facts:
    """What an input needs is given as the bare ± to type for it."""
    keys = dict(zip(asked.result.gradient, input_keys(asked.uncertainty), strict=True))
    return {
        "scenarios": [
            quantity_record(
                each.result, each.uncertainty, report(each.result, each.uncertainty).result.text
            )
            for each in asked.scenarios
        ],
        "needed": {
            keys[need.input] + (f"[{need.source.label}]" if need.source else ""): need.standard
            and need.standard * need.input.convention.plus_minus
            for need in asked.needs
        },
    }


def what_if(asked: WhatIf, correlations: Correlations) -> Draft:
    context = _context(asked.result, asked.uncertainty, correlations)
    now = report(asked.result, asked.uncertainty).result
    facts: Facts = {
        "symbol": context.symbol,
        "now": equated(asked.result.symbol, now),
        "scenarios": [_scenario(each, each.correlations, now) for each in asked.scenarios],
        "target": None,
    }
    if asked.typed_target and asked.target:
        facts |= _target(asked, context)
    settle(context.lines)
    return Draft("what-if", facts)


def _change(change: Change) -> Facts:
    measured, source = change.measured, change.source
    if source is None:
        assert measured.typed is not None
        stated = equated(measured.symbol, typed_math(measured.typed, measured.unit))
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


def _context(result: Quantity, uncertainty: Uncertainty, correlations: Correlations) -> StepContext:
    if isinstance(result, Derived):
        return FormulaContext(result, uncertainty, correlations)
    return StepContext(result, uncertainty, correlations)


def _reworked(context: StepContext, changed: Collection[str]) -> list[Line]:
    """The uncertainty with the new numbers, after that of each earlier result that they change."""
    result, level, lines = context.quantity, context.level, []
    left = level.of_result(result.symbol)
    if result.convention.limits:
        if isinstance(context, FormulaContext):
            (rules if follows_rules(context) else bounds)(context)
        found: list[object] = [*context.lines]
    elif not isinstance(context, FormulaContext):
        assert isinstance(result, Measured)
        parts = source_parts(context, result)
        found = [root_sum(context, left, parts, context.combined)["line"]] if parts else []
    elif not context.inputs:
        found = []
    else:
        for link in (each.measured for each in context.inputs):
            if isinstance(link, Link) and not set(changed).isdisjoint(quantities_behind(link.of)):
                lines += _reworked(_of_link(context, link), changed)
        context.convention = replace(context.convention, show=chosen_steps(context))
        if rule_alone(context) and (draft := shortcut(context)):
            found = cast("list[object]", draft.facts["lines"])
        elif result.convention.combine == "max" and (draft := maximum(context)):
            found = [draft.facts["line"]]
        elif not level.splits and (draft := rss(context)):
            found = [cast("Facts", draft.facts["sum"])["line"]]
        else:
            parts = [each.part for each in context.inputs]
            found = [root_sum(context, left, parts, context.combined, context.scaling)["line"]]
    settle(context.lines)
    # The formulas stand in the working above, so only the new numbers are repeated.
    worked = cast("list[Line]", found)
    return lines + [Line(each.left, each.sides[len(each.sides) > 2 :]) for each in worked]


def _of_link(context: FormulaContext, link: Link) -> FormulaContext:
    earlier = replace(link.of, convention=context.quantity.convention)
    return FormulaContext(earlier, propagate(earlier, context.correlations), context.correlations)


def _scenario(scenario: Scenario, correlations: Correlations, now: Math) -> Facts:
    result = scenario.result
    context = _context(result, scenario.uncertainty, correlations)
    lines = _reworked(context, {change.measured.id for change in scenario.changes})
    if lines and context.level.expands and result.convention.combine != "max":
        line = context.line(context.level.expanded(result.symbol))
        lines.append(line.gives(multiply(context.k, context.combined), context.expanded))
        settle(context.lines)
    printed = report(result, scenario.uncertainty).result
    return {
        "label": Text(scenario.label),
        "changes": [_change(change) for change in scenario.changes],
        "lines": lines,
        "result": equated(result.symbol, printed),
        "unchanged": printed == now,
    }


def _target(asked: WhatIf, context: StepContext) -> Facts:
    assert asked.typed_target and asked.target
    stated, result = asked.typed_target, asked.result
    goal = exact(asked.target, result.unit)
    left = context.level.reported(result.symbol)
    line = None
    if is_relative(stated, result):
        share = typed(stated.value, stated.unit, stated.unit.scale)
        whole = call("abs", context.value) if result.value < 0 else context.value
        line = context.line(left).gives(multiply(share, whole), goal)
    by_source = any(need.source for need in asked.needs)
    return {
        "target": typed(stated.value, stated.unit or result.unit),
        "target_line": line,
        "met": asked.uncertainty.reported <= asked.target,
        "needs": [_need(context, n, goal) for n in asked.needs if bool(n.source) == by_source],
    }


def _slopes(context: FormulaContext, measured: Measured) -> list[Expression]:
    """The size of each derivative on the way from a measurand to the result."""
    each = next(
        each
        for each in context.inputs
        if measured in getattr(each.measured, "of", each.measured).gradient
    )
    slope = call("abs", each.sensitivity) if each.sensitivity.value < 0 else each.sensitivity
    own = converted(converted(slope, context.scaling), each.conversion.of_differences)
    link = each.measured
    inner = _slopes(_of_link(context, link), measured) if isinstance(link, Link) else []
    return inner if is_one(each.sensitivity) and not own.children[1:] else [own, *inner]


def _need(context: StepContext, need: Need, goal: Amount) -> Facts:
    level, measured, unit = context.level, need.input, context.quantity.unit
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
        "limits": context.convention.limits,
        "matters": bool(context.quantity.gradient[measured]),
    }
    if need.standard is None or need.reached is None:
        return facts
    size = Amount(need.standard * level.k, measured.unit)
    room = (
        subtract(goal, rest)
        if context.convention.combine != "rss"
        else call("sqrt", subtract(square(goal), square(rest)))
    )
    below: list[Expression] = [context.k] if level.expands else []
    if isinstance(context, FormulaContext):
        below += _slopes(context, measured)
    numbers = room if rest.value else goal
    numbers = Quotient(numbers, multiply(*below)) if below else numbers
    # The closed form holds only for independent inputs and a k that stays as it is.
    if comes_to(numbers, size) and not context.convention.limits:
        facts["line"] = context.line(name).gives(numbers, size)
    return facts | {"needed": Relation(name, size)}
