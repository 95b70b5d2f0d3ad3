"""A measurand: its value, and each of its sources as a standard uncertainty (JCGM 100, 4)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.uncertainty.model import (
    Derived,
    ElementalError,
    Measured,
    Quantity,
    QuantityHeader,
    Readings,
    Reduction,
    Source,
)
from sphinx_uncertainty.engine.uncertainty.sources.reductions import reduce_source
from sphinx_uncertainty.engine.uncertainty.sources.size_formulas import is_plain_number, work_size
from sphinx_uncertainty.engine.units.conversions import Conversion, convert, unit_hint
from sphinx_uncertainty.engine.units.temperatures import converts_as_step, spells_difference
from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean
from sphinx_uncertainty.language.formulas.expressions import Name, call
from sphinx_uncertainty.language.quantities.distributions import POISSON, RECTANGULAR
from sphinx_uncertainty.language.quantities.sources import (
    Qualifiers,
    Statement,
    TypedReadings,
    TypedSource,
)
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis, UncertaintyTerm, settle
from sphinx_uncertainty.language.units.model import ONE, Unit
from sphinx_uncertainty.language.words import limits

#: The label of the source that a measurand's own ± makes.
OWN = "own"
READINGS = "readings"
# How the label of a random ± starts, as in "± 1.1 (stat)".
_RANDOM = ("stat", "rand", "type a")


def measure(
    heading: QuantityHeader,
    typed: TypedQuantity,
    qualifiers: Qualifiers,
    named: Mapping[str, Quantity] | None = None,
) -> Measured:
    """A measurand typed as one quantity, with its own ± as its only source, or each ± as one.

    `named` has the quantities that a formula after the ± mentions.
    """
    if not typed.terms and qualifiers.distribution == POISSON:
        typed = replace(typed, terms=(UncertaintyTerm(Basis.ROOT),))
    measured = in_unit(heading, _in_full(typed), typed.unit, typed.value.place, qualifiers.absolute)
    measured = replace(measured, typed=typed, numeral=None if measured.conversion else typed.value)
    if not typed.terms:
        if replace(qualifiers, absolute=False, exact=False) != Qualifiers():
            raise UncertaintyError(f"{heading.name} has qualifiers but no ±; add its uncertainty")
        return replace(measured, exact=qualifiers.exact)
    qualifiers = _implied(heading, typed, qualifiers)
    for label, terms in typed.sources.items():
        said = (
            replace(qualifiers, random=label.lower().startswith(_RANDOM)) if label else qualifiers
        )
        source = TypedSource(label or OWN, Statement.PLUS_MINUS, terms, said)
        measured = with_source(measured, source, named=named)
    stated = (each.reduction.typed for each in measured.sources if each.reduction)
    terms = tuple(term for each in stated if each for term in each.terms)
    # A formula's names show whether it is the root of a count, and whether it takes a unit.
    worked = any(term.formula for term in typed.terms)
    return replace(measured, typed=replace(typed, terms=terms)) if worked else measured


def _implied(heading: QuantityHeader, typed: TypedQuantity, said: Qualifiers) -> Qualifiers:
    """The qualifiers, with what the quantity's own form says of its ±."""
    if (
        len(typed.sources) > 1
        and replace(said, k=None, confidence=None, absolute=False) != Qualifiers()
    ):
        raise UncertaintyError(
            f"{heading.name} has more than one ±, so it takes only a coverage, such as k=2; to "
            "qualify one of them, give each a source line in an unc:measurand"
        )
    if typed.concise:
        if said.widen:
            raise UncertaintyError(
                f"digits in brackets are a standard uncertainty; write {heading.name} with ±"
            )
        return replace(said, k=1.0)
    if typed.limits is None or said.says_coverage or said.distribution:
        return said
    is_bare = typed.limits.typed_ends and heading.convention.resolution != "rectangular"
    return said if is_bare else replace(said, distribution=RECTANGULAR)


def measure_readings(
    heading: QuantityHeader, typed: TypedReadings, qualifiers: Qualifiers
) -> Measured:
    values = [float(number) for number in typed.numbers]
    place = min(number.place for number in typed.numbers)
    measured = summarise_readings(heading, values, place, typed.unit, qualifiers)
    assert measured.readings is not None
    return replace(measured, readings=replace(measured.readings, typed=typed))


def summarise_readings(
    heading: QuantityHeader, values: Sequence[float], place: int, unit: Unit, qualifiers: Qualifiers
) -> Measured:
    """The mean of repeated readings, with their scatter as a source (JCGM 100, 4.2.1 to 4.2.3)."""
    n = len(values)
    if n < 2:
        raise UncertaintyError(
            f"{heading.name} has {'one reading' if n else 'no readings'}, which shows no scatter; "
            f'list two or more, or write "{heading.name} = value ± uncertainty"'
        )
    if replace(qualifiers, dof=None, random=None, absolute=False) != Qualifiers():
        raise UncertaintyError(
            "readings take only the qualifiers dof, systematic and random; "
            "put the others on a source line"
        )
    low, high = min(values), max(values)
    mean = math.fsum(values) / n if high > low else float(low)
    deviation = math.sqrt(math.fsum([(value - mean) ** 2 for value in values]) / (n - 1))
    measured = in_unit(heading, mean, unit, place, qualifiers.absolute)
    factor = measured.conversion.factor if measured.conversion else 1.0
    convention = heading.convention
    if convention.spread == "half-range":
        reduction = Reduction((high - low) / 2 * factor, convention.plus_minus, "bare")
    else:
        divisor = math.sqrt(n) if convention.spread == "mean" else 1.0
        reduction = Reduction(deviation * factor, divisor, convention.spread)
    error = ElementalError(
        f"{heading.id}[{READINGS}]",
        dof=qualifiers.dof or n - 1,
        random=qualifiers.random is not False,
    )
    source = Source(READINGS, error, reduction.amount / reduction.divisor, reduction)
    return replace(measured, sources=(source,), readings=Readings(values, mean, deviation, place))


def in_unit(
    heading: QuantityHeader, value: Values, unit: Unit, place: int, absolute: bool = False
) -> Measured:
    """Apply the `unit` option, which supplies a missing unit or converts.

    A temperature whose name spells a difference is one, unless it is marked `absolute`.
    """
    conversion: Conversion | None = None
    unit = unit or heading.unit or unit
    if absolute or (heading.unit and heading.unit.absolute):
        unit = unit.as_absolute()
    elif spells_difference(heading.name) and not unit.absolute:
        unit = unit.as_difference()
    if heading.unit is not None:
        sizes = [value] if isinstance(value, float | int) else value
        size = next((each for each in sizes if not math.isnan(each)), 0.0)
        is_step = converts_as_step(heading.name, size, unit, heading.unit)
        conversion = convert(unit, heading.unit, heading.name, difference=is_step)
        value, source, unit = conversion(value), unit, heading.unit
        if source.difference:
            unit = unit.as_difference()
        elif (source.absolute or (conversion.shift and not unit.zero)) and not unit.difference:
            unit = unit.as_absolute()
    return Measured(
        **vars(replace(heading, unit=unit)),
        value=value,
        step=10.0**place * (conversion.factor if conversion else 1.0),
        conversion=None if conversion is None or conversion.trivial else conversion,
    )


def with_source(
    measured: Measured,
    typed: TypedSource,
    times: Values = 1.0,
    named: Mapping[str, Quantity] | None = None,
) -> Measured:
    """`times` scales the typed size, as a column of uncertainties does row by row.

    `named` has the quantities that a formula after the ± mentions.
    """
    limits.SOURCES.check(len(measured.sources) + 1)
    if measured.exact or typed.qualifiers.exact:
        raise UncertaintyError(f'{measured.name} is marked "exact" but has a ±; remove one of them')
    if any(source.label == typed.label for source in measured.sources):
        raise UncertaintyError(
            f'{measured.name} has two sources labelled "{typed.label}"; rename one', Fault.NAME
        )
    if typed.qualifiers.absolute:
        measured = replace(measured, unit=measured.unit.as_absolute())
    typed = replace(typed, terms=settle(typed.terms, typed_unit(measured)))
    if (first := typed.terms[0]).formula == call("sqrt", Name(measured.name)):
        first = replace(first, basis=Basis.ROOT, radicand=measured.name, formula=None)
        typed = replace(typed, terms=(first,))
    if first.basis is Basis.ROOT:
        typed = replace(typed, qualifiers=_of_a_count(typed, measured))
    said = typed.qualifiers
    is_standard = first.formula or said.distribution == POISSON
    if is_standard and typed.statement is Statement.PLUS_MINUS and not said.says_coverage:
        typed = replace(typed, qualifiers=replace(said, k=1.0))
    if first.formula:
        source = _from_formula(measured, typed, work_size(first.formula, measured, named or {}))
    else:
        sizes = [term_size(term, measured) for term in typed.terms]
        amount = times * (reduce(_greater, sizes) if first.is_alternative else sum(sizes))
        source = reduce_source(measured, typed, amount)
    return replace(measured, sources=(*measured.sources, source))


def _greater(a: Values, b: Values) -> Values:
    """For numbers or columns."""
    return a * (a >= b) + b * (a < b)


def _from_formula(measured: Measured, typed: TypedSource, size: Derived) -> Source:
    """A formula of plain numbers is in the unit that follows it, as one number would be."""
    (term,) = typed.terms
    unit = ONE if size.unit else term.unit or typed_unit(measured)
    factor = term_size(UncertaintyTerm(Basis.ABSOLUTE, unit=unit), measured) if unit else 1.0
    typed = replace(typed, terms=(replace(term, unit=unit),))
    source = reduce_source(measured, typed, size.value * factor)
    assert source.reduction is not None
    share = 0.5 if typed.statement is Statement.RESOLUTION else 1.0
    reduction = replace(source.reduction, formula=size, formula_factor=factor * share)
    return replace(source, reduction=reduction)


def _of_a_count(typed: TypedSource, measured: Measured) -> Qualifiers:
    """√N is a Poisson count's standard deviation, whatever a bare ± means in the course."""
    name, said, counts = measured.name, typed.qualifiers, measured.value
    broken = (counts < 0) | (counts % 1 > 0)
    if not is_plain_number(measured.unit) or (broken.any() if measured.is_column else broken):
        raise UncertaintyError(
            f"sqrt({name}) is the uncertainty of a whole number of counts, which {name} isn't; "
            "give the raw counts, and find a rate or subtract a background in a formula"
        )
    if said.widen or typed.statement is Statement.RESOLUTION:
        raise UncertaintyError(
            f'sqrt({name}) is a standard uncertainty; write "± sqrt({name})", with no k, '
            "confidence or distribution"
        )
    return replace(said, k=1.0)


def source_labelled(measured: Measured, label: str) -> Source:
    labels = {source.label.lower(): source for source in measured.sources}
    exact = next((source for source in measured.sources if source.label == label), None)
    if found := exact or labels.get(label.lower()):
        return found
    known = ", ".join(source.label for source in measured.sources) or "none"
    hint = did_you_mean(label, labels) or f"; its sources are {known}"
    raise UncertaintyError(f'{measured.name} has no source "{label}"{hint}', Fault.NAME)


def typed_unit(measured: Measured) -> Unit:
    return measured.conversion.source if measured.conversion else measured.unit


def _in_full(typed: TypedQuantity) -> float:
    """The typed value. That of 58°10′ recurs, and so has more digits than its numeral."""
    if not typed.sixtieths or typed.unit.dimension:
        return float(typed.value)
    degrees = sum(float(part) / 60**place for place, part in enumerate(typed.sixtieths))
    return math.copysign(degrees, float(typed.value))


def is_difference_by_name(quantity: Quantity) -> bool:
    """Whether it was typed in degrees Celsius or Fahrenheit, under a name like ΔT."""
    if not isinstance(quantity, Measured) or not spells_difference(quantity.name):
        return False
    unit = typed_unit(quantity)
    return unit.difference and bool(Unit(unit.factors).zero)


def typed_value(measured: Measured) -> Values:
    conversion = measured.conversion
    return (measured.value - conversion.shift) / conversion.factor if conversion else measured.value


def term_size(term: UncertaintyTerm, measured: Measured) -> Values:
    """One term of a ±, in the measurand's unit."""
    number = float(term.number)

    def converted(size: Values, unit: Unit) -> Values:
        what = f"the uncertainty of {measured.name}"
        unit = unit or typed_unit(measured)
        try:
            return size * convert(unit, measured.unit, what, difference=True).factor
        except UncertaintyError as error:
            if unit.dimension == measured.unit.dimension:
                raise
            own = f"is in {measured.unit}" if measured.unit else "has no unit"
            raise UncertaintyError(
                f"{what} is in {unit}, but {measured.name} {own}; "
                "give both in units of one kind, or the uncertainty in %"
                + unit_hint(unit, measured.unit),
                Fault.DIMENSION,
            ) from error

    if term.basis is Basis.ROOT:
        return measured.value**0.5
    if term.basis is Basis.DIGITS:
        if measured.step is None:
            raise UncertaintyError(
                f"{measured.name} has no typed last digit to count; give the ± in its unit"
            )
        return number * measured.step
    if term.basis is Basis.READING:
        return converted(number * term.unit.scale * abs(typed_value(measured)), Unit())
    if term.span is not None:
        return converted(number * term.unit.scale * abs(float(term.span)), term.span_unit)
    return converted(number, term.unit)
