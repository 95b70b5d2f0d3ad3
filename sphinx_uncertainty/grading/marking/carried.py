"""What a result comes to when it is worked from a student's own earlier answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, propagate
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.marking.parts import Result
from sphinx_uncertainty.grading.marking.reruns import independent, rerun, scaled
from sphinx_uncertainty.solution.reporting.result_text import printed_size, rounded_result


@dataclass(frozen=True)
class Earlier:
    """An answer that a later formula may use, in the key's unit."""

    right: Result
    value: float
    size: float | None
    wrong: bool

    @property
    def growth(self) -> float:
        """How many times the right uncertainty theirs is."""
        right = float(self.right.uncertainty.reported)
        return self.size / right if self.size and right else 1.0


def as_they_have_it(earlier: Earlier, own_size: bool) -> Quantity:
    return _with_own_size(earlier) if own_size else _value_only(earlier)


def _with_own_size(earlier: Earlier) -> Quantity:
    quantity, uncertainty = earlier.right.quantity, earlier.right.uncertainty
    if earlier.size and not uncertainty.reported:  # As after equal readings: nothing to scale.
        quantity = independent(quantity, replace(uncertainty, reported=earlier.size), quantity.id)
    return replace(scaled(quantity, earlier.growth), value=earlier.value)


def _size_only(earlier: Earlier) -> Quantity:
    """The value stayed in the calculator, but the uncertainty was copied from the page."""
    return replace(_with_own_size(earlier), value=earlier.right.quantity.value)


def _as_new_input(earlier: Earlier) -> Quantity:
    if not earlier.wrong:  # From right answers, counting a shared input twice is a new mistake.
        return _with_own_size(earlier)
    quantity = replace(earlier.right.quantity, value=earlier.value)
    return independent(quantity, earlier.right.uncertainty, quantity.id, earlier.growth)


def _value_only(earlier: Earlier) -> Quantity:
    return replace(earlier.right.quantity, value=earlier.value)


def _exact(earlier: Earlier) -> Quantity:
    """For a value alone, which needs no derivative: abs has none at a percent error of 0."""
    return independent(
        _value_only(earlier), earlier.right.uncertainty, earlier.right.quantity.id, 0
    )


def _with_same_relative_size(earlier: Earlier) -> Quantity:
    right = earlier.right.quantity
    factor = earlier.value / right.value if right.value else 1.0
    return replace(scaled(right, factor), value=earlier.value)


def _rounded(step: Quantity, correlations: Correlations) -> Earlier:
    """A step that the student gave no answer for, rounded as the key would print it."""
    uncertainty = propagate(step, correlations)
    printed, size = rounded_result(step, uncertainty), printed_size(step.convention, uncertainty)
    rounded = float(printed.uncertainty) * uncertainty.reported / size if size else None
    return Earlier(Result(step, uncertainty), float(printed.value), rounded, False)


_WAYS = (_as_new_input, _with_own_size, _value_only, _with_same_relative_size, _size_only)


def carried_results(
    result: Quantity, answers: Mapping[str, Earlier], correlations: Correlations, value_only: bool
) -> Iterator[Result]:
    """For each fair choice of answers to go on with, and each way to go on with them."""
    behind = dict.fromkeys(key for each in ancestry(result) for key in each.model.operands)
    used = tuple(key for key in behind if key in answers)
    wrong = tuple(key for key in used if answers[key].wrong)
    steps = {q.id: _rounded(q, correlations) for q in ancestry(result)[:-1] if q.id not in answers}
    answers, choices = {**answers, **steps}, [used, wrong, *((key,) for key in wrong)]
    for chosen in filter(None, dict.fromkeys([*choices, (*used, *steps)])):
        for way in (_value_only, _exact) if value_only else _WAYS:
            with suppress(UncertaintyError, ArithmeticError):  # These answers lead to no number.
                if carried := rerun(result, {key: way(answers[key]) for key in chosen}):
                    uncertainty = propagate(carried, correlations)
                    # 0 ± 0 follows from 0 ± 0 with no work at all.
                    if (
                        value_only
                        or uncertainty.reported
                        or not propagate(result, correlations).reported
                    ):
                        yield Result(carried, uncertainty)
