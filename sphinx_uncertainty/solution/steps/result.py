"""The result: its relative uncertainty, and the rounded answer with what its ± means."""

from __future__ import annotations

import math
from dataclasses import replace

from sphinx_uncertainty.engine.uncertainty.coverage import (
    normal_confidence,
    student_confidence,
    table_dof,
)
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.language.formulas.expressions import Quotient
from sphinx_uncertainty.solution.base.blocks import Math, Text
from sphinx_uncertainty.solution.base.rounding import to_digits
from sphinx_uncertainty.solution.equations.amounts import (
    Amount,
    Relation,
    Symbol,
    exact,
    percent,
    typed,
    unsigned,
)
from sphinx_uncertainty.solution.equations.notation import EQUALS, as_numeral, equated, fill
from sphinx_uncertainty.solution.equations.typesetting import inline
from sphinx_uncertainty.solution.reporting.result_text import (
    as_inequality,
    bounds_in_full,
    printed_size,
    report,
)
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.relative import has_true_zero, relative_amount
from sphinx_uncertainty.solution.wording.templates import Draft

_MANY = 100


def meaning(context: StepContext) -> dict[str, object]:
    """What the reported ± stands for."""
    convention = context.convention
    confidence = convention.coverage.confidence
    kind = "confidence" if confidence else {1: "standard"}.get(context.uncertainty.k, "k")
    if kind == "k" and context.uncertainty.k == 2 == convention.plus_minus:
        kind, confidence = "confidence", 0.95
    if convention.limits or (not convention.has_level and _is_bare(context.quantity)):
        kind, confidence = "limit", None
    shortfall = _shortfall(context) if kind != "standard" else None
    level = percent(confidence, 9) if confidence else None
    return {
        "kind": "standard" if convention.form == "concise" else kind,
        "confidence": shortfall["confidence"] if shortfall and level else level,
        "shortfall": shortfall,
        "k": context.k,
        "linear": convention.combine == "max" and len(context.uncertainty.contributions) > 1,
    }


def _is_bare(quantity: Quantity) -> bool:
    sources = (source for each in quantity.gradient for source in each.sources)
    return all(each.reduction and each.reduction.rule == "bare" for each in sources)


def _shortfall(context: StepContext) -> dict[str, object] | None:
    """The real confidence of a fixed k, if few degrees of freedom put it a point below normal."""
    convention, uncertainty = context.convention, context.uncertainty
    is_fixed = convention.coverage.k and convention.combine == "rss"
    if not is_fixed or convention.form == "concise" or uncertainty.dof > _MANY:
        return None
    dof = max(1, int(table_dof(uncertainty.dof, "floor")))
    real = student_confidence(uncertainty.k, dof)
    if normal_confidence(uncertainty.k) - real < 0.0095:
        return None
    return {"confidence": percent(real, 2), "dof": dof}


def with_second_order(context: StepContext) -> Math | None:
    """The result with the higher terms, if they change what is printed."""
    found, uncertainty = context.second_order, context.uncertainty
    if found is None or found.standard is None:
        return None
    reported = uncertainty.reported + uncertainty.k * (found.standard - uncertainty.standard)
    fuller = report(context.quantity, replace(uncertainty, reported=reported)).result
    return None if fuller == report(context.quantity, uncertainty).result else fuller


def is_provisional(context: StepContext) -> bool:
    """A later step finds that first order is not enough."""
    if context.simulated and context.simulated.verdict == "invalid":
        return True
    failed = context.second_order is not None and context.second_order.standard is None
    return failed or with_second_order(context) is not None


def _reporting(context: StepContext) -> dict[str, object] | None:
    """What the statement of a result must say, by JCGM 100, 7.2.4."""
    convention, uncertainty = context.convention, context.uncertainty
    plain = convention.form == "plus-minus" and convention.combine == "rss"
    if convention.sources != "type-a-b" or not (
        plain and context.level.expands and uncertainty.standard
    ):
        return None
    finite = convention.coverage.confidence and math.isfinite(uncertainty.dof)
    dof = table_dof(uncertainty.dof, convention.dof_rounding) if finite else None
    combined, k = context.combined, context.k
    if not context.shows("dof"):  # Else they keep the digits that the working gave them.
        combined = typed(as_numeral(to_digits(uncertainty.standard, 2)), context.quantity.unit)
        k = exact(uncertainty.k, digits=3)
    return {
        "combined": Relation(context.level.of_result(context.quantity.symbol), combined),
        "k": Relation(Symbol("k"), k),
        "is_worked": context.shows("dof"),
        "dof": dof and exact(dof, digits=3),
        "one_dof": dof == 1,
        "normal": percent(normal_confidence(uncertainty.k), 2 if uncertainty.k < 2.5 else 3),
    }


def _never_varied(measured: Measured) -> bool:
    """Its readings are all the same, and it has no other source."""
    return measured.readings is not None and not any(s.standard for s in measured.sources)


def result(context: StepContext) -> Draft:
    quantity, convention = context.quantity, context.convention
    left, size = context.level.reported(quantity.symbol), context.reported
    standard = None
    if convention.form == "concise" and context.uncertainty.k != 1 and size.value:
        size = Amount(printed_size(convention, context.uncertainty), quantity.unit, 3)
        size.reach(context.rounded.uncertainty, convention.ties)
        left = Symbol(fill(convention.symbols.combined, quantity.symbol))
        standard = context.line(left).gives(Quotient(context.reported, context.k), size)
    relative, printed = None, report(quantity, context.uncertainty)
    answer = equated(quantity.symbol, printed.result)
    if not quantity.has_value:
        answer = inline(Quotient(left, context.symbol)) + EQUALS + printed.uncertainty
    if between := as_inequality(quantity, context.uncertainty):
        answer = between
    uncertain = bool(context.uncertainty.contributions)
    is_range = convention.limits and convention.form == "interval"
    is_new = standard or not context.relative
    is_wanted = is_new and quantity.has_value and not (context.on_the_way or is_range)
    if is_wanted and size.value and quantity.value and has_true_zero(quantity):
        share = relative_amount(size.value / abs(quantity.value), convention.limits)
        relative = context.line(Quotient(left, unsigned(context.symbol, quantity.value)))
        relative.gives(Quotient(size, unsigned(context.value, quantity.value)), share)
    return Draft(
        "result",
        {
            "label": Text(quantity.label),
            "answer": answer,
            "figures": not math.isnan(context.uncertainty.place),
            "has_value": quantity.has_value,
            "in_full": bool(between and bounds_in_full(context.uncertainty)),
            "standard": standard,
            "relative": relative,
            "uncertain": uncertain,
            "vanishes": uncertain and not size.value,
            "alike": uncertain and all(map(_never_varied, quantity.gradient)),
            "on_the_way": context.on_the_way,
            "provisional": is_provisional(context),
            "reporting": _reporting(context),
            **meaning(context),
        },
    )
