"""A comparison: the ranges, the percent difference, the gap in standard uncertainties."""

from __future__ import annotations

from sphinx_uncertainty.directives.compare.compute import Comparison, Side
from sphinx_uncertainty.directives.compare.significance_show import one_sided, significance_step
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.model import Measured
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Negation,
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.solution.base.blocks import Math, Step, blank
from sphinx_uncertainty.solution.base.plots import Panel, Plot, Points, Rules, Span
from sphinx_uncertainty.solution.base.rounding import magnitude
from sphinx_uncertainty.solution.equations.amounts import (
    Amount,
    Relation,
    Symbol,
    exact,
    finely,
    in_other_unit,
    percent,
    unsigned,
)
from sphinx_uncertainty.solution.equations.lines import Line, settle
from sphinx_uncertainty.solution.equations.notation import equated, fill
from sphinx_uncertainty.solution.reporting.result_text import typed_math
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.steps.shared.context import value_amount
from sphinx_uncertainty.solution.steps.shared.results_json import finite
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import UncertaintySymbols
from sphinx_uncertainty.solution.wording.templates import Draft


def show(page: PageWorker, declaration: Declaration, compared: Comparison) -> list[Step]:
    named = [side.quantity for side in (compared.first, compared.second) if not side.is_reference]
    keys = ("percent_difference", "sigmas", "overlap", "verdict")
    record, tested, drafts = page.record(declaration), compared.tested, []
    record.update({key: getattr(compared, key) for key in keys}, agree=compared.verdict == "agree")
    if not (tested and tested.was_asked):
        drafts.append(comparison(compared, {each.id: page.report(each).result for each in named}))
    if tested:
        found, is_f = tested.found, tested.kind == "F"
        record["F" if is_f else "t"] = found.statistic
        record.update(test=tested.kind, critical=found.critical, p=found.p)
        record["dof"] = list(found.dofs) if is_f else finite(found.dofs[0])
        letter = _free_letter((compared.first, compared.second))
        drafts.append(significance_step(compared, tested, letter))
    return page.wording.steps(*drafts)


def ask(page: PageWorker, declaration: Declaration, compared: Comparison) -> list[Draft]:
    second = compared.second.quantity
    typed = second.typed if compared.second.is_reference and isinstance(second, Measured) else None
    facts = {
        "a": Symbol(compared.first.quantity.symbol),
        "b": typed_math(typed) if typed else Symbol(second.symbol),
    }
    key = page.project.scopes.entry_name(declaration)
    if tested := compared.tested:
        test = {"test": tested.kind, "confidence": percent(tested.found.confidence, 9)}
        test |= one_sided(compared, tested)
        if typed:
            test = {k: facts["b"] if v == Symbol(second.symbol) else v for k, v in test.items()}
        working = blank(f"{key}.working", "working", declaration.kind.value)
        return [Draft("analysis-task", {"kind": "test", "working": working, **facts, **test})]
    return [questions.task(declaration.kind, key, facts)]


def comparison(compared: Comparison, printed: dict[str, Math]) -> Draft:
    """`printed` holds what the page reports for each named side, by id."""
    sides, unit = (compared.first, compared.second), compared.first.quantity.unit
    symbols = [Symbol(side.quantity.symbol) for side in sides]
    finest = min((side.reported for side in sides if side.reported), default=0.0)
    lines: list[Line] = []

    def line(left: Expression, *general: Expression) -> Line:
        lines.append(Line(left, list(general)))
        return lines[-1]

    values, conversions = [], []
    for side, symbol in zip(sides, symbols, strict=True):
        own = value_amount(side.quantity)
        if not own.numeral:
            own.digits = max(own.digits, finely(side.value, unit, finest).digits)
        values.append(own if side.conversion.trivial else in_other_unit(own, side.conversion))
        if values[-1] is not own:
            conversions.append(line(symbol).converts(own, own, side.conversion, values[-1]))
    ranges = []
    for side, symbol, value in zip(sides, symbols, values, strict=True):
        if side.reported:
            size = exact(side.reported, unit, 3)
            name = UncertaintySymbols(side.quantity.convention).reported(symbol.tex)
            low, high = side.value - side.reported, side.value + side.reported
            ranges.append(
                line(subtract(symbol, name)).gives(subtract(value, size), finely(low, unit, finest))
            )
            ranges.append(
                line(add(symbol, name)).gives(add(value, size), finely(high, unit, finest))
            )
    # A difference far below the uncertainty has fewer digits that mean anything.
    digits = max(1, min(3, magnitude(compared.difference) - magnitude(finest) + 3)) if finest else 3
    d, gap = Symbol(_free_letter(sides)), exact(abs(compared.difference), unit, digits)
    difference = line(d, call("abs", subtract(*symbols))).gives(call("abs", subtract(*values)), gap)
    base = sides.index(compared.better_known)
    share = None
    if compared.percent_difference is not None and not unit.zero:
        below = [unsigned(x, values[base].value) for x in (symbols[base], values[base])]
        share = line(Quotient(d, below[0])).gives(
            Quotient(gap, below[1]), percent(compared.percent_difference / 100, digits)
        )
    facts = {
        "first": _statement(compared.first, printed),
        "second": _statement(compared.second, printed),
        "a": symbols[0],
        "b": symbols[1],
        "conversions": conversions,
        "ranges": ranges,
        "uncertain": [bool(side.reported) for side in sides],
        "overlap": compared.overlap,
        "difference": difference,
        "percent": share,
        "base": symbols[base],
        "verdict": compared.verdict,
        "tested": compared.tested is not None,
        "linear": compared.is_worst_case,
        "judged": compared.is_judged,
        "unit": unit,
        "plot": _plot(compared) if "plot" in compared.convention.show and ranges else None,
        **_sigmas(compared, d, gap, lines),
    }
    settle(lines)
    return Draft("comparison", facts)


def _free_letter(sides: tuple[Side, Side]) -> str:
    """For the difference: not the d of a grating or a diameter that the values were found from."""
    taken = {side.quantity.symbol for side in sides}
    for formula in (each for side in sides for each in ancestry(side.quantity)):
        taken |= {operand.symbol for operand in formula.model.operands.values()}
    return next((tex for tex in ("d", r"\delta", "D") if tex not in taken), r"\mathrm{diff}")


def _statement(side: Side, printed: dict[str, Math]) -> Math:
    quantity = side.quantity
    if side.is_reference:
        assert isinstance(quantity, Measured) and quantity.typed is not None
        return equated(quantity.symbol, typed_math(quantity.typed))
    return equated(quantity.symbol, printed[quantity.id])


def _sigmas(compared: Comparison, d: Symbol, gap: Amount, lines: list[Line]) -> dict[str, object]:
    if compared.sigmas is None or compared.is_worst_case or compared.tested:
        return {"spread": [], "sigmas": None}
    patterns, unit = compared.convention.symbols, compared.first.quantity.unit
    start = len(lines)
    names: list[Expression] = []
    sizes: list[Expression] = []
    for side in (compared.first, compared.second):
        if side.standard:
            measured = isinstance(side.quantity, Measured)
            names.append(
                Symbol(
                    fill(patterns.standard if measured else patterns.combined, side.quantity.symbol)
                )
            )
            sizes.append(size := exact(side.standard, unit, 3))
            if (
                k := side.reported / side.standard
            ) != 1 and side.quantity.convention.combine != "max":
                halving = Quotient(exact(side.reported, unit, 3), exact(k))
                lines.append(Line(names[-1]).gives(halving, size))
    left = Symbol(fill(patterns.combined, d.tex))
    if len(sizes) == 1:
        standard = sizes[0]
        lines.append(Line(left, [names[0], standard]))
    else:
        standard = Amount(compared.standard, unit, 3)
        general, numbers = [*map(square, names)], [*map(square, sizes)]
        if compared.covariance:
            r = exact(
                compared.covariance / compared.first.standard / compared.second.standard, digits=3
            )
            general.append(Negation(multiply(integer(2), Symbol("r"), *names)))
            numbers.append(Negation(multiply(integer(2), r, *sizes)))
        line = Line(left, [call("sqrt", add(*general))])
        lines.append(line.gives(call("sqrt", add(*numbers)), standard))
    ratio = exact(compared.sigmas, digits=min(gap.digits, 2 if compared.sigmas < 1 else 3))
    limits = [exact(compared.limit(k), digits=3) for k in (2, 3)]
    while not ratio.complete and any(float(ratio.shown) == float(each.shown) for each in limits):
        ratio.digits += 1
    lines.append(Line(Quotient(d, left)).gives(Quotient(gap, standard), ratio))
    return {
        "spread": lines[start:],
        "sigmas": ratio,
        "shared": Relation(Symbol("r"), r) if len(sizes) > 1 and compared.covariance else None,
        "usual": limits[0],
        "rare": limits[1],
        "student": limits[0].value != 2,
    }


def _plot(compared: Comparison) -> Plot:
    sides = (compared.first, compared.second)
    points = Points(tuple(s.value for s in sides), (0, 1), tuple(s.reported for s in sides))
    best = compared.better_known
    guide = (
        Span(best.value - best.reported, best.value + best.reported)
        if best.reported
        else Rules((best.value,))
    )
    rows = tuple(side.quantity.symbol for side in sides)
    return Plot((Panel((guide, points), "x", rows=rows, height=0.9),))
