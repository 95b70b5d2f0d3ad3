"""What a problem adds to its directives: blanks in the handout, and marking in the key."""

from __future__ import annotations

import json

from sphinx_uncertainty.directives import module_of
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.worksheet.answer_lines import answer_lines, marking_note
from sphinx_uncertainty.directives.worksheet.rubric import rubric
from sphinx_uncertainty.engine.project.own_tables import drawn_table, table_id
from sphinx_uncertainty.engine.project.questions import (
    check_id,
    is_own_table,
    is_students_own,
    problem_of,
    question_of,
    questions_of,
)
from sphinx_uncertainty.engine.project.scopes import declared_names
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.problems import choice
from sphinx_uncertainty.solution.base.blocks import Field, Math, Step, Text, blank
from sphinx_uncertainty.solution.base.worked_page import Report
from sphinx_uncertainty.solution.equations.amounts import Symbol
from sphinx_uncertainty.solution.reporting.given_text import given_text
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.wording.templates import Draft

_BLANK = Math(r"\underline{\qquad\qquad}", "______")


def handout(page: PageWorker, declaration: Declaration, found: object) -> list[Step]:
    """The stand-in for a declaration whose working would give an answer away."""
    scopes = page.project.scopes
    for each in (declaration, *scopes.parts.get(declaration, ())):
        ids = [quantity.id for quantity in page.project.outcome(each).quantities.values()]
        if each.option("symbolic") is not None:
            ids += [scopes.id_of(each, name) for name in declared_names(each)]
        page.worked.reports |= dict.fromkeys(ids, Report(_BLANK, _BLANK, _BLANK, _BLANK))
    ask = getattr(module_of(declaration.kind, "show"), "ask", None)
    if not (ask and problem_of(scopes, declaration)):
        return [page.wording.step(Draft("withheld", {"kind": declaration.kind.value}))]
    check_id(scopes, declaration)
    drafts = [as_asked(declaration, each) for each in ask(page, declaration, found)]
    if not any(draft.name.endswith("question") for draft in drafts):  # That has its own blank.
        drafts += [answer_lines(page, each) for each in questions_of(scopes, declaration)]
    return [page.wording.step(draft) for draft in drafts]


def as_asked(declaration: Declaration, draft: Draft) -> Draft:
    """A task without the formula, or without the uncertainty, where its options say so."""
    facts = dict(draft.facts)
    if choice(declaration, "formula") == "hidden":
        facts["equation"] = None
    if choice(declaration, "marked") == "value":
        facts["uncertain"] = False
    return Draft(draft.name, facts)


def ask_for_one(page: PageWorker, declaration: Declaration, quantity: Quantity) -> Draft:
    """The question for a quantity that has a single result."""
    context = page.context(quantity)
    page.check_expectation(declaration, context)
    question = question_of(page.project.scopes, declaration, quantity.name)
    draft = questions.ask(context, question, bool(declaration.option("unit")))
    return Draft(draft.name, {**draft.facts, "table_rows": None})


def key_note(page: PageWorker, declaration: Declaration) -> list[Step]:
    """What the key adds below a question or a sample measurement."""
    project, scopes = page.project, page.project.scopes
    if declaration.kind is Kind.SOLUTION:
        return []
    check_id(scopes, declaration)
    drafts = [marking_note(page, each) for each in questions_of(scopes, declaration)]
    if is_own_table(declaration) and table_id(scopes, declaration) not in project.replacements:
        drafts.append(Draft("sample-table"))
    elif is_students_own(declaration) and not drafts:
        quantity = project.result(declaration, Quantity)
        if quantity.id not in project.replacements:
            drafts.append(Draft("sample", {"symbol": Symbol(quantity.symbol)}))
    return [page.wording.step(draft) for draft in drafts]


def _shown_givens(page: PageWorker, document: str) -> Field:
    """To be saved with the answers. Only what the page prints, so that nothing is given away."""
    project, givens = page.project, page.worked.givens
    for each in project.scopes.pages[document]:
        if project.scopes.is_practice(each):
            continue
        givens |= {q.id: q.words_sum for q in questions_of(project.scopes, each) if q.is_numbered}
        if each.kind is Kind.DATA and problem_of(project.scopes, each):
            givens |= drawn_table(project, each)
        if each.kind is not Kind.MEASURAND or is_students_own(each):
            continue
        if problem_of(project.scopes, each) and not project.outcome(each).broken:
            measured = project.result(each, Measured)
            shown = each in page.withheld or "given" in measured.convention.show
            if shown and (text := given_text(measured)):
                givens[measured.id] = text
    return blank("givens", "hidden", "", json.dumps(givens, ensure_ascii=False))


def frame(page: PageWorker, problem: Declaration) -> None:
    """A problem's rubric; and for a page's first and last problem, the name lines and saving."""
    project, worked = page.project, page.worked
    scopes, declarations = project.scopes, project.scopes.pages[problem.document]
    inside = [each for each in declarations if problem_of(scopes, each) is problem]
    asked = [question for each in inside for question in questions_of(scopes, each)]
    drafts: list[Draft] = []
    problems = [each for each in declarations if each.is_problem and not each.is_practice]
    if page.audience.handout and problem is problems[-1]:
        drafts.append(Draft("saving", {"givens": _shown_givens(page, problem.document)}))
    worked.closings[problem.serial] = page.attempt(
        problem, lambda: [*map(page.wording.step, [*rubric(page, asked), *drafts])]
    )
    if problem is problems[0]:
        student = Text(page.audience.student)
        facts = {
            "key": not page.audience.handout,
            "student": student,
            "name": blank("name", "line", "name", page.audience.name),
            "id": blank("student", "line", "id", page.audience.student),
        }
        worked.opening = (
            problem.serial,
            page.attempt(problem, lambda: [page.wording.step(Draft("identity", facts))]),
        )
