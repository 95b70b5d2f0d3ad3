"""Conformity: the limits in standard uncertainties, the probability, the guard band."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

from sphinx_uncertainty.directives.conformity.compute import PROBABILITY, Conformity
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.statistics.tails import t_tail
from sphinx_uncertainty.engine.uncertainty.propagation import effects
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    add,
    integer,
    multiply,
    subtract,
)
from sphinx_uncertainty.language.quantities.distributions import NORMAL
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.solution.base.blocks import Step, blank
from sphinx_uncertainty.solution.base.plots import Band, Curve, Mark, Panel, Plot, Points, Rules
from sphinx_uncertainty.solution.base.rounding import magnitude, to_place
from sphinx_uncertainty.solution.equations.amounts import (
    PERCENT,
    Amount,
    Relation,
    Symbol,
    exact,
    percent,
    typed,
)
from sphinx_uncertainty.solution.equations.lines import Line, settle
from sphinx_uncertainty.solution.equations.notation import fill
from sphinx_uncertainty.solution.reporting.significance import dof_amount, tell_apart
from sphinx_uncertainty.solution.steps.beyond_linear import bell
from sphinx_uncertainty.solution.steps.shared.context import value_amount
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

_MARKS = {"lower": r"_{\mathrm{L}}", "upper": r"_{\mathrm{U}}"}
# Nearer than this to 0 or 1, a probability rests on the tails' shape, which is never so well known.
_CERTAIN = 1e-6


def _limits(found: Conformity) -> Facts:
    """As they were typed."""
    facts = dict[str, object].fromkeys(_MARKS)
    for end, each in found.limits.items():
        number = typed(each.value, each.unit or found.quantity.unit)
        facts[end] = Relation(Symbol(f"T{_MARKS[end]}"), number)
    return facts


def ask(page: PageWorker, declaration: Declaration, found: Conformity) -> list[Draft]:
    key = page.project.scopes.entry_name(declaration)
    facts = {
        "kind": "conformity",
        "symbol": Symbol(found.quantity.symbol),
        "risk": found.risk and percent(found.risk, 9),
        "working": blank(f"{key}.working", "working", found.quantity.name),
    }
    return [Draft("analysis-task", {**facts, **_limits(found)})]


def show(page: PageWorker, declaration: Declaration, found: Conformity) -> list[Step]:
    record = page.record(declaration)
    record["probability"] = found.probability
    if found.risk is not None:
        record.update(acceptance=found.acceptance or None, accepted=found.accepted)
    return page.wording.steps(_step(found))


@dataclass(frozen=True)
class _Figures:
    """Each is a pair: its symbol, and its number in the quantity's unit."""

    value: tuple[Symbol, Amount]
    standard: tuple[Symbol, Amount]
    limits: dict[str, tuple[Symbol, Amount]]
    #: Those that a number needs to be compared with the value, and what a score is called.
    digits: int
    letter: str


def _figures(found: Conformity) -> _Figures:
    quantity, tolerance, unit = found.quantity, found.tolerance, found.quantity.unit
    digits = min(12, max(3, magnitude(quantity.value) - magnitude(tolerance.standard) + 2))
    value, limits = value_amount(quantity), {}
    value.digits = max(value.digits, digits)
    for end, each in found.limits.items():
        converted = exact(getattr(tolerance, end), unit, digits)
        number = typed(each.value, unit) if (each.unit or unit) == unit else converted
        limits[end] = Symbol(f"T{_MARKS[end]}"), number
    standard = Symbol(fill(found.convention.symbols.combined, quantity.symbol))
    return _Figures(
        (Symbol(quantity.symbol), value),
        (standard, exact(tolerance.standard, unit, 3)),
        limits,
        digits,
        "z" if math.isinf(tolerance.dof) else "t",
    )


def _step(found: Conformity) -> Draft:
    figures, dof, unit = _figures(found), found.tolerance.dof, found.quantity.unit
    function = r"\Phi" if math.isinf(dof) else r"F_{\nu}"
    scores, terms, chances = [], list[Expression](), []
    for end, score in zip(_MARKS, found.tolerance.scores(found.quantity.value), strict=True):
        if end not in figures.limits:
            continue
        name, amount = figures.letter + _MARKS[end], Amount(score, digits=3)
        chances.append(_chance(t_tail(-score, dof)))
        while (
            _chance(t_tail(-float(amount.shown), dof)).shown != chances[-1].shown
            and not amount.complete
        ):
            amount.digits += 1
        parts = zip(figures.limits[end], figures.value, figures.standard, strict=True)
        general, numbers = (Quotient(subtract(limit, value), u) for limit, value, u in parts)
        scores.append(Line(Symbol(name), [general]).gives(numbers, amount))
        terms.append(Symbol(f"{function}({name})"))
    if "upper" not in figures.limits:
        terms, chances = [*terms, integer(1)], [*chances, typed(Numeral(Decimal(1)))]
    line = Line(Symbol(PROBABILITY), [terms[0], chances[0]])
    if len(terms) > 1:
        inside = typed(Numeral(chances[1].shown - chances[0].shown))
        line.sides = [subtract(*terms[::-1]), subtract(*chances[::-1]), inside]
    factor = None if found.guard is None else Amount(found.guard, digits=3)
    guards = _guards(found, figures, factor) if factor else []
    settle([*scores, *guards])
    return Draft(
        "conformity",
        {
            "symbol": figures.value[0],
            "value": Relation(*figures.value),
            "standard": Relation(*figures.standard),
            **_limits(found),
            "dof": None if math.isinf(dof) else dof_amount(dof),
            "function": Symbol(function),
            "rough": _is_rough(found),
            "scores": scores,
            "line": line,
            **_probability(found),
            "unit": unit,
            "plot": _plot(found) if "plot" in found.convention.show else None,
            "risk": found.risk and percent(found.risk, 9),
            "accepted": found.accepted,
            "factor": factor and Relation(Symbol(figures.letter), factor),
            "guards": guards,
        },
    )


def _guards(found: Conformity, figures: _Figures, factor: Amount) -> list[Line]:
    """The guard band, and the acceptance limit that it gives at each end (JCGM 106, 8.3.2)."""
    (name, size), unit = figures.standard, found.quantity.unit
    band = Symbol("w"), Amount(factor.value * size.value, unit, 3)
    general = multiply(Symbol(figures.letter), name)
    lines = [Line(band[0], [general]).gives(multiply(factor, size), band[1])]
    for end, at in found.acceptance.items():
        limit = Amount(at, unit, figures.digits)
        tell_apart(limit, figures.value[1])
        general, numbers = map(add if end == "lower" else subtract, figures.limits[end], band)
        lines.append(Line(Symbol(f"A{_MARKS[end]}"), [general]).gives(numbers, limit))
    return lines


def _chance(probability: float) -> Amount:
    """To four decimals, as a table of the distribution gives it."""
    return typed(Numeral(to_place(probability, -4)))


def _probability(found: Conformity) -> Facts:
    """With enough digits to differ from 0 and from 100 %, or else as a bound."""
    inside, outside = found.probability, found.tolerance.outside(found.quantity.value)
    if min(inside, outside) < _CERTAIN:
        bound = exact(100 * (_CERTAIN if inside < outside else 1 - _CERTAIN), PERCENT)
        return {"probability": bound, "bound": "below" if inside < outside else "above"}
    return {"probability": percent(inside, max(3, 1 - magnitude(outside))), "bound": None}


def _is_rough(found: Conformity) -> bool:
    """Whether most of the variance comes from one error that isn't normal."""
    others = (s for s in effects(found.quantity.gradient) if s.error.distribution != NORMAL)
    return any(2 * each.standard**2 > found.tolerance.standard**2 for each in others)


def _plot(found: Conformity) -> Plot:
    tolerance, centre = found.tolerance, found.quantity.value
    u, limits = tolerance.standard, tuple(getattr(tolerance, end) for end in found.limits)
    low, high = min(centre - 4 * u, min(limits) - u), max(centre + 4 * u, max(limits) + u)
    around = (centre + u * n / 20 for n in range(-80, 81))
    x = sorted({*limits, *around, *(low + (high - low) * n / 80 for n in range(81))})
    density = {at: bell((at - centre) / u, tolerance.dof) / u for at in x}
    inside = tuple(at for at in x if tolerance.lower <= at <= tolerance.upper)
    marks: list[Mark] = [
        Band(inside, (0.0,) * len(inside), tuple(density[at] for at in inside), "inside"),
        Curve(tuple(x), tuple(density.values())),
        Rules(limits, label="limits"),
    ]
    if accepted := tuple(found.acceptance.values()):
        marks.append(Points(accepted, (0.0,) * len(accepted), label="acceptance", style=2))
    return Plot((Panel(tuple(marks), "x", "y", height=1.9),))
