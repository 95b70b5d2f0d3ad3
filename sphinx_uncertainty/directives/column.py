"""`unc:column`: a measurand with one value for each row of a table."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy

from sphinx_uncertainty.directives.data import find_cells, publish_rows
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.plausibility.measurands import unshifted
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.scopes import table_key
from sphinx_uncertainty.engine.uncertainty.columns import ColumnSource, MeasuredColumn
from sphinx_uncertainty.engine.uncertainty.measurands import OWN, in_unit, with_source
from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error, quoted
from sphinx_uncertainty.language.columns import Reference, take_reference
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.sources import read_source
from sphinx_uncertainty.language.units.model import ONE
from sphinx_uncertainty.language.words.names import NAME, read_name
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.steps.tables.data import columns_given
from sphinx_uncertainty.solution.wording.templates import Draft
from sphinx_uncertainty.tables import Column, OwnSizes

#: The label of the cells' own ±, where the column has another ± besides.
_CELLS = "cells"


def compute(project: Project, declaration: Declaration) -> Outcome[MeasuredColumn]:
    name, _, right = declaration.argument.partition("=")
    reference, rest = take_reference(right)
    if reference is None:
        raise UncertaintyError(
            f"can't read the column {quoted(declaration.argument)}; "
            'write it like "L = runs[Length] ± 1 mm"'
        )
    heading = project.heading(declaration, read_name(name))
    typed_unit, sign, own = spell_plus_minus(rest).partition("±")
    if not sign and "poisson" in typed_unit.partition(";")[2].lower():
        typed_unit, _, said = typed_unit.partition(";")
        sign, own = "±", f"sqrt({heading.name}); {said}"
    typed_unit, absolute = re.subn(r"; ?absolute *$", "", typed_unit)
    if ";" in typed_unit:
        raise UncertaintyError(f"{heading.name} has qualifiers but no ±; add its uncertainty")
    cells, unit = find_cells(project, declaration, reference, typed_unit, heading.unit)
    if numpy.isnan(cells.values()).all():
        raise data_error(f"{reference} holds no numbers; check its name")
    plain = in_unit(heading, cells.values(), unit, cells.place(), bool(absolute))
    data = project.declaration_of(key := table_key(reference.table), declaration)
    column = MeasuredColumn(
        **vars(plain),
        heading=heading,
        reference=reference,
        cells=cells,
        cell_unit=unit,
        table=project.scopes.id_of(data, key),
    )
    doubts = [*unshifted(column, column.conversion)]
    if not sign and (stated := cells.heading.uncertainty):
        if data in project.scopes.tables:
            sign, own = "±", re.sub(r"^sqrt\(\w+\)", f"sqrt({heading.name})", stated)
        elif not declaration.body:
            advice = (
                f"the ± in the header {cells.mention} is not applied to {heading.name}; add "
                f'"± {stated}" after {reference}, or give the table the option :columns:'
            )
            doubts.append(UncertaintyError(advice, Fault.AMBIGUOUS))
    if sizes := OwnSizes.of(cells):
        column = _with_own_sizes(project, column, sizes, _CELLS if sign else OWN)
    lines = [(f"{OWN}: ± {own}", declaration.line)] if sign else []
    lines += declaration.statements()
    for text, number in lines:
        try:
            column = _with_source(project, declaration, column, text)
        except UncertaintyError as error:
            raise error.at(number) from None
    column = _sharing_merged_cells(column)
    return Outcome(column, {heading.name: column}, tuple(doubts))


def _sharing_merged_cells(column: MeasuredColumn) -> MeasuredColumn:
    """A merged cell is one measurement, so its rows all have the error of the first."""
    if not column.cells.repeats or not column.sources:
        return column
    from scipy.sparse import csr_array

    rows = numpy.arange(len(column.value))
    firsts = numpy.maximum.accumulate(numpy.where(numpy.isin(rows, column.cells.repeats), 0, rows))
    mixing = csr_array((numpy.ones(len(rows)), (rows, firsts)), (len(rows), len(rows)))
    sources = (replace(s, mixing=mixing) if s.error.per_row else s for s in column.sources)
    return replace(column, sources=tuple(sources))


def _with_own_sizes(
    project: Project, column: MeasuredColumn, sizes: OwnSizes, label: str
) -> MeasuredColumn:
    qualifier = "; standard" if sizes.are_standard else ""
    typed = read_source(f"{label}: ± 1{qualifier}", project.settings.units)
    added = with_source(column, typed, sizes.values())
    stated = ColumnSource(typed, sizes, column.reference)
    return replace(column, sources=added.sources, stated=(stated,))


def _with_source(
    project: Project, user: Declaration, column: MeasuredColumn, line: str
) -> MeasuredColumn:
    start = re.search(rf"(?:±|=) ?(?={NAME} ?\[)", line := spell_plus_minus(line))
    reference, rest = take_reference(line[start.end() :]) if start else (None, "")
    if start is None or reference is None:
        typed = read_source(line, project.settings.units)
        named = project.named_in(typed.terms, user, column.name)
        stated, added = ColumnSource(typed, named=named), with_source(column, typed, named=named)
    else:
        typed_unit, mark, qualifiers = rest.partition(";")
        sizes, unit = find_cells(project, user, reference, typed_unit, None)
        typed = read_source(
            f"{line[: start.end()]} 1 {unit or ONE}{mark}{qualifiers}", project.settings.units
        )
        _check_sizes(column, sizes, reference)
        stated = ColumnSource(typed, sizes, reference)
        added = with_source(column, typed, sizes.values())
    return replace(column, unit=added.unit, sources=added.sources, stated=(*column.stated, stated))


def _check_sizes(column: MeasuredColumn, cells: Column, reference: Reference) -> None:
    sizes = cells.values()
    if len(sizes) != len(column.value):
        raise data_error(
            f"{reference} has {len(sizes)} rows and {column.reference} has {len(column.value)}; "
            "take both from one table"
        )
    bad = numpy.flatnonzero(~(sizes >= 0) & ~numpy.isnan(column.value))
    if len(bad):
        state = "blank" if numpy.isnan(sizes[bad[0]]) else "negative"
        raise data_error(
            f"the uncertainty in row {cells.body.numbers[bad[0]]} of {reference} is {state}; "
            "give its size there, or leave the row out with :rows:"
        )


def show(page: PageWorker, declaration: Declaration, measured: MeasuredColumn) -> list[Step]:
    publish_rows(page, declaration, measured)
    return page.wording.steps(*_listed(page, declaration))


def ask(page: PageWorker, declaration: Declaration, measured: MeasuredColumn) -> list[Draft]:
    """A column of a student's own table is stated, but its sample's numbers aren't published."""
    page.worked.columns.add(measured.id)
    return _listed(page, declaration)


def _listed(page: PageWorker, declaration: Declaration) -> list[Draft]:
    """Columns that are declared one after the other are given as one list, by the last of them."""
    project = page.project
    declarations = project.scopes.pages[declaration.document]
    run = [at := declarations.index(declaration)]

    def joins(position: int) -> bool:
        pair = declarations[position - 1 : position + 1] if position else []
        if (
            len(pair) < 2
            or not pair[1].continues
            or any(each.kind is not Kind.COLUMN or each in project.scopes.given_of for each in pair)
        ):
            return False
        if any(project.outcome(each).broken for each in pair):
            return False
        first, second = (project.result(each, MeasuredColumn).convention for each in pair)
        return first.plus_minus == second.plus_minus

    if joins(at + 1):
        return []
    while joins(run[0]):
        run.insert(0, run[0] - 1)
    columns = [project.result(declarations[position], MeasuredColumn) for position in run]
    columns = [each for each in columns if "given" in each.convention.show]
    return [columns_given(columns)] if columns else []
