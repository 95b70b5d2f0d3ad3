"""`unc:measurand`: a value or readings, with their sources of uncertainty."""

from __future__ import annotations

from dataclasses import replace

from sphinx_uncertainty.directives.formulas.on_the_way import mark_if_on_the_way
from sphinx_uncertainty.directives.page_state import PageWorker, is_restyled
from sphinx_uncertainty.directives.problem import ask_for_one
from sphinx_uncertainty.engine.plausibility.measurands import doubts_about
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.questions import (
    is_own_table,
    is_students_own,
    problem_of,
    question_of,
)
from sphinx_uncertainty.engine.uncertainty.by_hand.percentages import measure_percentage
from sphinx_uncertainty.engine.uncertainty.by_hand.sig_figs import (
    refuse_plus_minus,
    unclear_figures,
    with_final_point,
)
from sphinx_uncertainty.engine.uncertainty.constants import measure_constant
from sphinx_uncertainty.engine.uncertainty.measurands import (
    measure,
    measure_readings,
    typed_unit,
    with_source,
)
from sphinx_uncertainty.engine.uncertainty.model import Measured, QuantityHeader
from sphinx_uncertainty.engine.uncertainty.sources.screening import (
    far_off_note,
    screened,
    with_every_reading,
)
from sphinx_uncertainty.engine.uncertainty.student_values import (
    Bounds,
    bounds_of,
    replaced_quantity,
    replaced_readings,
)
from sphinx_uncertainty.faults import UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.columns import take_reference
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.problems import read_range
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.sources import (
    Qualifiers,
    TypedReadings,
    read_readings,
    read_source,
    split_qualifiers,
    split_readings,
)
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.solution.base.blocks import Math, Step, Text
from sphinx_uncertainty.solution.equations.amounts import percent
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.steps.given import statement_of
from sphinx_uncertainty.solution.steps.sequence import measurand_steps
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.wording.templates import Draft

_SPREADS = {"single": Math("s", "s"), "mean": Math(r"s/\sqrt{n}", "s/√n")}


def compute(project: Project, declaration: Declaration) -> Outcome[Measured]:
    if given := project.scopes.given_of.get(declaration):
        project.need(given)
    typed_name, equals, quantity = declaration.argument.partition("=")
    if not equals and len(typed_name.split()) != 1:
        raise UncertaintyError(
            f'{quoted(declaration.argument)} needs a name and "=", like "t = 33.0 ± 0.1 s"'
        )
    heading = project.heading(declaration, read_name(typed_name))
    measured = _first_value(project, declaration, heading, quantity)
    reported, test = project.replacements.get(heading.id), declaration.option("outliers")
    if test and not isinstance(reported, TypedQuantity):
        measured = screened(heading, measured, test)
    # A ± that a student reports is the whole uncertainty, with the declared sources already in it.
    if not (isinstance(reported, TypedQuantity) and reported.terms):
        measured = add_sources(project, declaration, measured)
    for option in ("vary", "student"):
        read_bounds(project, declaration, measured, option)
    if declaration.option("student") is not None and not problem_of(project.scopes, declaration):
        raise option_error(
            "a student's own measurement needs an unc:problem; use one in place of unc:example"
        )
    doubts = doubts_about(measured)
    doubts = doubts if doubts or test else far_off_note(measured)
    if heading.convention.rounding == "sig-figs":
        refuse_plus_minus(measured)
        doubts += unclear_figures(measured)
    return Outcome(measured, {heading.name: measured}, doubts)


def _first_value(
    project: Project, declaration: Declaration, heading: QuantityHeader, quantity: str
) -> Measured:
    units = project.settings.units
    readings, constant = declaration.option("readings"), declaration.option("constant")
    ways = {"a value": quantity.strip(), "readings": readings, "a constant": constant}
    if len(given := [way for way, text in ways.items() if text]) > 1:
        raise UncertaintyError(f"{heading.name} has both {given[0]} and {given[1]}; keep one")
    if not given:
        raise UncertaintyError(
            f'{heading.name} has no value; write it like "{heading.name} = 1.15 ± 0.05 gal", '
            "or add :readings:"
        )
    if constant:
        return measure_constant(heading, constant, units)
    if readings and take_reference(readings)[0]:
        from sphinx_uncertainty.directives.data import column_readings  # It loads NumPy.

        return column_readings(project, declaration, heading, readings)
    if take_reference(quantity)[0]:
        raise UncertaintyError(
            f"{heading.name} is given a table's column; use unc:column for one quantity a row, "
            "or :readings: for their mean"
        )
    new = project.replacements.get(heading.id)
    if readings:
        text, qualifiers = split_readings(readings)
        listed = read_readings(text, units)
        if isinstance(new, TypedQuantity):  # The student reports the outcome, not the readings.
            return measure(heading, replace(new, unit=new.unit or listed.unit), Qualifiers())
        if isinstance(new, TypedReadings):
            listed = replaced_readings(listed, new, heading.name)
        return measure_readings(heading, listed, qualifiers)
    text, qualifiers = split_qualifiers(quantity)
    if (text := spell_plus_minus(text)).startswith("±"):
        if declaration.body or any(declaration.option(o) is not None for o in ("vary", "student")):
            raise UncertaintyError(
                f"{heading.name} has a percentage but no value, and so takes no sources, :vary: or "
                ":student:; type its value before the ±"
            )
        return measure_percentage(heading, text, qualifiers, units)
    by_figures = heading.convention.rounding == "sig-figs"
    typed = read_quantity(with_final_point(text) if by_figures else text, units)
    if isinstance(new, TypedQuantity):
        typed = replaced_quantity(typed, new, heading.name)
    named = project.named_in(typed.terms, declaration, heading.name)
    return measure(heading, typed, qualifiers, named)


def read_bounds(
    project: Project, declaration: Declaration, measured: Measured, option: str
) -> Bounds | None:
    """The range of `vary` or of `student`, if the measurand has one."""
    if not (typed := (declaration.option(option) or "").strip()):
        return None
    own = measured.readings.typed if measured.readings else measured.typed
    if own is None or measured.constant:
        raise option_error(
            f"{option} needs a value or readings that are typed in the directive itself"
        )
    return bounds_of(
        read_range(option, typed, project.settings.units), typed_unit(measured), measured.name
    )


def add_sources(project: Project, declaration: Declaration, measured: Measured) -> Measured:
    for text, number in declaration.statements():
        try:
            source = read_source(text, project.settings.units)
            named = project.named_in(source.terms, declaration, measured.name)
            measured = with_source(measured, source, named=named)
        except UncertaintyError as error:
            raise error.at(number) from None
    return measured


def show(page: PageWorker, declaration: Declaration, measured: Measured) -> list[Step]:
    context, steps = page.context(measured), []
    if not measured.is_plain:
        page.close_list()
        mark_if_on_the_way(page, declaration, context)
        steps = measurand_steps(context, page.wording)
    else:
        context.convention = measured.convention.without("second-order", "monte-carlo")
        # Such a measurand's statement is its result too.
        if context.shows("given") or "result" in (declaration.option("show") or "").split():
            _add_to_list(page, declaration, context)
    page.publish(declaration, context)
    return steps


def _add_to_list(page: PageWorker, declaration: Declaration, context: StepContext) -> None:
    """Plain measurands that are declared one after the other are given as one list."""
    if page.listed:
        first = page.listed[0][0]
        if (first.convention.plus_minus, first.level.k) != (
            context.convention.plus_minus,
            context.level.k,
        ):
            page.close_list()
    if not page.listed:
        page.list_owner = declaration
    page.listed.append((context, statement_of(context, is_restyled(declaration))))


def ask(page: PageWorker, declaration: Declaration, measured: Measured) -> list[Draft]:
    question = question_of(page.project.scopes, declaration)
    drafts = [statement(with_every_reading(measured), is_students_own(declaration), bool(question))]
    if measured.readings and (test := measured.readings.screening):
        level = test.confidence and percent(test.confidence, 9)
        task = {"kind": "outliers", "method": test.method, "confidence": level, "working": ""}
        drafts.append(Draft("analysis-task", task))
    reference, _ = take_reference(declaration.option("readings") or "")
    if reference and any(map(is_own_table, page.project.behind(declaration))):
        facts = {"readings": [], "column": Text(reference.header)}  # Not the sample's.
        drafts = [Draft(drafts[0].name, {**drafts[0].facts, **facts})]
    return [*drafts, ask_for_one(page, declaration, measured)] if question else drafts


def statement(measured: Measured, own: bool, asked: bool) -> Draft:
    """With the measure of scatter that the marking will expect."""
    draft, rule = questions.measurand_statement(measured, own, asked), measured.convention.spread
    spread = {"rule": rule, "symbol": _SPREADS.get(rule)} if measured.readings else None
    return Draft(draft.name, {**draft.facts, "spread": spread})
