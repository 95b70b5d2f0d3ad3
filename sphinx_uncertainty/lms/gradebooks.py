"""From a gradebook's export to the file that imports one assignment's marks, and no other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sphinx_uncertainty.faults import data_error, quoted
from sphinx_uncertainty.grading.draws import normal_id
from sphinx_uncertainty.grading.files.class_tables import Notify, read_class_table
from sphinx_uncertainty.grading.files.headings import (
    HASH,
    Identity,
    clean,
    identity_columns,
    is_points_row,
    squeezed,
)
from sphinx_uncertainty.grading.files.rosters import Student, without_zeros
from sphinx_uncertainty.grading.files.spreadsheets import csv_bytes, number_text, read_number
from sphinx_uncertainty.grading.gradebook.standing import Standing
from sphinx_uncertainty.lms.systems import System, system_of
from sphinx_uncertainty.tables import Records

_EXCUSED = re.compile(r"ex|excused|exempte?e?|befreit|dispensee?|exent[oa]")


@dataclass(frozen=True)
class Export:
    name: str
    records: Records
    system: System
    who: Identity
    #: The title of the column to fill, which the export may lack.
    title: str


def read_export(
    path: Path, title: str | None, notify: Notify, encoding: str | None = None
) -> Export:
    records = read_class_table(path, path.name, notify, encoding)
    header, body = records.rows[0], records.rows[1:]
    who = identity_columns(header, body)
    if not (system := system_of(header, body, who)):
        raise data_error(
            f"{path.name} is no gradebook of Canvas, Moodle, Brightspace or Blackboard; export "
            "the course's grades, with the students' ids, and leave the file as it is"
        )
    assignments = {each: names for each in header if (names := system.names_of(each))}
    if title := clean(title or ""):
        same = [each for each in header if normal_id(each) == normal_id(title)]
        same = same or [
            each for each, names in assignments.items() if normal_id(title) in map(normal_id, names)
        ]
        fixed = [header[n] for n in (*system.kept(header, who), *who.ids, *who.names)]
        if any(system.is_total(each) or each in fixed for each in same or [title]):
            raise data_error(
                f"{system.name} imports no marks from {quoted(title)}; give another --column"
            )
        same = same or [system.new_title.format(title)]
    else:
        same = [each for each in assignments if not system.is_total(each)]
    if len(same) != 1:
        choices = f", such as {' or '.join(map(quoted, same[:8]))}" if same else ""
        raise data_error(f"say which column of {path.name} to fill: give --column a title{choices}")
    return Export(path.name, records, system, who, same[0])


def import_file(
    export: Export, standings: Sequence[Standing], possible: float, notify: Notify
) -> bytes:
    """Only for the students who have marks, so that it undoes nothing entered since the export."""
    records, system = export.records, export.system
    header, *rows = (list(row) for row in records.rows)
    kept = system.kept(header, export.who)
    if export.title not in header:
        notify(f"{export.name} has no {quoted(export.title)}; have {system.name} create it.")
        header, rows = [*header, export.title], [[*row, ""] for row in rows]
    column = header.index(export.title)
    delimiter, decimal = system.separators(records)
    points_rows = list(filter(is_points_row, rows))
    out_of = system.out_of(export.title)
    for row in points_rows:
        if (out_of := read_number(row[column])) is None:
            row[column] = number_text(possible, decimal)
    if out_of is not None and abs(out_of - possible) > 0.005:
        notify(
            f"In {system.name}, {quoted(export.title)} is out of {out_of:g}, but these marks are "
            f"out of {possible:g}, and are not scaled. Change the assignment's points."
        )
    owners = _owners(export, rows, standings, notify)
    filled, replaced, excused = [], [], []
    for at, row in enumerate(rows):
        old, standing = row[column].strip(), owners.get(at)
        if _EXCUSED.fullmatch(squeezed(old)):
            excused += [standing.student.id] if standing else []
        elif standing is None:
            continue
        else:
            if old.strip("-") and read_number(old) != standing.total:
                replaced.append(f"{standing.student.id} (was {old})")
            row[column] = number_text(standing.total, decimal)
        filled.append(row)
    if replaced:
        changed = ", ".join(replaced)
        notify(f"Importing {system.file} will change marks that {system.name} has: {changed}.")
    if excused:
        notify(f"Excused in {export.name}, and left so: {', '.join(excused)}.")
    table = [[row[n] for n in (*kept, column)] for row in (header, *points_rows, *filled)]
    if system.last_column:
        table = [[*row, system.last_column[n > 0]] for n, row in enumerate(table)]
    return csv_bytes(table, delimiter, "utf-8" if records.encoding == "utf-8" else "utf-8-sig")


def _owners(
    export: Export, rows: Sequence[Sequence[str]], standings: Sequence[Standing], notify: Notify
) -> dict[int, Standing]:
    """By the number of the row that is theirs."""
    who, file = export.who, export.system.file
    ids = [[normal_id(who.id_in(row, n)) for n in sorted(who.ids)] for row in rows]
    names = [_words(who.name_in(r)) if any(own) else [] for r, own in zip(rows, ids, strict=True)]
    claims: dict[int | None, list[Standing]] = {}
    for standing in standings:
        claims.setdefault(_row_of(standing.student, ids, names), []).append(standing)
    owners = {}
    for at, found in claims.items():
        whom = ", ".join(each.student.id for each in found)
        if at is None:
            notify(f"Left out of {file}, as no one row of {export.name} is theirs: {whom}.")
        elif len(found) > 1:
            notify(f"Left out of {file}, as they match the same row of {export.name}: {whom}.")
        else:
            owners[at] = found[0]
    return owners


def _row_of(student: Student, ids: Sequence[list[str]], names: Sequence[list[str]]) -> int | None:
    """By the ids from left to right, and then by name. A row with more of their ids wins."""
    own = [normal_id(each).removeprefix(HASH) for each in (student.id, *student.aliases)]
    for form in (str, without_zeros):
        keys = set(map(form, own))
        hits = [[form(each) in keys for each in row] for row in ids]
        if any(best := max(hits, key=lambda row: (sum(row), row), default=[])):
            return hits.index(best) if hits.count(best) == 1 else None
    for name in filter(None, map(_words, (student.name, student.id))):
        if names.count(name) == 1:
            return names.index(name)
    return None


def _words(name: str) -> list[str]:
    """The same for "Last, First" and "First Last"."""
    return sorted(re.findall(r"\w+", normal_id(name)))
