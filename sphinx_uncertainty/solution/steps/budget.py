"""The budget: what each input contributes, and which one is worth improving."""

from __future__ import annotations

from dataclasses import replace

from sphinx_uncertainty.engine.propagation import propagate
from sphinx_uncertainty.language.numerals import Numeral
from sphinx_uncertainty.language.units import Tag
from sphinx_uncertainty.solution.blocks import Math, Text
from sphinx_uncertainty.solution.leaves import PERCENT, percent, typed
from sphinx_uncertainty.solution.notation import unit_math
from sphinx_uncertainty.solution.reports import report
from sphinx_uncertainty.solution.rounding import to_place
from sphinx_uncertainty.solution.sheets import value_amount
from sphinx_uncertainty.solution.wording import Draft
from sphinx_uncertainty.solution.working import Input, Working


def share_of(working: Working, each: Input) -> float:
    """Of the variance; or of the maximum uncertainty, where that is what is reported."""
    if working.convention.combine != "max":
        return float(each.contribution.share)
    total = sum(other.effect.value for other in working.inputs)
    return each.effect.value / total if total else 0.0


def share_math(share: float) -> Math:
    shown = to_place(100 * share, -1)
    if share > 1e-12 and not shown:
        return Math(r"{<}\,0.1\,\%", "< 0.1 %")
    return typed(Numeral(shown), PERCENT).math


def budget(working: Working) -> Draft | None:
    if len(working.inputs) < 2:
        return None
    rows = []
    for each in working.inputs:
        has_ratio = each.value.value and not each.value.unit.zero
        rows.append(
            {
                "input": each.symbol,
                "value": value_amount(each.measured)
                if each.measured.unit.has(Tag.DEGREE)
                else each.value,
                "uncertainty": each.uncertainty,
                "relative": percent(each.uncertainty.value / abs(each.value.value))
                if has_ratio
                else None,
                "sensitivity": each.sensitivity,
                "contribution": each.effect,
                "share": share_math(share_of(working, each))
                if working.uncertainty.reported
                else None,
            }
        )
    return Draft(
        "budget",
        {
            "rows": rows,
            "linear": working.convention.combine == "max",
            "standard": working.level.expands,
            "converted": None if working.scaling.trivial else unit_math(working.quantity.unit),
        },
    )


def discussion(working: Working) -> Draft | None:
    if len(working.inputs) < 2 or not working.uncertainty.reported:
        return None
    ranked = sorted(working.inputs, key=lambda each: -round(share_of(working, each), 9))
    shares = [share_of(working, each) for each in ranked]
    now = report(working.quantity, working.uncertainty).uncertainty

    def halved(each: Input) -> dict[str, object]:
        gradient = {**working.quantity.gradient, each.measured: each.contribution.sensitivity / 2}
        better = propagate(working.quantity, working.correlations, gradient)
        # The inputs keep their typed digits, so the rounding rule sees what it saw before.
        better = replace(better, contributions=working.uncertainty.contributions)
        after = report(working.quantity, better).uncertainty
        return {
            "symbol": each.symbol,
            "label": Text(each.measured.label),
            "uncertainty": each.uncertainty_symbol,
            "share": share_math(share_of(working, each)),
            "halved": after,
            "changes": after != now,
        }

    return Draft(
        "discussion",
        {
            "first": halved(ranked[0]),
            "second": halved(ranked[1]),
            "now": now,
            "tied": shares[0] - shares[1] < 0.005,
            "dominant": shares[0] >= 2 / 3,
            "linear": working.convention.combine == "max",
            "correlated": bool(working.correlated_pairs),
        },
    )
