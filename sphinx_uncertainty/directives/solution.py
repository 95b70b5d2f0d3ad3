"""`unc:solution`: prose for the key, or a question that is marked by hand."""

from __future__ import annotations

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.questions import check_id, question_of
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.problems import IMAGE_BYTES, choice
from sphinx_uncertainty.solution.base.blocks import Step, Text, blank
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.wording.templates import Draft


def compute(project: Project, declaration: Declaration) -> Outcome[Convention]:
    convention = project.convention(declaration)
    check_id(project.scopes, declaration)
    return Outcome(convention)


def show(page: PageWorker, declaration: Declaration, found: Convention) -> list[Step]:
    question = question_of(page.project.scopes, declaration)
    key = question.id if question else f"{declaration.document}.solution-{declaration.serial}"
    asks = bool(question or declaration.argument.strip())
    wanted = choice(declaration, "answer")
    label = " ".join(declaration.argument.split()) or key
    facts = {
        "key": not page.audience.handout,
        "answer": blank(key, "prose", label) if asks and wanted == "text" else None,
        "image": blank(key, "image", label) if wanted == "image" else None,
        "practice": page.project.scopes.is_practice(declaration),
        "size": Text(f"{IMAGE_BYTES / 1e6:g}\u00a0MB"),
        **questions.points_facts(question),
    }
    step = page.wording.step(Draft("solution", facts))
    return [step] if step.title or step.blocks else []
