"""The file that the marking page saves: points and comments, to be entered into marks.csv.

Each entry has the time at which it was typed, which the row's record keeps. So an entry is taken
once, and reading the file again never undoes what was typed into marks.csv since.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

from sphinx_uncertainty.engine.project.questions import Question
from sphinx_uncertainty.faults import data_error, quoted
from sphinx_uncertainty.grading.draws import normal_id
from sphinx_uncertainty.grading.files.class_tables import Notify
from sphinx_uncertainty.grading.files.hand_marks import hand_cells, is_same
from sphinx_uncertainty.grading.files.mark_files import MarkFile, Row, comment_title
from sphinx_uncertainty.grading.files.renumbering import moves_for
from sphinx_uncertainty.tables import ReadOptions
from sphinx_uncertainty.tables.saved import files

FORMAT = 1
#: A browser numbers the second download of a name.
PATTERN = "hand-marks*.json"


@dataclass(frozen=True)
class PageMark:
    student: str
    question: str
    #: "points" or "comment".
    kind: str
    text: str
    #: The answer and the points that the page showed, as a row's record has them.
    seen: str
    #: In UTC, as ISO 8601.
    at: str


def read_page_marks(path: Path, questions: Sequence[Question]) -> list[PageMark]:
    text, _ = files.decode(files.load(path, str(path)), ReadOptions(), str(path))
    try:
        saved = json.loads(text.encode(errors="replace"))
        version = saved["format"]
        if version == FORMAT:
            sums = dict(saved["questions"])
            moves = moves_for(sums, sums, questions).to
            marks = [
                PageMark(
                    *(each[f.name].encode(errors="replace").decode() for f in fields(PageMark))
                )
                for each in saved["marks"]
            ]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise data_error(
            f"{path} is damaged or holds no marks; save it again from marking.html"
        ) from None
    if version != FORMAT:
        raise data_error(f"{path} is in another format than {FORMAT}; update sphinx-uncertainty")
    return [replace(each, question=moves.get(each.question, each.question)) for each in marks]


def with_page_marks(
    file: MarkFile, marks: Sequence[PageMark], questions: Sequence[Question], notify: Notify
) -> MarkFile:
    rows, titles = dict(file.rows), list(file.own_titles)
    asked, strays = {each.id for each in questions}, []
    for mark in sorted(marks, key=lambda each: each.at):
        key, row = mark.question, rows.get(normal_id(mark.student))
        if row is None or key not in asked or mark.kind not in ("points", "comment"):
            strays.append(f"{mark.student}’s {key or 'removed question'}")
            continue
        stamp = f"{mark.kind}-at {key}"
        if mark.at <= (row.record or {}).get(stamp, ""):
            continue
        noted = {stamp: mark.at}
        if mark.kind == "comment":
            titles += [comment_title(key)] * (comment_title(key) not in titles)
            own = [*row.own, *[""] * (len(titles) - len(row.own))]
            own[titles.index(comment_title(key))] = mark.text
            row = replace(row, own=tuple(own))
        else:
            _note_overwritten(file.rows[normal_id(mark.student)], mark, questions, notify)
            row = replace(row, cells=row.cells | {key: mark.text and f"{mark.text} ok"})
            noted[f"seen {key}"] = mark.seen
        rows[normal_id(mark.student)] = replace(row, record=row.record and row.record | noted)
    if strays:
        notify(
            "Left out of the marking page's marks, as marks.csv has no such student or question: "
            f"{', '.join(dict.fromkeys(strays))}."
        )
    return replace(file, rows=rows, own_titles=tuple(titles))


def _note_overwritten(
    row: Row, mark: PageMark, questions: Sequence[Question], notify: Notify
) -> None:
    typed = hand_cells(row, questions, {}).get(mark.question) if row.record else None
    before = (row.record or {}).get(f"hand {mark.question}")
    if typed and not is_same(typed, before) and not is_same(typed, mark.text):
        notify(
            f"{row.student}’s mark for {mark.question} is {quoted(mark.text)} from the marking "
            f"page, in place of the {quoted(typed)} typed into marks.csv."
        )
