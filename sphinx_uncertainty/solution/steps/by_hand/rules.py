"""The school rules, one operation at a time: sums add uncertainties, and products percentages."""

from __future__ import annotations

import math
from fractions import Fraction

from sphinx_uncertainty.engine.calculus.algebra import number, rational
from sphinx_uncertainty.engine.calculus.symbolic import combined
from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import (
    DIVIDES,
    Ranges,
    is_multiple,
    is_uncertain,
    obstacle_to_rules,
    uncertain_factors,
)
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Negation,
    Quotient,
    Sum,
    multiply,
)
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.solution.base.rounding import round_uncertainty
from sphinx_uncertainty.solution.equations.amounts import (
    PERCENT,
    Amount,
    Symbol,
    bracket,
    exact,
    in_other_unit,
    typed,
    unsigned,
)
from sphinx_uncertainty.solution.equations.lines import Line, unrounded
from sphinx_uncertainty.solution.equations.typesetting import inline
from sphinx_uncertainty.solution.steps.by_hand.parts import limit_lines, unit_of, value_of
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shared.relative import relative_amount
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

# More percentages than this stand in a table.
_FEW = 3
#: An uncertainty in symbols and in numbers.
_Pair = tuple[Expression, Expression]


def follows_rules(working: FormulaContext) -> bool:
    """Whether the rules lead to the uncertainty that is reported."""
    combine = working.convention.combine
    if combine == "bounds" or obstacle_to_rules(working.result) or working.linked.traced:
        return False
    if combine == "rss":
        return not working.is_correlated and not working.level.splits
    return not working.level.expands


def rules(working: FormulaContext) -> Draft | None:
    if not working.result.gradient:
        return None
    worked = _Rules(working)
    worked.finish()
    formula = Line(working.symbol, [working.in_symbols(working.result.model.tree)])
    facts = {"symbol": working.symbol, "stages": worked.stages, "linear": worked.linear}
    return Draft("rules", {**facts, "formula": None if working.result.has_value else formula})


def _adds_percentages(node: Expression, result: Derived) -> bool:
    return not (result.has_value and is_multiple(uncertain_factors(node, result.model)))


class _Rules:
    def __init__(self, working: FormulaContext) -> None:
        self.working, self.model, self.level = working, working.result.model, working.level
        self.linear = working.convention.combine != "rss"
        self.inputs = {each.measured.id: each for each in working.inputs}
        #: Each use of a rule, with its lines.
        self.stages: list[Facts] = []
        #: The lines that the next stage needs first, such as a conversion.
        self.before: list[Line] = []

    def finish(self) -> None:
        working, tree, result = self.working, self.model.tree, self.working.result
        answer, left = working.reported, self.level.reported(result.symbol)
        if not self.linear:
            answer, left = working.combined, self.level.of_result(result.symbol)
        if not _adds_percentages(tree, result):
            symbols, numbers = self.absolute(tree)
            line = working.line(left, symbols)
            working.converts(line, numbers, working.before_scaling(answer), working.scaling, answer)
            self.close_sum(tree, [line])
            return
        shifted = bool(working.output.shift)  # The percentage is of the absolute temperature.
        whole = working.raw_value if shifted else working.value
        named = bracket(working.in_symbols(tree)) if shifted else working.symbol
        share = self.relative(tree, Quotient(left, unsigned(named, whole.value)))
        if not self.level.expands:
            working.relative = share
        elif not result.has_value:
            line = working.line(Quotient(self.level.expanded(result.symbol), working.symbol))
            line.gives(multiply(working.k, share), self.percent(working.k.value * unrounded(share)))
            self.stages.append({"rule": "expanded", "lines": [line]})
        if result.has_value:
            line, numbers = working.line(left), multiply(share, unsigned(whole, whole.value))
            if shifted:
                working.converts(
                    line, numbers, working.before_scaling(answer), working.scaling, answer
                )
            else:
                line.gives(numbers, answer)
            self.stages.append({"rule": "absolute", "lines": [line]})

    def percent(self, fraction: float) -> Amount:
        return relative_amount(fraction, self.working.convention.limits)

    def close_sum(self, node: Expression, lines: list[Line]) -> None:
        inner, _ = uncertain_factors(node, self.model)[0]
        terms = [t for t in inner.children if is_uncertain(t, self.model)]
        rule = "sum" if len(terms) > 1 else "offset" if terms else "multiple"
        rule = "copy" if isinstance(node, Name) else rule
        self.stages.append({"rule": rule, "lines": [*self.before, *lines]})
        self.before = []

    def name_of(self, node: Expression) -> tuple[Expression, Symbol]:
        """A part in symbols, and the symbol of its uncertainty."""
        symbols = self.working.in_symbols(node)
        if isinstance(node, Name) and node.name in self.inputs:
            return symbols, self.inputs[node.name].uncertainty_symbol
        if isinstance(symbols, Symbol):
            return symbols, self.level.reported(symbols.tex)
        return symbols, self.level.of_input(f"({inline(symbols).tex})")

    def own_size(self, operand: Quantity) -> Amount:
        """An operand's uncertainty in its own unit, as the page has given it."""
        if operand.id in self.inputs:
            return self.inputs[operand.id].own_uncertainty
        assert isinstance(operand, Derived)
        size, convention = Ranges(operand).limits()[0], operand.convention
        return Amount(size, operand.unit, 2).reach(round_uncertainty(size, convention))

    def operand_size(self, leaf: Name, converted: bool) -> Amount:
        """The same, in the formula's unit if `converted`, with the lines that it takes."""
        operand, working = self.model.operands[leaf.name], self.working
        size, left = self.own_size(operand), self.name_of(leaf)[1]
        if isinstance(operand, Measured) and working.convention.limits:
            self.before += limit_lines(working, operand, left, size)
        conversion = self.model.plan.operands[leaf].of_differences
        if not converted or conversion.trivial:
            return size
        other = in_other_unit(size, conversion)
        self.before.append(working.converts(working.line(left), size, size, conversion, other))
        return other

    def absolute(self, node: Expression) -> _Pair:
        """The uncertainty of a sum, or of an exact multiple, written out in those of its parts."""
        working = self.working
        if isinstance(node, Name):
            return self.name_of(node)[1], self.operand_size(node, converted=True)
        if isinstance(node, Negation):
            return self.absolute(node.operand)
        if isinstance(node, Sum):
            pairs = [self.absolute(t) for t in node.terms if is_uncertain(t, self.model)]
            general, summed = (combined(side, self.linear) for side in zip(*pairs, strict=True))
            return general, summed
        if _adds_percentages(node, working.result):
            return self.product_in_a_sum(node)
        children = [
            self.absolute(each)
            if is_uncertain(each, self.model)
            else (working.in_symbols(each), working.in_numbers(each))
            for each in node.children
        ]
        symbols, numbers = (node.rebuilt(side) for side in zip(*children, strict=True))
        sign = math.prod(
            value_of(each, self.model).value
            for each in node.children
            if not is_uncertain(each, self.model)
        )
        return unsigned(symbols, sign), unsigned(numbers, sign)

    def product_in_a_sum(self, node: Expression) -> _Pair:
        working, waiting, self.before = self.working, self.before, []
        (symbols, left), value = self.name_of(node), value_of(node, self.model)
        self.before.append(working.line(symbols).gives(working.in_numbers(node), value))
        share = self.relative(node, Quotient(left, unsigned(symbols, value.value)))
        numbers = multiply(share, unsigned(value, value.value))
        size = Amount(share.value * share.worth * abs(value.value), value.unit, 3)
        self.stages.append({"rule": "absolute", "lines": [working.line(left).gives(numbers, size)]})
        self.before = waiting
        return left, size

    def sum_in_a_product(self, node: Expression) -> tuple[Amount, Amount]:
        """Its value and its uncertainty."""
        working, waiting, self.before = self.working, self.before, []
        (symbols, left), value = self.name_of(node), value_of(node, self.model)
        general, numbers = self.absolute(node)
        size = Amount(unrounded(numbers), unit_of(node, self.model), 3)
        first = working.line(symbols).gives(working.in_numbers(node), value)
        self.close_sum(node, [first, working.line(left, general).gives(numbers, size)])
        self.before = waiting
        return value, size

    def known_share(self, operand: Quantity) -> Amount | None:
        """A percentage that was typed, or that an earlier formula has found."""
        if isinstance(operand, Derived):
            by_rules = operand.convention.combine != "bounds" and not obstacle_to_rules(operand)
            shown = "rules" in operand.convention.show and not operand.model.plan.output.shift
            if not (by_rules and shown and _adds_percentages(operand.model.tree, operand)):
                return None
        elif isinstance(operand, Measured) and operand.has_value and not _in_percent(operand):
            return None
        share = self.percent(self.own_size(operand).value / abs(operand.value))
        stated = operand.typed.terms[0] if isinstance(operand, Measured) and operand.typed else None
        if stated and share.unit and math.isclose(float(stated.number), share.value):
            return typed(stated.number, PERCENT, share.worth)
        return share

    def factor(self, node: Expression) -> Facts:
        """A factor's percentage, with the line that finds it unless it is known."""
        working, (symbol, left) = self.working, self.name_of(node)
        share = size = None
        if isinstance(node, Name):
            own, in_formula = working.amounts[node]
            shifted = bool(self.model.plan.operands[node].shift)
            value = in_formula if shifted else own
            share = None if shifted else self.known_share(self.model.operands[node.name])
            size = None if share else self.operand_size(node, converted=shifted)
        else:
            value, size = self.sum_in_a_product(node)
        ratio, line = Quotient(left, unsigned(symbol, value.value)), None
        if size:
            share = self.percent(size.value / abs(value.value))
            line = working.line(ratio).gives(Quotient(size, unsigned(value, value.value)), share)
        has_value = not isinstance(node, Name) or self.model.operands[node.name].has_value
        found = {"value": value if has_value else None, "size": size, "share": share}
        return {"symbol": symbol, "ratio": ratio, "line": line, **found}

    def power(self, powers: tuple[Expression, ...]) -> list[_Pair]:
        """The size of a factor's exponent, unless that is one."""
        powers = tuple(each for each in powers if each is not DIVIDES)
        fractions = [rational(each) for each in powers]
        if all(each is not None for each in fractions):
            size = abs(math.prod(filter(None, fractions), start=Fraction(all(fractions))))
            return [] if size == 1 else [(number(size), number(size))]
        value = value_of(multiply(*powers), self.model).value
        return [(unsigned(self.working.in_symbols(multiply(*powers)), value), exact(abs(value)))]

    def relative(self, node: Expression, left: Expression) -> Amount:
        """The percentage uncertainty of a product of powers."""
        factors = uncertain_factors(node, self.model)
        rows = [self.factor(each) for each, _ in factors]
        powers = [self.power(each) for _, each in factors]
        sides = [
            combined(
                [
                    multiply(*(pair[side] for pair in power), row[key])  # type: ignore[arg-type]
                    for power, row in zip(powers, rows, strict=True)
                ],
                self.linear,
            )
            for side, key in enumerate(("ratio", "share"))
        ]
        share = self.percent(unrounded(sides[1]))
        if isinstance(sides[1], Amount):  # One factor, with no power.
            share = sides[1]
        lines = [row["line"] for row in rows if row["line"]]
        table = len(lines) > _FEW
        if lines:
            found = {"rows": rows} if table else {"lines": [*self.before, *lines]}
            self.stages.append({"rule": "percentages", "lines": self.before, **found})
            self.before = []
        total = self.working.line(left, sides[0]).gives(sides[1], share)
        self.stages.append(
            {
                "rule": "product",
                "several": len(factors) > 1,
                "powers": any(powers),
                "lines": [*self.before, total],
            }
        )
        self.before = []
        return share


def _in_percent(measured: Measured) -> bool:
    terms = measured.typed.terms if measured.typed and measured.is_plain else ()
    return len(terms) == 1 and terms[0].basis is Basis.READING and str(terms[0].unit) == "%"
