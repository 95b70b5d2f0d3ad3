"""A declared correlation: its coefficient, and how a covariance or paired readings give one."""

from __future__ import annotations

from sphinx_uncertainty.engine.project.correlations import Correlation, Pair, Party
from sphinx_uncertainty.engine.uncertainty.measurands import OWN, typed_unit
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.formulas.expressions import Quotient, integer, multiply, subtract
from sphinx_uncertainty.language.words.symbols import indexed, mean_symbol
from sphinx_uncertainty.solution.base.blocks import Text
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, bracket, exact, typed
from sphinx_uncertainty.solution.equations.lines import Line, converted, settle
from sphinx_uncertainty.solution.equations.notation import fill
from sphinx_uncertainty.solution.steps.shared.root_sums import r_symbol
from sphinx_uncertainty.solution.wording.templates import Draft


def correlation(declared: Correlation, convention: Convention, heading: bool) -> Draft:
    size, pairs = declared.typed.size, declared.pairs
    parties = list({id(p): p for pair in pairs for p in (pair.first, pair.second)}.values())
    kind = "readings" if size is None else "covariance" if declared.typed.is_covariance else "r"
    lines, overall = [], []
    for pair in pairs:
        r = typed(size.value) if size and kind == "r" else exact(pair.r, digits=3)
        if kind == "readings" and all(p.standard for p in (pair.first, pair.second)):
            lines.append(_from_readings(pair, r, convention))
        elif kind == "covariance" and pair.r:
            lines.append(_from_covariance(declared, pair, r, convention))
        if _is_diluted(pair) and convention.sources != "systematic-random":
            overall.append(_overall(pair, r))
    settle(lines + overall)
    return Draft(
        "correlation",
        {
            "heading": heading,
            "kind": kind,
            "members": [_member(party, kind == "readings") for party in parties],
            "size": size and typed(size.value, size.unit),
            "lines": lines,
            "overall": overall,
        },
    )


def _member(party: Party, of_readings: bool) -> dict[str, object]:
    label = (
        ""
        if of_readings or party.whole or party.sources[0].label == OWN
        else party.sources[0].label
    )
    return {"symbol": Symbol(party.measured.symbol), "source": Text(label)}


def _left(pair: Pair) -> Symbol:
    """The coefficient of the sources alone is told apart from that of the whole measurands."""
    symbol = r_symbol(pair.first.measured.symbol, pair.second.measured.symbol)
    return symbol if pair.first.whole and pair.second.whole else Symbol(f"r_{{0}}{symbol.tex[1:]}")


def _from_readings(pair: Pair, r: Amount, convention: Convention) -> Line:
    a, b = pair.first.measured, pair.second.measured
    assert a.readings and b.readings and pair.products is not None
    gaps = "".join(f"({indexed(m.symbol)} - {mean_symbol(m.symbol)})" for m in (a, b))
    names = [Symbol(fill(convention.symbols.deviation, m.symbol)) for m in (a, b)]
    general = Quotient(Symbol(rf"\sum {gaps}"), multiply(subtract(Symbol("n"), integer(1)), *names))
    spreads = [
        Amount(each.deviation, typed_unit(m), 3) for m, each in ((a, a.readings), (b, b.readings))
    ]
    products = exact(pair.products, typed_unit(a) * typed_unit(b))
    numbers = Quotient(products, multiply(integer(a.readings.n - 1), *spreads))
    return Line(_left(pair), [general]).gives(numbers, r)


def _from_covariance(declared: Correlation, pair: Pair, r: Amount, convention: Convention) -> Line:
    size, parties = declared.typed.size, (pair.first, pair.second)
    assert size is not None
    unit = pair.first.measured.unit * pair.second.measured.unit
    conversion = convert(size.unit or unit, unit, "", difference=True)
    stated = converted(typed(size.value, size.unit or unit), conversion)
    below = multiply(*(exact(party.standard, party.measured.unit) for party in parties))
    return Line(_left(pair)).gives(Quotient(stated, below), r)


def _is_diluted(pair: Pair) -> bool:
    a, b = pair.first, pair.second
    plain = a.measured != b.measured and not a.measured.is_column and not b.measured.is_column
    return plain and not (a.whole and b.whole) and bool(a.standard and b.standard)


def _overall(pair: Pair, r: Amount) -> Line:
    """Independent sources beside the correlated ones weaken the correlation of the wholes."""
    factors, value = [], pair.r
    for party in (pair.first, pair.second):
        if not party.whole:
            unit = party.measured.unit
            whole = Party(party.measured, party.measured.sources).standard
            factors.append(bracket(Quotient(exact(party.standard, unit), exact(whole, unit))))
            value *= party.standard / whole
    left = r_symbol(pair.first.measured.symbol, pair.second.measured.symbol)
    return Line(left).gives(multiply(r, *factors), exact(value, digits=3))
