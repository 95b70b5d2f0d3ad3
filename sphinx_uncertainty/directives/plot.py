"""`unc:plot`: one or more columns against another, with their error bars."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy

from sphinx_uncertainty.directives.formulas.chosen_rows import chosen_rows, on_chosen_rows
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.columns.groups import RowChoice
from sphinx_uncertainty.engine.plausibility.formulas import work_part
from sphinx_uncertainty.engine.project.binding import Binder
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.uncertainty.formula_results import check_lengths
from sphinx_uncertainty.engine.uncertainty.model import Quantity, QuantityHeader
from sphinx_uncertainty.engine.uncertainty.propagation import deviation, effects
from sphinx_uncertainty.engine.units.conversions import Conversion, convert
from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error
from sphinx_uncertainty.language.conditions import read_axes, read_log_axes
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import Expression, Name, spell
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.solution.base.blocks import Step, blank
from sphinx_uncertainty.solution.base.plots import MOST_POINTS, Mark, Panel, Plot, Points
from sphinx_uncertainty.solution.equations.notation import whole_number
from sphinx_uncertainty.solution.steps.shared.context import with_symbols
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import UncertaintySymbols
from sphinx_uncertainty.solution.wording.templates import Draft


@dataclass(frozen=True)
class Axis:
    """What one axis, or one series along it, shows."""

    column: Quantity
    #: The formula, with symbols for its names.
    title: Expression
    standard: Values
    #: Its values in every row, those that `where` leaves out included.
    whole: Values


@dataclass(frozen=True)
class Plotted:
    x: Axis
    series: tuple[Axis, ...]
    log_axes: frozenset[str]


def evenly(rows: Values) -> Values:
    """As many of the rows as a figure can show."""
    if len(rows) <= MOST_POINTS:
        return rows
    return rows[numpy.linspace(0, len(rows) - 1, MOST_POINTS).round().astype(int)]


def check_positive(name: str, values: Values, rows: Values) -> None:
    if len(bad := numpy.flatnonzero(values <= 0)):
        raise UncertaintyError(
            f"{name} is {values[bad[0]]:.6g} in row {rows[bad[0]] + 1}, which a logarithmic axis "
            "can't show; leave such rows out with :where:, or change :log-axes:",
            Fault.DOMAIN,
        )


def hollow_points(x: Values, y: Values, log_axes: frozenset[str], style: int = 0) -> list[Mark]:
    """The rows that `where` leaves out, as far as the axes can show them."""
    shown = numpy.isfinite(x + y)
    for axis, values in (("x", x), ("y", y)):
        shown &= values > 0 if axis in log_axes else True
    rows = evenly(numpy.flatnonzero(shown))
    xs, ys = tuple(x[rows].tolist()), tuple(y[rows].tolist())
    return [Points(xs, ys, label="" if style else "unused", style=style, hollow=True)] * bool(xs)


def compute(project: Project, declaration: Declaration) -> Outcome[Plotted]:
    convention = project.convention(declaration)
    declaration.refuse_body()
    series, against = read_axes(declaration.argument, project.settings.units)
    limits.SERIES.check(len(series))
    log_axes = read_log_axes(declaration.option("log-axes"))
    binder, typed = Binder(project, declaration, {}), (against, *series)
    heading = QuantityHeader(f"{declaration.serial}:plot", "the plot", "y", "", convention)
    read, choice = binder.interpret(heading, *typed), binder.rows or RowChoice()
    axes = []
    for written, tree in zip(typed, read.sides, strict=True):
        if isinstance(tree, Name):
            column = read.quantities[tree.name]
        else:
            part = replace(read, heading=replace(heading, name=spell(written)), sides=(tree,))
            column, doubts = work_part(part, project.correlations)
            binder.doubts += doubts
        if not column.is_column:
            raise UncertaintyError(
                f"{spell(written)} is one quantity, so it has no rows to plot; name a column",
                Fault.DIMENSION,
            )
        standard = deviation(effects(column.gradient), project.correlations(column))
        title = with_symbols(tree, read.quantities.values())
        axes.append(Axis(column, title, standard, choice.in_all_rows(column)))
    check_lengths([each.column for each in axes])
    for written, each in zip(series, axes[1:], strict=True):
        rows = _rows(axes[0], each)
        if not len(rows):
            raise data_error(f"no row has both {spell(written)} and {spell(against)}; check them")
        for axis, name, column in (("x", against, axes[0].column), ("y", written, each.column)):
            if axis in log_axes:
                check_positive(spell(name), column.value[rows], rows)
    plotted = Plotted(axes[0], tuple(axes[1:]), log_axes)
    return Outcome(plotted, faults=binder.doubts)


def _rows(x: Axis, y: Axis) -> Values:
    return numpy.flatnonzero(~numpy.isnan(x.column.value + y.column.value))


def _marks(found: Plotted, number: int, to: Conversion, k: float, label: str) -> list[Mark]:
    x, y = found.x, found.series[number]
    used = _rows(x, y)
    rows = evenly(used)

    def shown(values: Values) -> tuple[float, ...]:
        return tuple(numpy.broadcast_to(values, x.whole.shape)[rows].tolist())

    across, up = (
        shown(k * s) if numpy.any(s) else () for s in (x.standard, y.standard * to.factor)
    )
    points = Points(
        shown(x.column.value), shown(to(y.column.value)), across, up, label, style=number
    )
    unused = (numpy.delete(values, used) for values in (x.whole, to(y.whole)))
    return [points, *hollow_points(next(unused), next(unused), found.log_axes, number)]


def _titles(found: Plotted) -> dict[str, object]:
    return {
        "x": found.x.title,
        "x_unit": found.x.column.unit,
        "series": [each.title for each in found.series],
        "log_axes": "".join(sorted(found.log_axes)),
    }


def show(page: PageWorker, declaration: Declaration, found: Plotted) -> list[Step]:
    """Series of one kind share a panel, in the unit of the first."""
    k = UncertaintySymbols(page.project.convention(declaration)).k
    kinds: dict[object, list[int]] = {}
    for number, each in enumerate(found.series):
        kinds.setdefault(each.column.unit.dimension, []).append(number)
    panels, axes = [], []
    for place, numbers in enumerate(kinds.values()):
        unit, marks = found.series[numbers[0]].column.unit, []
        for number in numbers:
            to = convert(found.series[number].column.unit, unit, f"series {number + 1}")
            marks += _marks(found, number, to, k, f"series{number}" * (len(found.series) > 1))
        height, last = 2.6 if len(kinds) == 1 else 1.7, place == len(kinds) - 1
        log_y = "y" in found.log_axes
        panels.append(Panel(tuple(marks), "x" * last, f"y{place}", height=height, log_y=log_y))
        titles = [found.series[number].title for number in numbers]
        axes.append({"titles": titles, "unit": unit})
    counts = [len(_rows(found.x, each)) for each in found.series]
    choice = page.project.row_choices.get(declaration) or RowChoice()
    facts = {
        "asking": False,
        "plot": Plot(tuple(panels), log_x="x" in found.log_axes),
        "axes": axes,
        "bars": k if any(m.x_errors or m.y_errors for p in panels for m in _drawn(p)) else None,
        "thinned": whole_number(MOST_POINTS) if max(counts) > MOST_POINTS else None,
        "blank": choice.blanks(len(found.x.whole), min(counts)),
    }
    step = page.wording.step(Draft("plot", facts | _titles(found)))
    return [*chosen_rows(page, declaration), step]


def _drawn(panel: Panel) -> list[Points]:
    """The series that are few enough to be drawn with their error bars."""
    return [each for each in panel.marks if isinstance(each, Points) and not each.crowded]


def ask(page: PageWorker, declaration: Declaration, found: Plotted) -> list[Draft]:
    name = page.project.scopes.entry_name(declaration)
    facts = {"working": blank(f"{name}.working", "working", name)}
    return [on_chosen_rows(page, declaration, Draft("plot", facts | _titles(found)))]
