"""The law of propagation of uncertainty (JCGM 100, 5.1.2 and 5.2.2), to first order."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

from sphinx_uncertainty.engine.calculus.evaluation import Values, denoise, is_column, times, total
from sphinx_uncertainty.engine.uncertainty.by_hand.sig_figs import last_place
from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import half_width, worst_case
from sphinx_uncertainty.engine.uncertainty.coverage import coverage_factor
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, Source
from sphinx_uncertainty.faults import Fault, UncertaintyError

#: The correlation coefficient of two elemental errors, by their ids, in both orders.
Correlations = Mapping[str, Mapping[str, float]]

# A sum below this share of its terms has lost too many digits.
_CANCELLED = 1e-7


@dataclass(frozen=True)
class Contribution:
    input: Measured
    sensitivity: Values
    #: The input's own standard uncertainty.
    standard: Values
    #: Its part of the result's variance, with half of each cross term that it is in.
    share: Values


@dataclass(frozen=True)
class Uncertainty:
    standard: Values
    dof: Values
    k: Values
    expanded: Values
    maximum: Values
    #: The expanded uncertainty, the maximum or the limit, as the convention says.
    reported: Values
    contributions: tuple[Contribution, ...]
    #: The least and the greatest result, where `reported` is half their distance, and else NaN.
    low: Values = math.nan
    high: Values = math.nan
    #: Under `sig-figs`, the power of ten of the last significant digit, and else NaN.
    place: Values = math.nan


def effects(gradient: Mapping[Measured, Values]) -> list[Source]:
    """Each source behind a result, scaled to what it does to that result."""
    merged: dict[tuple[str, int], list[Source]] = {}
    for measured, sensitivity in gradient.items():
        for source in measured.sources:
            scaled = replace(source, standard=times(source.standard, sensitivity))
            merged.setdefault(source.draw, []).append(scaled)
    return [
        same[0] if len(same) == 1 else replace(same[0], standard=total([s.standard for s in same]))
        for same in merged.values()
    ]


def grouped_by_error(sources: Iterable[Source]) -> dict[str, list[Source]]:
    found: dict[str, list[Source]] = {}
    for source in sources:
        found.setdefault(source.error.id, []).append(source)
    return found


def _overlap(a: Source, b: Source) -> Values:
    """How far two uses of one per-row error draw on the same rows."""
    if a.mixing is not None:
        if b.mixing is not None:
            return 1.0 if a.mixing is b.mixing else (a.mixing * b.mixing).sum(axis=1)
        return a.mixing.diagonal() if b.weights is None else a.mixing @ b.weights
    if b.mixing is not None:
        return _overlap(b, a)
    if a.weights is None or b.weights is None:
        either = b.weights if a.weights is None else a.weights
        return 1.0 if either is None else either
    # Weights have unit length.
    return 1.0 if a.weights is b.weights else float(a.weights @ b.weights)


def covariances(
    these: Iterable[Source], those: Iterable[Source], correlations: Correlations
) -> Iterator[tuple[Source, Source, Values]]:
    """Each pair of sources, one from either side, that is not independent, with its covariance."""
    by_error = grouped_by_error(those)
    for a in these:
        for other, r in ((a.error.id, 1.0), *correlations.get(a.error.id, {}).items()):
            for b in by_error.get(other, ()):
                yield a, b, times(times(r, a.standard) * b.standard, _overlap(a, b))


def covariance(
    these: Iterable[Source], those: Iterable[Source], correlations: Correlations
) -> Values:
    these, those = list(these), list(those)
    terms = [term for _, _, term in covariances(these, those, correlations)]
    if len(terms) > 1 and any(each.weights is not None for each in (*these, *those)):
        import numpy

        if numpy.any(abs(sum(terms)) < _CANCELLED * sum(map(abs, terms))):
            pairs = covariances(_uncorrelated(these), _uncorrelated(those), correlations)
            terms = [term for _, _, term in pairs]
    if len(terms) > 1:
        return denoise(reduce(add, terms), 8 * reduce(add, map(abs, terms)))
    return terms[0] if terms and is_column(terms[0]) else sum(terms, 0.0)


def _uncorrelated(sources: Sequence[Source]) -> list[Source]:
    """The same effect, from sums over the rows that are orthogonal to each other.

    A polynomial's coefficients cancel almost wholly. Letting them do so before they are squared
    keeps twice the digits.
    """
    import numpy

    found = [each for each in sources if each.weights is None]
    for same in grouped_by_error(each for each in sources if each.weights is not None).values():
        q, r = numpy.linalg.qr(numpy.transpose([each.weights for each in same]))
        bulk = sum(abs(each.standard) for each in same)
        for weights, row in zip(q.T, r.tolist(), strict=True):
            size = sum(share * each.standard for share, each in zip(row, same, strict=True))
            found.append(replace(same[0], standard=denoise(size, 8 * bulk), weights=weights))
    return found


def deviation(sources: Sequence[Source], correlations: Correlations) -> Values:
    """The standard uncertainty that these sources make together."""
    if len(sources) == 1:
        return abs(sources[0].standard)
    return abs(covariance(sources, sources, correlations)) ** 0.5


def correlated_groups(errors: Iterable[str], correlations: Correlations) -> Iterator[list[str]]:
    """Split the ids of errors into groups that are not correlated with each other."""
    left = dict.fromkeys(errors)
    while left:
        waiting, group = [next(iter(left))], []
        while waiting:
            if (error := waiting.pop()) in left:
                del left[error]
                group.append(error)
                waiting += correlations.get(error, ())
        yield group


def dof_terms(sources: Sequence[Source], correlations: Correlations) -> list[list[Source]]:
    """Group the sources into independent terms: correlated sources form one (Willink, 2007).

    So do sources whose sizes are one estimate, as a calibration's and its unknown's are.
    """
    present: dict[str, list[Source]] = {}
    for source in sources:
        if is_column(source.standard) or source.standard:
            present.setdefault(source.error.sized_by or source.error.id, []).append(source)
    return [
        [source for error in group for source in present[error]]
        for group in correlated_groups(present, correlations)
    ]


def effective_dof(sources: Sequence[Source], correlations: Correlations) -> Values:
    """Welch–Satterthwaite (JCGM 100, G.2b). A term has the least dof among its sources."""
    if all(math.isinf(source.error.dof) for source in sources):
        return math.inf
    variance = covariance(sources, sources, correlations)
    inverse = 0.0
    for term in dof_terms(sources, correlations):
        share = _divide(covariance(term, term, correlations), variance, 0.0)
        inverse = inverse + share**2 / min(source.error.dof for source in term)
    return _divide(1.0, inverse, math.inf)


def _divide(top: Values, bottom: Values, otherwise: float) -> Values:
    if not is_column(bottom):
        return top / bottom if bottom else otherwise
    if bottom.all():
        return top / bottom
    import numpy

    return numpy.divide(top, bottom, out=numpy.full(len(bottom), otherwise), where=bottom != 0)


def counted_for_dof(quantity: Quantity, sources: Sequence[Source]) -> Sequence[Source]:
    if quantity.convention.effective_dof == "random-only":
        return [source for source in sources if source.error.random]
    return sources


def propagate(
    quantity: Quantity,
    correlations: Correlations,
    gradient: Mapping[Measured, Values] | None = None,
) -> Uncertainty:
    """The quantity's uncertainty; or, with another `gradient`, what it would be with that."""
    if quantity.convention.rounding == "sig-figs":
        return Uncertainty(0.0, math.inf, 1.0, 0.0, 0.0, 0.0, (), place=last_place(quantity))
    gradient = quantity.gradient if gradient is None else gradient
    sources = effects(gradient)
    variance = covariance(sources, sources, correlations)
    if not is_column(variance) and not math.isfinite(variance):
        raise UncertaintyError(
            f"the uncertainty of {quantity.name} is too large to compute; check the exponents",
            Fault.DOMAIN,
        )
    standard = abs(variance) ** 0.5
    dof = effective_dof(counted_for_dof(quantity, sources), correlations)
    k = coverage_factor(dof, quantity.convention)
    by_error = grouped_by_error(sources)

    def with_result(own: Sequence[Source]) -> Values:
        """Looks only at the sources that these bear on, as there may be hundreds of others."""
        ids = (key for s in own for key in (s.error.id, *correlations.get(s.error.id, ())))
        near = [source for key in dict.fromkeys(ids) for source in by_error.get(key, ())]
        return covariance(own, near, correlations)

    limits = quantity.convention.limits
    contributions = tuple(
        Contribution(
            measured,
            sensitivity,
            half_width(measured) / k if limits else deviation(measured.sources, correlations),
            _divide(sensitivity * with_result(measured.sources), variance, 0.0),
        )
        for measured, sensitivity in gradient.items()
    )
    bounds = [abs(c.sensitivity) * c.standard for c in contributions]
    maximum, expanded = times(k, reduce(add, bounds or [0.0])), times(k, standard)
    if limits:
        size, low, high = worst_case(quantity, gradient)
        return Uncertainty(standard, dof, k, expanded, maximum, size, contributions, low, high)
    reported = maximum if quantity.convention.combine == "max" else expanded
    return Uncertainty(standard, dof, k, expanded, maximum, reported, contributions)
