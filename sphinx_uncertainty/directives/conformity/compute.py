"""From the typed tolerance and risk to the probability and the acceptance limits."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.project.findings import Finding, Verdict, exact_figure
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.statistics.conformity import Tolerance
from sphinx_uncertainty.engine.uncertainty.formula_results import check_single
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import option_error, quoted
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.language.words.numerals import normalise, read_numeral
from sphinx_uncertainty.solution.equations.amounts import PERCENT

PROBABILITY = r"p_{\mathrm{c}}"


@dataclass(frozen=True)
class Conformity:
    convention: Convention
    quantity: Quantity
    #: The limits that were stated, as they were typed, under "lower" and "upper".
    limits: dict[str, TypedQuantity]
    tolerance: Tolerance
    #: The most that an accepted item may risk being outside, and the guard band for that.
    risk: float | None
    guard: float | None

    @property
    def probability(self) -> float:
        return self.tolerance.inside(self.quantity.value)

    @property
    def acceptance(self) -> dict[str, float]:
        if self.guard is None:
            return {}
        band, tolerance = self.guard * self.tolerance.standard, self.tolerance
        ends = {"lower": tolerance.lower + band, "upper": tolerance.upper - band}
        return {end: ends[end] for end in self.limits}

    @property
    def accepted(self) -> bool | None:
        return (
            None if self.risk is None else self.tolerance.outside(self.quantity.value) <= self.risk
        )


def compute(project: Project, declaration: Declaration) -> Outcome[Conformity]:
    quantity = project.quantity(read_name(declaration.argument), declaration)
    convention, name = project.convention(declaration, quantity.convention), quantity.name
    convention = replace(convention, show=project.convention(declaration).show)
    check_single(quantity)
    uncertainty = project.uncertainty(quantity)
    if not (uncertainty.standard and quantity.has_value):
        raise option_error(
            f"a probability needs a value and a standard uncertainty, which {name} lacks; give it "
            "a ±, and work it with :combine: rss"
        )
    if quantity.convention.combine != "rss":
        raise option_error(
            f"a probability needs a standard uncertainty, but the ± of {name} is a worst case; "
            f"put :combine: rss on the example, or where {name} is declared"
        )
    texts = {end: text for end in ("lower", "upper") if (text := declaration.option(end))}
    if not texts:
        raise option_error("unc:conformity needs a tolerance; add :lower:, :upper: or both")
    limits = {end: read_quantity(text, project.settings.units) for end, text in texts.items()}
    ends = {"lower": -math.inf, "upper": math.inf}
    for end, limit in limits.items():
        if limit.terms:
            raise option_error(f"a tolerance limit is exact; write {end} without its ±")
        conversion = convert(limit.unit or quantity.unit, quantity.unit, f"the {end} limit")
        ends[end] = conversion(float(limit.value))
    if ends["lower"] >= ends["upper"]:
        raise option_error(
            "the lower limit isn't below the upper one; swap them, or check their units"
        )
    dof = uncertainty.dof if convention.coverage.confidence else math.inf
    tolerance = Tolerance(ends["lower"], ends["upper"], uncertainty.standard, dof)
    risk = _read_risk(text) if (text := declaration.option("risk")) else None
    guard = None if risk is None else tolerance.guard(risk)
    return Outcome(Conformity(convention, quantity, limits, tolerance, risk, guard))


def _read_risk(text: str) -> float:
    match = re.fullmatch(r"([0-9.,e-]+) ?(%?)", normalise(text))
    risk = float(read_numeral(match[1], True)) / (100 if match[2] else 1) if match else 0.0
    if not 0 < risk <= 0.5:
        raise option_error(
            f"risk can't be {quoted(text)}; write the chance that an accepted item may be out of "
            'tolerance, up to 50 %, like "2.5 %"'
        )
    return risk


def findings(found: Conformity) -> list[Finding]:
    probability = exact_figure(found.quantity, PROBABILITY, 100 * found.probability, PERCENT)
    if found.risk is None:
        return [probability]
    return [probability, Verdict("accept" if found.accepted else "reject", yes="accept")]
