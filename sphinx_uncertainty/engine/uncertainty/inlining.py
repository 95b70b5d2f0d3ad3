"""A chained formula, written out in the measured inputs behind it."""

from __future__ import annotations

import math
from collections import Counter

from sphinx_uncertainty.engine.calculus.evaluation import Implicit, OutOfDomain
from sphinx_uncertainty.engine.uncertainty.formula_results import (
    ancestry,
    build_model,
    run_with_slopes,
)
from sphinx_uncertainty.engine.uncertainty.model import Derived, Model, Quantity
from sphinx_uncertainty.engine.units.plain_numbers import numbers_in
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    size,
    substitute,
    walk,
)

# Past these, the chain rule makes a shorter working than writing the formula out.
_LARGEST = 36
_DEEPEST = 6


def _written_out(result: Derived) -> tuple[Expression, dict[str, Quantity]] | None:
    """The tree with each uncertain result replaced by its own, unless one is a root or long."""
    trees: dict[str, Expression] = {}
    known: dict[str, Quantity] = {}
    for each in ancestry(result):
        known.update(each.model.operands)
        if each.gradient or each == result:
            if isinstance(each.model.tree, Implicit):
                return None
            trees[each.id] = substitute(
                each.model.tree,
                lambda node: trees.get(node.name) if isinstance(node, Name) else None,
            )
            if size(trees[each.id]) > _LARGEST:
                return None
    return trees[result.id], known


def _repeats_results(model: Model) -> bool:
    """As (a - b)/ln(a/b) does, whose derivatives would spell out each of a and b several times."""
    uses = Counter(node.name for node in walk(model.tree) if isinstance(node, Name))
    earlier = [
        k for k, each in model.operands.items() if isinstance(each, Derived) and each.gradient
    ]
    return sum(uses[key] > 1 for key in earlier) > 1


def in_measured_terms(result: Derived) -> Model | None:
    short = 1 < result.depth <= _DEEPEST and not any(
        _repeats_results(each.model) for each in ancestry(result)
    )
    found = _written_out(result) if short else None
    if found is None or found[0] == result.model.tree:
        return None
    if numbers_in(walk(found[0])):  # An empirical formula's units hold for that formula alone.
        return None
    try:
        model = build_model(result.name, *found, result.unit)
        value, slopes = run_with_slopes(model, lambda operand: operand.value)
    except (UncertaintyError, OutOfDomain):
        return None
    # An earlier result's unit can carry a meaning, such as rpm counted in Hz, that is lost here.
    pairs = [(value, result.value), *((slopes[m.id], c) for m, c in result.gradient.items())]
    return model if all(math.isclose(a, b, rel_tol=1e-10) for a, b in pairs) else None
