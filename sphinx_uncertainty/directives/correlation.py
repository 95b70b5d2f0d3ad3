"""`unc:correlation`: stated coefficients, or those of readings that were taken together."""

from __future__ import annotations

import math
from itertools import combinations

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project.correlations import (
    TOLERANCE,
    Correlation,
    Pair,
    Party,
    refusal,
    statements,
)
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.uncertainty.measurands import READINGS, source_labelled
from sphinx_uncertainty.engine.uncertainty.model import Measured
from sphinx_uncertainty.engine.uncertainty.propagation import covariance, deviation, effects
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.quantities.correlations import (
    Member,
    TypedCorrelation,
    read_correlation,
)
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.solution.base.blocks import Step, Text
from sphinx_uncertainty.solution.equations.amounts import Relation, Symbol, exact
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.steps.readings.correlation import correlation
from sphinx_uncertainty.solution.steps.shared.root_sums import r_symbol
from sphinx_uncertainty.solution.wording.templates import Draft


def compute(project: Project, declaration: Declaration) -> Outcome[list[Correlation]]:
    project.convention(declaration)
    found, pairs = [], 0
    for text, line in statements(declaration) or [("", declaration.line)]:
        try:
            typed = read_correlation(text, project.settings.units)
            if typed.size is None and all(
                _is_result(project, declaration, m) for m in typed.members
            ):
                found.append(Correlation(typed, ()))  # Means of one table have it already.
                continue
            parties = [_party(project, declaration, each, typed) for each in typed.members]
            counts = [len(party.sources) for party in parties]
            pairs += (sum(counts) ** 2 - sum(count**2 for count in counts)) // 2
            limits.CORRELATED_PAIRS.check(pairs)
            found.append(
                Correlation(typed, tuple(_pair(typed, *two) for two in combinations(parties, 2)))
            )
        except UncertaintyError as error:
            raise error.at(line) from None
    return Outcome(found)


def _is_result(project: Project, user: Declaration, member: Member) -> bool:
    declaration = project.find(member.name, user)
    return declaration is not None and declaration.kind.spec.is_answer


def _of_means(project: Project, user: Declaration, typed: TypedCorrelation) -> Draft:
    """The coefficients that results have from the scatter of the same rows."""
    means, found = [project.quantity(each.name, user) for each in typed.members], []
    correlations = project.correlations(*means)
    for a, b in combinations(means, 2):
        these, those = effects(a.gradient), effects(b.gradient)
        rows = [{s.error.id for s in each if s.weights is not None} for each in (these, those)]
        if a.is_column or b.is_column or a == b or not rows[0] & rows[1]:
            raise refusal(
                f"{a.name} and {b.name} are results, so their correlation follows from their "
                "inputs; name those, or take both as means of one table's columns"
            )
        scale = deviation(these, correlations) * deviation(those, correlations)
        r = covariance(these, those, correlations) / (scale or 1)
        found.append(Relation(r_symbol(a.symbol, b.symbol), exact(r, digits=3)))
    members = [Symbol(each.symbol) for each in means]
    return Draft("correlated-means", {"members": members, "coefficients": found})


def _party(project: Project, user: Declaration, member: Member, typed: TypedCorrelation) -> Party:
    # A result isn't computed here, since it may need the correlations itself.
    measured = None if _is_result(project, user, member) else project.quantity(member.name, user)
    if not isinstance(measured, Measured) or any(not s.reduction for s in measured.sources):
        raise refusal(
            f"{member.name} is a result, so its correlation follows from its inputs; name those"
        )
    if not measured.sources:
        raise refusal(f"{member.name} is exact, so it has no correlation; give it a ±")
    if typed.size is None and measured.readings is None:
        raise refusal(f"{member.name} has no readings to find a correlation from; add :readings:")
    label = READINGS if typed.size is None else member.source
    party = Party(measured, (source_labelled(measured, label),) if label else measured.sources)
    if measured.is_column and (len(party.sources) > 1 or typed.is_covariance):
        raise refusal(
            f"{member.name} is a column; give a correlation coefficient for one of its sources, "
            f"as in {member.name}[{measured.sources[0].label}]"
        )
    return party


def _pair(typed: TypedCorrelation, a: Party, b: Party) -> Pair:
    names = f"{a.measured.name} and {b.measured.name}"
    if {source.error for source in a.sources} & {source.error for source in b.sources}:
        raise refusal(f"the correlation names {a.measured.name} twice; name different ones")
    if a.sources[0].error.per_row != b.sources[0].error.per_row:
        raise refusal(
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
        if abs(r) > limit * (1 + TOLERANCE):
            raise refusal(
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
        raise refusal(
            f"readings taken together come in pairs, but {names} have {x.n} and {y.n}, so they "
            "have no correlation; list the same number of each"
        )
    if x.rows is not None and y.rows is not None and list(x.rows) != list(y.rows):
        raise refusal(
            f"{names} have their blank cells in different rows, so their readings don't pair up "
            "for a correlation; pick the complete rows with :rows:"
        )
    products = math.fsum(
        (p - x.mean) * (q - y.mean) for p, q in zip(x.values, y.values, strict=True)
    )
    scale = (x.n - 1) * x.deviation * y.deviation
    return Pair(a, b, max(-1.0, min(1.0, products / scale)) if scale else 0.0, products)


def show(page: PageWorker, declaration: Declaration, found: list[Correlation]) -> list[Step]:
    project = page.project
    if fault := project.correlation_table().faults.get(declaration):
        raise fault
    convention = project.convention(declaration)
    drafts = [_of_means(project, declaration, each.typed) for each in found if not each.pairs]
    declared = [each for each in found if each.pairs]
    drafts += [correlation(each, convention, heading=not n) for n, each in enumerate(declared)]
    return page.wording.steps(*drafts) if "given" in convention.show else []


def ask(page: PageWorker, declaration: Declaration, found: list[Correlation]) -> list[Draft]:
    key = f"{declaration.document}.correlation-{declaration.serial}"
    facts = {"statements": [Text(text) for text, _ in statements(declaration)]}
    return [questions.task(declaration.kind, key, facts)]
