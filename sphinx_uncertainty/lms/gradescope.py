"""Marks one Gradescope submission, as the content of its results.json."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.draws import normal_id
from sphinx_uncertainty.grading.feedback.page import explain
from sphinx_uncertainty.grading.feedback.rendering import environment_of
from sphinx_uncertainty.grading.files.answer_files import Entry, read_entries
from sphinx_uncertainty.grading.files.rosters import Directory, Student
from sphinx_uncertainty.grading.files.submissions import in_order
from sphinx_uncertainty.grading.marking.mark_records import Mark, shortened
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.solution.equations.notation import interval
from sphinx_uncertainty.solution.reporting.accepted_ranges import AcceptedRange
from sphinx_uncertainty.solution.wording.localising import local_math
from sphinx_uncertainty.solution.wording.templates import Wording

_SUFFIXES = (".json", ".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".docx")
_MOST_FILES = 50

Say = Callable[..., str]


def results(
    root: Path, course: Course, roster: Sequence[Student] | None, wording: Wording
) -> dict[str, Any]:
    """`root` is the folder that Gradescope calls /autograder."""
    say = partial(_say, wording)
    users = _users(root / "submission_metadata.json")
    members = [each for user in users if (each := _student_of(user, roster))]
    if not members:
        email = shortened(str(users[0].get("email", ""))) if users else ""
        return refusal(say("stranger" if users else "nobody", email=email))
    entries, notes = _entries(root / "submission", course, say)
    # In a group, the member whose handout was filled in last.
    named = (Directory(members).find(each) for entry in reversed(entries) for each in entry.ids)
    student = next(filter(None, named), members[0])
    cells = {key: text for entry in entries for key, text in entry.cells.items() if text}
    asked = [each.id for each in course.questions if not each.is_prose]
    if not any(key in cells for key in asked):
        return refusal("\n".join([*notes, say("nothing")]))

    notes.insert(0, say("received", student=student.id, group=len(users) > 1))
    own = {normal_id(each) for each in (student.id, *student.aliases)}
    if course.varied and any(e.ids[0] and normal_id(e.ids[0]) not in own for e in entries):
        notes.append(say("other-id", student=student.id))
    marks = mark_student(course, student.id, cells)
    # Only what is wrong with the form of an answer may show before the marks are published.
    blank = [key for key, mark in marks.answers.items() if "blank" in mark.remarks]
    # Whether a guess succeeded depends on the key, so it too must not show.
    unreadable = [k for k, m in marks.answers.items() if "unreadable" in m.remarks or m.guessed]
    notes += [say("blank", ids=blank)] * bool(blank)
    notes += [say("unreadable", ids=unreadable)] * bool(unreadable)
    notes += [say("measurements", ids=list(marks.flags))] * bool(marks.flags)
    tests = [
        {
            "name": question.id,
            "score": mark.points,
            "max_score": question.possible,
            "output": _feedback(mark, course, wording),
            "output_format": "text",
            "visibility": "after_published",
        }
        for question in course.questions
        if (mark := marks.answers.get(question.id))
    ]
    return _results(marks.points, "\n".join(notes), "passed", tests)


def refusal(message: str) -> dict[str, Any]:
    return _results(0, message, "failed", [])


def _results(score: float, note: str, status: str, tests: list[dict[str, Any]]) -> dict[str, Any]:
    receipt = {"name": "Submission", "score": 0, "max_score": 0, "status": status, "output": note}
    return {
        "score": score,
        "visibility": "after_published",
        "stdout_visibility": "hidden",
        "tests": [receipt | {"output_format": "text", "visibility": "visible"}, *tests],
    }


def _users(path: Path) -> list[dict[str, Any]]:
    try:
        return [each for each in json.loads(path.read_bytes())["users"] if isinstance(each, dict)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _student_of(user: dict[str, Any], roster: Sequence[Student] | None) -> Student | None:
    email, sid = (str(user.get(key) or "").strip() for key in ("email", "sid"))
    if roster is None:
        return Student(email) if email else None
    directory = Directory(roster)
    return next(filter(None, map(directory.find, filter(None, (email, sid)))), None)


def _entries(folder: Path, course: Course, say: Say) -> tuple[list[Entry], list[str]]:
    """In the order in which they were saved, so that the last answer counts."""
    found = [
        file
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in _SUFFIXES and file.is_file() and not file.is_symlink()
        if not any(part.startswith(".") for part in file.relative_to(folder).parts)
    ]
    entries: list[Entry] = []
    notes: list[str] = []
    for file in found[:_MOST_FILES]:
        name = shortened(file.name)
        try:
            entries += read_entries(file, name, course.fields, notes.append)
        except UncertaintyError as error:
            notes.append(say("not-read", reason=error.message))
    return in_order(entries), [*map(shortened, notes)]


def _feedback(mark: Mark, course: Course, wording: Wording) -> str:
    def accepted(window: AcceptedRange) -> str:
        also = [course.locale.numbers(f"{each:f} {mark.unit}".strip()) for each in window.outside]
        return "; ".join([local_math(interval(*window.ends, mark.unit), course.locale).text, *also])

    windows = {
        part: accepted(window)
        for part in ("value", "uncertainty")
        if mark.windows and ((window := getattr(mark.windows, part)).high or window.rounded)
    }
    parts = {} if mark.items or mark.expected else mark.shares(course.settings.scheme)
    return _say(
        wording,
        "mark",
        typed=mark.typed,
        parts=[(part, part in (mark.parts or ()), windows.get(part)) for part in parts],
        mistakes=[explain(name, wording) for name in mark.diagnoses],
        note=mark.note,
        items=[(number, each.is_full) for number, each in mark.items],
    )


def _say(wording: Wording, what: str, **facts: object) -> str:
    text = environment_of(wording, False).get_template("gradescope.jinja").render(facts, what=what)
    return "\n".join(filter(None, map(str.strip, text.split("\n"))))
