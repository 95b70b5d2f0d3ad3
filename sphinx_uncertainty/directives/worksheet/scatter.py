"""What `:vary:` keeps of a table and what it draws anew: each cell's centre, and its scatter."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy

from sphinx_uncertainty.directives import open_project
from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.fitting.fit import Fit
from sphinx_uncertainty.engine.project.own_tables import ROWS, named_columns, table_id
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.uncertainty.columns import MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.model import Measured
from sphinx_uncertainty.engine.uncertainty.rows import row_variance
from sphinx_uncertainty.faults import option_error
from sphinx_uncertainty.language.columns import TypedRows, take_reference
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.tables import Column, Table
from sphinx_uncertainty.tables.refilled import plain_rows, with_value


@dataclass(frozen=True)
class Scatter:
    """For each row, in the unit of the cells. A row whose size is zero stays as it is."""

    centres: Values
    sizes: Values


def scatter_of(project: Project, declaration: Declaration) -> dict[int, Scatter]:
    """By a column's number, from the first of the manual's three rules that fits the column."""
    table = project.result(declaration, Table)
    ROWS.check(table.length)
    users = [
        each
        for each in project.scopes.pages[declaration.document]
        if declaration in project.behind(each) and not project.outcome(each).broken
    ]
    results = [project.outcome(each).result for each in users]
    columns = {
        table.columns[each.cells.number - 1]: each
        for each in results
        if isinstance(each, MeasuredColumn) and each.cells.body is table.columns[0].body
    }
    wanted, are_named = named_columns(declaration, "vary", table), declaration.option("vary")
    found: dict[Column, Scatter] = {}
    settings: set[Column] = set()
    for fit in (each for each in users if each.kind is Kind.FIT):
        slopes = {each: _slopes(project, declaration, fit, each) for each in columns}
        settings.update(column for column, each in slopes.items() if each is None)
        moved = {c: s for c, s in slopes.items() if c in wanted and s is not None and s.any()}
        found = _about_fit(project.result(fit, Fit), moved) | found
    found = dict(_about_means(project, table, users)) | found
    for column, measured in columns.items():
        # Unless the author names them, the settings that a fit is drawn against stay as they are.
        if column not in found and (are_named or column not in settings):
            found[column] = _about_itself(project, measured, column)
    varied = {c.number: s for c in wanted if (s := found.get(c)) and numpy.any(s.sizes > 0)}
    lacking = [each.mention for each in wanted if each.number not in varied]
    if not varied or (lacking and are_named):
        raise option_error(
            f"vary finds no scatter to draw in {', '.join(lacking)}; on this page, fit the column, "
            "use it as readings, or give it a ±"
        )
    return varied


def _slopes(project: Project, data: Declaration, fit: Declaration, column: Column) -> Values:
    """The change in each row of a fit's left side for a change of one in the column's cell.

    None for a column that is on the model's side.
    """
    rows, step = plain_rows(project.result(data, Table)), 10.0 ** (column.place() - 2)
    for row, value in zip(rows, column.values().tolist(), strict=True):
        if value == value:
            row[column.number - 1] = with_value(row[column.number - 1], f"{value + step:.15g}")
    replacement = {table_id(project.scopes, data): TypedRows(tuple(map(tuple, rows)))}
    old = project.result(fit, Fit)
    new = open_project(project.scopes, project.settings, replacement).outcome(fit).result
    if not isinstance(new, Fit) or any(
        not numpy.array_equal(values, new.problem.values[key])
        for key, values in old.problem.values.items()
    ):
        return None
    if len(old.left.value) != len(rows):  # It fits the means of groups.
        return numpy.zeros(len(rows))
    return numpy.nan_to_num((new.left.value - old.left.value) / step)


def _about_fit(fit: Fit, slopes: Mapping[Column, Values]) -> dict[Column, Scatter]:
    """The fit's residuals and their standard deviation, taken back to the cells to first order."""
    if not slopes:
        return {}
    # Trials that are averaged all move; of the two ends of a difference, only the last.
    last = slopes[max(slopes, key=lambda each: each.number)]
    moved = [column for column, each in slopes.items() if numpy.allclose(each, last, 1e-3, 0)]
    residuals, sizes = numpy.zeros(len(last)), numpy.zeros(len(last))
    residuals[fit.rows] = fit.residuals
    sizes[fit.rows] = (
        fit.residual_sd if fit.chi2 is None else fit.sigma * (fit.chi2 / fit.dof) ** 0.5
    )
    slope = numpy.where(last == 0, numpy.inf, last * len(moved))
    centres = sum(each.values() for each in moved) / len(moved) - residuals / slope
    return dict.fromkeys(moved, Scatter(centres, sizes / abs(slope) * len(moved) ** 0.5))


def _about_means(
    project: Project, table: Table, users: Sequence[Declaration]
) -> Iterator[tuple[Column, Scatter]]:
    for user in users:
        measured = project.outcome(user).result
        reference, _ = take_reference(user.option("readings") or "")
        if reference and isinstance(measured, Measured) and measured.readings:
            values = (column := table.find(reference.header)).values()
            centres = numpy.full(table.length, numpy.nanmean(values))
            yield column, Scatter(centres, numpy.full(table.length, numpy.nanstd(values, ddof=1)))


def _about_itself(project: Project, measured: MeasuredColumn, column: Column) -> Scatter:
    """With the part of its uncertainty that differs from row to row."""
    sizes = row_variance(measured.sources, project.correlations(measured)) ** 0.5
    sizes = sizes * 10.0**-measured.cells.power
    if measured.conversion:
        sizes = sizes / measured.conversion.factor
    return Scatter(column.values(), numpy.broadcast_to(sizes, (column.values().size,)))
