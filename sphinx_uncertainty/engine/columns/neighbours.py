"""The functions that look from a row to others: derivatives, interpolation, and groups' keys."""

from __future__ import annotations

from dataclasses import replace

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.columns.groups import Runs
from sphinx_uncertainty.engine.columns.reductions import check_counts, out_of_order
from sphinx_uncertainty.engine.columns.results import Invocation, as_typed
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, Summary
from sphinx_uncertainty.engine.uncertainty.rows import tables_of
from sphinx_uncertainty.engine.uncertainty.summaries import ComputedColumn, Groups
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error
from sphinx_uncertainty.language.units.model import ONE
from sphinx_uncertainty.language.words.symbols import indexed

# Two values that differ by less than this share are one, converted from different units.
SAME = 1e-12


def _matrix(shape: tuple[int, int], rows: Values, *entries: tuple[Values, Values]) -> Values:
    """A sparse matrix in which each of these rows has each entry: a column and a coefficient."""
    from scipy.sparse import csr_array

    columns, coefficients = map(numpy.concatenate, zip(*entries, strict=True))
    return csr_array((coefficients, (numpy.tile(rows, len(entries)), columns)), shape)


def _check_sorted(column: Quantity, runs: Runs) -> None:
    """Raise unless the column only rises or only falls in each group. A time only rises."""
    x = column.value[runs.rows]
    steps = numpy.sign(x[runs.neighbours()[1]] - x)
    is_time = column.unit.dimension == (("time", 1),)
    wrong = steps * (1 if is_time else runs.repeated(steps[runs.starts])) <= 0
    wrong[runs.ends] = False
    if wrong.any():
        at = wrong.argmax()
        fault = "runs backwards" if is_time else "turns back"
        raise out_of_order(column, runs.rows[at : at + 2], fault if steps[at] else "stands still")


def derivative(call: Invocation, groups: Groups | None) -> ComputedColumn:
    """Central differences, and one-sided ones in the first and last row."""
    (y, x), runs = call.operands, Runs.of(call.operands, groups)
    check_counts(call, runs, groups, 2)
    _check_sorted(x, runs)
    before, after = (runs.rows[each] for each in runs.neighbours())
    with numpy.errstate(all="ignore"):
        by_y = 1 / (x.value[after] - x.value[before])
        slope = (y.value[after] - y.value[before]) * by_y
    symbol, unit = indexed(y.symbol, x.symbol), (y.unit / x.unit).as_difference()
    symbol = f"{y.symbol}'" if "'" not in y.symbol and "^" not in y.symbol else symbol
    shape = (runs.length, runs.length)
    matrices = [
        _matrix(shape, runs.rows, (after, each), (before, -each)) for each in (by_y, -slope * by_y)
    ]

    def work_row(row: int) -> Summary:
        at = int((runs.rows == row).argmax())
        return Summary(
            **call.fields(symbol, unit, float(slope[at])),
            sources=call.summed([each[[row]].toarray()[0] for each in matrices]),
            taken=(int(before[at]), int(after[at])),
        )

    return ComputedColumn(
        **call.fields(symbol, unit, runs.by_row(slope)),
        sources=call.mixed(matrices),
        table=tables_of(y)[0],
        work_row=work_row,
    )


def row_numbers(call: Invocation) -> ComputedColumn:
    (column,) = call.operands
    numbers = numpy.arange(1.0, len(column.value) + 1)
    return ComputedColumn(
        **call.fields("i", ONE, numbers),
        table=tables_of(column)[0],
        work_row=lambda row: Summary(**call.fields("i", ONE, row + 1.0)),
    )


def _pick(call: Invocation, row: int, symbol: str) -> Summary:
    column = call.operands[0]
    selector = numpy.zeros(len(column.value))
    selector[row] = 1
    result = Summary(
        **call.fields(symbol, column.unit, float(column.value[row])),
        sources=call.summed([selector]),
        taken=(row,),
    )
    return as_typed(result, row)


def _gather(call: Invocation, taken: Values, symbol: str, table: str) -> ComputedColumn:
    """A column of the first operand's values at these rows, and blank where a row is -1."""
    column, rows = call.operands[0], numpy.flatnonzero(taken >= 0)
    matrix = _matrix((len(taken), len(column.value)), rows, (taken[rows], numpy.ones(len(rows))))
    return ComputedColumn(
        **call.fields(symbol, column.unit, numpy.where(taken >= 0, column.value[taken], numpy.nan)),
        sources=call.mixed([matrix]),
        table=table,
        work_row=lambda row: _pick(call, int(taken[row]), symbol),
    )


def one_for_each_group(column: Quantity, groups: Groups) -> ComputedColumn:
    """A column that doesn't vary within the groups, with the first row of each."""
    runs = Runs.of([column], groups)
    values = column.value[runs.rows]
    if len(odd := numpy.flatnonzero(values != runs.repeated(values[runs.starts]))):
        raise data_error(
            f"{column.name} has several values where "
            f"{groups.describe(groups.labels[runs.rows[odd[0]]])}, so it doesn't pair up with a "
            f'result for each {groups.names}; use mean({column.name}), with ":by: {groups.names}"'
        )
    call = Invocation(
        f"{column.id} {groups.id.replace('.', '/')}",
        column.name,
        "key",
        (column,),
        column.convention,
    )
    check_counts(call, runs, groups, 1)
    taken = runs.by_group(runs.rows[runs.starts], -1)
    return replace(_gather(call, taken, column.symbol, groups.id), groups=groups)


def surrounding_rows(call: Invocation) -> list[Measured]:
    """For `interpolate(at, x, y)`: x and y in the row before `at`, and then in the row after."""
    at, x, y = call.operands
    runs = Runs.of([x, y], None)
    check_counts(call, runs, None, 2)
    _check_sorted(x, runs)
    sign = numpy.sign(x.value[runs.rows[1]] - x.value[runs.rows[0]])
    if at.unit.dimension != x.unit.dimension:
        raise UncertaintyError(
            f"{at.name} and {x.name} are not of one kind, so one can't be looked up in the other; "
            "write interpolate(x_0, x, y), with the value first and the column to find it in next",
            Fault.DIMENSION,
        )
    table = sign * x.value[runs.rows]
    wanted = numpy.atleast_1d(sign * convert(at.unit, x.unit, at.name)(at.value))
    slack = SAME * abs(table).max()
    if len(
        outside := numpy.flatnonzero((wanted < table[0] - slack) | (wanted > table[-1] + slack))
    ):
        low, high = sorted(x.value[runs.rows[[0, -1]]])
        value = f"{sign * wanted[outside[0]]:.6g} {x.unit}".strip()
        there = f" in row {outside[0] + 1}" if at.is_column else ""
        raise UncertaintyError(
            f"{at.name} is {value}{there}, outside the table, where {x.name} runs from {low:.6g} "
            f"to {high:.6g}; extend the table, or fit a model to it with unc:fit",
            Fault.DOMAIN,
        )
    first = (table.searchsorted(wanted + slack, "right") - 1).clip(0, len(table) - 2)
    found: list[Measured] = []
    for step, mark in enumerate(("j", "j+1")):
        rows = runs.rows[first + step]
        for column in (x, y):
            mark = mark if at.is_column else str(rows[0] + 1)
            name = f"{column.name}[{mark}]"
            part = replace(call, id=f"{call.id}#{len(found)}", name=name, operands=(column, at))
            symbol = indexed(column.symbol, mark)
            if at.is_column:
                taken = numpy.where(numpy.isnan(wanted), -1, rows)
                found.append(_gather(part, taken, symbol, tables_of(at)[0]))
            else:
                found.append(_pick(part, int(rows[0]), symbol))
    return found
