"""A column's figures, row by row."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

from sphinx_uncertainty.engine.calculus.evaluation import Values, in_row
from sphinx_uncertainty.engine.uncertainty.model import ElementalError, Measured, Quantity, Source
from sphinx_uncertainty.engine.uncertainty.propagation import Contribution, Uncertainty
from sphinx_uncertainty.engine.uncertainty.rows import filled
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.solution.reporting.result_text import report
from sphinx_uncertainty.solution.steps.shared.results_json import Record, quantity_record

_FIGURES = [each.name for each in fields(Uncertainty) if each.name != "contributions"]


def _bare(quantity: Quantity, value: Values) -> Measured:
    """What rounding needs of a quantity, without the tables and formulas behind it."""
    sources = (Source("", ElementalError(""), 0.0),) if quantity.gradient else ()
    step = getattr(quantity, "step", None)
    return Measured(**quantity.basics | {"value": value}, sources=sources, step=step)


@dataclass(frozen=True)
class RowFigures:
    quantity: Measured
    uncertainty: Uncertainty

    @staticmethod
    def of(quantity: Quantity, uncertainty: Uncertainty) -> RowFigures:
        inputs = tuple(
            replace(each, input=_bare(each.input, 0.0)) for each in uncertainty.contributions
        )
        return RowFigures(
            _bare(quantity, quantity.value), replace(uncertainty, contributions=inputs)
        )

    def row(self, row: int, unit: Unit) -> tuple[Quantity, Uncertainty]:
        inputs = tuple(
            Contribution(
                each.input, *(in_row(x, row) for x in (each.sensitivity, each.standard, each.share))
            )
            for each in self.uncertainty.contributions
        )
        figures = {name: in_row(getattr(self.uncertainty, name), row) for name in _FIGURES}
        quantity = replace(self.quantity, value=in_row(self.quantity.value, row), unit=unit)
        return quantity, Uncertainty(**figures, contributions=inputs)

    def records(self) -> list[Record]:
        records = []
        for row in filled(self.quantity).tolist():
            quantity, uncertainty = self.row(row, self.quantity.unit)
            text = report(quantity, uncertainty).result.text
            records.append({"row": row + 1, **quantity_record(quantity, uncertainty, text)})
        return records
