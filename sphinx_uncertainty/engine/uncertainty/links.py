"""A chain of formulas, taken one link at a time.

An earlier result enters a formula as one input with its own uncertainty. That is exact, unless its
errors are shared with another input of the formula: then it is traced back to what it came from.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.uncertainty.formula_results import chain
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, effects

# Past so many steps back, a result is traced all the way: it has that gradient already, and to look
# for links behind each result would take the square of a chain's length, or more.
_MOST_TRACED = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class Link(Measured):
    """An earlier result, standing in for all the measurands behind it."""

    of: Derived


@dataclass(frozen=True)
class Linked:
    #: The same result, with a gradient over links and measurands that share no errors with a link.
    result: Derived
    #: The earlier results that are traced back, and the inputs that more than one formula uses.
    traced: tuple[Derived, ...] = ()
    shared: tuple[Quantity, ...] = ()


def in_links(
    result: Derived, correlations: Correlations, must_trace: Callable[[Derived], bool]
) -> Linked:
    """Trace back no further than shared errors, or `must_trace`, make necessary."""
    inputs = _uncertain_operands([result])
    if not any(isinstance(each, Derived) for each in inputs):
        return Linked(result)
    traced: list[Derived] = []
    while tangled := _tangled(inputs, correlations, must_trace):
        # The latest go first, as they may lead back to the others.
        depth = max(each.depth for each in tangled)
        latest = [each for each in tangled if each.depth == depth]
        traced += latest
        if len({each.depth for each in traced}) > _MOST_TRACED:
            return Linked(result)
        inputs = [each for each in _uncertain_operands([result, *traced]) if each not in traced]
    known: dict[str, Quantity] = {e.id: _link(e) for e in inputs if isinstance(e, Derived)}
    for each in sorted([*traced, result], key=lambda formula: formula.depth):
        known[each.id] = linked = _with_operands(each, known)
    uses = Counter(key for each in (result, *traced) for key in each.model.operands)
    return Linked(linked, tuple(traced), tuple(each for each in inputs if uses[each.id] > 1))


def _uncertain_operands(formulas: Iterable[Derived]) -> list[Quantity]:
    operands = (each for formula in formulas for each in formula.model.operands.values())
    return [each for each in dict.fromkeys(operands) if each.gradient]


def _tangled(
    inputs: list[Quantity], correlations: Correlations, must_trace: Callable[[Derived], bool]
) -> list[Derived]:
    """The earlier results that have an error in common, or correlated, with another input."""
    errors = {
        each: {source.error.id for measured in each.gradient for source in measured.sources}
        for each in inputs
    }
    owners = Counter(error for own in errors.values() for error in own)

    def is_shared(error: str, own: set[str]) -> bool:
        related = (error, *correlations.get(error, ()))
        return any(owners[other] > (other in own) for other in related)

    return [
        each
        for each, own in errors.items()
        if isinstance(each, Derived)
        and (must_trace(each) or any(is_shared(error, own) for error in own))
    ]


def _link(earlier: Derived) -> Link:
    sources = tuple(replace(each, reduction=None) for each in effects(earlier.gradient))
    return Link(**earlier.basics, sources=sources, of=earlier)


def _with_operands(formula: Derived, known: dict[str, Quantity]) -> Derived:
    operands = {key: known.get(key, each) for key, each in formula.model.operands.items()}
    model = replace(formula.model, operands=operands)
    earlier = [each.depth for each in operands.values() if isinstance(each, Derived)]
    return replace(
        formula,
        model=model,
        sensitivities=chain(model, dict(formula.partials), lambda operand: operand.gradient),
        depth=1 + max(earlier, default=0),
    )
