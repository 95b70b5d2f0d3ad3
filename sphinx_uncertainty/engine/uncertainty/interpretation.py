"""One way to read a formula: what it is taken to say, before anything is computed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sphinx_uncertainty.engine.uncertainty.by_hand.percentages import derive_percentage
from sphinx_uncertainty.engine.uncertainty.formula_results import derive, operands_of
from sphinx_uncertainty.engine.uncertainty.model import Derived, Quantity, QuantityHeader
from sphinx_uncertainty.engine.units.conversions import ANGLES
from sphinx_uncertainty.engine.units.dimensions import Inference, Operands
from sphinx_uncertainty.engine.units.plain_numbers import is_antilogarithm, labelled, numbers_in
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.formulas.expressions import (
    BareUnit,
    Expression,
    Literal,
    Name,
    Pi,
    Sum,
    names_in,
    spell,
    substitute,
)
from sphinx_uncertainty.language.units import si
from sphinx_uncertainty.language.units.model import TEMPERATURE, Unit


@dataclass(frozen=True)
class Interpretation:
    """An ambiguous form has two of these, and its note gives the result of each."""

    heading: QuantityHeader
    #: The formula with ids for names or, where it has unknowns, both sides of the equation.
    sides: tuple[Expression, ...]
    quantities: Mapping[str, Quantity]
    #: The unit that `numbers-in` gives the result itself.
    label: Unit | None = None
    #: What the equation is solved or fitted for, by id.
    unknowns: Mapping[str, QuantityHeader] = field(default_factory=dict)
    #: Whether `numbers-in` made plain numbers of the columns inside a function of a table.
    plain_columns: bool = False

    @property
    def is_empirical(self) -> bool:
        return self.plain_columns or bool(numbers_in(self.operands))

    @cached_property
    def operands(self) -> Operands:
        """The leaves that have a unit and a value, which the unknowns don't."""
        blanks: dict[Expression, Expression] = {Name(key): Pi() for key in self.unknowns}
        return operands_of(substitute(Sum(self.sides), blanks.get), self.quantities)

    def spell(self, tree: Expression) -> str:
        return spell(tree, lambda key: (self.unknowns.get(key) or self.quantities[key]).name)

    def swapped(self, swap: Callable[[Expression], Expression | None]) -> Interpretation:
        return replace(self, sides=tuple(substitute(side, swap) for side in self.sides))

    def with_units(self, units: Mapping[Expression, Unit]) -> Interpretation:
        """As if these operands had been typed with the same numbers, in other units."""
        names = {leaf.name: unit for leaf, unit in units.items() if isinstance(leaf, Name)}
        changed = {key: replace(self.quantities[key], unit=unit) for key, unit in names.items()}
        return replace(self, quantities={**self.quantities, **changed}).swapped(
            lambda n: replace(n, unit=units[n]) if isinstance(n, Literal) and n in units else None
        )

    def derive(self, tree: Expression) -> Derived:
        """The result of the formula, or of the tree that solves the equation."""
        if not all(self.quantities[key].has_value for key in names_in(tree)):
            return derive_percentage(self.heading, tree, self.quantities)
        label = self._label_for(tree)
        return derive(self.heading, labelled(tree, label) if label else tree, self.quantities)

    def _label_for(self, tree: Expression) -> Unit | None:
        """The unit that a plain number counts, if it is empirical or an antilogarithm."""
        asked, empirical = self.heading.unit, self.is_empirical
        if self.label is None and not (asked and (empirical or is_antilogarithm(tree))):
            return None
        operands = operands_of(tree, self.quantities)
        natural = Inference(tree, operands, {e: each.unit for e, each in operands.items()}).unit
        if self.label is not None:
            if natural.dimension:
                raise UncertaintyError(
                    f"numbers-in makes {self.heading.name} a plain number, but the formula gives "
                    f"{si.describe(natural)}; list the other inputs that have units too",
                    Fault.DIMENSION,
                )
            return self.label
        assert asked is not None
        if natural.dimension or (natural.has(*ANGLES) and not asked.dimension):
            return None
        if empirical:
            return asked
        if not asked.dimension:
            return None
        # It undoes any logarithm that the formula takes of such a quantity.
        logs = [e.unit for e in self.operands if isinstance(e, BareUnit)]
        logs += [si.KELVIN] if asked.dimension == TEMPERATURE else []
        return next((unit for unit in logs if unit.dimension == asked.dimension), asked)
