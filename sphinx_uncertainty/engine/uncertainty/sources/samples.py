"""The repeated readings behind a measurand, as a test of significance takes them."""

from __future__ import annotations

from dataclasses import replace

from sphinx_uncertainty.engine.calculus.evaluation import Values, is_column
from sphinx_uncertainty.engine.statistics.significance import Sample
from sphinx_uncertainty.engine.uncertainty.measurands import READINGS, summarise_readings
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, QuantityHeader, Source
from sphinx_uncertainty.engine.uncertainty.propagation import effects
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.faults import UncertaintyError, data_error, option_error
from sphinx_uncertainty.language.quantities.sources import Qualifiers


def as_readings(column: Quantity, keep: Values = True) -> Quantity:
    """A column as a measurand whose readings are its rows, or those to `keep`.

    The errors that differ from row to row show in the scatter. Those that the rows share stay.
    """
    if not column.is_column:
        return column
    from sphinx_uncertainty.engine.uncertainty.rows import (  # It loads NumPy.
        distinct_rows,
        is_independent,
    )

    rows = distinct_rows([column], (column.value == column.value) & keep)
    if len(rows) < 2:
        raise data_error(
            f"{column.name} has fewer than two rows with a value, and so shows no scatter; a test "
            "needs two or more"
        )
    heading = QuantityHeader(f"{column.id}:rows", column.name, column.symbol, "", column.convention)
    made = summarise_readings(heading, column.value[rows].tolist(), 0, column.unit, Qualifiers())
    assert made.readings is not None
    shared = (
        replace(each, standard=float(size[rows].mean() if is_column(size) else size))
        for each in effects(column.gradient)
        if not is_independent(each) and each.mixing is None
        for size in [each.standard]
    )
    sources = (*made.sources, *(replace(each, reduction=None) for each in shared))
    return replace(made, sources=sources, readings=replace(made.readings, rows=rows))


def scatter_source(quantity: Quantity) -> Source | None:
    """The source that its readings make, or its one source that is stated as `s = ...; n=...`."""
    if not isinstance(quantity, Measured) or quantity.is_column:
        return None
    if quantity.readings:
        return next((each for each in quantity.sources if each.label == READINGS), None)
    stated = [each for each in quantity.sources if _stated_count(each)]
    return stated[0] if len(stated) == 1 else None


def _stated_count(source: Source) -> int:
    typed = source.reduction and source.reduction.typed
    return (typed and typed.qualifiers.n) or 0


def sample_of(quantity: Quantity, conversion: Conversion) -> Sample | None:
    """`conversion` leads from the quantity's unit to that of the test."""
    source = scatter_source(quantity)
    if source is None or source.reduction is None:
        return None
    assert isinstance(quantity, Measured)
    mean, dof, readings = conversion(quantity.value), source.error.dof, quantity.readings
    if readings is None:
        return Sample(_stated_count(source), mean, source.reduction.amount * conversion.factor, dof)
    own = quantity.conversion or Conversion(quantity.unit, quantity.unit)
    values = [float(conversion(own(value))) for value in readings.values]
    deviation = readings.deviation * own.factor * conversion.factor
    return Sample(readings.n, mean, deviation, dof, values)


def lacks_readings(name: str, test: str) -> UncertaintyError:
    return option_error(
        f"{name} has no readings for {test}; make it a column, or a measurand with :readings: or "
        'with a source like "scatter: s = 0.5; n=10"'
    )
