"""A straight-line fit worked by hand: the sums, the slope, the intercept, their uncertainties."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy

from sphinx_uncertainty.engine.calculus.derivatives import derivative
from sphinx_uncertainty.engine.calculus.evaluation import Values, is_column
from sphinx_uncertainty.engine.fitting.fit import Fit
from sphinx_uncertainty.engine.units.conversions import coherent
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Negation,
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.language.units.model import Unit, same_size
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact
from sphinx_uncertainty.solution.equations.lines import Line, comes_to, unrounded
from sphinx_uncertainty.solution.equations.notation import as_written, fill
from sphinx_uncertainty.solution.steps.shared.context import StepContext


@dataclass(frozen=True)
class StraightLine:
    """The model as intercept + slope · x, where x may be any expression of the columns."""

    x_tree: Expression
    x: Values
    x_unit: Unit
    #: Positions among the parameters. A line through the origin has no intercept.
    slope: int
    intercept: int | None
    #: Within a row: the variance of x, and its covariance with the left side.
    x_variance: Values
    xy_covariance: Values
    #: The unit of x, if the slope's unit makes that another than its column's.
    converted_to: Unit | None


def find_line(fit: Fit) -> StraightLine | None:
    problem = fit.problem
    if not fit.is_linear or len(fit.parameters) > 2:
        return None
    rest, slopes = problem.predict(
        numpy.zeros(len(fit.parameters)), problem.values, problem.parameters
    )
    bases = [slopes[key] for key in problem.parameters]
    varying = [n for n, base in enumerate(bases) if is_column(base)]
    constant = [n for n, base in enumerate(bases) if not is_column(base) and base == 1]
    if numpy.any(rest) or len(varying) != 1 or len(varying) + len(constant) != len(bases):
        return None
    (slope,) = varying
    tree = derivative(problem.model.tree, problem.parameters[slope])
    unit = fit.left.unit / fit.parameters[slope].unit
    own = [each.unit for each in problem.model.operands.values() if each.is_column]
    unit = next(
        (
            u
            for u in (*own, *map(coherent, own))
            if not u.zero and not (u / unit).dimension and abs((u / unit).scale - 1) < 1e-12
        ),
        unit,
    )
    alike = [u for u in own if u.dimension == unit.dimension and not u.zero]
    moved = unit if alike and not any(same_size(u, unit) for u in alike) else None
    variance = shared = 0.0
    if problem.movable:
        by = problem.predict(numpy.eye(len(bases))[slope], problem.values, problem.movable)[1]
        variance = sum(by[a] * by[b] * c for (a, b), c in problem.covariances.items() if a and b)
        shared = sum(by[b] * c for (a, b), c in problem.covariances.items() if b and not a)
    return StraightLine(
        tree, bases[slope], unit, slope, constant[0] if constant else None, variance, shared, moved
    )


def line_sums(
    fit: Fit,
    line: StraightLine,
    contexts: Sequence[StepContext],
    scatter: Amount,
    in_symbols: Callable[[Expression], Expression],
) -> dict[str, object] | None:
    """Sums about the means, which keep their digits. York's are those of the last round."""
    context = contexts[line.slope]
    weighted = fit.method != "ordinary"
    york = fit.method == "both-axes"
    xs, ys = line.x, fit.problem.observed
    sides = in_symbols(line.x_tree), in_symbols(fit.left_tree)
    taken = {each.symbol for each in (*fit.quantities.values(), *fit.parameters)}
    x, y = (
        letter if side == Symbol(letter) or letter not in taken else f"{letter}'"
        for letter, side in zip("xy", sides, strict=True)
    )
    w = "w\\," if weighted else ""
    weights = numpy.broadcast_to(fit.sigma**-2.0, xs.shape)
    per = as_written(fit.left.unit**-2) if weighted else Unit()
    x_unit, y_unit = line.x_unit, fit.left.unit
    count: Expression = exact(float(weights.sum()), per, 5) if weighted else integer(len(xs))
    count_symbol = Symbol(r"\sum w" if weighted else "n")
    sums: list[Line] = []
    means: list[Amount] = []
    gaps = [x, y]
    if line.intercept is not None:
        for letter, values, unit in ((x, xs, x_unit), (y, ys, y_unit)):
            total = exact(float(weights @ values), per * unit, 5)
            means.append(exact(total.value / float(weights.sum()), unit, 5))
            general = Quotient(Symbol(rf"\sum {w}{letter}"), count_symbol)
            sums.append(context.line(Symbol(rf"\bar{{{letter}}}"), general))
            if weighted:  # Sums of weights are long, and no reader can check them.
                sums[-1].equals(means[-1])
            else:
                sums[-1].gives(Quotient(total, count), means[-1])
        xs, ys = xs - means[0].value, ys - means[1].value
        gaps = [rf"({letter} - \bar{{{letter}}})" for letter in gaps]
    s_xx, s_xy = Symbol("S_{xx}"), Symbol("S_{xy}")
    lever, lever_symbol = xs, gaps[0]
    if york:  # Each point's x, moved to its likeliest place on the line (York et al., 2004).
        slope = context.quantity.value
        lever = xs + weights * (ys - slope * xs) * (slope * line.x_variance - line.xy_covariance)
        lever_symbol = gaps[0].replace(x, rf"\hat{{{x}}}", 1)
    xx = exact(float(weights @ (lever * xs)), per * x_unit**2, 5)
    xy = exact(float(weights @ (lever * ys)), per * x_unit * y_unit, 5)
    if york and not comes_to(Quotient(xy, xx), context.value):
        return None  # The x is a curved function of what was measured, and York's sums miss that.
    twice = rf"{lever_symbol}\,{gaps[0]}" if york else f"{{{gaps[0]}}}^{{2}}"
    sums.append(context.line(s_xx, Symbol(rf"\sum {w}{twice}"), xx))
    sums.append(context.line(s_xy, Symbol(rf"\sum {w}{lever_symbol}\,{gaps[1]}"), xy))
    estimates = [
        context.line(context.symbol, Quotient(s_xy, s_xx)).gives(Quotient(xy, xx), context.value)
    ]
    scale: list[Expression] = [] if weighted else [Symbol(r"s_{\mathrm{res}}")]
    size: list[Expression] = [] if weighted else [scatter]
    spreads = [
        _spread(
            context,
            Quotient(multiply(*scale), call("sqrt", s_xx)),
            Quotient(multiply(*size), call("sqrt", xx)),
        )
    ]
    if line.intercept is not None:
        other, mean_x = contexts[line.intercept], Symbol(rf"\bar{{{x}}}")
        general_a = subtract(Symbol(rf"\bar{{{y}}}"), multiply(context.symbol, mean_x))
        numbers = subtract(means[1], multiply(context.value, means[0]))
        estimates.append(context.line(other.symbol, general_a).gives(numbers, other.value))

        def root(n: Expression, mean: Expression, squares: Expression) -> Expression:
            return call("sqrt", add(Quotient(integer(1), n), Quotient(square(mean), squares)))

        spreads.append(
            _spread(
                other,
                multiply(*scale, root(count_symbol, mean_x, s_xx)),
                multiply(*size, root(count, means[0], xx)),
            )
        )
    names = [
        Relation(Symbol(letter), side)
        for letter, side in zip((x, y), sides, strict=True)
        if side != Symbol(letter)
    ]
    return {
        "names": names,
        "x": sides[0],
        "converted_to": line.converted_to,
        "weights": _weights(context, x, y, york, bool(numpy.any(line.xy_covariance)))
        if weighted
        else None,
        "moved": Symbol(rf"\hat{{{x}}}") if york else None,
        "origin": line.intercept is None,
        "sums": sums,
        "estimates": estimates,
        "spreads": [] if york else spreads,
    }


def _weights(context: StepContext, x: str, y: str, york: bool, correlated: bool) -> Expression:
    u_x, u_y = (Symbol(fill(context.convention.symbols.standard, each)) for each in (x, y))
    terms = [square(u_y), *[square(multiply(context.symbol, u_x))] * york]
    if correlated:
        terms.append(Negation(multiply(integer(2), context.symbol, Symbol("r"), u_x, u_y)))
    return Relation(Symbol("w"), Quotient(integer(1), add(*terms)))


def _spread(context: StepContext, general: Expression, numbers: Expression) -> Line:
    """A parameter's standard uncertainty from the fit alone, without what the rows share."""
    whole, symbol = context.standard(), context.quantity.symbol
    if not comes_to(numbers, whole):
        whole = Amount(unrounded(numbers), context.quantity.unit)
        symbol = indexed(symbol, r"\mathrm{fit}")
    return context.line(Symbol(fill(context.convention.symbols.standard, symbol)), general).gives(
        numbers, whole
    )
