"""Whether two values agree: their ranges, and their difference in standard uncertainties."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

from sphinx_uncertainty.directives.compare.significance import (
    Question,
    Tested,
    read_alternative,
    weigh_readings,
)
from sphinx_uncertainty.engine.calculus.evaluation import denoise
from sphinx_uncertainty.engine.plausibility.measurands import doubts_as_typed, unshifted
from sphinx_uncertainty.engine.plausibility.temperatures import suggests_difference
from sphinx_uncertainty.engine.plausibility.units import change_of_kind
from sphinx_uncertainty.engine.project.findings import Finding, Verdict
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.uncertainty.coverage import normal_confidence, student_t, table_dof
from sphinx_uncertainty.engine.uncertainty.measurands import measure
from sphinx_uncertainty.engine.uncertainty.model import Quantity, QuantityHeader
from sphinx_uncertainty.engine.uncertainty.propagation import (
    Uncertainty,
    covariance,
    effective_dof,
    effects,
    propagate,
)
from sphinx_uncertainty.engine.uncertainty.sources.samples import as_readings, sample_of
from sphinx_uncertainty.engine.units.conversions import Conversion, convert
from sphinx_uncertainty.engine.units.temperatures import converts_as_step
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.quantities.sources import split_qualifiers
from sphinx_uncertainty.language.quantities.typed_quantities import read_quantity
from sphinx_uncertainty.language.words.names import NAME, read_name
from sphinx_uncertainty.language.words.numerals import normalise
from sphinx_uncertainty.language.words.symbols import indexed


@dataclass(frozen=True)
class Side:
    """One of the two values, in the unit of the first."""

    quantity: Quantity
    uncertainty: Uncertainty
    conversion: Conversion
    #: Typed in the comparison itself, as an accepted value is.
    is_reference: bool

    @property
    def value(self) -> float:
        return float(self.conversion(self.quantity.value))

    @property
    def standard(self) -> float:
        return float(self.uncertainty.standard * self.conversion.factor)

    @property
    def reported(self) -> float:
        return float(self.uncertainty.reported * self.conversion.factor)


@dataclass(frozen=True)
class Comparison:
    convention: Convention
    first: Side
    second: Side
    difference: float
    covariance: float
    #: The standard uncertainty of the difference, and its degrees of freedom.
    standard: float
    dof: float
    #: Where there are readings, the test that gives the verdict.
    tested: Tested | None = None

    @property
    def better_known(self) -> Side:
        return self.first if self.first.standard < self.second.standard else self.second

    @property
    def percent_difference(self) -> float | None:
        base = self.better_known.value
        return abs(100 * self.difference / base) if base else None

    @property
    def sigmas(self) -> float | None:
        return abs(self.difference) / self.standard if self.standard else None

    @property
    def overlap(self) -> bool:
        return abs(self.difference) <= (self.first.reported + self.second.reported) * (1 + 1e-9)

    @property
    def is_worst_case(self) -> bool:
        """A maximum uncertainty has no probability, and so only the ranges can be compared."""
        sides = (self.first.quantity.convention, self.second.quantity.convention)
        return any(each.combine != "rss" for each in (self.convention, *sides))

    @property
    def is_judged(self) -> bool:
        """Significant figures give no ± to set the difference against."""
        by_figures = self.first.quantity.convention.rounding == "sig-figs"
        return bool(self.tested or self.standard or not by_figures)

    def limit(self, k: float) -> float:
        """k, or the Student's t that covers as much, where the convention uses t."""
        if self.convention.coverage.confidence is None or math.isinf(self.dof):
            return k
        confidence = 0.95 if k == 2 else normal_confidence(k)
        return float(student_t(confidence, table_dof(self.dof, self.convention.dof_rounding)))

    @property
    def verdict(self) -> str:
        """ "agree", "doubtful" or "disagree"."""
        if self.tested:
            found = self.tested.found
            rare = found.p < 1 - normal_confidence(3)
            return "agree" if not found.significant else "disagree" if rare else "doubtful"
        if self.is_worst_case:
            return "agree" if self.overlap else "disagree"
        if self.sigmas is None:
            return "disagree" if self.difference else "agree"
        sigmas = self.sigmas * (1 - 1e-9)
        return (
            "agree"
            if sigmas <= self.limit(2)
            else "doubtful"
            if sigmas <= self.limit(3)
            else "disagree"
        )


def findings(compared: Comparison) -> list[Finding]:
    if compared.tested:  # The handout names the test, and asks whether they differ.
        rule = "one-sided" if compared.tested.question.tails == 1 else ""
        return [Verdict(compared.verdict, yes="disagree", rule=rule)]
    rule = "overlap" if compared.is_worst_case else "two" if compared.limit(2) == 2 else "student"
    return [Verdict(compared.verdict, rule=rule)]


def compute(project: Project, declaration: Declaration) -> Outcome[Comparison]:
    convention = project.convention(declaration)
    texts = re.split(r" with ", normalise(declaration.argument))
    if len(texts) != 2 or not any(re.fullmatch(NAME, text) for text in texts):
        raise UncertaintyError(
            f"can't read the comparison {quoted(declaration.argument)}; write it like "
            '"g with 9.81 m/s^2" or "g1 with g2"'
        )
    greater = read_alternative(declaration.option("alternative"))
    if not re.fullmatch(NAME, texts[0]):
        texts, greater = texts[::-1], None if greater is None else 1 - greater
    a = project.quantity(read_name(texts[0]), declaration)
    is_reference = not re.fullmatch(NAME, texts[1])
    if is_reference:
        text, qualifiers = split_qualifiers(texts[1])
        name = quoted(text)
        heading = QuantityHeader(
            f"{a.id}:reference", name, indexed(a.symbol, r"\mathrm{ref}"), "", convention
        )
        b: Quantity = measure(heading, read_quantity(text, project.settings.units), qualifiers)
    else:
        b = project.quantity(read_name(texts[1]), declaration)
    typed = declaration.option("test")
    if not typed and (column := next((each for each in (a, b) if each.is_column), None)):
        test = "t to test its mean"
        if a.is_column and b.is_column:
            test = "paired if each row is a pair, or :test: welch if not"
        raise UncertaintyError(
            f"{column.name} is a column; add :test: {test}, or compare one quantity, such as "
            f"mean({column.name})",
            Fault.DIMENSION,
        )
    correlations = project.correlations(a, b)
    a, b = as_readings(a), as_readings(b)
    named = next((q for q in (a, b) if converts_as_step(q.name, q.sample, a.unit, b.unit)), None)
    conversion = convert(b.unit, a.unit, b.name, difference=named is not None)
    if is_reference and not b.unit and abs(b.value - a.value) < abs(conversion(b.value) - a.value):
        meant = f"({b.value:g} ± ...)" if b.gradient else f"{b.value:g}"
        raise UncertaintyError(
            f"{b.name} has no unit, and so would be {conversion(b.value):g} {a.unit}; write "
            f'"{meant} {a.unit}" if it is in the unit of {a.name}',
            Fault.UNIT,
        )
    first = Side(a, project.uncertainty(a), convert(a.unit, a.unit, a.name), False)
    second = Side(b, propagate(b, correlations), conversion, is_reference)
    theirs = {each: slope * conversion.factor for each, slope in b.gradient.items()}
    both = {
        each: a.gradient.get(each, 0.0) - theirs.get(each, 0.0) for each in (*a.gradient, *theirs)
    }
    sources = effects(both)
    standard = math.sqrt(abs(covariance(sources, sources, correlations)))
    if not (first.standard or second.standard):  # Significant figures have no ±.
        standard = 0.0
    comparison = Comparison(
        convention,
        first,
        second,
        denoise(first.value - second.value, abs(first.value) + abs(second.value)),
        covariance(effects(a.gradient), effects(theirs), correlations),
        denoise(standard, 1e3 * (first.standard + second.standard)),
        effective_dof(sources, correlations),
    )
    if typed or greater is not None or not comparison.is_worst_case:
        samples = [sample_of(side.quantity, side.conversion) for side in (first, second)]
        confidence = convention.coverage.confidence or 0.95
        question = Question(typed, greater, confidence)
        tested = weigh_readings(
            question, (a, b), samples, comparison.difference, sources, correlations
        )
        comparison = replace(comparison, tested=tested)
    if declaration.option("points") and not comparison.is_judged:
        raise option_error(
            "significant figures give no verdict to mark; remove :points:, and ask for the percent "
            "error in an unc:formula"
        )
    found = comparison if comparison.standard else replace(comparison, dof=math.inf)
    doubts = (doubts_as_typed(b) if is_reference else ()) + unshifted(b, conversion, named)
    if text := change_of_kind("the comparison", [b.unit], a.unit):
        doubts += (UncertaintyError(text, Fault.AMBIGUOUS),)
    for step in [*filter(suggests_difference, (a, b))][:1] if conversion.shift else ():
        text = (
            f"{step.name} reads as a temperature difference, but is compared as a temperature; "
            f'type "; absolute" after it for that, or type it in Δ{step.unit}'
        )
        doubts += (UncertaintyError(text, Fault.TEMPERATURE),)
    return Outcome(found, faults=doubts)
