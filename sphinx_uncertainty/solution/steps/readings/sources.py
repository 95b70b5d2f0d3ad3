"""A measurand's repeated readings and elemental sources, and their root sum of squares."""

from __future__ import annotations

from dataclasses import replace

from sphinx_uncertainty.engine.uncertainty.measurands import OWN, typed_unit
from sphinx_uncertainty.engine.uncertainty.model import Measured, Readings, Source
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Quotient,
    add,
    call,
    integer,
    subtract,
)
from sphinx_uncertainty.language.quantities.sources import Statement
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.language.words.symbols import indexed, mean_symbol
from sphinx_uncertainty.solution.base.blocks import Math, Text
from sphinx_uncertainty.solution.base.rounding import magnitude, to_place
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, exact, typed
from sphinx_uncertainty.solution.equations.lines import Line, converted
from sphinx_uncertainty.solution.equations.notation import NOTHING, equated, fill, free_index
from sphinx_uncertainty.solution.reporting.result_text import amount_math, typed_math
from sphinx_uncertainty.solution.steps.given import (
    bare_level,
    conversion_line,
    describe_source,
    limits_of,
    source_line,
    to_level,
    value_lines,
)
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.root_sums import Part, root_sum, split_sum
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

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


def readings(context: StepContext) -> Draft | None:
    measured = context.measured
    found = measured.readings
    if found is None:
        return None
    unit, n, name = typed_unit(measured), found.n, measured.symbol
    each, average = indexed(name, free_index([name])), Symbol(mean_symbol(name))
    mean = context.value
    if measured.conversion:
        mean = exact(found.mean, unit, max(4, magnitude(found.mean) - found.place + 2))
    spread = Amount(found.deviation, unit, 3)
    count = integer(n)
    total = exact(found.mean * n, unit, mean.digits + 1)
    squares = exact(found.deviation**2 * (n - 1), unit**2)
    mean_line = context.line(average, Quotient(Symbol(rf"\sum {each}"), Symbol("n")))
    deviation_symbol = Symbol(fill(context.convention.symbols.deviation, name))
    general = Quotient(
        Symbol(rf"\sum ({each} - {average.tex})^{{2}}"), subtract(Symbol("n"), integer(1))
    )
    deviation_line = context.line(deviation_symbol, call("sqrt", general))
    own = (s.reduction.rule for s in measured.sources if s.reduction and not s.reduction.typed)
    of_mean = Amount(found.deviation / n**0.5, unit, 3)
    context.deviation, context.of_mean = spread, of_mean
    return Draft(
        "readings",
        {
            "symbol": context.symbol,
            "label": Text(measured.label),
            "n": n,
            "screened": found.screening is not None,
            "rejected": bool(found.screening and found.screening.rejected),
            "unit": unit,
            "readings": shown_readings(found, _LONG),
            "omitted": n - 2 * _ENDS if n > _LONG else 0,
            "mean": mean_line.gives(Quotient(total, count), mean),
            "conversion": conversion_line(context, measured, mean),
            "deviation": deviation_line.gives(
                call("sqrt", Quotient(squares, integer(n - 1))), spread
            ),
            "of_mean": context.line(
                Symbol(fill(context.convention.symbols.deviation, average.tex)),
                Quotient(deviation_symbol, call("sqrt", Symbol("n"))),
            ).gives(Quotient(spread, call("sqrt", count)), of_mean),
            "rule": None if context.convention.rounding == "sig-figs" else next(own, "mean"),
        },
    )


def sources(context: StepContext) -> Draft | None:
    measured = context.measured
    if context.convention.rounding == "sig-figs":
        return None
    level, several = context.level, len(measured.sources) > 1
    stated = conversion = None
    if measured.typed is not None:
        own = typed(measured.typed.value, typed_unit(measured))
        stated = equated(measured.symbol, own.math)
        conversion = conversion_line(context, measured, own)
    parts = source_parts(context, measured)
    items = [_source(context, measured, part.sources[0], part.symbol, part.size) for part in parts]
    combined: Facts = {"sum": None, "systematic": None, "random": None}
    if several and level.splits:
        combined = split_sum(
            context, lambda kind: [p for p in parts if p.sources[0].error.random == kind]
        )
    elif several and context.convention.limits:
        line = context.line(level.of_result(measured.symbol), add(*(p.symbol for p in parts)))
        combined["sum"] = {"line": line.gives(add(*(p.size for p in parts)), context.combined)}
    elif several:
        combined["sum"] = root_sum(
            context, level.of_result(measured.symbol), parts, context.combined
        )
    return Draft(
        "sources",
        {
            "symbol": context.symbol,
            "label": Text(measured.label),
            "stated": stated,
            "value_lines": value_lines(context, measured),
            "conversion": conversion,
            "sources": items,
            "all_bare": level.k == context.convention.plus_minus
            and all(each["rule"] == "bare" for each in items),
            **combined,
            "level": level.k,
            "limits": context.convention.limits,
            "split": context.convention.sources,
            **bare_level(context.convention),
        },
    )


def source_parts(context: StepContext, measured: Measured) -> list[Part]:
    level, parts = context.level, []
    for number, source in enumerate(measured.sources, 1):
        symbol, size = level.of_result(measured.symbol), context.combined
        if len(measured.sources) > 1:
            symbol, size = level.of_part(measured, source), level.of_source(source, measured)
        parts.append(Part(str(number), [source], symbol, size, size.value, size))
    return parts


def label_of(source: Source) -> Text:
    """Empty unless the author typed it: the page has its own words for random and systematic."""
    said = source.reduction and source.reduction.typed
    implied = said and said.terms[0].source in ("random", "systematic")
    return Text("" if implied or source.label == OWN else source.label)


def _source(
    context: StepContext, measured: Measured, source: Source, left: Expression, answer: Amount
) -> Facts:
    reduction = source.reduction
    assert reduction is not None
    facts = describe_source(source)
    if reduction.typed is None:
        return {
            **facts,
            "kind": "readings",
            "label": "",
            "line": _scatter(context, measured, source, left, answer),
        }
    sign = Math(r"\pm ", "± ") if reduction.typed.statement is Statement.PLUS_MINUS else NOTHING
    size = sign + amount_math(reduction.typed.terms, typed_unit(measured))
    if measured.typed and limits_of(source, measured):
        size = typed_math(measured.typed, typed_unit(measured))
    line = source_line(context, left, source, measured, answer)
    return {
        **facts,
        "kind": reduction.typed.statement.name.lower(),
        "label": label_of(source),
        "size": size,
        "as_stated": bool(sign.text) and not any(side.children for side in line.sides),
        "line": line,
    }


def _scatter(
    context: StepContext, measured: Measured, source: Source, left: Expression, answer: Amount
) -> Line:
    found, unit = measured.readings, typed_unit(measured)
    assert found is not None and source.reduction is not None
    if source.reduction.rule == "bare":
        ends = [exact(float(end(found.values)), unit, 6) for end in (max, min)]
        size: Expression = Quotient(subtract(*ends), integer(2))
        names = [Symbol(indexed(measured.symbol, rf"\mathrm{{{end}}}")) for end in ("max", "min")]
        general: Expression = Quotient(subtract(*names), integer(2))
    elif source.reduction.rule == "mean" and context.of_mean:
        size, pattern = context.of_mean, context.convention.symbols.deviation
        general = Symbol(fill(pattern, mean_symbol(measured.symbol)))
        source = replace(source, reduction=replace(source.reduction, divisor=1, rule="single"))
    else:
        size = context.deviation or Amount(found.deviation, unit, 3)
        general = Symbol(fill(context.convention.symbols.deviation, measured.symbol))
    if measured.conversion:
        size = converted(size, measured.conversion.of_differences)
    line = context.line(left, to_level(general, source, context.level))
    return line.gives(to_level(size, source, context.level), answer)
