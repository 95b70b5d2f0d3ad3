"""A measurand's repeated readings and elemental sources, and their root sum of squares."""

from __future__ import annotations

from sphinx_uncertainty.engine.measurands import OWN, typed_unit
from sphinx_uncertainty.engine.quantities import Measured, Readings, Source
from sphinx_uncertainty.language.expressions import (
    Expression,
    Quotient,
    call,
    integer,
    subtract,
)
from sphinx_uncertainty.language.numerals import Numeral
from sphinx_uncertainty.language.sources import Statement
from sphinx_uncertainty.language.symbols import indexed, mean_symbol
from sphinx_uncertainty.solution.blocks import Math, Text
from sphinx_uncertainty.solution.leaves import Amount, Symbol, exact, typed
from sphinx_uncertainty.solution.lines import Line, converted
from sphinx_uncertainty.solution.notation import (
    NOTHING,
    fill,
    free_index,
    symbol_math,
    unit_math,
)
from sphinx_uncertainty.solution.reports import amount_math
from sphinx_uncertainty.solution.root_sums import Part, root_sum, split_sum
from sphinx_uncertainty.solution.rounding import magnitude, to_place
from sphinx_uncertainty.solution.sheets import Sheet
from sphinx_uncertainty.solution.steps.given import (
    Facts,
    bare_level,
    conversion_line,
    describe_source,
    source_line,
    to_level,
)
from sphinx_uncertainty.solution.wording import Draft

# A longer list of readings prints its head and its tail.
_LONG, _ENDS = 40, 7


def _reading(value: float, readings: Readings) -> Amount:
    shortest = exact(value, digits=6)
    padded = to_place(value, readings.place)
    return typed(Numeral(padded)) if -7 <= readings.place <= 0 and abs(value) < 1e9 else shortest


def shown_readings(found: Readings, most: int) -> list[Expression]:
    if found.n <= most:
        return [_reading(value, found) for value in found.values]
    head, tail = (
        [_reading(v, found) for v in part] for part in (found.values[:_ENDS], found.values[-_ENDS:])
    )
    return [*head, Symbol(r"\cdots"), *tail]


def readings(sheet: Sheet) -> Draft | None:
    measured = sheet.quantity
    assert isinstance(measured, Measured)
    found = measured.readings
    if found is None:
        return None
    unit, n, name = typed_unit(measured), found.n, measured.symbol
    each, average = indexed(name, free_index([name])), Symbol(mean_symbol(name))
    mean = sheet.value
    if measured.conversion:
        mean = exact(found.mean, unit, max(4, magnitude(found.mean) - found.place + 2))
    spread = Amount(found.deviation, unit, 3)
    count = integer(n)
    total = exact(found.mean * n, unit, mean.digits + 1)
    squares = exact(found.deviation**2 * (n - 1), unit**2)
    mean_line = sheet.line(average, Quotient(Symbol(rf"\sum {each}"), Symbol("n")))
    deviation_symbol = Symbol(fill(sheet.convention.symbols.deviation, name))
    general = Quotient(
        Symbol(rf"\sum ({each} - {average.tex})^{{2}}"), subtract(Symbol("n"), integer(1))
    )
    deviation_line = sheet.line(deviation_symbol, call("sqrt", general))
    sheet.deviation = spread
    return Draft(
        "readings",
        {
            "symbol": sheet.symbol,
            "label": Text(measured.label),
            "n": n,
            "unit": unit_math(unit) if unit else None,
            "readings": shown_readings(found, _LONG),
            "omitted": n - 2 * _ENDS if n > _LONG else 0,
            "mean": mean_line.gives(Quotient(total, count), mean),
            "conversion": conversion_line(sheet, measured, mean),
            "deviation": deviation_line.gives(
                call("sqrt", Quotient(squares, integer(n - 1))), spread
            ),
            "of_mean": sheet.line(
                Symbol(fill(sheet.convention.symbols.deviation, average.tex)),
                Quotient(deviation_symbol, call("sqrt", Symbol("n"))),
            ).gives(Quotient(spread, call("sqrt", count)), Amount(found.deviation / n**0.5, unit)),
        },
    )


def sources(sheet: Sheet) -> Draft | None:
    measured = sheet.quantity
    assert isinstance(measured, Measured)
    level, several = sheet.level, len(measured.sources) > 1
    stated = conversion = None
    if measured.typed is not None:
        own = typed(measured.typed.value, typed_unit(measured))
        stated = symbol_math(measured.symbol) + Math(" = ", " = ") + own.math
        conversion = conversion_line(sheet, measured, own)
    parts = source_parts(sheet, measured)
    items = [_source(sheet, measured, part.sources[0], part.symbol, part.size) for part in parts]
    combined: Facts = {"sum": None, "systematic": None, "random": None}
    if several and level.splits:
        combined = split_sum(
            sheet, lambda kind: [p for p in parts if p.sources[0].error.random == kind]
        )
    elif several:
        combined["sum"] = root_sum(sheet, level.of_result(measured.symbol), parts, sheet.combined)
    return Draft(
        "sources",
        {
            "symbol": sheet.symbol,
            "label": Text(measured.label),
            "stated": stated,
            "conversion": conversion,
            "sources": items,
            **combined,
            "level": level.k,
            "split": sheet.convention.sources,
            **bare_level(sheet.convention),
        },
    )


def source_parts(sheet: Sheet, measured: Measured) -> list[Part]:
    level, parts = sheet.level, []
    for number, source in enumerate(measured.sources, 1):
        symbol, size = level.of_result(measured.symbol), sheet.combined
        if len(measured.sources) > 1:
            symbol, size = level.of_part(measured, source), level.of_source(source, measured)
        parts.append(Part(str(number), [source], symbol, size, size.value, size))
    return parts


def _source(
    sheet: Sheet, measured: Measured, source: Source, left: Expression, answer: Amount
) -> Facts:
    reduction = source.reduction
    assert reduction is not None
    facts = describe_source(source)
    if reduction.typed is None:
        return {
            **facts,
            "kind": "readings",
            "label": "",
            "line": _scatter(sheet, measured, source, left, answer),
        }
    sign = Math(r"\pm ", "± ") if reduction.typed.statement is Statement.PLUS_MINUS else NOTHING
    return {
        **facts,
        "kind": reduction.typed.statement.name.lower(),
        "label": Text("" if source.label == OWN else source.label),
        "size": sign + amount_math(reduction.typed.terms, typed_unit(measured)),
        "line": source_line(sheet, left, source, measured, answer),
    }


def _scatter(
    sheet: Sheet, measured: Measured, source: Source, left: Expression, answer: Amount
) -> Line:
    found, unit = measured.readings, typed_unit(measured)
    assert found is not None and source.reduction is not None
    if source.reduction.rule == "bare":
        ends = [exact(float(end(found.values)), unit, 6) for end in (max, min)]
        size: Expression = Quotient(subtract(*ends), integer(2))
        names = [Symbol(indexed(measured.symbol, rf"\mathrm{{{end}}}")) for end in ("max", "min")]
        general: Expression = Quotient(subtract(*names), integer(2))
    else:
        size = sheet.deviation or Amount(found.deviation, unit, 3)
        general = Symbol(fill(sheet.convention.symbols.deviation, measured.symbol))
    if measured.conversion:
        size = converted(size, measured.conversion.of_differences)
    line = sheet.line(left, to_level(general, source, sheet.level))
    return line.gives(to_level(size, source, sheet.level), answer)
