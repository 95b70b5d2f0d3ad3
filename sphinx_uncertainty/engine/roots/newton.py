"""Newton's method for many sets of values at once, and the implicit derivatives of its roots.

The last axis of every array counts the sets: a table's rows, Monte Carlo trials, or starts.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values, evaluate, is_column, linearise
from sphinx_uncertainty.engine.roots.equations import System
from sphinx_uncertainty.language.formulas.expressions import Expression, Name

MOST_STEPS = 100
# A step this small leaves an error of its square, which is below a float's last digit.
_CLOSE = 1e-8
_NOISE = 1e-14


def picked(known: Sequence[Values], sets: Values) -> list[Values]:
    return [each[sets] if is_column(each) else each for each in known]


def _values(system: System, known: Sequence[Values], x: Values) -> dict[Expression, Values]:
    leaves = (*system.known, *(Name(each.id) for each in system.unknowns))
    return dict(zip(leaves, (*known, *x), strict=True))


def gap(system: System, known: Sequence[Values], x: Values) -> Values:
    """The left side less the right, for one equation in one unknown."""
    lookup, (equation,) = _values(system, known, [x]).__getitem__, system.equations
    left, right = (evaluate(side, lookup, False) for side in (equation.left, equation.right))
    return left - right


def linearised(
    system: System, known: Sequence[Values], x: Values, by: Sequence[str] = ()
) -> tuple[Values, Values, Values]:
    """Each equation's residual, its slopes by the unknowns and then `by`, and its sides' size."""
    lookup = _values(system, known, x).__getitem__
    seeds = dict.fromkeys([*(each.id for each in system.unknowns), *by], 1.0)
    residuals, sizes = numpy.empty_like(x), numpy.empty_like(x)
    slopes = numpy.empty((len(x), len(seeds), x.shape[1]))
    for n, equation in enumerate(system.equations):
        left, by_left = linearise(equation.left, lookup, seeds, careful=False)
        right, by_right = linearise(equation.right, lookup, seeds, careful=False)
        numpy.subtract(left, right, out=residuals[n])
        numpy.abs(left, out=sizes[n])
        for key, row in zip(seeds, slopes[n], strict=True):
            numpy.subtract(by_left.get(key, 0.0), by_right.get(key, 0.0), out=row)
    return residuals, slopes, sizes


def _solved(matrix: Values, right: Values) -> Values:
    """The x of `matrix` x = `right`, for each of its columns. NaN where there is none."""
    if len(matrix) == 1:
        return right / matrix
    matrices = matrix.transpose(2, 0, 1).copy()
    unusable = ~(abs(numpy.linalg.slogdet(matrices)[1]) < numpy.inf)
    matrices[unusable] = numpy.eye(len(matrix))
    solution = numpy.linalg.solve(matrices, right.transpose(2, 0, 1))
    solution[unusable] = numpy.nan
    return solution.transpose(1, 2, 0)


def newton(system: System, known: Sequence[Values], start: Sequence[Values]) -> Values:
    """One row for each unknown, with NaN for a set that has no root within reach of its start.

    A step that leaves the equations further from holding, or without a value, is halved.
    """
    shape = numpy.broadcast_shapes((1,), *(numpy.shape(each) for each in (*known, *start)))
    x = numpy.array([numpy.broadcast_to(each, shape) for each in start], dtype=float)
    roots, live = numpy.full_like(x, numpy.nan), numpy.arange(x.shape[1])
    step, best, weights = numpy.zeros_like(x), numpy.full(shape, numpy.inf), None
    for _ in range(MOST_STEPS):
        residuals, slopes, sizes = linearised(system, known, x)
        full = _solved(slopes, residuals[:, None])[:, 0]
        misses, reach = abs(residuals), abs(slopes * x).sum(axis=1)
        weights = 1 / (reach + sizes + misses + 1e-300) if weights is None else weights
        done = (misses <= _CLOSE * reach + _NOISE * sizes).all(axis=0)
        merit = ((misses * weights) ** 2).sum(axis=0)
        better = (done | (merit < best)) & numpy.isfinite(full).all(axis=0)
        if better.all():
            x, step, best, ended = x - full, full, merit, done
        else:
            step = numpy.where(better, full, step / 2)
            x, best = numpy.where(better, x - step, x + step), numpy.where(better, merit, best)
            done &= better
            ended = done | ~(better | (abs(step) > _NOISE * abs(x)).any(axis=0))
        if 2 * ended.sum() >= len(live):  # Dropping sets costs a copy, so wait for many to end.
            roots[:, live[done]] = x[:, done]
            if not len(live := live[rest := numpy.flatnonzero(~ended)]):
                return roots
            x, step, weights, best = x[:, rest], step[:, rest], weights[:, rest], best[rest]
            known, done = picked(known, rest), done[rest]
    roots[:, live[done]] = x[:, done]
    return roots


def without_noise(system: System, known: Sequence[Values], x: Values) -> Values:
    """Zero, for an unknown that is only what rounding left and that no equation feels."""
    _, slopes, sizes = linearised(system, known, x)
    effects = abs(slopes * x)
    felt = effects > _NOISE * (effects.sum(axis=1) + sizes)[:, None]
    return numpy.where(felt.any(axis=0) | numpy.isnan(x), x, 0.0)


def follow(
    system: System,
    arguments: Sequence[Values],
    start: Sequence[Values],
    index: int,
    positions: Sequence[int],
) -> tuple[Values, Sequence[Values]]:
    """The unknown at `index` for these arguments, and its derivative by those at `positions`.

    The residuals F stay zero, so (∂F/∂unknowns)(∂unknowns/∂x) = -∂F/∂x (JCGM 102, 6.3).
    """
    slopes = []
    with numpy.errstate(all="ignore"):
        x = newton(system, arguments, start)
        if positions:
            x = without_noise(system, arguments, x)
            by = [leaf.name for n in positions if isinstance(leaf := system.known[n], Name)]
            partials = linearised(system, arguments, x, by)[1]
            unit = numpy.eye(len(x))[:, :, None]
            inverse = _solved(partials[:, : len(x)], unit)
            terms = -inverse[index][:, None] * partials[:, len(x) :]
            sums = terms.sum(axis=0)
            slopes = list(numpy.where(abs(sums) < _NOISE * abs(terms).sum(axis=0), 0.0, sums))
    return x[index], slopes
