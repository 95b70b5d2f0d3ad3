"""A numerical root: the equations, their solution with its check, and implicit differentiation."""

from __future__ import annotations

from contextlib import suppress

from sphinx_uncertainty.engine.calculus.derivatives import derivative
from sphinx_uncertainty.engine.calculus.evaluation import linearise
from sphinx_uncertainty.engine.roots.equations import residual
from sphinx_uncertainty.engine.roots.root import Root
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Negation,
    Quotient,
    Sum,
    add,
    integer,
    multiply,
    names_in,
    size,
    walk,
)
from sphinx_uncertainty.language.formulas.grammar import Equation
from sphinx_uncertainty.solution.base.blocks import Text
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, bracket, exact, partial
from sphinx_uncertainty.solution.equations.lines import Line, comes_to, unrounded
from sphinx_uncertainty.solution.equations.notation import as_written
from sphinx_uncertainty.solution.steps.derivatives import UNREADABLE, chain_lines, why_traced
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.value import conversions_of
from sphinx_uncertainty.solution.wording.templates import Draft

#: A derivative of one equation's residual: its symbol, and its value.
_Partial = tuple[Expression, Amount]


def _root_of(working: FormulaContext) -> Root:
    """The context's root. It is told of the other unknowns, so that it can print them too."""
    root = working.model.tree
    assert isinstance(root, Root) and root.found is not None
    for each, raw, output in zip(
        root.system.unknowns, root.found.values, root.found.outputs, strict=True
    ):
        amount = working.raw_value if each.id == working.result.id else exact(raw, output.source)
        working.amounts.setdefault(Name(each.id), (amount, amount))
        working.symbols.setdefault(each.id, Symbol(each.symbol))
    return root


def _symbols(working: FormulaContext, root: Root) -> list[Symbol]:
    return [working.symbols[each.id] for each in root.system.unknowns]


def value(working: FormulaContext) -> Draft | None:
    """The first of several unknowns prints the values of them all."""
    root = _root_of(working)
    assert root.found is not None
    if root.index:
        return None
    equations, unknowns, solutions = root.system.equations, root.system.unknowns, []
    for each, output in zip(unknowns, root.found.outputs, strict=True):
        raw, line = working.amounts[Name(each.id)][1], working.line(working.symbols[each.id])
        own = working.value if each is unknowns[0] else exact(output(raw.value), output.target)
        solutions.append(
            line.equals(raw) if output.trivial else working.converts(line, raw, raw, output, own)
        )
    checks: list[Line] = []
    checked: set[Expression] = set()
    for equation, unit in zip(equations, root.found.units, strict=True):
        sides = [(side, working.in_numbers(side)) for side in _balanced(equation)]
        both = Amount(unrounded(sides[0][1]), unit) if sides else None
        both = next((numbers for _, numbers in sides if isinstance(numbers, Amount)), both)
        checks += [
            working.line(working.in_symbols(side)).gives(numbers, both)
            for side, numbers in sides
            if both and side.children and side not in checked
        ]
        checked.update(side for side, _ in sides)
    used = (working.in_numbers(residual(each)) for each in equations)
    conversions = working.model.plan.operands.values()
    return Draft(
        "root",
        {
            "symbols": _symbols(working, root),
            "label": Text(working.result.label),
            "equations": [
                Line(working.in_symbols(each.left), [working.in_symbols(each.right)])
                for each in equations
            ],
            "conversions": conversions_of(working, {id(n) for t in used for n in walk(t)}).lines,
            "kelvin": any(each.shift and not each.target.zero for each in conversions),
            "choice": root.found.choice,
            "near": [exact(each.near, each.unit) for each in unknowns if each.near is not None],
            "solutions": solutions,
            "checks": checks,
        },
    )


def _balanced(equation: Equation) -> list[Expression]:
    """The two sides to check. Rounded numbers never give zero, so then some terms cross over."""
    if integer(0) not in (equation.left, equation.right):
        return [equation.left, equation.right]
    if not isinstance(whole := residual(equation), Sum):
        return []
    plus = [term for term in whole.terms if not isinstance(term, Negation)]
    minus = [term.operand for term in whole.terms if isinstance(term, Negation)]
    if plus and minus:
        return [add(*plus), add(*minus)]
    return [add(*(plus or minus)[:-1]), Negation((plus or minus)[-1])]


def derivatives(working: FormulaContext) -> Draft | None:
    """The first of several unknowns prints what they have in common."""
    root = _root_of(working)
    if not working.inputs:
        return None
    taken = {each.tex for each in working.symbols.values()}
    letter = next(x for x in ("F", "G", r"\Phi", r"\Psi", r"\mathit{Res}") if x not in taken)
    x = next(x for x in ("x", "q", "z", r"\xi", r"\zeta") if x not in taken)
    equations, lines = () if root.index else root.system.equations, list[Line]()
    several = len(root.system.unknowns) > 1
    names = [f"{letter}_{{{n + 1}}}" if several else letter for n in range(len(equations))]
    partials = [_partials(working, root, n, name, lines) for n, name in enumerate(names)]
    slopes = _slopes(working)
    return Draft(
        "implicit",
        {
            "symbol": working.symbol,
            "symbols": _symbols(working, root),
            "residuals": [
                Line(Symbol(name), [working.in_symbols(residual(equation))])
                for name, equation in zip(names, equations, strict=True)
            ],
            "partials": lines,
            "any_input": Symbol(x),
            "system": [
                _linear_equation(working, root, *pair, x)
                for pair in zip(names, partials, strict=True)
            ],
            "lines": _sensitivities(working, slopes, None if several else partials[0]),
            "chain": chain_lines(working, slopes) if working.chained else [],
            **why_traced(working),
        },
    )


def _partials(
    working: FormulaContext, root: Root, number: int, name: str, lines: list[Line]
) -> dict[str, _Partial]:
    """One equation's derivatives by the unknowns and the uncertain operands, added to `lines`."""
    tree = residual(root.system.equations[number])
    assert root.found is not None
    amounts = {leaf: pair[1] for leaf, pair in working.amounts.items()}
    keys = [*(each.id for each in root.system.unknowns), *working.result.partials]
    slopes = linearise(tree, lambda leaf: amounts[leaf].value, dict.fromkeys(keys, 1.0))[1]
    found = {}
    for key in (key for key in keys if key in names_in(tree)):
        left = partial(name, working.symbols[key].tex)
        slope = exact(slopes[key], as_written(root.found.units[number] / amounts[Name(key)].unit))
        found[key], line = (left, slope), working.line(left)
        with suppress(UncertaintyError):  # Past the limit on tidying, only the value is printed.
            symbolic = derivative(tree, key)
            if size(symbolic) <= UNREADABLE and comes_to(
                numbers := working.in_numbers(symbolic), slope
            ):
                line.equals(working.in_symbols(symbolic))
                bare = numbers.operand if isinstance(numbers, Negation) else numbers
                if bare.children and names_in(symbolic):
                    line.checks.append((numbers, slope))
                    line.equals(numbers)
                elif isinstance(numbers, Amount):
                    slope.numeral = numbers.numeral
                elif isinstance(bare, Amount):
                    line.checks.append((numbers, slope))
        lines.append(line.equals(slope))
    return found


def _slopes(working: FormulaContext) -> dict[str, _Partial]:
    """The unknown's derivative by each uncertain operand."""
    own = {} if working.chained else {each.measured.id: each for each in working.inputs}
    return {
        key: (own[key].derivative, own[key].sensitivity)
        if key in own
        else (
            partial(working.symbol.tex, working.symbols[key].tex),
            working.slope(slope, working.model.plan.operands[Name(key)]),
        )
        for key, slope in working.result.partials.items()
    }


def _sensitivities(
    working: FormulaContext, slopes: dict[str, _Partial], partials: dict[str, _Partial] | None
) -> list[Line]:
    """With the `partials` of a single equation, each is worked as a ratio of two of them."""
    named = {} if working.chained else {x.derivative: x.sensitivity_symbol for x in working.inputs}
    lines = []
    for key, (left, slope) in slopes.items():
        lines.append(line := working.line(named.get(left, left), left))
        if partials:
            (top, above), (bottom, below) = partials[key], partials[working.result.id]
            numbers = Quotient(
                bracket(above) if above.value < 0 and not above.unit else above, below
            )
            line.equals(Negation(Quotient(top, bottom))).gives(Negation(numbers), slope)
        else:
            line.equals(slope)
    return lines


def _linear_equation(
    working: FormulaContext, root: Root, name: str, partials: dict[str, _Partial], x: str
) -> Line:
    terms = [
        multiply(partials[each.id][0], partial(working.symbols[each.id].tex, x))
        for each in root.system.unknowns
        if each.id in partials
    ]
    return Line(add(*terms), [Negation(partial(name, x))])
