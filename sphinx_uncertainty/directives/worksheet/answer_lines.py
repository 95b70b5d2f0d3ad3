"""The blanks of a fit, a comparison or a what-if that has points, and the key's notes on marks."""

from __future__ import annotations

from sphinx_uncertainty.directives import findings_of
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project.findings import Derivation, Figure, Verdict
from sphinx_uncertainty.engine.project.questions import Question, is_own_table, is_students_own
from sphinx_uncertainty.engine.project.scopes import declared_names
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.language.words.symbols import plain_symbol
from sphinx_uncertainty.solution.base.blocks import WithNumbers, blank
from sphinx_uncertainty.solution.equations.amounts import Symbol
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.wording.templates import Draft, Facts


def quantity_of(page: PageWorker, question: Question) -> Quantity:
    return page.project.need(question.declaration).quantities[question.name]


def answer_lines(page: PageWorker, question: Question) -> Draft:
    """They follow the directive's own task."""
    facts = {"id": question.id, **questions.points_facts(question)}
    if question.name:
        line = _figure(page, question, quantity_of(page, question), "")
        return Draft("answer-lines", facts | {"lines": [line]})
    lines: list[Facts] = []
    for each in findings_of(page.project, question.declaration):
        if isinstance(each, Verdict) and each.is_decision:
            lines.append({"kind": "decision", "answer": blank(question.id, "line", "?")})
        elif isinstance(each, Verdict):
            lines.append({"kind": "verdict", "rule": each.rule})
        elif isinstance(each, Figure):
            lines.append(_figure(page, question, each.quantity, each.case))
        else:
            lines.append({"kind": "improvement", "answer": blank(question.id, "line", "±")})
    return Draft("answer-lines", facts | {"lines": lines})


def _figure(page: PageWorker, question: Question, quantity: Quantity, case: str) -> Facts:
    return {
        "kind": "figure",
        "symbol": Symbol(quantity.symbol),
        "case": WithNumbers(case),
        "unit": quantity.unit,
        "uncertain": bool(quantity.gradient) and not question.value_only,
        "answer": blank(question.id, "line", f"{plain_symbol(quantity.symbol)} {case}".strip()),
        "level": questions.asked_level(page.context(quantity)),
    }


def marking_note(page: PageWorker, question: Question) -> Draft:
    """What earns a question's points."""
    project, scheme = page.project, page.project.settings.scheme
    sample = any(
        project.scopes.id_of(each, name) not in project.replacements
        for each in (question.declaration, *project.behind(question.declaration))
        if is_students_own(each) or is_own_table(each)
        for name in declared_names(each)
    )
    if question.name and not (quantity := quantity_of(page, question)).is_column:
        return questions.marking(page.context(quantity), question, scheme, sample)
    facts = {"sample": sample, **questions.points_facts(question)}
    if question.name:
        return Draft("marking-list", facts | {"symbol": Symbol(quantity.symbol), "count": 0})
    found = findings_of(project, question.declaration)
    if any(isinstance(each, Derivation) for each in found):
        return Draft("marking-symbolic", facts)
    return Draft("marking-list", facts | {"symbol": None, "count": len(found)})
