"""From the text of an `unc:fit` to the problem that it poses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy

from sphinx_uncertainty.directives.fit.max_min import MaxMinFit, missed_line, with_max_min
from sphinx_uncertainty.directives.fit.straight_line import find_line
from sphinx_uncertainty.engine.columns.groups import RowChoice
from sphinx_uncertainty.engine.fitting.fit import Fit, degree, refuse, solve_fit
from sphinx_uncertainty.engine.fitting.parameter_units import infer_units
from sphinx_uncertainty.engine.fitting.residuals import FitResiduals
from sphinx_uncertainty.engine.plausibility.ambiguity import Results
from sphinx_uncertainty.engine.plausibility.fits import find_doubts
from sphinx_uncertainty.engine.plausibility.formulas import formula_doubts
from sphinx_uncertainty.engine.project.binding import Binder
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.uncertainty.formula_results import build_model, check_lengths
from sphinx_uncertainty.engine.uncertainty.interpretation import Interpretation
from sphinx_uncertainty.engine.uncertainty.model import (
    Derived,
    ElementalError,
    Measured,
    Model,
    QuantityHeader,
    Source,
)
from sphinx_uncertainty.engine.uncertainty.rows import distinct_rows
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.engine.units.natural_units import natural_unit
from sphinx_uncertainty.faults import Fault, option_error, quoted
from sphinx_uncertainty.language.columns import read_parameters, read_starts
from sphinx_uncertainty.language.conditions import read_log_axes
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import Name, names_in
from sphinx_uncertainty.language.formulas.grammar import read_equation
from sphinx_uncertainty.language.quantities.typed_quantities import read_quantity
from sphinx_uncertainty.language.units.model import Unit

METHODS = ("ordinary", "weighted", "york", "max-min")


def compute(project: Project, declaration: Declaration) -> Outcome[Fit]:
    convention, units = project.convention(declaration), project.settings.units
    declaration.refuse_body()
    equation = read_equation(declaration.argument, units)
    if not (listed := declaration.option("parameters")):
        raise refuse('the fit needs to know what to find; add an option like ":parameters: a, b"')
    typed = read_parameters(listed)
    headings = {(each := project.heading(declaration, name)).id: each for name in typed}
    binder = Binder(project, declaration, {each.name: key for key, each in headings.items()})
    left = QuantityHeader(f"{next(iter(headings))}:fit", "the left side", "y", "", convention)
    read = binder.interpret(left, equation.left, equation.right)
    stated = {k: units.read(text) for k, each in headings.items() if (text := typed[each.name])}
    fit = _fitted(project, declaration, read, stated)
    found = {
        key: replace(headings[key], unit=q.unit)
        for key, q in zip(headings, fit.parameters, strict=True)
    }
    results = Results(
        fit.parameters,
        lambda other: _fitted(project, declaration, other, stated).parameters,
        project.correlations,
    )
    models = [fit.problem.model]
    models += [fit.left.model] if fit.left.id == left.id and isinstance(fit.left, Derived) else []
    read = replace(read, unknowns=found)
    doubts = [doubt for model in models for doubt in formula_doubts(read, model, results)]
    if isinstance(fit, MaxMinFit):
        doubts += missed_line(fit)
    else:
        doubts += find_doubts(fit, project.correlations(*fit.parameters))
    # A warning about a temperature says all that its note would.
    warned = [each for each in doubts if each.fault is not Fault.AMBIGUOUS][:1]
    notes = {each.message: each for each in doubts if each.fault is Fault.AMBIGUOUS}
    parameters = {each.name: each for each in fit.parameters}
    return Outcome(fit, parameters, (*binder.doubts, *(warned or notes.values())))


def _fitted(
    project: Project, declaration: Declaration, read: Interpretation, stated: dict[str, Unit]
) -> Fit:
    """`stated` has the units that the author gave the parameters, by id."""
    headings, quantities = read.unknowns, read.quantities
    left_tree, tree = sorted(read.sides, key=lambda t: bool(degree(t, headings)))
    if degree(left_tree, headings):
        raise refuse("the parameters stand on both sides of the fit; move them all to one side")
    if unused := [each.name for key, each in headings.items() if key not in names_in(tree)]:
        raise refuse(
            f"the parameter {unused[0]} isn't in {quoted(declaration.argument)}; remove it"
        )
    left = quantities[left_tree.name] if isinstance(left_tree, Name) else read.derive(left_tree)
    if not left.is_column:
        raise refuse("the side without parameters holds no column; declare one with unc:column")
    if isinstance(left_tree, Name) and [left.id] == [
        name for name in names_in(tree) if name not in headings and quantities[name].is_column
    ]:
        raise refuse(f"{left.name} is fitted against itself; put the other column in the model")
    known = {name: each.unit for name, each in quantities.items()} | stated
    unknown = {name: each.name for name, each in headings.items() if name not in known}

    def modelled(known: dict[str, Unit]) -> tuple[dict[str, Measured], Model]:
        inferred = infer_units(tree, left.unit, known, unknown)
        if read.heading.convention.auto_unit == "natural":
            typed = [left.unit, *known.values()]
            inferred = {k: natural_unit(unknown[k], u, typed, 0) for k, u in inferred.items()}
        blanks = _blanks(headings, known | inferred)
        return blanks, build_model("the model", tree, {**quantities, **blanks}, left.unit)

    blanks, model = modelled(known)
    # The B of exp(B/T) is in kelvin, though T was typed in °F.
    if absolute := {
        leaf.name: model.plan.operands[leaf].target
        for leaf in model.plan.in_kelvin
        if isinstance(leaf, Name) and leaf.name not in headings
    }:
        blanks, model = modelled(known | absolute)
    columns = [each for each in (left, *model.operands.values()) if each.is_column]
    check_lengths(columns)
    rows = distinct_rows(columns, ~numpy.isnan(sum(each.value for each in columns)))
    choice = project.row_choices.get(declaration) or RowChoice()
    if len(rows) <= len(blanks):
        fix = f"give at least {len(blanks) + 1} complete rows"
        if choice.where:
            fix = f"widen {quoted(choice.where)} in :where: to at least {len(blanks) + 1} rows"
        raise refuse(
            f"too few points: {len(rows)} can't fix {len(blanks)} parameters and show their "
            f"scatter; {fix}"
        )
    correlations = project.correlations(left, *quantities.values())
    problem = FitResiduals.of(left, model, list(blanks), rows, correlations)
    fit = Fit(
        read.heading.convention, left, left_tree, quantities, problem, tuple(blanks.values()), rows
    )
    fit = replace(fit, choice=choice, log_axes=read_log_axes(declaration.option("log-axes")))
    method, starts = _read_method(declaration), _starts(project, declaration, fit)
    with numpy.errstate(all="ignore"):
        if method == "max-min" or (
            method is None and fit.convention.limits and problem.covariances
        ):
            best = solve_fit(_with_method(fit, "ordinary"), starts)
            if method or find_line(best):
                return with_max_min(best, correlations)
        return solve_fit(_with_method(_by_statistics(fit), method), starts)


def _by_statistics(fit: Fit) -> Fit:
    """Least squares gives no limits, so its results say what their ± covers in any convention."""
    if not fit.convention.limits:
        return fit
    convention = replace(fit.convention, combine="rss")
    parameters = tuple(replace(each, convention=convention) for each in fit.parameters)
    return replace(fit, convention=convention, parameters=parameters)


def _read_method(declaration: Declaration) -> str | None:
    typed = declaration.option("method")
    method = typed and typed.strip().lower()
    if method is not None and method not in METHODS:
        raise option_error(
            f"{quoted(method)} isn't a method of fitting; write one of {', '.join(METHODS)}"
        )
    return method


def _with_method(fit: Fit, method: str | None) -> Fit:
    """Keep only the uncertainties that the author's method weighs the points by."""
    problem = fit.problem
    if method == "ordinary":
        problem = problem.unweighted()
    elif method == "weighted":
        problem = problem.left_only()
    if method in ("weighted", "york") and not problem.covariances:
        raise refuse(
            f"the method {method} weighs each point by its own uncertainty, but {fit.left.name} "
            'has none; give its column a ±, or write ":method: ordinary"'
        )
    return replace(
        fit, problem=problem, overridden=len(problem.covariances) < len(fit.problem.covariances)
    )


def _blanks(headings: Mapping[str, QuantityHeader], units: dict[str, Unit]) -> dict[str, Measured]:
    """A stand-in source keeps each parameter from being taken for a fixed exponent."""
    return {
        key: Measured(
            **vars(replace(each, unit=units[key])),
            value=1.0,
            sources=(Source("", ElementalError(key), 1.0),),
        )
        for key, each in headings.items()
    }


def _starts(project: Project, declaration: Declaration, fit: Fit) -> list[float | None]:
    typed = declaration.option("start")
    texts = read_starts(typed, [each.name for each in fit.parameters]) if typed else {}
    starts: list[float | None] = []
    for each in fit.parameters:
        if each.name in texts:
            quantity = read_quantity(texts[each.name], project.settings.units)
            conversion = convert(quantity.unit or each.unit, each.unit, f"the start of {each.name}")
            starts.append(conversion(float(quantity.value)))
        else:
            starts.append(None)
    return starts
