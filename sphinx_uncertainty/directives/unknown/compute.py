"""From the readings of an unknown to the x at which the calibration curve gives their mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy

from sphinx_uncertainty.directives.data import find_cells
from sphinx_uncertainty.directives.formulas.solving import read_near, solve_numerically, solve_one
from sphinx_uncertainty.engine.fitting.calibration import Calibration
from sphinx_uncertainty.engine.fitting.fit import Fit, refuse
from sphinx_uncertainty.engine.project import lookup
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.roots.choosing import several_roots
from sphinx_uncertainty.engine.uncertainty.interpretation import Interpretation
from sphinx_uncertainty.engine.uncertainty.measurands import READINGS
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, QuantityHeader, Source
from sphinx_uncertainty.engine.units.conversions import Conversion, convert
from sphinx_uncertainty.engine.units.plain_numbers import numbers_in
from sphinx_uncertainty.faults import (
    Fault,
    UncertaintyError,
    data_error,
    did_you_mean,
    option_error,
    quoted,
)
from sphinx_uncertainty.language.columns import take_reference
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Quotient,
    bare_unit,
    substitute,
    walk,
)
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.sources import read_readings
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.language.words.symbols import indexed, mean_symbol

_GRID = 400


@dataclass(frozen=True)
class TakenReadings:
    values: Sequence[float]
    unit: Unit
    #: With their typed digits, where the directive itself lists them.
    numerals: Sequence[Numeral] = ()
    #: A measurand that holds them, which the page has printed already.
    measurand: Measured | None = None
    #: The header of a table's column that holds them.
    column: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Unknown(Derived):
    calibration: Calibration
    readings: TakenReadings
    #: The readings as the fit's left side takes them, and their mean.
    fitted: Sequence[float]
    mean: Measured
    #: From the unknown's unit to that of the standards.
    to_standards: Conversion

    @property
    def x(self) -> float:
        return float(self.to_standards(self.value))


def compute(project: Project, declaration: Declaration) -> Outcome[Unknown]:
    heading = project.heading(declaration, read_name(declaration.argument))
    declaration.refuse_body(
        "for readings with sources of their own, declare an unc:measurand, and name it in "
        ":readings:"
    )
    fit = project.result(_find_fit(project, declaration), Fit)
    calibration = Calibration.of(fit, project.correlations(*fit.parameters))
    x, y = calibration.x, calibration.y
    readings = _readings(project, declaration, heading, y.unit)
    if readings.unit.dimension == x.unit.dimension != y.unit.dimension:
        raise refuse(
            f"the readings are in {readings.unit}, like {x.name}, but the fit gives {y.name}; "
            f"swap the two in the fit, so that {x.name} stands alone on its left side"
        )
    conversion = convert(readings.unit, y.unit, f"a reading of {y.name}")
    fitted = calibration.as_fitted([conversion(each) for each in readings.values])
    if not numpy.isfinite(fitted).all():
        raise UncertaintyError(
            "the left side of the fit has no value for one of these readings; check them",
            Fault.DOMAIN,
        )
    mean = _mean(heading, calibration, fitted.tolist(), _own_sources(readings, calibration))
    heading = replace(heading, unit=x.unit if heading.unit is None else heading.unit)
    assert heading.unit is not None
    to_standards = convert(heading.unit, x.unit, heading.name)
    near = declaration.option("near")
    aim = read_near(near, project.settings.units) if near else _nearest(heading, calibration, mean)
    found = _solve(heading, calibration, mean, aim, to_standards)
    result = Unknown(
        **vars(found),
        calibration=calibration,
        readings=readings,
        fitted=fitted.tolist(),
        mean=mean,
        to_standards=to_standards,
    )
    return Outcome(result, {heading.name: result}, _extrapolation(result))


def _find_fit(project: Project, declaration: Declaration) -> Declaration:
    levels, asked = lookup.fits_around(project.scopes, declaration), declaration.option("fit")
    if not levels:
        raise UncertaintyError(
            "unc:unknown needs a calibration; put an unc:fit in its example, or name an example "
            "that has one in :uses:",
            Fault.NAME,
        )
    if asked is None and len(levels[0]) == 1:
        return levels[0][0]
    fits = [fit for level in levels for fit in level]
    named = {name.strip(): fit for fit in fits if (name := fit.option("name"))}
    if asked is None:
        raise UncertaintyError(
            f"there are {len(levels[0])} fits here; give the calibration a :name:, and repeat "
            "that in the option :fit:",
            Fault.NAME,
        )
    if asked.strip() not in named:
        hint = did_you_mean(asked.strip(), named) or "; give the fit that :name:"
        raise UncertaintyError(f"no fit here is called {quoted(asked)}{hint}", Fault.NAME)
    return named[asked.strip()]


def _readings(
    project: Project, declaration: Declaration, heading: QuantityHeader, unit: Unit
) -> TakenReadings:
    """Typed, or a table's column, or those of a measurand. Bare numbers are in `unit`."""
    text = (declaration.option("readings") or "").strip()
    if not text or "±" in spell_plus_minus(text):
        raise option_error(
            f"{heading.name} needs what was read for it, with no ±, as the calibration supplies "
            'that; write an option like ":readings: 0.0712 0.0716"'
        )
    if not text[0].isalpha():
        typed = read_readings(text, project.settings.units)
        return TakenReadings([*map(float, typed.numbers)], typed.unit or unit, typed.numbers)
    reference, rest = take_reference(text)
    if reference:
        column, own_unit = find_cells(project, declaration, reference, rest.strip(), None)
        cells = numpy.delete(column.values(), column.repeats)
        if not len(cells := cells[~numpy.isnan(cells)]):
            raise data_error(f"{reference} holds no numbers; check its name")
        return TakenReadings(cells.tolist(), own_unit or unit, column=reference.header)
    named = project.quantity(read_name(text), declaration)
    if not isinstance(named, Measured) or named.is_column:
        raise option_error(
            f"{named.name} is {'a column' if named.is_column else 'a result'}, and no reading; "
            "list the readings, or name a measurand that has them"
        )
    own = named.conversion or Conversion(named.unit, named.unit)
    values = [own(each) for each in named.readings.values] if named.readings else [named.value]
    return TakenReadings(values, named.unit or unit, measurand=named)


def _own_sources(readings: TakenReadings, calibration: Calibration) -> list[Source]:
    """A named measurand's sources, but for its scatter, which the calibration knows better."""
    if (named := readings.measurand) is None:
        return []
    conversion = convert(readings.unit, calibration.y.unit, named.name)
    sources = []
    for source in (each for each in named.sources if each.label != READINGS):
        step = 1e-4 * source.standard
        low, high = calibration.as_fitted([conversion(named.value + s) for s in (-step, step)])
        sources.append(replace(source, standard=float(high - low) / 2e-4, reduction=None))
    return sources


def _mean(
    heading: QuantityHeader, calibration: Calibration, values: Sequence[float], own: list[Source]
) -> Measured:
    fit, key, value = calibration.fit, f"{heading.id}:reading", float(numpy.mean(values))
    taken = {each.symbol for each in (*fit.quantities.values(), *fit.parameters)}
    letter = fit.left.symbol if fit.left == calibration.y else "Y" if "y" in taken else "y"
    symbol = mean_symbol(letter) if len(values) > 1 else letter
    symbol = indexed(symbol, "0" if indexed(symbol, "0") not in taken else r"\mathrm{u}")
    return Measured(
        id=key,
        name=f"{calibration.y.name}({heading.name})",
        symbol=symbol,
        label="",
        unit=fit.left.unit,
        value=value,
        convention=heading.convention,
        sources=(*calibration.sources_of_mean(key, value, len(values)), *own),
    )


def _nearest(heading: QuantityHeader, calibration: Calibration, mean: Measured) -> TypedQuantity:
    """Where, among the standards, the curve comes nearest to the reading."""
    standards, unit = calibration.standards, calibration.x.unit
    grid = numpy.linspace(standards.min(), standards.max(), _GRID)
    gaps = calibration.curve(grid)[0] - mean.value
    if len(crossings := numpy.flatnonzero(numpy.diff(gaps > 0))) > 1:
        raise several_roots(heading.name, [[each] for each in grid[crossings].tolist()], [unit])
    place = grid[numpy.nanargmin(abs(gaps))]
    digits = 2 + max(0, round(numpy.log10(abs(standards).max() / numpy.ptp(standards))))
    return TypedQuantity(Numeral(Decimal(f"{place:.{digits}g}")), unit)


def _solve(
    heading: QuantityHeader,
    calibration: Calibration,
    mean: Measured,
    near: TypedQuantity,
    to_standards: Conversion,
) -> Derived:
    fit, x = calibration.fit, Name(calibration.x.id)

    label = numbers_in(walk(fit.problem.model.tree)).get(x)

    def swap(node: Expression) -> Expression | None:
        as_number = label is not None and node == Quotient(x, bare_unit(label, x.name))
        return Name(heading.id) if as_number or node == x else None

    known = {
        each.id: each for each in (*fit.problem.model.operands.values(), *fit.parameters, mean)
    }
    del known[x.name]
    sides = Name(mean.id), substitute(fit.problem.model.tree, swap)
    read = Interpretation(heading, sides, known, label, unknowns={heading.id: heading})

    def lies_on_curve(result: Derived) -> bool:
        gap = calibration.curve([to_standards(result.value)])[0][0] - mean.value
        return bool(abs(gap) <= 1e-7 * (abs(mean.value) + numpy.ptp(fit.problem.observed)))

    try:
        found = solve_one(read, near)
    except UncertaintyError as error:
        if error.fault is not Fault.SOLVE:
            raise
        raise UncertaintyError(
            f"the calibration curve gives {f'{mean.value:.4g} {mean.unit}'.strip()} at no single "
            f"value of {calibration.x.name}; check the readings and their unit",
            Fault.SOLVE,
        ) from None
    # Rearranging can turn a temperature into a difference, which the equation as it stands can't.
    if not lies_on_curve(found):
        (found,) = solve_numerically(read, [near])
    if not lies_on_curve(found):
        raise refuse(
            f"can't read {heading.name} from this curve in these units; make the fit's model a "
            "plain function of one column, with any conversion in a formula before it"
        )
    return found


def _extrapolation(result: Unknown) -> tuple[UncertaintyError, ...]:
    standards, unit = result.calibration.standards, result.calibration.x.unit
    slack = 1e-9 * numpy.ptp(standards)
    if standards.min() - slack <= result.x <= standards.max() + slack:
        return ()
    at, low, high = (
        f"{x:.4g} {unit}".strip() for x in (result.x, standards.min(), standards.max())
    )
    fix = "add a standard, or bring the sample into their range"
    if not any(result.readings.values):
        fix = "for standard additions, divide the intercept by the slope in an unc:formula"
    return (
        UncertaintyError(
            f"{result.name} = {at} is an extrapolation: the standards reach only from {low} to "
            f"{high}, and the curve may not hold beyond them; {fix}",
            Fault.EXTRAPOLATION,
        ),
    )
