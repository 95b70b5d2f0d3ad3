"""A standard uncertainty that is typed as a formula of values, such as ± sqrt(m*(1 - m/n)).

Only the values enter it: the uncertainty of an uncertainty is not propagated.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from sphinx_uncertainty.engine.calculus.evaluation import is_column
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry, derive, rederive
from sphinx_uncertainty.engine.uncertainty.model import (
    Derived,
    Measured,
    Quantity,
    QuantityHeader,
    Source,
)
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    Pi,
    names_in,
    spell,
    substitute,
    walk,
)
from sphinx_uncertainty.language.units.model import ONE, Unit


def work_size(formula: Expression, measured: Measured, named: Mapping[str, Quantity]) -> Derived:
    """The formula's value: a plain number if all that enters it is, and else in the owner's unit.

    `named` has the quantities that it mentions, by name, but for the measurand itself.
    """
    known = {**named, measured.name: measured}
    if unknown := [name for name in names_in(formula) if name not in (*known, "pi", "π")]:
        raise UncertaintyError(
            f"{unknown[0]} can't be used in this ±; write its value there", Fault.NAME
        )

    def bound(node: Expression) -> Expression | None:
        if isinstance(node, Call) and node.is_bare_log:
            raise UncertaintyError(
                f"in the ± of {measured.name}, write ln or log10 in place of log"
            )
        if not isinstance(node, Name):
            return None
        return Name(known[node.name].id) if node.name in known else Pi()

    used = [known[name] for name in names_in(formula) if name in known]
    if not measured.is_column and (column := next((q for q in used if q.is_column), None)):
        raise UncertaintyError(
            f"{column.name} is a column, so it can't give {measured.name} one uncertainty",
            Fault.DIMENSION,
        )
    units = [q.unit for q in used] + [n.unit for n in walk(formula) if isinstance(n, Literal)]
    unit = ONE if all(map(is_plain_number, units)) else measured.unit.as_difference()
    heading = QuantityHeader(
        f"{measured.id}:±", f"the ± of {measured.name}", "u", "", measured.convention, unit
    )
    size = derive(heading, substitute(formula, bound), {q.id: _value_of(q) for q in used})
    if (size.value < 0).any() if is_column(size.value) else size.value < 0:
        raise UncertaintyError(
            f"the uncertainty {spell(formula)} is negative; write its size, as with abs()"
        )
    return size


def is_plain_number(unit: Unit) -> bool:
    return not unit.dimension and unit.scale == 1


def _value_of(quantity: Quantity) -> Quantity:
    """The quantity as if it were exact, so that a root of zero needs no derivative."""
    if isinstance(quantity, Derived):
        return replace(quantity, sensitivities={})
    return replace(quantity, sources=()) if isinstance(quantity, Measured) else quantity


def size_formulas(measured: Quantity) -> list[Derived]:
    sources = measured.sources if isinstance(measured, Measured) else ()
    return [each.reduction.formula for each in sources if each.reduction and each.reduction.formula]


def quantities_behind(result: Quantity) -> dict[str, Quantity]:
    """By id, the result and all that its value or its uncertainty is worked from."""
    found = {result.id: result}
    waiting = [result]
    while waiting:
        formulas = [each for size in size_formulas(waiting[-1]) for each in ancestry(size)]
        for formula in (*ancestry(waiting.pop()), *formulas):
            new = {k: q for k, q in formula.model.operands.items() if k not in found}
            found |= new
            waiting += filter(size_formulas, new.values())
    return found


def with_values(measured: Measured, changed: Mapping[str, Quantity]) -> Measured:
    """The measurand with its formulas worked again, had these quantities stood in."""

    def reworked(source: Source) -> Source:
        before = source.reduction
        if before is None or before.formula is None:
            return source
        operands = before.formula.model.operands
        values = {key: _value_of(rederive(each, changed)) for key, each in operands.items()}
        formula = rederive(before.formula, values)
        assert isinstance(formula, Derived)
        amount = formula.value * before.formula_factor
        reduction = replace(before, amount=amount, formula=formula)
        return replace(source, standard=amount / before.divisor, reduction=reduction)

    return replace(measured, sources=tuple(map(reworked, measured.sources)))
