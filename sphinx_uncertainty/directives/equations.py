"""`unc:equations`: simultaneous equations, whose unknowns become correlated quantities."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import combinations

from sphinx_uncertainty.directives.formula import worked
from sphinx_uncertainty.directives.formulas.solving import read_near, root_doubts, solve_numerically
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.problem import ask_for_one
from sphinx_uncertainty.engine.project.binding import Binder
from sphinx_uncertainty.engine.project.correlations import statements
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.roots.root import Root
from sphinx_uncertainty.engine.uncertainty.model import Derived, QuantityHeader
from sphinx_uncertainty.engine.uncertainty.propagation import covariance, effects
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.columns import read_parameters
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import Expression, names_in
from sphinx_uncertainty.language.formulas.grammar import read_equation
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.language.words.numerals import normalise
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.equations.amounts import Relation, exact
from sphinx_uncertainty.solution.reporting.significance import tell_apart
from sphinx_uncertainty.solution.steps.shared.context import equation_line
from sphinx_uncertainty.solution.steps.shared.root_sums import r_symbol
from sphinx_uncertainty.solution.wording.templates import Draft

_MOST_PAIRS = 6


def compute(project: Project, declaration: Declaration) -> Outcome[list[Derived]]:
    headings = _headings(project, declaration)
    lines = statements(declaration)
    _check_count(len(lines), headings)
    binder = Binder(project, declaration, {each.name: each.id for each in headings})
    sides, used = list[Expression](), set[str]()
    for text, number in lines:
        try:
            equation = read_equation(text, project.settings.units)
            names = {*names_in(equation.left), *names_in(equation.right)} & set(binder.own)
            if not names:
                raise _refusal(f"{quoted(text)} holds none of the unknowns; check their names")
            binder.bind(equation.left, equation.right)  # So that an unknown name gets its line.
        except UncertaintyError as error:
            raise error.at(number) from None
        sides += [equation.left, equation.right]
        used |= names
    if missing := [each.name for each in headings if each.name not in used]:
        raise _refusal(f"solve-for names {missing[0]}, which is in no equation; check its spelling")
    near = [read_near(text, project.settings.units) for text in _near(declaration, headings)]
    read = replace(binder.interpret(headings[0], *sides), unknowns={h.id: h for h in headings})
    unknowns = solve_numerically(read, near)
    doubts = root_doubts(project, read, unknowns, lambda other: solve_numerically(other, near))
    return Outcome(unknowns, {each.name: each for each in unknowns}, (*binder.doubts, *doubts))


def _refusal(message: str) -> UncertaintyError:
    return UncertaintyError(message, Fault.SOLVE)


def _check_count(count: int, headings: list[QuantityHeader]) -> None:
    if count != len(headings):
        fix = "write one equation a line, or declare the extra unknowns as givens"
        if count > len(headings):
            fix = "remove the extra equations, or use unc:fit to find the values that suit all best"
        names = ", ".join(each.name for each in headings)
        raise _refusal(
            f"there must be one equation for each unknown, and so {len(headings)} for {names}, "
            f"not {count}; {fix}"
        )


def _headings(project: Project, declaration: Declaration) -> list[QuantityHeader]:
    project.convention(declaration)
    if not (listed := declaration.option("solve-for")):
        raise _refusal('the equations need their unknowns; add an option like ":solve-for: X, Y"')
    if "," in (declaration.option("unit") or ""):
        raise option_error(
            'unit is that of all the unknowns; give each its own like ":solve-for: v [m/s], f"'
        )
    typed = read_parameters(listed, "unknown")
    limits.UNKNOWNS.check(len(typed))
    headings = [(project.heading(declaration, name), unit) for name, unit in typed.items()]
    return [
        each if unit is None else replace(each, unit=project.settings.units.read(unit))
        for each, unit in headings
    ]


def _near(declaration: Declaration, headings: list[QuantityHeader]) -> list[str]:
    """The text for each unknown: in their order, or by name as in `v = 2 m/s`."""
    text, names = normalise(declaration.option("near") or ""), [each.name for each in headings]
    if not text:
        return []
    splits = (re.split(pattern, text) for pattern in (" ?; ?", ", ", " ?, ?"))
    parts = next((parts for parts in splits if len(parts) == len(names)), [])
    if parts and all("=" in part for part in parts):
        named = {read_name(part.partition("=")[0]): part.partition("=")[2] for part in parts}
        parts = [named[name] for name in names] if set(named) == set(names) else []
    if not parts:
        raise option_error(
            f"can't match near {quoted(text)} with the unknowns {', '.join(names)}; give one "
            "value for each, in that order, with commas between"
        )
    return parts


def show(page: PageWorker, declaration: Declaration, found: list[Derived]) -> list[Step]:
    first, *others = found
    if first.is_column:  # One row is worked once, and the other unknowns add only their tables.
        tables = first.convention.without(*first.convention.show - {"result"})
        others = [replace(each, convention=tables) for each in others]
    steps = [step for each in (first, *others) for step in worked(page, declaration, each)]
    if not first.is_column and "discussion" in first.convention.show:
        steps += page.wording.steps(_correlations(page, found))
    return steps


def _correlations(page: PageWorker, unknowns: list[Derived]) -> Draft:
    project, pairs = page.project, []
    for a, b in combinations(unknowns, 2):
        shared = covariance(effects(a.gradient), effects(b.gradient), project.correlations(a, b))
        sizes = [project.uncertainty(each).standard for each in (a, b)]
        if shared and all(sizes):  # Significant figures have no ±.
            r = shared / sizes[0] / sizes[1]
            pairs.append(Relation(r_symbol(a.symbol, b.symbol), size := exact(r, digits=3)))
            tell_apart(size, exact(math.copysign(1, r)))
    return Draft("unknowns", {"pairs": pairs if len(pairs) <= _MOST_PAIRS else []})


def ask(page: PageWorker, declaration: Declaration, found: list[Derived]) -> list[Draft]:
    root = found[0].model.tree
    assert isinstance(root, Root)
    known = [*found, *found[0].mentioned.values()]
    lines = [equation_line(each.left, each.right, known) for each in root.system.equations]
    drafts = [Draft("analysis-task", {"kind": "equations", "equation": lines, "working": ""})]
    for each in found:
        if each.is_column:
            from sphinx_uncertainty.directives.formulas.formula_rows import (
                ask_for_rows,  # It loads NumPy.
            )

            drafts.append(ask_for_rows(page, each))
        else:
            drafts.append(ask_for_one(page, declaration, each))
    return drafts
