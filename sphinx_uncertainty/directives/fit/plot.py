"""A fit's figure: the points with their error bars, the curve with its band, and the residuals."""

from __future__ import annotations

from collections.abc import Callable

import numpy

from sphinx_uncertainty.directives.fit.straight_line import StraightLine
from sphinx_uncertainty.directives.plot import check_positive, evenly, hollow_points
from sphinx_uncertainty.engine.calculus.evaluation import Values, is_column
from sphinx_uncertainty.engine.fitting.fit import Fit
from sphinx_uncertainty.engine.uncertainty.coverage import coverage_factor
from sphinx_uncertainty.engine.uncertainty.propagation import covariance
from sphinx_uncertainty.language.formulas.expressions import Expression, Name, Negation
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.solution.base.plots import (
    Band,
    Curve,
    Mark,
    Numbers,
    Panel,
    Plot,
    Points,
    Rules,
)
from sphinx_uncertainty.solution.equations.amounts import exact, percent
from sphinx_uncertainty.solution.equations.notation import whole_number
from sphinx_uncertainty.solution.steps.shared.context import StepContext

_GRID = 240


def fit_plot(
    fit: Fit,
    line: StraightLine | None,
    context: StepContext,
    in_symbols: Callable[[Expression], Expression],
) -> dict[str, object]:
    problem = fit.problem
    columns = [key for key, values in problem.values.items() if is_column(values)]
    count = len(fit.rows)
    picked = evenly(numpy.arange(count))

    def shown(values: Values) -> Numbers:
        return tuple(numpy.broadcast_to(values, (count,))[picked].tolist())

    x_tree: Expression | None = None
    x_variance: Values = 0.0
    sign = 1
    if line:
        x_tree, x, x_unit = line.x_tree, line.x, line.x_unit
        if isinstance(x_tree, Negation):  # a - b*t falls with t; it doesn't rise with -t.
            x_tree, x, sign = x_tree.operand, -x, -1
        x_variance = line.x_variance
    elif len(columns) == 1:
        x_tree = Name(columns[0])
        x = problem.values[columns[0]]
        x_unit = fit.quantities[columns[0]].unit
        x_variance = problem.covariances.get((columns[0], columns[0]), 0.0)
    else:  # There is no one axis, so the points stand against what the model makes of them.
        x, x_unit = problem.observed - fit.residuals, fit.left.unit
    if not columns:
        x, x_unit = fit.rows + 1.0, Unit()
    for axis, values in (("x", x), ("y", problem.observed)):
        if axis in fit.log_axes:
            check_positive(f"the fit's {axis}", values, fit.rows)
    grid = (numpy.geomspace if "x" in fit.log_axes else numpy.linspace)(x.min(), x.max(), _GRID)
    k = context.level.k

    def bars(variance: Values) -> Numbers:
        return shown(k * numpy.sqrt(variance)) if numpy.any(variance) else ()

    marks: list[Mark] = [
        Points(
            shown(x),
            shown(problem.observed),
            bars(x_variance),
            bars(problem.covariances.get(("", ""), 0.0)),
            "data",
        )
    ]
    if fit.choice.where:
        marks += hollow_points(*_unused(fit, line, columns, sign), fit.log_axes)
    under: list[Mark] = [
        Rules(y=(0.0,)),
        Points(
            shown(x), shown(fit.residuals), (), bars(fit.sigma**2) if fit.chi2 is not None else ()
        ),
    ]
    if x_tree is None and columns:
        marks.append(Curve(tuple(grid.tolist()), tuple(grid.tolist()), "fit"))
    else:
        curve, half = _curve(fit, line, columns, sign * grid, context)
        at = tuple(grid.tolist())
        marks += [
            Curve(at, tuple(curve.tolist()), "fit"),
            Band(at, tuple((curve - half).tolist()), tuple((curve + half).tolist()), "band"),
        ]
        under.insert(0, Band(at, tuple((-half).tolist()), tuple(half.tolist())))
    confidence = fit.convention.coverage.confidence or (0.95 if k == 2 else None)
    return {
        "plot": Plot(
            (
                Panel(tuple(marks), "", "y", log_y="y" in fit.log_axes),
                Panel(tuple(under), "x", "residual", height=1.0),
            ),
            log_x="x" in fit.log_axes,
        ),
        "x": x_tree and in_symbols(x_tree),
        "by_row": not columns,
        "x_unit": x_unit,
        "y": in_symbols(fit.left_tree),
        "y_unit": fit.left.unit,
        "confidence": percent(confidence, 9) if confidence else None,
        "k": exact(fit.convention.coverage.k or 0),
        "bars": k if fit.chi2 is not None else None,
        "thinned": whole_number(len(picked)) if len(picked) < count else None,
    }


def _unused(
    fit: Fit, line: StraightLine | None, columns: list[str], sign: int
) -> tuple[Values, Values]:
    """The x and y of the rows that take no part."""
    problem, y = fit.problem, fit.choice.in_all_rows(fit.left)
    values = {**problem.values, **{k: fit.choice.in_all_rows(fit.quantities[k]) for k in columns}}
    with numpy.errstate(all="ignore"):
        x, slopes = problem.predict(fit.estimate, values, problem.parameters)
    if line:
        x = sign * slopes[problem.parameters[line.slope]]
    elif len(columns) < 2:
        x = values[columns[0]] if columns else numpy.arange(1.0, len(y) + 1)
    return numpy.delete(x, fit.rows), numpy.delete(y, fit.rows)


def _curve(
    fit: Fit, line: StraightLine | None, columns: list[str], grid: Values, context: StepContext
) -> tuple[Values, Values]:
    """The model along the grid, and the half-width of its confidence band."""
    problem = fit.problem
    if line:
        slopes = [grid if n == line.slope else 1.0 for n in range(len(fit.parameters))]
        curve = sum(each.value * slope for each, slope in zip(fit.parameters, slopes, strict=True))
    else:
        with numpy.errstate(all="ignore"):
            curve, found = problem.predict(
                fit.estimate, {**problem.values, **dict.fromkeys(columns, grid)}, problem.parameters
            )
        slopes = [found[key] for key in problem.parameters]
    variance = sum(
        along * across * covariance(a.sources, b.sources, context.correlations)
        for a, along in zip(fit.parameters, slopes, strict=True)
        for b, across in zip(fit.parameters, slopes, strict=True)
    )
    k = coverage_factor(context.uncertainty.dof, fit.convention)
    return numpy.broadcast_to(curve, grid.shape), numpy.broadcast_to(
        k * abs(variance) ** 0.5, grid.shape
    )
