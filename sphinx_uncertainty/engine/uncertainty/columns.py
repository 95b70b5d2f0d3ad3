"""A measurand that has one value for each row of a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TYPE_CHECKING

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.uncertainty.measurands import OWN, measure, with_source
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, QuantityHeader
from sphinx_uncertainty.language.columns import Reference
from sphinx_uncertainty.language.quantities.sources import Qualifiers, TypedSource
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.numerals import Numeral

if TYPE_CHECKING:
    from sphinx_uncertainty.tables import Column


@dataclass(frozen=True)
class ColumnSource:
    typed: TypedSource
    #: The column that gives its size row by row, for which `typed` holds a one.
    sizes: Column | None = None
    reference: Reference | None = None
    #: The quantities that its formula mentions.
    named: Mapping[str, Quantity] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class MeasuredColumn(Measured):
    """One quantity a row. A blank cell is NaN, so that the columns of a table stay in step."""

    heading: QuantityHeader
    reference: Reference
    cells: Column
    cell_unit: Unit
    #: The id of its table.
    table: str
    stated: tuple[ColumnSource, ...] = ()

    def row(self, row: int, selector: Values) -> Measured:
        """One row as a measurand of its own. `selector` is one at that row and else zero."""
        numeral = self.cells.numeral(row)
        assert numeral is not None
        typed = [_in_row(each, row) for each in self.stated]
        measured = measure(self.heading, TypedQuantity(numeral, self.cell_unit), Qualifiers())
        measured = replace(measured, step=self.step)
        for each, stated in zip(typed, self.stated, strict=True):
            named = {name: _at(quantity, row) for name, quantity in stated.named.items()}
            measured = with_source(measured, each, named=named)
        if typed and typed[0].label == OWN:
            terms = measured.sources[0].reduction.typed.terms  # type: ignore[union-attr]
            measured = replace(measured, typed=TypedQuantity(numeral, self.cell_unit, terms))
        mixing = next((each.mixing for each in self.sources if each.mixing is not None), None)
        selector = selector if mixing is None else selector @ mixing
        sources = tuple(
            replace(new, error=old.error, weights=selector if old.error.per_row else None)
            for new, old in zip(measured.sources, self.sources, strict=True)
        )
        return replace(measured, sources=sources)


def _at(quantity: Quantity, row: int) -> Quantity:
    return replace(quantity, value=float(quantity.value[row])) if quantity.is_column else quantity


def _in_row(source: ColumnSource, row: int) -> TypedSource:
    if source.sizes is None:
        return source.typed
    number = source.sizes.numeral(row) or Numeral(Decimal(0))
    return replace(source.typed, terms=(replace(source.typed.terms[0], number=number),))
