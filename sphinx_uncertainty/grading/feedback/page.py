"""One student's feedback, as a page that needs no other file and no network."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from markupsafe import Markup

from sphinx_uncertainty.directives.page import work_page
from sphinx_uncertainty.directives.worksheet.rubric import subject
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.questions import (
    Question,
    problem_of,
    questions_of,
    total_possible,
)
from sphinx_uncertainty.engine.project.scopes import declared_names
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.feedback.own_data import table_facts
from sphinx_uncertainty.grading.feedback.rendering import FOR_THE_KEY, render
from sphinx_uncertainty.grading.feedback.steps import phrase_html, steps_html
from sphinx_uncertainty.grading.feedback.style import stylesheet
from sphinx_uncertainty.grading.feedback.workings import in_full, unmarked
from sphinx_uncertainty.grading.marking.mark_records import Mark, Marks, shortened
from sphinx_uncertainty.grading.typed.images import is_image
from sphinx_uncertainty.grading.typed.measurements import (
    Measurements,
    measurement_cell,
    read_measurements,
)
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.solution.base.blocks import Math, Phrase
from sphinx_uncertainty.solution.base.worked_page import Audience, WorkedPage
from sphinx_uncertainty.solution.equations.amounts import typed
from sphinx_uncertainty.solution.equations.notation import as_numeral, interval, symbol_math
from sphinx_uncertainty.solution.reporting.accepted_ranges import AcceptedRange
from sphinx_uncertainty.solution.wording.localising import local_math
from sphinx_uncertainty.solution.wording.templates import Wording

_BRIEF_PROMPT, _LONGEST_PROMPT = 45, 2000
_IMAGE = re.compile(r"data:image/(?:png|jpeg);base64,")
#: For each directive of a problem, its first title and its steps.
_Worked = dict[Declaration, tuple[Phrase, Markup]]


def explain(name: str, wording: Wording) -> str:
    """A diagnosis in plain words, for a student."""
    return " ".join(render(wording, "mistake.jinja", {"name": name}).split())


def feedback_page(
    course: Course,
    marks: Marks,
    cells: Mapping[str, str],
    wording: Wording,
    by_hand: Mapping[str, float],
    name: str = "",
    doubted: Collection[str] = (),
    comments: Mapping[str, str] | None = None,
    measurements: Measurements | None = None,
) -> str:
    """Of the marks `by_hand`, those that are `doubted` wait for the instructor's review."""
    measurements = measurements or read_measurements(course, marks.student, cells)
    boxes: dict[Declaration, list[Question]] = {}
    for question in course.questions:
        if box := problem_of(course.scopes, question.declaration):
            boxes.setdefault(box, []).append(question)
    _skip_examples(measurements.project)
    audience = Audience(student=marks.student, all_rows=False, steps_only=True)
    pages = {
        document: work_page(measurements.project, document, wording, audience)
        for document in dict.fromkeys(box.document for box in boxes)
    }
    earned = {key: mark.points for key, mark in marks.answers.items()} | dict(by_hand)
    cards = {
        each.id: _question(course, each, marks.answers.get(each.id), cells, wording)
        | {"points": _points(course, earned.get(each.id)), "by_hand": each.id in by_hand}
        | {"comment": in_full((comments or {}).get(each.id, ""))}
        | {"full": earned.get(each.id, -1) >= each.points - 1e-4}
        | ({"review": each.id in doubted} if each.id in by_hand else {})
        for each in course.questions
    }
    problems = []
    for box, questions in boxes.items():
        page = pages[box.document]
        own = [each for each in course.own_tables if problem_of(course.scopes, each) is box]
        tables = [table_facts(course, each, measurements, cells, page) for each in own]
        worked = _worked(course, box, page)
        problems.append(
            {
                "title": box.argument,
                "measurements": _measurements(course, box, measurements, cells),
                "tables": tables,
                "questions": [cards[each.id] for each in questions],
                "sequence": _sequence(course, worked, cards),
                "unmarked": unmarked(course, box, cells),
                "solution": Markup("\n").join(html for _, html in worked.values() if html),
            }
        )
    facts = {
        "title": course.title,
        "student": shortened(marks.student),
        "name": shortened(name),
        "points": _points(course, sum(earned.get(each.id, 0) for each in course.questions)),
        "possible": _points(course, total_possible(course.questions)),
        "pending": _points(
            course, sum(q.points for q in course.questions if q.id not in earned) or None
        ),
        "problems": problems,
        "stylesheet": Markup(stylesheet()),
    }
    return render(wording, "feedback.html.jinja", facts)


def _skip_examples(project: Project) -> None:
    """Feedback shows only the problems, and an example beside them may hold a Monte Carlo run."""
    scopes = project.scopes
    worked = [each for kind in Kind if kind.spec.is_answer for each in scopes.of_kind(kind)]
    examples = [each for each in worked if problem_of(scopes, each) is None]
    if not examples:
        return
    # What the problems take from an example is computed before that is struck out.
    project.correlation_table()
    for each in (each for page in scopes.pages.values() for each in page):
        if problem_of(scopes, each):
            project.outcome(each)
    for each in examples:
        project.refuse(each, UncertaintyError("not part of the feedback"))


def _points(course: Course, points: float | None) -> str:
    return "" if points is None else course.locale.numbers(f"{points:.2f}".rstrip("0").rstrip("."))


def _math(course: Course, math: Math) -> Markup:
    return _phrase(course, (math,))


def _phrase(course: Course, phrase: Phrase) -> Markup:
    local = (local_math(each, course.locale) if isinstance(each, Math) else each for each in phrase)
    return Markup(phrase_html(tuple(local)))


def _heading(course: Course, declaration: Declaration, name: str = "") -> dict[str, object]:
    quantities = course.declared.outcome(declaration).quantities
    quantity = quantities.get(name) if name else next(iter(quantities.values()), None)
    if declaration.kind is Kind.SOLUTION:
        return {"symbol": "", "label": re.sub(r":[a-z:]+:(?=`)|`", "", declaration.argument)}
    if quantity is None:
        return {
            "symbol": "",
            "label": ", ".join(declared_names(declaration)) or declaration.argument,
        }
    return {"symbol": _math(course, symbol_math(quantity.symbol)), "label": quantity.label}


def _measurements(
    course: Course, box: Declaration, measurements: Measurements, cells: Mapping[str, str]
) -> list[dict[str, object]]:
    return [
        _heading(course, declaration)
        | {
            "typed": shortened(measurement_cell(course, key, cells)),
            "flag": flag.kind if (flag := measurements.flags.get(key)) else "",
        }
        for key, declaration in course.students_own.items()
        if problem_of(course.scopes, declaration) is box
    ]


def _question(
    course: Course,
    question: Question,
    mark: Mark | None,
    cells: Mapping[str, str],
    wording: Wording,
) -> dict[str, object]:
    declaration, cell = question.declaration, cells.get(question.id, "")
    keys = [question.id]
    if declaration.kind.spec.section and questions_of(course.scopes, declaration)[0] == question:
        keys.append(course.scopes.entry_name(declaration))
    facts = _heading(course, declaration, question.name) | {
        "id": question.id,
        "words": _phrase(course, subject(course.declared, question, _LONGEST_PROMPT)),
        "brief": _phrase(course, subject(course.declared, question, _BRIEF_PROMPT)),
        "named": bool(question.name),
        "kind": declaration.kind.value,
        "possible": _points(course, question.points),
        "bonus": not question.possible,
        "prose": mark is None,
        "working": in_full("\n".join(cells.get(f"{key}.working", "") for key in keys).strip()),
        "image": cell if question.takes_image and _IMAGE.match(cell) else "",
    }
    if mark is None:
        return facts | {"typed": "" if is_image(cell) else in_full(cell), "review": False}
    items = [
        _mark(course, each, wording, question.points / len(mark.items))
        | {"number": number, "full": each.is_full}
        for number, each in mark.items
    ]
    return facts | _mark(course, mark, wording, question.points) | {"list": items}


def _mark(course: Course, mark: Mark, wording: Wording, points: float) -> dict[str, object]:
    parts = [
        {"name": part, "right": part in mark.parts, "worth": _points(course, points * share)}
        for part, share in mark.shares(course.settings.scheme).items()
        if mark.parts is not None
    ]
    return {
        "typed": mark.typed,
        "read_as": mark.read_as,
        "review": mark.review,
        "remarks": mark.remarks,
        "parts": parts,
        "expected": mark.expected,
        "answer": course.locale.numbers(mark.answer),
        "significant": mark.significant,
        "value": mark.windows and _window(course, mark.windows.value, mark.unit),
        "uncertainty": mark.windows and _window(course, mark.windows.uncertainty, mark.unit),
        "mistakes": [{"name": each, "words": explain(each, wording)} for each in mark.diagnoses],
    }


def _window(course: Course, window: AcceptedRange, unit: Unit) -> dict[str, object] | None:
    if not (window.high or window.rounded):
        return None
    return {
        "range": _math(course, interval(*window.ends, unit)),
        "also": [_math(course, typed(as_numeral(each), unit).math) for each in window.outside],
    }


def _worked(course: Course, box: Declaration, page: WorkedPage) -> _Worked:
    scopes, worked = course.scopes, {}
    for each in scopes.pages[box.document]:
        if problem_of(scopes, each) is not box or each in scopes.given_of:
            continue
        hidden = (*FOR_THE_KEY, "solution", *["data"] * (each in course.own_tables))
        steps = [s for s in page.steps.get(each.serial, ()) if s.name not in hidden and s.blocks]
        html = f'<div class="unc-solution">{steps_html(steps)}</div>' if steps else ""
        worked[each] = next((step.title for step in steps if step.title), ()), Markup(html)
    return worked


def _sequence(
    course: Course, worked: _Worked, cards: Mapping[str, dict[str, object]]
) -> list[dict[str, object]]:
    """In the order of the page: each question with its solution, and the steps between them."""
    sequence: list[dict[str, object]] = []
    for declaration, (title, html) in worked.items():
        asked = questions_of(course.scopes, declaration)
        for each in asked:
            sequence.append({"question": cards[each.id], "solution": html * (each is asked[-1])})
        if html and not asked:
            heading = {"symbol": "", "label": Markup(phrase_html(title))}
            is_formula = declaration.kind is Kind.FORMULA
            sequence.append(
                {"step": _heading(course, declaration) if is_formula else heading, "solution": html}
            )
    return sequence
