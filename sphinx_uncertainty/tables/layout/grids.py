"""Lines of cells, looked at by shape.

A line's shape is its text with every digit replaced by 1. A long file has few shapes, so each is
split and classified once, and the lines themselves are only touched by NumPy.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING, TypeAlias

from sphinx_uncertainty.faults import UncertaintyError, data_error
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.tables.cells.kinds import NUMERIC, CellKind, kind_of
from sphinx_uncertainty.tables.layout.delimiters import CELL, SPACES, comment_end, is_rule, split
from sphinx_uncertainty.tables.layout.lines import Lines
from sphinx_uncertainty.tables.options import column_letters
from sphinx_uncertainty.tables.saved.encodings import Doubt

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Indices: TypeAlias = "NDArray[np.intp]"
Floats: TypeAlias = "NDArray[np.float64]"

_TO_SHAPE = bytes.maketrans(b"023456789", b"111111111")


@dataclass(frozen=True)
class Origin:
    """Where the lines came from, for messages."""

    name: str
    line_numbers: Sequence[int]
    inline: bool = False
    sheet: bool = False
    doubt: Doubt | None = None

    #: The grid's rows are the file's columns.
    transposed: bool = False
    #: Then, the file's line for each of the grid's columns.
    across: Sequence[int] = ()
    #: The grid's rows are the rounds of a log, which ends on this line.
    log_end: int = 0
    #: The workbook's name and the sheet's, where `name` has both.
    file: str = ""
    title: str = ""
    #: Blank lines were dropped, and show only as gaps among the line numbers.
    has_gaps: bool = False

    def where(self, line: int) -> str:
        if self.transposed:
            return f"column {column_letters(self.line_numbers[line])}"
        return f"{'sheet row' if self.sheet else 'line'} {self.line_numbers[line]}"

    def error(self, message: str, line: int) -> UncertaintyError:
        if self.doubt and self.doubt.touches(message):
            message += f" ({self.doubt.advice})"
        is_located = self.inline and not self.transposed
        return data_error(message, self.line_numbers[line] if is_located else None)


@dataclass(frozen=True, eq=False)
class Grid:
    origin: Origin
    lines: Lines
    delimiter: str
    #: For each line, its index in `shapes` and `kinds`. Comments and blank lines have no cells.
    shape_of: Indices
    shapes: list[list[str]]
    kinds: list[tuple[CellKind, ...]]
    #: Which shapes are comments.
    comments: list[bool]
    #: The whole text of each shape.
    texts: list[str]
    #: The file's columns that the grid has, from the first up to the last, if not all.
    window: tuple[int, int | None] = (0, None)
    #: The line and column of each cell that only repeats the merged cell above it.
    repeats: frozenset[tuple[int, int]] = frozenset()

    def cells(self, line: int) -> list[str]:
        text = self.lines[line]
        return self.split(text[comment_end(text) :])

    def every_line(self) -> Indices:
        import numpy as np

        return np.arange(len(self.lines))

    def split(self, text: str) -> list[str]:
        return split(text, self.delimiter)[slice(*self.window)]

    def within(self, lines: range, first: int, last: int | None) -> Grid:
        """The same grid with only these lines filled, and only the columns from first to last."""
        import numpy as np

        shapes = [cells if any(cells := whole[first:last]) else [] for whole in self.shapes]
        shape_of = np.full_like(self.shape_of, len(shapes))
        shape_of[lines.start : lines.stop] = self.shape_of[lines.start : lines.stop]
        start, stop = self.window
        return replace(
            self,
            shape_of=shape_of,
            shapes=[*shapes, []],
            kinds=[
                *(k[first:last] if s else () for k, s in zip(self.kinds, shapes, strict=True)),
                (),
            ],
            comments=[*self.comments, False],
            texts=[*self.texts, ""],
            window=(start + first, stop if last is None else start + last),
        )

    def offset(self, shape: int, column: int) -> int:
        """The byte at which a cell starts, in every line of this shape; -1 if it isn't found."""
        text, start, end = self.texts[shape], 0, 0
        for cell in split(text, self.delimiter)[: self.window[0] + column + 1]:
            start = text.find(cell, end)
            end = start + len(cell) if start >= 0 else end
        return len(text[:start].encode()) if start >= 0 else -1

    def kinds_at(self, line: int) -> tuple[CellKind, ...]:
        return self.kinds[int(self.shape_of[line])]

    def tally(self, lines: Indices) -> dict[int, int]:
        """How many of the lines have each shape."""
        import numpy as np

        found = self.shape_of[lines]
        if len(found) and (found == found[0]).all():
            return {int(found[0]): len(found)}
        if len(lines) < len(self.shapes):
            shapes, counts = np.unique(found, return_counts=True)
        else:
            counts = np.bincount(found)
            shapes, counts = counts.nonzero()[0], counts[counts > 0]
        return dict(zip(shapes.tolist(), counts.tolist(), strict=True))

    def having(self, lines: Indices, by_shape: Sequence[bool]) -> NDArray[np.bool_]:
        import numpy as np

        if all(by_shape) or not any(by_shape):
            return np.full(len(lines), by_shape[0])
        return np.array(by_shape, dtype=bool)[self.shape_of[lines]]


def make_grid(lines: Lines, delimiter: str, origin: Origin) -> Grid:
    import numpy as np

    index: dict[bytes, int] = defaultdict(count().__next__)
    shape_of = np.empty(len(lines), np.intp)
    for span, text in lines.batches(0, len(lines)):
        masked, size = text.translate(_TO_SHAPE), span.stop - span.start
        first, _, rest = masked.partition(b"\n")
        # Each line is like the next, as in most of a logger's file.
        if masked.startswith(rest) and len(masked) + 1 == size * (len(first) + 1):
            shape_of[span] = index[first]
        else:
            shape_of[span] = np.fromiter(map(index.__getitem__, masked.split(b"\n")), np.intp, size)
    texts = [shape.decode() for shape in index]
    comments = [bool(comment_end(text)) for text in texts]
    shapes = [[] if skip else _cells(t, delimiter) for t, skip in zip(texts, comments, strict=True)]
    limits.TABLE_COLUMNS.check(max(map(len, shapes)))
    kinds = [tuple(map(kind_of, cells)) for cells in shapes]
    return Grid(origin, lines, delimiter, shape_of, shapes, kinds, comments, texts)


def _cells(line: str, delimiter: str) -> list[str]:
    if is_rule(line):
        return []
    cells = split(line, delimiter)
    return cells if any(cells) else []


def join_cells(rows: Sequence[Sequence[str]]) -> Lines:
    return Lines("\n".join(CELL.join(row).replace("\n", " ").replace("\r", " ") for row in rows))


def join_quoted(source: Lines, delimiter: str) -> Lines:
    """Put a quoted cell that spans lines on its first line, and leave the others blank."""
    if not delimiter or delimiter in SPACES or b'"' not in source.data:
        return source
    # Usually only the header is quoted.
    lines = source.data[: source.data.rindex(b'"') + 1].decode().split("\n")
    lines[-1] = source[len(lines) - 1]
    opens = re.compile(rf'(?:^|{re.escape(delimiter)})"[^"]+$')
    odd = [number for number, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    joined: list[str] = []
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        rest = lines[first + 1 : last + 1]
        # A stray quote must not swallow rows of readings.
        starts = (split(line.split('"')[0], delimiter) for line in rest)
        if opens.search(lines[first]) and not any(
            len(cells) > 1 and any(kind_of(cell) in NUMERIC for cell in cells) for cells in starts
        ):
            joined = joined or list(source)
            joined[first : last + 1] = [" ".join([lines[first], *rest]), *[""] * len(rest)]
    return Lines("\n".join(joined)) if joined else source


def cut_at_gutters(lines: Lines, aligned: Sequence[int], width: int) -> Lines | None:
    """Cut lines where all of them have white space, if that makes `width` columns."""
    filled = {
        position
        for line in aligned
        for position, character in enumerate(lines[line].expandtabs())
        if character != " "
    }
    starts = sorted(position for position in filled if position - 1 not in filled)
    if len(starts) != width:
        return None
    cut = list(lines)
    for line in aligned:
        text = lines[line].expandtabs()
        cells = [text[a:b] for a, b in zip(starts, [*starts[1:], len(text)], strict=True)]
        cut[line] = CELL.join(cells)
    return Lines("\n".join(cut))
