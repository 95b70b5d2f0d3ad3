"""The two checks of the linear result: the second-order terms, and Monte Carlo."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from sphinx_uncertainty.engine.calculus.algebra import number
from sphinx_uncertainty.engine.nonlinear.second_order import HigherTerm, SecondOrder
from sphinx_uncertainty.engine.uncertainty.coverage import student_t
from sphinx_uncertainty.engine.uncertainty.model import Summary
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    Raised,
    add,
    call,
    integer,
    multiply,
    square,
    subtract,
)
from sphinx_uncertainty.solution.base.blocks import Math
from sphinx_uncertainty.solution.base.plots import Curve, Histogram, Mark, Panel, Plot, Rules
from sphinx_uncertainty.solution.base.rounding import place_of, to_digits, to_place
from sphinx_uncertainty.solution.equations.amounts import (
    Amount,
    Symbol,
    exact,
    partial,
    percent,
    typed,
)
from sphinx_uncertainty.solution.equations.lines import Line
from sphinx_uncertainty.solution.equations.notation import (
    as_numeral,
    equated,
    fill,
    interval,
    is_compound,
    whole_number,
)
from sphinx_uncertainty.solution.steps.result import meaning, with_second_order
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.wording.templates import Draft

if TYPE_CHECKING:
    from sphinx_uncertainty.engine.nonlinear.monte_carlo import MonteCarlo

_MOST_TERMS = 6


def second_order(context: StepContext) -> Draft | None:
    found: SecondOrder | None = context.second_order
    if found is None:
        return None
    unit = context.quantity.unit
    sizes = [Amount(term.variance, unit**2, 3) for term in found.terms[:_MOST_TERMS]]
    lines = [_term(context, term, size) for term, size in zip(found.terms, sizes, strict=False)]
    rest = None
    if found.added and (len(found.terms) > _MOST_TERMS or not found.terms):
        sizes.append(rest := Amount(found.added - sum(each.value for each in sizes), unit**2, 3))
    line = None
    if sizes and found.standard is not None:
        first = context.standard(3)
        left = Symbol(
            f"{{{fill(context.convention.symbols.combined, context.quantity.symbol)}}}^{{*}}"
        )
        line = context.line(left).gives(
            call("sqrt", add(square(first), *sizes)), Amount(found.standard, unit, 3)
        )
    fuller = with_second_order(context)
    return Draft(
        "second-order",
        {
            "terms": lines,
            "rest": rest,
            "line": line,
            "vanish": not sizes,
            "superseded": bool(context.simulated and context.simulated.verdict == "invalid"),
            "answer": fuller and equated(context.quantity.symbol, fuller),
            **meaning(context),
        },
    )


def _term(context: StepContext, term: HigherTerm, size: Amount) -> Line:
    result, unit = context.quantity.symbol, context.quantity.unit
    pair = [term.first, term.second]
    x, y = (context.symbol_of(each.input).tex for each in pair)
    by = [x, y] + [y] * (term.order == 3)
    below = r"\,".join(
        rf"\partial {name}"
        if by.count(name) == 1
        else rf"\partial {_base(name)}^{{{by.count(name)}}}"
        for name in dict.fromkeys(by)
    )
    general: Expression = Quotient(Symbol(rf"\partial^{{{term.order}}} {result}"), Symbol(below))
    per = term.first.input.unit * term.second.input.unit ** (term.order - 1)
    numbers: Expression = Amount(float(f"{term.derivative:.8g}"), unit / per)
    names = [Symbol(fill(context.convention.symbols.standard, name)) for name in (x, y)]
    spreads = [exact(each.standard, each.input.unit) for each in pair]
    if term.order == 3:
        slope = Amount(term.first.sensitivity, unit / term.first.input.unit)
        weights = [
            Raised(f[0], integer(4)) if x == y else square(multiply(*f)) for f in (names, spreads)
        ]
        general = multiply(partial(result, x), general, weights[0])
        numbers = multiply(slope, numbers, weights[1])
    elif x == y:
        half = number(Fraction(1, 2))
        general = multiply(half, square(multiply(general, square(names[0]))))
        numbers = multiply(half, square(multiply(numbers, square(spreads[0]))))
    else:
        general, numbers = square(multiply(general, *names)), square(multiply(numbers, *spreads))
    return context.line(general).gives(numbers, size)


def _base(symbol: str) -> str:
    return f"({symbol})" if is_compound(symbol) else symbol


def monte_carlo(context: StepContext) -> Draft | None:
    run: MonteCarlo | None = context.simulated
    if run is None:
        return None
    quantity, unit = context.quantity, context.quantity.unit
    scale = min(run.standard, run.high - run.low) or abs(run.mean) * 1e-5 or 1.0
    place = place_of(to_digits(min(scale, context.uncertainty.standard or scale), 2))

    def fixed(value: float, finer: int = 0) -> Amount:
        return typed(as_numeral(to_place(value, place - finer)), unit)

    def ends(low: float, high: float) -> Math:
        return interval(to_place(low, place), to_place(high, place), unit)

    linear = quantity.value - run.linear, quantity.value + run.linear
    gaps = []
    pairs = {r"\mathrm{low}": (linear[0], run.low), r"\mathrm{high}": (linear[1], run.high)}
    if run.by_moments:
        standard = context.uncertainty.standard
        pairs = {"1": (quantity.value, run.mean), "2": (standard, run.standard)}
    for name, (ours, theirs) in pairs.items():
        a, b = fixed(ours, 1), fixed(theirs, 1)
        gap = typed(as_numeral(abs(a.shown - b.shown)), unit)
        gaps.append(context.line(Symbol(f"d_{{{name}}}")).gives(call("abs", subtract(a, b)), gap))
    spread = (
        typed(as_numeral(to_digits(run.standard, 2)), unit) if run.standard else Amount(0, unit)
    )
    return Draft(
        "monte-carlo",
        {
            "symbol": context.symbol,
            "trials": whole_number(run.trials),
            "outside": whole_number(run.outside) if run.outside else None,
            "outside_share": percent(run.outside / run.trials, 2),
            "confidence": percent(
                run.confidence, 9 if context.convention.coverage.confidence else 3
            ),
            "mean": fixed(run.mean),
            "standard": spread,
            "from_rows": [
                context.symbol_of(each)
                for each in context.quantity.gradient
                if isinstance(each, Summary)
            ],
            "heavy_tails": run.heavy_tails,
            "symmetric": ends(run.low, run.high),
            "shortest": ends(run.shortest_low, run.shortest_high),
            "linear": ends(*linear),
            "student": _student(context, run),
            "gaps": gaps,
            "by_moments": run.by_moments,
            "tolerance": exact(run.tolerance, unit),
            "verdict": run.verdict,
            "within": run.within_tolerance,
            "unit": unit,
            "plot": _density(context, run) if context.shows("plot") and run.density else None,
        },
    )


def _student(context: StepContext, run: MonteCarlo) -> Amount | None:
    """The t of the linear interval, where it is well above the result's fixed k."""
    standard = context.uncertainty.standard
    k = context.convention.coverage.k
    if not k or not standard or run.linear < 1.07 * student_t(run.confidence, math.inf) * standard:
        return None
    return Amount(run.linear / standard, digits=3)


def _density(context: StepContext, run: MonteCarlo) -> Plot:
    centre = context.quantity.value
    spread = context.uncertainty.standard
    dof = context.uncertainty.dof
    marks: list[Mark] = [Histogram(run.edges, run.density, "trials")]
    if spread:
        low, high = min(run.edges[0], centre - 3 * spread), max(run.edges[-1], centre + 3 * spread)
        x = tuple(low + (high - low) * n / 160 for n in range(161))
        marks.append(
            Curve(x, tuple(bell((at - centre) / spread, dof) / spread for at in x), "linear")
        )
    marks.append(Rules((run.low, run.high), label="interval"))
    return Plot((Panel(tuple(marks), "x", "y"),))


def bell(z: float, dof: float = math.inf) -> float:
    """The density of Student's t, which for infinite degrees of freedom is the normal one."""
    if dof > 1e6:
        return math.exp(-z * z / 2) / math.sqrt(math.tau)
    peak = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return float(peak * (1 + z * z / dof) ** (-(dof + 1) / 2))
