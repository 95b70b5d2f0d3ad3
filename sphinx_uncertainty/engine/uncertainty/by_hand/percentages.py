"""Quantities of which only the percentage uncertainty is known, such as `H = ± 1.5 %`.

Each stands in with a value of one. In a product of powers, that leaves every percentage right.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import obstacle_to_rules, powers_in
from sphinx_uncertainty.engine.uncertainty.formula_results import derive
from sphinx_uncertainty.engine.uncertainty.measurands import measure
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity, QuantityHeader
from sphinx_uncertainty.faults import Fault, UncertaintyError, quoted
from sphinx_uncertainty.language.conventions import adjust
from sphinx_uncertainty.language.formulas.expressions import Expression, names_in, spell
from sphinx_uncertainty.language.quantities.sources import Qualifiers
from sphinx_uncertainty.language.quantities.typed_quantities import read_quantity
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem

_WORKING = {"value", "derivatives", "maximum", "rss", "shortcut", "rules", "bounds"}


def measure_percentage(
    heading: QuantityHeader, text: str, qualifiers: Qualifiers, units: UnitSystem
) -> Measured:
    """`text` starts with the ±."""
    share = text.endswith(("%", "ppm"))
    typed = read_quantity(f"1 {text}{' rdg' * share}", units)
    if [term.basis for term in typed.terms] != [Basis.READING]:
        raise UncertaintyError(
            f"{heading.name} has a ± but no value; type its value before the ±, or give the "
            f'uncertainty as a percentage, like "{heading.name} = ± 1.5 %"'
        )
    return replace(measure(replace(heading, unit=None), typed, qualifiers), has_value=False)


def needs_value(quantity: Quantity, user: str) -> UncertaintyError:
    name = next((each.name for each in quantity.gradient if not each.has_value), quantity.name)
    return UncertaintyError(
        f"{user} needs the value of {quantity.name}, but only its percentage uncertainty is known; "
        f'give {name} a value, like "{name} = 2.0 m ± 1.5 %"',
        Fault.DOMAIN,
    )


def derive_percentage(
    heading: QuantityHeader, tree: Expression, quantities: Mapping[str, Quantity]
) -> Derived:
    """The result of a formula in which some input has no value."""

    def spelt(node: Expression) -> str:
        return quoted(spell(node, lambda key: behind.get(key, heading).name))

    behind = {m.id: m for each in quantities.values() for m in each.gradient} | dict(quantities)
    for factor, powers in powers_in(tree):
        for part in (*powers, *[factor] * bool(factor.children)):
            for key in names_in(part):
                if not quantities[key].has_value:
                    raise needs_value(quantities[key], spelt(part))
    if any(each.is_column for each in quantities.values()):
        raise needs_value(next(q for q in quantities.values() if not q.has_value), "a table")
    # Only the rules can be shown without values, and they have no bounds to fall back on.
    convention = heading.convention
    shown = (convention.show & {"given", "result"}) | (
        {"rules"} if convention.show & _WORKING else set()
    )
    linear = [("combine", "rules")] * (convention.combine != "rss")
    convention = replace(adjust(convention, linear), show=shown, sources="together")
    result = derive(replace(heading, unit=None, convention=convention), tree, quantities)
    if obstacle := obstacle_to_rules(result):
        fix = {
            "twice": "enters twice; write the formula with one power of it",
            "zero": "is zero, and so has no percentage; check its value",
        }.get(obstacle.kind, "is no product of powers; work it in a formula of its own")
        raise UncertaintyError(
            f"{heading.name} is worked in percentages alone, but {spelt(obstacle.node)} {fix}",
            Fault.DOMAIN,
        )
    if not result.value:
        raise UncertaintyError(
            f"{heading.name} is zero, and so has no percentage uncertainty; check the values",
            Fault.DOMAIN,
        )
    return replace(result, has_value=False)
