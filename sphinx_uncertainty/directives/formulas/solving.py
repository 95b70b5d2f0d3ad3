"""Solving for unknowns: in closed form where there is one, and else numerically."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from sphinx_uncertainty.engine.calculus.factors import angles_in
from sphinx_uncertainty.engine.fitting.parameter_units import infer_units
from sphinx_uncertainty.engine.plausibility.ambiguity import Results
from sphinx_uncertainty.engine.plausibility.formulas import formula_doubts
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.roots.choosing import choose, no_root, several_roots
from sphinx_uncertainty.engine.roots.equations import System, Unknown, residual
from sphinx_uncertainty.engine.roots.root import Root
from sphinx_uncertainty.engine.uncertainty.by_hand.percentages import needs_value
from sphinx_uncertainty.engine.uncertainty.formula_results import build_model, derive
from sphinx_uncertainty.engine.uncertainty.interpretation import Interpretation
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity, QuantityHeader
from sphinx_uncertainty.engine.uncertainty.propagation import effects
from sphinx_uncertainty.engine.uncertainty.solve_for import closed_forms
from sphinx_uncertainty.engine.units.conversions import ANGLES, convert
from sphinx_uncertainty.engine.units.default_units import default_unit
from sphinx_uncertainty.engine.units.dimensions import Operand
from sphinx_uncertainty.engine.units.natural_units import natural_unit
from sphinx_uncertainty.engine.units.plain_numbers import (
    in_stated_units,
    in_typed_units,
    label_of,
    numbers_in,
)
from sphinx_uncertainty.engine.units.temperatures import signed_terms, spells_difference
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Raised,
    Sum,
    integer,
    multiply,
    names_in,
)
from sphinx_uncertainty.language.formulas.grammar import Equation
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.language.units import si
from sphinx_uncertainty.language.units.model import ONE, Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem


def read_near(text: str, units: UnitSystem) -> TypedQuantity:
    near = read_quantity(text, units)
    if near.terms:
        raise option_error(f'near can\'t be {quoted(text)}; write one rough value, like "350 K"')
    return near


def _in_unit_of(heading: QuantityHeader, unit: Unit, near: TypedQuantity) -> float:
    if unit.dimension and not near.unit and heading.unit is None and near.value.mantissa:
        raise UncertaintyError(
            f'near has no unit, but {heading.name} has; write it like "{near.value} {unit}"',
            Fault.UNIT,
        )
    return float(convert(near.unit or unit, unit, f"near, for {heading.name},")(float(near.value)))


def _headed(heading: QuantityHeader, near: TypedQuantity | None) -> QuantityHeader:
    """Without a unit of its own, an unknown takes that of `near`."""
    if heading.unit is None and near and near.unit:
        return replace(heading, unit=near.unit)
    return heading


def solve_one(read: Interpretation, near: TypedQuantity | None = None) -> Derived:
    heading, equation, aim = read.heading, Equation(*read.sides), None
    trees = closed_forms(equation, heading.id, heading.name, read.quantities)
    if trees is None:
        return solve_numerically(read, [near] if near else [])[0]
    if not trees:
        raise no_root(heading.name)
    read = replace(read, heading=_headed(heading, near))
    # A root that isn't taken may have no derivative, so the usual choice needs only the values.
    if not near and (chosen := choose([[value] for value in trees], [ONE], None)):
        result = read.derive([*trees.values()][chosen[0]])
    else:
        results = [read.derive(tree) for tree in trees.values()]
        values, unit = [[each.sample] for each in results], results[0].unit
        aim = _in_unit_of(read.heading, unit, near) if near else None
        if aim is None or not (chosen := choose(values, [unit], [aim])):
            if unit == si.RADIAN and heading.unit is None:  # Most angles are known in degrees.
                values, unit = [[math.degrees(x)] for (x,) in values], UnitSystem().read("°")
            raise several_roots(heading.name, values, [unit])
        result = results[chosen[0]]
    if near and heading.id in names_in(Sum(tuple(angles_in(Sum(read.sides))))):
        # The closed forms cover only one turn, and the root near the aim may lie in another.
        in_unit = replace(read, heading=replace(heading, unit=result.unit))
        (other,) = solve_numerically(in_unit, [near])
        theirs, ours = (abs(each.sample - (aim or 0)) for each in (other, result))
        if theirs < ours and not math.isclose(other.sample, result.sample, rel_tol=1e-7):
            return other
    if label := label_of(result.model.tree):
        equation = Equation(*(in_stated_units(side, {heading.id: label}) for side in read.sides))
    return replace(result, equation=equation, roots=len(trees), near=aim, mentioned=read.quantities)


def solve_numerically(read: Interpretation, near: Sequence[TypedQuantity]) -> list[Derived]:
    """The sides come in pairs, one for each equation. `near` is empty, or has each unknown's."""
    if lacking := next((each for each in read.quantities.values() if not each.has_value), None):
        raise needs_value(lacking, "a numerical root")
    aims: Sequence[TypedQuantity | None] = near or [None] * len(read.unknowns)
    typed = {**read.unknowns, read.heading.id: read.heading}.values()
    headings = [_headed(heading, aim) for heading, aim in zip(typed, aims, strict=True)]
    first, label = headings[0], read.label
    if label is None and first.unit and numbers_in(read.operands):
        label = None if _units(read, [replace(first, unit=None)])[0].dimension else first.unit
    if label is not None:
        read = replace(read, sides=tuple(in_stated_units(x, {first.id: label}) for x in read.sides))
        headings[0] = replace(first, unit=label if first.unit is None else first.unit)
    stated: dict[Expression, Operand] = {
        Name(h.id): Operand(h.name, h.unit, 1.0, fixed=False) for h in headings if h.unit
    }
    read = replace(read, sides=tuple(in_typed_units(read.sides, {**read.operands, **stated})))
    unknowns = tuple(
        Unknown(
            each.id, each.name, each.symbol, unit, _in_unit_of(each, unit, aim) if aim else None
        )
        for each, unit, aim in zip(headings, _units(read, headings), aims, strict=True)
    )
    system = System(_equations(read), unknowns)
    results = [
        derive(heading, Root(system, index, system.known), read.quantities)
        for index, heading in enumerate(headings)
    ]
    equation = system.equations[0] if len(unknowns) == 1 else None
    return [replace(each, equation=equation, mentioned=read.quantities) for each in results]


def _equations(read: Interpretation) -> tuple[Equation, ...]:
    return tuple(map(Equation, read.sides[::2], read.sides[1::2]))


def _units(read: Interpretation, headings: Sequence[QuantityHeader]) -> list[Unit]:
    """Each unknown's own unit, or else the one that makes the dimensions agree."""
    known = {key: each.unit for key, each in read.quantities.items()}
    known |= {each.id: each.unit for each in headings if each.unit is not None}
    # To the power of zero, an equation may be in any unit, but its terms must still be alike.
    whole = multiply(*(Raised(residual(each), integer(0)) for each in _equations(read)))
    inferred = infer_units(whole, ONE, known, {h.id: h.name for h in headings if h.id not in known})
    typed = [each.unit for each in read.quantities.values()]
    for each in (each for each in headings if each.id in inferred):
        # An unknown temperature is a point on its scale, unless its name says otherwise.
        unit = replace(inferred[each.id], difference=False)
        if unit.dimension:
            unit = default_unit(each.name, unit, typed, counting=False)
        elif _is_angle(each.id, read):
            unit = next((u for u in typed if u.has(*ANGLES) and not u.dimension), si.RADIAN)
        if each.convention.auto_unit == "natural":
            unit = natural_unit(each.name, unit, typed, 0)
        known[each.id] = unit
    return [
        known[each.id].as_difference() if spells_difference(each.name) else known[each.id]
        for each in headings
    ]


def _is_angle(unknown: str, read: Interpretation) -> bool:
    """Whether it stands under a sine, or the like, with no other name as its factor."""
    terms = (term for each in angles_in(Sum(read.sides)) for term, _ in signed_terms(each))
    return any(names_in(term) == [unknown] for term in terms)


def root_doubts(
    project: Project,
    read: Interpretation,
    found: Sequence[Derived],
    solve: Callable[[Interpretation], Sequence[Quantity]],
) -> tuple[UncertaintyError, ...]:
    """The doubts about equations that were solved numerically, which `solve` solves again."""
    root = found[0].model.tree
    assert isinstance(root, Root)
    unknowns = {q.id: Measured(**q.basics, sources=tuple(effects(q.gradient))) for q in found}
    whole = multiply(*map(residual, root.system.equations))
    unit = found[0].model.plan.as_typed.as_difference()
    model = build_model(root.system.names, whole, {**read.quantities, **unknowns}, unit)
    headings = {key: replace(each, unit=unknowns[key].unit) for key, each in read.unknowns.items()}
    results = Results([*unknowns.values()], solve, project.correlations)
    return formula_doubts(replace(read, unknowns=headings), model, results)
