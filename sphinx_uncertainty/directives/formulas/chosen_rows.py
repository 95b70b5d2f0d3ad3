"""Saying which rows a formula, a fit or a plot uses, and how it groups them."""

from __future__ import annotations

from collections.abc import Iterable

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.uncertainty.model import Average, Quantity, Summary
from sphinx_uncertainty.engine.uncertainty.summaries import ComputedColumn
from sphinx_uncertainty.language.conditions import in_prose
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import Call, Expression, Name, substitute
from sphinx_uncertainty.language.formulas.grammar import read_equation
from sphinx_uncertainty.language.words.symbols import typeset_name
from sphinx_uncertainty.solution.base.blocks import Step, Text, WithNumbers
from sphinx_uncertainty.solution.equations.amounts import Symbol
from sphinx_uncertainty.solution.equations.lines import Line
from sphinx_uncertainty.solution.equations.notation import whole_number
from sphinx_uncertainty.solution.wording.templates import Draft


def _facts(page: PageWorker, declaration: Declaration) -> dict[str, object]:
    choice = page.project.row_choices.get(declaration)
    facts: dict[str, object] = {"asking": False, "where": "", "keys": []}
    if choice and choice.where:
        facts["where"] = WithNumbers(in_prose(choice.where))
        facts["kept"] = whole_number(int(choice.keep.sum()))
        facts["length"] = whole_number(len(choice.keep))
    if choice and (groups := choice.groups):
        facts["keys"] = [Symbol(k.column.symbol) if k.column else Text(k.name) for k in groups.keys]
        facts["groups"] = len(groups.samples)
        facts["keyless"] = int((groups.labels < 0).sum())
    return facts


def chosen_rows(page: PageWorker, declaration: Declaration) -> list[Step]:
    if declaration not in page.project.row_choices:
        return []
    return [page.wording.step(Draft("chosen-rows", _facts(page, declaration)))]


def on_chosen_rows(
    page: PageWorker, declaration: Declaration, task: Draft, operands: Iterable[Quantity] = ()
) -> Draft:
    """A handout's task, with the rows to use, and with any function of a table written as a call.

    The key's own symbols would say too little, and those of an interpolation too much.
    """
    facts = {**task.facts, **_facts(page, declaration), "asking": True}
    made = (each for each in operands if isinstance(each, Summary | ComputedColumn))
    if facts.get("equation") and not all(isinstance(each, Average) for each in made):
        typed = read_equation(declaration.argument, page.project.settings.units)
        left, right = (_in_symbols(page, declaration, side) for side in (typed.left, typed.right))
        facts["equation"] = Line(left, [right])
    return Draft(task.name, facts)


def _in_symbols(page: PageWorker, declaration: Declaration, tree: Expression) -> Expression:
    def swap(node: Expression) -> Expression | None:
        if isinstance(node, Call) and node.function == "weighted_mean":
            return substitute(Call("mean_w", node.arguments), swap)
        if not isinstance(node, Name):
            return None
        if page.project.find(node.name, declaration) is None:  # π, or the e of e^x.
            return Symbol(typeset_name(node.name))
        return Symbol(page.project.quantity(node.name, declaration).symbol)

    return substitute(tree, swap)
