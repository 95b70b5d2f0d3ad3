"""A fit's residuals at given parameters, weighted by the uncertainties that its columns have.

With uncertainty on the right side too, each point is first moved to its likeliest place on the
curve (Britt and Luecke, 1973). That is orthogonal distance regression, and for a straight line it
is York's method.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import (
    Slopes,
    Values,
    is_column,
    linearise,
    times,
)
from sphinx_uncertainty.engine.statistics.runs import SignRuns, sign_runs
from sphinx_uncertainty.engine.uncertainty.formula_results import working_values
from sphinx_uncertainty.engine.uncertainty.model import Model, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, covariance, effects
from sphinx_uncertainty.engine.uncertainty.rows import is_independent
from sphinx_uncertainty.language.formulas.expressions import Name

_MOST_MOVES = 40
# Moving points takes many passes, so it is done on as many rows as the processor's cache holds.
_BATCH = 8192


def _dot(pairs: Iterable[tuple[Values, Values]]) -> Values:
    terms = [times(a, b) for a, b in pairs]
    return reduce(add, terms) if terms else 0.0


def _joined(parts: Sequence[Values]) -> Values:
    return numpy.concatenate(parts) if len(parts) > 1 and is_column(parts[0]) else parts[0]


@dataclass(frozen=True)
class Evaluation:
    #: The left side less the model, and the standard uncertainty of that difference.
    residuals: Values
    sigma: Values
    #: The model's slope by each parameter and each uncertain operand, at the moved points.
    slopes: Slopes


@dataclass(frozen=True)
class FitResiduals:
    model: Model
    parameters: Sequence[str]
    observed: Values
    #: Each other operand's value, at the rows that take part.
    values: Mapping[str, Values]
    #: The covariance within a row of the left side, under "", and of the operands, by id.
    covariances: Mapping[tuple[str, str], Values]
    #: The operands whose errors differ from row to row.
    movable: Sequence[str]

    @staticmethod
    def of(
        left: Quantity,
        model: Model,
        parameters: Sequence[str],
        rows: Values,
        correlations: Correlations,
    ) -> FitResiduals:
        def picked(values: Values) -> Values:
            return values[rows] if is_column(values) and len(rows) < len(values) else values

        known = {key: each for key, each in model.operands.items() if key not in parameters}
        sources = {
            key: independent
            for key, each in {"": left, **known}.items()
            if (independent := list(filter(is_independent, effects(each.gradient))))
        }
        covariances = {
            (a, b): picked(covariance(sources[a], sources[b], correlations))
            for a in sources
            for b in sources
        }
        covariances = {pair: each for pair, each in covariances.items() if numpy.any(each)}
        values = {key: picked(each.value) for key, each in known.items()}
        movable = [key for key in known if (key, key) in covariances]
        return FitResiduals(model, parameters, picked(left.value), values, covariances, movable)

    @property
    def uncertain(self) -> dict[str, Quantity]:
        """The operands that have an uncertainty and are no parameters, by id."""
        return {k: q for k, q in self.model.operands.items() if k in self.values and q.gradient}

    def unweighted(self, most: int | None = None) -> FitResiduals:
        """Ordinary least squares, on about so many rows: enough to find a start."""
        step = max(1, len(self.observed) // most) if most else 1
        return replace(self._part(slice(None, None, step)), covariances={}, movable=())

    def runs(self, residuals: Values) -> SignRuns:
        """The runs test along the model's first column."""
        along = next((each for each in self.values.values() if is_column(each)), None)
        return sign_runs(residuals if along is None else residuals[along.argsort(kind="stable")])

    def left_only(self) -> FitResiduals:
        """Weighted least squares, which takes the right side's columns as exact."""
        own = {pair: each for pair, each in self.covariances.items() if pair == ("", "")}
        return replace(self, covariances=own, movable=())

    def _part(self, rows: slice) -> FitResiduals:
        def cut(values: Values) -> Values:
            return values[rows] if is_column(values) else values

        return replace(
            self,
            observed=self.observed[rows],
            values={key: cut(each) for key, each in self.values.items()},
            covariances={pair: cut(each) for pair, each in self.covariances.items()},
        )

    def _batches(self) -> list[slice]:
        length = len(self.observed)
        size = _BATCH if self.movable else length
        return [slice(first, first + size) for first in range(0, length, size)]

    def predict(
        self, estimate: Values, values: Mapping[str, Values], by: Sequence[str]
    ) -> tuple[Values, Slopes]:
        known = {**values, **dict(zip(self.parameters, map(float, estimate), strict=True))}
        plan = self.model.plan
        seeds = {key: plan.operands[Name(key)].factor * plan.output.factor for key in by}
        lookup = working_values(self.model, lambda operand: known[operand.id])
        value, slopes = linearise(self.model.tree, lookup, seeds, careful=False)
        return plan.output(value), slopes

    def evaluate(self, estimate: Values, also_by: Sequence[str] = ()) -> Evaluation:
        parts = [self._part(rows)._evaluate(estimate, also_by) for rows in self._batches()]
        return Evaluation(
            _joined([part.residuals for part in parts]),
            _joined([part.sigma for part in parts]),
            {key: _joined([part.slopes[key] for part in parts]) for key in parts[0].slopes},
        )

    def _evaluate(self, estimate: Values, also_by: Sequence[str]) -> Evaluation:
        by = [*self.parameters, *self.movable, *also_by]
        moves: dict[str, Values] = {}
        before = None
        for _ in range(_MOST_MOVES):
            moved = {key: self.values[key] + move for key, move in moves.items()}
            fitted, slopes = self.predict(estimate, {**self.values, **moved}, by)
            residuals = self.observed - fitted
            for key, move in moves.items():
                residuals += slopes[key] * move
            signed = {"": 1.0, **{key: -slopes[key] for key in self.movable}}
            pulls = {
                a: _dot(
                    (self.covariances[a, b], signed[b])
                    for b in signed
                    if (a, b) in self.covariances
                )
                for a in signed
            }
            variance = _dot((signed[a], pulls[a]) for a in signed) if self.covariances else 1.0
            sigma = numpy.sqrt(variance)
            if not self.movable or (
                before is not None and not (abs(residuals - before) > 1e-11 * sigma).any()
            ):
                break
            before = residuals
            moves = {key: -pulls[key] * residuals / variance for key in self.movable}
        return Evaluation(residuals, sigma, slopes)

    def weighted(self, estimate: Values) -> tuple[Values, Values]:
        residuals = numpy.empty(len(self.observed))
        slopes = numpy.empty((len(self.parameters), len(self.observed)))
        for rows in self._batches():
            found = self._part(rows)._evaluate(estimate, ())
            numpy.divide(found.residuals, found.sigma, out=residuals[rows])
            self._weigh(found, slopes[:, rows])
        return residuals, slopes

    def design(self, found: Evaluation) -> Values:
        return self._weigh(found, numpy.empty((len(self.parameters), len(self.observed))))

    def _weigh(self, found: Evaluation, slopes: Values) -> Values:
        for row, key in zip(slopes, self.parameters, strict=True):
            numpy.divide(found.slopes[key], found.sigma, out=row)
        return slopes
