"""What a student typed that earns no points, such as their working."""

from __future__ import annotations

from collections.abc import Mapping

from sphinx_uncertainty.engine.project.questions import problem_of
from sphinx_uncertainty.faults import printable
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.language.declarations import Declaration

_LONGEST = 20_000


def in_full(text: str) -> str:
    """With its lines, in characters that any file can hold."""
    text = text if len(text) <= _LONGEST else text[:_LONGEST] + "…"
    return "\n".join(map(printable, text.splitlines()))


def unmarked(course: Course, box: Declaration, cells: Mapping[str, str]) -> list[dict[str, object]]:
    """For each part of a problem that has no points, its fields that were filled in."""
    found: list[dict[str, object]] = []
    asked = {question.declaration for question in course.questions}
    for each in course.scopes.pages[box.document]:
        if not each.kind.spec.is_answer or each in asked:
            continue
        if problem_of(course.scopes, each) is not box:
            continue
        ids = [quantity.id for quantity in course.declared.outcome(each).quantities.values()]
        workings = [f"{key}.working" for key in (*ids, course.scopes.entry_name(each))]
        lines = [text for key, text in cells.items() if key in workings]
        lines += [
            f"{key.rpartition('.')[2]} = {text}"
            for key, text in cells.items()
            if key.partition("[")[0] in ids
        ]
        if typed := in_full("\n".join(filter(None, lines))):
            found.append({"kind": each.kind.value, "task": each.argument, "typed": typed})
    return found
