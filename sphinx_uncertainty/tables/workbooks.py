"""The cells of an xlsx, xls or ods sheet, as text."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from functools import reduce
from xml.etree import ElementTree

from sphinx_uncertainty.faults import UncertaintyError, quoted
from sphinx_uncertainty.tables.files import check_size
from sphinx_uncertainty.tables.options import data_error

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_ERROR_CELL = re.compile(
    rb'<c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)([0-9]+)"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)'
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def hides_errors(data: bytes) -> bool:
    """Whether a cell that shows an error such as #DIV/0! reads as a blank: in xls and ods."""
    if not data.startswith(_ZIP):
        return True
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "xl/workbook.xml" not in archive.namelist()


def read_sheets(
    data: bytes, wanted: str | None, name: str, mark: str = "."
) -> dict[str, list[list[str]]]:
    """The rows of the wanted sheet, or of every visible sheet that has any, by the sheet's name."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(_ZIP):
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
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for row, column, error in _errors(data, title):
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = error
            if any(cell != "" for row in rows for cell in row):
                sheets[title] = [[_text(cell, mark) for cell in row] for row in rows]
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


def _errors(data: bytes, title: str) -> Iterator[tuple[int, int, str]]:
    """The cells of an xlsx sheet that show an error such as #DIV/0!, blank to calamine."""
    if not data.startswith(_ZIP):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        try:
            sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            targets = {link.get("Id"): link.get("Target", "") for link in links}
            sheet = {sheet.get("name"): sheet.attrib for sheet in sheets}[title]
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            content = archive.read(posixpath.join("xl", targets[link]).lstrip("/"))
        except (KeyError, ElementTree.ParseError):
            return  # an ods file
    if b't="e"' in content:
        for letters, number, error in _ERROR_CELL.findall(content):
            column = reduce(lambda total, letter: 26 * total + letter - ord("@"), letters, 0)
            yield int(number) - 1, column - 1, error.decode()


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
