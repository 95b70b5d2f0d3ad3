"""A quantity's entry in `results.json`: full precision, in its own unit."""

from __future__ import annotations

import math
from typing import Any

from sphinx_uncertainty.engine.propagation import Uncertainty
from sphinx_uncertainty.engine.quantities import Measured, Quantity

Record = dict[str, Any]


def finite(number: float) -> float | None:
    """JSON has no infinity."""
    return float(number) + 0.0 if math.isfinite(number) else None


def input_keys(uncertainty: Uncertainty) -> list[str]:
    """Each input's name, or its id where two of them share a name."""
    inputs = [each.input for each in uncertainty.contributions]
    names = [each.name for each in inputs]
    return [each.name if names.count(each.name) == 1 else each.id for each in inputs]


def quantity_record(quantity: Quantity, uncertainty: Uncertainty, text: str) -> Record:
    record: Record = {
        "unit": str(quantity.unit),
        "value": finite(quantity.value),
        "standard": finite(uncertainty.standard),
        "dof": finite(uncertainty.dof),
        "k": finite(uncertainty.k),
        "expanded": finite(uncertainty.expanded),
        "maximum": finite(uncertainty.maximum),
        "relative": finite(uncertainty.expanded / abs(quantity.value)) if quantity.value else None,
        "text": text,
        "inputs": {
            key: {"sensitivity": finite(each.sensitivity), "share": finite(each.share)}
            for key, each in zip(input_keys(uncertainty), uncertainty.contributions, strict=True)
        },
    }
    if isinstance(quantity, Measured) and (readings := quantity.readings):
        factor = quantity.conversion.factor if quantity.conversion else 1.0
        record |= {"n": readings.n, "s": readings.deviation * factor}
    return record
