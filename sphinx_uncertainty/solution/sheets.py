"""What the steps of any quantity's solution share: its final figures, and the lines so far."""

from __future__ import annotations

from sphinx_uncertainty.engine.propagation import Correlations, Uncertainty
from sphinx_uncertainty.engine.quantities import Measured, Quantity
from sphinx_uncertainty.language.expressions import Expression
from sphinx_uncertainty.solution.leaves import Amount, Symbol, exact, typed
from sphinx_uncertainty.solution.levels import Level
from sphinx_uncertainty.solution.lines import Line
from sphinx_uncertainty.solution.reports import rounded_result
from sphinx_uncertainty.solution.rounding import magnitude, value_ties


def value_amount(quantity: Quantity) -> Amount:
    """A quantity's value as an operand: as typed, or to a digit past its finest reading."""
    if isinstance(quantity, Measured) and quantity.numeral:
        return typed(quantity.numeral, quantity.unit)
    digits = 4
    if isinstance(quantity, Measured) and quantity.step:
        digits = max(digits, min(12, magnitude(quantity.value) - magnitude(quantity.step) + 2))
    return exact(quantity.value, quantity.unit, digits)


class Sheet:
    def __init__(
        self, quantity: Quantity, uncertainty: Uncertainty, correlations: Correlations
    ) -> None:
        self.quantity, self.uncertainty, self.correlations = quantity, uncertainty, correlations
        self.convention = convention = quantity.convention
        self.level = Level(convention)
        self.symbol = Symbol(quantity.symbol)
        self.rounded = rounded = rounded_result(quantity, uncertainty)
        self.lines: list[Line] = []
        unit = quantity.unit
        self.value = value_amount(quantity).reach(rounded.value, value_ties(convention))
        #: The root sum of squares, at the working's level; and then at the reported one.
        self.combined = Amount(uncertainty.standard * self.level.k, unit, 3)
        self.expanded = (
            Amount(uncertainty.expanded, unit, 3) if self.level.expands else self.combined
        )
        self.maximum = Amount(uncertainty.maximum, unit, 3)
        self.reported = self.maximum if convention.combine == "max" else self.expanded
        if convention.form != "concise":
            self.reported.reach(rounded.uncertainty, convention.ties)
        self.k = exact(uncertainty.k)
        #: The readings' standard deviation, once a step has printed it.
        self.deviation: Amount | None = None

    def symbol_of(self, quantity: Quantity) -> Symbol:
        return Symbol(quantity.symbol)

    def line(self, left: Expression, *sides: Expression) -> Line:
        self.lines.append(Line(left, list(sides)))
        return self.lines[-1]

    def shows(self, step: str) -> bool:
        return step in self.convention.show
