"""The chosen rows of a grid, which all of a table's columns share."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.tables.delimiters import SINGLE, SPACES, split
from sphinx_uncertainty.tables.grids import Floats, Grid, Indices
from sphinx_uncertainty.tables.marks import Marks, marks_shown

_PLAIN = re.compile(r"[-+]?(?:1{1,40}(?:[.,]1{0,40})?|[.,]1{1,40})(?:[eE][-+]?1{1,3})?")


@dataclass(frozen=True, eq=False)
class Body:
    grid: Grid
    #: The line of each row, and its number among the data rows before any were left out.
    lines: Indices
    numbers: Indices
    decimal: str | None
    #: What keeps every column from being read, such as a second header among the rows.
    fault: UncertaintyError | None

    def where(self, row: int) -> str:
        origin = self.grid.origin
        line = "" if origin.inline else f" ({origin.where(self.lines[row])})"
        return f"row {self.numbers[row]} of {origin.name}{line}"

    def cell(self, row: int, column: int) -> str:
        cells = self.grid.cells(self.lines[row])
        return cells[column] if column < len(cells) else ""

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for cells in self._split]

    def shapes(self, column: int) -> dict[int, str]:
        """The shape of the column's cell in each shape of line."""
        rows = self.grid.shapes
        return {s: rows[s][column] if column < len(rows[s]) else "" for s in self.tally}

    @cached_property
    def tally(self) -> dict[int, int]:
        return self.grid.tally(self.lines)

    @cached_property
    def marks(self) -> Marks:
        return marks_shown({cell for cells in self._split for cell in cells})

    @cached_property
    def _split(self) -> list[list[str]]:
        lines = list(self.grid.lines)
        return [split(lines[line], self.grid.delimiter) for line in self.lines.tolist()]

    @cached_property
    def plain(self) -> dict[int, Floats]:
        """The columns of nothing but bare numbers, read at once by NumPy's parser."""
        import numpy as np

        rows = [self.grid.shapes[shape] for shape in self.tally]
        columns = [
            index
            for index, cells in enumerate(zip(*rows, strict=False))
            if all(map(_PLAIN.fullmatch, set(cells)))
        ]
        mark = self._plain_mark({cell for cells in rows for cell in cells})
        delimiter = self.grid.delimiter
        if delimiter in SPACES and len(columns) < max(map(len, rows)):
            return {}  # a cell of words may hold spaces
        if not columns or not mark or delimiter == "|":
            return {}
        first, last = int(self.lines[0]), int(self.lines[-1])
        lines: Iterable[str] = islice(self.grid.lines.stream(first), last - first + 1)
        if last - first + 1 > len(self.lines):
            chosen = np.zeros(last + 1, dtype=bool)
            chosen[self.lines] = True
            lines = compress(lines, chosen[first:].tolist())
        if mark == ",":
            lines = (line.replace(",", ".") for line in lines)
        try:
            values = np.loadtxt(
                lines,
                delimiter=None if delimiter in (*SPACES, SINGLE) else delimiter,
                usecols=columns,
                comments=None,
                ndmin=2,
            )
        except ValueError:
            return {}  # quotes, or spaces that only the slower reading knows
        return {column: values[:, index] for index, column in enumerate(columns)}

    def _plain_mark(self, shapes: set[str]) -> str | None:
        """The decimal mark, if the shapes leave no doubt about it."""
        delimiter = self.grid.delimiter
        if delimiter.strip(" ") and any(delimiter in shape for shape in shapes):
            return None
        numbers = [shape for shape in shapes if not re.search(r":|[.].*[.]", shape)]
        commas = any(re.search(r"1,1|^[-+]?,1", shape) for shape in numbers)
        if not commas and not any(shape.endswith("1,") for shape in numbers):
            return "." if self.decimal != "," else None
        points = any("." in shape for shape in numbers if _PLAIN.fullmatch(shape))
        shown = self.decimal == "," or (not self.decimal and marks_shown(shapes).decimal == {","})
        return "," if shown and not points and delimiter != "," else None
