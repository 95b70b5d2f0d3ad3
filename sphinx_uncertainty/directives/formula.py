"""`unc:formula`: a result worked from other quantities, or an equation solved for one."""

from __future__ import annotations

import re
from functools import partial

from sphinx_uncertainty.directives.formulas import symbolic
from sphinx_uncertainty.directives.formulas.chosen_rows import chosen_rows, on_chosen_rows
from sphinx_uncertainty.directives.formulas.on_the_way import mark_if_on_the_way
from sphinx_uncertainty.directives.formulas.solving import read_near, root_doubts, solve_one
from sphinx_uncertainty.directives.formulas.symbolic import Symbolic
from sphinx_uncertainty.directives.measurand import statement
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.problem import ask_for_one
from sphinx_uncertainty.engine.plausibility.ambiguity import Results
from sphinx_uncertainty.engine.plausibility.formulas import formula_doubts
from sphinx_uncertainty.engine.project.binding import Binder
from sphinx_uncertainty.engine.project.findings import Derivation
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.roots.root import Root
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.interpretation import Interpretation
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.declarations import OPTIONS_FIRST, Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.formulas.expressions import Name, names_in
from sphinx_uncertainty.language.formulas.grammar import Equation, read_equation
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.reporting.expectations import check_flatness
from sphinx_uncertainty.solution.steps.sequence import formula_steps
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.wording.templates import Draft


def compute(project: Project, declaration: Declaration) -> Outcome[Derived | Symbolic]:
    declaration.refuse_body(f"{OPTIONS_FIRST}, and unindent any prose")
    if declaration.option("symbolic") is not None:
        return symbolic.compute(project, declaration)
    typed = read_equation(declaration.argument, project.settings.units)
    unknown = declaration.option("solve-for")
    if (typed_near := declaration.option("near")) and unknown is None:
        raise option_error(
            "near chooses among the roots of an equation; add :solve-for: with the name of the "
            "unknown, or remove :near:"
        )
    near = read_near(typed_near, project.settings.units) if typed_near else None
    if unknown is None:
        if not isinstance(typed.left, Name):
            fix = "add :solve-for: with the name of the unknown"
            if half := re.match(r" *(\w+?)_?1/2 *=", declaration.argument):
                fix = f"call it {half[1]}_half, and add :symbol: {half[1]}_{{1/2}}"
            raise UncertaintyError(
                f"the left side of {quoted(declaration.argument)} isn't a single name; {fix}"
            )
        heading = project.heading(declaration, typed.left.name)
        binder = Binder(project, declaration, {})
        read = binder.interpret(heading, typed.right)
    else:
        heading = project.heading(declaration, read_name(unknown))
        if heading.name not in names_in(typed.left) + names_in(typed.right):
            raise UncertaintyError(
                f"solve-for names {heading.name}, which isn't in {quoted(declaration.argument)}; "
                "name the equation's unknown",
                Fault.NAME,
            )
        binder = Binder(project, declaration, {heading.name: heading.id})
        read = binder.interpret(heading, typed.left, typed.right)
    result = _result(read, near)
    if result.convention.limits or result.convention.rounding == "sig-figs":
        project.uncertainty(result)  # If it has none, the formulas that use it aren't worked.
    if not result.has_value:  # Its units are unknown, so there is nothing to doubt.
        return Outcome(result, {heading.name: result})
    doubts = partial(_doubts, read, near, result)
    return Outcome(result, {heading.name: result}, binder.doubts, doubts)


def _doubts(
    read: Interpretation, near: TypedQuantity | None, result: Derived, project: Project
) -> list[UncertaintyError]:
    results = Results([result], lambda other: [_result(other, near)], project.correlations)
    if isinstance(result.model.tree, Root):
        doubts = root_doubts(project, read, [result], results.rework)
    else:
        doubts = formula_doubts(read, result.model, results)
    return [*doubts, *_read_from_fit(project, result)]


def _read_from_fit(project: Project, result: Derived) -> list[UncertaintyError]:
    owners = (project.scopes.by_id.get(key) for key in result.model.operands)
    fit = next((each[0] for each in owners if each and each[0].kind is Kind.FIT), None)
    if fit is None:
        return []
    from sphinx_uncertainty.directives.unknown.scatter_doubts import scatter_doubts  # Loads NumPy.

    return [*scatter_doubts(project, result, fit)][:1]


def _result(read: Interpretation, near: TypedQuantity | None) -> Derived:
    if not read.unknowns:
        return read.derive(*read.sides)
    heading, equation = read.heading, Equation(*read.sides)
    if equation.left == Name(heading.id) and heading.id not in names_in(equation.right):
        return read.derive(equation.right)
    return solve_one(read, near)


def show(page: PageWorker, declaration: Declaration, result: Derived | Symbolic) -> list[Step]:
    if isinstance(result, Symbolic):
        return symbolic.show(page, declaration, result)
    return [*chosen_rows(page, declaration), *worked(page, declaration, result)]


def worked(page: PageWorker, declaration: Declaration, result: Derived) -> list[Step]:
    project = page.project
    if result.is_column:
        from sphinx_uncertainty.directives.formulas.formula_rows import show_rows  # It loads NumPy.

        return show_rows(page, declaration, result)
    working = FormulaContext(result, project.uncertainty(result), project.correlations(result))
    mark_if_on_the_way(page, declaration, working)
    steps = formula_steps(working, page.in_view(declaration), page.wording)
    page.publish(declaration, working)
    if not page.audience.steps_only and (flat := check_flatness(result, working.uncertainty)):
        page.doubt(declaration, flat)
    return steps


def findings(result: Symbolic) -> list[Derivation]:
    return symbolic.findings(result)


def ask(page: PageWorker, declaration: Declaration, result: Derived | Symbolic) -> list[Draft]:
    if isinstance(result, Symbolic):
        return symbolic.ask(page, declaration, result)
    drafts = _inputs_from_elsewhere(page, declaration, result)
    if result.is_column:
        from sphinx_uncertainty.directives.formulas.formula_rows import (
            ask_for_rows,  # It loads NumPy.
        )

        task = ask_for_rows(page, result)
    else:
        task = ask_for_one(page, declaration, result)
    return [*drafts, on_chosen_rows(page, declaration, task, result.model.operands.values())]


def _inputs_from_elsewhere(
    page: PageWorker, declaration: Declaration, result: Quantity
) -> list[Draft]:
    """The givens of other examples that the formula names, which the student needs to see."""
    scopes, near = page.project.scopes, page.in_view(declaration)
    return [
        statement(each, own=False, asked=False)
        for each in ancestry(result)[-1].model.operands.values()
        if isinstance(each, Measured)
        and each.is_plain
        and each.id not in near
        and scopes.by_id[each.id][0] not in page.withheld
        and scopes.by_id[each.id][0].document != declaration.document
    ]
