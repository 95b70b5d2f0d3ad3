"""Who is in the class, which of them an id means, and what their files are called."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sphinx_uncertainty.faults import data_error, quoted
from sphinx_uncertainty.grading.draws import normal_id
from sphinx_uncertainty.grading.files.class_tables import Notify, read_class_table
from sphinx_uncertainty.grading.files.headings import (
    HASH,
    Identity,
    clean,
    ends_in_hashes,
    identity_columns,
    is_decoration,
)

_TITLE_ROWS = 20
_PLAIN = re.compile(r"(?!.*--)[A-Za-z0-9](?:[A-Za-z0-9@._-]{0,62}[A-Za-z0-9])?")
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d|index)(?:\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    email: str = ""
    #: Their other ids in the roster, such as a login.
    aliases: tuple[str, ...] = ()


def read_roster(
    path: Path, notify: Notify | None = None, encoding: str | None = None
) -> list[Student]:
    """Each student once. `notify` is told of every row that is left out."""
    records = read_class_table(path, path.name, notify or str, encoding)
    start, columns = _layout(records.rows, path.name)
    students: dict[str, Student] = {}
    proper = [n for n in columns.ids if n not in columns.emails]
    proper = [n for n in proper if any(columns.id_in(row, n) for row in records.rows[start:])]
    # Where addresses come before the other ids, a student needs no other.
    proper = [] if columns.ids[0] in columns.emails else proper
    for line, row in list(zip(records.lines, records.rows, strict=True))[start:]:
        ids = [text for column in columns.ids if (text := columns.id_in(row, column))]
        name, note = columns.name_in(row), ""
        if is_decoration(row) or name == "Student, Test" or row in records.rows[:start]:
            continue
        if not ids or (proper and not any(columns.id_in(row, n) for n in proper)):
            # Canvas puts its posting policies in a row of their own, with no name either.
            who = name or " ".join(ids)
            note = f"{quoted(who)} has no id, and is left out" if who else ""
        elif normal_id(ids[0]) in students:
            note = f"{quoted(ids[0])} is listed again, and counts once"
        else:
            email = next((clean(row[column]) for column in columns.emails), "")
            students[normal_id(ids[0])] = Student(ids[0], name, email, tuple(ids[1:]))
        if note and notify:
            notify(f"{path.name}, line {line}: {note}.")
    if not students:
        raise data_error(f"{path.name} lists no students; put one id on a line")
    return list(students.values())


def _layout(rows: Sequence[Sequence[str]], name: str) -> tuple[int, Identity]:
    """The first row of students, and their columns."""
    headers = [(n, identity_columns(row)) for n, row in enumerate(rows[:_TITLE_ROWS], 1)]
    if titled := [(n, found) for n, found in headers if found.ids]:
        start, _ = max(titled, key=lambda each: len(each[1].ids) + len(each[1].names))
        if (found := identity_columns(rows[start - 1], rows[start:])).ids:
            return start, found
    if ends_in_hashes(rows[1:]) and (found := identity_columns(rows[0], rows[1:])).ids:
        return 1, found
    filled = [n for n in range(len(rows[0])) if any(row[n].strip() for row in rows)]
    numbered = [n for n in filled if all(re.search(r"\d", row[n]) for row in rows)]
    first = next((n for n in numbered if "@" not in rows[0][n]), filled[0])
    ids = [clean(row[first]) for row in rows]
    has_digits = [bool(re.search(r"\d", each)) for each in ids]
    spaced = [" " in each for each in ids]
    is_title = len(rows) > 2 and (
        (not has_digits[0] and all(has_digits[1:])) or (spaced[0] and not any(spaced[1:]))
    )
    if is_title or (len(filled) > 1 and headers[0][1].names):
        raise data_error(
            f"{name} starts with {quoted(' '.join(rows[0]))}, which seems to be no student; "
            'put the title "student" above the column of ids'
        )
    emails = [n for n in filled if all("@" in row[n] for row in rows)]
    names = [n for n in filled if n not in (first, *emails, *numbered)]
    return len(headers[0][1].names), Identity((first, *emails), tuple(names[:2]), tuple(emails))


def as_handed_out(roster: Sequence[Student], used: Iterable[str]) -> list[Student]:
    """Handouts that were made with the # of a Brightspace id have that id's numbers."""
    hashed = {normal_id(each)[1:] for each in used if each.startswith(HASH)}
    return [
        replace(each, id=HASH + each.id, aliases=(each.id, *each.aliases))
        if normal_id(each.id) in hashed
        else each
        for each in roster
    ]


def without_zeros(student: str) -> str:
    """An id as it comes back from a spreadsheet that took it for a number."""
    return re.sub(r"^0*([0-9]+)(?:[.,]0+)?$", r"\1", normal_id(student))


class Directory:
    """Finds a student by any of their ids, but never guesses between two students."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._by: list[dict[str, set[Student]]] = [{}, {}, {}]
        for student in students:
            self._by[0].setdefault(normal_id(student.id), set()).add(student)
            for alias in student.aliases:
                self._by[1].setdefault(normal_id(alias), set()).add(student)
            self._by[2].setdefault(without_zeros(student.id), set()).add(student)

    def find(self, typed: str) -> Student | None:
        keys = (normal_id(typed), normal_id(typed), without_zeros(typed))
        found = next((by[key] for by, key in zip(self._by, keys, strict=True) if key in by), set())
        return next(iter(found)) if len(found) == 1 else None


def file_stem(student: str) -> str:
    """A file name that is safe on every system, and that no other student has in any case."""
    if _PLAIN.fullmatch(student) and not _RESERVED.fullmatch(student):
        return student
    same = normal_id(student)
    words = "-".join(re.findall("[a-z0-9]+", same))[:40].rstrip("-") or "student"
    return f"{words}--{hashlib.sha256(same.encode(errors='replace')).hexdigest()[:12]}"
