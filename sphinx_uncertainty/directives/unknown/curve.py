"""What the calibration curve says around an unknown: a figure, a prediction, a detection limit."""

from __future__ import annotations

import numpy

from sphinx_uncertainty.directives.unknown.compute import Unknown
from sphinx_uncertainty.engine.uncertainty.coverage import student_t
from sphinx_uncertainty.language.formulas.expressions import (
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
)
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.base.plots import (
    Band,
    Curve,
    Mark,
    Panel,
    Plot,
    Points,
    Rules,
    Span,
)
from sphinx_uncertainty.solution.base.rounding import place_of, to_digits, to_place
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact, percent
from sphinx_uncertainty.solution.equations.notation import interval
from sphinx_uncertainty.solution.reporting.significance import dof_amount
from sphinx_uncertainty.solution.steps.shared.context import with_symbols
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.wording.templates import Draft

_GRID, _MOST_POINTS = 160, 2000
#: So many standard deviations of a reading are detected, and so many are quantified.
_LIMITS = {"LOD": 3, "LOQ": 10}


def _confidence(working: FormulaContext) -> float:
    return working.convention.coverage.confidence or 0.95


def figure(working: FormulaContext, found: Unknown) -> Draft:
    calibration, fit = found.calibration, found.calibration.fit
    standards, every = calibration.standards, 1 + len(fit.rows) // _MOST_POINTS
    grid = numpy.linspace(min(standards.min(), found.x), max(standards.max(), found.x), _GRID)
    at, curve = tuple(grid.tolist()), calibration.curve(grid)[0]
    half = working.uncertainty.reported * found.to_standards.factor
    xs, ys = (tuple(each[::every].tolist()) for each in (standards, fit.problem.observed))
    marks: list[Mark] = [
        Points(xs, ys, label="data"),
        Curve(at, tuple(curve.tolist()), "fit"),
        Span(found.x - half, found.x + half),
        Rules((found.x,), (found.mean.value,), "reading"),
    ]
    if working.shows("prediction-interval"):
        size = numpy.hypot(calibration.deviation(curve), calibration.curve_deviation(grid))
        size *= student_t(_confidence(working), calibration.dof)
        low, high = (tuple((curve + each).tolist()) for each in (-size, size))
        marks.append(Band(at, low, high, "band"))
    return Draft(
        "calibration",
        {
            "plot": Plot((Panel(tuple(marks), "x", "y"),)),
            "symbol": working.symbol,
            "x": Symbol(calibration.x.symbol),
            "x_unit": calibration.x.unit,
            "y": with_symbols(fit.left_tree, fit.quantities.values()),
            "y_unit": fit.left.unit,
            "confidence": percent(_confidence(working), 9),
        },
    )


def scatter_at(found: Unknown, y: float) -> tuple[Symbol, Amount]:
    calibration = found.calibration
    symbol = Symbol(r"s_{\mathrm{res}}" if calibration.is_ordinary else "s")
    return symbol, exact(float(calibration.deviation(y)), found.mean.unit, 3)


def prediction(working: FormulaContext, found: Unknown) -> Draft | None:
    """Where one more reading of a sample at the unknown's x would fall."""
    calibration, y, unit = found.calibration, found.mean.value, found.mean.unit
    s, size = scatter_at(found, y)
    curve = (
        Symbol(r"u_{\mathrm{fit}}"),
        Amount(float(calibration.curve_deviation([found.x])[0]), unit, 3),
    )
    t = Symbol("t"), Amount(student_t(_confidence(working), calibration.dof), digits=3)
    half = Amount(t[1].value * float(numpy.hypot(size.value, curve[1].value)), unit, 3)
    if not half.value:
        return None
    line = working.line(multiply(t[0], call("sqrt", add(square(s), square(curve[0])))))
    line.gives(multiply(t[1], call("sqrt", add(square(size), square(curve[1])))), half)
    place = place_of(to_digits(half.value, 2))
    return Draft(
        "prediction",
        {
            "symbol": working.symbol,
            "curve": Relation(*curve),
            "factor": Relation(*t),
            "dof": dof_amount(calibration.dof),
            "confidence": percent(_confidence(working), 9),
            "line": line,
            "interval": interval(
                to_place(y - half.value, place), to_place(y + half.value, place), unit
            ),
        },
    )


def detection_limit(working: FormulaContext, found: Unknown) -> Draft | None:
    """From the scatter and the slope at the lowest standard, which stands in for a blank."""
    calibration = found.calibration
    x, lowest = calibration.x, float(calibration.standards.min())
    s, size = scatter_at(found, float(calibration.curve([lowest])[0][0]))
    slope = Amount(abs(calibration.slope(lowest)), found.mean.unit / x.unit)
    if not size.value or not 0 < slope.value < numpy.inf:
        return None
    named = (
        p.symbol for p in calibration.fit.parameters if numpy.isclose(p.value, slope.value, 1e-9, 0)
    )
    steepness = Symbol(next(named, r"\beta"))
    limits = {name: Amount(k * size.value / slope.value, x.unit, 2) for name, k in _LIMITS.items()}
    lines = [
        working.line(
            Symbol(indexed(x.symbol, rf"\mathrm{{{name}}}")),
            Quotient(multiply(integer(k), s), steepness),
        ).gives(Quotient(multiply(integer(k), size), slope), limits[name])
        for name, k in _LIMITS.items()
    ]
    return Draft(
        "detection",
        {
            "symbol": working.symbol,
            "deviation": Relation(s, size),
            "slope": Relation(steepness, slope),
            "lines": lines,
            "passed": sum(found.x >= each.value for each in limits.values()),
        },
    )
