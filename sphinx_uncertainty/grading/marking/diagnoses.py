"""Which of the common mistakes would give a student's wrong answer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, propagate
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.marking.mistakes import RULES
from sphinx_uncertainty.grading.marking.parts import Match, Result, fit
from sphinx_uncertainty.grading.typed.cells import Entry
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.problems import Scheme

CARRIED_FORWARD = "carried-forward"
_NEARLY = 0.2


@dataclass(frozen=True)
class Mistaken:
    """What a mistake gives, in the key's unit."""

    name: str
    value: float
    uncertainty: float


def mistaken_answers(project: Project, declaration: Declaration) -> list[Mistaken]:
    """Only those that lie outside the right answer's windows. A name may come more than once."""
    quantity = project.result(declaration, Quantity)
    right = Result(quantity, project.uncertainty(quantity))
    return _mistakes(right, project.correlations(quantity), project.settings.scheme)


def _mistakes(right: Result, correlations: Correlations, scheme: Scheme) -> list[Mistaken]:
    windows = right.windows(scheme)
    found: dict[tuple[str, str], Mistaken] = {}
    for name, rule in RULES.items():
        for mistaken in filter(None, rule(right.quantity, correlations)):
            with suppress(UncertaintyError, ArithmeticError):  # The mistake leads to no number.
                value, size = (
                    float(mistaken.value),
                    float(propagate(mistaken, correlations).reported),
                )
                same = windows.value.holds(value) and windows.uncertainty.holds(size)
                if not same and math.isfinite(value + size) and (size or not mistaken.gradient):
                    found[name, f"{value:.9e} {size:.9e}"] = Mistaken(name, value, size)
    return list(found.values())


def diagnose(
    entry: Entry, earned: Match, right: Result, correlations: Correlations, scheme: Scheme
) -> list[str]:
    """The names of the mistakes that explain a part that wasn't `earned`."""
    names = []
    # With a value that is far off, an uncertainty matches a mistake in the key's only by chance.
    value = abs(float(right.quantity.value))
    margin = max(_NEARLY * value, 2 * float(right.uncertainty.reported))
    nearly = earned.value or abs(abs(entry.in_key_unit()) - value) <= margin
    for each in [*_mistakes(right, correlations, scheme), *_slips_of_scale(entry, right)]:
        size = each.uncertainty
        if right.value_only:  # No ± was asked for, so no mistake in one may widen the window.
            size = float(right.uncertainty.reported) * abs(each.value) / (value or 1)
        elif each.name == "relative-for-absolute":  # A ratio is the same number in every unit.
            own = abs(entry.from_key(each.value))
            size *= abs(each.value) / own if own else 1 / entry.from_key.factor
        found = fit(entry, right.with_numbers(each.value, size), scheme)
        if each.value == right.quantity.value:
            explains = nearly and found.uncertainty and not earned.uncertainty
        elif earned.value:
            explains = found.whole and not earned.uncertainty
        else:
            explains = found.value and (found.uncertainty or earned.uncertainty or not entry.size)
        if explains and each.name not in names:
            names.append(each.name)
    return names


def _slips_of_scale(entry: Entry, right: Result) -> Iterator[Mistaken]:
    """Factors that only the answer itself suggests: its own unit's, and a power of ten."""
    value, size = float(right.quantity.value), float(right.uncertainty.reported)
    conversion: Conversion = entry.from_key
    if not conversion.trivial:
        relabelled = (value - conversion.shift) / conversion.factor
        yield Mistaken("unit-factor", relabelled, size / conversion.factor)
    inputs = (right.quantity, *right.quantity.gradient)
    ratio = entry.in_key_unit() / value if value else 0
    if any(each.unit for each in inputs) and 1e-30 < ratio < 1e30:
        factor = 10.0 ** round(math.log10(ratio))
        if factor != 1:
            mistaken = Mistaken("unit-factor", value * factor, size)
            yield replace(mistaken, uncertainty=size * factor)
