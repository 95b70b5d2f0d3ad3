"""The best estimate: any conversions, then the formula, its numbers and its result."""

from __future__ import annotations

from dataclasses import dataclass, field

from sphinx_uncertainty.engine.uncertainty.links import Link
from sphinx_uncertainty.engine.uncertainty.measurands import is_difference_by_name
from sphinx_uncertainty.language.formulas.expressions import BareUnit, Literal, Name, Quotient, walk
from sphinx_uncertainty.language.units.model import Tag
from sphinx_uncertainty.solution.base.blocks import Text
from sphinx_uncertainty.solution.equations.amounts import Amount, exact
from sphinx_uncertainty.solution.equations.lines import Bare, Line
from sphinx_uncertainty.solution.steps.derivatives import why_traced
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext, Input
from sphinx_uncertainty.solution.steps.shortcut import needs_converted_uncertainties
from sphinx_uncertainty.solution.wording.templates import Draft


@dataclass(frozen=True)
class Conversions:
    units: list[Line] = field(default_factory=list)
    to_kelvin: list[Line] = field(default_factory=list)
    #: The uncertainties of angles that the value takes in degrees, as they stand.
    angles: list[Line] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return [*self.units, *self.to_kelvin, *self.angles]


def value_lines(working: FormulaContext) -> list[Line]:
    """The value by itself, with no word of its uncertainty."""
    conversions, line = _lines(working)
    return [*conversions.lines, line]


def _lines(working: FormulaContext) -> tuple[Conversions, Line]:
    result, model = working.result, working.model
    numbers = working.in_numbers(model.tree)
    used = {id(node.amount if isinstance(node, Bare) else node) for node in walk(numbers)}
    conversions = conversions_of(working, used)
    line = working.line(working.symbol, working.in_symbols(result.model.tree))
    line.equals(working.in_symbols(model.tree))
    working.converts(line, numbers, working.raw_value, working.output, working.value)
    return conversions, line


def value(working: FormulaContext) -> Draft:
    result, model = working.result, working.model
    conversions, line = _lines(working)
    equation = result.equation
    steps = model.plan.operands.values()
    return Draft(
        "value",
        {
            "symbol": working.symbol,
            "label": Text(result.label),
            "equation": equation
            and Line(working.in_symbols(equation.left), [working.in_symbols(equation.right)]),
            "roots": result.roots,
            "near": None if result.near is None else exact(result.near, result.unit),
            "conversions": conversions.lines,
            "of_units": conversions.units,
            "to_kelvin": conversions.to_kelvin,
            "of_angles": conversions.angles,
            "differences": [
                working.symbols[key]
                for key, each in model.operands.items()
                if is_difference_by_name(each) and not isinstance(each, Link)
            ],
            "plain_numbers": any(
                isinstance(node, Quotient) and isinstance(node.bottom, BareUnit)
                for node in walk(model.tree)
            ),
            "kelvin": any(step.shift and not step.target.zero for step in steps),
            "radians": any(
                s.source.has(Tag.DEGREE, Tag.TURN) and s.target.has(Tag.RADIAN) for s in steps
            ),
            "written_out": model is not working.linked.result.model,
            **why_traced(working),
            "line": line,
        },
    )


def _in_formula_unit(working: FormulaContext, each: Input) -> Line:
    line, size = working.line(each.uncertainty_symbol), each.own_uncertainty
    return working.converts(line, size, size, each.conversion.of_differences, each.uncertainty)


def _was_converted(working: FormulaContext, before: Amount, after: Amount) -> bool:
    """Whether an earlier formula of the example has printed this conversion."""
    return before in working.printed and after in working.printed


def conversions_of(working: FormulaContext, used: set[int]) -> Conversions:
    """A line for each value and each uncertainty that enters the formula in another unit."""
    inputs, found = {each.measured.id: each for each in working.inputs}, Conversions()
    for leaf, conversion in working.model.plan.operands.items():
        own, converted = working.amounts[leaf]
        if conversion.trivial:
            continue
        lines = found.to_kelvin if leaf in working.model.plan.in_kelvin else found.units
        if id(converted) not in used and conversion.target.has(Tag.RADIAN):
            lines = found.angles
        if id(converted) in used and not _was_converted(working, own, converted):
            left = own if isinstance(leaf, Literal) else working.in_symbols(leaf)
            lines.append(working.converts(working.line(left), own, own, conversion, converted))
        each = inputs.get(leaf.name) if isinstance(leaf, Name) else None
        by_hand = working.convention.limits or working.shows("rules")  # These convert their own.
        if each and not by_hand and (conversion.shift or needs_converted_uncertainties(working)):
            worst = next(other for other in working.worst_inputs if other.measured == each.measured)
            also = [worst] if worst is not each and working.shows("maximum") else []
            lines += [
                _in_formula_unit(working, one)
                for one in (each, *also)
                if not _was_converted(working, one.own_uncertainty, one.uncertainty)
            ]
    return found
