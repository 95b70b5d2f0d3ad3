"""The functions that make one value of a column, or one for each group of its rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.columns.groups import Runs, only
from sphinx_uncertainty.engine.columns.results import Invocation, as_typed, check_no_offset
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, Summary
from sphinx_uncertainty.engine.uncertainty.summaries import ComputedColumn, Groups
from sphinx_uncertainty.faults import UncertaintyError, data_error
from sphinx_uncertainty.language.units.model import ONE, Unit
from sphinx_uncertainty.language.words.symbols import indexed

#: Each group's value, and its derivative by each row of each column.
_Worked = tuple[Values, list[Values]]
# A step back by less than this share of the whole range is a sensor's noise.
_JITTER = 0.02


def _sum(runs: Runs, y: Values) -> _Worked:
    return runs.totals(y), [numpy.ones(len(y))]


def _std(runs: Runs, y: Values) -> _Worked:
    shifted = y - runs.repeated(y[runs.starts])  # So that equal readings leave exactly nothing.
    gaps = shifted - runs.repeated(runs.totals(shifted) / runs.counts)
    s = numpy.sqrt(runs.totals(gaps**2) / (runs.counts - 1))
    return s, [gaps / runs.repeated(numpy.where(s, s, 1) * (runs.counts - 1))]


def _at(y: Values, *places: Values) -> _Worked:
    """The mean of the values at these places."""
    slopes = numpy.zeros(len(y))
    for each in places:
        slopes[each] += 1 / len(places)
    return sum(y[each] for each in places) / len(places), [slopes]


def _extreme(choose: Values, runs: Runs, y: Values) -> _Worked:
    """Of equal values, the first."""
    places = numpy.flatnonzero(y == runs.repeated(choose.reduceat(y, runs.starts)))
    return _at(y, places[places.searchsorted(runs.starts)])


def _median(runs: Runs, y: Values) -> _Worked:
    order, middle = numpy.lexsort((y, runs.repeated(runs.starts))), runs.starts + runs.ends
    return _at(y, order[middle // 2], order[(middle + 1) // 2])


def _integral(runs: Runs, y: Values, x: Values) -> _Worked:
    """The trapezoid rule, as the sum of each y times half the distance between its neighbours."""
    before, after = runs.neighbours()
    widths, by_x = (x[after] - x[before]) / 2, (y[before] - y[after]) / 2
    by_x[runs.starts] -= y[runs.starts]
    by_x[runs.ends] += y[runs.ends]
    return runs.totals(widths * y), [widths, by_x]


def _marked(mark: str) -> Callable[[Quantity], str]:
    return lambda column: indexed(column.symbol, mark)


@dataclass(frozen=True)
class _Rule:
    work: Callable[..., _Worked]
    symbol: Callable[[Quantity], str]
    unit: Callable[..., Unit] = attrgetter("unit")
    #: The fewest rows that give it a value.
    least: int = 1
    #: Its value is that of one row, or the mean of two.
    picks: bool = False
    #: It adds up the first column's values, whose zero must then be a true one.
    adds: bool = False


RULES = {
    "sum": _Rule(_sum, lambda y: rf"\Sigma {y.symbol}", adds=True),
    "count": _Rule(lambda runs, y: (1.0 * runs.counts, []), lambda y: "n", lambda y: ONE, least=0),
    "std": _Rule(_std, lambda y: f"s_{{{y.symbol}}}", lambda y: y.unit.as_difference(), least=2),
    "median": _Rule(_median, _marked(r"\mathrm{med}"), picks=True),
    "min": _Rule(partial(_extreme, numpy.minimum), _marked(r"\mathrm{min}"), picks=True),
    "max": _Rule(partial(_extreme, numpy.maximum), _marked(r"\mathrm{max}"), picks=True),
    "first": _Rule(lambda runs, y: _at(y, runs.starts), _marked("1"), picks=True),
    "last": _Rule(lambda runs, y: _at(y, runs.ends), _marked("n"), picks=True),
    "integral": _Rule(
        _integral,
        lambda y: f"I_{{{y.symbol}}}",
        lambda y, x: (y.unit * x.unit).as_difference(),
        least=2,
        adds=True,
    ),
}


def check_counts(call: Invocation, runs: Runs, groups: Groups | None, least: int) -> None:
    few = numpy.flatnonzero((runs.sizes < least) & (runs.sizes > 0))
    if len(few) or (least and not len(runs.rows)):
        there = f" where {groups.describe(few[0])}" if groups and len(few) else ""
        raise data_error(
            f"{call.name} needs {'two rows' if least > 1 else 'a row'} with values, but has "
            f"{'one' if len(few) else 'none'}{there}; add rows, or change which :where: chooses"
        )


def reduce_rows(call: Invocation, groups: Groups | None) -> Measured:
    rule, columns = RULES[call.function], call.operands
    runs = Runs.of(columns, groups)
    check_counts(call, runs, groups, rule.least)
    if rule.adds:
        check_no_offset(call, columns[0])
    with numpy.errstate(all="ignore"):
        values, slopes = rule.work(runs, *(each.value[runs.rows] for each in columns))
    values = runs.by_group(values, numpy.nan if rule.least else 0.0)
    symbol, unit = rule.symbol(columns[0]), rule.unit(*columns)
    if groups:
        return ComputedColumn(
            **call.fields(symbol, unit, values),
            sources=call.mixed([*map(runs.matrix, slopes)]),
            table=groups.id,
            groups=groups,
            work_row=lambda group: reduce_rows(in_group(call, groups, group), None),
        )
    taken = tuple(runs.rows[slopes[0] > 0].tolist()) if rule.picks else ()
    result = Summary(
        **call.fields(symbol, unit, float(values[0])),
        sources=call.summed([runs.by_row(each, 0.0) for each in slopes]),
        rows=runs.rows,
        taken=taken,
    )
    return as_typed(result, taken[0]) if len(taken) == 1 else result


def in_group(call: Invocation, groups: Groups, group: int) -> Invocation:
    keep = groups.labels == group
    return replace(call, operands=tuple(only(each, keep) for each in call.operands))


def path_doubts(call: Invocation, groups: Groups | None) -> Iterator[UncertaintyError]:
    """An integral follows the rows in their order, which is right for a cycle but not a jumble."""
    column, runs = call.operands[1], Runs.of(call.operands, groups)
    x = column.value[runs.rows]
    steps = x[runs.neighbours()[1]] - x
    if column.unit.dimension == (("time", 1),) and len(back := numpy.flatnonzero(steps < 0)):
        raise out_of_order(column, runs.rows[back[0] : back[0] + 2], "runs backwards")
    turning = (runs.totals(steps > 0) > 0) & (runs.totals(steps < 0) > 0)
    for start, end in zip(runs.starts[turning], runs.ends[turning] + 1, strict=True):
        path = x[start:end] * (numpy.sign(x[end - 1] - x[start]) or 1)
        noise = _JITTER * numpy.ptp(path)
        back = numpy.flatnonzero(numpy.maximum.accumulate(path) - path > noise)
        if len(back) and path[-1] - path[0] > noise:
            row = runs.rows[start + back[0]] + 1
            yield data_error(
                f"{column.name} turns back at row {row}, so part of {call.name} counts against the "
                f"rest; sort the rows by {column.name}, choose one run with :where:, or close a "
                "cycle by repeating its first row at the end"
            )
            return


def out_of_order(column: Quantity, pair: Values, fault: str) -> UncertaintyError:
    a, b = (f"{column.value[row]:.12g} {column.unit}".strip() for row in pair)
    return data_error(
        f"{column.name} {fault}, from {a} in row {pair[0] + 1} to {b} in row {pair[1] + 1}; sort "
        f"the rows by {column.name}, or choose one run, as with "
        f'":where: row({column.name}) <= {pair[0] + 1}"'
    )
