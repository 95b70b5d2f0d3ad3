"""A result that a later formula uses is a step on the way, and not an answer to box."""

from __future__ import annotations

from dataclasses import replace

from sphinx_uncertainty.directives.page_state import PageWorker, is_restyled
from sphinx_uncertainty.engine.project.questions import problem_of
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.step_table import WORKING_STEPS
from sphinx_uncertainty.solution.steps.shared.context import StepContext

#: Steps that check the rounded result, and so need it.
_CHECKS = frozenset({"second-order", "monte-carlo"})


def is_on_the_way(page: PageWorker, declaration: Declaration, quantity_id: str) -> bool:
    """Outside an example, formulas may be far apart, and each is an answer."""
    asked = declaration.option("points") or "+result" in _own_steps(declaration)
    if asked or (declaration.example is None and declaration.kind is not Kind.MEASURAND):
        return False
    users = page.last_users(declaration.document)
    return users.get((declaration.example, quantity_id), -1) > declaration.serial


def mark_if_on_the_way(page: PageWorker, declaration: Declaration, context: StepContext) -> None:
    """Leave out the steps that end a solution, but for those that the author asks for."""
    if not is_on_the_way(page, declaration, context.quantity.id):
        return
    convention, own = context.convention, {word.lstrip("+") for word in _own_steps(declaration)}
    dropped = {"budget", "discussion"}
    is_stated = (
        "result" in convention.named
        or is_restyled(declaration)
        or any(map(declaration.option, ("expect", "coverage")))
        or problem_of(page.project.scopes, declaration)
        or convention.show & _CHECKS
        or not convention.show & WORKING_STEPS
    )
    if not is_stated:
        dropped |= {"dof", "result"}
    context.on_the_way = True
    context.convention = replace(
        convention.without(*(dropped - own)), named=convention.named - ({"shortcut"} - own)
    )


def _own_steps(declaration: Declaration) -> list[str]:
    return (declaration.option("show") or "").lower().replace(",", " ").split()
