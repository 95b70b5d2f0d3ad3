"""An unknown: its readings, its place on the curve, and its uncertainty."""

from __future__ import annotations

import numpy

from sphinx_uncertainty.directives.formulas.on_the_way import mark_if_on_the_way
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.problem import ask_for_one
from sphinx_uncertainty.directives.unknown.compute import Unknown
from sphinx_uncertainty.directives.unknown.curve import (
    detection_limit,
    figure,
    prediction,
    scatter_at,
)
from sphinx_uncertainty.engine.uncertainty.propagation import deviation
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.engine.units.plain_numbers import numbers_in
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
    walk,
)
from sphinx_uncertainty.language.words.symbols import indexed, mean_symbol
from sphinx_uncertainty.solution.base.blocks import Step, Text
from sphinx_uncertainty.solution.equations.amounts import (
    Amount,
    Relation,
    Symbol,
    exact,
    typed,
    unsigned,
)
from sphinx_uncertainty.solution.equations.lines import Line, comes_to, constant
from sphinx_uncertainty.solution.steps.sequence import finish, formula_drafts
from sphinx_uncertainty.solution.steps.shared.context import value_amount, with_symbols
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

#: These say little where the inputs are a fit's correlated parameters.
_UNASKED = frozenset({"maximum", "shortcut", "budget", "discussion"})
_MOST_LISTED = 60


def show(page: PageWorker, declaration: Declaration, found: Unknown) -> list[Step]:
    project = page.project
    working = FormulaContext(found, project.uncertainty(found), project.correlations(found))
    mark_if_on_the_way(page, declaration, working)
    spread = _textbook(working, found)
    instead: dict[str, Draft | None] = dict.fromkeys(_UNASKED - working.convention.named)
    if working.convention.combine != "rss":
        instead.pop("maximum", None)
    if spread:
        instead |= {"derivatives": None, "rss": spread}
    first = _reading(working, found, not spread) if working.shows("given") else None
    in_view = {*page.in_view(declaration), found.mean.id}
    drafts = [first, *formula_drafts(working, in_view, page.wording, instead)]
    if working.shows("plot"):
        values = (n for n, each in enumerate(drafts) if each and each.name in ("value", "root"))
        drafts.insert(next(values, 0) + 1, figure(working, found))
    drafts.append(prediction(working, found) if working.shows("prediction-interval") else None)
    drafts.append(detection_limit(working, found) if working.shows("detection-limit") else None)
    steps = finish([working], drafts, page.wording)
    page.publish(declaration, working)
    return steps


def ask(page: PageWorker, declaration: Declaration, found: Unknown) -> list[Draft]:
    question = ask_for_one(page, declaration, found)
    facts = {**_listed(found), "asked": True}
    if found.readings.column:  # It may be the student's own, and then holds the key's sample.
        facts["readings"] = []
    return [Draft("reading", facts), Draft(question.name, {**question.facts, "equation": None})]


def _listed(found: Unknown) -> Facts:
    readings = found.readings
    numbers = [*map(typed, readings.numerals)] or [
        exact(each, digits=6) for each in readings.values
    ]
    return {
        "symbol": Symbol(found.symbol),
        "read": Symbol(found.calibration.y.symbol),
        "count": len(numbers),
        "unit": readings.unit,
        "readings": numbers if len(numbers) <= _MOST_LISTED and not readings.measurand else [],
        "column": Text(readings.column),
        "measurand": readings.measurand and Symbol(readings.measurand.symbol),
    }


def _reading(working: FormulaContext, found: Unknown, with_uncertainty: bool) -> Draft:
    calibration, mean, count = found.calibration, found.mean, len(found.fitted)
    fit, symbol = calibration.fit, Symbol(mean.symbol)
    each = next((each for each in working.inputs if each.measured == mean), None)
    value = working.amounts[Name(mean.id)][0]
    line = working.line(symbol)
    if count > 1:
        terms = [
            exact(x, mean.unit, 5) for x in (found.fitted if count < 6 else [sum(found.fitted)])
        ]
        line.gives(Quotient(add(*terms), integer(count)), value)
    facts = {
        **_listed(found),
        "asked": False,
        "taken_as": None
        if fit.left == calibration.y
        else with_symbols(fit.left_tree, fit.quantities.values()),
        "mean": line.equals(value),
        "ordinary": calibration.is_ordinary,
        "deviation": None,
    }
    if count == 1 and fit.left == calibration.y and found.readings.unit == mean.unit:
        facts["readings"] = []  # The next line says it.
    if with_uncertainty and each:
        others = mean.sources[1:]
        s, size = scatter_at(found, mean.value)
        numbers: Expression = Quotient(size, call("sqrt", integer(count))) if count > 1 else size
        rest = exact(deviation(others, working.correlations), mean.unit, 3)
        if rest.value:
            numbers = call("sqrt", add(square(numbers), square(rest)))
        level = [] if working.level.k == 1 else [constant(working.level.k)]
        facts |= {
            "deviation": Relation(s, size),
            "rest": rest if rest.value else None,
            "shared": any(source.error.id in _errors(found) for source in others),
            "uncertainty": working.line(each.uncertainty_symbol).gives(
                multiply(*level, numbers), each.own_uncertainty
            ),
        }
    return Draft("reading", facts)


def _errors(found: Unknown) -> set[str]:
    return {s.error.id for each in found.calibration.fit.left.gradient for s in each.sources}


def _textbook(working: FormulaContext, found: Unknown) -> Draft | None:
    """Eurachem QUAM, E.4, where it holds: for a straight line with nothing but its scatter."""
    calibration, fit = found.calibration, found.calibration.fit
    x, standards, count = calibration.x, calibration.standards, len(found.fitted)
    slopes = [
        each
        for each in fit.parameters
        if numpy.isclose(each.value, calibration.slope(found.x), 1e-9, 0)
    ]
    if not slopes or working.convention.combine != "rss" or not working.uncertainty.standard:
        return None
    if numbers_in(walk(fit.problem.model.tree)):  # The slope is then not per unit of x.
        return None
    origin = len(fit.parameters) == 1
    centre = 0.0 if origin else float(standards.mean())
    taken = {each.tex for each in working.symbols.values()}
    counts = [Symbol(next(n for n in names if n not in taken)) for names in ("mMkq", "nNjl")]
    at = working.value if found.to_standards.trivial else exact(found.x, x.unit)
    pairs: list[tuple[Expression, Expression]] = [
        (Symbol(r"s_{\mathrm{res}}"), Amount(fit.residual_sd, fit.left.unit, 3)),
        (Symbol(slopes[0].symbol), value_amount(slopes[0])),
        (counts[0], integer(count)),
        (counts[1], integer(len(standards))),
        (working.symbol, at),
        (Symbol(mean_symbol(x.symbol)), exact(centre, x.unit, 5)),
        (Symbol("S_{xx}"), exact(float(((standards - centre) ** 2).sum()), x.unit**2, 5)),
    ]
    level = [] if working.level.k == 1 else [constant(working.level.k)]

    def formula(parts: tuple[Expression, ...]) -> Expression:
        s, slope, m, n, place, middle, squares = parts
        lever = Quotient(square(place if origin else subtract(place, middle)), squares)
        terms = [Quotient(integer(1), each) for each in ((m,) if origin else (m, n))]
        size = unsigned(slope, slopes[0].value)
        return multiply(Quotient(multiply(*level, s), size), call("sqrt", add(*terms, lever)))

    general, numbers = map(formula, zip(*pairs, strict=True))
    own = Amount(working.combined.value * found.to_standards.factor, x.unit, 3)
    if not comes_to(numbers, own):
        return None
    line: Line = working.line(working.level.of_result(found.symbol), general)
    back = Conversion(x.unit, found.unit, 1 / found.to_standards.factor)
    gap = indexed(x.symbol) if origin else f"({indexed(x.symbol)} - {mean_symbol(x.symbol)})"
    squares = Line(pairs[6][0], [Symbol(rf"\sum {gap}^{{2}}"), pairs[6][1]])
    return Draft(
        "inverse",
        {
            "sums": [squares] if origin else [Line(pairs[5][0], [pairs[5][1]]), squares],
            "symbol": working.symbol,
            "origin": origin,
            "readings": Relation(*pairs[2]),
            "points": Relation(*pairs[3]),
            "standard": working.level.k == 1,
            "line": line.converts(numbers, own, back, working.combined),
        },
    )
