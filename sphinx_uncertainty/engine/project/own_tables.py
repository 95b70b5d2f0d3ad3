"""A table that students fill in, or that is drawn for each: its columns, and their ids."""

from __future__ import annotations

import re
import zlib
from collections.abc import Collection
from typing import TYPE_CHECKING

from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.questions import problem_of
from sphinx_uncertainty.engine.project.scopes import Scopes, declared_names
from sphinx_uncertainty.faults import option_error
from sphinx_uncertainty.language.columns import TypedRows
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.words.limits import Limit

if TYPE_CHECKING:
    from sphinx_uncertainty.tables import Column, Table

ROWS = Limit("the rows that a student fills in, is marked on or is drawn", 500, "keep to fewer")
#: A handout has as many blank rows as the sample, up to this. On a screen, students add more.
_MOST_ROWS = 25


def table_id(scopes: Scopes, declaration: Declaration) -> str:
    """Like "lab.runs[]", since a table and a quantity may share a name."""
    return scopes.id_of(declaration, declared_names(declaration)[0])


def named_columns(declaration: Declaration, option: str, table: Table) -> list[Column]:
    """The columns that the option lists or, if it lists none, every column of numbers."""
    names = [each for each in (declaration.option(option) or "").split(",") if each.strip()]
    chosen = [table.find(name) for name in names] or [c for c in table.own_columns if c.is_numeric]
    if not chosen or not all(each.is_numeric for each in chosen):
        raise option_error(
            f"{option} needs columns of numbers; name only those, and type sample values in them"
        )
    return [column for column in table.columns if any(column is each for each in chosen)]


def blank_columns(scopes: Scopes, declaration: Declaration, table: Table) -> dict[str, Column]:
    """By ids like "lab.runs.L". A column without a name of its own goes by its number."""
    prefix = table_id(scopes, declaration).removesuffix("[]")
    names = [re.sub(r"\W+", "_", each.name).strip("_") for each in table.columns]
    blanks = {}
    for column in named_columns(declaration, "student", table):
        name = names[column.number - 1]
        blanks[f"{prefix}.{name if name and names.count(name) == 1 else column.number}"] = column
    return blanks


def check_own_table(scopes: Scopes, declaration: Declaration, table: Table) -> None:
    if not problem_of(scopes, declaration):
        raise option_error(
            "a student's own table needs an unc:problem; use one in place of unc:example"
        )
    if declaration.option("vary") is not None:
        raise option_error("a table is either filled in or drawn; keep one of :student: and :vary:")
    blanks = blank_columns(scopes, declaration, table)
    ROWS.check(rows_asked(table, blanks.values()))
    for column in blanks.values():  # A sample's cell that can't be read is the author's fault.
        column.values()


def drawn_table(project: Project, declaration: Declaration) -> dict[str, str]:
    """A drawn table's first cells and a checksum of all, by its id, as a saved handout has them."""
    names = declared_names(declaration)
    key = project.scopes.ids.get((declaration, names[0]), "") if names else ""
    rows = project.replacements.get(key)
    if declaration.option("vary") is None or not isinstance(rows, TypedRows):
        return {}
    text = "; ".join(" ".join(row) for row in rows.cells)
    return {key: f"{' '.join(rows.cells[0])} … ({zlib.crc32(text.encode()):08x})"}


def printed_columns(table: Table, blanks: Collection[Column]) -> list[Column]:
    """Those that the handout gives, such as labels. A table that has any can't gain rows."""
    numbers = {column.number for column in blanks}
    others = (column for column in table.own_columns if column.number not in numbers)
    return [each for each in others if len(each.blank_rows()) < table.length]


def shown_columns(table: Table, blanks: Collection[Column]) -> list[Column]:
    return sorted([*blanks, *printed_columns(table, blanks)], key=lambda each: each.number)


def rows_asked(table: Table, blanks: Collection[Column]) -> int:
    return table.length if printed_columns(table, blanks) else min(table.length, _MOST_ROWS)
