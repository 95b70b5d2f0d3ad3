"""Which steps a quantity's solution has, and in what order."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from importlib import import_module

from sphinx_uncertainty.engine.calculus.evaluation import Implicit
from sphinx_uncertainty.engine.uncertainty.model import Summary
from sphinx_uncertainty.language.step_table import STEP_TABLE
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.equations.lines import settle
from sphinx_uncertainty.solution.steps import given
from sphinx_uncertainty.solution.steps.selection import chosen_steps
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.tables import average
from sphinx_uncertainty.solution.wording.templates import Draft, Wording

#: What drafts these steps for a numerical root.
_OF_A_ROOT = {"value": "implicit.value", "derivatives": "implicit.derivatives"}
_WORKED_BY_A_FUNCTION = ("given", "value", "rss", "shortcut", "rules", "bounds")


def _draft(function: str, context: StepContext) -> Draft | None:
    module, name = function.rsplit(".", 1)
    draft: Draft | None = getattr(import_module(f"{__package__}.{module}"), name)(context)
    return draft


def finish(
    contexts: Sequence[StepContext], drafts: Sequence[Draft | None], wording: Wording
) -> list[Step]:
    """Digits are settled only when every line is known, as later lines reuse earlier figures."""
    for context in contexts:
        settle(context.lines)
    return wording.steps(*drafts)


def formula_steps(
    working: FormulaContext, in_view: Collection[str], wording: Wording
) -> list[Step]:
    """`in_view` holds the ids of the measurands that the page gives beside the formula."""
    return finish([working], formula_drafts(working, in_view, wording, {}), wording)


def formula_drafts(
    working: FormulaContext,
    in_view: Collection[str],
    wording: Wording,
    instead: Mapping[str, Draft | None],
) -> list[Draft | None]:
    """`instead` has what stands in for some of the steps."""
    working.convention = replace(working.convention, show=chosen_steps(working))
    working.printed = wording.figures or ()
    made = [each for each in working.result.model.operands.values() if isinstance(each, Summary)]
    drafts: list[Draft | None] = []
    stated = {each.id for each in made}
    if made and working.shows("value"):
        from sphinx_uncertainty.solution.steps.tables.summaries import (
            summary_steps,  # It loads NumPy.
        )

        found, stated = summary_steps(working, made)
        drafts += found
    # A formula that only calls a table's function has nothing to add to that function's working.
    done = _WORKED_BY_A_FUNCTION if drafts and average.is_renamed(working) else ()
    if working.shows("given") and not done:
        drafts.append(given.given_elsewhere(working, {*in_view, *stated}))
    own = _OF_A_ROOT if isinstance(working.model.tree, Implicit) else {}
    for step in STEP_TABLE:
        if step.for_formula and working.shows(step.name) and step.name not in done:
            function = own.get(step.name, step.for_formula)
            drafts.append(instead[step.name] if step.name in instead else _draft(function, working))
    return drafts


def measurand_steps(context: StepContext, wording: Wording) -> list[Step]:
    if isinstance(context.quantity, Summary):  # The formula that calls a function works it.
        return []
    # A measurand's sources are what is given of it, as well as its root sum of squares.
    shown = context.convention.show | ({"rss"} if context.shows("given") else set())
    if context.shows("result") and shown & {"rss", "dof"}:  # What is boxed has been derived.
        shown |= {"rss", "dof"}
    steps = [step for step in STEP_TABLE if step.for_measurand and step.name in shown]
    return finish([context], [_draft(step.for_measurand, context) for step in steps], wording)
