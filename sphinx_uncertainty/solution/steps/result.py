"""The result: its relative uncertainty, and the rounded answer with what its ± means."""

from __future__ import annotations

import math
from dataclasses import replace

from sphinx_uncertainty.engine.coverage import normal_confidence, table_dof
from sphinx_uncertainty.engine.quantities import Measured
from sphinx_uncertainty.language.expressions import Expression, Quotient, call
from sphinx_uncertainty.solution.blocks import Math, Text
from sphinx_uncertainty.solution.leaves import Amount, Relation, Symbol, exact, percent, typed
from sphinx_uncertainty.solution.notation import EQUALS, as_numeral, fill, symbol_math
from sphinx_uncertainty.solution.reports import printed_size, report
from sphinx_uncertainty.solution.rounding import to_digits
from sphinx_uncertainty.solution.sheets import Sheet
from sphinx_uncertainty.solution.wording import Draft


def meaning(sheet: Sheet) -> dict[str, object]:
    """What the reported ± stands for."""
    convention = sheet.convention
    confidence = convention.coverage.confidence
    kind = "confidence" if confidence else {1: "standard"}.get(sheet.uncertainty.k, "k")
    if kind == "k" and sheet.uncertainty.k == 2 == convention.plus_minus:
        kind, confidence = "confidence", 0.95
    return {
        "kind": "standard" if convention.form == "concise" else kind,
        "confidence": percent(confidence, 9) if confidence else None,
        "k": sheet.k,
        "linear": convention.combine == "max" and len(sheet.uncertainty.contributions) > 1,
    }


def with_second_order(sheet: Sheet) -> Math | None:
    """The result with the higher terms, if they change what is printed."""
    found, uncertainty = sheet.second_order, sheet.uncertainty
    if found is None or found.standard is None:
        return None
    reported = uncertainty.reported + uncertainty.k * (found.standard - uncertainty.standard)
    fuller = report(sheet.quantity, replace(uncertainty, reported=reported)).result
    return None if fuller == report(sheet.quantity, uncertainty).result else fuller


def is_provisional(sheet: Sheet) -> bool:
    """A later step finds that first order is not enough."""
    if sheet.monte_carlo and sheet.monte_carlo.verdict == "invalid":
        return True
    failed = sheet.second_order is not None and sheet.second_order.standard is None
    return failed or with_second_order(sheet) is not None


def _reporting(sheet: Sheet) -> dict[str, object] | None:
    """What the statement of a result must say, by JCGM 100, 7.2.4."""
    convention, uncertainty = sheet.convention, sheet.uncertainty
    plain = convention.form == "plus-minus" and convention.combine == "rss"
    if convention.sources != "type-a-b" or not (
        plain and sheet.level.expands and uncertainty.standard
    ):
        return None
    finite = convention.coverage.confidence and math.isfinite(uncertainty.dof)
    dof = table_dof(uncertainty.dof, convention.dof_rounding) if finite else None
    combined = typed(as_numeral(to_digits(uncertainty.standard, 2)), sheet.quantity.unit)
    return {
        "combined": Relation(sheet.level.of_result(sheet.quantity.symbol), combined),
        "k": Relation(Symbol("k"), exact(uncertainty.k, digits=3)),
        "dof": dof and exact(dof, digits=3),
        "one_dof": dof == 1,
        "normal": percent(normal_confidence(uncertainty.k), 2 if uncertainty.k < 2.5 else 3),
    }


def _never_varied(measured: Measured) -> bool:
    """Its readings are all the same, and it has no other source."""
    return measured.readings is not None and not any(s.standard for s in measured.sources)


def result(sheet: Sheet) -> Draft:
    quantity, convention = sheet.quantity, sheet.convention
    left, size = sheet.level.reported(quantity.symbol), sheet.reported
    standard = None
    if convention.form == "concise" and sheet.uncertainty.k != 1 and size.value:
        size = Amount(printed_size(convention, sheet.uncertainty), quantity.unit, 3)
        size.reach(sheet.rounded.uncertainty, convention.ties)
        left = Symbol(fill(convention.symbols.combined, quantity.symbol))
        standard = sheet.line(left).gives(Quotient(sheet.reported, sheet.k), size)
    relative = None
    # A share of a Celsius temperature would change with the scale, and means nothing.
    if size.value and quantity.value and not quantity.unit.zero:
        fraction = Amount(size.value / abs(quantity.value), digits=3)

        def positive(tree: Expression) -> Expression:
            return call("abs", tree) if quantity.value < 0 else tree

        relative = sheet.line(Quotient(left, positive(sheet.symbol)))
        relative.gives(Quotient(size, positive(sheet.value)), fraction)
        relative.checks.append((fraction, share := percent(fraction.value)))
        relative.equals(share)
    return Draft(
        "result",
        {
            "label": Text(quantity.label),
            "answer": symbol_math(quantity.symbol)
            + EQUALS
            + report(quantity, sheet.uncertainty).result,
            "standard": standard,
            "relative": relative,
            "uncertain": bool(quantity.gradient),
            "vanishes": bool(quantity.gradient) and not size.value,
            "alike": bool(quantity.gradient) and all(map(_never_varied, quantity.gradient)),
            "provisional": is_provisional(sheet),
            "reporting": _reporting(sheet),
            **meaning(sheet),
        },
    )
