"""The cells of an xlsx, xls or ods sheet, as text."""

from __future__ import annotations

import io
import zipfile
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sphinx_uncertainty.faults import UncertaintyError, data_error, quoted
from sphinx_uncertainty.tables.saved.files import check_size
from sphinx_uncertainty.tables.saved.sheet_formats import ZIP, Merge, SheetMarks, read_marks

_COMPOUND = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    rows: list[list[str]]
    #: The rows that the spreadsheet doesn't show, counted from zero.
    hidden: list[int]
    merged: list[Merge]


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _COMPOUND))


def hides_percents(data: bytes) -> bool:
    """Whether a cell that shows 85 % reads as 0.85: in xls."""
    return data.startswith(_COMPOUND)


def hides_errors(data: bytes) -> bool:
    """Whether a cell that shows an error such as #DIV/0! reads as a blank: in xls and ods."""
    if not data.startswith(ZIP):
        return True
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "xl/workbook.xml" not in archive.namelist()


def read_sheets(data: bytes, wanted: str | None, name: str, mark: str = ".") -> dict[str, Sheet]:
    """The wanted sheet, or every visible sheet that has any rows, by the sheet's name."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_size(sum(member.file_size for member in archive.infolist()), name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
        if wanted is not None:
            titles = [_title(wanted.strip(), book.sheet_names, name)]
        sheets = {}
        for title in titles:
            saved = book.get_sheet_by_name(title)
            rows = saved.to_python(skip_empty_area=False)
            marks = read_marks(data, title, len(rows), max(map(len, rows), default=0))
            if any(map(any, texts := _as_shown(rows, marks, mark))):
                merged = saved.merged_cell_ranges or marks.merged
                sheets[title] = Sheet(texts, marks.hidden, merged)
    except UncertaintyError:
        raise
    except (CalamineError, zipfile.BadZipFile, OSError, ValueError, OverflowError) as error:
        raise data_error(
            f"{name} is damaged, has a password, or is no spreadsheet; save it again as xlsx or CSV"
        ) from error
    if not sheets:
        which = name if wanted is None else f"the sheet {quoted(wanted)} of {name}"
        raise data_error(f"{which} is empty; save the data in it")
    return sheets


def _as_shown(rows: list[list[Any]], marks: SheetMarks, mark: str) -> list[list[str]]:
    texts = [[_text(cell, mark) for cell in row] for row in rows]
    for row, column in (*marks.percents, *marks.errors):
        if row < len(rows) and column < len(rows[row]):
            if error := marks.errors.get((row, column)):
                texts[row][column] = error
            elif type(cell := rows[row][column]) in (int, float):
                texts[row][column] = _text(100.0 * cell, mark) + "%"
    return texts


def _title(wanted: str, titles: list[str], name: str) -> str:
    for title in sorted(titles, key=lambda title: title != wanted):
        if title.strip().casefold() == wanted.casefold():
            return title
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    if numbered := by_number.get(wanted.removeprefix("#")):
        return numbered
    raise data_error(
        f"{name} has no sheet {quoted(wanted)}; its sheets are {', '.join(map(quoted, titles))}"
    )


def _text(cell: object, mark: str) -> str:
    if isinstance(cell, float):
        # A spreadsheet shows 15 digits; what lies beyond them is the noise of binary fractions.
        return f"{cell:.15g}".replace(".", mark)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(cell)
