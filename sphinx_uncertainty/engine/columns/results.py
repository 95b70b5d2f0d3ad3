"""Making a function's result from its value and its derivative by each row of its columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.uncertainty.columns import MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.model import Quantity, Source, Summary
from sphinx_uncertainty.engine.uncertainty.rows import mix_rows, sources_of, sum_over_rows
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.units.model import Unit


@dataclass(frozen=True)
class Invocation:
    """One call of a function, with the id and the name that its result is to have."""

    id: str
    name: str
    function: str
    operands: tuple[Quantity, ...]
    convention: Convention

    def fields(self, symbol: str, unit: Unit, value: Values) -> dict[str, Any]:
        """What a `Summary` and a `ComputedColumn` have in common."""
        if numpy.isinf(value).any() or numpy.isnan(value).all():
            raise UncertaintyError(
                f"{self.name} is too large to compute; check the exponents", Fault.DOMAIN
            )
        return {**vars(self), "symbol": symbol, "label": "", "unit": unit, "value": value}

    def summed(self, slopes: Sequence[Values]) -> tuple[Source, ...]:
        """The sources of one quantity, from its derivative by each row of the first operands."""
        return self._carried(sum_over_rows, slopes)

    def mixed(self, slopes: Sequence[Values]) -> tuple[Source, ...]:
        """The sources of a column, from such derivatives as a sparse matrix for each operand."""
        return self._carried(mix_rows, slopes)

    def _carried(
        self, carry: Callable[..., Iterable[Source]], slopes: Sequence[Values]
    ) -> tuple[Source, ...]:
        return merged(
            source
            for column, by in zip(self.operands, slopes, strict=False)
            for source in carry(sources_of(column, self.convention), by, self.convention.limits)
        )


def merged(sources: Iterable[Source]) -> tuple[Source, ...]:
    """Add up the sources that are multiples of one random number."""
    found: dict[tuple[str, int], Source] = {}
    for each in sources:
        if same := found.get(each.draw):
            each = replace(same, standard=same.standard + each.standard)
        found[each.draw] = each
    return tuple(found.values())


def as_typed(result: Summary, row: int) -> Summary:
    """A value that is taken from one row keeps the digits of its cell."""
    column = result.operands[0]
    if not isinstance(column, MeasuredColumn) or column.conversion:
        return result
    return replace(result, numeral=column.cells.numeral(row), step=column.step)


def check_no_offset(call: Invocation, column: Quantity) -> None:
    """A total of temperatures depends on where their scale starts."""
    if column.unit.zero and not column.unit.difference:
        raise UncertaintyError(
            f"{column.name} is in {column.unit}, so {call.name} depends on the scale's zero; "
            f"subtract the temperature to count from, as in {column.name} - 0 [{column.unit}]",
            Fault.TEMPERATURE,
        )
