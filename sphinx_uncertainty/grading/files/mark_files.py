"""marks.csv, which teachers edit, and which is read back so that their work is never lost.

Each row ends with a record of what the marker itself put in it, as a URL's query:
`format=1&student=007&total=6&density.rho=6`. A cell that differs from its record was entered by
hand. Being plain ASCII inside the row, the record survives sorting, copying and any re-saving.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from sphinx_uncertainty.engine.project.questions import Question
from sphinx_uncertainty.faults import data_error, quoted
from sphinx_uncertainty.grading.draws import normal_id
from sphinx_uncertainty.grading.files.headings import clean
from sphinx_uncertainty.grading.files.renumbering import ADVICE, Moves, moves_for
from sphinx_uncertainty.grading.files.rosters import Directory, Student, without_zeros
from sphinx_uncertainty.grading.files.spreadsheets import (
    as_text,
    csv_bytes,
    decimal_mark,
    from_text,
)
from sphinx_uncertainty.tables import ReadOptions, read_records
from sphinx_uncertainty.tables.cells.kinds import is_summary

FORMAT = 1
RECORD = "record (do not edit)"
_BEFORE = ("student", "name", "total", "possible")
_AFTER = ("notes",)
#: In a record, in place of the answer that a mark was given for, where that is no longer known.
RENUMBERED = "renumbered"
_COMMENT = " comment"


@dataclass(frozen=True)
class Row:
    student: str
    #: By the column's title: the name, the total, each question's mark, and so on.
    cells: dict[str, str]
    #: What the marker wrote; None where the teacher added the row or deleted its record.
    record: dict[str, str] | None = None
    #: The cells of the teacher's own columns.
    own: tuple[str, ...] = ()


@dataclass(frozen=True)
class MarkFile:
    #: By `normal_id`.
    rows: dict[str, Row] = field(default_factory=dict)
    own_titles: tuple[str, ...] = ()
    #: Lines above the header, and rows that are no student's, such as a mean.
    preamble: tuple[tuple[str, ...], ...] = ()
    loose: tuple[Row, ...] = ()
    delimiter: str = ","
    decimal: str = "."

    def comments(self, student: str) -> dict[str, str]:
        """What the teacher has for the student to read, by question."""
        row = self.rows.get(normal_id(student))
        cells = zip(map(clean, self.own_titles), row.own if row else (), strict=False)
        return {
            title[: -len(_COMMENT)]: from_text(cell).strip()
            for title, cell in cells
            if title.lower().endswith(_COMMENT) and cell.strip()
        }


def comment_title(question: str) -> str:
    return question + _COMMENT


def read_mark_file(
    path: Path, asked: Sequence[Question], students: Sequence[str], notify: Callable[[str], object]
) -> MarkFile:
    """`students` are this run's ids. A file that can't be understood raises an error."""
    if not path.exists() or not path.stat().st_size:
        return MarkFile()
    records = read_records(path, ReadOptions(), path.name)
    titles = [[clean(cell).casefold() for cell in row] for row in records.rows]
    start = next((n for n, row in enumerate(titles) if "student" in row or RECORD in row), None)
    if start is None or "student" not in titles[start]:
        raise data_error(f'{path.name} has no column "student"; give the ids that title again')
    header, body = records.rows[start], records.rows[start + 1 :]
    questions, moves = [each.id for each in asked], _moves(body, asked, path.name)
    if moves.to:
        notify(f"The marks in {path.name} went with their questions: {moves.words()}. {ADVICE}")
        header = tuple(_moved_title(clean(title), moves) for title in header)
    places = _places(header, [*_BEFORE, *questions, *_AFTER, RECORD], body)
    own = [
        n
        for n, title in enumerate(header)
        if n not in places.values() and (title.strip() or any(row[n].strip() for row in body))
    ]
    found = []
    for cells in body:
        named = {title: cells[n].strip() for title, n in places.items()}
        if record := _record(named.pop(RECORD, ""), path.name):
            record = _moved_record(record, moves)
        found.append(Row(clean(named["student"]), named, record, tuple(cells[n] for n in own)))
    rows: dict[str, Row] = {}
    loose = []
    for row in _identified(found, students):
        if row.student and normal_id(row.student) not in rows:
            rows[normal_id(row.student)] = row
            continue
        loose.append(row)
        if row.student:
            notify(
                f"{path.name} has a second row for {quoted(row.student)}. It is kept at the end, "
                "but only the first counts."
            )
    marks = (row.cells.get(key, "") for row in found for key in ("total", *questions))
    return MarkFile(
        rows,
        tuple(header[n] for n in own),
        records.rows[:start],
        tuple(loose),
        records.delimiter,
        decimal_mark(marks, records.delimiter),
    )


def _moves(body: Sequence[Sequence[str]], questions: Sequence[Question], name: str) -> Moves:
    """Every row's record lists the questions of the last run."""
    records = (_record(cell, name) for row in body for cell in row if cell.startswith("format="))
    record = next(filter(None, records), {})
    ids = [key.removeprefix("seen ") for key in record if key.startswith("seen ")]
    sums = {key: record[f"words {key}"] for key in ids if f"words {key}" in record}
    return moves_for(ids, sums, questions)


def _moved_title(title: str, moves: Moves) -> str:
    key = title.removesuffix(_COMMENT)
    new = moves.to.get(key, key)
    return title.replace(key, new) if new else f"{title} (removed)"


def _moved_record(record: dict[str, str], moves: Moves) -> dict[str, str]:
    moved = {}
    for label, text in record.items():
        what, _, key = label.partition(" ")
        if what in ("seen", "for") and key in moves.unsure:
            text = f"{RENUMBERED}/{text.partition('/')[2]}"
        if new := moves.to.get(key, key or what):
            moved[f"{what} {new}" if key else label] = text
    return moved


def _places(
    header: Sequence[str], wanted: Sequence[str], body: Sequence[Sequence[str]]
) -> dict[str, int]:
    titles = [clean(title) for title in header]
    places = {title: titles.index(title) for title in wanted if title in titles}
    for column, title in enumerate(titles):
        for key in (key for key in wanted if key not in places and column not in places.values()):
            # A code page without Greek letters saves each as a question mark.
            lossy = re.sub(r"[^\x00-\x7f]", "?", key)
            is_record = key == RECORD and any(row[column].startswith("format=") for row in body)
            if title.casefold() in (key.casefold(), lossy.casefold()) or is_record:
                places[key] = column
    return places


def _record(cell: str, name: str) -> dict[str, str] | None:
    record = dict(parse_qsl(cell, keep_blank_values=True))
    if not {"format", "student"} <= set(record):
        return None
    if record["format"] != str(FORMAT):
        raise data_error(f"{name} is in another format than {FORMAT}; update sphinx-uncertainty")
    return record


def _identified(rows: Sequence[Row], students: Sequence[str]) -> list[Row]:
    """Each row under its student's true id, whatever a spreadsheet has made of that."""
    records = {normal_id(row.record["student"]): row.record for row in rows if row.record}
    ids = {key: record["student"] for key, record in records.items()}
    ids |= {normal_id(student): student for student in students}
    directory = Directory(map(Student, ids.values()))

    def evident(row: Row) -> str:
        recorded = row.record["student"] if row.record else ""
        shown = row.student.removeprefix("'")
        if recorded and without_zeros(shown) == without_zeros(as_text(recorded).removeprefix("'")):
            return recorded
        return found.id if shown and (found := directory.find(shown)) else ""

    claimed = [evident(row) for row in rows]
    named = []
    for row, student in zip(rows, claimed, strict=True):
        # The id may have become a date or 1.23E+11, unless the row is a copy of another.
        if not student and row.record and row.record["student"] not in claimed:
            student = row.record["student"]
        elif not student and not is_summary(row.student):
            student, row = row.student, replace(row, record=None)
        record = records.get(normal_id(student), row.record)
        named.append(replace(row, student=student, record=record))
    return named


def mark_file_bytes(file: MarkFile, questions: Sequence[str]) -> bytes:
    titles = [*_BEFORE, *questions, *_AFTER]
    lines: list[Sequence[str]] = [*file.preamble, [*titles, *file.own_titles, RECORD]]
    for row in [*file.rows.values(), *file.loose]:
        own = [*row.own, *[""] * (len(file.own_titles) - len(row.own))]
        record = ""
        if row.record is not None and row not in file.loose:
            record = urlencode({"format": FORMAT, "student": row.student} | row.record)
        lines.append([*(row.cells.get(title, "") for title in titles), *own, record])
    return csv_bytes(lines, file.delimiter)
