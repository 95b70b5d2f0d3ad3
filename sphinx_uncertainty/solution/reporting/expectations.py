"""The warnings that depend on how a result prints: a stated answer, and a flat formula."""

from __future__ import annotations

import math
from dataclasses import replace

from sphinx_uncertainty.engine.nonlinear.curvature import hidden_variance
from sphinx_uncertainty.engine.uncertainty.by_hand.sig_figs import Precision, filler_zeros
from sphinx_uncertainty.engine.uncertainty.model import Derived, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Uncertainty
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.quantities.typed_quantities import (
    TypedQuantity,
    read_quantity,
    read_size,
)
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.solution.base.rounding import to_place, value_ties
from sphinx_uncertainty.solution.reporting.result_text import report, rounded_result


def check_expectation(
    stated: str, quantity: Quantity, uncertainty: Uncertainty, units: UnitSystem
) -> UncertaintyError | None:
    printed = report(quantity, uncertainty).result.text
    try:
        if _is_as_stated(stated, printed, quantity, uncertainty, units):
            return None
    except UncertaintyError as error:
        return UncertaintyError(f"in :expect:, {error}", Fault.EXPECT)
    return UncertaintyError(
        f"{quantity.name} comes to {printed}, not the expected {stated.strip()}; "
        "check the inputs, or update :expect:",
        Fault.EXPECT,
    )


def _is_as_stated(
    stated: str, printed: str, quantity: Quantity, uncertainty: Uncertainty, units: UnitSystem
) -> bool:
    if not quantity.has_value:
        share = read_size(stated, units)
        percent = 100 * uncertainty.reported / abs(quantity.value)
        rounded = to_place(percent, share.value.place, quantity.convention.ties)
        return str(share.unit) == "%" and not share.terms and rounded == share.value.decimal
    expected = read_quantity(stated, units)
    if expected == read_quantity(printed, units):
        return True
    if not math.isnan(uncertainty.place):  # The count of figures is part of the answer.
        own = Precision(quantity.value, int(uncertainty.place))
        place = own.converted(convert(quantity.unit, expected.unit or quantity.unit, "")).place
        if not 0 <= place - expected.value.place <= filler_zeros(expected.value):
            return False
    return _rounds_to(expected, quantity, uncertainty)


def _rounds_to(expected: TypedQuantity, quantity: Quantity, uncertainty: Uncertainty) -> bool:
    convention, rounded = quantity.convention, rounded_result(quantity, uncertainty)
    unit = expected.unit or quantity.unit
    conversion = convert(quantity.unit, unit, quantity.name)

    def matches(number: Numeral, exact: float, printed: float, ties: str) -> bool:
        # 1200 may be right to the hundreds only, which the printed result then says.
        same = math.isclose(float(number), printed, rel_tol=1e-13) and number.place == 0
        return same or to_place(exact, number.place, ties) == number.decimal

    value, printed = conversion(quantity.value), conversion(float(rounded.value))
    if not matches(expected.value, value, printed, value_ties(convention)):
        return False
    if not expected.terms:
        return True
    term = expected.terms[0]
    if len(expected.terms) > 1 or term.basis not in (Basis.ABSOLUTE, Basis.READING):
        raise UncertaintyError('write one plain ±, as in "2.09 ± 0.091 gal/min"')
    if term.basis is Basis.READING:
        if not quantity.value:
            return False
        factor = 1 / abs(quantity.value) / term.unit.scale
    else:
        factor = convert(quantity.unit, term.unit or unit, quantity.name, difference=True).factor
    size = uncertainty.reported / (uncertainty.k if expected.concise else 1)
    return matches(term.number, size * factor, float(rounded.uncertainty) * factor, convention.ties)


def check_flatness(result: Derived, uncertainty: Uncertainty) -> UncertaintyError | None:
    if result.convention.show & {"second-order", "monte-carlo"} or result.convention.limits:
        return None
    if not uncertainty.contributions or not result.has_value:
        return None
    flat, variance = hidden_variance(result, uncertainty)
    if not flat or not math.isfinite(variance):
        return None
    fuller = math.hypot(uncertainty.reported, uncertainty.k * math.sqrt(variance))
    now, then = (
        report(result, each) for each in (uncertainty, replace(uncertainty, reported=fuller))
    )
    if now.result == then.result:
        return None
    names = " and ".join(each.name for each in flat)
    return UncertaintyError(
        f"the derivative of {result.name} by {names} is zero or nearly so, which hides an "
        f"uncertainty: first order gives ± {now.uncertainty.text}, and the next terms make that "
        f"± {then.uncertainty.text}; add :show: +second-order or +monte-carlo",
        Fault.DERIVATIVE,
    )
