"""The degrees of freedom, the coverage factor and the expanded uncertainty."""

from __future__ import annotations

import math

from sphinx_uncertainty.engine.coverage import table_dof
from sphinx_uncertainty.engine.measurands import OWN
from sphinx_uncertainty.engine.propagation import counted_for_dof, deviation, dof_terms, effects
from sphinx_uncertainty.language.expressions import (
    Expression,
    Quotient,
    Raised,
    add,
    integer,
    multiply,
)
from sphinx_uncertainty.solution.blocks import Text
from sphinx_uncertainty.solution.leaves import Amount, Relation, Symbol, exact, percent
from sphinx_uncertainty.solution.lines import Line
from sphinx_uncertainty.solution.notation import as_numeral, fill, free_index
from sphinx_uncertainty.solution.rounding import to_digits
from sphinx_uncertainty.solution.sheets import Sheet
from sphinx_uncertainty.solution.wording import Draft

# From here on t no longer moves, and more digits would only draw more from every contribution.
_AS_GOOD_AS_INFINITE = 5000
_NU = Symbol(r"\nu_{\mathrm{eff}}")


def dof(sheet: Sheet) -> Draft | None:
    uncertainty, convention = sheet.uncertainty, sheet.convention
    if not sheet.level.expands or not uncertainty.standard:
        return None
    symbol, confidence = sheet.quantity.symbol, convention.coverage.confidence
    finite = confidence is not None and math.isfinite(uncertainty.dof)
    facts: dict[str, object] = _welch(sheet) if finite else {}
    letter = "t" if finite else "k"
    taken = letter in (symbol, *(each.symbol for each in sheet.quantity.gradient))
    factor = Symbol(f"{letter}_{{p}}" if taken else letter)
    line = sheet.line(sheet.level.expanded(symbol), multiply(factor, sheet.level.of_result(symbol)))
    line.gives(multiply(sheet.k, sheet.combined), sheet.expanded)
    looked_up = None
    if isinstance(found := facts.get("dof"), Amount):
        looked_up = exact(table_dof(found.value, convention.dof_rounding))
        looked_up = None if found.numeral or looked_up.shown == found.shown else looked_up
    index = free_index(quantity.symbol for quantity in sheet.quantity.gradient)
    return Draft(
        "dof",
        {
            **facts,
            "finite": finite,
            "confidence": percent(confidence, 9) if confidence else None,
            "table_dof": looked_up,
            "dof_rounding": convention.dof_rounding,
            "factor": Relation(factor, sheet.k),
            "term": Symbol(f"u_{{{index}}}"),
            "term_dof": Symbol(rf"\nu_{{{index}}}"),
            "random_only": convention.effective_dof == "random-only",
            "line": line,
        },
    )


def _welch(sheet: Sheet) -> dict[str, object]:
    """Welch–Satterthwaite, with a row for each term that has finite degrees of freedom."""
    quantity, correlations = sheet.quantity, sheet.correlations
    sources = counted_for_dof(quantity, effects(quantity.gradient))
    owners = {source.error.id: each for each in quantity.gradient for source in each.sources}
    terms = dof_terms(sources, correlations)
    rows, below, grouped = [], [], False
    for term in terms:
        least, size = min(source.error.dof for source in term), deviation(term, correlations)
        if math.isfinite(least) and size:
            amount, count = Amount(size, quantity.unit, 3), exact(least)
            inputs = dict.fromkeys(owners[source.error.id] for source in term)
            labels = dict.fromkeys(source.label for source in term if source.label != OWN)
            rows.append(
                {
                    "inputs": Symbol(", ".join(sheet.symbol_of(each).tex for each in inputs)),
                    "source": Text(", ".join(labels)),
                    "contribution": amount,
                    "dof": count,
                }
            )
            grouped |= len({source.error for source in term}) > 1
            below.append(Quotient(_fourth(amount), count))
    found = exact(sheet.uncertainty.dof, digits=3)
    if found.value >= _AS_GOOD_AS_INFINITE:
        found.numeral = as_numeral(to_digits(found.value, 3))
    # Enough digits to show which whole number it is rounded to.
    while (
        not found.complete
        and table_dof(float(found.shown), sheet.convention.dof_rounding)
        != table_dof(found.value, sheet.convention.dof_rounding)
        and sheet.convention.dof_rounding != "none"
    ):
        found.digits += 1
    if len(terms) == 1:
        grouped, one = len(terms[0]) > 1, math.isclose(found.value, 1)
        return {"welch": None, "dof": found, "one_dof": one, "terms": [], "grouped": grouped}
    top, whole = deviation(sources, correlations), sheet.level.of_result(quantity.symbol)
    total = sheet.combined
    if sheet.convention.effective_dof == "random-only":
        total = Amount(top, quantity.unit, 3)
        whole = Symbol(fill(sheet.convention.symbols.random, quantity.symbol))
    i = free_index(each.symbol for each in quantity.gradient)
    general = Quotient(_fourth(whole), Symbol(rf"\sum_{{{i}}} u_{{{i}}}^{{4}}/\nu_{{{i}}}"))
    line: Line = sheet.line(_NU, general).gives(Quotient(_fourth(total), add(*below)), found)
    return {"welch": line, "dof": found, "terms": rows, "grouped": grouped}


def _fourth(tree: Expression) -> Expression:
    return Raised(tree, integer(4))
