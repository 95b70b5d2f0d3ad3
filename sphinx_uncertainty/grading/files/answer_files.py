"""One file of answers, a table or a saved handout, as what each student entered in it."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sphinx_uncertainty.faults import data_error, quoted
from sphinx_uncertainty.grading.files.class_tables import Notify, read_class_table
from sphinx_uncertainty.grading.files.headings import (
    clean,
    identity_columns,
    is_address,
    is_decoration,
    squeezed,
)
from sphinx_uncertainty.grading.files.mark_files import RECORD
from sphinx_uncertainty.grading.files.question_columns import answer_columns, ids_in
from sphinx_uncertainty.grading.files.quiz_exports import as_attempts
from sphinx_uncertainty.grading.files.renumbering import NUMBERED_ID
from sphinx_uncertainty.grading.files.timestamps import Stamp, read_stamps, time_column
from sphinx_uncertainty.grading.files.word_answers import is_word, read_word
from sphinx_uncertainty.tables import ReadOptions, Records
from sphinx_uncertainty.tables.saved import files, workbooks

FORMAT = 1
_TITLE_ROWS = 30
_ANONYMOUS = ("anonymous", "anonym", "anonyme", "anonimo")


@dataclass(frozen=True)
class Entry:
    where: str
    #: The id, which may be blank, and then any others, such as an email address.
    ids: tuple[str, ...]
    name: str
    cells: dict[str, str]
    #: A table's row, and not a saved handout.
    is_row: bool
    stamp: Stamp | None = None
    #: The numbers that a saved handout showed, by id.
    givens: dict[str, str] = field(default_factory=dict)
    #: The address that a form or a quiz recorded, which is surer than an id that was typed.
    email: str = ""
    #: For a Word file, the words in each box, beside any picture.
    captions: dict[str, str] | None = None


def read_entries(
    path: Path, name: str, fields: Sequence[str], notify: Notify, encoding: str | None = None
) -> list[Entry]:
    """`fields` are the ids that the course asks for."""
    data = files.load(path, name)
    if is_word(data):
        return [_word(data, name, fields, notify)]
    if path.suffix.lower() in (".doc", ".docx", ".odt"):
        raise data_error(f"{name} can't be opened as a Word handout; have it saved as .docx")
    if not workbooks.is_workbook(data):
        text, _ = files.decode(data, ReadOptions(), name)
        if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
            return [_handout(text, name, notify)]
    elif path.suffix.lower() == ".zip":
        raise data_error(f"{name} is an archive; unpack it, and name the folder")
    records = as_attempts(read_class_table(path, name, notify, encoding), name, fields, notify)
    return list(_rows(records, name, fields, notify))


def _word(data: bytes, name: str, fields: Sequence[str], notify: Notify) -> Entry:
    filled = read_word(data, name, fields, notify)
    cells = dict(filled.cells)
    student, person = (clean(cells.pop(key, "")) for key in ("student", "name"))
    (stamp,) = read_stamps([filled.saved], name)
    givens = {_text(key): _text(each) for key, each in filled.givens.items()}
    return Entry(name, (student,), person, cells, False, stamp, givens, captions=filled.captions)


def _handout(text: str, name: str, notify: Notify) -> Entry:
    try:
        saved = json.loads(text, parse_int=str, parse_float=str)  # Digits stay as typed.
    except (ValueError, RecursionError):
        saved = None
    if isinstance(saved, dict) and "marks" in saved and "answers" not in saved:
        raise data_error(f"{name} holds marks, and not answers; if they are yours, give --marks")
    if not isinstance(saved, dict) or not isinstance(saved.get("answers"), dict):
        raise data_error(f"{name} is damaged or holds no saved answers; have it saved again")
    if saved.get("format") != str(FORMAT):
        raise data_error(f"{name} is in another format than {FORMAT}; update sphinx-uncertainty")
    cells = {}
    for key, cell in saved["answers"].items():
        if isinstance(cell, list) and all(isinstance(each, str) for each in cell):
            cell = "; ".join(cell)
        if not isinstance(cell, str | None):
            notify(f"{name}: the answer to {quoted(_text(key))} is no text, and is left out.")
        cells[_text(key)] = _text(cell)
    student, person = (clean(_text(saved.get(key))) for key in ("student", "name"))
    (stamp,) = read_stamps([_text(saved.get("saved"))], name)
    shown = saved["givens"] if isinstance(saved.get("givens"), dict) else {}
    givens = {_text(key): text for key, each in shown.items() if (text := _text(each))}
    return Entry(name, (student,), person, cells, False, stamp, givens)


def _text(cell: object) -> str:
    """JSON can hold half a character, which no file can."""
    return cell.encode(errors="replace").decode().strip() if isinstance(cell, str) else ""


def _rows(records: Records, name: str, fields: Sequence[str], notify: Notify) -> Iterator[Entry]:
    start = _header_row(records.rows, name, fields)
    header = records.rows[start]
    # A written question may have had another number when the table was made.
    earlier = [key for title in header for key in NUMBERED_ID.findall(title[:2000])]
    fields = [*fields, *(key for key in earlier if not ids_in(key, fields))]
    columns = answer_columns(header, fields, lambda text: notify(f"{name}: {text}"))
    asked = {column for each in columns.values() for column in each}
    others = ["" if n in asked else title for n, title in enumerate(header)]
    who = identity_columns(others, records.rows[start + 1 :])
    body = [
        (line, row)
        for line, row in list(zip(records.lines, records.rows, strict=True))[start + 1 :]
        if not is_decoration(row) and any(row[n] != header[n] for n in (*who.ids, *asked))
    ]
    if not body:
        raise data_error(f"{name} has no rows below its header; export it again")

    def id_in(row: Sequence[str], column: int) -> str:
        """A form that doesn't record addresses says "anonymous" in their place."""
        text = who.id_in(row, column)
        return "" if column in who.emails and squeezed(text) in _ANONYMOUS else text

    ids = [n for n in who.ids if any(id_in(row, n) for _, row in body)] or who.ids
    width = max(n for n, title in enumerate(header) if title.strip()) + 1
    when = time_column(header)
    stamps = read_stamps(["" if when is None else row[when] for _, row in body], name)
    for (line, row), stamp in zip(body, stamps, strict=True):
        where = f"{name}, line {line}"
        if any(cell.strip() for cell in row[width:]):
            notify(
                f"{where} has more cells than the header, so its answers may be cut or shifted; "
                f"put quotation marks around any that holds a {quoted(records.delimiter)}."
            )
        cells = {
            key: next((text for n in each if (text := row[n].strip())), "")
            for key, each in columns.items()
        }
        email = next(filter(is_address, (clean(row[n]) for n in who.emails)), "")
        typed = tuple(id_in(row, n) for n in ids)
        if any(typed) or any(cells.values()):  # Moodle ends with a row of averages.
            yield Entry(where, typed, who.name_in(row), cells, True, stamp, email=email)


def _header_row(rows: Sequence[Sequence[str]], name: str, fields: Sequence[str]) -> int:
    top = rows[:_TITLE_ROWS]
    if any(RECORD in row for row in top):
        raise data_error(f"{name} holds marks, and not answers")
    found = [len(answer_columns(row, fields, lambda _: None)) for row in top]
    for at, row in enumerate(top):
        others = ["" if ids_in(title, fields) else title for title in row]
        if found[at] and identity_columns(others, rows[at + 1 :]).ids:
            return at
    if any(found):
        raise data_error(f'{name} has no column of ids; give that column the title "student"')
    raise data_error(
        f"{name} has no column for any question; put each question's id, such as {fields[0]}, "
        "in the title of its column"
    )
