"""From the size that a source states to a standard uncertainty and a shape (JCGM 100, 4.3)."""

from __future__ import annotations

import math
from dataclasses import replace

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.uncertainty.coverage import student_t
from sphinx_uncertainty.engine.uncertainty.model import ElementalError, Measured, Reduction, Source
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.quantities.distributions import NORMAL, RECTANGULAR, Distribution
from sphinx_uncertainty.language.quantities.sources import Qualifiers, Statement, TypedSource


def reduce_source(measured: Measured, typed: TypedSource, amount: Values) -> Source:
    """Divide a stated size by what its qualifiers, or else the convention, say that it covers."""
    convention, said = measured.convention, typed.qualifiers
    deviation = typed.statement is Statement.DEVIATION
    if said.n and not deviation:
        raise UncertaintyError(f'n={said.n} goes with a standard deviation, as in "s = 0.5; n=5"')
    if deviation and said.widen:
        raise UncertaintyError(
            f'"{typed.label}" is a standard deviation, so it takes no k, confidence or '
            "distribution; remove that, or write the source with ±"
        )
    dof = said.dof or (said.n - 1 if said.n else math.inf)
    if said.reliability:
        dof = 0.5 / said.reliability**2  # JCGM 100, G.3
    distribution = said.distribution
    if typed.statement is Statement.RESOLUTION:
        amount = amount / 2
        if convention.resolution == "rectangular" and not (said.k or said.confidence):
            distribution = distribution or RECTANGULAR
    if deviation:
        mean = said.n and convention.spread == "mean"
        divisor, rule = (math.sqrt(said.n or 1), "mean") if mean else (1.0, "single")
    elif distribution and distribution.divisor:
        divisor, rule = distribution.divisor, "limits"
    else:
        divisor, rule = _covered(said, dof, convention)
    random = (deviation or measured.is_column) if said.random is None else said.random
    error = ElementalError(
        f"{measured.id}[{typed.label}]",
        _fitted(distribution or NORMAL, measured, amount / divisor),
        dof,
        random,
        per_row=random and measured.is_column,
    )
    return Source(typed.label, error, amount / divisor, Reduction(amount, divisor, rule, typed))


def _fitted(shape: Distribution, measured: Measured, standard: Values) -> Distribution:
    """A positive shape with the measurand's value as its mean; for a column, the median row's."""
    if not shape.is_positive:
        return shape
    values = measured.value
    impossible = (values < 0) | ((values == 0) & (standard > 0))
    if impossible.any() if measured.is_column else impossible:
        raise UncertaintyError(
            f"a {shape.name} quantity is above zero, and {measured.name} isn't; give the quantity "
            "itself, and find a difference or a correction in a formula"
        )
    if not measured.is_column:
        return replace(shape, parameter=standard / values if values else 0.0)
    ratios = sorted((standard + 0 * values)[values > 0] / values[values > 0])
    return replace(shape, parameter=float(ratios[len(ratios) // 2]) if ratios else 0.0)


def _covered(said: Qualifiers, dof: float, convention: Convention) -> tuple[float, str]:
    if said.k:
        return said.k, "standard" if said.k == 1 else "k"
    # Where 95 % is k = 2 it stays so, unless the result will be expanded by Student's t again.
    student = convention.coverage.confidence and math.isfinite(dof)
    if said.confidence and (student or said.confidence != 0.95 or convention.plus_minus != 2):
        return student_t(said.confidence, dof), "confidence"
    return convention.plus_minus, "bare"
