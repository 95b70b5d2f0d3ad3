"""A measurand's option `outliers`: its readings tested, and the note where none is asked for."""

from __future__ import annotations

import re
from dataclasses import replace

from sphinx_uncertainty.engine.statistics import outliers
from sphinx_uncertainty.engine.uncertainty.measurands import summarise_readings, typed_unit
from sphinx_uncertainty.engine.uncertainty.model import Measured, QuantityHeader
from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean, option_error, quoted
from sphinx_uncertainty.language.quantities.sources import Qualifiers, read_confidence
from sphinx_uncertainty.language.words.numerals import normalise

_METHODS = ("chauvenet", "grubbs", "dixon", "keep")


def _read(typed: str) -> tuple[str, float]:
    match = re.fullmatch(r"(.*?)(?:[ ;,]+([0-9.,]+) ?%)?", normalise(typed).lower())
    assert match is not None
    method, confidence = match[1], read_confidence(match[2]) if match[2] else 0.95
    if method not in _METHODS:
        hint = did_you_mean(method, _METHODS) or f"; use {', '.join(_METHODS)}"
        raise option_error(f"outliers can't be {quoted(typed)}{hint}")
    if match[2] and method in ("chauvenet", "keep"):
        raise option_error(f'"{method}" has no confidence level; remove that, or use grubbs')
    if method == "dixon" and confidence not in outliers.DIXON:
        raise option_error(
            "Dixon's table is for 90 %, 95 % and 99 %; use one of those, or use grubbs"
        )
    return method, confidence


def screened(heading: QuantityHeader, measured: Measured, typed: str) -> Measured:
    """The measurand without the reading that the test rejects. It has no other source yet."""
    (method, confidence), readings = _read(typed), measured.readings
    if readings is None:
        raise option_error(
            f"{heading.name} has no readings to test; add :readings:, or remove :outliers:"
        )
    if method == "keep":
        return measured
    if readings.n < outliers.FEWEST:
        raise option_error(
            f"an outlier test needs at least {outliers.FEWEST} readings, but {heading.name} has "
            f"{readings.n}; list more, or remove :outliers:"
        )
    if method == "dixon" and readings.n > outliers.MOST_FOR_DIXON:
        raise option_error(
            f"Dixon's table ends at {outliers.MOST_FOR_DIXON} readings, but {heading.name} has "
            f"{readings.n}; write :outliers: grubbs"
        )
    found = outliers.screen(method, list(readings.values), confidence)
    if not found.rejected:
        return replace(measured, readings=replace(readings, screening=found))
    error, kept = measured.sources[0].error, [n for n in range(readings.n) if n != found.suspect]
    qualifiers = Qualifiers(
        dof=None if error.dof == readings.n - 1 else error.dof, random=error.random
    )
    values = [readings.values[n] for n in kept]
    rest = summarise_readings(heading, values, readings.place, typed_unit(measured), qualifiers)
    assert rest.readings is not None
    rows = kept if readings.rows is None else [readings.rows[n] for n in kept]
    remaining = replace(rest.readings, rows=rows, typed=readings.typed, screening=found)
    return replace(measured, value=rest.value, sources=rest.sources, readings=remaining)


def with_every_reading(measured: Measured) -> Measured:
    """For a handout, which must not give away what the test rejects."""
    if not (readings := measured.readings) or not readings.screening:
        return measured
    return replace(measured, readings=replace(readings, values=readings.screening.sample.values))


def far_off_note(measured: Measured) -> tuple[UncertaintyError, ...]:
    readings = measured.readings
    suspect = readings and outliers.far_off(readings.values, 10.0**readings.place)
    if readings is None or not isinstance(suspect, int):
        return ()
    others = [value for n, value in enumerate(readings.values) if n != suspect]
    return (
        UncertaintyError(
            f"the reading {readings.values[suspect]:.12g} of {measured.name} lies far from the "
            f"others, which reach from {min(others):.12g} to {max(others):.12g}; correct it if it "
            'is mistyped, test it with ":outliers: grubbs", or write ":outliers: keep"',
            Fault.AMBIGUOUS,
        ),
    )
