"""Between a column and one quantity: taking a row out of it, and summing over its rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values, denoise
from sphinx_uncertainty.engine.statistics.tails import chi2_tail
from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import source_limit
from sphinx_uncertainty.engine.uncertainty.columns import MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.coverage import judge_scatter
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry, rederive
from sphinx_uncertainty.engine.uncertainty.model import (
    SCATTER,
    Average,
    ElementalError,
    Measured,
    Quantity,
    Source,
)
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, covariance, effects
from sphinx_uncertainty.engine.uncertainty.summaries import ComputedColumn, Groups
from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.words.symbols import mean_symbol


def filled(quantity: Quantity) -> Values:
    """The rows that aren't blank, counted from zero."""
    return distinct_rows([quantity], ~numpy.isnan(quantity.value))


def distinct_rows(quantities: Iterable[Quantity], usable: Values) -> Values:
    """The usable rows, less those that only repeat a merged cell in every column behind them."""
    behind = [column for each in quantities for column in columns_behind(each)]
    repeats = [set(c.cells.repeats) if isinstance(c, MeasuredColumn) else set() for c in behind]
    rows = numpy.flatnonzero(usable)
    if repeats and (repeated := set.intersection(*repeats)):
        return numpy.array([r for r in rows if r not in repeated or not usable[r - 1]], dtype=int)
    return rows


def columns_behind(quantity: Quantity) -> list[MeasuredColumn | ComputedColumn]:
    operands = [q for each in ancestry(quantity) for q in each.model.operands.values()]
    kinds = MeasuredColumn | ComputedColumn
    return [each for each in dict.fromkeys(operands or [quantity]) if isinstance(each, kinds)]


def tables_of(column: Quantity) -> list[str]:
    """The ids of the tables whose rows it has: one, unless a formula paired up several."""
    return sorted({each.table for each in columns_behind(column)})


def groups_of(column: Quantity) -> Groups | None:
    """The groups, if it has a row for each."""
    behind = (each for each in columns_behind(column) if isinstance(each, ComputedColumn))
    for each in behind:
        same = (q for q in each.operands if q.is_column and each.table in tables_of(q))
        if groups := each.groups or next(filter(None, map(groups_of, same)), None):
            return groups
    return None


def take_row(quantity: Quantity, row: int) -> Quantity:
    selector = numpy.zeros(len(quantity.value))
    selector[row] = 1
    return rederive(
        quantity, {each.id: each.row(row, selector) for each in columns_behind(quantity)}
    )


def is_independent(source: Source) -> bool:
    """It differs from row to row, where any other source is shared by all of them."""
    return source.error.per_row and source.weights is None


def row_variance(sources: Iterable[Source], correlations: Correlations) -> Values:
    independent = list(filter(is_independent, sources))
    return covariance(independent, independent, correlations)


def sources_of(quantity: Quantity, convention: Convention) -> list[Source]:
    """Where a ± is a limit, each source is sized by its limit, as it was stated."""
    if not convention.limits:
        return effects(quantity.gradient)

    def as_limit(source: Source, owner: Measured) -> Source:
        size = source_limit(source, owner) / convention.plus_minus
        return replace(source, standard=numpy.copysign(size, source.standard), reduction=None)

    return effects(
        {
            replace(each, sources=tuple(as_limit(source, each) for source in each.sources)): slope
            for each, slope in quantity.gradient.items()
        }
    )


def sum_over_rows(
    sources: Iterable[Source], coefficients: Values, as_limits: bool = False
) -> tuple[Source, ...]:
    """The sources of Σ cᵢ xᵢ, from those of the column x. A row with c = 0 may be blank.

    The rows' own errors add in quadrature, or `as_limits` at their full size.
    """
    summed, unused = [], numpy.flatnonzero(coefficients == 0)
    for source in sources:
        loading = coefficients * source.standard
        loading[unused] = 0.0
        if is_independent(source):
            error = source.error
            if error.estimated_by_row and loading.any():  # Welch–Satterthwaite, over the rows.
                shares = (loading / numpy.linalg.norm(loading)) ** 2
                error = replace(error, dof=error.dof / float(shares @ shares))
            limit = float(abs(loading).sum()) if as_limits else 0.0
            loading = loading if source.mixing is None else loading @ source.mixing
            if size := float(numpy.linalg.norm(loading)):
                loading /= size
                summed.append(Source(source.label, error, limit or size, weights=loading))
        elif abs(size := float(loading.sum())) > 1e-12 * numpy.abs(loading).sum():
            summed.append(Source(source.label, source.error, size, weights=source.weights))
    return tuple(summed)


def mix_rows(sources: Iterable[Source], matrix: Values, as_limits: bool) -> Iterator[Source]:
    """The sources of the column M x, from those of the column x. The matrix M is sparse."""
    for source in sources:
        loading = matrix.copy()
        loading.data *= numpy.broadcast_to(source.standard, matrix.shape[1])[matrix.indices]
        bulk = abs(loading).sum(axis=1)
        if is_independent(source):
            loading = loading if source.mixing is None else loading @ source.mixing
            sizes = numpy.sqrt(loading.power(2).sum(axis=1))
            loading.data /= numpy.repeat(numpy.where(sizes, sizes, 1), numpy.diff(loading.indptr))
            if sizes.any():
                yield Source(
                    source.label, source.error, bulk if as_limits else sizes, mixing=loading
                )
        else:
            sizes = loading.sum(axis=1)
            sizes[abs(sizes) <= 1e-12 * bulk] = 0.0
            if sizes.any():
                yield Source(source.label, source.error, sizes, weights=source.weights)


def source_in_row(source: Source, row: int, length: int) -> Source:
    """A column's source, as it bears on one row."""
    selector = numpy.zeros(length)
    selector[row] = 1
    return next(iter(sum_over_rows([source], selector)), replace(source, standard=0.0))


def scatter(owner: str, size: Values, dof: int) -> Source:
    """An error in each row that is known only from how the rows scatter."""
    return Source(
        SCATTER, ElementalError(f"{owner}[{SCATTER}]", dof=dof, random=True, per_row=True), size
    )


def _scatter_of_mean(column: Quantity, size: float, n: int) -> Source:
    """Means of one table's columns are correlated as their rows are (JCGM 100, 5.2.3 and H.4)."""
    source = scatter(", ".join(tables_of(column)), size, n - 1)
    columns = ", ".join(sorted(each.id for each in columns_behind(column)))
    gaps = numpy.nan_to_num(column.value - numpy.nanmean(column.value))
    error = replace(source.error, stream=f"{columns}[{SCATTER}]")
    return replace(source, error=error, weights=gaps / numpy.linalg.norm(gaps))


def _is_scattered(values: Values, variance: Values) -> bool:
    if not (variance > 0).all():
        return False
    gaps = values - numpy.average(values, weights=1 / variance)
    return judge_scatter(float(gaps**2 @ (1 / variance)), len(values) - 1) == "large"


def row_weights(
    column: Quantity, rows: Values, function: str, correlations: Correlations
) -> Values:
    """One for a plain mean. For a weighted one, 1/u², from the errors that rows don't share."""
    if function != "weighted_mean":
        return numpy.ones(len(rows))
    variance = row_variance(effects(column.gradient), correlations)
    variance = numpy.broadcast_to(variance, column.value.shape)[rows]
    if not (variance > 0).all():
        raise data_error(
            f"weighted_mean needs an uncertainty in every row of {column.name} that is "
            f"independent of the other rows, but row {rows[numpy.argmin(variance)] + 1} has "
            "none; add one, or use mean"
        )
    return 1 / variance


def average(
    column: Quantity, function: str, correlations: Correlations, follows: Convention | None = None
) -> Average:
    """With `follows`, that convention says whether the scatter is half the range, and whether
    the rows' errors are limits. Otherwise the scatter is s/√n, and they add in quadrature.
    """
    if numpy.isnan(column.value).all():
        raise data_error(f"none of the chosen rows has a value of {column.name}; change :where:")
    with numpy.errstate(all="ignore"):
        mean = _average(column, function, correlations, follows)
    if not numpy.isfinite([mean.value, mean.deviation, mean.weight or 0.0]).all():
        raise UncertaintyError(
            f"{mean.name} is too large to compute; check the exponents", Fault.DOMAIN
        )
    return mean


def _average(
    column: Quantity, function: str, correlations: Correlations, follows: Convention | None
) -> Average:
    rows, sources = filled(column), effects(column.gradient)
    values, n, key = column.value[rows], len(rows), f"{function}({column.id})"
    deviation = float(values.std(ddof=1)) if n > 1 else 0.0
    from_scatter = n > 1 and not any(map(is_independent, sources))
    weights = numpy.zeros(len(column.value))
    weights[rows] = row_weights(column, rows, function, correlations)
    variance = numpy.broadcast_to(row_variance(sources, correlations), weights.shape)[rows]
    total = float(weights.sum())
    as_limits = follows is not None and follows.limits
    summed = sum_over_rows(
        sources_of(column, follows) if follows else sources, weights / total, as_limits
    )
    size, span = deviation / n**0.5, None
    if follows and follows.spread == "half-range":
        span = float(numpy.ptp(values))
        size = span / 2 / follows.plus_minus
    if from_scatter and deviation:
        summed += (_scatter_of_mean(column, size, n),)
    mean = Average(
        id=key,
        name=f"{function}({column.name})",
        symbol=mean_symbol(column.symbol),
        label="",
        unit=column.unit,
        value=float(denoise(float(weights[rows] @ values), weights[rows] @ abs(values)) / total),
        convention=follows or column.convention,
        sources=summed,
        function=function,
        operands=(column,),
        rows=rows,
        span=span,
        squares=float(variance.sum()),
        column=column,
        n=n,
        weight=total if function == "weighted_mean" else None,
        deviation=deviation,
        from_scatter=from_scatter,
        scattered=n > 1 and not from_scatter and _is_scattered(values, variance),
    )
    if not mean.weight:
        return mean
    chi2 = float(weights[rows] @ (values - mean.value) ** 2)
    return replace(mean, symbol=f"{{{mean.symbol}}}_{{w}}", chi2=chi2, p=chi2_tail(chi2, n - 1))
