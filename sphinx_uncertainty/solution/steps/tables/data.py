"""Tables on the page: the data as they were saved, a column's sources, and a result by rows."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from sphinx_uncertainty.engine.uncertainty.columns import MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.measurands import OWN, is_difference_by_name, typed_unit
from sphinx_uncertainty.engine.uncertainty.model import Derived, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Uncertainty
from sphinx_uncertainty.engine.uncertainty.rows import columns_behind, filled, groups_of
from sphinx_uncertainty.engine.uncertainty.summaries import Groups, Key
from sphinx_uncertainty.faults import UncertaintyError, printable
from sphinx_uncertainty.language.formulas.expressions import Name
from sphinx_uncertainty.language.units.model import ONE
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.solution.base.blocks import Math, Text, WithNumbers
from sphinx_uncertainty.solution.equations.amounts import Symbol, exact
from sphinx_uncertainty.solution.equations.notation import (
    ascii_math,
    numeral_math,
    unit_math,
    whole_number,
)
from sphinx_uncertainty.solution.reporting.result_text import amount_math, report
from sphinx_uncertainty.solution.steps.given import bare_level, describe_source
from sphinx_uncertainty.solution.steps.result import meaning
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.results_json_rows import RowFigures
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

if TYPE_CHECKING:
    from sphinx_uncertainty.tables import Column, Table

#: A table of more rows prints this many from its head and from its tail.
_LONG, _HEAD, _TAIL = 25, 8, 4
# The characters across a table that an A4 page holds in small type.
_ROOM = 92
_MOST_DIGITS, _LONGEST_TEXT = 9, 40
GAP = Math(r"\vdots", "⋮")


def ends(rows: Sequence[int]) -> list[int | None]:
    """The rows to print, with None for the gap."""
    return list(rows) if len(rows) <= _LONG else [*rows[:_HEAD], None, *rows[-_TAIL:]]


def _number(numeral: Numeral | None) -> Math | None:
    # A clock time differs from the next only in its last digits, so it keeps them all.
    is_clock = numeral is not None and 1e6 <= abs(float(numeral)) < 1e15
    if numeral and not is_clock and len(numeral.mantissa.as_tuple().digits) > _MOST_DIGITS:
        return exact(float(numeral), digits=_MOST_DIGITS - 2).math
    return numeral_math(numeral) if numeral else None


def printed_cell(column: Column, row: int | None) -> Math | Text | None:
    if row is None:
        return GAP
    try:
        number = _number(column.numeral(row)) if column.is_numeric and column.is_bare(row) else None
    except UncertaintyError:  # It is reported where the column is used.
        number = None
    return number or (WithNumbers if column.is_numeric else Text)(_shortened(column.text(row)))


def _shortened(text: str) -> str:
    """Without control characters, and with a gap in any word too long to fit a cell."""
    words = printable(text).split()
    text = " ".join(word if len(word) <= 24 else f"{word[:23]}…" for word in words)
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 1]}…"


def column_unit(column: Column, units: UnitSystem) -> Math | Text | None:
    try:
        return unit_math(found) if (found := units.read(column.unit)) else None
    except UncertaintyError:
        return Text(_shortened(column.unit))


def data_table(
    name: str, table: Table, used: Collection[int], units: UnitSystem, whole: bool = False
) -> Draft:
    """`used` holds the numbers of the columns that the page uses, which come first for room."""
    rows: Sequence[int | None] = range(table.length) if whole else ends(range(table.length))
    shown: dict[int, Facts] = {}
    room = _ROOM
    for column in sorted(table.own_columns, key=lambda each: each.number not in used):
        cells = [printed_cell(column, row) for row in rows]
        unit = None if column.is_time else column_unit(column, units)
        title = _shortened(column.name)
        width = 2 + max(len(title) + len(column.unit) + 3, *(len(c.text) for c in cells if c))
        filled_in = column.number in used or any(c and c.text and c is not GAP for c in cells)
        if filled_in and (width <= room or not shown):
            room -= width
            shown[column.number] = {
                "name": Text(title),
                "number": column.number,
                "unit": unit,
                "cells": cells,
            }
    return Draft(
        "data",
        {
            "name": Text(name),
            "columns": [shown[number] for number in sorted(shown)],
            "rows": [GAP if row is None else ascii_math(str(row + 1)) for row in rows],
            "length": whole_number(table.length),
            "notes": [Text(note) for note in table.remarks],
            "abridged": None in rows,
            "other_columns": room < _ROOM / 2 and len(table.own_columns) - len(shown),
        },
    )


def column_statement(column: MeasuredColumn) -> Facts:
    sources = []
    for stated, source in zip(column.stated, column.sources, strict=True):
        assert source.reduction and source.reduction.typed
        sources.append(
            describe_source(source)
            | {
                "label": Text("" if source.label == OWN else source.label),
                "kind": stated.typed.statement.name.lower(),
                "size": amount_math(source.reduction.typed.terms, typed_unit(column)),
                "column": Text(stated.sizes.name or f"#{stated.sizes.number}")
                if stated.sizes
                else None,
            }
        )
    return {
        "symbol": Symbol(column.symbol),
        "label": Text(column.label),
        "is_difference": is_difference_by_name(column),
        "header": Text(_shortened(column.cells.name) or f"#{column.cells.number}"),
        "unit": column.unit,
        "sources": sources,
    }


def columns_given(columns: Sequence[MeasuredColumn]) -> Draft:
    rules = {s.reduction.rule for each in columns for s in each.sources if s.reduction}
    facts = {
        "columns": [column_statement(each) for each in columns],
        "has_bare": "bare" in rules and not columns[0].convention.limits,
    }
    return Draft("columns", facts | bare_level(columns[0].convention))


def _inputs(result: Quantity) -> list[Quantity]:
    """The columns to print beside a result: those of the table, or else its groups' figures."""
    found: list[Quantity] = []
    for each in columns_behind(result):
        if isinstance(each, MeasuredColumn):
            found.append(each)
        elif each.groups:
            found += [each] * (
                not isinstance(result, Derived) or result.model.tree != Name(each.id)
            )
        elif each.function != "interpolate":
            found += [column for operand in each.operands for column in _inputs(operand)]
    return list(dict.fromkeys(found))


def _listed(column: Quantity | Key, rows: list[int | None], groups: Groups | None = None) -> Facts:
    """A column's head and cells; with `groups`, the cell of one row in each."""

    def cell(row: int) -> Math | Text | None:
        row = int(groups.samples[row]) if groups else row
        if isinstance(column, Key):
            return Text(_shortened(column.text(row)))
        if isinstance(column, MeasuredColumn):
            return _number(column.cells.numeral(row))
        value = float(column.value[row])
        return exact(value).math if value == value else None

    cells = [GAP if row is None else cell(row) for row in rows]
    if isinstance(column, Key):
        return {"symbol": Text(column.name), "unit": None, "cells": cells}
    unit = typed_unit(column) if isinstance(column, MeasuredColumn) else column.unit
    return {"symbol": Symbol(column.symbol), "unit": unit, "cells": cells}


def result_table(
    result: Derived, uncertainty: Uncertainty, worked: StepContext, blanks: int
) -> Draft:
    """`blanks` counts the rows that are left out for lack of a value."""
    present = filled(result)
    uncertain = bool(result.gradient) and result.convention.rounding != "sig-figs"
    rows, figures = ends(present), RowFigures.of(result, uncertainty)
    groups = groups_of(result)

    def answer(row: int | None) -> Math:
        return GAP if row is None else report(*figures.row(row, ONE)).result

    keys = groups.keys if groups else ()
    columns = [_listed(key.column or key, rows, groups) for key in keys]
    inputs = [each for each in _inputs(result) if all(each.name != key.name for key in keys)]
    columns += [_listed(each, rows) for each in inputs[: 4 - len(columns)]]
    answers = [*map(answer, rows)]
    columns.append({"symbol": Symbol(result.symbol), "unit": result.unit, "cells": answers})
    return Draft(
        "rows",
        {
            "symbol": Symbol(result.symbol),
            "columns": columns,
            "rows": [GAP if row is None else ascii_math(str(row + 1)) for row in rows],
            "length": whole_number(len(present)),
            "abridged": None in rows,
            "blank": blanks,
            "uncertain": uncertain,
            "shared": uncertain
            and any(
                not s.error.per_row or s.weights is not None
                for m in result.gradient
                for s in m.sources
            ),
            **meaning(worked),
        },
    )
