"""Lower and upper bounds: the formula worked at the inputs that make it least and greatest."""

from __future__ import annotations

import math
from dataclasses import replace

from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import (
    Extreme,
    Ranges,
    obstacle_to_rules,
)
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.language.formulas.expressions import (
    BareUnit,
    Call,
    Expression,
    Literal,
    Name,
    Quotient,
    integer,
    substitute,
    subtract,
)
from sphinx_uncertainty.language.formulas.grammar import CIRCULAR
from sphinx_uncertainty.language.units.model import Tag
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.base.rounding import to_place
from sphinx_uncertainty.solution.equations.amounts import (
    Amount,
    Relation,
    Symbol,
    finely,
    in_other_unit,
    typed,
)
from sphinx_uncertainty.solution.equations.lines import Line
from sphinx_uncertainty.solution.equations.notation import as_numeral
from sphinx_uncertainty.solution.reporting.result_text import interval_ends
from sphinx_uncertainty.solution.steps.by_hand.parts import limit_lines
from sphinx_uncertainty.solution.steps.shared.context import value_amount
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import UncertaintySymbols
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

# The page points out a value that is further than this share of the ± from the bounds' middle.
_LOPSIDED = 0.25
_ENDS = (r"\mathrm{min}", r"\mathrm{max}")


def bounds(working: FormulaContext) -> Draft | None:
    result = working.result
    if not result.gradient:
        return None
    worked = _Bounds(working)
    working.bounds = worked.extremes[0].value, worked.extremes[1].value
    sides = [worked.side(extreme, upper) for upper, extreme in enumerate(worked.extremes)]
    ends = [worked.end(result, upper) for upper in (1, 0)]
    general, numbers = (Quotient(subtract(*each), integer(2)) for each in zip(*ends, strict=True))
    reported = working.convention.limits and worked.ranges.uses_bounds(result)
    if reported:
        half = working.line(working.level.reported(result.symbol), general)
        half.gives(numbers, working.reported)
    else:
        size = Amount((ends[0][1].value - ends[1][1].value) / 2, result.unit, 3)
        half = working.line(general).gives(numbers, size)
    middle = (ends[0][1].value + ends[1][1].value) / 2
    obstacle = obstacle_to_rules(result) if working.convention.combine == "rules" else None
    about = obstacle and obstacle.node
    return Draft(
        "bounds",
        {
            "symbol": working.symbol,
            "obstacle": obstacle and obstacle.kind,
            "about": about and working.in_symbols(about),
            "limits": worked.limit_lines,
            "rows": [worked.rows[each.id] for each in result.gradient if each.id in worked.rows],
            "lopsided": abs(middle - result.value) > _LOPSIDED * (ends[0][1].value - middle),
            "lower": sides[0],
            "upper": sides[1],
            "half": None if reported and working.convention.form == "interval" else half,
        },
    )


class _Bounds:
    def __init__(self, working: FormulaContext) -> None:
        self.working, self.ranges = working, Ranges(working.result)
        self.extremes = self.ranges.extremes()
        self._ends: dict[str, list[Amount]] = {}
        #: The quantities that have had a primed symbol, for a value between their limits.
        self._primed: set[str] = set()
        #: For each measurand that the working uses, its row in the table of ranges.
        self.rows: dict[str, Facts] = {}
        self.limit_lines: list[Line] = []

    @property
    def _are_the_answer(self) -> bool:
        working = self.working
        return working.convention.form == "interval" and not math.isnan(working.uncertainty.low)

    def symbol(self, quantity: Quantity) -> str:
        return self.working.symbols.get(quantity.id, Symbol(quantity.symbol)).tex

    def end(self, quantity: Quantity, upper: int) -> tuple[Symbol, Amount]:
        """A quantity's own least or greatest value."""
        if quantity.id not in self._ends:
            self._ends[quantity.id] = self._find_ends(quantity)
        return Symbol(indexed(self.symbol(quantity), _ENDS[upper])), self._ends[quantity.id][upper]

    def _find_ends(self, quantity: Quantity) -> list[Amount]:
        if isinstance(quantity, Derived):
            own = self.extremes if quantity == self.working.result else Ranges(quantity).extremes()
            ends = [finely(each.value, quantity.unit, own[1].value - own[0].value) for each in own]
            if quantity == self.working.result and self._are_the_answer:
                printed = interval_ends(quantity, self.working.uncertainty)
                ends = [end.reach(each) for end, each in zip(ends, printed, strict=True)]
            return ends
        assert isinstance(quantity, Measured)
        level = UncertaintySymbols(replace(self.working.convention, combine="bounds"))
        value, width = value_amount(quantity), self.ranges.widths[quantity.id]
        size = level.of_measured(quantity, width / level.k)
        left = level.of_input(self.symbol(quantity))
        self.limit_lines += limit_lines(self.working, quantity, left, size)
        ends = [finely(each, quantity.unit, width) for each in self.ranges.box[quantity.id]]
        if value.numeral and size.numeral:  # 4.5 + 0.5 is 5.0.
            place = min(value.numeral.place, size.numeral.place)
            ends = [typed(as_numeral(to_place(e.value, place)), quantity.unit) for e in ends]
        row: Facts = {"input": Symbol(self.symbol(quantity)), "low": ends[0], "high": ends[1]}
        self.rows[quantity.id] = row
        return ends

    def side(self, extreme: Extreme, upper: int) -> Facts:
        """The lines that lead to one bound, and the inputs that lie inside their ranges there."""
        result, lines, inside = self.working.result, [], []
        there: dict[str, tuple[Symbol, Amount]] = {}
        needed = self._needed(extreme)
        operands = (each for link in needed for each in link.model.operands.values())
        for each in dict.fromkeys(each for each in operands if each.gradient):
            value = extreme.point[each.id]
            end = self._end_at(each, value)
            mark = Symbol(f"{{{self.symbol(each)}}}" + "'" * (1 + (each.id in self._primed)))
            width = self.end(each, 1)[1].value - self.end(each, 0)[1].value
            there[each.id] = end or (mark, finely(value, each.unit, width))
            self._primed.update([] if end else [each.id])
            if not end and isinstance(each, Measured):
                inside.append(Relation(*there[each.id]))
        there[result.id] = self.end(result, upper)
        for link in needed:
            lines += self._worked(link, there)
        return {"lines": lines, "inside": inside}

    def _end_at(self, quantity: Quantity, value: float) -> tuple[Symbol, Amount] | None:
        ends = [self.end(quantity, upper) for upper in (0, 1)]
        slack = 1e-9 * (ends[1][1].value - ends[0][1].value) + 1e-14 * abs(value)
        return next((end for end in ends if abs(end[1].value - value) <= slack), None)

    def _needed(self, extreme: Extreme) -> list[Derived]:
        """The formulas to work at this point: all but those whose own bounds are known and do."""
        wanted, needed = {self.working.result.id}, []
        for link in reversed(ancestry(self.working.result)):
            if link.id not in wanted or not link.gradient:
                continue
            known = link != self.working.result and link.convention.limits
            if (
                known
                and self.ranges.uses_bounds(link)
                and self._end_at(link, extreme.point[link.id])
            ):
                continue
            needed.append(link)
            wanted.update(link.model.operands)
        return needed[::-1]

    def _worked(self, link: Derived, there: dict[str, tuple[Symbol, Amount]]) -> list[Line]:
        model, working, lines = link.model, self.working, []
        converted: dict[Expression, Amount] = {}

        def own(leaf: Expression) -> tuple[Expression, Amount]:
            if isinstance(leaf, Literal):
                return leaf, typed(leaf.numeral, leaf.unit)
            assert isinstance(leaf, Name)
            operand = model.operands[leaf.name]
            return there.get(leaf.name) or (Symbol(self.symbol(operand)), value_amount(operand))

        def in_numbers(node: Expression, in_angle: bool = False) -> Expression:
            if isinstance(node, BareUnit) and model.plan.operands[node].trivial:
                return node
            if not isinstance(node, Name | Literal):
                in_angle = node.function in CIRCULAR if isinstance(node, Call) else in_angle
                return node.rebuilt(tuple(in_numbers(each, in_angle) for each in node.children))
            (symbol, amount), conversion = own(node), model.plan.operands[node]
            if conversion.trivial:
                return amount
            if in_angle and amount.unit.has(Tag.DEGREE) and not amount.unit.dimension:
                return replace(amount, worth=conversion.factor)  # As a calculator takes it.
            if node not in converted:
                converted[node] = in_other_unit(amount, conversion)
                if isinstance(node, Name) and node.name in there:
                    line = working.line(symbol)
                    lines.append(
                        working.converts(line, amount, amount, conversion, converted[node])
                    )
            return converted[node]

        (left, answer), output = there[link.id], model.plan.output
        numbers = in_numbers(model.tree)
        symbols = substitute(model.tree, lambda n: own(n)[0] if isinstance(n, Name) else None)
        raw = Amount((answer.value - output.shift) / output.factor, output.source)
        return [*lines, working.converts(working.line(left, symbols), numbers, raw, output, answer)]
