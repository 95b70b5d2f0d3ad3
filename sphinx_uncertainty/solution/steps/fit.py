"""A fit: its method, how well it suits the data, and its parameters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sphinx_uncertainty.engine.coverage import judge_scatter
from sphinx_uncertainty.engine.fits import Fit, degree
from sphinx_uncertainty.engine.quantities import Measured
from sphinx_uncertainty.language.expressions import (
    Name,
    Quotient,
    call,
    integer,
    multiply,
    subtract,
)
from sphinx_uncertainty.solution.leaves import Amount, Relation, Symbol, exact
from sphinx_uncertainty.solution.lines import Line, settle
from sphinx_uncertainty.solution.notation import EQUALS, fill, symbol_math, whole_number
from sphinx_uncertainty.solution.reports import report
from sphinx_uncertainty.solution.root_sums import Part, correlated, r_symbol
from sphinx_uncertainty.solution.sheets import Sheet, with_symbols
from sphinx_uncertainty.solution.steps.fit_plot import fit_plot
from sphinx_uncertainty.solution.steps.result import meaning
from sphinx_uncertainty.solution.steps.straight_line import find_line, line_sums
from sphinx_uncertainty.solution.wording import Draft


def fit_steps(fit: Fit, sheets: Sequence[Sheet]) -> list[Draft]:
    """`sheets` are those of the parameters."""

    in_symbols = partial(with_symbols, known=[*fit.quantities.values(), *fit.parameters])
    show, plan = fit.convention.show, fit.problem.model.plan
    scatter = Amount(fit.residual_sd, fit.left.unit, 3)
    quality = _quality(fit, scatter)
    straight = find_line(fit)
    sums = (
        line_sums(fit, straight, sheets, scatter, in_symbols)
        if straight and "value" in show
        else None
    )
    kelvin = plan.in_kelvin
    facts = {
        "equation": Line(in_symbols(fit.left_tree), [in_symbols(fit.problem.model.tree)]),
        "n": whole_number(len(fit.rows)),
        "blank": len(fit.left.value) - len(fit.rows),
        "method": fit.method,
        "linear": fit.is_linear,
        "straight": straight is not None,
        "kelvin": [in_symbols(leaf) for leaf in kelvin],
        "sums": sums,
        "quality": quality,
        "dof": fit.dof,
        "judgement": None if fit.chi2 is None else judge_scatter(fit.chi2, fit.dof),
        "figure": fit_plot(fit, straight, sheets[0], in_symbols) if "plot" in show else None,
    }
    drafts = [
        Draft("fit", facts),
        *([_parameters(fit, sheets, facts["kelvin"])] if "result" in show else []),
    ]
    lines = [line for sheet in sheets for line in sheet.lines]
    settle([quality, *lines])
    return drafts


def _quality(fit: Fit, scatter: Amount) -> Line:
    freedom = subtract(integer(len(fit.rows)), integer(len(fit.parameters)))
    if fit.chi2 is not None:
        left = Quotient(Symbol(r"\chi^{2}"), Symbol(r"\nu"))
        return Line(left).gives(
            Quotient(Amount(fit.chi2), freedom), Amount(fit.chi2 / fit.dof, digits=3)
        )
    squares = Amount(fit.residual_sd**2 * fit.dof, fit.left.unit**2)
    general = Quotient(
        Symbol(r"\sum r_{i}^{2}"), subtract(Symbol("n"), integer(len(fit.parameters)))
    )
    line = Line(Symbol(r"s_{\mathrm{res}}"), [call("sqrt", general)])
    return line.gives(call("sqrt", Quotient(squares, freedom)), scatter)


def _parameters(fit: Fit, sheets: Sequence[Sheet], kelvin: object) -> Draft:
    model = fit.problem.model
    rows, parts, lines = [], [], []
    for sheet in sheets:
        each = sheet.quantity
        assert isinstance(each, Measured)
        name = Symbol(fill(sheet.convention.symbols.standard, each.symbol))
        standard = (
            sheet.combined if sheet.level.k == 1 else Amount(sheet.uncertainty.standard, each.unit)
        )
        dof = sheet.uncertainty.dof
        rows.append(
            {
                "parameter": sheet.symbol,
                "value": sheet.value,
                "standard": standard,
                "dof": exact(dof, digits=3) if dof < 1e9 else None,
                "answer": symbol_math(each.symbol)
                + EQUALS
                + report(each, sheet.uncertainty).result,
                **meaning(sheet),
            }
        )
        parts.append(Part(each.symbol, each.sources, name, standard, 0, standard))
        if sheet.uncertainty.k != 1 and standard.value:
            line = sheet.line(sheet.level.expanded(each.symbol))
            lines.append(line.gives(multiply(sheet.k, standard), sheet.expanded))
    pairs = correlated(parts, sheets[0].correlations)
    for _, _, r in pairs:
        while abs(r.shown) == 1 and not r.complete:  # -0.9996 is not -1.00.
            r.digits += 1
    return Draft(
        "parameters",
        {
            "rows": rows,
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
