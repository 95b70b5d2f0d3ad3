"""What a handout asks, and what its key says of the marking."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sphinx_uncertainty.engine.calculus.evaluation import Implicit
from sphinx_uncertainty.engine.project.questions import Question
from sphinx_uncertainty.engine.uncertainty.by_hand.sig_figs import Precision
from sphinx_uncertainty.engine.uncertainty.measurands import typed_unit
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.formulas.expressions import Name, Quotient
from sphinx_uncertainty.language.formulas.grammar import Equation
from sphinx_uncertainty.language.problems import Scheme
from sphinx_uncertainty.language.words.symbols import plain_symbol
from sphinx_uncertainty.solution.base.blocks import Field, Math, Text, blank
from sphinx_uncertainty.solution.equations.amounts import PERCENT, Amount, Symbol, exact, typed
from sphinx_uncertainty.solution.equations.notation import as_numeral, interval
from sphinx_uncertainty.solution.reporting.accepted_ranges import AcceptedRange, accepted
from sphinx_uncertainty.solution.reporting.result_text import (
    amount_math,
    interval_ends,
    typed_math,
    typed_report,
)
from sphinx_uncertainty.solution.steps.given import bare_level, describe_source
from sphinx_uncertainty.solution.steps.readings.sources import label_of, shown_readings
from sphinx_uncertainty.solution.steps.result import meaning
from sphinx_uncertainty.solution.steps.shared.context import StepContext, equation_line
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

# A longer list of the student's own readings is pasted into one box.
_MOST_CELLS = 60


def points_amount(points: float) -> Amount:
    return exact(round(points, 2))


def points_facts(question: Question | None) -> Facts:
    return {
        "points": question and points_amount(question.points),
        "bonus": bool(question and not question.possible),
        "one": bool(question and question.points == 1),
    }


def asked_level(context: StepContext) -> Facts:
    """What the ± is to stand for. A fixed factor's real confidence depends on a student's data."""
    facts = meaning(context)
    return facts | {"kind": "k"} if facts["shortfall"] else facts


def ask(context: StepContext, question: Question | None, names_unit: bool) -> Draft:
    """The formula as it was typed, room for the working, and a place for the answer."""
    quantity, equation = context.quantity, None
    # The equations of several unknowns are stated once, before the questions.
    if isinstance(quantity, Derived) and (
        quantity.equation or not isinstance(quantity.model.tree, Implicit)
    ):
        known = [quantity, *quantity.model.operands.values(), *quantity.mentioned.values()]
        stated = quantity.equation or Equation(Name(quantity.id), quantity.model.tree)
        equation = equation_line(stated.left, stated.right, known)
    name = plain_symbol(quantity.symbol)
    return Draft(
        "question",
        {
            "symbol": context.symbol,
            "label": Text(quantity.label),
            "equation": equation,
            "unit": quantity.unit if names_unit or question else None,
            "uncertain": bool(context.uncertainty.contributions),
            "form": _asked_form(context),
            "ratio": Quotient(context.level.reported(quantity.symbol), context.symbol),
            "plain": not quantity.unit,
            "working": blank(f"{quantity.id}.working", "working", name),
            "answer": blank(quantity.id, "line", name),
            **points_facts(question),
            **asked_level(context),
        },
    )


def _asked_form(context: StepContext) -> str:
    """What the answer is, where that isn't a value with its ±."""
    if not context.quantity.has_value:
        return "percentage"
    if not math.isnan(context.uncertainty.place):
        return "figures"
    by_bounds = context.convention.combine == "bounds"
    return "bounds" if by_bounds and context.convention.form == "interval" else ""


def task(kind: Kind, key: str, facts: Mapping[str, object]) -> Draft:
    """What to do for a fit, a comparison, a what-if or a correlation, and room to do it."""
    working = blank(f"{key}.working", "working", kind.value)
    return Draft("task", {"kind": kind.value, "working": working, **facts})


def measurand_statement(measured: Measured, own: bool, asked: bool) -> Draft:
    """What is known of a measurand, with blanks for what the student measures (`own`)."""
    unit, name = typed_unit(measured), plain_symbol(measured.symbol)
    sources = [
        describe_source(source)
        | {
            "label": label_of(source),
            "kind": said.statement.name.lower(),
            "size": amount_math(said.terms, unit),
        }
        | ({"rule": "limit"} if measured.convention.limits else {})
        for source in measured.sources
        if source.reduction and (said := source.reduction.typed)
    ]
    value: Math | Field | None = None
    readings: Sequence[object] = ()
    if measured.typed and own:
        value = blank(f"{measured.id}.value" if asked else measured.id, "cell", name, measured=True)
    elif not measured.has_value:
        value = typed_report(measured).result
    elif measured.typed:
        value = typed_math(
            measured.typed if measured.is_plain else replace(measured.typed, terms=()), unit
        )
    elif measured.readings and own:
        count, key = measured.readings.n, f"{measured.id}.readings"
        readings = (
            [blank(key, "cell", f"{name} {n + 1}", measured=True) for n in range(count)]
            if count <= _MOST_CELLS
            else [blank(key, "line", name, measured=True)]
        )
    elif measured.readings:
        readings = shown_readings(measured.readings, most=10 * _MOST_CELLS)
    return Draft(
        "measure",
        {
            "symbol": Symbol(measured.symbol),
            "label": Text(measured.label),
            "own": own,
            "unit": unit,
            "value": value,
            "readings": readings,
            "column": None,
            "n": measured.readings.n if measured.readings else 0,
            "sources": sources if own or not measured.is_plain else [],
            **bare_level(measured.convention),
        },
    )


def window_facts(context: StepContext, scheme: Scheme, value_only: bool) -> Facts:
    """The accepted windows, as the key and a student's feedback state them."""
    quantity, uncertainty = context.quantity, context.uncertainty
    if not quantity.has_value:  # Of a value of 100, the uncertainty is the percentage.
        uncertainty = replace(
            uncertainty, reported=100 * uncertainty.reported / abs(quantity.value)
        )
        quantity, value_only = replace(quantity, value=100.0, unit=PERCENT), False
    unit, windows = quantity.unit, accepted(quantity, uncertainty, scheme, value_only)

    def facts(window: AcceptedRange) -> Facts:
        return {
            "range": interval(*window.ends, unit),
            "also": [typed(as_numeral(each), unit) for each in window.outside],
        }

    return {
        "value": facts(windows.value) if quantity.has_value else None,
        "figures": None
        if math.isnan(uncertainty.place)
        else Precision(quantity.value, int(uncertainty.place)).figures,
        "bounds": None
        if math.isnan(uncertainty.low)
        else interval(*interval_ends(quantity, uncertainty), unit),
        "uncertainty": facts(windows.uncertainty) if windows.uncertainty.high else None,
    }


def marking(context: StepContext, question: Question, scheme: Scheme, sample: bool) -> Draft:
    facts = {"symbol": context.symbol, "sample": sample, **points_facts(question)}
    return Draft("marking", facts | window_facts(context, scheme, question.value_only))
