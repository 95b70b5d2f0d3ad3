"""Whether an answer's value, uncertainty and digits are those of a given result."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal

from sphinx_uncertainty.engine.uncertainty.by_hand.sig_figs import Precision
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Uncertainty
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.grading.typed.cells import Entry
from sphinx_uncertainty.language.problems import Scheme
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.solution.base.rounding import (
    magnitude,
    place_of,
    round_result,
    round_uncertainty,
    to_digits,
    to_place,
    value_ties,
)
from sphinx_uncertainty.solution.reporting.accepted_ranges import Windows, accepted, short_roundings
from sphinx_uncertainty.solution.reporting.result_text import resolution_of, rounded_result

# The key prints a result without uncertainty to this many digits.
_EXACT_DIGITS = 6


@dataclass(frozen=True)
class Result:
    quantity: Quantity
    uncertainty: Uncertainty
    #: The question asks for no uncertainty.
    value_only: bool = False
    _windows: dict[Scheme, Windows] = field(default_factory=dict, init=False, compare=False)

    @property
    def precision(self) -> Precision | None:
        """Where the answer goes by significant figures."""
        place = self.uncertainty.place
        return None if math.isnan(place) else Precision(self.quantity.value, int(place))

    def converted(self, conversion: Conversion) -> Result:
        if conversion.trivial and str(conversion.target) == str(self.quantity.unit):
            return self
        old, factor = self.uncertainty, conversion.factor
        parts = tuple(replace(c, sensitivity=c.sensitivity * factor) for c in old.contributions)
        new = replace(old, low=conversion(old.low), high=conversion(old.high), contributions=parts)
        if precision := self.precision:
            new = replace(new, place=precision.converted(conversion).place)
        return Result(
            replace(self.quantity, value=conversion(self.quantity.value), unit=conversion.target),
            replace(new, reported=old.reported * factor),
            self.value_only,
        )

    def with_numbers(self, value: float, reported: float) -> Result:
        quantity = replace(self.quantity, value=value)
        return Result(quantity, replace(self.uncertainty, reported=reported), self.value_only)

    def windows(self, scheme: Scheme) -> Windows:
        if scheme not in self._windows:
            self._windows[scheme] = accepted(
                self.quantity, self.uncertainty, scheme, self.value_only
            )
        return self._windows[scheme]


@dataclass(frozen=True)
class Match:
    value: bool
    uncertainty: bool

    @property
    def whole(self) -> bool:
        return self.value and self.uncertainty


def reported_size(entry: Entry, result: Result) -> float | None:
    """Digits in brackets are a standard uncertainty, whatever the convention reports."""
    if entry.size is None or entry.form != "concise":
        return entry.size
    return entry.size * float(result.uncertainty.k)


def fit(entry: Entry, result: Result, scheme: Scheme) -> Match:
    """A student may round in their own unit, or round in the key's and then convert."""
    own = result.converted(entry.from_key)
    windows = own.windows(scheme)
    in_key = windows if entry.from_key.trivial else result.windows(scheme)
    value = windows.value.holds(float(entry.value)) or in_key.value.holds(entry.in_key_unit())
    size = reported_size(entry, result)
    if result.value_only:
        return Match(value, value)
    if not result.uncertainty.reported:  # Leaving out a ± earns nothing by itself.
        return Match(value, value and not size)
    if not size:
        return Match(value, False)
    if entry.form == "interval" and (
        _is_printed_interval(entry, own) or _are_bounds(entry, own, scheme)
    ):
        return Match(True, True)
    near = windows.uncertainty.holds(size) or in_key.uncertainty.holds(size / entry.from_key.factor)
    return Match(value, near or _is_rounded_in_form(entry, own))


def _is_rounded_in_form(entry: Entry, own: Result) -> bool:
    size, value = float(own.uncertainty.reported), abs(own.quantity.value)
    if entry.spread is None or entry.form not in ("concise", "percent") or not size:
        return False
    if entry.form == "percent" and not value:
        return False
    size = size / own.uncertainty.k if entry.form == "concise" else 100 * size / value
    roundings = short_roundings(size)
    roundings.append(round_uncertainty(size, own.quantity.convention))
    if entry.form == own.quantity.convention.form == "concise":
        roundings.append(rounded_result(own.quantity, own.uncertainty).uncertainty)
    return entry.spread.decimal in roundings


def _is_printed_interval(entry: Entry, own: Result) -> bool:
    """Its ends are rounded one by one, which moves its middle and its width."""
    if entry.spread is None:
        return False
    quantity, size = own.quantity, float(own.uncertainty.reported)
    place = place_of(rounded_result(quantity, own.uncertainty).value)
    return all(
        entry.value.decimal + sign * entry.spread.decimal
        == to_place(quantity.value + sign * size, place, value_ties(quantity.convention))
        for sign in (-1, 1)
    )


def _are_bounds(entry: Entry, own: Result, scheme: Scheme) -> bool:
    """Each end is near its bound, or is that bound rounded to the place of the ± or a finer one."""
    found, size = own.uncertainty, float(own.uncertainty.reported)
    if entry.size is None or math.isnan(found.low):
        return False
    ends = (
        (float(entry.value) - entry.size, found.low),
        (float(entry.value) + entry.size, found.high),
    )
    return all(
        abs(typed - true) <= scheme.uncertainty_tolerance * size
        or any(math.isclose(typed, to_place(true, magnitude(size) - n)) for n in (0, 1))
        for typed, true in ends
    )


def _places(numeral: Numeral, halved: bool = False) -> set[int]:
    """Where its last significant digit may be: the zeros of 1200 may only fill places."""
    _, digits, exponent = numeral.mantissa.as_tuple()
    text = "".join(map(str, digits))
    spare = len(text) - len(text.rstrip("0")) if exponent == 0 else 0
    if not numeral.mantissa and exponent == 0:
        spare = 100
    if halved and text.endswith("5"):
        spare = 1
    return set(range(numeral.place, numeral.place + spare + 1))


def has_right_digits(entry: Entry, result: Result) -> bool:
    """Judged on the student's own numbers, so that a wrong answer can still be well rounded."""
    own = result.converted(entry.from_key)
    convention, value = own.quantity.convention, float(entry.value)
    if precision := own.precision:  # A value that is carried forward may be of another size.
        places = {precision.place, Precision.to_figures(value, precision.figures).place}
        return not entry.size and not places.isdisjoint(_places(entry.value))
    if entry.form == "interval" and not math.isnan(own.uncertainty.low):
        return len(entry.value.mantissa.as_tuple().digits) <= _EXACT_DIGITS + 3
    if not entry.size or result.value_only:
        digits = entry.value.decimal.adjusted() - max(_places(entry.value)) + 1
        return (result.value_only or not own.uncertainty.reported) and digits <= _EXACT_DIGITS
    halved = entry.form == "interval"
    value_places = _places(entry.value, halved)
    short = [place_of(to_digits(entry.size, n)) for n in (1, 2)]
    if entry.spread is None:
        return not value_places.isdisjoint(short)
    printed = rounded_result(own.quantity, own.uncertainty)
    theirs = round_result(value, entry.size, convention, resolution_of(own.uncertainty))
    spread_places = _places(entry.spread, halved)
    if entry.form == "percent":
        share = entry.spread.decimal
        coarsest = min(share.adjusted() - 1, place_of(round_uncertainty(float(share), convention)))
        allowed = [*short, place_of(theirs.value)]
        if _is_rounded_in_form(entry, own):
            allowed.append(place_of(printed.value))
        return max(spread_places) >= coarsest and not value_places.isdisjoint(allowed)
    pairs = [(place, place) for place in short]
    pairs.append((place_of(theirs.value), place_of(theirs.uncertainty)))
    if entry.form != "plus-minus":  # These have a single last place.
        pairs.append((place_of(theirs.uncertainty), place_of(theirs.uncertainty)))
    if _is_like(entry.spread.decimal, printed.uncertainty):
        pairs.append((place_of(printed.value), place_of(printed.uncertainty)))
    return any(first in value_places and second in spread_places for first, second in pairs)


def _is_like(typed: Decimal, printed: Decimal) -> bool:
    return math.isclose(typed, printed, rel_tol=0.5)
