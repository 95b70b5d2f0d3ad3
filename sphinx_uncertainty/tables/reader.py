"""A file or an inline table to a Table."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sphinx_uncertainty.faults import UncertaintyError, data_error, quoted
from sphinx_uncertainty.tables.cells.kinds import NUMERIC, kind_of
from sphinx_uncertainty.tables.layout.delimiters import CELL, detect_delimiter
from sphinx_uncertainty.tables.layout.grids import Origin, join_cells, join_quoted, make_grid
from sphinx_uncertainty.tables.layout.lines import Lines
from sphinx_uncertainty.tables.layout.quoted_rows import unquoted_rows
from sphinx_uncertainty.tables.options import ReadOptions, parse_decimal, parse_delimiter
from sphinx_uncertainty.tables.saved import files, workbooks
from sphinx_uncertainty.tables.saved.encodings import find_doubt
from sphinx_uncertainty.tables.sheet_notes import sheet_notes
from sphinx_uncertainty.tables.table import Table
from sphinx_uncertainty.tables.views import Views, Wanted


def read_file(path: Path, options: ReadOptions, name: str, wanted: Wanted = ()) -> Table:
    """`wanted` has the names that the page asks for, which choose among a file's tables."""
    options.check()
    data = files.load(path, name)
    if workbooks.is_workbook(data):
        return _read_workbook(data, options, name, wanted)
    text, encoding = files.decode(data, options, name)
    del data
    doubt = find_doubt(text, encoding) if options.encoding is None else None
    text, declared = files.declared_delimiter(text)
    text, in_quotes = unquoted_rows(text, options, name, wanted)
    lines = Lines(text)
    del text
    options = replace(options, delimiter=options.delimiter or declared)
    table = _read_text(lines, options, Origin(name, range(1, len(lines) + 1), doubt=doubt), wanted)
    table = replace(table, doubts=(*table.doubts, *in_quotes))
    if doubt:
        note = f"{quoted(doubt.words[0])} in {name} may be garbled: {doubt.advice}."
        return replace(table, remarks=(note,))
    return table


def read_lines(
    lines: Sequence[str],
    options: ReadOptions,
    name: str,
    line_numbers: Sequence[int],
    wanted: Wanted = (),
) -> Table:
    """Read an inline table. Its `header` option counts these lines from 1."""
    options.check()
    if not any(line.strip() for line in lines):
        raise data_error(f"{name} is empty; type its rows below it, or give the file option")
    if options.sheet is not None or options.encoding is not None:
        raise data_error(f"{name} is typed in the page; remove the sheet and encoding options")
    if parse_delimiter(options.delimiter) == "\t" and not any("\t" in line for line in lines):
        options = replace(options, delimiter=None)  # the tabs have become spaces by now
    origin = Origin(name, tuple(line_numbers), inline=True, has_gaps=True)
    return _read_text(Lines("\n".join(lines)), options, origin, wanted)


def _read_text(lines: Lines, options: ReadOptions, origin: Origin, wanted: Wanted) -> Table:
    delimiter = parse_delimiter(options.delimiter)
    if delimiter is None:
        delimiter = detect_delimiter(lines, parse_decimal(options.decimal), origin.name)
    return Views(make_grid(join_quoted(lines, delimiter), delimiter, origin), options).table(wanted)


def _read_workbook(data: bytes, options: ReadOptions, name: str, wanted: Wanted) -> Table:
    """The first sheet with numbers, or a later one if only that has the wanted columns."""
    sheets = workbooks.read_sheets(data, options.sheet, name, parse_decimal(options.decimal) or ".")
    numeric = [
        title
        for title, sheet in sheets.items()
        if any(kind_of(cell) in NUMERIC for row in sheet.rows for cell in row)
    ]

    def read(title: str) -> Table:
        sheet = sheets[title]
        origin = Origin(name, range(1, len(sheet.rows) + 1), sheet=True)
        if len(sheets) > 1:
            long_name = f"the sheet {quoted(title)} of {name}"
            origin = replace(origin, name=long_name, file=name, title=title)
        grid = make_grid(join_cells(sheet.rows), CELL, origin)
        table = Views(grid, options, sheet.merged).table(wanted)
        remarks = list(sheet_notes(table, data, sheet.hidden))
        if others := ", ".join(quoted(other) for other in numeric if other != title):
            remarks.append(
                f"Only {origin.name} was read; the sheet option chooses another: {others}."
            )
        return replace(table, remarks=tuple(remarks))

    first, *later = numeric or list(sheets)[:1]
    table = read(first)
    if wanted and not any(map(table.fitting, wanted)):
        for title in later:
            with suppress(UncertaintyError):
                if all(map((other := read(title)).fitting, wanted)):
                    return other
    return table
