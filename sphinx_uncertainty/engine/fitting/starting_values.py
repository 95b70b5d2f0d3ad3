"""Where to look for a nonlinear parameter that has no start, from its part in the model."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import is_column
from sphinx_uncertainty.engine.calculus.factors import angles_in
from sphinx_uncertainty.engine.fitting.residuals import FitResiduals
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.engine.units.temperatures import signed_terms
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Product,
    Quotient,
    names_in,
    walk,
)

# As shares of a column's range: a peak's place, inside it or beyond, and its width.
_PLACES = (*numpy.linspace(0, 1, 31), -0.1, 1.1, -1, 2, -10, 11)
_WIDTHS = (0.01, 0.03, 0.1, 0.3, 1, 10)
_TURNS = (0, 1 / 8, -1 / 8, 1 / 4, -1 / 4, 3 / 8, -3 / 8, 1 / 2)


def _is_column(problem: FitResiduals, key: str) -> bool:
    return key in problem.values and is_column(problem.values[key])


def _named_terms(node: Expression) -> list[tuple[str, int]]:
    """The terms of a sum that are bare names, each with its sign."""
    return [(term.name, sign) for term, sign in signed_terms(node) if isinstance(term, Name)]


def frequencies(problem: FitResiduals) -> set[str]:
    """The ids that scale a column inside a sine or its like."""
    return {
        key
        for angle in angles_in(problem.model.tree)
        for node in walk(angle)
        if isinstance(node, Product | Quotient)
        and any(_is_column(problem, key) for key in names_in(node))
        for key in names_in(node)
    }


def phases(problem: FitResiduals) -> dict[str, float]:
    """The parameters that are only ever added to an angle, each with a full turn in its unit."""
    added = [key for angle in angles_in(problem.model.tree) for key, _ in _named_terms(angle)]
    every = [node.name for node in walk(problem.model.tree) if isinstance(node, Name)]
    return {
        key: math.tau / problem.model.operands[key].unit.scale
        for key in problem.parameters
        if added.count(key) == every.count(key)
    }


def _centres(problem: FitResiduals) -> dict[str, tuple[str, int]]:
    """Each parameter like the m of (x - m): its column, and the sign with which it cancels that."""
    return {
        key: (column, -sign * other)
        for node in walk(problem.model.tree)
        for key, sign in _named_terms(node)
        for column, other in _named_terms(node)
        if key in problem.parameters and _is_column(problem, column)
    }


def candidates(
    problem: FitResiduals, free: Sequence[str], near: bool = False
) -> dict[str, list[float]]:
    """The values worth trying for each parameter. `near` keeps peaks to the data's own scale."""
    operands, turns, centres = problem.model.operands, phases(problem), _centres(problem)
    step = {1: 0.25, 2: 1}.get(len(set(free) - set(turns)), 1.5)
    found = {}
    for key in free:
        unit = operands[key].unit
        peaks = [x for x, _ in centres.values() if operands[x].unit.dimension == unit.dimension]
        if key in turns:
            found[key] = [turns[key] * share for share in _TURNS]
        elif key in centres and peaks:
            column, sign = centres[key]
            xs = convert(operands[column].unit, unit, operands[key].name)(problem.values[column])
            low, span = xs.min(), numpy.ptp(xs)
            places = [sign * (low + span * share) for share in _PLACES]
            found[key] = places[1:30:2] if near else [*places, 0.0]
        elif near and peaks:
            scale = operands[peaks[0]].unit.scale / unit.scale
            span = scale * numpy.ptp(problem.values[peaks[0]])
            # A pure number beside a column of pure numbers may be a rate as well as a width.
            found[key] = [0.03 * span, 0.1 * span, *([] if unit.dimension else [2 / span])]
        else:
            sizes = [10.0**power for power in numpy.arange(-9, 9.1, 3 if peaks else step)]
            if peaks:
                scale = operands[peaks[0]].unit.scale / unit.scale
                sizes += [scale * numpy.ptp(problem.values[peaks[0]]) * each for each in _WIDTHS]
            found[key] = [sign * size for size in sizes for sign in (1, -1)]
    return found
