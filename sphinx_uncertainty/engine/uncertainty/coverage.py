"""From a standard uncertainty to an expanded one (JCGM 100, 6 and annex G)."""

from __future__ import annotations

import math

from sphinx_uncertainty.engine.calculus.evaluation import Values, is_column
from sphinx_uncertainty.engine.statistics import plain_tails
from sphinx_uncertainty.engine.statistics.tails import chi2_tail, t_quantile, t_tail
from sphinx_uncertainty.language.conventions import Convention


def student_t(confidence: float, dof: Values) -> Values:
    """The factor that covers `confidence` of Student's distribution, on both sides (G.3)."""
    return t_quantile((1 + confidence) / 2, dof)


def table_dof(dof: Values, rounding: str) -> Values:
    """The degrees of freedom at which t is looked up (G.6.4)."""
    if rounding == "none":
        return dof
    # The nudge keeps 3.9999999999999996, which is 4, from being truncated to 3.
    nudged = dof * (1 + 1e-9) + (0.5 if rounding == "nearest" else 0)
    if is_column(dof):
        import numpy

        return numpy.where(nudged < 1, dof, numpy.floor(nudged))
    return dof if math.isinf(dof) or nudged < 1 else float(math.floor(nudged))


def coverage_factor(dof: Values, convention: Convention) -> Values:
    coverage = convention.coverage
    if coverage.confidence is None:
        return coverage.k
    return student_t(coverage.confidence, table_dof(dof, convention.dof_rounding))


def normal_confidence(k: float) -> float:
    """What ± k standard deviations cover of a normal distribution."""
    return 1 - 2 * t_tail(k)


def student_confidence(k: float, dof: int) -> float:
    """What ± k covers of Student's distribution. A page of readings shouldn't load SciPy for it."""
    return 2 * plain_tails.stdtr(dof, k) - 1


def judge_scatter(chi2: float, dof: int) -> str:
    """Call χ² "large" or "small" if chance gives it less than once in a hundred, else "usual"."""
    above = chi2_tail(chi2, dof)
    return "large" if above < 0.01 else "small" if above > 0.99 else "usual"
