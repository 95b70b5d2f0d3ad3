"""The ways to read a grid as a table, and which of them has the columns that a page names."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error, quoted
from sphinx_uncertainty.tables.assembly import Layout, assemble, find_layout, narrowed
from sphinx_uncertainty.tables.cells.headers import read_heading
from sphinx_uncertainty.tables.cells.kinds import NUMERIC
from sphinx_uncertainty.tables.extent import cell_range, left_out
from sphinx_uncertainty.tables.layout.delimiters import SPACES
from sphinx_uncertainty.tables.layout.grids import Grid
from sphinx_uncertainty.tables.layout.logs import Log, read_log
from sphinx_uncertainty.tables.layout.reshaping import transposed, with_merges, with_pairs_split
from sphinx_uncertainty.tables.options import ReadOptions, is_on, parse_header, parse_range
from sphinx_uncertainty.tables.saved.sheet_formats import Merge
from sphinx_uncertainty.tables.table import Table

#: The names that a page asks for; None if it takes every column by its header's name.
Wanted = Sequence[str] | None

_MOST_TABLES = 30
#: A longer file is not turned on its side, nor searched for a header, unless the author asks.
_MOST_LINES = 500


@dataclass(frozen=True)
class _View:
    layout: Layout
    #: With all its rows, whatever the rows option says.
    table: Table

    def found(self, names: Sequence[str]) -> tuple[int, int]:
        """How many of the names are those of columns of numbers, and of any columns."""
        fits = [self.table.fitting(name) for name in names]
        return sum(any(c.is_numeric for c in each) for each in fits), sum(map(bool, fits))

    @property
    def cells(self) -> str:
        lines = self.layout.block.rows[self.layout.ending.kept]
        columns = range(len(self.table.columns))
        return cell_range(
            self.layout.grid, lines if len(lines) else self.layout.block.rows, columns
        )


class Views:
    def __init__(self, grid: Grid, options: ReadOptions, merged: Sequence[Merge] = ()) -> None:
        self.options, self.merged, self.header = options, merged, parse_header(options.header)
        self.whole = with_pairs_split(grid)
        filled = self.whole.having(self.whole.every_line(), [bool(s) for s in self.whole.shapes])
        height = int(filled.nonzero()[0][-1]) + 1 if filled.any() else 1
        width = max(1, *map(len, self.whole.shapes))
        self.range = parse_range(options.range, height, width, grid.origin.name)
        self.bounded = self.range.bottom is not None

    def table(self, wanted: Wanted) -> Table:
        """The first view that has all the wanted columns, or else the one that has most."""
        names = [name for name in wanted or () if not re.fullmatch(r"# ?[0-9]+", name)]
        by_position = len(names) < len(wanted or ())
        best: _View | None = None
        fault: UncertaintyError | None = None
        for make in self._makers(bool(names) or wanted is None, by_position):
            try:
                view = make()
            except UncertaintyError as error:
                fault = fault or error
                continue
            if view is None or (fault and not self._suits(view, wanted, names)):
                continue
            if self._suits(view, wanted, names):
                best = view
                break
            best = best if best and best.found(names) >= view.found(names) else view
        if best is None:
            assert fault is not None
            raise fault
        return self._finished(best, wanted or (), names)

    def _suits(self, view: _View, wanted: Wanted, names: Sequence[str]) -> bool:
        if wanted is None:
            return any(c.is_numeric and c.name[:1].isalpha() for c in view.table.columns)
        return view.found(names)[0] == len(names)

    def _makers(self, by_name: bool, by_position: bool) -> Iterator[Callable[[], _View | None]]:
        if is_on(self.options.transpose):
            yield lambda: self._view(transposed(self.whole, self.range, self.merged), self.header)
            return
        log = self._log if self.header is None else None
        # Positions count the cells of a line, so they keep their meaning where spaces part those.
        if log and log.is_mixed and (by_name or by_position):
            keeps_positions = by_position and (self.grid.delimiter in SPACES or not log.is_timed)
            if not keeps_positions:
                yield lambda: self._log_view(log)
        yield lambda: self.first
        if by_name and self.header is None:
            yield from (lambda view=view: view for view in self.others)
            if log:
                yield lambda: self._log_view(log)
            if self.options.transpose is None:
                yield lambda: self.turned

    @cached_property
    def grid(self) -> Grid:
        grid, (top, bottom, left, right) = with_merges(self.whole, self.merged), self.range
        if self.options.range is None:
            return grid
        return grid.within(range(top, bottom or len(grid.lines)), left, right)

    def _view(self, grid: Grid, header: int | None, start: int | None = None) -> _View:
        layout = find_layout(grid, header, self.bounded, start, self.options.rows is not None)
        return _View(layout, assemble(layout, replace(self.options, rows=None, fill=None)))

    @cached_property
    def first(self) -> _View:
        return self._view(self.grid, self.header)

    @cached_property
    def others(self) -> list[_View]:
        """The tables above and below the first, each under a header of its own."""
        views: list[_View] = []
        with suppress(UncertaintyError):
            seen = [self.first]
            for start in self.first.layout.block.starts[:_MOST_TABLES]:
                if start and not any(view.layout.takes(start) for view in seen):
                    with suppress(UncertaintyError):
                        seen.append(view := self._view(self.grid, None, start))
                        views += [view] if view.layout.headings and view.table.length > 1 else []
        return views

    @cached_property
    def turned(self) -> _View | None:
        if len(self.whole.lines) <= _MOST_LINES or self.bounded:
            with suppress(UncertaintyError):
                view = self._view(transposed(self.whole, self.range, self.merged), None)
                names = [column.header for column in view.table.columns if column.header]
                # The labels that every line of a log repeats are no names of rows.
                return view if view.table.length > 1 and len(set(names)) > len(names) // 2 else None
        return None

    @cached_property
    def _log(self) -> Log | None:
        return read_log(self.grid)

    def _log_view(self, log: Log) -> _View:
        view = self._view(log.grid, 1)
        return replace(view, layout=replace(view.layout, left=left_out(self.grid, log.left)))

    def _finished(self, view: _View, wanted: Sequence[str], names: Sequence[str]) -> Table:
        used = [column.number - 1 for name in wanted for column in view.table.fitting(name)]
        layout, table = narrowed(view.layout, used, self.bounded), view.table
        if layout is not view.layout or layout.left or self.options.rows or self.options.fill:
            table = assemble(layout, self.options)
        doubts = list(table.doubts)
        if layout.grid.lines is self.grid.lines and not (self.header or self.options.range):
            doubts += self._elsewhere(view, names) if names else self._several(view, wanted)
        return replace(table, doubts=tuple(doubts), advice=lambda name: self._advice(view, name))

    def _elsewhere(self, view: _View, names: Sequence[str]) -> list[UncertaintyError]:
        """A note, if another table in the file has all the names too."""
        for other in self.others:
            if other is not view and all(other.table.has_exactly(name) for name in names):
                message = (
                    f"{view.table.name} has {quoted(names[0])} in two tables, and the first of "
                    f"these was read; choose with :range: {view.cells} or :range: {other.cells}"
                )
                return [UncertaintyError(message, Fault.AMBIGUOUS)]
        return []

    def _several(self, view: _View, wanted: Sequence[str]) -> list[UncertaintyError]:
        """With no name to go by, a larger table of the same shape below the first is a doubt."""
        largest = view.layout.block.largest
        if wanted and not self.options.rows and view.layout.ending.doubt is None:
            for other in self.others:
                if other.layout.takes(largest) and not view.layout.takes(largest):
                    raise data_error(
                        f"{view.table.name} holds several tables; choose one with "
                        f":range: {other.cells} or :range: {view.cells}"
                    )
        return []

    def _advice(self, view: _View, name: str) -> str:
        """Where else in the file a missing column's name stands, with the option that reads it."""
        again = "read it with another unc:data, which has"
        for other in () if is_on(self.options.transpose) else self._every_table():
            if other is not view and other.found([name])[0]:
                if other.layout.grid.origin.transposed:
                    return f"; it names a row, so {again} :transpose:"
                return f"; it is in another table, so {again} :range: {other.cells}"
        for line, text in enumerate(self.whole.lines[:_MOST_LINES]):
            is_new = line + 1 != self.header and not is_on(self.options.transpose)
            if is_new and name.casefold() in text.casefold():
                with suppress(UncertaintyError):
                    cells = self.grid.cells(line)
                    is_named = any(name == read_heading(cell).name for cell in cells)
                    is_words = NUMERIC.isdisjoint(self.whole.kinds_at(line))
                    if is_named and is_words and self._view(self.grid, line + 1).found([name])[0]:
                        return f"; if line {line + 1} is the header, add :header: {line + 1}"
        return ""

    def _every_table(self) -> Iterator[_View]:
        with suppress(UncertaintyError):
            yield self.first
        yield from self.others
        if self.turned:
            yield self.turned
