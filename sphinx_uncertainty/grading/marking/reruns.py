"""Working a result again with something changed: an input, a conversion or a derivative."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from sphinx_uncertainty.engine.calculus.evaluation import Slopes, Values
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry, chain, run_with_slopes
from sphinx_uncertainty.engine.uncertainty.model import (
    Derived,
    ElementalError,
    Measured,
    Model,
    Quantity,
    Source,
)
from sphinx_uncertainty.engine.uncertainty.propagation import Uncertainty


def rerun(
    result: Quantity,
    changed: Mapping[str, Quantity] | None = None,
    remodel: Callable[[Model], Model] | None = None,
    weigh: Callable[[Model, str], float] | None = None,
) -> Quantity | None:
    """None where a formula then has no value. `weigh` scales the derivative by each operand."""
    known = dict(changed or {})
    for each in ancestry(result):
        if each.id in known:
            continue
        operands = {key: known.get(key, old) for key, old in each.model.operands.items()}
        model = replace(each.model, operands=operands)
        model = remodel(model) if remodel else model
        try:
            value, slopes = run_with_slopes(model, lambda operand: operand.value)
        except ArithmeticError:
            return None
        if not all(map(math.isfinite, (value, *slopes.values()))):
            return None
        partials: Slopes = {k: c * weigh(model, k) for k, c in slopes.items()} if weigh else slopes
        gradient = chain(model, partials, lambda operand: operand.gradient)
        known[each.id] = replace(
            each, value=value, model=model, partials=partials, sensitivities=gradient
        )
    return known.get(result.id, result)


def independent(
    quantity: Quantity, uncertainty: Uncertainty, key: str, scale: float = 1.0
) -> Measured:
    """The quantity as a fresh measurement, which shares no error with any other."""
    standard = scale * uncertainty.reported / uncertainty.k
    error = ElementalError(
        f"{key}[alone]", dof=uncertainty.dof, random=math.isfinite(uncertainty.dof)
    )
    sources = (Source("alone", error, standard),) if standard else ()
    heading = replace(quantity.header(quantity.unit), id=key)
    return Measured(**vars(heading), value=quantity.value, sources=sources)


def scaled(quantity: Quantity, factor: Values) -> Quantity:
    """The same errors, each so many times as large."""
    if isinstance(quantity, Derived) and quantity.convention.limits and not quantity.is_column:
        # Limits are worked from the measurands, and not from the gradient.
        wider = rerun(quantity, {each.id: scaled(each, factor) for each in quantity.gradient})
        return replace(wider or quantity, value=quantity.value)
    if isinstance(quantity, Derived):
        gradient = {each: c * factor for each, c in quantity.gradient.items()}
        return replace(quantity, sensitivities=gradient)
    assert isinstance(quantity, Measured)
    sources = tuple(replace(each, standard=each.standard * factor) for each in quantity.sources)
    return replace(quantity, sources=sources)
