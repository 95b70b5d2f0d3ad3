"""The role `unc:qty`: a typed quantity, typeset."""

from __future__ import annotations

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.reporting.result_text import typed_math


def compute(project: Project, declaration: Declaration) -> Outcome[TypedQuantity]:
    return Outcome(read_quantity(declaration.argument, project.settings.units))


def show(page: PageWorker, declaration: Declaration, typed: TypedQuantity) -> list[Step]:
    page.worked.typed[declaration.serial] = typed_math(typed)
    return []
