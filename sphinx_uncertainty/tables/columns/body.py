"""The chosen rows of a grid, which all of a table's columns share."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice, zip_longest

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.tables.cells.decimal_marks import Marks, marks_shown
from sphinx_uncertainty.tables.layout.delimiters import CELL, SINGLE, SPACES, split
from sphinx_uncertainty.tables.layout.grids import Floats, Grid, Indices
from sphinx_uncertainty.tables.options import ReadOptions, parse_decimal

_PLAIN = re.compile(r"[-+]?(?:1{1,40}(?:[.,]1{0,40})?|[.,]1{1,40})(?:[eE][-+]?1{1,3})?")


@dataclass(frozen=True, eq=False)
class Body:
    grid: Grid
    #: The line of each row, and its number among the data rows before any were left out.
    lines: Indices
    numbers: Indices
    options: ReadOptions
    #: What keeps every column from being read, such as a second header among the rows.
    fault: UncertaintyError | None

    @cached_property
    def decimal(self) -> str | None:
        return parse_decimal(self.options.decimal)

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
        return [self.grid.split(lines[line]) for line in self.lines.tolist()]

    @cached_property
    def plain(self) -> dict[int, Floats]:
        """The columns of nothing but bare numbers and empty cells, read by NumPy's parser."""
        rows = [self.grid.shapes[shape] for shape in self.tally]
        shapes = {cell for cells in rows for cell in cells}
        bare = {"", *filter(_PLAIN.fullmatch, shapes)}
        mark = self._plain_mark(shapes)
        # The parser doesn't know a pipe table's edges, nor that a cell of words may hold spaces.
        delimiter = self.grid.delimiter
        if not mark or delimiter == "|" or (delimiter in SPACES and not self._splits_plainly()):
            return {}
        # The columns that are filled in the same rows are read together.
        groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for column, cells in enumerate(zip_longest(*rows, fillvalue="")):
            if any(cells) and bare.issuperset(cells):
                groups[tuple(compress(self.tally, cells))].append(column)
        plain: dict[int, Floats] = {}
        for filled, columns in groups.items():
            with suppress(ValueError):  # quotes, or spaces that only the slower reading knows
                plain.update(zip(columns, self._parse(columns, filled, mark).T, strict=True))
        return plain

    def _splits_plainly(self) -> bool:
        texts = (self.grid.texts[shape] for shape in self.tally)
        return all(text.split() == split(text, self.grid.delimiter) for text in texts)

    def _parse(self, columns: list[int], shapes: tuple[int, ...], mark: str) -> Floats:
        import numpy as np

        grid, lines = self.grid, self.lines
        if has_blanks := len(shapes) < len(self.tally):
            filled = np.isin(grid.shape_of[lines], shapes)
            lines = lines[filled]
        first, last = int(lines[0]), int(lines[-1])
        delimiter = None if grid.delimiter in (*SPACES, SINGLE) else grid.delimiter
        unbroken = last - first + 1 == len(lines)
        if (
            unbroken
            and grid.window == (0, None)
            and all(len(grid.shapes[shape]) == len(columns) for shape in shapes)
        ):
            # The parser is faster on one long line than on many short ones.
            values = np.empty((len(lines), len(columns)), order="F")
            for span, data in grid.lines.batches(first, last + 1):
                text = data.decode().replace(mark, ".").replace("\n", delimiter or " ")
                numbers = np.loadtxt([text], delimiter=delimiter, comments=None)
                part = values[span.start - first : span.stop - first]
                part[:] = numbers.reshape(part.shape)
        else:
            texts: Iterable[str] = islice(grid.lines.stream(first), last - first + 1)
            if not unbroken:
                chosen = np.zeros(last + 1, dtype=bool)
                chosen[lines] = True
                texts = compress(texts, chosen[first:].tolist())
            if mark == ",":
                texts = (text.replace(",", ".") for text in texts)
            used = [grid.window[0] + column for column in columns]
            quote = None if delimiter in (None, CELL) else '"'
            values = np.loadtxt(
                texts, delimiter=delimiter, usecols=used, comments=None, ndmin=2, quotechar=quote
            )
            if len(values) != len(lines):
                raise ValueError("a quote that is left open took in the next lines")
        if not has_blanks:
            return values
        spread = np.full((len(self.lines), len(columns)), np.nan)
        spread[filled] = values
        return spread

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
