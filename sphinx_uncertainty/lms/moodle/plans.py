"""Which of a course's questions Moodle can mark, and why it can't mark the others."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from sphinx_uncertainty.engine.project.correlations import Correlation
from sphinx_uncertainty.engine.project.questions import Question, problem_of
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind

_MOST_READINGS = 200


@dataclass(frozen=True)
class Plan:
    problem: Declaration
    questions: list[Question]
    #: What its questions rest on that is declared outside it, inputs first.
    borrowed: list[Declaration]


def plan_problems(course: Course) -> tuple[list[Plan], dict[str, str]]:
    """The problems that have something to ask; and by id, why each other question is left out."""
    plans: dict[Declaration, Plan] = {}
    left_out = {}
    for question in course.questions:
        problem = problem_of(course.scopes, question.declaration)
        if problem is None:
            left_out[question.id] = "it stands in no unc:problem"
        elif reason := obstacle(course, question.declaration):
            left_out[question.id] = reason
        else:
            plan = plans.setdefault(problem, Plan(problem, [], []))
            plan.questions.append(question)
            for each in _behind(course.declared.result(question.declaration, Quantity)):
                owner = course.scopes.by_id[each.id][0]
                if problem_of(course.scopes, owner) is not problem and owner not in plan.borrowed:
                    plan.borrowed.append(owner)
    return list(plans.values()), left_out


def obstacle(course: Course, declaration: Declaration) -> str:
    """Why a quiz can't put this to a student, or nothing."""
    if declaration.kind is Kind.SOLUTION:
        return "it is answered in prose, and marked by hand"
    if course.declared.outcome(declaration).broken:
        return "it has a fault"
    quantity = course.declared.outcome(declaration).result
    if declaration.option("symbolic") is not None:
        return "the quiz has no gap for an expression"
    if not isinstance(quantity, Quantity):
        return f"the quiz has no gap for an unc:{declaration.kind.value}"
    if not quantity.has_value:
        return "the quiz has no gap for a percentage alone"
    behind = _behind(quantity)
    if own := [each.id for each in behind if each.id in course.students_own]:
        return f"it depends on what students measure themselves ({', '.join(own)})"
    if any(_is_tabular(course, each) for each in behind):
        return "it rests on a data table or a fit, which the question wouldn't hold in full"
    problem = problem_of(course.scopes, declaration)
    ids = {each.id for each in behind}
    if any(
        {pair.first.measured.id, pair.second.measured.id} <= ids
        for each in course.scopes.of_kind(Kind.CORRELATION)
        if problem_of(course.scopes, each) is not problem
        for stated in cast("list[Correlation]", course.declared.outcome(each).result or [])
        for pair in stated.pairs
    ):
        return "it rests on a correlation that is declared outside its problem"
    return ""


def _behind(quantity: Quantity) -> list[Quantity]:
    used = [each for step in ancestry(quantity) for each in step.model.operands.values()]
    return list({each.id: each for each in [*used, quantity]}.values())


def _is_tabular(course: Course, quantity: Quantity) -> bool:
    owner = course.scopes.by_id.get(quantity.id)
    if quantity.is_column or not owner or owner[0].kind not in (Kind.MEASURAND, Kind.FORMULA):
        return True
    readings = quantity.readings if isinstance(quantity, Measured) else None
    return bool(readings and (readings.typed is None or readings.n > _MOST_READINGS))
