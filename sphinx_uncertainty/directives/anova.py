"""`unc:anova`: whether several groups of readings differ by more than their own scatter."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from sphinx_uncertainty.directives.formulas.chosen_rows import chosen_rows, on_chosen_rows
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.project.binding import Binder
from sphinx_uncertainty.engine.project.findings import Finding, Verdict
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.scopes import listed
from sphinx_uncertainty.engine.statistics.significance import Anova, Sample, anova
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.sources.samples import (
    as_readings,
    lacks_readings,
    sample_of,
    scatter_source,
)
from sphinx_uncertainty.engine.uncertainty.summaries import Groups as RowGroups
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.base.blocks import Step, Text, blank
from sphinx_uncertainty.solution.base.plots import Panel, Plot, Points, Rules
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, exact, percent
from sphinx_uncertainty.solution.equations.lines import Line, settle
from sphinx_uncertainty.solution.reporting.significance import decision, mean_amount
from sphinx_uncertainty.solution.wording.templates import Draft

# With more groups than this, the sums over them are not written out.
_WRITTEN_OUT = 5
_BETWEEN, _WITHIN = r"_{\mathrm{b}}", r"_{\mathrm{w}}"
_ALL, _SQUARES = Symbol(r"\sum n_{j}"), Symbol(r"\sum n_{j}^{2}")


@dataclass(frozen=True)
class Groups:
    convention: Convention
    quantities: list[Quantity]
    #: In the unit of the first.
    samples: list[Sample]
    found: Anova
    #: With `by`: the column that was split, the names of the keys, and each group's values of them.
    column: Quantity | None = None
    key: str = ""
    keys: tuple[str, ...] = ()


def compute(project: Project, declaration: Declaration) -> Outcome[Groups]:
    convention = project.convention(declaration)
    names = [read_name(name) for name in listed(declaration.argument)]
    binder = Binder(project, declaration, {})
    binder.choose_rows()
    named = [binder.value_of(Name(name)) for name in dict.fromkeys(names)]
    correlations, rows = project.correlations(*named), binder.rows
    by = rows.groups_for(named[0]) if rows and len(names) == 1 and named[0].is_column else None
    split = _split(named[0], by) if by else {}
    quantities, samples = [*split.values()] or [*map(as_readings, named)], []
    if len(quantities) < max(2, len(names)) or (rows and rows.groups and not by):
        raise UncertaintyError(
            'unc:anova needs two or more different groups; list them like "a, b, c", or name one '
            "column, and in :by: the column that says which group each row is in"
        )
    if rows:
        rows.check_used()
    for each in quantities:
        sample = sample_of(each, convert(each.unit, quantities[0].unit, each.name))
        if sample is None:
            raise lacks_readings(each.name, "an analysis of variance")
        samples.append(sample)
    errors = {source.error.id for each in quantities if (source := scatter_source(each))}
    if any(errors & set(correlations.get(error, ())) for error in errors):
        raise UncertaintyError(
            "an analysis of variance needs independent groups, but these readings are correlated; "
            "compare them in pairs with :test: paired",
            Fault.CORRELATION,
        )
    if not any(each.deviation for each in samples):
        raise UncertaintyError(
            "the readings don't scatter within any group, so F would divide by zero; read them to "
            "more digits",
            Fault.DOMAIN,
        )
    found = anova(samples, convention.coverage.confidence or 0.95)
    groups = Groups(convention, quantities, samples, found)
    if by:
        key = ", ".join(each.name for each in by.keys)
        groups = replace(groups, column=named[0], key=key, keys=tuple(split))
    return Outcome(groups)


def _split(column: Quantity, by: RowGroups) -> dict[str, Quantity]:
    """The readings of each group that has any, by the values of its keys."""
    split: dict[str, Quantity] = {}
    limits.ANOVA_GROUPS.check(len(by.samples))
    for n, row in enumerate(by.samples):
        if (keep := (by.labels == n) & (column.value == column.value)).any():
            name = f"{column.name}, where {by.describe(n)},"
            made = as_readings(replace(column, name=name), keep)
            text = ", ".join(key.text(row) for key in by.keys)
            split[text] = replace(made, symbol=indexed(column.symbol, str(len(split) + 1)))
    return split


def findings(groups: Groups) -> list[Finding]:
    return [Verdict("disagree" if groups.found.test.significant else "agree", yes="disagree")]


def ask(page: PageWorker, declaration: Declaration, groups: Groups) -> list[Draft]:
    key = page.project.scopes.entry_name(declaration)
    asked = [groups.column] if groups.column else groups.quantities
    facts = {
        "kind": "anova",
        "symbols": [Symbol(each.symbol) for each in asked],
        "confidence": percent(groups.found.test.confidence, 9),
        "working": blank(f"{key}.working", "working", "ANOVA"),
    }
    return [on_chosen_rows(page, declaration, Draft("analysis-task", facts))]


def show(page: PageWorker, declaration: Declaration, groups: Groups) -> list[Step]:
    found, test = groups.found, groups.found.test
    page.record(declaration).update(
        F=test.statistic,
        p=test.p,
        critical=test.critical,
        dof=list(test.dofs),
        agree=not test.significant,
        mean=found.mean,
        s_within=found.s_within,
        s_between=found.s_between,
        unit=str(groups.quantities[0].unit),
    )
    return [*chosen_rows(page, declaration), *page.wording.steps(_step(groups))]


def _step(groups: Groups) -> Draft:
    found, samples, unit = groups.found, groups.samples, groups.quantities[0].unit
    means = [mean_amount(each, unit) for each in samples]
    spreads = [exact(each.deviation, unit, 3) for each in samples]
    grand = mean_amount(Sample(found.n, found.mean, found.s_within, found.n - 1), unit)
    sums = [exact(each, unit**2, 3) for each in (found.between, found.within)]
    squares = [exact(each, unit**2, 3) for each in found.mean_squares]
    dofs = [integer(round(each)) for each in found.test.dofs]
    ms = [Symbol(rf"\mathit{{MS}}{mark}") for mark in (_BETWEEN, _WITHIN)]
    statistic = Amount(found.test.statistic, digits=3)
    verdict = decision(found.test, "F", statistic)

    def summed(left: str, general: str, terms: list[Expression], total: Amount) -> Line:
        line = Line(Symbol(rf"\mathit{{SS}}{left}"), [Symbol(rf"\sum {general}")])
        return line.gives(add(*terms), total) if len(terms) <= _WRITTEN_OUT else line.equals(total)

    triples = list(zip(samples, means, spreads, strict=True))
    gaps = [multiply(integer(x.n), square(subtract(mean, grand))) for x, mean, _ in triples]
    scatters = [multiply(integer(x.n - 1), square(s)) for x, _, s in triples]
    size, equal = exact(found.group_size, digits=3), len({each.n for each in samples}) == 1
    lines = {
        "grand": Line(
            Symbol(r"\bar{x}"),
            [Quotient(Symbol(r"\sum n_{j}\,\bar{x}_{j}"), _ALL), grand],
        ),
        "between": summed(_BETWEEN, r"n_{j}\,(\bar{x}_{j} - \bar{x})^{2}", gaps, sums[0]),
        "within": summed(_WITHIN, r"(n_{j} - 1)\,s_{j}^{2}", scatters, sums[1]),
        "ratio": Line(Symbol("F"), [Quotient(*ms)]).gives(Quotient(*squares), statistic),
        "s_within": Line(Symbol(f"s{_WITHIN}"), [call("sqrt", ms[1])]).gives(
            call("sqrt", squares[1]), Amount(found.s_within, unit, 3)
        ),
    }
    if found.s_between:
        general = call("sqrt", Quotient(subtract(*ms), Symbol("n" if equal else "n_{0}")))
        lines["s_between"] = Line(Symbol(f"s{_BETWEEN}"), [general]).gives(
            call("sqrt", Quotient(subtract(*squares), size)), Amount(found.s_between, unit, 3)
        )
    if found.s_between and equal:
        lines["of_mean"] = Line(Symbol(r"s(\bar{x})"), [call("sqrt", Quotient(ms[0], _ALL))]).gives(
            call("sqrt", Quotient(squares[0], integer(found.n))),
            Amount(math.sqrt(squares[0].value / found.n), unit, 3),
        )
    keys: list[Text | None] = [*map(Text, groups.keys)] or [None] * len(samples)
    counted = Quotient(subtract(_ALL, Quotient(_SQUARES, _ALL)), dofs[0])
    rows = list(zip(sums, dofs, squares, strict=True))
    settle([*lines.values(), *(Line(ms[0]).gives(Quotient(a, b), c) for a, b, c in rows)])
    return Draft(
        "anova",
        {
            "groups": [
                {"name": Symbol(each.symbol), "key": key, "n": integer(x.n), "mean": mean, "s": s}
                for each, key, (x, mean, s) in zip(groups.quantities, keys, triples, strict=True)
            ],
            "key": Text(groups.key) if groups.key else "",
            "others": any(len(m.sources) > 1 for q in groups.quantities for m in q.gradient),
            "sources": [{"sum": a, "dof": b, "square": c} for a, b, c in rows],
            "size": None if equal else Line(Symbol("n_{0}"), [counted, size]),
            "unit": unit,
            "plot": _plot(groups) if "plot" in groups.convention.show else None,
            "s_between": None,
            "of_mean": None,
            **lines,
            **verdict,
        },
    )


def _plot(groups: Groups) -> Plot:
    samples = groups.samples
    errors = tuple(each.deviation / math.sqrt(each.n) for each in samples)
    means = Points(tuple(each.mean for each in samples), tuple(range(len(samples))), errors)
    rows = tuple(each.symbol for each in groups.quantities)
    panel = Panel(
        (Rules((groups.found.mean,)), means), "x", rows=rows, height=0.4 + 0.22 * len(rows)
    )
    return Plot((panel,))
