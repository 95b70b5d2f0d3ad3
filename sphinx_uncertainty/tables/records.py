"""Tables of words, such as rosters and students' answers: every cell stays text."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sphinx_uncertainty.faults import data_error
from sphinx_uncertainty.tables.layout.delimiters import SINGLE, SPACE, detect_text_delimiter, split
from sphinx_uncertainty.tables.options import ReadOptions, parse_delimiter
from sphinx_uncertainty.tables.saved import files, workbooks


@dataclass(frozen=True)
class Records:
    #: The rows that have any text, with their cells as saved, padded to one length.
    rows: tuple[tuple[str, ...], ...]
    #: The line or the sheet row on which each starts.
    lines: tuple[int, ...]
    #: To write the table back with: a comma and UTF-8 where the file shows none.
    delimiter: str = ","
    encoding: str = "utf-8"


def read_records(path: Path, options: ReadOptions, name: str) -> Records:
    data = files.load(path, name)
    if workbooks.is_workbook(data):
        sheet = next(iter(workbooks.read_sheets(data, options.sheet, name).values())).rows
        return Records(*_filled(enumerate(sheet, 1), name))
    text, encoding = files.decode(data, options, name)
    text, declared = files.declared_delimiter(text)
    delimiter = parse_delimiter(options.delimiter or declared)
    if delimiter is None:
        delimiter = detect_text_delimiter(text)
    return Records(*_filled(_rows(text, delimiter, name), name), delimiter or ",", encoding)


def _rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == SPACE:
        yield from enumerate((split(line, SPACE) for line in text.split("\n")), 1)
        return
    # The last line is there to be swallowed by a quote that is never closed.
    source = io.StringIO(f"{text}\n\0")
    reader = csv.reader(source, delimiter="\0" if delimiter == SINGLE else delimiter)
    line = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith("\n\0"):
                raise csv.Error
            if cells != ["\0"]:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise data_error(
            f"a quotation mark on line {line} of {name} is never closed, or its cell is too long; "
            "correct that cell"
        ) from error


def _filled(
    rows: Iterator[tuple[int, list[str]]], name: str
) -> tuple[tuple[tuple[str, ...], ...], tuple[int, ...]]:
    filled = {line: cells for line, cells in rows if any(cell.strip() for cell in cells)}
    if not filled:
        raise data_error(f"{name} is empty; save the data in it")
    width = max(map(len, filled.values()))
    return tuple((*cells, *[""] * (width - len(cells))) for cells in filled.values()), tuple(filled)
