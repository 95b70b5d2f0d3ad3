"""One table of a grid: where it lies, and then its columns."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING

from sphinx_uncertainty.faults import data_error
from sphinx_uncertainty.tables.cells.headers import Heading
from sphinx_uncertainty.tables.cells.kinds import NUMERIC, CellKind
from sphinx_uncertainty.tables.columns.body import Body
from sphinx_uncertainty.tables.columns.column import Column
from sphinx_uncertainty.tables.extent import Extent, Left, cell_range, left_out
from sphinx_uncertainty.tables.layout.blocks import (
    Block,
    excerpt,
    find_block,
    may_be_header,
    part_of,
)
from sphinx_uncertainty.tables.layout.choice import choose_rows, uneven, width_fault
from sphinx_uncertainty.tables.layout.delimiters import CELL, SPACES
from sphinx_uncertainty.tables.layout.endings import Ending, find_ending
from sphinx_uncertainty.tables.layout.grids import Grid, cut_at_gutters, make_grid
from sphinx_uncertainty.tables.layout.headings import find_headings
from sphinx_uncertainty.tables.layout.reshaping import filled_down
from sphinx_uncertainty.tables.options import NO_HEADER, ReadOptions, spell_rows
from sphinx_uncertainty.tables.table import Table

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Layout:
    grid: Grid
    block: Block
    headings: list[Heading]
    ending: Ending
    #: The columns of one of several tables that stand side by side.
    panel: range | None = None
    #: For a log, whose grid has only its readings: the lines that gave none.
    left: Left | None = None

    @property
    def width(self) -> int:
        return max(self.block.profile.width, len(self.headings))

    def takes(self, line: int) -> bool:
        """Whether a line lies within the table, or in the header just above it."""
        ending = self.ending
        lines = self.block.rows[ending.kept | ending.doubtful | ending.repeated]
        return bool(len(lines)) and lines[0] - 2 <= line <= lines[-1]


def find_layout(
    grid: Grid, header: int | None, bounded: bool, start: int | None, has_rows: bool
) -> Layout:
    """`header` is the author's option. `start` asks for the table that begins on that line.

    `has_rows` says that the author chooses the rows, from any section of the file.
    """
    import numpy as np

    origin = grid.origin
    if header and header >= len(grid.lines):
        raise data_error(f"{origin.name} has no data below line {header}; check the header option")
    grid = _with_readings(grid)
    block = find_block(grid, start or header, has_rows)
    if start:  # The tables above it are left out too.
        above = grid.every_line()[:start]
        above = above[grid.having(above, [not NUMERIC.isdisjoint(kinds) for kinds in grid.kinds])]
        block = replace(block, around=np.union1d(above, block.around))
    headings = [] if header == NO_HEADER else find_headings(grid, block, header and header - 1)
    if header is None and not headings and may_be_header(grid, block):
        line = int(block.rows[0])
        raise origin.error(
            f"{excerpt(grid, line)} in {origin.name} could be its header or its first row; "
            f"add the option :header: {line + 1} or :header: none",
            line,
        )
    layout = Layout(grid, block, headings, find_ending(grid, block, bounded))
    rows = block.rows[layout.ending.kept | layout.ending.doubtful]
    is_whole = grid.window == (0, None)
    if grid.delimiter in SPACES and is_whole and len(uneven(grid, rows, layout.width)):
        aligned = sorted(set(rows.tolist()) - set(block.breaks))
        if cut := cut_at_gutters(grid.lines, aligned, layout.width):
            return replace(layout, grid=make_grid(cut, CELL, origin))
    return layout


def _with_readings(grid: Grid) -> Grid:
    """In a file with no numbers, the times are the readings that mark the table's rows."""
    if any(not NUMERIC.isdisjoint(kinds) for kinds in grid.kinds):
        return grid
    read_as = {CellKind.STAMP: CellKind.NUMBER}
    return replace(grid, kinds=[tuple(read_as.get(k, k) for k in kinds) for kinds in grid.kinds])


def narrowed(layout: Layout, used: Collection[int], bounded: bool) -> Layout:
    """Tables side by side end each by itself, so look again at the one that has these columns."""
    import numpy as np

    grid, rows, headings = layout.grid, layout.block.rows, layout.headings
    filled = {n for shape in grid.tally(rows) for n, cell in enumerate(grid.shapes[shape]) if cell}
    filled |= {n for n, heading in enumerate(headings) if heading.header}
    runs = groupby(range(max(filled) + 1), filled.__contains__)
    panels = [list(columns) for is_filled, columns in runs if is_filled]
    own = next((each for each in panels if set(used) <= set(each)), None)
    if not used or own is None or len(panels) < 2:
        return layout
    part = grid.within(range(len(grid.lines)), own[0], own[-1] + 1)
    if (block := part_of(part, layout.block)) is None:
        return layout
    found, places = find_ending(part, block, bounded), np.searchsorted(rows, block.rows)
    ending = replace(Ending.empty(len(rows)), is_alike=found.is_alike)
    ending.kept[places], ending.doubtful[places] = found.kept, found.doubtful
    ending.repeated[places] = found.repeated
    ending.doubt = None if found.doubt is None else int(places[found.doubt])
    ending.noted = [range(places[each[0]], places[each[-1]] + 1) for each in found.noted]
    numbered = part.having(rows, [not NUMERIC.isdisjoint(kinds) for kinds in part.kinds])
    is_same = not (numbered & (layout.ending.kept != ending.kept)).any()
    if is_same and layout.ending.doubt is None and not (layout.ending.noted or found.noted):
        return layout
    return replace(layout, ending=ending, panel=range(own[0], own[-1] + 1))


def assemble(layout: Layout, options: ReadOptions) -> Table:
    grid, block, headings = layout.grid, layout.block, layout.headings
    if options.fill is not None and options.fill.strip().lower() != "none":
        grid = _filled(layout, options)
    choice = choose_rows(grid, block, layout.ending, options.rows)
    lines, numbers = block.rows[choice.chosen], choice.chosen.nonzero()[0] + 1 + block.offset
    fault = choice.fault or width_fault(grid, lines, len(headings), layout.width, options)
    columns = _columns(Body(grid, lines, numbers, options, fault), headings)
    extent = _extent(layout, choice.chosen, columns)
    return Table(grid.origin.name, columns, len(lines), (), extent, choice.doubts, layout.panel)


def _filled(layout: Layout, options: ReadOptions) -> Grid:
    """The grid with the blanks filled in the columns that the fill option names."""
    table = assemble(layout, replace(options, fill=None, rows=None))
    copies = []
    for name in (options.fill or "").split(","):
        column, source = table.find(name.strip()), None
        for row, line in enumerate(column.body.lines.tolist()):
            if column.text(row):
                source = line
            elif source is not None:
                copies.append((source, line, column.number - 1))
    return filled_down(layout.grid, copies)


def _columns(body: Body, headings: list[Heading]) -> tuple[Column, ...]:
    rows = [body.grid.shapes[shape] for shape in body.tally]
    rows.append([heading.header for heading in headings])
    width = max(map(len, rows))
    while not any(len(cells) >= width and cells[width - 1] for cells in rows):
        width -= 1
    headings = [*headings, *[Heading()] * (width + 1)]
    return tuple(
        Column(body, headings[index], index + 1, _may_hold_units(headings[index + 1]))
        for index in range(width)
    )


def _may_hold_units(heading: Heading) -> bool:
    words = heading.name.casefold().replace("_", " ").split()
    return not words or words[-1] in ("unit", "units", "einheit", "unité", "unidad")


def _extent(layout: Layout, chosen: NDArray[np.bool_], columns: tuple[Column, ...]) -> Extent:
    import numpy as np

    grid, rows, ending = layout.grid, layout.block.rows, layout.ending
    origin, lines = grid.origin, rows[chosen]
    table = ending.kept | ending.doubtful
    unused = rows[~chosen & ~table & ~ending.repeated]
    body = columns[0].body
    filled = [n for n in range(len(columns)) if any(body.shapes(n).values())] or [0]
    headers = np.diff(ending.repeated, prepend=False) & ending.repeated
    span = layout.panel or range(filled[0], filled[-1] + 1)
    is_whole = not (origin.sheet or origin.transposed or layout.panel) and grid.window == (0, None)
    last = origin.line_numbers[lines[-1]]
    if origin.log_end and chosen[-1]:
        last = origin.log_end
    return Extent(
        file="" if origin.inline else origin.file or origin.name,
        sheet=origin.title,
        cells="" if is_whole or origin.log_end else cell_range(grid, lines, span),
        lines=(origin.line_numbers[lines[0]], last),
        form="rows" if origin.transposed else "labels" if origin.log_end else "",
        left=layout.left or left_out(grid, np.union1d(layout.block.around, unused).tolist()),
        unchosen=spell_rows(((table & ~chosen).nonzero()[0] + 1).tolist()),
        repeats=int(headers[(rows > lines[0]) & (rows <= lines[-1])].sum()),
    )
