"""Where a table's readings came from, what was left, and how its times and units were read."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from sphinx_uncertainty.faults import UncertaintyError, printable
from sphinx_uncertainty.solution.base.blocks import Text
from sphinx_uncertainty.solution.wording.templates import Draft

if TYPE_CHECKING:
    from sphinx_uncertainty.tables import Column, Table


def cells_used(table: Table, used: Mapping[Column, bool], quoting: bool) -> list[Draft]:
    """`used` says of each column that the page uses whether the page gives it a unit.

    Without `quoting`, the lines that were left are not quoted, since they may hold an answer.
    """
    extent = table.extent
    left = extent.left and {
        "kind": extent.left.kind,
        "places": Text(_spans(extent.left.places)),
        "count": extent.left.count,
        "excerpt": Text(printable(extent.left.excerpt) if quoting else ""),
    }
    columns = [facts for column in used if (facts := _reading(column, used[column]))]
    if not (extent.file or left or extent.unchosen or extent.repeats or columns):
        return []
    facts = {
        "file": Text(extent.file.replace("\\", "/").rpartition("/")[2]),
        "sheet": Text(extent.sheet),
        "cells": Text(extent.cells),
        "first": Text(str(extent.lines[0])),
        "last": Text(str(extent.lines[1])),
        "form": extent.form,
        "repeats": extent.repeats,
        "left": left,
        "unchosen": Text(_spans(extent.unchosen)),
        "columns": columns,
    }
    return [Draft("cells", facts)]


def _spans(typed: str) -> str:
    return typed.replace("-", "–")


def _reading(column: Column, has_unit: bool) -> dict[str, object]:
    """How a column was read, where its cells and its header don't say so themselves."""
    facts: dict[str, object] = {"merged": bool(column.repeats)}
    with suppress(UncertaintyError):  # It is reported where the column is used.
        if column.is_time:
            times = column.times
            facts.update(timed=True, dated=times.dated, clock=times.clock, wrapped=times.wrapped)
    if column.spelling.other == column.saved_unit != "" and not has_unit:
        facts.update(saved=Text(column.saved_unit), unit=Text(column.unit))
    if not any(facts.values()):
        return {}
    plain = dict.fromkeys(("timed", "dated", "clock", "wrapped", "saved", "unit"), "")
    return plain | facts | {"name": Text(printable(column.name)[:40] or f"#{column.number}")}
