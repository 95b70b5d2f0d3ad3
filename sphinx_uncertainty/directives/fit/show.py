"""A fit: its method, how well it suits the data, and its parameters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sphinx_uncertainty.directives.fit.max_min import MaxMinFit, max_min_steps
from sphinx_uncertainty.directives.fit.plot import fit_plot
from sphinx_uncertainty.directives.fit.straight_line import find_line, line_sums
from sphinx_uncertainty.directives.formulas.chosen_rows import chosen_rows, on_chosen_rows
from sphinx_uncertainty.directives.formulas.on_the_way import is_on_the_way
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.fitting.fit import Fit, degree
from sphinx_uncertainty.engine.uncertainty.coverage import judge_scatter
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Name,
    Quotient,
    call,
    integer,
    multiply,
    subtract,
)
from sphinx_uncertainty.language.words.symbols import plain_symbol
from sphinx_uncertainty.solution.base.blocks import Step, blank
from sphinx_uncertainty.solution.base.rounding import magnitude, place_of, value_ties
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact
from sphinx_uncertainty.solution.equations.lines import Line, settle
from sphinx_uncertainty.solution.equations.notation import fill, whole_number
from sphinx_uncertainty.solution.reporting.significance import probability
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.steps.result import meaning
from sphinx_uncertainty.solution.steps.shared.context import (
    StepContext,
    equation_line,
    with_symbols,
)
from sphinx_uncertainty.solution.steps.shared.root_sums import Part, correlated, r_symbol
from sphinx_uncertainty.solution.wording.templates import Draft


def show(page: PageWorker, declaration: Declaration, found: Fit) -> list[Step]:
    contexts = [page.context(each) for each in found.parameters]
    on_the_way = any(is_on_the_way(page, declaration, each.id) for each in found.parameters)
    for context in contexts:
        context.on_the_way = on_the_way
        # An intercept near zero would draw its four digits from sums of eight.
        needed = magnitude(context.value.value) - place_of(context.rounded.value) + 2
        context.value.digits = min(context.value.digits, max(2, needed))
        context.value.reach(context.rounded.value, value_ties(context.convention))
    drafts = (
        max_min_steps(found, contexts)
        if isinstance(found, MaxMinFit)
        else fit_steps(found, contexts)
    )
    steps = chosen_rows(page, declaration) + page.wording.steps(*drafts)
    for context in contexts:
        page.publish(declaration, context)
    page.record(declaration).update(
        method=found.method,
        n=len(found.rows),
        dof=found.dof,
        residual_sd=found.residual_sd,
        chi2=found.chi2,
        r_squared=found.r_squared,
        p=found.p,
        parameters=[each.id for each in found.parameters],
    )
    return steps


def ask(page: PageWorker, declaration: Declaration, found: Fit) -> list[Draft]:
    known = [*found.quantities.values(), *found.parameters]
    equation = equation_line(found.left_tree, found.problem.model.tree, known)
    parameters = [
        {
            "symbol": Symbol(each.symbol),
            "unit": each.unit,
            "answer": blank(each.id, "line", plain_symbol(each.symbol)),
        }
        for each in found.parameters
        if not declaration.option("points")  # Those with points get their blanks as questions.
    ]
    facts = {"equation": equation, "parameters": parameters, "method": found.method}
    facts["curved"] = not found.is_linear
    task = questions.task(declaration.kind, page.project.scopes.entry_name(declaration), facts)
    return [on_chosen_rows(page, declaration, task, found.quantities.values())]


def fit_steps(fit: Fit, contexts: Sequence[StepContext]) -> list[Draft]:
    """`contexts` are those of the parameters."""

    in_symbols = partial(with_symbols, known=[*fit.quantities.values(), *fit.parameters])
    show, plan = fit.convention.show, fit.problem.model.plan
    scatter = Amount(fit.residual_sd, fit.left.unit, 3)
    squares = Amount(fit.residual_sd**2 * fit.dof, fit.left.unit**2)
    quality, explained = _quality(fit, squares, scatter), _r_squared(fit, squares)
    straight = find_line(fit)
    sums = (
        line_sums(fit, straight, contexts, scatter, in_symbols)
        if straight and "value" in show
        else None
    )
    kelvin = plan.in_kelvin
    facts = {
        "equation": Line(in_symbols(fit.left_tree), [in_symbols(fit.problem.model.tree)]),
        "n": whole_number(len(fit.rows)),
        "blank": fit.choice.blanks(len(fit.left.value), len(fit.rows)),
        "method": fit.method,
        "overridden": fit.overridden,
        "linear": fit.is_linear,
        "straight": straight is not None,
        "kelvin": [in_symbols(leaf) for leaf in kelvin],
        "sums": sums,
        "brief": "value" not in show,
        "quality": quality,
        "r_squared": explained,
        "p": None if fit.p is None else probability(fit.p, 0.01 if fit.p < 0.5 else 0.99),
        "runs": {"found": fit.runs.found, "expected": round(fit.runs.expected)}
        if fit.runs.patterned
        else None,
        "dof": fit.dof,
        "judgement": None if fit.chi2 is None else judge_scatter(fit.chi2, fit.dof),
        "figure": fit_plot(fit, straight, contexts[0], in_symbols) if "plot" in show else None,
    }
    drafts = [
        Draft("fit", facts),
        *([_parameters(fit, contexts, facts["kelvin"])] if "result" in show else []),
    ]
    lines = [line for context in contexts for line in context.lines]
    settle([quality, *([explained] if explained else []), *lines])
    return drafts


def _r_squared(fit: Fit, squares: Amount) -> Line | None:
    if fit.r_squared is None:
        return None
    share = Amount(fit.r_squared, digits=3)
    if 0 < (rest := 1 - fit.r_squared) < 0.1:  # Two digits of what it lacks of one.
        share.digits = min(12, 1 - magnitude(rest))
    general = Quotient(
        *(Symbol(rf"\sum (y_{{i}} - {y})^{{2}}") for y in (r"\hat{y}_{i}", r"\bar{y}"))
    )
    numbers = Quotient(squares, Amount(fit.total_squares, squares.unit))
    line = Line(Symbol("r^{2}"), [subtract(integer(1), general)])
    return line.gives(subtract(integer(1), numbers), share)


def _quality(fit: Fit, squares: Amount, scatter: Amount) -> Line:
    freedom = subtract(integer(len(fit.rows)), integer(len(fit.parameters)))
    if fit.chi2 is not None:
        left = Quotient(Symbol(r"\chi^{2}"), Symbol(r"\nu"))
        return Line(left).gives(
            Quotient(Amount(fit.chi2), freedom), Amount(fit.chi2 / fit.dof, digits=3)
        )
    general = Quotient(
        Symbol(r"\sum r_{i}^{2}"), subtract(Symbol("n"), integer(len(fit.parameters)))
    )
    line = Line(Symbol(r"s_{\mathrm{res}}"), [call("sqrt", general)])
    return line.gives(call("sqrt", Quotient(squares, freedom)), scatter)


def _parameters(fit: Fit, contexts: Sequence[StepContext], kelvin: object) -> Draft:
    model = fit.problem.model
    rows, parts, lines = [], [], []
    for context in contexts:
        each = context.measured
        name = Symbol(fill(context.convention.symbols.standard, each.symbol))
        standard = context.standard()
        dof = context.uncertainty.dof
        rows.append(
            {
                "parameter": context.symbol,
                "value": context.value,
                "standard": standard,
                "dof": exact(dof, digits=3) if dof < 1e9 else None,
                "answer": context.answer,
                **meaning(context),
            }
        )
        parts.append(Part(each.symbol, each.sources, name, standard, 0, standard))
        if context.uncertainty.k != 1 and standard.value:
            line = context.line(context.level.expanded(each.symbol))
            lines.append(line.gives(multiply(context.k, standard), context.expanded))
    pairs = correlated(parts, contexts[0].correlations)
    for _, _, r in pairs:
        while abs(r.shown) == 1 and not r.complete:  # -0.9996 is not -1.00.
            r.digits += 1
    return Draft(
        "parameters",
        {
            "rows": rows,
            "on_the_way": contexts[0].on_the_way,
            "kelvin": kelvin,
            # The intercept against 1/T or ln T lies elsewhere.
            "at_zero": all(
                degree(model.tree, [leaf.name]) == 1
                for leaf in model.plan.in_kelvin
                if isinstance(leaf, Name)
            ),
            "correlations": [Relation(r_symbol(a.name, b.name), r) for a, b, r in pairs],
            "shared": any(s.weights is None for each in fit.parameters for s in each.sources),
            "lines": lines,
            "student": fit.convention.coverage.confidence is not None
            and any(row["dof"] for row in rows),
        },
    )
