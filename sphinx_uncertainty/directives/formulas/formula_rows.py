"""A formula over columns, which has a result for each row."""

from __future__ import annotations

from dataclasses import replace

import numpy

from sphinx_uncertainty.directives.data import publish_rows
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.worksheet.tables import row_layout
from sphinx_uncertainty.engine.columns.groups import RowChoice
from sphinx_uncertainty.engine.project.own_tables import ROWS
from sphinx_uncertainty.engine.project.questions import is_own_table, question_of
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured
from sphinx_uncertainty.engine.uncertainty.propagation import propagate
from sphinx_uncertainty.engine.uncertainty.rows import columns_behind, filled, take_row
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.words.symbols import plain_symbol
from sphinx_uncertainty.solution.base.blocks import Step, blank
from sphinx_uncertainty.solution.reporting.expectations import check_flatness
from sphinx_uncertainty.solution.steps import questions
from sphinx_uncertainty.solution.steps.given import given, statement_of
from sphinx_uncertainty.solution.steps.sequence import finish, formula_steps, measurand_steps
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.tables.data import result_table
from sphinx_uncertainty.solution.wording.templates import Draft
from sphinx_uncertainty.tables import Table

_MOST_BLANK_ROWS = 25


def show_rows(page: PageWorker, declaration: Declaration, result: Derived) -> list[Step]:
    """One row worked in full, and then the table of them all."""
    project, rows = page.project, filled(result)
    correlations, uncertainty = project.correlations(result), project.uncertainty(result)

    def working(row: int) -> FormulaContext:
        single = take_row(result, row)
        assert isinstance(single, Derived)
        return FormulaContext(single, propagate(single, correlations), correlations)

    first = working(int(rows[0]))
    heading = Draft("row", {"row": int(rows[0]) + 1, "symbol": first.symbol})
    steps = [page.wording.step(heading)] if first.convention.show - {"result", "plot"} else []
    ids = {each.id for each in columns_behind(result)}
    operands = [*first.linked.result.gradient, *first.model.operands.values()]
    inputs = [
        each for each in dict.fromkeys(operands) if each.id in ids and isinstance(each, Measured)
    ]
    contexts = [StepContext(each, propagate(each, correlations), correlations) for each in inputs]
    plain = [context for context, each in zip(contexts, inputs, strict=True) if each.is_plain]
    if plain and first.shows("given"):
        draft = given(plain, [statement_of(context, False) for context in plain])
        steps += [replace(step, title=()) for step in finish(plain, [draft], page.wording)]
    for context in contexts:
        if context not in plain and first.shows("given"):
            context.convention = context.convention.without("dof", "result", "chart", "monte-carlo")
            steps += measurand_steps(context, page.wording)
    has_table = first.shows("result")
    if has_table:  # The table is the answer, so the row ends with its uncertainty.
        first.on_the_way, first.convention = True, first.convention.without("result", "discussion")
    if steps:
        steps += formula_steps(first, page.in_view(declaration), page.wording)
    if has_table:
        choice = project.row_choices.get(declaration) or RowChoice()
        blanks = choice.blanks(len(result.value), len(rows))
        steps += page.wording.steps(result_table(result, uncertainty, first, blanks))
    publish_rows(page, declaration, result)
    slopes = [
        numpy.broadcast_to(each, result.value.shape)[rows] for each in result.gradient.values()
    ]
    for row in dict.fromkeys(int(rows[numpy.argmin(abs(each))]) for each in slopes[:8]):
        suspect = first if row == rows[0] else working(row)
        if flat := check_flatness(suspect.result, suspect.uncertainty):
            page.doubt(declaration, UncertaintyError(f"in row {row + 1}, {flat}", flat.fault))
            break
    return steps


def ask_for_rows(page: PageWorker, result: Derived) -> Draft:
    """Where there are points or a student's own rows, the blanks are saved as one list."""
    project, name = page.project, plain_symbol(result.symbol)
    declaration, rows = project.scopes.by_id[result.id][0], filled(result).tolist()
    first, correlations = take_row(result, rows[0]), project.correlations(result)
    question, group = question_of(project.scopes, declaration, result.name), ""
    context = StepContext(first, propagate(first, correlations), correlations)
    draft = questions.ask(context, question, True)
    if own := next(filter(is_own_table, project.behind(declaration)), None):
        length, group = row_layout(project, own)
        if project.result(own, Table).length != len(result.value):  # It has a row for each group.
            length, group = len(result.value), result.id
        rows = list(range(length))  # Which of them have a result depends on the student's numbers.
    if own or question:
        ROWS.check(len(rows))
        cells = [blank(result.id, "line", f"{name} {row + 1}", rows=group) for row in rows]
    else:
        rows = rows[:_MOST_BLANK_ROWS]
        cells = [blank(f"{result.id}[{row + 1}]", "line", f"{name} {row + 1}") for row in rows]
    table = {"rows": [row + 1 for row in rows], "cells": cells, "grows": group == result.id}
    return Draft(draft.name, {**draft.facts, "table_rows": table})
