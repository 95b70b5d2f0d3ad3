"""Uncertainties as limits: the school rules for sums, products and powers, and true bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from sphinx_uncertainty.engine.calculus.evaluation import (
    Implicit,
    OutOfDomain,
    Values,
    denoise,
    evaluate,
    in_row,
)
from sphinx_uncertainty.engine.calculus.extremes import Box, Point, extreme_points, finite_parts
from sphinx_uncertainty.engine.calculus.intervals import Enclosure, NoRange, enclose, times
from sphinx_uncertainty.engine.uncertainty.formula_results import (
    ancestry,
    operands_of,
    run,
    working_values,
)
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Model, Quantity, Source
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.engine.units.dimensions import spelt
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    Negation,
    Product,
    Quotient,
    Raised,
    Sum,
    integer,
    names_in,
    walk,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS
from sphinx_uncertainty.language.words import limits

#: A factor of a product, with the powers that it is raised to, from the outside in.
Factor = tuple[Expression, tuple[Expression, ...]]
DIVIDES = integer(-1)
_ROOT = Quotient(integer(1), integer(2))


def source_limit(source: Source, measured: Measured) -> Values:
    """A ± as it was stated, whatever it covers. A standard deviation counts as a bare ± does."""
    reduction = source.reduction
    stated = reduction is not None and reduction.rule not in ("single", "mean")
    covers = reduction.divisor if reduction and stated else measured.convention.plus_minus
    return abs(source.standard) * covers


def half_width(measured: Measured) -> Values:
    """How far a measurand may be off. The limits of its sources add, unless it is a statistic."""
    sizes = [source_limit(each, measured) for each in measured.sources]
    if measured.convention.limits or any(each.reduction for each in measured.sources):
        return sum(sizes)
    return sum(size**2 for size in sizes) ** 0.5  # As the page of a fit or a mean has given it.


def powers_in(node: Expression, powers: tuple[Expression, ...] = ()) -> Iterator[Factor]:
    """The factors of a product of powers: a/√b gives a, and b with the powers -1 and 1/2."""
    if isinstance(node, Quotient):
        yield from powers_in(node.top, powers)
        yield from powers_in(node.bottom, (*powers, DIVIDES))
    elif isinstance(node, Product | Negation):
        for child in node.children:
            yield from powers_in(child, powers)
    elif isinstance(node, Raised):
        yield from powers_in(node.base, (*powers, node.exponent))
    elif isinstance(node, Call) and node.function == "sqrt":
        yield from powers_in(node.arguments[0], (*powers, _ROOT))
    else:
        yield node, powers


def is_uncertain(node: Expression, model: Model) -> bool:
    return any(model.operands[key].gradient for key in names_in(node))


def uncertain_factors(node: Expression, model: Model) -> list[Factor]:
    return [pair for pair in powers_in(node) if is_uncertain(pair[0], model)]


def is_multiple(factors: list[Factor]) -> bool:
    """Whether the product is an exact number times one uncertain factor."""
    return len(factors) == 1 and not factors[0][1]


@dataclass(frozen=True)
class Obstacle:
    """Why the rules for sums, products and powers don't cover a formula."""

    #: "twice", "function", "exponent" or "zero".
    kind: str
    #: The input that enters twice, the function, the power, or the factor that is zero.
    node: Expression


def obstacle_to_rules(result: Derived, row: int = 0) -> Obstacle | None:
    model, seen = result.model, set[Measured]()
    for node in walk(model.tree):
        if isinstance(node, Name):
            behind = model.operands[node.name].gradient
            if twice := next((each for each in behind if each in seen), None):
                return Obstacle("twice", Name(twice.id))
            seen.update(behind)
        elif isinstance(node, Call) and node.function != "sqrt" and is_uncertain(node, model):
            return Obstacle("function", node)
        elif isinstance(node, Raised) and is_uncertain(node.exponent, model):
            return Obstacle("exponent", node)
    lookup, waiting = working_values(model, lambda each: in_row(each.value, row)), [model.tree]
    while waiting:
        factors = uncertain_factors(waiting.pop(), model)
        for factor, _ in factors:
            if not is_multiple(factors) and not evaluate(factor, lookup):
                return Obstacle("zero", factor)
            waiting += factor.terms if isinstance(factor, Sum) else ()
    return None


@dataclass(frozen=True)
class Extreme:
    value: float
    #: By id, the value there of each uncertain input and of each formula on the way.
    point: Point


class Ranges:
    """A formula's inputs, or those of one of its rows, each within its limits."""

    def __init__(
        self, result: Derived, gradient: Mapping[Measured, Values] | None = None, row: int = 0
    ) -> None:
        """Another `gradient` may stand for other sources, or scale an input's limits."""
        self.result, self.row = result, row
        self.links = [each for each in ancestry(result) if each.gradient]
        if root := next((x for x in self.links if isinstance(x.model.tree, Implicit)), None):
            raise option_error(
                f"{root.name} is solved for numerically, which neither the rules nor the bounds "
                "cover; write :combine: max for a first-order worst case"
            )
        self.widths: dict[str, float] = {}
        self.box: dict[str, tuple[float, float]] = {}
        for each, slope in (gradient or result.gradient).items():
            own, value = in_row(result.gradient[each], row), in_row(each.value, row)
            width = in_row(half_width(each), row) * (abs(in_row(slope, row) / own) if own else 1.0)
            self.widths[each.id] = width
            # 0.7 + 0.3 is 1, and so within the domain of asin.
            low, high = (float(f"{end:.15g}") for end in (value - width, value + width))
            self.box[each.id] = (low, high)

    def values(self, point: Point) -> Point:
        known = dict(point)
        for link in self.links:
            known[link.id] = run(link.model, lambda q: known.get(q.id, in_row(q.value, self.row)))
        return known

    def enclose(self, box: Box) -> Enclosure:
        known: dict[str, Enclosure] = {key: (ends, {key: (1, 1)}) for key, ends in box.items()}

        def operand(model: Model, leaf: Expression) -> Enclosure:
            if isinstance(leaf, Literal):
                value = float(leaf.numeral)
            else:
                assert isinstance(leaf, Name)
                if leaf.name in known:
                    return _converted(known[leaf.name], model.plan.operands[leaf])
                value = in_row(model.operands[leaf.name].value, self.row)
            return _converted(((value, value), {}), model.plan.operands[leaf])

        for link in self.links:
            found = enclose(link.model.tree, partial(operand, link.model))
            known[link.id] = _converted(found, link.model.plan.output)
        return known[self.result.id]

    def extremes(self) -> tuple[Extreme, Extreme]:
        """The true least and greatest result."""
        limits.BOUNDS_INPUTS.check(len(self.box))
        key = self.result.id
        try:
            points = extreme_points(self.box, lambda at: self.values(at)[key], self.enclose)
        except (NoRange, OutOfDomain) as failure:
            raise self._no_bounds(failure.node) from None
        found = [self.values(point) for point in points]
        scale = sum(abs(values[key]) for values in found)  # The least of (a - b)² is 0, not 1e-32.
        low, high = (Extreme(denoise(values[key], 100 * scale), values) for values in found)
        return low, high

    def uses_bounds(self, link: Derived) -> bool:
        return link.convention.combine == "bounds" or bool(obstacle_to_rules(link, self.row))

    def limits(self) -> tuple[float, float, float]:
        """The ±, and the bounds that it comes from; they are NaN where the rules give it."""
        if self.uses_bounds(self.result):
            low, high = (each.value for each in self.extremes())
            return (high - low) / 2, low, high
        widths = dict(self.widths)
        for link in self.links:
            if self.uses_bounds(link):
                earlier = Ranges(link, row=self.row)
                earlier.box = {key: self.box[key] for key in earlier.box}
                widths[link.id] = earlier.limits()[0]
            else:  # The rules come to this sum, whichever of them a formula needs.
                slopes = link.partials.items()
                widths[link.id] = sum(abs(in_row(c, self.row)) * widths[key] for key, c in slopes)
        try:
            finite_parts(self.box, self.enclose)
        except NoRange as failure:
            raise self._no_bounds(failure.node) from None
        return widths[self.result.id], math.nan, math.nan

    def _no_bounds(self, node: Expression) -> UncertaintyError:
        model = next(x.model for x in self.links if any(n is node for n in walk(x.model.tree)))
        spell: Callable[[Expression], str] = partial(
            spelt, operands=operands_of(model.tree, model.operands)
        )
        doubtful = node.bottom if isinstance(node, Quotient) else node
        behind = (each for key in names_in(doubtful) for each in model.operands[key].gradient)
        ranges = " and ".join(
            f"{each.name} ({low:.6g} to {high:.6g} {each.unit}".rstrip() + ")"
            for each in dict.fromkeys(behind)
            for low, high in [self.box[each.id]]
        )
        if isinstance(node, Quotient):
            cause = f"{spell(node)} divides by {spell(node.bottom)}, which reaches zero"
        elif isinstance(node, Call) and len(node.arguments) == 1:
            needs = FUNCTIONS[node.function].needs
            cause = f"{node.function} needs {needs}, but {spell(node.arguments[0])} leaves that"
        else:
            cause = f"{spell(node)} jumps or has no finite value somewhere"
        where = f" in row {self.row + 1}" if self.result.is_column else ""
        return UncertaintyError(
            f"{self.result.name} has no bounds{where}: {cause} within the range of {ranges}; "
            "check the ±, or write :combine: max for a first-order estimate",
            Fault.DOMAIN,
        )


def _converted(found: Enclosure, conversion: Conversion) -> Enclosure:
    if conversion.trivial:
        return found
    ((low, high), slopes), factor = found, (conversion.factor, conversion.factor)
    return (conversion(low), conversion(high)), {k: times(c, factor) for k, c in slopes.items()}


def worst_case(
    quantity: Quantity, gradient: Mapping[Measured, Values]
) -> tuple[Values, Values, Values]:
    """The ± of a quantity whose inputs are limits, and its bounds where it comes from those."""
    if not isinstance(quantity, Derived) or not gradient:
        size = sum(abs(slope) * half_width(each) for each, slope in gradient.items())
        if quantity.convention.combine == "bounds":
            return size, quantity.value - size, quantity.value + size
        return size, math.nan, math.nan
    if not quantity.is_column:
        return Ranges(quantity, gradient).limits()
    import numpy

    limits.ROWS_BY_HAND.check(len(quantity.value))
    rows = [
        (math.nan,) * 3 if math.isnan(value) else Ranges(quantity, gradient, row).limits()
        for row, value in enumerate(quantity.value.tolist())
    ]
    size, low, high = numpy.transpose(rows)
    return size, low, high
