"""Declared correlations (JCGM 100, 5.2), as coefficients between elemental errors."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import TYPE_CHECKING

from sphinx_uncertainty.engine.conversions import convert
from sphinx_uncertainty.engine.measurands import READINGS, source_labelled
from sphinx_uncertainty.engine.propagation import Correlations
from sphinx_uncertainty.engine.quantities import Measured, Quantity, Source
from sphinx_uncertainty.faults import AlreadyReported, Fault, UncertaintyError
from sphinx_uncertainty.language import limits
from sphinx_uncertainty.language.correlations import (
    Member,
    TypedCorrelation,
    names_before_equals,
    read_correlation,
)
from sphinx_uncertainty.language.declarations import Declaration, Kind, split_comment

if TYPE_CHECKING:
    from sphinx_uncertainty.engine.project import Project

# An eigenvalue this far below zero is more than rounding.
_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Party:
    """The sources of one measurand that take part in a correlation."""

    measured: Measured
    sources: tuple[Source, ...]

    @property
    def whole(self) -> bool:
        return len(self.sources) == len(self.measured.sources)

    @property
    def standard(self) -> float:
        return math.hypot(*(source.standard for source in self.sources))

    def shares(self) -> list[tuple[str, float]]:
        """Each error's part. With these, the sums of several sources have the stated r too."""
        if len(self.sources) == 1:
            return [(self.sources[0].error.id, 1.0)]
        return [(each.error.id, each.standard / (self.standard or 1)) for each in self.sources]


@dataclass(frozen=True)
class Pair:
    first: Party
    second: Party
    r: float
    #: For readings that were taken together: the sum of the products of their deviations.
    products: float | None = None

    def coefficients(self) -> Iterator[tuple[str, str, float]]:
        for (a, share_a), (b, share_b) in product(self.first.shares(), self.second.shares()):
            yield a, b, self.r * share_a * share_b


@dataclass(frozen=True)
class Correlation:
    typed: TypedCorrelation
    pairs: tuple[Pair, ...]


def statements(declaration: Declaration) -> list[tuple[str, int]]:
    lines = [
        (declaration.argument, declaration.line),
        *((n.text, n.number) for n in declaration.body),
    ]
    return [(text, number) for typed, number in lines if (text := split_comment(typed)[0])]


def read_correlations(project: Project, declaration: Declaration) -> list[Correlation]:
    project.convention(declaration)
    found, pairs = [], 0
    for text, line in statements(declaration) or [("", declaration.line)]:
        try:
            typed = read_correlation(text, project.settings.units)
            parties = [_party(project, declaration, each, typed) for each in typed.members]
            counts = [len(party.sources) for party in parties]
            pairs += (sum(counts) ** 2 - sum(count**2 for count in counts)) // 2
            limits.CORRELATED_PAIRS.check(pairs)
            found.append(
                Correlation(typed, tuple(_pair(typed, *two) for two in combinations(parties, 2)))
            )
        except UncertaintyError as error:
            raise error.at(line) from None
    return found


def _refuse(message: str) -> UncertaintyError:
    return UncertaintyError(message, Fault.CORRELATION)


def _party(project: Project, user: Declaration, member: Member, typed: TypedCorrelation) -> Party:
    measured = project.quantity(member.name, user)
    if not isinstance(measured, Measured) or any(not s.reduction for s in measured.sources):
        raise _refuse(
            f"{member.name} is a result, so its correlation follows from its inputs; name those"
        )
    if not measured.sources:
        raise _refuse(f"{member.name} is exact, so it has no correlation; give it a ±")
    if typed.size is None and measured.readings is None:
        raise _refuse(f"{member.name} has no readings to find a correlation from; add :readings:")
    label = READINGS if typed.size is None else member.source
    party = Party(measured, (source_labelled(measured, label),) if label else measured.sources)
    if measured.is_column and (len(party.sources) > 1 or typed.is_covariance):
        raise _refuse(
            f"{member.name} is a column; give a correlation coefficient for one of its sources, "
            f"as in {member.name}[{measured.sources[0].label}]"
        )
    return party


def _pair(typed: TypedCorrelation, a: Party, b: Party) -> Pair:
    names = f"{a.measured.name} and {b.measured.name}"
    if {source.error for source in a.sources} & {source.error for source in b.sources}:
        raise _refuse(f"the correlation names {a.measured.name} twice; name different ones")
    if a.sources[0].error.per_row != b.sources[0].error.per_row:
        raise _refuse(
            f"of {names}, one changes from row to row and one doesn't, so they have no "
            "correlation; mark the column's source systematic"
        )
    if typed.size is None:
        return _from_readings(a, b, names)
    r = float(typed.size.value)
    if typed.is_covariance:
        unit, limit = a.measured.unit * b.measured.unit, a.standard * b.standard
        what = f"the covariance of {names}"
        r *= convert(typed.size.unit or unit, unit, what, difference=True).factor
        if abs(r) > limit * (1 + _TOLERANCE):
            raise _refuse(
                f"{what} makes their correlation exceed 1; its size can be at most the product "
                f"of their standard uncertainties, {limit:.4g} {unit}"
            )
        r = max(-1.0, min(1.0, r / limit)) if limit else 0.0
    return Pair(a, b, r)


def _from_readings(a: Party, b: Party, names: str) -> Pair:
    """The sample correlation, which the means share (JCGM 100, 5.2.3)."""
    x, y = a.measured.readings, b.measured.readings
    assert x is not None and y is not None
    if x.n != y.n:
        raise _refuse(
            f"readings taken together come in pairs, but {names} have {x.n} and {y.n}, so they "
            "have no correlation; list the same number of each"
        )
    if x.rows is not None and y.rows is not None and list(x.rows) != list(y.rows):
        raise _refuse(
            f"{names} have their blank cells in different rows, so their readings don't pair up "
            "for a correlation; pick the complete rows with :rows:"
        )
    products = math.fsum(
        (p - x.mean) * (q - y.mean) for p, q in zip(x.values, y.values, strict=True)
    )
    scale = (x.n - 1) * x.deviation * y.deviation
    return Pair(a, b, max(-1.0, min(1.0, products / scale)) if scale else 0.0, products)


class CorrelationTable:
    """Every correlation in a project, checked together."""

    def __init__(self, project: Project) -> None:
        self.coefficients: dict[str, dict[str, float]] = {}
        self.faults: dict[Declaration, UncertaintyError] = {}
        #: Sets of ids whose correlation is in doubt; True if one of the set is itself unknown.
        self._doubtful: list[tuple[set[str], bool]] = []
        self._declared: dict[str, tuple[Declaration, Measured]] = {}
        self._stated: dict[frozenset[str], float] = {}
        self._pairs: list[tuple[Declaration, Pair]] = []
        for declaration in project.scopes.of_kind(Kind.CORRELATION):
            outcome = project.outcome(declaration)
            if outcome.broken:
                self._doubt(project, declaration)
            for correlation in outcome.result or ():
                for pair in correlation.pairs:
                    self._add(declaration, pair)
        for declaration, pair in self._pairs:
            self._check_sums(declaration, pair)
        for group in _groups(self.coefficients):
            self._check(group)

    def _doubt(self, project: Project, declaration: Declaration) -> None:
        for text, _ in statements(declaration):
            names, ids = names_before_equals(text), set()
            for name in names:
                try:
                    if found := project.find(name, declaration):
                        ids.add(project.scopes.id_of(found, name))
                except (UncertaintyError, AlreadyReported):
                    continue
            self._doubtful.append((ids, len(ids) < max(2, len(names))))

    def _add(self, declaration: Declaration, pair: Pair) -> None:
        parties = (pair.first, pair.second)
        independent = not pair.r and pair.products is None
        if not independent:
            self._pairs.append((declaration, pair))
        for a, b, r in pair.coefficients():
            if not math.isclose(self._stated.setdefault(frozenset((a, b)), r), r):
                names = " and ".join(party.measured.name for party in parties)
                self.faults[declaration] = _refuse(
                    f"{names} already have another correlation; keep one of the two"
                )
                self._doubtful.append(({party.measured.id for party in parties}, False))
            if independent:
                continue
            self.coefficients.setdefault(a, {}).setdefault(b, r)
            self.coefficients.setdefault(b, {}).setdefault(a, r)
            self._declared[a] = declaration, pair.first.measured
            self._declared[b] = declaration, pair.second.measured

    def _check_sums(self, declaration: Declaration, pair: Pair) -> None:
        """`Party.shares` gives a sum the stated r only if its sources are independent."""
        for party in (pair.first, pair.second):
            ids = [source.error.id for source in party.sources]
            if any(b in self.coefficients.get(a, ()) for a, b in combinations(ids, 2)):
                name = party.measured.name
                self.faults[declaration] = _refuse(
                    f"the sources of {name} are correlated among themselves, so give its "
                    f"correlation one source at a time, as in {name}[{party.sources[0].label}]"
                )
                self._doubtful.append(({pair.first.measured.id, pair.second.measured.id}, False))

    def _check(self, group: list[str]) -> None:
        declarations, members = zip(*(self._declared[error] for error in group), strict=True)
        if len(group) > limits.CORRELATED_GROUP.most:
            fault = limits.CORRELATED_GROUP.error()
        elif _possible(self.coefficients, group):
            return
        else:
            names = ", ".join(sorted({each.name for each in members}))
            fault = _refuse(
                f"the correlations among {names} can't all hold at once (their matrix isn't "
                "positive semidefinite); check their signs, and declare every pair that is "
                "correlated"
            )
        last = max(declarations, key=lambda each: (each.document, each.serial))
        self.faults.setdefault(last, fault)
        self._doubtful.append(({each.id for each in members}, False))

    def check(self, *quantities: Quantity) -> None:
        """Refuse a result that a faulty correlation bears on."""
        inputs = {measured.id for each in quantities for measured in each.gradient}
        for ids, incomplete in self._doubtful:
            # One name alone means a correlation between that measurand's own sources.
            needed = 1 if incomplete or len(ids) == 1 else 2
            if len(ids & inputs) >= needed and (len(inputs) > 1 or not incomplete):
                raise AlreadyReported

    def restated(self, result: Quantity, changed: Mapping[str, Measured]) -> Correlations:
        """The coefficients among a result's inputs, once a scenario has changed some of them."""
        sources = [source for measured in result.gradient for source in measured.sources]
        errors = {source.error.id for source in sources}

        def bears(party: Party) -> bool:
            if party.measured.id in changed:
                return True
            return any(source.error.id in errors for source in party.sources)

        found: dict[str, dict[str, float]] = {}
        for _, pair in self._pairs:
            parties = pair.first, pair.second
            if all(map(bears, parties)):
                first, second = (_carried_over(party, changed) for party in parties)
                for a, b, r in replace(pair, first=first, second=second).coefficients():
                    found.setdefault(a, {})[b] = found.setdefault(b, {})[a] = r
        if not all(_possible(found, group) for group in _groups(found)):
            raise _refuse(
                "the declared correlations can't all hold in this scenario; "
                "declare them between single sources"
            )
        return found


def _carried_over(party: Party, changed: Mapping[str, Measured]) -> Party:
    new = changed.get(party.measured.id)
    if new is None:
        return party
    if party.whole or not new.sources:
        return Party(new, new.sources)
    (old,) = party.sources
    kept = tuple(each for each in new.sources if each.error.id == old.error.id)
    if not kept:
        raise _refuse(
            f"this scenario drops {new.name}[{old.label}], and its correlation with it; change "
            f'one source at a time, like "{new.name}[{old.label}] = ± 1 %"'
        )
    return Party(new, kept)


def _groups(coefficients: Correlations) -> Iterator[list[str]]:
    left = dict.fromkeys(coefficients)
    while left:
        waiting, group = [next(iter(left))], []
        while waiting:
            if (error := waiting.pop()) in left:
                del left[error]
                group.append(error)
                waiting += coefficients[error]
        yield group


def _possible(coefficients: Correlations, group: list[str]) -> bool:
    if len(group) < 3:
        return True
    import numpy

    matrix = [[coefficients[a].get(b, float(a == b)) for b in group] for a in group]
    return bool(numpy.linalg.eigvalsh(matrix)[0] >= -_TOLERANCE * len(group))
