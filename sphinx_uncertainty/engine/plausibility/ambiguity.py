"""A form with two readings, and the doubt that gives the result and the spelling of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sphinx_uncertainty.engine.calculus.evaluation import in_first_row, is_column
from sphinx_uncertainty.engine.uncertainty.interpretation import Interpretation
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, deviation, effects
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.units.model import TEMPERATURE


@dataclass(frozen=True)
class Ambiguity:
    """It reads: "<form>: y is 1 <taken>, as worked, and 2 <other>; <keep>, or <change>"."""

    form: str
    taken: str
    other: str
    #: What to type to settle it in each way.
    keep: str
    change: str
    #: The other reading.
    instead: Interpretation
    #: Its type, should the two readings give different numbers.
    fault: Fault = Fault.AMBIGUOUS
    #: It counts even if the same number is a point in one reading and a difference in the other.
    minds_kind: bool = True


@dataclass(frozen=True)
class Results:
    """What a directive made of its formula, and how to work it for another reading."""

    found: Sequence[Quantity]
    rework: Callable[[Interpretation], Sequence[Quantity]]
    correlations: Callable[[Quantity], Correlations]

    def doubt(self, ambiguity: Ambiguity) -> UncertaintyError | None:
        """None if the other reading has no result, or gives the same."""
        try:
            pairs = list(zip(self.found, self.rework(ambiguity.instead), strict=True))
        except UncertaintyError:
            return None
        fault = ambiguity.fault
        if pair := next((p for p in pairs if not _same_value(*p)), None):
            subject, figures = pair[0].name, _apart([(q.sample, q) for q in pair])
        elif pair := next((p for p in pairs if not self._same_uncertainty(*p)), None):
            subject = f"the standard uncertainty of {pair[0].name}"
            figures = _apart([(self._standard(q), q) for q in pair], digits=3)
        elif ambiguity.minds_kind and (
            pair := next((p for p in pairs if p[0].unit.difference != p[1].unit.difference), None)
        ):
            subject, fault = pair[0].name, Fault.AMBIGUOUS
            figures = [f"{each.sample:.5g} {each.unit}" for each in pair]
        else:
            return None
        if pair[0].unit.difference != pair[1].unit.difference and ambiguity.taken[:3] != "as ":
            figures = [f"{text} ({_kind(q)})" for text, q in zip(figures, pair, strict=True)]
        return UncertaintyError(
            f"{ambiguity.form}: {'in its first row, ' * pair[0].is_column}{subject} is "
            f"{figures[0]} {ambiguity.taken}, as worked, and {figures[1]} {ambiguity.other}; "
            f"for the first, {ambiguity.keep}; for the second, {ambiguity.change}",
            fault,
        )

    def _standard(self, quantity: Quantity) -> float:
        return in_first_row(deviation(effects(quantity.gradient), self.correlations(quantity)))

    def _same_uncertainty(self, a: Quantity, b: Quantity) -> bool:
        first, second = (self._standard(each) * each.unit.scale for each in (a, b))
        return math.isclose(first, second, rel_tol=1e-6)


def _same_value(a: Quantity, b: Quantity) -> bool:
    """Whether they print the same number in one unit, or are the same amount in two."""
    if a.unit.dimension != b.unit.dimension:
        return False
    shift = 0.0 if a.unit.factors == b.unit.factors else a.unit.zero - b.unit.zero
    first, second = a.value * a.unit.scale + shift, b.value * b.unit.scale
    apart = abs(first - second) > 1e-9 * (abs(first) + abs(second) + abs(shift))
    return not (apart.any() if is_column(apart) else apart)


def _apart(figures: list[tuple[float, Quantity]], digits: int = 5) -> list[str]:
    """Two figures with their units, and with enough digits to differ."""
    while digits < 12 and len({f"{number:.{max(digits - 2, 1)}g}" for number, _ in figures}) == 1:
        digits += 1
    return [f"{number:.{digits}g} {each.unit}".strip() for number, each in figures]


def _kind(quantity: Quantity) -> str:
    is_point = quantity.unit.dimension == TEMPERATURE and not quantity.unit.difference
    return "a temperature" if is_point else "a difference"
