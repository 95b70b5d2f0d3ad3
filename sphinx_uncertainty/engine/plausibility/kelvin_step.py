"""Celsius and Fahrenheit values that go to kelvin, where their own numbers may have been meant."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Set
from dataclasses import replace
from decimal import Decimal
from itertools import chain, permutations

from sphinx_uncertainty.engine.calculus.evaluation import OutOfDomain, constant_value
from sphinx_uncertainty.engine.calculus.factors import factors_of
from sphinx_uncertainty.engine.plausibility.ambiguity import Ambiguity
from sphinx_uncertainty.engine.plausibility.temperatures import (
    advise_difference,
    advise_point,
    is_coefficient,
    is_named_otherwise,
    is_per_degree,
    operands_in,
    point_or_difference,
    scale_of,
    unsettled_points,
)
from sphinx_uncertainty.engine.uncertainty.formula_results import operands_of
from sphinx_uncertainty.engine.uncertainty.interpretation import Interpretation
from sphinx_uncertainty.engine.uncertainty.model import Model
from sphinx_uncertainty.engine.units.dimensions import Operand
from sphinx_uncertainty.engine.units.temperatures import (
    averaged,
    is_empirical_zero,
    is_entropy,
    reads_as_point,
    signed_terms,
    sums_in,
    temperatures_in,
    warmed,
    weigh,
)
from sphinx_uncertainty.faults import Fault, UncertaintyError, quoted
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
    substitute,
    subtract,
    walk,
)
from sphinx_uncertainty.language.units import si
from sphinx_uncertainty.language.units.model import TEMPERATURE, Unit
from sphinx_uncertainty.language.words.numerals import Numeral

#: A specific gas constant or an entropy, either of which has the unit of a specific heat.
_ENTROPY = re.compile(r"[Rr]|(?:d|Δ|[Dd]elta_?)[Ss]|S")
_HEAT_CAPACITY = re.compile(r"[cC](?![a-z]{2})")
#: The gas constant and Boltzmann's, in SI units. They go only with absolute temperatures.
_THERMAL_CONSTANTS = (8.314, 1.381e-23)


def kelvin_forms(typed: Interpretation, model: Model) -> Iterator[Ambiguity]:
    if model.plan.temperatures.kelvin and _zero_matters(model):
        yield from _times_coefficient(typed, model)
        yield from _added_points(typed, model)


def _zero_matters(model: Model) -> bool:
    """Whether the scale's zero stays in the result. It drops out of a mixture's temperature."""
    # A coefficient that is 0 ± u, or that happens to cancel another, must still count.
    operands = {
        leaf: each if each.fixed else replace(each, value=(each.value or 1e-3) * (1 + 0.01 * n))
        for n, (leaf, each) in enumerate(operands_of(model.tree, model.operands).items())
    }
    try:
        cold, warm = (
            warmed(model.tree, operands, model.plan.temperatures.points, by) for by in (0, 100)
        )
    except OutOfDomain:
        return True
    moved = model.plan.natural.dimension == TEMPERATURE and math.isclose(warm - cold, 100)
    return not (moved or math.isclose(warm, cold, rel_tol=1e-13))


def _products(
    node: Expression, within: Sum | None = None
) -> Iterator[tuple[Expression, Sum | None]]:
    """Each whole product or quotient, with the sum of which it is a term."""
    if isinstance(node, Product | Quotient):
        yield node, within
        for factor, _ in factors_of(node):
            yield from _products(factor)
        return
    around = node if isinstance(node, Sum) else within if isinstance(node, Negation) else None
    for child in node.children:
        yield from _products(child, around)


def _is_thermal_constant(operand: Operand) -> bool:
    value = operand.value * operand.unit.scale
    per_kelvin = ("temperature", -1) in operand.unit.dimension
    return per_kelvin and any(math.isclose(value, c, rel_tol=5e-3) for c in _THERMAL_CONSTANTS)


def _times_coefficient(typed: Interpretation, model: Model) -> Iterator[Ambiguity]:
    """1 + alpha*t, where t may count from the scale's own zero."""
    points, operands = model.plan.temperatures.points, operands_in(typed)
    found = {
        term: leaves
        for side in typed.sides
        for term, within in _products(side)
        if (leaves := _counting_degrees(typed, model, term, within))
    }
    if not found:
        return
    term, leaves = next(iter(found)), list(dict.fromkeys(chain(*found.values())))
    inside = (operands[leaf] for each in found for leaf in walk(each) if leaf in operands)
    per = next((each for each in inside if is_per_degree(each.unit)), None)
    name, scale = operands[leaves[0]].name, scale_of(operands[leaves[0]])
    counted = (f"write ({operands[e].name} - 0 [{scale_of(operands[e])}])" for e in leaves)
    yield Ambiguity(
        f"the temperature {name} is in {scale}, and is a factor of {quoted(typed.spell(term))}"
        + (f", where {per.name} is per {scale}" if per else ""),
        f"with {name} in kelvin",
        f"with its number of {scale}",
        ", and ".join(advise_point(typed, leaf) for leaf in leaves),
        f"{', and '.join(counted)}, or {advise_difference(typed, leaves[0])} if it is a difference",
        _from_own_zero(typed, set(leaves), points),
        Fault.TEMPERATURE if per else Fault.AMBIGUOUS,
    )


def _counting_degrees(
    typed: Interpretation, model: Model, term: Expression, within: Sum | None
) -> list[Expression]:
    """The product's factors in °C or °F whose own numbers may have been meant."""
    points, operands = model.plan.temperatures.points, operands_in(typed)
    inside = [operands[leaf] for leaf in walk(term) if leaf in operands]
    # R*T needs kelvin, and a plain multiple such as T/2 is weighed with its sum.
    if any(map(_is_thermal_constant, inside)) or weigh(term, points)[0]:
        return []
    warm = _warm_factors(term, points)
    scaled = {e for e in points if e in operands and operands[e].unit.zero}
    scaled -= {e for e in scaled if operands[e].unit.absolute}
    leaves = [e for factor, _ in warm for e in walk(factor) if e in scaled]
    if leaves and _has_two_readings(typed, model, term, within):
        return leaves
    odd = [e for e, _ in warm if e in scaled & {*typed.operands} and is_named_otherwise(typed, e)]
    return odd if len(odd) == 1 else []  # Such as the z of 10^((T - T0)/z).


def _has_two_readings(
    typed: Interpretation, model: Model, term: Expression, within: Sum | None
) -> bool:
    """Whether a temperature, or its number of degrees, could as well stand in the product."""
    operands, result = typed.operands, model.plan.output.target
    warm = _warm_factors(term, model.plan.temperatures.points)
    if not (power := sum(power for _, power in warm)):
        # T2/T1 needs kelvin, but in 1 + t/T0 a T0 in kelvin is a coefficient.
        below = operands.get(term.bottom) if isinstance(term, Quotient) else None
        added = within is not None and {integer(1), term} <= {*within.terms}
        return added and len([*factors_of(term)]) == 2 and not (below is None or below.unit.zero)
    inside = [operands[leaf] for leaf in walk(term) if leaf in operands]
    if any(is_per_degree(each.unit) for each in inside):
        return True
    unknowns = [typed.unknowns[key] for key in names_in(term) if key in typed.unknowns]
    units = [each.unit for each in inside] + [each.unit for each in unknowns if each.unit]
    has_coefficient = any(("temperature", -power) in unit.dimension for unit in units)
    if within:
        # In T1*r - T1, nothing else could be on another scale; and T^4 is radiation.
        others = {*temperatures_in(operands)} & {*walk(within)} - {*walk(term)}
        return power in (1, 2, 3) and (has_coefficient or (power == 1 and bool(others or unknowns)))
    if result.dimension == TEMPERATURE:
        return False
    divides = power == -1 and typed.sides == (term,) and len(inside) > 1
    if divides or (power == 1 and unknowns and ("temperature", -1) in result.dimension):
        # The formula finds the coefficient, as alpha = dL/(L*t) does.
        is_capacity = is_entropy(result) and _HEAT_CAPACITY.match(typed.heading.name)
        return bool(is_capacity) or (is_coefficient(result) and not _is_pressure_slope(result))
    if entropies := [each for each in inside if is_entropy(each.unit)]:
        # m*c*t, but neither T*dS nor a compressor's m*c*T*(r - 1).
        has_ratio = any(
            isinstance(factor, Sum | Call)
            and not any(operands.get(leaf) in entropies for leaf in walk(factor))
            for factor, _ in factors_of(term)
        )
        return power == 1 and not (has_ratio or _ENTROPY.match(entropies[0].name))
    # T/(T - T0), T*f and Lorenz's L*sigma*T need kelvin.
    thermal = [u for u in units if u.dimension == TEMPERATURE or ("temperature", -2) in u.dimension]
    return power == 1 and (has_coefficient or len(thermal) == 1 < len(units))


def _is_pressure_slope(unit: Unit) -> bool:
    """Whether it is in Pa/K, as the gas law and Clapeyron's equation give."""
    return si.describe(unit * si.KELVIN) == "a pressure"


def _warm_factors(term: Expression, points: Set[Expression]) -> list[tuple[Expression, float]]:
    """The factors of a product that are points, or sums that weigh something, with their powers."""
    factors = [
        (f.base, p * (constant_value(f.exponent) or 0)) if isinstance(f, Raised) else (f, float(p))
        for f, p in factors_of(term)
    ]
    return [(factor, power) for factor, power in factors if weigh(factor, points)[0]]


def _from_own_zero(
    typed: Interpretation, leaves: Set[Expression], points: Set[Expression]
) -> Interpretation:
    """With (t - 0 [°C]) for each of these points, wherever it enters a product or a function."""

    def from_zero(leaf: Expression) -> Expression | None:
        if leaf not in leaves:
            return None
        return subtract(leaf, Literal(Numeral(Decimal(0)), operands_in(typed)[leaf].unit))

    def counted(node: Expression) -> Expression:
        return substitute(node, from_zero if weigh(node, points)[0] else visit)

    def visit(node: Expression) -> Expression | None:
        if isinstance(node, Sum | Negation) or weigh(node, points)[0]:
            return None
        return node.rebuilt(tuple(map(counted, node.children)))

    return typed.swapped(visit)


def _added_points(typed: Interpretation, model: Model) -> Iterator[Ambiguity]:
    """(T + c)^4, where both go to kelvin though they are no mean, or a result like 2*T."""
    points, operands = model.plan.temperatures.points, operands_of(model.tree, model.operands)
    weight, entering = weigh(model.tree, points)
    alone = {node for node, _ in entering if not node.children}
    means = {s for s, product in sums_in(model.tree) if averaged(s, product, points) > 1}
    sums = [
        node for node, w in entering if w != 1 or any(sign < 0 for _, sign in signed_terms(node))
    ]
    for node in sums + [model.tree] * (weight not in (0, 1)):
        inside = list(dict.fromkeys(leaf for leaf in walk(node) if leaf in points))
        scaled = [
            e for e in unsettled_points(typed, model) if e in inside and operands[e].unit.zero
        ]
        if not scaled or (node is not model.tree and (len(inside) < 2 or alone >= {*inside})):
            continue
        form = f"every temperature in {quoted(typed.spell(node))} goes to kelvin"
        names = [operands[leaf].name for leaf in inside]
        plausible = len(inside) < 2 or all(map(reads_as_point, names))
        if plausible and node in means:
            continue
        # Beside such a constant, every temperature counts its degrees.
        is_empirical = any(is_empirical_zero(operands[e]) for e in inside)
        every = [e for e in unsettled_points(typed, model) if operands[e].unit.zero]
        every.sort(key=lambda each: operands[each].value > 100)
        fitting = [e for e in scaled if weigh(node, points - {e})[0] in (0, 1)] or scaled
        steps = every if is_empirical else [min(fitting, key=lambda e: abs(operands[e].value))]
        yield replace(
            point_or_difference(form, typed, steps[0]),
            keep=", and ".join(advise_point(typed, e) for e in (every if is_empirical else scaled)),
            change=", and ".join(advise_difference(typed, e) for e in steps),
            instead=typed.with_units({e: operands[e].unit.as_difference() for e in steps}),
            fault=Fault.AMBIGUOUS if plausible else Fault.TEMPERATURE,
        )


def converted_by_hand(typed: Interpretation) -> UncertaintyError | None:
    """T + 273.15 [K] and 1 + T/273.15 [K], with T in °C, count the scale's zero twice."""
    operands = typed.operands
    warm = temperatures_in(operands)
    scaled = {leaf for leaf in warm if operands[leaf].unit.zero}

    def is_zero(node: Expression) -> bool:
        each = operands[node] if node in warm else None
        if not each or not each.fixed or each.unit.difference or each.unit.absolute:
            return False
        return any(abs(each.value - zero) < 0.35 for zero in (273.15, 459.67))

    for node in walk(Sum(typed.sides)) if scaled else ():
        terms = node.terms if isinstance(node, Sum) and node.terms != typed.sides else ()
        pairs = list(permutations(terms, 2))
        if any(constant_value(term) == 1 for term in terms):
            pairs += [(term.top, term.bottom) for term in terms if isinstance(term, Quotient)]
        for reading, zero in pairs:
            # (T1 + T2)/2 is a mean, even when T2 is 273 °C.
            is_mean = zero in scaled and isinstance(zero, Name)
            if reading in scaled and is_zero(zero) and not is_mean:
                return UncertaintyError(
                    f"{operands[reading].name} goes to kelvin by itself where that is needed, so "
                    f"{quoted(typed.spell(node))} would count the scale's zero twice; write "
                    "the formula for a temperature in kelvin",
                    Fault.TEMPERATURE,
                )
    return None
