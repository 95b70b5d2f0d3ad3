"""Which of the steps in `show` a formula gets: what is boxed is derived, and only once."""

from __future__ import annotations

from sphinx_uncertainty.language.step_table import WORKING_STEPS
from sphinx_uncertainty.solution.steps.by_hand.rules import follows_rules
from sphinx_uncertainty.solution.steps.derivatives import is_copy, is_multiple
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.steps.shortcut import rule_for

_BY_DERIVATIVES = frozenset({"maximum", "rss"})
_CALCULUS = _BY_DERIVATIVES | {"derivatives", "shortcut"}


def chosen_steps(working: FormulaContext) -> frozenset[str]:
    show = set(working.convention.show)
    if working.convention.rounding == "sig-figs":
        derived = {"sig-figs"} if {"value", "result"} <= show else set()
        return frozenset(show & {"given", "value", "sig-figs", "result"} | derived)
    if working.convention.limits or ("rules" in show and follows_rules(working)):
        return frozenset(_by_hand(working, show))
    if "rules" in show:
        show = show - {"rules"} | {"derivatives"}
    reported = "maximum" if working.convention.combine == "max" else "rss"
    rule = rule_for(working)
    if show & WORKING_STEPS and ("result" in show or working.on_the_way):
        show |= _missing(working, reported, rule)
    return frozenset(show - (_repeated(working, show, reported, rule) - working.convention.named))


def _by_hand(working: FormulaContext, show: set[str]) -> set[str]:
    """The rules or the bounds take the place of any calculus that the author hasn't named."""
    convention = working.convention
    if show & WORKING_STEPS and ("result" in show or "rules" in show or working.on_the_way):
        needed = "rules" if follows_rules(working) else "bounds"
        show = (
            show - {"rules"} | {needed} | ({"value", "dof"} if working.result.has_value else set())
        )
    unasked = _CALCULUS | ({"budget", "discussion"} if convention.limits else set())
    return show - (unasked - convention.named)


def _missing(working: FormulaContext, reported: str, rule: str | None) -> set[str]:
    """The shortest way from the steps that are shown to the result."""
    steps = {"dof"} if working.shows("result") and reported == "rss" else set()
    if is_copy(working) and working.output.trivial:  # Its working is that of its original.
        return steps
    steps.add("value")
    if not (working.shows(reported) or (rule and working.shows("shortcut"))):
        by_rule = rule and not working.shows("derivatives") and not working.level.splits
        steps.add("shortcut" if by_rule else reported)
    if working.chained:
        steps.add("derivatives")
    return steps


def _repeated(working: FormulaContext, show: set[str], reported: str, rule: str | None) -> set[str]:
    """The steps that would derive a figure for a second time, or one that nothing uses."""
    convention, both = working.convention, rule and {"shortcut", reported} <= show
    steps = set() if convention.cross_check or reported == "rss" else {"rss"}
    if is_multiple(working):
        return steps | {"derivatives"} | ({"shortcut"} if both else set())
    if not both:
        return steps
    wants_calculus = working.level.splits or convention.named & {
        "derivatives",
        reported,
        "shortcut",
    }
    if not wants_calculus and (rule == "sum" or not convention.cross_check):
        steps.add(reported)
        unused = rule == "sum" or not (show - (steps - convention.named)) & _BY_DERIVATIVES
        return steps | ({"derivatives"} if unused else set())
    is_check = rule == "power" and len(working.inputs) > 1 and not working.on_the_way
    return steps if is_check and convention.cross_check else steps | {"shortcut"}
