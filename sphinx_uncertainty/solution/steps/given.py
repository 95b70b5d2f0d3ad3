"""The measurands as they are given, and how each ± becomes the uncertainty that is worked with."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import Ranges
from sphinx_uncertainty.engine.uncertainty.links import Link
from sphinx_uncertainty.engine.uncertainty.measurands import typed_unit, typed_value
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Source
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    Negation,
    Number,
    Quotient,
    add,
    call,
    integer,
    multiply,
    square,
    substitute,
    subtract,
)
from sphinx_uncertainty.language.quantities.sources import Statement
from sphinx_uncertainty.language.quantities.typed_limits import Limits
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis, UncertaintyTerm
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.clock_times import clock_units
from sphinx_uncertainty.solution.base.blocks import Math, Text
from sphinx_uncertainty.solution.equations.amounts import (
    Amount,
    Relation,
    Symbol,
    UnitLeaf,
    exact,
    in_other_unit,
    percent,
    typed,
    unsigned,
)
from sphinx_uncertainty.solution.equations.lines import Line, constant, converted
from sphinx_uncertainty.solution.equations.notation import EQUALS, symbol_math
from sphinx_uncertainty.solution.equations.typesetting import inline
from sphinx_uncertainty.solution.reporting.result_text import (
    is_as_typed,
    report,
    typed_math,
    typed_report,
)
from sphinx_uncertainty.solution.steps.shared.context import StepContext, value_amount
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import (
    UncertaintySymbols,
    as_stated,
)
from sphinx_uncertainty.solution.wording.templates import Draft, Facts


def describe_source(source: Source) -> Facts:
    """What a source's qualifiers say, for a template to put into words."""
    reduction, error = source.reduction, source.error
    said = reduction.typed.qualifiers if reduction and reduction.typed else None
    return {
        "rule": reduction.rule if reduction else "standard",
        "k": exact(reduction.divisor) if reduction else None,
        "confidence": percent(said.confidence, 9) if said and said.confidence else None,
        "distribution": error.distribution.name.lower(),
        "top": exact(error.distribution.parameter),
        "dof": exact(error.dof) if error.dof < float("inf") else None,
        "one_dof": error.dof == 1,
        "n": said.n if said else None,
        "reliability": percent(said.reliability) if said and said.reliability else None,
        "random": error.random,
        "statistical": (reduction is not None and reduction.rule in ("mean", "single"))
        or error.random,
        "marked": said is not None and said.random is not None,
    }


def limits_of(source: Source, measured: Measured) -> Limits | None:
    """The limits that were typed, if this is the source that they make."""
    whole, said = measured.typed, source.reduction and source.reduction.typed
    return whole.limits if whole and said and whole.terms == said.terms else None


def stated_size(source: Source, measured: Measured) -> Expression:
    """A source's size as it was stated, brought to the measurand's unit."""
    reduction = source.reduction
    assert reduction is not None and reduction.typed is not None
    if limits := limits_of(source, measured):
        low, high = (typed(end, typed_unit(measured)) for end in limits.ends)
        half = Quotient(subtract(high, low), integer(2))
        return converted(half, convert(low.unit, measured.unit, "", difference=True))
    if reduction.formula:
        tree = _in_numbers(reduction.formula, reduction.typed.terms[0].unit, measured)
    else:
        terms = tuple(_term(term, measured) for term in reduction.typed.terms)
        tree = Call("max", terms) if reduction.typed.terms[0].is_alternative else add(*terms)
    halved = reduction.typed.statement is Statement.RESOLUTION
    return Quotient(tree, integer(2)) if halved else tree


def _in_numbers(formula: Derived, unit: Unit, measured: Measured) -> Expression:
    """A formula of values with its numbers put in. `unit` is for one that has none of its own."""
    model = formula.model

    def number(leaf: Expression) -> Expression | None:
        if isinstance(leaf, Name):
            amount = value_amount(model.operands[leaf.name])
        elif isinstance(leaf, Literal):
            amount = typed(leaf.numeral, leaf.unit)
        else:
            return None
        conversion = model.plan.operands[leaf]
        if conversion.shift:
            return in_other_unit(amount, conversion)
        return converted(amount, conversion)

    tree = converted(substitute(model.tree, number), model.plan.output)
    if not unit:
        return tree
    own = convert(unit, measured.unit, "", difference=True)
    return converted(multiply(tree, UnitLeaf(unit)), own)


def _term(term: UncertaintyTerm, measured: Measured) -> Expression:
    own = typed_unit(measured)

    def in_unit(tree: Expression, unit: Unit) -> Expression:
        return converted(tree, convert(unit, measured.unit, "", difference=True))

    if term.basis is Basis.ROOT:
        return call("sqrt", integer(round(measured.value)))
    if term.basis is Basis.DIGITS:
        return multiply(Number(term.number), exact(measured.step or 0, measured.unit))
    if term.basis is Basis.ABSOLUTE:
        return in_unit(typed(term.number, term.unit or own), term.unit or own)
    share = typed(term.number, term.unit, worth=term.unit.scale)
    if term.span is not None:
        whole = typed(term.span, term.span_unit or own)
    elif measured.conversion:
        whole = exact(typed_value(measured), own)
    else:
        whole = value_amount(measured)
    return in_unit(multiply(share, unsigned(whole, whole.value)), whole.unit)


def to_level(size: Expression, source: Source, level: UncertaintySymbols) -> Expression:
    """Divide by what the stated size covers, and multiply by what the working's level does."""
    reduction = source.reduction
    assert reduction is not None
    if level.convention.limits and reduction.rule not in ("single", "mean"):
        return size
    if reduction.divisor == level.k and reduction.rule not in ("mean", "limits"):
        return size
    below: Expression | None
    if (shape := source.error.distribution).name == "trapezoidal":
        top = square(constant(shape.parameter))
        below = call("sqrt", Quotient(integer(6), add(integer(1), top)))
    elif reduction.rule in ("mean", "limits"):
        below = call("sqrt", integer(round(reduction.divisor**2)))
    else:
        below = None if reduction.divisor == 1 else exact(reduction.divisor)
    if below is not None:
        halved = isinstance(size, Quotient)
        size = Quotient(size.top, multiply(size.bottom, below)) if halved else Quotient(size, below)  # type: ignore[attr-defined]
    return size if level.k == 1 else multiply(constant(level.k), size)


def source_line(
    context: StepContext, left: Expression, source: Source, measured: Measured, answer: Amount
) -> Line:
    return context.line(left).gives(
        to_level(stated_size(source, measured), source, context.level), answer
    )


def conversion_line(context: StepContext, measured: Measured, before: Amount) -> Line | None:
    if measured.conversion is None:
        return None
    return context.line(context.symbol).converts(before, before, measured.conversion, context.value)


def value_lines(context: StepContext, measured: Measured) -> list[Line]:
    """How the value follows from its limits, or from its degrees or hours and minutes."""
    whole, unit = measured.typed, typed_unit(measured)
    if whole is None or not (whole.limits or whole.sixtieths):
        return []
    if value_amount(measured).spelling:  # The angle stays in degrees and minutes.
        return []
    total: Expression
    if whole.limits:
        total = Quotient(add(*(typed(end, unit) for end in whole.limits.ends)), integer(2))
    elif unit.dimension:
        units = map(UnitSystem().read, clock_units(whole.sixtieths))
        pairs = zip(whole.sixtieths, units, strict=False)
        total = add(*(converted(typed(part, own), convert(own, unit, "")) for part, own in pairs))
    else:
        degrees, *rest = (typed(part, unit) for part in whole.sixtieths)
        total = add(degrees, *(Quotient(part, integer(60**i)) for i, part in enumerate(rest, 1)))
    signed = Negation(total) if whole.value.mantissa < 0 and not whole.limits else total
    return [context.line(context.symbol).equals(signed, typed(whole.value, unit))]


def bare_level(convention: Convention) -> Facts:
    return {"bare": convention.plus_minus, "bare_k": exact(convention.plus_minus)}


def given(
    contexts: Sequence[StepContext], statements: Sequence[Math], with_lines: bool = True
) -> Draft:
    """Measurands that have nothing but their own ±, as one list."""
    items, lines, limited = [], [], 0
    for context, statement in zip(contexts, statements, strict=True):
        measured = context.quantity
        assert isinstance(measured, Measured) and measured.typed is not None
        source = measured.sources[0] if measured.sources else None
        items.append(_item(measured, measured.symbol, statement, source))
        lines += value_lines(context, measured)
        limited += bool(measured.typed.limits)
        if line := conversion_line(
            context, measured, typed(measured.typed.value, typed_unit(measured))
        ):
            lines.append(line)
        if source and source.reduction:
            plain = source.reduction.divisor == context.level.k and as_stated(source, measured.unit)
            # A limit or a lone percentage is converted where a rule or a bound needs that.
            later = context.convention.limits or not measured.has_value
            if not (plain or later) or measured.typed.limits:
                left = context.level.of_input(measured.symbol)
                answer = context.level.of_source(source, measured)
                lines.append(source_line(context, left, source, measured, answer))
    rules = [s.reduction.rule for each in contexts for s in _sources(each) if s.reduction]
    bare, uncertain = rules.count("bare"), len(rules)
    facts: Facts = {
        "inputs": items,
        "lines": lines if with_lines else [],
        "bare_count": bare,
        "mixed": bare < uncertain,
        "limits": limited,
        "only_limits": len(lines) == 2 * limited,
    }
    facts |= {"level": contexts[0].level.k, **bare_level(contexts[0].convention)}
    convention = contexts[0].convention
    if convention.limits or not (convention.has_level or facts["mixed"]):
        facts |= {"level": None, "bare_count": 0, "mixed": False}
    return Draft("given", facts)


def _sources(context: StepContext) -> list[Source]:
    return [source for measured in context.quantity.gradient for source in measured.sources]


def _item(measured: Measured, symbol: str, statement: Math, source: Source | None) -> Facts:
    left = symbol_math(symbol)
    if not measured.has_value:
        size = UncertaintySymbols(measured.convention).of_input(symbol)
        left = inline(Quotient(size, Symbol(symbol)))
    return {
        "statement": left + EQUALS + statement,
        "label": Text(measured.label),
        "constant": bool(measured.constant),
        "source": describe_source(source) if source else None,
    }


def given_elsewhere(working: FormulaContext, in_view: Collection[str]) -> Draft | None:
    """The inputs that the reader hasn't just seen, or has seen at another confidence level."""
    inputs, printed = {each.measured.id: each for each in working.inputs}, working.printed
    items = []
    # Rules and bounds go on from an earlier result, and tabulate any measurands that they need.
    behind = {} if working.convention.limits else {k: i.measured for k, i in inputs.items()}
    for each in {**working.model.operands, **behind}.values():
        if not each.has_value:
            continue
        if isinstance(each, Derived) and working.convention.limits and each.gradient:
            if value_amount(each) not in printed:
                items.append(_earlier_limit(working, each))
            continue
        seen = each.id in in_view and (
            each.id not in inputs or UncertaintySymbols(each.convention).k == working.level.k
        )
        if isinstance(each, Link):
            size = inputs[each.id].own_uncertainty
            alike = _notation(each.convention) == _notation(working.convention)
            seen = alike and value_amount(each) in printed and (size in printed or not size.value)
        if seen or not isinstance(each, Measured):
            continue
        used = inputs.get(each.id)
        items.append(
            {
                "statement": Relation(working.symbols[each.id], value_amount(each)),
                "label": Text(each.label),
                "uncertainty": used and Relation(used.uncertainty_symbol, used.own_uncertainty),
            }
        )
    if not items:
        return None
    facts = {"inputs": items, "level": working.level.k, "k": exact(working.level.k)}
    has_level = working.convention.has_level and any(item["uncertainty"] for item in items)
    return Draft("inputs", {**facts, "uncertain": has_level})


def _earlier_limit(working: FormulaContext, earlier: Derived) -> Facts:
    symbol, size = working.symbols[earlier.id], Ranges(earlier).limits()[0]
    return {
        "statement": Relation(symbol, value_amount(earlier)),
        "label": Text(earlier.label),
        "uncertainty": Relation(working.level.reported(symbol.tex), Amount(size, earlier.unit, 2)),
    }


def _notation(convention: Convention) -> tuple[object, ...]:
    """What decides the symbol and the meaning of a result's uncertainty in the working."""
    return convention.combine, convention.symbols, UncertaintySymbols(convention).k


def statement_of(context: StepContext, restyled: bool) -> Math:
    measured = context.quantity
    assert isinstance(measured, Measured) and measured.typed is not None
    if not measured.has_value:
        return typed_report(measured).uncertainty
    if restyled and is_as_typed(measured):
        return report(measured, context.uncertainty).result
    return typed_math(measured.typed, typed_unit(measured))
