"""The method `max-min`: the steepest and the shallowest line through the outer error bars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import product

import numpy

from sphinx_uncertainty.directives.fit.straight_line import StraightLine, find_line
from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.fitting.fit import Fit, refuse
from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import half_width
from sphinx_uncertainty.engine.uncertainty.model import ElementalError, Measured, Quantity, Source
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, propagate
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.conventions import adjust
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Negation,
    Quotient,
    add,
    integer,
    multiply,
    subtract,
)
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.base.plots import Curve, Panel, Plot, Points
from sphinx_uncertainty.solution.base.rounding import magnitude
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact
from sphinx_uncertainty.solution.equations.lines import Line, settle
from sphinx_uncertainty.solution.equations.notation import whole_number
from sphinx_uncertainty.solution.steps.shared.context import StepContext, with_symbols
from sphinx_uncertainty.solution.wording.templates import Draft

_Point = tuple[float, float]
_ENDS = (r"\mathrm{max}", r"\mathrm{min}")


@dataclass(frozen=True)
class Chord:
    """A line through two corners of the error bars, or through the origin and one."""

    first: _Point
    last: _Point

    @property
    def slope(self) -> float:
        return (self.last[1] - self.first[1]) / (self.last[0] - self.first[0])

    @property
    def intercept(self) -> float:
        return self.first[1] - self.slope * self.first[0]


@dataclass(frozen=True, kw_only=True)
class MaxMinFit(Fit):
    line: StraightLine
    #: -1 where the parameter is minus the slope, as r is in V = E - r*I.
    sign: int
    #: Half the length of each point's error bars.
    x_bars: Values
    y_bars: Values
    #: The lines of the greatest and the least slope.
    chords: tuple[Chord, Chord]


def _bars(quantity: Quantity, fit: Fit, correlations: Correlations) -> Values:
    """What a ± beside each of the fit's rows would say."""
    if isinstance(quantity, Measured):
        size = half_width(quantity)
    else:
        found = propagate(quantity, correlations)
        size = found.reported / found.k * quantity.convention.plus_minus
    return numpy.broadcast_to(size, fit.left.value.shape)[fit.rows]


def with_max_min(fit: Fit, correlations: Correlations) -> MaxMinFit:
    """Give the parameters of an ordinary fit the uncertainties of the two extreme lines."""
    line, problem = find_line(fit), fit.problem
    if line is None:
        raise refuse(
            'the method max-min needs a straight line, like "y = m*x + c"; plot what makes one, '
            "such as T^2 against L, or remove :method:"
        )
    operands = problem.uncertain
    only_slope = numpy.eye(len(fit.parameters))[line.slope]
    by = problem.predict(only_slope, problem.values, list(operands))[1]
    y_bars = _bars(fit.left, fit, correlations)
    x_bars = sum(abs(by[k]) * _bars(q, fit, correlations) for k, q in operands.items()) + 0 * y_bars

    sign = 1
    if isinstance(line.x_tree, Negation):
        sign, line = -1, replace(line, x_tree=line.x_tree.operand, x=-line.x)

    def corners(row: int) -> list[_Point]:
        x, y = float(line.x[row]), float(problem.observed[row])
        return [(x + a * x_bars[row], y + b * y_bars[row]) for a in (-1, 1) for b in (-1, 1)]

    if line.intercept is None:
        first, last = [(0.0, 0.0)], corners(int(abs(line.x).argmax()))
    else:
        first, last = corners(int(line.x.argmin())), corners(int(line.x.argmax()))
    runs = [b[0] - a[0] for a, b in product(first, last)]
    if min(runs) <= 0 <= max(runs):
        raise refuse(
            "the first and the last error bars overlap along the x axis, so the steepest line is "
            "vertical; check the ±, or measure over a wider range"
        )
    every = sorted((Chord(a, b) for a, b in product(first, last)), key=lambda each: each.slope)
    chords = every[-1], every[0]
    if chords[0].slope == chords[1].slope:
        raise refuse(
            "the method max-min draws lines through the first and the last error bars, but those "
            f"points have none; give {fit.left.name} a ±, or remove :method:"
        )
    convention = adjust(fit.convention, [] if fit.convention.limits else [("combine", "rules")])
    parameters = []
    for place, each in enumerate(fit.parameters):
        a, b = (c.slope if place == line.slope else c.intercept for c in chords)
        error = ElementalError(f"{each.id}[max-min]")
        source = Source("max-min", error, float(abs(a - b)) / 2 / convention.plus_minus)
        parameters.append(replace(each, sources=(source,), convention=convention))
    kept = {each.name: getattr(fit, each.name) for each in fields(Fit)}
    kept |= {"parameters": tuple(parameters), "method": "max-min"}
    return MaxMinFit(**kept, line=line, sign=sign, x_bars=x_bars, y_bars=y_bars, chords=chords)


def missed_line(fit: MaxMinFit) -> list[UncertaintyError]:
    """The method means nothing if the best line doesn't lie between the other two."""
    slope = fit.parameters[fit.line.slope]
    least, most = sorted(fit.sign * each.slope for each in fit.chords)
    if least <= slope.value <= most:
        return []
    return [
        refuse(
            f"the best line has {slope.name} = {slope.value:.4g}, outside the {least:.4g} to "
            f"{most:.4g} that the first and the last error bars allow; check those two points "
            "and the ±, or remove :method:"
        )
    ]


def _figure(fit: MaxMinFit) -> Plot:
    line, estimate = fit.line, fit.estimate
    ends = [*(line.x - fit.x_bars), *(line.x + fit.x_bars)]
    if line.intercept is None or min(map(abs, ends)) < max(ends) - min(ends):
        ends.append(0.0)  # The intercept is near enough to be shown.
    span = float(min(ends)), float(max(ends))

    def drawn(slope: float, intercept: float, label: str, dashes: str = "") -> Curve:
        return Curve(span, tuple(float(slope * x + intercept) for x in span), label, dashes=dashes)

    steep, shallow = sorted(fit.chords, key=lambda each: -abs(each.slope))
    x_bars, y_bars = (tuple(e.tolist()) if e.any() else () for e in (fit.x_bars, fit.y_bars))
    marks = (
        Points(tuple(line.x.tolist()), tuple(fit.problem.observed.tolist()), x_bars, y_bars),
        drawn(
            fit.sign * estimate[line.slope],
            0 if line.intercept is None else estimate[line.intercept],
            "fit",
        ),
        drawn(steep.slope, steep.intercept, "steep", "--"),
        drawn(shallow.slope, shallow.intercept, "shallow", ":"),
    )
    return Plot((Panel(marks, "x", "y", height=3.0),))


def max_min_steps(fit: MaxMinFit, contexts: Sequence[StepContext]) -> list[Draft]:
    """`contexts` are those of the parameters."""
    known, line, show = [*fit.quantities.values(), *fit.parameters], fit.line, fit.convention.show
    units = line.x_unit, fit.left.unit
    finest = [min(bars[bars > 0], default=0.0) for bars in (fit.x_bars, fit.y_bars)]

    def at(point: _Point) -> list[Amount]:
        return [_reading(*each) for each in zip(point, units, finest, strict=True)]

    def ends(context: StepContext, values: list[float]) -> list[tuple[Symbol, Amount]]:
        order = _ENDS if values[0] > values[1] else _ENDS[::-1]
        size, quantity = context.reported.value, context.quantity
        return [
            (Symbol(indexed(quantity.symbol, end)), _reading(value, quantity.unit, size))
            for end, value in zip(order, values, strict=True)
        ]

    def half(context: StepContext, pair: list[tuple[Symbol, Amount]]) -> Line:
        sides = zip(*sorted(pair, key=lambda each: -each[1].value), strict=True)
        general, numbers = (Quotient(subtract(*each), integer(2)) for each in sides)
        left = context.level.reported(context.quantity.symbol)
        return context.line(left, general).gives(numbers, context.reported)

    context, points = contexts[line.slope], [(at(c.first), at(c.last)) for c in fit.chords]
    slopes = ends(context, [fit.sign * c.slope for c in fit.chords])
    slope_lines, intercept_lines = [], []
    for (left, answer), (first, last) in zip(slopes, points, strict=True):
        run: Expression
        rise: Expression
        if line.intercept is None:
            run, rise = last[0], last[1] if fit.sign > 0 else Negation(last[1])
        else:
            run, rise = subtract(last[0], first[0]), subtract(*(last[1], first[1])[:: fit.sign])
        slope_lines.append(context.line(left).gives(Quotient(rise, run), answer))
    slope_lines.append(half(context, slopes))
    if line.intercept is not None:
        context = contexts[line.intercept]
        intercepts = ends(context, [each.intercept for each in fit.chords])
        for (left, answer), (_, slope), ((x, y), _) in zip(intercepts, slopes, points, strict=True):
            intercept_lines.append(
                context.line(left).gives(
                    (subtract if fit.sign > 0 else add)(y, multiply(slope, x)), answer
                )
            )
        intercept_lines.append(half(context, intercepts))
    settle([*slope_lines, *intercept_lines])
    left_side = with_symbols(fit.left_tree, known)
    facts = {
        "equation": Line(left_side, [with_symbols(fit.problem.model.tree, known)]),
        "n": whole_number(len(fit.rows)),
        "best": [Relation(each.symbol, each.value) for each in contexts],
        "plot": _figure(fit) if "plot" in show else None,
        "x": with_symbols(line.x_tree, known),
        "converted_to": line.converted_to,
        "y": left_side,
        "x_unit": units[0],
        "y_unit": units[1],
        "on_the_way": contexts[0].on_the_way,
        "falls": contexts[line.slope].symbol if fit.sign < 0 else None,
        "origin": line.intercept is None,
        "slopes": slope_lines if "value" in show else [],
        "intercepts": intercept_lines if "value" in show else [],
        "answers": [each.answer for each in contexts if "result" in show],
    }
    return [Draft("max-min", facts)]


def _reading(value: float, unit: Unit, finest: float) -> Amount:
    """To two digits past the first of the uncertainty that it goes with."""
    value = float(f"{value:.13g}") if abs(value) > 1e-12 * finest else 0.0
    digits = magnitude(value) - magnitude(finest) + 3 if finest else 4
    return exact(value, unit, min(12, max(3, digits)))
