"""A formula's result: its value, and its sensitivity to each measured input behind it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from sphinx_uncertainty.engine.calculus.evaluation import (
    Lookup,
    OutOfDomain,
    Slopes,
    Values,
    evaluate,
    is_column,
    linearise,
    total,
)
from sphinx_uncertainty.engine.roots.root import Root
from sphinx_uncertainty.engine.uncertainty.model import (
    Derived,
    Measured,
    Model,
    Quantity,
    QuantityHeader,
)
from sphinx_uncertainty.engine.units.conversion_plan import plan_units
from sphinx_uncertainty.engine.units.dimensions import Operand, Operands, spelt
from sphinx_uncertainty.engine.units.gaussian import in_si
from sphinx_uncertainty.engine.units.plain_numbers import if_empirical
from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    Quotient,
    Raised,
    names_in,
    spell,
    walk,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words import limits


def operands_of(tree: Expression, quantities: Mapping[str, Quantity]) -> Operands:
    operands: dict[Expression, Operand] = {}
    for leaf in walk(tree):
        if isinstance(leaf, Literal):
            operands[leaf] = Operand(spell(leaf), leaf.unit, float(leaf.numeral), fixed=True)
        elif isinstance(leaf, Name):
            each = quantities[leaf.name]
            fixed = not each.gradient and not each.is_column
            points = _points_in(each.model) if isinstance(each, Derived) else ()
            operands[leaf] = Operand(each.name, each.unit, each.sample, fixed, each.label, points)
    return operands


def _points_in(model: Model) -> tuple[str, ...]:
    points = model.plan.temperatures.points
    return tuple(q.name for key, q in model.operands.items() if points and Name(key) in points)


def build_model(
    name: str,
    tree: Expression,
    quantities: Mapping[str, Quantity],
    unit: Unit | None,
    auto_unit: str = "typed",
) -> Model:
    used = {key: quantities[key] for key in names_in(tree)}
    if isinstance(tree, Root):
        return _model_of_root(name, tree, used)
    operands = operands_of(tree, used)
    try:
        return Model(tree, used, plan_units(name, tree, operands, unit, auto_unit))
    except UncertaintyError as error:
        retyped = {leaf: replace(each, unit=in_si(each.unit)) for leaf, each in operands.items()}
        wanted = unit and in_si(unit)
        if error.fault is not Fault.DIMENSION:
            raise
        if (retyped, wanted) == (operands, unit):
            raise if_empirical(error, tree, operands) from None
    return Model(tree, used, plan_units(name, tree, retyped, wanted, auto_unit))


def _model_of_root(name: str, root: Root, used: Mapping[str, Quantity]) -> Model:
    from sphinx_uncertainty.engine.roots.planning import plan_root  # It loads SciPy.

    if columns := [each for each in used.values() if each.is_column]:
        check_lengths(columns)
    operands = operands_of(root, used)
    values = {
        leaf: used[leaf.name].value if isinstance(leaf, Name) else each.value
        for leaf, each in operands.items()
    }
    try:
        found, plan = plan_root(root, operands, values.__getitem__)
    except OutOfDomain as failure:
        raise _explained(failure, name, operands, "") from None
    return Model(found, used, plan)


def working_values(model: Model, value_of: Callable[[Quantity], Values]) -> Lookup:
    """Each operand's value, in the unit in which it enters the formula."""
    values = {
        leaf: convert(
            value_of(model.operands[leaf.name]) if isinstance(leaf, Name) else float(leaf.numeral)  # type: ignore[attr-defined]
        )
        for leaf, convert in model.plan.operands.items()
    }
    return values.__getitem__


def run(model: Model, value_of: Callable[[Quantity], Values]) -> Values:
    """The result for other values of the operands, such as a Monte Carlo sample."""
    return model.plan.output(evaluate(model.tree, working_values(model, value_of), careful=False))


def run_with_slopes(model: Model, value_of: Callable[[Quantity], Values]) -> tuple[Values, Slopes]:
    """The result, and its derivative by each uncertain operand, all in their own units."""
    seeds = {
        key: model.plan.operands[Name(key)].factor * model.plan.output.factor
        for key, operand in model.operands.items()
        if operand.gradient
    }
    value, slopes = linearise(model.tree, working_values(model, value_of), seeds)
    return model.plan.output(value), slopes


def chain(
    model: Model, partials: Slopes, gradient_of: Callable[[Quantity], Mapping[Measured, Values]]
) -> dict[Measured, Values]:
    """The chain rule, which makes an input that is shared by two operands count once."""
    terms: dict[Measured, list[Values]] = {}
    for key, operand in model.operands.items():
        for measured, inner in gradient_of(operand).items():
            terms.setdefault(measured, []).append(partials[key] * inner)
    return {measured: total(each) for measured, each in terms.items()}


def derive(
    heading: QuantityHeader, tree: Expression, quantities: Mapping[str, Quantity]
) -> Derived:
    model = build_model(heading.name, tree, quantities, heading.unit, heading.convention.auto_unit)
    earlier = [each.depth for each in model.operands.values() if isinstance(each, Derived)]
    depth = 1 + max(earlier, default=0)
    limits.CHAIN_DEPTH.check(depth)
    columns = [each for each in model.operands.values() if each.is_column]
    value, partials = (_run_by_rows if columns else _run_checked)(heading.name, model)
    sensitivities = chain(model, partials, lambda operand: operand.gradient)
    limits.INPUTS.check(len(sensitivities))
    limits.CHAIN_WORK.check(depth * len(sensitivities))  # Each link prints a line for each input.
    return Derived(
        **vars(replace(heading, unit=model.plan.output.target)),
        value=value,
        model=model,
        sensitivities=sensitivities,
        partials=partials,
        depth=depth,
    )


def _run_checked(name: str, model: Model) -> tuple[Values, Slopes]:
    try:
        value, partials = run_with_slopes(model, lambda operand: operand.value)
    except OutOfDomain as failure:
        raise _explained(failure, name, operands_of(model.tree, model.operands), "") from None
    if not all(is_column(each) or math.isfinite(each) for each in (value, *partials.values())):
        raise UncertaintyError(f"{name} is too large to compute; check the exponents", Fault.DOMAIN)
    return value, partials


def check_lengths(columns: Sequence[Quantity]) -> None:
    first = columns[0]
    if other := next((each for each in columns if len(each.value) != len(first.value)), None):
        raise data_error(
            f"{first.name} has {len(first.value)} rows and {other.name} has {len(other.value)}, "
            "so they don't pair up; take both from one table"
        )


def check_single(quantity: Quantity) -> None:
    if quantity.is_column:
        name = quantity.name
        raise UncertaintyError(
            f"{name} is a column; ask about one quantity, such as mean({name})", Fault.DIMENSION
        )


def _run_by_rows(name: str, model: Model) -> tuple[Values, Slopes]:
    """A row with a blank cell stays blank. Any other row without a value is a fault."""
    import numpy

    columns = [each for each in model.operands.values() if each.is_column]
    check_lengths(columns)
    with numpy.errstate(all="ignore"):
        value, partials = _run_checked(name, model)
        blank = numpy.isnan(sum(each.value for each in columns))
        bad = numpy.flatnonzero(~numpy.isfinite(sum(partials.values(), value)) & ~blank)
    if blank.all():
        names = " and ".join(each.name for each in columns)
        raise data_error(f"no row has a number for each of {names}; check them")
    if len(bad):
        where = f" in row {bad[0] + 1}"
        try:
            run_with_slopes(model, lambda q: float(q.value[bad[0]]) if q.is_column else q.value)
        except OutOfDomain as failure:
            raise _explained(
                failure, name, operands_of(model.tree, model.operands), where
            ) from None
        raise UncertaintyError(f"{name} has no finite value{where}; check that row", Fault.DOMAIN)
    return (numpy.where(blank, numpy.nan, value) if blank.any() else value), partials


def _explained(failure: OutOfDomain, name: str, operands: Operands, where: str) -> UncertaintyError:
    if isinstance(failure.node, Root):
        return UncertaintyError(
            f"can't compute {name}{where}: the equation has no slope at its root, so no "
            "uncertainty can be carried through; check the values and the formula",
            Fault.DOMAIN,
        )
    # Only a plain number raises, so of a column beside it any row will do.
    node = failure.node
    numbers = [n[0] if is_column(n) else n for n in failure.arguments]
    part = spelt(node, operands)
    first = f"{spelt(node.children[0], operands)} is {numbers[0]:.6g}"
    if isinstance(node, Quotient) and not numbers[1]:
        cause = f"{part} divides by {spelt(node.bottom, operands)}, which is zero"
    elif failure.slope:
        cause = f"{part} has no derivative where {first}, so no uncertainty can be carried through"
    elif isinstance(node, Call) and len(numbers) == 1:
        cause = f"{node.function} needs {FUNCTIONS[node.function].needs}, but {first}"
    elif isinstance(node, Raised) and numbers[0] <= 0:
        cause = f"{part} has no real value where {first}"
    else:
        cause = f"{part} is too large to compute"
    return UncertaintyError(
        f"can't compute {name}{where}: {cause}; check the values and the formula", Fault.DOMAIN
    )


def ancestry(quantity: Quantity) -> list[Derived]:
    """Every formula behind a quantity, and its own, each after those that it uses."""
    found: dict[str, Derived] = {}
    waiting = [quantity]
    while waiting:
        each = waiting.pop()
        if isinstance(each, Derived) and each.id not in found:
            found[each.id] = each
            waiting += each.model.operands.values()
    return sorted(found.values(), key=lambda each: each.depth)


def rederive(result: Quantity, changed: Mapping[str, Quantity]) -> Quantity:
    """The result, had these quantities stood in for the ones with their ids."""
    known = dict(changed)
    for each in ancestry(result):
        operands = each.model.operands
        if each.id not in changed and not known.keys().isdisjoint(operands):
            swapped = {key: known.get(key, operand) for key, operand in operands.items()}
            known[each.id] = derive(each.header(each.unit), each.model.tree, swapped)
    return known.get(result.id, result)
