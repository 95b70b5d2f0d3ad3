"""One module for each row of `language/directive_table.py`, imported on first use.

A module has `compute(project, declaration)`, which returns an `Outcome[T]`, and
`show(page, declaration, found: T)`, which returns its steps. It may have
`ask(page, declaration, found: T)`, which returns the drafts of its task in a handout. One that
takes points but declares no quantity has `findings(found: T)`. A large one is a package, with
`compute` and `findings` in `compute.py`, and the others in `show.py`.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Literal

from sphinx_uncertainty.engine.plausibility.units import doubts_about_units
from sphinx_uncertainty.engine.project.findings import Finding
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.scopes import Scopes
from sphinx_uncertainty.engine.uncertainty.student_values import Replacement
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.settings import Settings


@cache
def module_of(kind: Kind, half: Literal["compute", "show"]) -> ModuleType:
    module = import_module(f"{__name__}.{kind.name.lower()}")
    return import_module(f"{module.__name__}.{half}") if hasattr(module, "__path__") else module


def compute_declaration(project: Project, declaration: Declaration) -> Outcome[object]:
    outcome: Outcome[object] = module_of(declaration.kind, "compute").compute(project, declaration)
    return outcome


def doubts_of(project: Project, declaration: Declaration) -> list[UncertaintyError]:
    outcome, has_option = project.need(declaration), declaration.option("unit") is not None
    found = [*outcome.faults, *(outcome.doubts(project) if outcome.doubts else ())]
    for each in outcome.quantities.values():
        found += doubts_about_units(each, has_option)
    return found


def findings_of(project: Project, declaration: Declaration) -> list[Finding]:
    found = project.need(declaration).result
    return list(module_of(declaration.kind, "compute").findings(found))


def open_project(
    scopes: Scopes, settings: Settings, replacements: Mapping[str, Replacement] | None = None
) -> Project:
    return Project(scopes, settings, compute_declaration, replacements)


def refuse_project(scopes: Scopes) -> Project:
    """A project that computes nothing: with broken settings, its numbers could be wrong."""
    return Project(scopes, Settings(), lambda project, declaration: Outcome())
