"""Means of each group of rows, of the trials in each row, and of results with their weights."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.columns.groups import Runs
from sphinx_uncertainty.engine.columns.reductions import check_counts, in_group
from sphinx_uncertainty.engine.columns.results import Invocation, merged
from sphinx_uncertainty.engine.statistics.tails import chi2_tail
from sphinx_uncertainty.engine.uncertainty.formula_results import check_lengths
from sphinx_uncertainty.engine.uncertainty.model import Quantity, Source, Summary
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, covariance, effects
from sphinx_uncertainty.engine.uncertainty.rows import (
    average,
    is_independent,
    row_weights,
    scatter,
    source_in_row,
    sources_of,
    tables_of,
)
from sphinx_uncertainty.engine.uncertainty.summaries import ComputedColumn, Groups, WeightedResults
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import UncertaintyError, data_error
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.words.symbols import mean_symbol


def _spread(convention: Convention, squares: Values, span: Values, n: Values) -> Values:
    """The standard uncertainty of means of n readings: s/√n, or what half the range stands for."""
    if convention.spread == "half-range":
        return span / 2 / convention.plus_minus
    return numpy.where(span > 0, numpy.sqrt(squares / numpy.maximum(n * (n - 1), 1)), 0.0)


def _scatters(owner: str, sizes: Values, counts: Values) -> Iterator[Source]:
    """A source for each number of readings, since that sets the degrees of freedom."""
    for n in numpy.unique(counts[sizes > 0]).astype(int).tolist():
        source = scatter(f"{owner}, {n} each", numpy.where(counts == n, sizes, 0.0), n - 1)
        yield replace(source, error=replace(source.error, estimated_by_row=True))


def group_means(
    call: Invocation, groups: Groups, correlations: Correlations
) -> tuple[ComputedColumn, list[UncertaintyError]]:
    """Each group's mean, by the rule for the mean of a whole column."""
    (column,), runs = call.operands, Runs.of(call.operands, groups)
    check_counts(call, runs, groups, 1)
    y, sources, doubts = column.value[runs.rows], effects(column.gradient), []
    weights = row_weights(column, runs.rows, call.function, correlations)
    weights = weights / runs.repeated(runs.totals(weights))
    means = runs.totals(weights * y)
    carried = call.mixed([runs.matrix(weights)])
    if not any(map(is_independent, sources)):
        gaps = y - runs.repeated(means)
        squares = runs.totals(gaps**2)
        span = numpy.maximum.reduceat(y, runs.starts) - numpy.minimum.reduceat(y, runs.starts)
        sizes = runs.by_group(_spread(call.convention, squares, span, runs.counts), 0.0)
        # Two columns' means are correlated as their rows are (JCGM 100, 5.2.3).
        mixing = runs.matrix(gaps / runs.repeated(numpy.where(squares, squares, 1) ** 0.5))
        carried += tuple(
            replace(each, mixing=mixing) for each in _scatters(groups.id, sizes, runs.sizes)
        )
        if len(single := numpy.flatnonzero(runs.sizes == 1)):
            doubts.append(_no_scatter(call, f"where {groups.describe(single[0])}", column))

    def work_row(group: int) -> Summary:
        rows = in_group(call, groups, group).operands[0]
        return average(rows, call.function, correlations, call.convention)

    symbol = mean_symbol(column.symbol)
    result = ComputedColumn(
        **call.fields(symbol, column.unit, runs.by_group(means)),
        sources=carried,
        table=groups.id,
        groups=groups,
        work_row=work_row,
    )
    return result, doubts


def _no_scatter(call: Invocation, where: str, column: Quantity) -> UncertaintyError:
    return data_error(
        f"{call.name} has only one reading {where}, which shows no scatter, so its uncertainty is "
        f"too small; add a reading, give {column.name} a ±, or leave it out with :where:"
    )


def in_one_unit(operands: Sequence[Quantity]) -> tuple[list[Values], list[float]]:
    """Each one's value in the unit of the first, and the factor that this took."""
    steps = [convert(each.unit, operands[0].unit, each.name) for each in operands]
    values = [step(each.value) for step, each in zip(steps, operands, strict=True)]
    return values, [step.factor for step in steps]


def _combined(call: Invocation, slopes: Sequence[Values]) -> tuple[Source, ...]:
    """The sources of a sum of quantities, each times its slope. Where that is 0 it may be blank."""
    sources = []
    for operand, slope in zip(call.operands, slopes, strict=True):
        for each in sources_of(operand, call.convention):
            size = numpy.where(slope == 0, 0.0, slope * each.standard)
            sources.append(replace(each, standard=size if size.ndim else float(size)))
    return merged(replace(each, reduction=None) for each in sources)


def _shared_symbol(operands: Sequence[Quantity]) -> str:
    """t for t_1, t_2 and t_3. Otherwise a letter that none of them has."""
    stems = {each.symbol.partition("_")[0] for each in operands}
    return stems.pop() if len(stems) == 1 else "q" if "x" in stems else "x"


def trial_means(call: Invocation) -> tuple[ComputedColumn, list[UncertaintyError]]:
    """The trials in a row are readings: their scatter adds to the columns' own sources."""
    columns, doubts = call.operands, []
    check_lengths(columns)
    values, factors = in_one_unit(columns)
    trials = numpy.array(values)
    present = ~numpy.isnan(trials)
    n = present.sum(axis=0)
    with numpy.errstate(all="ignore"):
        means = numpy.nansum(trials, axis=0) / n
        span = numpy.fmax.reduce(trials) - numpy.fmin.reduce(trials)
        sizes = _spread(call.convention, numpy.nansum((trials - means) ** 2, axis=0), span, n)
    slopes = present * numpy.array(factors)[:, None] / numpy.maximum(n, 1)
    owner = ", ".join(sorted(each.id for each in columns))
    sources = (*_scatters(owner, sizes, n), *_combined(call, slopes))
    stated = any(map(is_independent, effects(columns[0].gradient)))
    if not stated and len(single := numpy.flatnonzero(n == 1)):
        doubts.append(_no_scatter(call, f"in row {single[0] + 1}", columns[0]))
    symbol, unit = mean_symbol(_shared_symbol(columns)), columns[0].unit

    def work_row(row: int) -> Summary:
        own = (source_in_row(each, row, len(n)) for each in sources)
        return Summary(
            **call.fields(symbol, unit, float(means[row])),
            sources=tuple(each for each in own if each.standard),
            taken=(row,),
        )

    result = ComputedColumn(
        **call.fields(symbol, unit, means),
        sources=sources,
        table=tables_of(columns[0])[0],
        work_row=work_row,
    )
    return result, doubts


def weighted_results(call: Invocation, correlations: Correlations) -> WeightedResults:
    """Weights of 1/u², and the χ² of the results' differences, which allows for shared errors."""
    results = call.operands
    values, factors = map(numpy.array, in_one_unit(results))
    sources = [effects(each.gradient) for each in results]
    matrix = numpy.array([[covariance(a, b, correlations) for b in sources] for a in sources])
    matrix = matrix * numpy.outer(factors, factors)
    variances = matrix.diagonal()
    if not (variances > 1e-300).all():
        raise data_error(
            f"weighted_mean weighs each result by its uncertainty, but "
            f"{results[variances.argmin()].name} has none; give it a ±, or use mean"
        )
    weights = 1 / variances / (1 / variances).sum()
    mean = float(weights @ values)
    # In standard uncertainties, so that results of very unlike precision keep their digits.
    sizes = variances**0.5
    r = matrix / numpy.outer(sizes, sizes)
    centring = numpy.eye(len(results)) - numpy.outer(weights**0.5, weights**0.5)
    spreads, axes = numpy.linalg.eigh(centring @ r @ centring)
    free = spreads > 1e-10
    if not free.any():
        raise data_error(
            f"the results in {call.name} have all their errors in common, so averaging gains "
            "nothing; use one of them"
        )
    chi2 = float(((((values - mean) / sizes) @ axes)[free] ** 2 / spreads[free]).sum())
    symbol = f"{{{mean_symbol(_shared_symbol(results))}}}_{{w}}"
    return WeightedResults(
        **call.fields(symbol, results[0].unit, mean),
        sources=_combined(call, (weights * factors).tolist()),
        standards=tuple(sizes.tolist()),
        chi2=chi2,
        dof=int(free.sum()),
        p=chi2_tail(chi2, int(free.sum())),
        correlated=bool(abs(r - numpy.eye(len(results))).max() > 1e-12),
    )
