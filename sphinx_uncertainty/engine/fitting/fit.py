"""A curve fit, whose parameters become correlated quantities for later formulas."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import filterfalse

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import (
    OutOfDomain,
    Values,
    is_column,
    times,
    total,
)
from sphinx_uncertainty.engine.columns.groups import RowChoice
from sphinx_uncertainty.engine.fitting import least_squares, starting_values
from sphinx_uncertainty.engine.fitting.further_starts import search_further
from sphinx_uncertainty.engine.fitting.residuals import FitResiduals
from sphinx_uncertainty.engine.statistics.runs import SignRuns
from sphinx_uncertainty.engine.statistics.tails import chi2_tail
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import effects
from sphinx_uncertainty.engine.uncertainty.rows import is_independent, scatter, sum_over_rows
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Negation,
    Product,
    Quotient,
    Sum,
    spell,
)

# The scan for a start looks at about this many rows.
_SCAN_ROWS = 150
# A scan over this many parameters is too coarse to rely on, even if it leaves no pattern.
_MANY = 4


@dataclass(frozen=True)
class Fit:
    convention: Convention
    #: The left side as a column, and as it was typed, with the quantities that either side names.
    left: Quantity
    left_tree: Expression
    quantities: Mapping[str, Quantity]
    problem: FitResiduals
    parameters: tuple[Measured, ...]
    #: The rows that take part, which are the chosen ones without a blank.
    rows: Values
    #: "ordinary", "weighted" or "both-axes".
    method: str = "ordinary"
    is_linear: bool = False
    #: The left side less the model at the measured points, and each row's uncertainty.
    residuals: Values = None
    sigma: Values = None
    #: None for an ordinary fit, which has no uncertainties to compare the residuals with.
    chi2: float | None = None
    #: The author chose a method that leaves out some of the points' stated uncertainties.
    overridden: bool = False
    choice: RowChoice = field(default_factory=RowChoice)
    #: The figure's logarithmic axes.
    log_axes: frozenset[str] = frozenset()
    #: After a search from further starts: whether more than one of them led to the best minimum.
    trusted: bool | None = None

    @property
    def dof(self) -> int:
        return len(self.rows) - len(self.parameters)

    @property
    def residual_sd(self) -> float:
        return float(numpy.sqrt(self.residuals @ self.residuals / self.dof))

    @property
    def r_squared(self) -> float | None:
        """The share of the left side's variance that an ordinary fit accounts for."""
        if self.chi2 is not None or not numpy.ptp(self.problem.observed):
            return None
        return 1 - float(self.residuals @ self.residuals) / self.total_squares

    @property
    def total_squares(self) -> float:
        return float(self.problem.observed.var() * len(self.rows))

    @property
    def p(self) -> float | None:
        """The probability of at least this χ², if the model and the uncertainties are right."""
        return None if self.chi2 is None else chi2_tail(self.chi2, self.dof)

    @cached_property
    def runs(self) -> SignRuns:
        return self.problem.runs(self.residuals)

    @property
    def estimate(self) -> Values:
        return numpy.array([each.value for each in self.parameters])


def refuse(message: str) -> UncertaintyError:
    return UncertaintyError(message, Fault.FIT)


def degree(tree: Expression, names: Collection[str]) -> int:
    """0 if the tree holds none of the names, 1 if it is linear in them together, and else more."""
    if isinstance(tree, Name):
        return int(tree.name in names)
    degrees = [degree(child, names) for child in tree.children]
    if isinstance(tree, Sum | Negation):
        return max(degrees)
    if isinstance(tree, Product) or (isinstance(tree, Quotient) and not degrees[1]):
        return sum(degrees)
    return 2 * any(degrees)


def solve_fit(fit: Fit, starts: list[float | None]) -> Fit:
    problem = fit.problem
    is_linear = degree(problem.model.tree, problem.parameters) == 1
    try:
        if problem.covariances:
            _check_weights(fit)
        if is_linear:
            return _with_parameters(replace(fit, is_linear=True), *_linear(fit))
        estimate, trusted = _nonlinear(fit, starts)
        return _with_parameters(replace(fit, trusted=trusted), estimate, None)
    except least_squares.Indistinct as indistinct:
        names = [fit.parameters[position].name for position in indistinct.positions]
        cause = (
            f"the parameters {' and '.join(names)} can't be told apart by these data"
            if len(names) > 1
            else f"these data don't depend on the parameter {names[0]}"
        )
        fix = "" if is_linear else ", give other :start: values"
        raise refuse(
            f"{cause}; drop one from the model{fix}, or measure over a wider range"
        ) from None
    except (least_squares.NoConvergence, OutOfDomain, numpy.linalg.LinAlgError):
        raise refuse(
            "the fit doesn't converge; give :start: values near the answer, one for each of "
            f"{', '.join(each.name for each in fit.parameters)}, and check the model"
        ) from None


def _check_weights(fit: Fit) -> None:
    own = [each for (a, b), each in fit.problem.covariances.items() if a == b]
    exact = numpy.flatnonzero(numpy.broadcast_to(sum(own), fit.rows.shape) == 0)
    if len(exact):
        raise refuse(
            f"row {fit.rows[exact[0]] + 1} has no uncertainty, which would give it an infinite "
            'weight; give it one, leave the row out with :where:, or write ":method: ordinary"'
        )


def _linear(fit: Fit) -> tuple[Values, Values | None]:
    """The estimate; and the influence, unless the weights depend on the estimate."""
    problem = fit.problem
    plain = problem.unweighted() if problem.movable else problem
    values, slopes = plain.weighted(numpy.zeros(len(fit.parameters)))
    if len(bad := numpy.flatnonzero(~numpy.isfinite(values + slopes.sum(axis=0)))):
        raise UncertaintyError(
            f"the model has no finite value in row {fit.rows[bad[0]] + 1}; "
            "leave the row out with :where: or :rows:",
            Fault.DOMAIN,
        )
    estimate, influence = least_squares.solve_linear(values, slopes)
    if problem.movable:
        return least_squares.refine(problem.weighted, estimate), None
    return estimate, influence


def _nonlinear(fit: Fit, starts: list[float | None]) -> tuple[Values, bool | None]:
    """The estimate, and the fit's `trusted`."""
    problem, tree = fit.problem, fit.problem.model.tree
    linear: list[str] = []
    for key in problem.parameters:
        linear += [key] if degree(tree, [*linear, key]) == 1 else []
    waves = starting_values.frequencies(problem)
    for each, start in zip(fit.parameters, starts, strict=True):
        if start is None and each.id in waves:
            raise refuse(
                f"many values of {each.name} nearly fit a periodic model, so the search needs "
                f'one near the answer; add it like ":start: {each.name} = 2.5"'
            )
    unstarted = [k for k, start in zip(problem.parameters, starts, strict=True) if start is None]
    tried = starting_values.candidates(problem, [key for key in unstarted if key not in linear])
    candidates = {problem.parameters.index(key): values for key, values in tried.items()}
    few = problem.unweighted(_SCAN_ROWS)
    places = least_squares.guesses(few.weighted, starts, candidates)
    best, trusted = places[: least_squares.TRIES], None
    try:
        estimate = _minimum(problem, best)
        doubtful = len(candidates) >= _MANY or few.runs(few.weighted(estimate)[0]).patterned
        best = [estimate]
    except (least_squares.Indistinct, least_squares.NoConvergence):
        if len(candidates) < 2:
            raise
        estimate, doubtful = None, True
    if doubtful and len(candidates) > 1:  # The scan leaves little out where it has only one.
        solved = [problem.parameters.index(key) for key in linear if key in unstarted]
        near = starting_values.candidates(problem, list(tried), near=True)
        if near != tried:
            candidates = dict(zip(candidates, near.values(), strict=True))
            places = least_squares.guesses(few.weighted, starts, candidates)
        other, trusted = search_further(few, places, candidates, solved)
        try:
            estimate = _minimum(problem, best if other is None else [*best[:1], other])
        except (least_squares.Indistinct, least_squares.NoConvergence):
            if estimate is None:
                raise
    for key, turn in starting_values.phases(problem).items():
        # Whole turns change nothing, so a phase is given within half a turn of its start, or zero.
        position = problem.parameters.index(key)
        estimate[position] -= turn * round((estimate[position] - (starts[position] or 0)) / turn)
    return estimate, trusted


def _minimum(problem: FitResiduals, places: list[Values]) -> Values:
    if len(places) > 1 and len(problem.observed) > 10 * _SCAN_ROWS:
        places = [
            least_squares.solve_nonlinear(problem.unweighted(5 * _SCAN_ROWS).weighted, places)
        ]
    steps = least_squares.COSTLY_STEPS if problem.movable else least_squares.STEPS
    return least_squares.solve_nonlinear(problem.weighted, places, steps)


def _with_parameters(fit: Fit, estimate: Values, influence: Values | None) -> Fit:
    """Each parameter is, to first order, a weighted sum over the rows of the residuals' errors."""
    problem, rows, length = fit.problem, fit.rows, len(fit.left.value)
    uncertain = problem.uncertain
    found = problem.evaluate(estimate, [key for key in uncertain if key not in problem.movable])
    if influence is None:
        influence = least_squares.influence_of(problem.design(found))
    influence /= found.sigma

    def spread(values: Values) -> Values:
        if not is_column(values) or len(rows) == length:
            return values
        whole = numpy.zeros(length)
        whole[rows] = values
        return whole

    terms: dict[Measured, list[Values]] = {
        each: [slope] for each, slope in fit.left.gradient.items()
    }
    for key, operand in uncertain.items():
        for each, slope in operand.gradient.items():
            terms.setdefault(each, []).append(times(-spread(found.slopes[key]), slope))
    sources = effects({each: total(parts) for each, parts in terms.items()})
    if fit.overridden:  # Only what all the rows share, and what the weights were made from.
        weighing = effects(fit.left.gradient) if problem.covariances else []
        sources = [*filterfalse(is_independent, sources), *filter(is_independent, weighing)]
    residuals = found.residuals
    if problem.movable:
        residuals = problem.observed - problem.predict(estimate, problem.values, ())[0]
    fit = replace(fit, residuals=residuals, sigma=found.sigma)
    if problem.covariances:
        weighted = found.residuals / found.sigma
        fit = replace(
            fit,
            method="both-axes" if problem.movable else "weighted",
            chi2=float(weighted @ weighted),
        )
    else:
        # Points that lie exactly on the curve leave only rounding, which is no uncertainty.
        if fit.residual_sd < 1e-14 * abs(problem.observed).max():
            fit = replace(fit, residuals=numpy.zeros(len(rows)))
        # Two fits of one left side see the same errors.
        sources.append(scatter(f"fit({spell(fit.left_tree)})", fit.residual_sd, fit.dof))
    if not numpy.isfinite([fit.chi2 or 0.0, fit.residual_sd]).all():
        raise refuse("the fit's residuals are too large to square; check the exponents")
    noise = 1e-14 * (abs(influence) @ abs(problem.observed))
    parameters = tuple(
        replace(
            blank,
            value=float(value) if abs(value) > floor else 0.0,
            sources=sum_over_rows(sources, spread(row)),
        )
        for blank, value, row, floor in zip(fit.parameters, estimate, influence, noise, strict=True)
    )
    return replace(fit, parameters=parameters)
