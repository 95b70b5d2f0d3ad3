"""`unc:example` and `unc:problem`: a scope for names, with a convention."""

from __future__ import annotations

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project import lookup
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.faults import UncertaintyError, option_error
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.solution.base.blocks import Step


def compute(project: Project, declaration: Declaration) -> Outcome[Convention]:
    """A bad convention breaks all that the example holds; a bad name or `uses` doesn't."""
    convention = project.convention(declaration)
    if any(line.lstrip().startswith(".. ") for line in declaration.argument.split("\n")):
        raise UncertaintyError(
            "a directive has become part of this example's title; put a blank line before it"
        )
    try:
        if declaration in project.scopes.faults:
            raise project.scopes.faults[declaration]
        lookup.check_uses(project.scopes, declaration)
        _check_switches(declaration)
    except UncertaintyError as error:
        return Outcome(convention, faults=(error,))
    return Outcome(convention)


def _check_switches(box: Declaration) -> None:
    if box.is_problem and box.switch("live"):
        message = ":live: would show a problem's answers; use :practice:, or make it an unc:example"
    elif not box.is_problem and (box.switch("practice") or box.switch("preview")):
        message = ":practice: and :preview: belong to an unc:problem; an example takes :live:"
    elif box.is_practice and box.switch("preview"):
        message = ":preview: is for a graded problem; remove it, or :practice:"
    else:
        return
    raise option_error(message)


def show(page: PageWorker, declaration: Declaration, found: Convention) -> list[Step]:
    return []
