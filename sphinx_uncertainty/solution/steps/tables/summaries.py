"""What a table's function makes of its rows: the value, and then each source's part in it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.columns.means import in_one_unit
from sphinx_uncertainty.engine.uncertainty.columns import MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.measurands import OWN
from sphinx_uncertainty.engine.uncertainty.model import SCATTER, Average, Derived, Quantity, Summary
from sphinx_uncertainty.engine.uncertainty.propagation import grouped_by_error, propagate
from sphinx_uncertainty.engine.uncertainty.rows import take_row
from sphinx_uncertainty.engine.uncertainty.summaries import WeightedResults, origins
from sphinx_uncertainty.language.conditions import in_prose
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.language.words.names import NAME
from sphinx_uncertainty.language.words.symbols import indexed, mean_symbol
from sphinx_uncertainty.solution.base.blocks import Text, WithNumbers
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact, typed
from sphinx_uncertainty.solution.equations.lines import Line, comes_to
from sphinx_uncertainty.solution.equations.notation import ascii_math, free_index, whole_number
from sphinx_uncertainty.solution.reporting.significance import probability
from sphinx_uncertainty.solution.steps.shared.context import value_amount
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shared.root_sums import Part
from sphinx_uncertainty.solution.steps.tables.average import (
    average_step,
    figures_of,
    mean_line,
    scatter_sides,
    size_of,
    together,
)
from sphinx_uncertainty.solution.steps.tables.data import GAP, ends
from sphinx_uncertainty.solution.steps.value import value_lines
from sphinx_uncertainty.solution.wording.templates import Draft, Facts


class _Work:
    """One function's working, which ends in the figures that the formula then goes on with."""

    def __init__(self, working: FormulaContext, summary: Summary, nested: bool = False) -> None:
        self.working, self.summary, self.column = working, summary, summary.operands[0]
        self.symbol, self.value, self.combined = (
            (summary.symbol, value_amount(summary), Amount(0))
            if nested
            else figures_of(working, summary)
        )
        self.line = working.line(Symbol(self.symbol))
        self.index = free_index(each.symbol for each in summary.operands)

    def each(self, column: Quantity, mark: object = None) -> Symbol:
        return Symbol(indexed(column.symbol, str(mark or self.index)))


def _cell(column: Quantity, row: int) -> Amount:
    if isinstance(column, MeasuredColumn) and not column.conversion:
        numeral = column.cells.numeral(row)
        if numeral and float(numeral) == column.value[row]:
            return typed(numeral, column.unit)
    return exact(float(column.value[row]), column.unit)


def _count(work: _Work) -> Facts:
    work.line.equals(work.value)
    return {}


def _sum(work: _Work) -> Facts:
    work.line.equals(Symbol(rf"\sum {work.each(work.column).tex}"), work.value)
    return {}


def _std(work: _Work) -> Facts:
    column, n = work.column, len(work.summary.rows)
    squares = Symbol(rf"\sum ({work.each(column).tex} - {mean_symbol(column.symbol)})^{{2}}")
    total = exact(work.summary.value**2 * (n - 1), column.unit**2)
    work.line.equals(call("sqrt", Quotient(squares, subtract(Symbol("n"), integer(1)))))
    work.line.gives(call("sqrt", Quotient(total, subtract(integer(n), integer(1)))), work.value)
    return {}


def _taken(work: _Work) -> Facts:
    cells = [_cell(work.column, row) for row in work.summary.taken]
    if len(cells) > 1:
        work.line.gives(Quotient(add(*cells), integer(2)), work.value)
    else:
        work.line.equals(work.value)
    return {}


def _integral(work: _Work) -> Facts:
    (y, x), rows, following = work.summary.operands, work.summary.rows, f"{work.index}+1"
    heights = (y.value[rows[1:]] + y.value[rows[:-1]]) / 2
    widths, unit = numpy.diff(x.value[rows]), work.summary.unit
    height = Quotient(add(work.each(y), work.each(y, following)), integer(2))
    width = subtract(work.each(x, following), work.each(x))
    area = Symbol(indexed("a" if "a" not in (x.symbol, y.symbol) else "A", work.index))
    strips: list[Facts] = []
    for at in ends(range(len(widths))):
        if at is None:
            strips.append(dict.fromkeys(("pair", "height", "width", "area"), GAP))
            continue
        sizes = {"height": heights[at], "width": widths[at], "area": heights[at] * widths[at]}
        pair = Text(f"{rows[at] + 1}–{rows[at + 1] + 1}")
        strips.append({"pair": pair, **{k: exact(float(v), digits=5) for k, v in sizes.items()}})
    work.line.equals(Symbol(rf"\sum {area.tex}"), work.value)
    return {
        "strip": work.working.line(area, multiply(height, width)),
        "strips": strips,
        "units": [y.unit, x.unit, unit],
        "area": area,
        "abridged": whole_number(len(widths)) if len(strips) < len(widths) else None,
        "bridged": int((numpy.diff(rows) > 1).sum()),
        "turns": bool((widths > 0).any() and (widths < 0).any()),
    }


def _derivative(work: _Work) -> Facts:
    before, after = work.summary.taken

    def slope(part: Callable[[Quantity, int], Expression]) -> Expression:
        rise, run = (subtract(part(q, after), part(q, before)) for q in work.summary.operands)
        return Quotient(rise, run)

    work.line.equals(slope(lambda column, row: work.each(column, row + 1)))
    work.line.gives(slope(_cell), work.value)
    return {}


def _trials(work: _Work) -> Facts:
    (row,), unit = work.summary.taken, work.summary.unit
    columns = work.summary.operands
    found = {
        each: float(values[row])
        for each, values in zip(columns, in_one_unit(columns)[0], strict=True)
        if not numpy.isnan(values[row])
    }
    cells = [_cell(q, row) if q.unit == unit else exact(v, unit) for q, v in found.items()]
    n = integer(len(cells))
    work.line.equals(Quotient(add(*(Symbol(each.symbol) for each in found)), n))
    work.line.gives(Quotient(add(*cells), n), work.value)
    return {"n": whole_number(len(cells)), "readings": numpy.array([*found.values()])}


_VALUES: dict[str, Callable[[_Work], Facts]] = {
    "count": _count,
    "sum": _sum,
    "std": _std,
    **dict.fromkeys(("median", "min", "max", "first", "last"), _taken),
    "integral": _integral,
    "derivative": _derivative,
    "mean": _trials,
}


def summary_steps(
    working: FormulaContext, summaries: Sequence[Summary]
) -> tuple[list[Draft], set[str]]:
    """The steps, and the ids of the inputs that they state in full."""
    worked = [each for each in summaries if each.function in (*_VALUES, "weighted_mean")]
    exact_ones = [each for each in summaries if each.function == "interpolate" and not each.sources]
    drafts = [*_interval_steps(summaries), *(_summary_step(working, each) for each in worked)]
    return drafts, {each.id for each in (*worked, *exact_ones)}


def stand_ins(operands: Sequence[Quantity]) -> list[Facts]:
    """The letters that stand for expressions, each with what the author typed."""
    return [
        {"column": Symbol(each.symbol), "formula": Text(each.name)}
        for each in operands
        if not re.fullmatch(NAME, each.name)
    ]


def _summary_step(working: FormulaContext, summary: Summary) -> Draft:
    if isinstance(summary, WeightedResults):
        return _weighted(_Work(working, summary), summary)
    nested = _nested(working, summary)
    if isinstance(summary, Average):
        draft = average_step(working, summary)
        return Draft(draft.name, {**draft.facts, "nested": nested})
    work = _Work(working, summary)
    facts = _VALUES[summary.function](work)
    readings = facts.pop("readings", None)
    common = {
        "function": summary.function,
        "symbol": Symbol(work.symbol),
        "columns": [Symbol(each.symbol) for each in summary.operands],
        "stand_ins": stand_ins(summary.operands),
        "nested": nested,
        "n": whole_number(len(summary.rows)),
        "taken": [row + 1 for row in summary.taken],
        "line": work.line,
    }
    return Draft("summary", common | facts | _by_source(work, readings))


def _nested(working: FormulaContext, summary: Summary) -> Facts | None:
    """One row of each argument that is itself a formula or a function, worked for its value."""
    rows = summary.taken or summary.rows
    if not len(rows):
        return None
    lines = [
        line
        for each in summary.operands
        if each.is_column and not re.fullmatch(NAME, each.name)
        for line in _value_lines(working, take_row(each, int(rows[0])))
    ]
    return {"row": int(rows[0]) + 1, "lines": lines} if lines else None


def _value_lines(working: FormulaContext, part: Quantity) -> list[Line]:
    if isinstance(part, Derived):
        inner = FormulaContext(part, propagate(part, working.correlations), working.correlations)
        inner.lines, inner.value.digits = working.lines, value_amount(part).digits
        inner.convention = replace(inner.convention, show=frozenset({"value"}))
        calls = (each for each in part.model.operands.values() if isinstance(each, Summary))
        before = [line for each in calls for line in _value_lines(working, each)]
        return [*before, *value_lines(inner)]
    if not isinstance(part, Summary) or part.function not in _VALUES:
        return []
    work = _Work(working, part, nested=True)
    if isinstance(part, Average):
        mean_line(work.line, part, work.value)
    else:
        _VALUES[part.function](work)
    return [work.line]


def _by_source(work: _Work, readings: Values) -> Facts:
    """A row for each elemental error, and their root sum of squares."""
    working, summary, level = work.working, work.summary, work.working.level
    owners: dict[str, Quantity] = {}
    for each in origins(summary):
        for source in each.sources:
            owners.setdefault(source.error.id, each)
    errors = grouped_by_error(() if working.convention.rounding == "sig-figs" else summary.sources)
    parts, rows, scatter, halved = [], [], None, summary.convention.spread == "half-range"
    for number, (error, sources) in enumerate(errors.items(), 1):
        symbol, size = work.symbol, work.combined
        if len(errors) > 1:
            symbol = indexed(symbol, str(number))
            size = Amount(size_of(working, summary, sources), summary.unit, 3)
        left, owner, label = level.of_input(symbol), owners[error], sources[0].label
        parts.append(Part(str(number), sources, left, size, size.value, size))
        if owner is summary and readings is not None:
            span = float(numpy.ptp(readings)) if halved else None
            general, numbers = scatter_sides(
                working, summary, Symbol("s"), len(readings), float(readings.std(ddof=1)), span
            )
            scatter = working.line(left, general).gives(numbers, size)
        rows.append(
            {
                "symbol": left,
                "owner": Symbol(work.symbol if owner is summary else owner.symbol),
                "label": Text("" if label in (OWN, SCATTER) else label),
                "scatter": label == SCATTER,
                "shared": not sources[0].error.per_row,
                "size": size,
            }
        )
    total = level.of_input(work.symbol)
    return {
        "sources": rows,
        "scatter": scatter,
        "half_range": halved,
        "only": working.line(total, work.combined) if len(parts) == 1 and not scatter else None,
        "sum": together(working, work.symbol, parts, work.combined),
        "limits": working.convention.limits,
    }


def _weighted(work: _Work, mean: WeightedResults) -> Draft:
    working, level, unit, i = work.working, work.working.level, mean.unit, work.index
    values = [
        value_amount(each) if each.unit == unit else exact(value, unit)
        for each, value in zip(mean.operands, in_one_unit(mean.operands)[0], strict=True)
    ]
    sizes = [exact(level.k * each, unit) for each in mean.standards]
    weights = [exact(each.value**-2, unit**-2) for each in sizes]
    w, x = (f"{letter}_{{{i}}}" for letter in "wx")
    u = level.of_input(x)
    total = Symbol(rf"\sum {w}")
    work.line.equals(Quotient(Symbol(rf"\sum {w}\,{x}"), total))
    work.line.gives(Quotient(add(*map(multiply, weights, values)), add(*weights)), work.value)
    spread = working.line(level.of_input(work.symbol))
    numbers: Expression = Quotient(integer(1), call("sqrt", add(*weights)))
    if comes_to(numbers, work.combined):
        spread.equals(Quotient(integer(1), call("sqrt", total))).gives(numbers, work.combined)
    else:
        spread.equals(work.combined)
    chi2, test = Amount(mean.chi2, digits=3), working.line(Symbol(r"\chi^{2}"))
    standards = sizes if level.k == 1 else [exact(each, unit) for each in mean.standards]
    pairs = zip(values, standards, strict=True)
    numbers = add(*(square(Quotient(subtract(each, work.value), by)) for each, by in pairs))
    if mean.correlated:
        test.equals(chi2)
    else:
        test.gives(numbers, chi2)
    rows = zip(mean.operands, values, sizes, weights, strict=True)
    return Draft(
        "weighted-results",
        {
            "stand_ins": stand_ins(mean.operands),
            "rule": Relation(Symbol(w), Quotient(integer(1), square(u))),
            "heads": [Symbol(x), u, Symbol(w)],
            "rows": [
                {"result": Symbol(each.symbol), "value": value, "size": size, "weight": weight}
                for each, value, size, weight in rows
            ],
            "line": work.line,
            "spread": spread,
            "correlated": mean.correlated,
            "test": test,
            "dof": mean.dof,
            "p": probability(mean.p),
            "consistent": mean.p >= 0.05,
        },
    )


def _interval_steps(summaries: Sequence[Summary]) -> list[Draft]:
    """For each interpolation: the two rows around the value, which the formula then uses."""
    intervals: dict[str, list[Summary]] = {}
    for each in sorted(summaries, key=lambda each: each.id):
        if each.function == "interpolate":
            intervals.setdefault(each.id.rpartition("#")[0], []).append(each)
    drafts = []
    for four in intervals.values():
        x, y, *_ = four
        at = x.operands[1]
        rows = [
            {"row": ascii_math(str(a.taken[0] + 1)), "x": value_amount(a), "y": value_amount(b)}
            for a, b in (four[:2], four[2:])
        ]
        facts = {
            "at": Symbol(at.symbol)
            if re.fullmatch(NAME, at.name)
            else WithNumbers(in_prose(at.name)),
            "stand_ins": stand_ins([x.operands[0], y.operands[0]]),
            "x": Symbol(x.operands[0].symbol),
            "y": Symbol(y.operands[0].symbol),
            "rows": rows,
        }
        drafts.append(Draft("interval", facts))
    return drafts
