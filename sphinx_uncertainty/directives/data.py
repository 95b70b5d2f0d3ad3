"""`unc:data`: a table, and how other directives find its columns."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.worksheet.scatter import scatter_of
from sphinx_uncertainty.directives.worksheet.tables import table_to_fill
from sphinx_uncertainty.engine.project.data_tables import read_table, references, texts_of
from sphinx_uncertainty.engine.project.own_tables import ROWS, check_own_table, table_id
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.questions import is_own_table, problem_of
from sphinx_uncertainty.engine.project.scopes import declared_names, table_key
from sphinx_uncertainty.engine.uncertainty.columns import MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.measurands import summarise_readings
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, QuantityHeader
from sphinx_uncertainty.faults import AlreadyReported, Fault, UncertaintyError, quoted
from sphinx_uncertainty.language.columns import Reference, TypedRows, take_reference
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.quantities.sources import split_qualifiers
from sphinx_uncertainty.language.units.model import Unit, same_size
from sphinx_uncertainty.language.words.names import NAME
from sphinx_uncertainty.language.words.numerals import SUPERSCRIPTS, read_power
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.steps.shared.results_json_rows import RowFigures
from sphinx_uncertainty.solution.steps.tables.cells import cells_used
from sphinx_uncertainty.solution.steps.tables.data import columns_given, data_table
from sphinx_uncertainty.solution.wording.templates import Draft
from sphinx_uncertainty.tables import Column, OwnSizes, Table
from sphinx_uncertainty.tables.columns.size_columns import size_columns
from sphinx_uncertainty.tables.refilled import refilled

_SCALE = re.compile(
    rf"[×x*]? ?(?:1(?P<power>[eE][-+]?[0-9]+)|(?P<ten>10(?:\^[-+]?[0-9]+|[{SUPERSCRIPTS}]+))) ?"
)


def compute(project: Project, declaration: Declaration) -> Outcome[Table]:
    project.convention(declaration)
    table = project.scopes.tables.get(declaration) or read_table(
        declaration, project.scopes.pages[declaration.document]
    )
    if is_own_table(declaration):
        check_own_table(project.scopes, declaration, table)
    if isinstance(
        rows := project.replacements.get(table_id(project.scopes, declaration)), TypedRows
    ):
        table = refilled(table, rows.cells, declaration.argument.strip())
    return Outcome(table)


def find_column(project: Project, user: Declaration, reference: Reference) -> Column:
    declaration = project.declaration_of(table_key(reference.table), user)
    return project.result(declaration, Table).find(reference.header)


def find_cells(
    project: Project, user: Declaration, reference: Reference, typed: str, asked: Unit | None
) -> tuple[Column, Unit]:
    """A column and its unit. `typed` follows the reference: a power of ten, a unit, or both."""
    column, typed = find_column(project, user, reference), typed.strip()
    if not typed:
        column.check_unit(str(reference))
    if scale := _SCALE.match(typed):
        power = read_power(scale["power"] or f"×{scale['ten']}")
        column, typed = replace(column, power=power), typed[scale.end() :]
        if column.is_scaled and not typed:
            return column, project.settings.units.read(column.plain_unit)
    return column, _unit_of(project, column, typed, asked)


def _unit_of(project: Project, column: Column, typed: str, asked: Unit | None) -> Unit:
    """The unit typed after the reference, or else the table's own if that is one."""
    units = project.settings.units
    if typed and column.spelling.other:
        with contextlib.suppress(UncertaintyError):
            if _is_same(units.read(typed), units.read(column.spelling.other)):
                return units.read(typed)
    try:
        own = _read_header_unit(project, column.unit)
    except UncertaintyError as error:
        if typed or asked is not None:
            return units.read(typed)
        raise UncertaintyError(
            f"in the column {quoted(column.header)}, {error}, or name its unit with :unit:",
            Fault.UNIT,
        ) from None
    if typed and own and not _is_same(units.read(typed), own) and not column.is_scaled:
        raise UncertaintyError(
            f"the column {quoted(column.header)} is in {own}, not in {typed}; to convert it, "
            "use the option :unit:",
            Fault.UNIT,
        )
    return units.read(typed) if typed else own


def _read_header_unit(project: Project, text: str) -> Unit:
    """A header capitalises words, so "Grams" and "KPa" are read if they are no units as spelt."""
    try:
        return project.settings.units.read(text)
    except UncertaintyError:
        # M is no such slip: Mg and mg are both units.
        if re.match(r"K[^\W\d]|[A-Z][a-z]{3}", text):
            with contextlib.suppress(UncertaintyError):
                return project.settings.units.read(text[0].lower() + text[1:])
        raise


def _is_same(a: Unit, b: Unit) -> bool:
    """As ° and deg are, however each is spelt."""
    return (a.dimension, a.zero) == (b.dimension, b.zero) and same_size(a, b)


def column_readings(
    project: Project, user: Declaration, heading: QuantityHeader, text: str
) -> Measured:
    """The measurand whose `readings` name a column."""
    reference, rest = take_reference(text)
    assert reference is not None
    typed_unit, qualifiers = split_qualifiers(rest)
    column, unit = find_cells(project, user, reference, typed_unit, heading.unit)
    values = column.values()
    is_reading = ~numpy.isnan(values)
    is_reading[column.repeats] = False
    rows = numpy.flatnonzero(is_reading)
    measured = summarise_readings(heading, values[rows].tolist(), column.place(), unit, qualifiers)
    assert measured.readings is not None
    return replace(measured, readings=replace(measured.readings, rows=rows))


def show(page: PageWorker, declaration: Declaration, table: Table) -> list[Step]:
    project, name = page.project, declaration.argument.strip()
    parts = [
        part for part in project.scopes.parts.get(declaration, ()) if _is_mentioned(project, part)
    ]
    markers = [marker for part in parts for marker in page.guarded(part, _publish)]
    used = _used_columns(page, declaration, table, parts)
    unused = _unused_sizes(project, name, table, parts, used)
    for doubt in (*table.doubts, *_blank_groups(declaration, used), *unused):
        page.doubt(declaration, doubt)
    # A student's own table, or a drawn one, stands in for the file.
    is_other = is_own_table(declaration) or declaration.option("vary") is not None
    drafts = [] if is_other else cells_used(table, used, not page.withheld)
    if declaration.option("vary") is not None and not project.replacements:
        scatter_of(project, declaration)
    if "given" not in project.convention(declaration).show:
        # Even where the table is hidden, no row is dropped without a word.
        is_cut = table.extent.left or table.extent.unchosen
        return (page.wording.steps(*drafts) if is_cut else []) + markers
    numbers = {column.number for column in used}
    # Students can't work from rows that their handout leaves out.
    is_task = page.audience.handout and problem_of(project.scopes, declaration) is not None
    whole = is_task and table.length <= ROWS.most
    drafts.insert(0, data_table(name, table, numbers, project.settings.units, whole))
    return page.wording.steps(*drafts, *_stated(project, parts)) + markers


def ask(page: PageWorker, declaration: Declaration, table: Table) -> list[Draft]:
    """Only a student's own table is withheld, and so asked for."""
    parts = page.project.scopes.parts.get(declaration, [])
    for part in parts:
        page.worked.columns.update(q.id for q in page.project.outcome(part).quantities.values())
    return [table_to_fill(page, declaration, table), *_stated(page.project, parts)]


def _stated(project: Project, parts: list[Declaration]) -> list[Draft]:
    results = [project.outcome(part).result for part in parts]
    # The table has said the rest: a column's name and its unit.
    columns = [
        each
        for each in results
        if isinstance(each, MeasuredColumn) and (each.sources or each.name != each.cells.name)
    ]
    return [columns_given(columns)] if columns else []


def _used_columns(
    page: PageWorker, data: Declaration, table: Table, parts: list[Declaration]
) -> dict[Column, bool]:
    """The columns that the page uses, each with whether it types a unit. Reports their doubts."""
    project, name = page.project, data.argument.strip()
    used: dict[Column, bool] = {}
    for user in project.scopes.pages[data.document]:
        if project.scopes.given_of.get(user) in project.scopes.tables and user not in parts:
            continue
        for reference, rest in references(user, name):
            with contextlib.suppress(UncertaintyError, AlreadyReported):
                column = find_column(project, user, reference)
                if column not in table.columns or column in used:
                    continue
                used[column] = rest[:1] not in "±+;"
                named = f"unc:column:: {user.argument.partition(' ±')[0]}"
                named = named if user in parts else str(reference)
                doubts = column.doubts(named, has_unit=used[column])
                if user.kind is Kind.MEASURAND and OwnSizes.of(column):
                    advice = (
                        f"the ± in the cells of {reference} is not used, as readings are judged by "
                        "their scatter; to use it, declare an unc:column and take its weighted_mean"
                    )
                    doubts.append(UncertaintyError(advice, Fault.ADVICE))
                for doubt in [] if project.outcome(user).broken else doubts:
                    page.doubt(user, doubt)
    return used


def _blank_groups(data: Declaration, used: Collection[Column]) -> Iterator[UncertaintyError]:
    """A merged cell, saved as CSV, is a value above blanks, whose rows a formula would lose."""
    full = [column.number for column in used if not column.has_blanks]
    for column in used if data.option("fill") is None else ():
        if column.number < max(full, default=0) and column.heads_groups:
            yield UncertaintyError(
                f"the column {column.mention} has one value for each group of rows, so the other "
                f"rows are left out where it is used; add :fill: #{column.number} to repeat each "
                "value down its group, or :fill: none",
                Fault.AMBIGUOUS,
            )


def _unused_sizes(
    project: Project, name: str, table: Table, parts: list[Declaration], used: Collection[Column]
) -> Iterator[UncertaintyError]:
    """A column that may hold the ± of one that the table declares as exact."""
    results = (project.outcome(part).result for part in parts)
    exact = {r.cells: r.name for r in results if isinstance(r, MeasuredColumn) and not r.sources}
    for each in size_columns([column for column in table.columns if column.is_numeric]):
        if each.owner in exact and each.column not in used:
            own = exact[each.owner]
            line = f"unc:column:: {own} = {name}[#{each.owner.number}]{each.typed(name)}"
            yield UncertaintyError(
                f"the column {each.column.mention} is not taken as the uncertainty of {own}; if it "
                f'is that, add "{line}"',
                Fault.AMBIGUOUS,
            )


def _is_mentioned(project: Project, part: Declaration) -> bool:
    """Whether a column that its table declares has a ± or is used. A logger saves many others."""
    (name,) = declared_names(part)
    outcome = project.outcome(part)
    if isinstance(outcome.result, MeasuredColumn) and outcome.result.sources:
        return True
    # A fault must be reported here even if only another page uses the column.
    pages = project.scopes.pages
    for document in pages if outcome.broken else [part.document]:
        for user in pages[document]:
            is_own = user.kind is Kind.DATA or project.scopes.given_of.get(user) in (
                project.scopes.tables
            )
            if not is_own and name in re.findall(NAME, " ".join(texts_of(user))):
                try:
                    if project.find(name, user) is part:
                        return True
                except (UncertaintyError, AlreadyReported):
                    return True
    return False


def _publish(page: PageWorker, part: Declaration, column: MeasuredColumn) -> list[Step]:
    publish_rows(page, part, column)
    return []


def publish_rows(page: PageWorker, declaration: Declaration, quantity: Quantity) -> None:
    if declaration.option("expect"):
        raise UncertaintyError(
            f"{quantity.name} has a result for each row, so :expect: doesn't fit it; put it on a "
            f"formula such as mean({quantity.name})",
            Fault.EXPECT,
        )
    page.worked.columns.add(quantity.id)
    if page.audience.all_rows:
        rows = RowFigures.of(quantity, page.project.uncertainty(quantity)).records()
        page.record(declaration, quantity).update(unit=str(quantity.unit), rows=rows)
