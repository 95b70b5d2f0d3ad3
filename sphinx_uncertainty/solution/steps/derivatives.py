"""Each partial derivative: in symbols, with the numbers put in, and evaluated."""

from __future__ import annotations

from sphinx_uncertainty.engine.calculus.derivatives import derivative
from sphinx_uncertainty.engine.calculus.evaluation import Implicit, evaluate
from sphinx_uncertainty.engine.uncertainty.formula_results import working_values
from sphinx_uncertainty.engine.uncertainty.model import Derived
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Name,
    add,
    integer,
    multiply,
    names_in,
    size,
    substitute,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, partial
from sphinx_uncertainty.solution.equations.lines import Line, comes_to
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext, Input
from sphinx_uncertainty.solution.wording.templates import Draft

# Past this many nodes a derivative teaches nothing, and only its value is printed.
UNREADABLE = 160
_MOST_NAMED = 6


def derivatives(working: FormulaContext) -> Draft | None:
    if not working.inputs or is_copy(working):
        return None
    facts = _by_chain_rule(working) if working.chained else _directly(working)
    first = working.inputs[0]
    return Draft(
        "derivatives",
        {
            "symbol": working.symbol,
            "count": len(working.inputs),
            "named": first.sensitivity_symbol is not first.derivative,
            **facts,
        },
    )


def is_copy(working: FormulaContext) -> bool:
    """The formula only renames or converts a measurand."""
    return isinstance(working.model.tree, Name) and not working.chained


def _start(working: FormulaContext, each: Input) -> Line:
    return working.line(each.sensitivity_symbol, each.derivative)


def _directly(working: FormulaContext) -> dict[str, object]:
    lines = [
        _differentiate(working, _start(working, each), each.measured.id, each.sensitivity)
        for each in working.inputs
    ]
    return {"lines": lines, "partials": []}


def _with_choices_made(working: FormulaContext, tree: Expression) -> Expression:
    """With each min or max replaced by the argument that it takes."""

    def swap(node: Expression) -> Expression | None:
        if not isinstance(node, Call) or not FUNCTIONS[node.function].chooses:
            return None
        lookup = working_values(working.model, lambda operand: operand.value)
        value = evaluate(node, lookup)
        chosen = next(each for each in node.arguments if evaluate(each, lookup) == value)
        return _with_choices_made(working, chosen)

    return substitute(tree, swap)


def _differentiate(working: FormulaContext, line: Line, by: str, slope: Amount) -> Line:
    symbolic = _symbolic(working, by, slope)
    if symbolic is None or symbolic == integer(0):
        return line.equals(slope)
    numbers = working.in_numbers(symbolic)
    line.equals(working.in_symbols(symbolic))
    if isinstance(numbers, Amount) and numbers.unit.factors == slope.unit.factors:
        slope.numeral = numbers.numeral  # The slope is an input, and keeps its digits.
    return line.gives(numbers, slope) if numbers.children else line.equals(numbers, slope)


def _symbolic(working: FormulaContext, by: str, slope: Amount) -> Expression | None:
    """The derivative by an operand, if it is short enough to read."""
    tree = _with_choices_made(working, working.model.tree)
    if isinstance(tree, Implicit) or size(tree) > 3 * UNREADABLE:
        return None
    # The short form, in terms of the result, divides by the input, which may be zero.
    for result in (None,) if working.output.shift else (working.result.id, None):
        try:
            symbolic = derivative(tree, by, result)
        except UncertaintyError:  # Past the limit on tidying.
            return None
        if size(symbolic) > UNREADABLE:
            return None
        if comes_to(working.in_numbers(symbolic), slope):
            return symbolic
    return None


def in_place(working: FormulaContext, each: Input) -> Expression | None:
    """The derivative to write into a sum of contributions, where no step has worked it."""
    return None if working.shows("derivatives") else _by_input(working, each)


def _by_input(working: FormulaContext, each: Input) -> Expression | None:
    return None if working.chained else _symbolic(working, each.measured.id, each.sensitivity)


def is_multiple(working: FormulaContext) -> bool:
    """Whether the formula only scales and shifts its one uncertain input, as t/20 does."""
    if len(working.inputs) != 1:
        return False
    (each,) = working.inputs
    symbolic = _by_input(working, each)
    return symbolic is not None and {each.measured.id, working.result.id}.isdisjoint(
        names_in(symbolic)
    )


def why_traced(working: FormulaContext) -> dict[str, object]:
    """The earlier results that are taken back to their inputs, and the inputs that they share."""
    named = working.result.model.operands
    return {
        "traced": [working.symbols[each.id] for each in working.linked.traced if each.id in named],
        "tangled": working.is_correlated,
        "shared": [working.symbols[each.id] for each in working.linked.shared[:_MOST_NAMED]],
    }


def _by_chain_rule(working: FormulaContext) -> dict[str, object]:
    """∂R/∂x = Σ ∂f/∂A · ∂A/∂x over the operands A of the formula f."""
    result, plan = working.linked.result, working.model.plan
    letter = next(
        f for f in ("f", "F", r"\Phi", "f_{0}") if all(s.tex != f for s in working.symbols.values())
    )
    outer: dict[str, tuple[Expression, Amount]] = {}
    partials = []
    for key, slope in result.partials.items():
        outer[key] = (
            partial(letter, working.symbols[key].tex),
            working.slope(slope, plan.operands[Name(key)]),
        )
        partials.append(_differentiate(working, working.line(outer[key][0]), key, outer[key][1]))
    lines = chain_lines(working, outer)
    return {"lines": lines, "partials": partials, "function": Symbol(letter), **why_traced(working)}


def chain_lines(working: FormulaContext, outer: dict[str, tuple[Expression, Amount]]) -> list[Line]:
    """`outer` has the symbol and the value of the derivative by each operand."""
    result, plan, lines = working.linked.result, working.model.plan, []
    for each in working.inputs:
        symbols: list[Expression] = []
        numbers: list[Expression] = []
        for key, (symbol, slope_amount) in outer.items():
            operand, conversion = result.model.operands[key], plan.operands[Name(key)]
            if operand == each.measured:
                symbols.append(symbol)
                numbers.append(slope_amount)
            elif isinstance(operand, Derived) and each.measured in operand.gradient:
                inner = operand.gradient[each.measured] * conversion.factor / each.conversion.factor
                amount = Amount(inner, conversion.target / each.conversion.target)
                symbols.append(multiply(symbol, partial(working.symbols[key].tex, each.symbol.tex)))
                numbers.append(multiply(slope_amount, amount))
        lines.append(
            _start(working, each).equals(add(*symbols)).gives(add(*numbers), each.sensitivity)
        )
    return lines
