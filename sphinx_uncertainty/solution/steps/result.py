"""The result: its relative uncertainty, and the rounded answer with what its ± means."""

from __future__ import annotations

from sphinx_uncertainty.language.expressions import Expression, Quotient, call
from sphinx_uncertainty.solution.blocks import Text
from sphinx_uncertainty.solution.leaves import Amount, Symbol, percent
from sphinx_uncertainty.solution.notation import EQUALS, fill, symbol_math
from sphinx_uncertainty.solution.reports import printed_size, report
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
            **meaning(sheet),
        },
    )
