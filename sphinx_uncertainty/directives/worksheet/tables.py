"""A handout's blank table, for the student's own measurements."""

from __future__ import annotations

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project.own_tables import (
    blank_columns,
    printed_columns,
    rows_asked,
    shown_columns,
    table_id,
)
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.words.symbols import typeset_name
from sphinx_uncertainty.solution.base.blocks import Phrase, Text, blank
from sphinx_uncertainty.solution.equations.notation import symbol_math
from sphinx_uncertainty.solution.steps.tables.data import column_unit, printed_cell
from sphinx_uncertainty.solution.wording.templates import Draft
from sphinx_uncertainty.tables import Column, OwnSizes, Table


def row_layout(project: Project, declaration: Declaration) -> tuple[int, str]:
    """A student's table's number of rows, and its name among tables that grow, if it does."""
    table = project.result(declaration, Table)
    blanks = blank_columns(project.scopes, declaration, table).values()
    group = "" if printed_columns(table, blanks) else table_id(project.scopes, declaration)
    return rows_asked(table, blanks), group


def heading(project: Project, table: Declaration, column: Column) -> Phrase:
    """A column's name. A symbol that ends it is typeset as in the formulas, and a word is not."""
    words, space, last = column.name.rpartition(" ")
    if last and (found := project.find(last, table)) and found.kind is Kind.COLUMN:
        symbol = typeset_name(last)
        if "_" in symbol or "mathrm" not in symbol:
            return (*[Text(words + space)] * bool(words), symbol_math(symbol))
    return (Text(column.name),) if column.name else ()


def table_to_fill(page: PageWorker, declaration: Declaration, table: Table) -> Draft:
    project = page.project
    ids = {c: key for key, c in blank_columns(project.scopes, declaration, table).items()}
    length, group = row_layout(project, declaration)
    columns = []
    for column in shown_columns(table, ids):
        key, name = ids.get(column), column.name or f"#{column.number}"
        cells = [
            blank(
                key, "cell", f"{name} {n + 1}", measured=bool(group or column.text(n)), rows=group
            )
            if key
            else printed_cell(column, n)
            for n in range(length)
        ]
        columns.append(
            {
                "name": Text(column.name),
                "heading": heading(project, declaration, column),
                "number": column.number,
                "unit": column_unit(column, project.settings.units),
                "cells": cells,
                "with_uncertainty": bool(key and OwnSizes.of(column)),
            }
        )
    return Draft("own-table", {"columns": columns, "length": length, "grows": bool(group)})
