"""One row for each step of a solution, in the order in which a page shows them."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class StepSpec:
    #: Its word in the field `show`.
    name: str
    #: For the manual's table of steps, on the last row of that name.
    shows: str = ""
    on_by_default: bool = True
    #: It is part of the way to the result. A page that shows some of that way shows all of it.
    is_working: bool = False
    #: The functions of `solution/steps/` that draft it, as "module.function".
    for_formula: str = ""
    for_measurand: str = ""


STEP_TABLE = (
    StepSpec("given", for_measurand="readings.outliers.outliers"),
    StepSpec("given", "The inputs, and any readings.", for_measurand="readings.sources.readings"),
    StepSpec("chart", on_by_default=False, for_measurand="charts.histogram"),
    StepSpec(
        "value",
        "The formula with its numbers substituted.",
        is_working=True,
        for_formula="value.value",
    ),
    StepSpec(
        "sig-figs",
        "Under ``rounding: sig-figs``, how many figures each operation keeps, and why.",
        for_formula="by_hand.sig_figs.sig_figs",
    ),
    StepSpec(
        "rules",
        "The rules for sums, products and powers, one operation at a time.",
        on_by_default=False,
        is_working=True,
        for_formula="by_hand.rules.rules",
    ),
    StepSpec(
        "bounds",
        "The least and the greatest result within the inputs' limits.",
        on_by_default=False,
        is_working=True,
        for_formula="by_hand.bounds.bounds",
    ),
    StepSpec(
        "derivatives",
        "Each partial derivative, in symbols and numbers.",
        is_working=True,
        for_formula="derivatives.derivatives",
    ),
    StepSpec(
        "maximum",
        "The worst case, to first order.",
        is_working=True,
        for_formula="combining.maximum",
    ),
    StepSpec(
        "rss",
        "The root sum of squares, of a formula's inputs or a measurand's sources.",
        is_working=True,
        for_formula="combining.rss",
        for_measurand="readings.sources.sources",
    ),
    StepSpec(
        "shortcut",
        "The rule for a pure sum or power law.",
        is_working=True,
        for_formula="shortcut.shortcut",
    ),
    StepSpec(
        "dof",
        "Degrees of freedom and the coverage factor.",
        is_working=True,
        for_formula="coverage.dof",
        for_measurand="coverage.dof",
    ),
    StepSpec(
        "budget",
        "A table of what each input contributes.",
        is_working=True,
        for_formula="budget.budget",
    ),
    StepSpec(
        "chart",
        "Bars for the share of each input or source, and a histogram of readings.",
        on_by_default=False,
        for_formula="charts.input_shares",
        for_measurand="charts.source_shares",
    ),
    StepSpec(
        "result",
        "The relative uncertainty and the rounded answer.",
        for_formula="result.result",
        for_measurand="result.result",
    ),
    StepSpec(
        "discussion",
        "Which input matters most, and what halving its uncertainty would gain.",
        for_formula="budget.discussion",
    ),
    StepSpec(
        "second-order",
        "The higher terms of the propagation.",
        on_by_default=False,
        for_formula="beyond_linear.second_order",
    ),
    StepSpec(
        "monte-carlo",
        "A simulation, and whether it bears out the linear result.",
        on_by_default=False,
        for_formula="beyond_linear.monte_carlo",
        for_measurand="beyond_linear.monte_carlo",
    ),
    StepSpec(
        "prediction-interval",
        "For ``unc:unknown``, where one more reading would fall.",
        on_by_default=False,
    ),
    StepSpec(
        "detection-limit",
        "For ``unc:unknown``, the least amount that the calibration can detect.",
        on_by_default=False,
    ),
    StepSpec("plot", "The figure within another step, such as a fit's."),
)
#: The words of `show`, each at its last row.
STEPS = tuple(dict.fromkeys(step.name for step in reversed(STEP_TABLE)))[::-1]
WORKING_STEPS = frozenset(step.name for step in STEP_TABLE if step.is_working)
