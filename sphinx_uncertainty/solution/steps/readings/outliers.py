"""The test of a measurand's furthest reading."""

from __future__ import annotations

from sphinx_uncertainty.engine.statistics.outliers import Screening
from sphinx_uncertainty.engine.uncertainty.measurands import typed_unit
from sphinx_uncertainty.engine.uncertainty.sources.screening import with_every_reading
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    call,
    integer,
    multiply,
    subtract,
)
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.language.words.symbols import indexed, mean_symbol
from sphinx_uncertainty.solution.base.blocks import Struck, Text
from sphinx_uncertainty.solution.base.rounding import to_place
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact, percent
from sphinx_uncertainty.solution.equations.notation import fill
from sphinx_uncertainty.solution.equations.typesetting import inline
from sphinx_uncertainty.solution.reporting.significance import mean_amount, tell_apart
from sphinx_uncertainty.solution.steps.readings.sources import shown_readings
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.wording.templates import Draft

_LETTERS = {"chauvenet": "z", "grubbs": "G", "dixon": "Q"}
# Of more readings than this, only the suspect is printed.
_MOST_LISTED = 60


def outliers(context: StepContext) -> Draft | None:
    measured = context.measured
    every = with_every_reading(measured).readings
    if every is None or (found := every.screening) is None:
        return None
    unit, name, sample = typed_unit(measured), measured.symbol, found.sample
    numbers = shown_readings(every, every.n)
    listed: list[object] = [*numbers] if every.n <= _MOST_LISTED else []
    if found.rejected and listed:
        listed[found.suspect] = Struck.of(inline(numbers[found.suspect]))
    letter = _LETTERS[found.method]
    statistic, critical = Amount(found.statistic, digits=3), Amount(found.critical, digits=3)
    if found.method == "dixon":  # As the table has it.
        critical.numeral = Numeral(to_place(found.critical, -3))
    tell_apart(statistic, critical)
    suspect = Symbol(indexed(name, r"\mathrm{s}")), _with_unit(numbers[found.suspect], unit)
    mean = Symbol(mean_symbol(name) + "'" * found.rejected), mean_amount(sample, unit)
    pattern = context.convention.symbols.deviation
    s = Symbol(fill(pattern, name) + "'" * found.rejected), exact(sample.deviation, unit, 3)
    general: Expression
    if found.method == "dixon":
        ordered = sorted(range(sample.n), key=sample.values.__getitem__)
        inner = ordered[1] if found.suspect == ordered[0] else ordered[-2]
        low, high, nearest = (
            _with_unit(numbers[n], unit) for n in (ordered[0], ordered[-1], inner)
        )
        ends = [Symbol(indexed(name, rf"\mathrm{{{end}}}")) for end in ("max", "min", "n")]
        general = Quotient(call("abs", subtract(suspect[0], ends[2])), subtract(*ends[:2]))
        ratio = Quotient(call("abs", subtract(suspect[1], nearest)), subtract(high, low))
    else:
        general, ratio = (
            Quotient(call("abs", subtract(suspect[n], mean[n])), s[n]) for n in (0, 1)
        )
    return Draft(
        "outliers",
        {
            "symbol": context.symbol,
            "label": Text(measured.label),
            "method": found.method,
            "n": sample.n,
            "unit": unit,
            "readings": listed,
            "alike": not sample.deviation,
            "suspect": Relation(*suspect),
            "reading": suspect[1],
            "neighbour": ends[2] if found.method == "dixon" else None,
            "mean": Relation(*mean),
            "deviation": Relation(*s),
            "line": sample.deviation
            and context.line(Symbol(letter), general).gives(ratio, statistic),
            "critical": Relation(Symbol(rf"{letter}_{{\mathrm{{crit}}}}"), critical),
            "confidence": found.confidence and percent(found.confidence, 9),
            "rejected": found.rejected,
            **(_expected(context, found) if found.method == "chauvenet" else {}),
        },
    )


def _with_unit(number: Expression, unit: Unit) -> Amount:
    assert isinstance(number, Amount)
    return Amount(number.value, unit, number.digits, number.numeral)


def _expected(context: StepContext, found: Screening) -> dict[str, object]:
    chance, count = Amount(found.chance, digits=2), Amount(found.sample.n * found.chance, digits=2)
    tell_apart(count, exact(0.5))
    line = context.line(multiply(Symbol("n"), Symbol("P")))
    return {
        # The furthest of n readings can't lie more than (n - 1)/√n standard deviations out.
        "powerless": (found.sample.n - 1) ** 2 < found.sample.n * found.critical**2,
        "chance": Relation(Symbol("P"), chance),
        "expected": line.gives(multiply(integer(found.sample.n), chance), count),
    }
