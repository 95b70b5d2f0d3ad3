"""What the steps of any quantity's solution share: its final figures, and the lines so far."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from sphinx_uncertainty.engine.nonlinear.second_order import SecondOrder, second_order
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, Uncertainty
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Name,
    Negation,
    Sum,
    substitute,
    walk,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS
from sphinx_uncertainty.language.units.model import Tag, Unit
from sphinx_uncertainty.solution.base.blocks import Math
from sphinx_uncertainty.solution.base.rounding import magnitude, place_of, to_place, value_ties
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, exact, typed
from sphinx_uncertainty.solution.equations.lines import Line, converted
from sphinx_uncertainty.solution.equations.notation import as_numeral, equated
from sphinx_uncertainty.solution.reporting.result_text import report, rounded_result, typed_math
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import UncertaintySymbols

if TYPE_CHECKING:
    from sphinx_uncertainty.engine.nonlinear.monte_carlo import MonteCarlo


def value_amount(quantity: Quantity) -> Amount:
    """A quantity's value as an operand: as typed, or to a digit past its finest reading."""
    if isinstance(quantity, Measured) and quantity.numeral:
        amount = typed(quantity.numeral, quantity.unit)
        if quantity.typed and quantity.typed.sixtieths and not quantity.unit.dimension:
            amount = typed(as_numeral(to_place(quantity.value, -12)), quantity.unit)
            amount.spelling = typed_math(replace(quantity.typed, terms=()))
        return amount
    digits = 4
    if isinstance(quantity, Measured) and quantity.step:
        digits = max(digits, min(12, magnitude(quantity.value) - magnitude(quantity.step) + 2))
    amount = exact(quantity.value, quantity.unit, digits)
    place = _place_of_sum(quantity) if isinstance(quantity, Derived) else None
    if place is not None and amount.complete and place < place_of(amount.shown):
        amount.numeral = as_numeral(to_place(amount.shown, place))
    return amount


def _place_of_sum(result: Derived) -> int | None:
    """A sum of readings ends where they do: 46.5 − 20.5 is 26.0."""
    model = result.model
    operands = list(model.operands.values())
    numerals = [each.numeral for each in operands if isinstance(each, Measured) and each.numeral]
    is_sum = all(isinstance(node, Sum | Negation | Name) for node in walk(model.tree))
    if not is_sum or len(numerals) < len(operands):
        return None
    same_unit = all(each.unit.factors == result.unit.factors for each in operands)
    return min(each.place for each in numerals) if same_unit else None


def with_symbols(tree: Expression, known: Iterable[Quantity]) -> Expression:
    symbols = {each.id: Symbol(each.symbol) for each in known}
    return substitute(tree, lambda node: symbols[node.name] if isinstance(node, Name) else None)


def equation_line(left: Expression, right: Expression, known: Collection[Quantity]) -> Line:
    return Line(with_symbols(left, known), [with_symbols(right, known)])


def _is_inverse_angle(tree: Expression) -> bool:
    return isinstance(tree, Call) and FUNCTIONS[tree.function].units.angle


class StepContext:
    def __init__(
        self, quantity: Quantity, uncertainty: Uncertainty, correlations: Correlations
    ) -> None:
        self.quantity, self.uncertainty, self.correlations = quantity, uncertainty, correlations
        self.convention = convention = quantity.convention
        self.level = UncertaintySymbols(convention, isinstance(quantity, Measured))
        self.symbol = Symbol(quantity.symbol)
        self.rounded = rounded = rounded_result(quantity, uncertainty)
        self.lines: list[Line] = []
        unit = quantity.unit
        self.value = value_amount(quantity).reach(rounded.value, value_ties(convention))
        #: The root sum of squares, at the working's level; and then at the reported one.
        self.combined = Amount(
            uncertainty.standard * self.level.k, unit, 3 + isinstance(quantity, Measured)
        )
        self.expanded = (
            Amount(uncertainty.expanded, unit, 3) if self.level.expands else self.combined
        )
        self.maximum = Amount(uncertainty.maximum, unit, 3)
        self.reported = self.maximum if convention.combine == "max" else self.expanded
        if convention.limits:
            self.reported = Amount(uncertainty.reported, unit, 2)
            if isinstance(quantity, Measured):
                self.combined = self.expanded = self.reported
        if convention.form != "concise":
            self.reported.reach(rounded.uncertainty, convention.ties)
        self.k = exact(uncertainty.k)
        #: The readings' standard deviation and that of their mean, once a step has printed them.
        self.deviation: Amount | None = None
        self.of_mean: Amount | None = None
        #: The contributions whose arithmetic some step has already printed.
        self.worked_effects: set[Amount] = set()
        #: A later formula goes on from this quantity, so it is no answer to box.
        self.on_the_way = False
        #: The relative uncertainty, once a step has printed it.
        self.relative: Amount | None = None
        #: The figures that the example has printed before this working.
        self.printed: Container[Amount] = ()
        #: The least and the greatest result, once a step has printed them.
        self.bounds: tuple[float, float] | None = None
        self._factors: set[tuple[Unit, Unit]] = set()

    @property
    def measured(self) -> Measured:
        """The quantity, for the steps that only a measurand has."""
        assert isinstance(self.quantity, Measured)
        return self.quantity

    @cached_property
    def second_order(self) -> SecondOrder | None:
        quantity = self.quantity
        if not (self.shows("second-order") and isinstance(quantity, Derived) and quantity.gradient):
            return None
        return second_order(quantity, self.uncertainty, self.correlations)

    @cached_property
    def monte_carlo(self) -> MonteCarlo | None:
        if not (self.shows("monte-carlo") and self.quantity.gradient):
            return None
        from sphinx_uncertainty.engine.nonlinear.monte_carlo import simulate

        return simulate(self.quantity, self.uncertainty, self.correlations)

    @cached_property
    def simulated(self) -> MonteCarlo | None:
        """The same trials, judged at the coverage that the result claims."""
        return self.monte_carlo and (self.monte_carlo.at_reported or self.monte_carlo)

    @property
    def answer(self) -> Math:
        """The symbol, equal to the rounded result."""
        return equated(self.quantity.symbol, report(self.quantity, self.uncertainty).result)

    def standard(self, digits: int = 4) -> Amount:
        """The standard uncertainty, whatever the working's level."""
        own = Amount(self.uncertainty.standard, self.quantity.unit, digits)
        return self.combined if self.level.k == 1 else own

    def symbol_of(self, quantity: Quantity) -> Symbol:
        return Symbol(quantity.symbol)

    def line(self, left: Expression, *sides: Expression) -> Line:
        self.lines.append(Line(left, list(sides)))
        return self.lines[-1]

    def is_new_factor(self, conversion: Conversion) -> bool:
        """Whether the working has yet to print this conversion's factor. From here on, it has."""
        units = Unit(conversion.source.factors), Unit(conversion.target.factors)
        is_new = units not in self._factors
        self._factors.add(units)
        return is_new

    def converts(
        self, line: Line, numbers: Expression, before: Amount, by: Conversion, after: Amount
    ) -> Line:
        """As `Line.converts`, but a factor that only moves the point is printed once."""
        if self.convention.limits and by.target.has(Tag.DEGREE) and _is_inverse_angle(numbers):
            line.checks.append((converted(numbers, by), after))  # A calculator gives it in degrees.
            return line.equals(numbers, after)
        with_factor = by.trivial or self.is_new_factor(by) or not by.moves_the_point
        return line.converts(numbers, before, by, after, with_factor)

    def shows(self, step: str) -> bool:
        return step in self.convention.show
