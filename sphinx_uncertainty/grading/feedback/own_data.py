"""A student's own table in their feedback: its cells as they were typed, and its plots."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from markupsafe import Markup

from sphinx_uncertainty.directives.worksheet.tables import heading
from sphinx_uncertainty.engine.project.own_tables import shown_columns
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.feedback.steps import phrase_html, steps_html
from sphinx_uncertainty.grading.marking.mark_records import shortened
from sphinx_uncertainty.grading.typed.lists import split_list
from sphinx_uncertainty.grading.typed.measurements import Measurements
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.solution.base.blocks import Phrase, Picture, Step, Text, plain
from sphinx_uncertainty.solution.base.plots import Panel, Plot, Points
from sphinx_uncertainty.solution.base.worked_page import WorkedPage
from sphinx_uncertainty.solution.steps.tables.data import column_unit
from sphinx_uncertainty.tables import Column, Table

_FEWEST_IN_A_SERIES = 4


def table_facts(
    course: Course,
    declaration: Declaration,
    measurements: Measurements,
    cells: Mapping[str, str],
    page: WorkedPage,
) -> dict[str, object]:
    """The figures that are drawn from the table are taken out of `page`, to stand beside it."""
    blanks, own = course.own_tables[declaration], measurements.tables[declaration]
    sample = course.declared.result(declaration, Table)
    columns = shown_columns(sample, blanks.values())
    typed: dict[int, list[str]] = {}
    for key, column in blanks.items():
        with suppress(UncertaintyError):
            typed[column.number] = split_list(cells.get(key, ""))
    read = own.rows.cells if own.rows else ()

    def cell(row: int, column: Column) -> dict[str, object]:
        number = read[row][column.number - 1] if row < len(read) else ""
        text = course.locale.numbers(number) if column.is_numeric else number
        if column.number in typed:
            text = "".join(typed[column.number][row : row + 1])
        return {"text": shortened(text), "unread": not number and (text or row in own.spoilt)}

    length = max([len(read), *map(len, typed.values())])
    figures = _taken_figures(course, declaration, page)
    titles = {each.number: _title(course, declaration, each) for each in columns}
    table = measurements.project.outcome(declaration).result
    if not figures and isinstance(table, Table):
        with suppress(UncertaintyError):
            figures = _series_figures(course, table, titles)
    return {
        "heads": [Markup(phrase_html(each)) for each in titles.values()],
        "rows": [[cell(row, each) for each in columns] for row in range(length)],
        "flags": {flag.kind for key in blanks if (flag := measurements.flags.get(key))},
        "figures": Markup(f'<div class="unc-solution">{steps_html(figures)}</div>'),
    }


def _title(course: Course, table: Declaration, column: Column) -> Phrase:
    name = heading(course.declared, table, column) or (Text(f"#{column.number}"),)
    unit = column_unit(column, course.settings.units)
    return (*name, Text(" ("), unit, Text(")")) if unit else name


def _taken_figures(course: Course, table: Declaration, page: WorkedPage) -> list[Step]:
    """Each with the sentences after it in its step, which are its caption."""
    figures = []
    for each in course.scopes.pages[table.document]:
        if each.kind not in (Kind.FIT, Kind.PLOT):
            continue
        steps = page.steps.get(each.serial, []) if table in course.declared.behind(each) else []
        for place, step in enumerate(steps):
            at = next((n for n, b in enumerate(step.blocks) if isinstance(b, Picture)), None)
            if at is not None:
                figures.append(Step(step.name, (), step.blocks[at:]))
                steps[place] = replace(step, blocks=step.blocks[:at])
    return figures


def _series_figures(course: Course, table: Table, titles: Mapping[int, Phrase]) -> list[Step]:
    """Each column against the first, if that is a quantity which only rises or only falls."""
    import numpy

    columns = [each for each in table.own_columns if each.is_numeric and each.number in titles]
    if len(columns) < 2 or not columns[0].unit:  # It may only number the trials.
        return []
    x, figures = columns[0].values(), []
    steps = numpy.diff(x[numpy.isfinite(x)])
    if numpy.count_nonzero(steps) + 1 < _FEWEST_IN_A_SERIES or steps.min() < 0 < steps.max():
        return []
    for each in columns[1:]:
        rows = numpy.isfinite(x + each.values())
        points = Points(tuple(x[rows].tolist()), tuple(each.values()[rows].tolist()))
        words = ("x", titles[columns[0].number]), ("y", titles[each.number])
        alt = "; ".join(plain(title) for _, title in reversed(words))
        picture = Picture(Plot((Panel((points,), "x", "y"),)), words, alt, course.locale.comma)
        figures += [Step("plot", (), (picture,))] if rows.any() else []
    return figures
