"""Reading what a student typed, which is a quantity with whatever people put around one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.uncertainty.model import Derived, Quantity
from sphinx_uncertainty.engine.units.conversions import Conversion, convert
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.typed.meant_numbers import meant_numbers
from sphinx_uncertainty.grading.typed.meant_units import mended, prefix_note, respelt, without_words
from sphinx_uncertainty.grading.typed.sentences import stated_result
from sphinx_uncertainty.grading.typed.spellings import bare
from sphinx_uncertainty.grading.typed.temperature_scales import scale_for
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.units.model import ONE, Atom, Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.numerals import Numeral

_UNKNOWN = Unit(((Atom("?", "?", 1.0, (("unknown", 1),)), 1),))
# The readings of a doubtful spelling lie powers of ten apart, so one this near is the one meant.
_NEAR_VALUE, _NEAR_SIZE = 10, 30


@dataclass(frozen=True)
class Entry:
    """One way to read an answer. Its numbers are in `unit`."""

    value: Numeral
    #: The ±, as an absolute size; None if there is none.
    size: float | None
    #: The ± as typed: in `unit`, in percent, or None where it was typed in some other way.
    spread: Numeral | None
    #: "plus-minus", "concise", "percent" or "interval".
    form: str
    #: From the key's unit to the one in which the numbers are read.
    from_key: Conversion
    #: "right", "missing", "unknown" or "wrong".
    unit_is: str
    #: The spelling that was read, where that isn't the one that was typed.
    read_as: str = ""
    #: Had it not come near the key, the cell would have been unreadable.
    guessed: bool = False
    #: Why the teacher should look at how its unit was read.
    note: str = ""

    def in_key_unit(self) -> float:
        return (float(self.value) - self.from_key.shift) / self.from_key.factor

    def is_near(self, value: float, size: float) -> bool:
        """Whether it is of the order of an answer in the key's unit, right or not."""
        own, own_size = self.in_key_unit(), (self.size or 0) / self.from_key.factor
        if size and own_size and not size / _NEAR_SIZE < own_size < size * _NEAR_SIZE:
            return False
        alike = abs(value) / _NEAR_VALUE < abs(own) < abs(value) * _NEAR_VALUE
        return alike or abs(own - value) <= size


class _Lenient(UnitSystem):
    """A misspelt unit shouldn't hide the numbers before it."""

    def read(self, text: str) -> Unit:
        try:
            return UnitSystem(self.own).read(text)
        except UncertaintyError:
            if not re.match(r" ?(?:[^\W\d]|°)", text) or re.search(r"[ ,;=][0-9]", text):
                raise
            return replace(_UNKNOWN, typed=text.strip())


def read_entries(
    cell: str, key: Quantity, size: float, units: UnitSystem, comma: bool = False
) -> list[Entry]:
    """Every fair reading of a cell, the likeliest first. Raises `UncertaintyError` for none.

    A guess at what was meant is fair only if it comes near the key, whose uncertainty is `size`.
    """
    text = spell_plus_minus(bare(cell))
    found: list[Entry] = []
    guessed = True
    refusal = UncertaintyError("its numbers or its unit are too large or too small")
    result = spell_plus_minus(stated_result(cell))
    stated = dict.fromkeys([text, result if size else result.lstrip("± ")])  # A spread is ± 0.03.
    texts = [each for one in stated for each in (one, *without_words(one, key.unit, units))]
    for spelling in (*texts, *(meant for each in texts for meant in meant_numbers(each, comma))):
        try:
            for entry, is_guess in _readings(spelling, key, units, comma):
                is_sure = spelling == text and not is_guess
                guessed = guessed and not is_sure
                if is_sure or entry.is_near(float(key.value), size):
                    shown = entry.read_as or spelling
                    found.append(replace(entry, read_as="" if shown == text else shown))
        except UncertaintyError as error:
            refusal = error if spelling == text else refusal
        except ArithmeticError:
            continue
    if not found:
        raise refusal
    # A spelling whose unit is right comes before the same numbers with an unknown one.
    found.sort(key=lambda entry: entry.unit_is == "unknown")
    return [replace(entry, guessed=guessed) for entry in found]


def _readings(
    text: str, key: Quantity, units: UnitSystem, comma: bool
) -> Iterator[tuple[Entry, bool]]:
    """Each way to read the unit of one spelling, and whether that way is a guess."""
    typed = read_quantity(text, _Lenient(units.own), comma)
    if not typed.unit:
        yield from ((entry, False) for entry in _without_unit(typed, key, text))
        return
    meant = respelt(str(typed.unit), key.unit, units)
    if fits := typed.unit.dimension == key.unit.dimension:
        yield _entry(typed, key, text), False
        if len(meant) < 2:  # ML has two meanings.
            return

    def in_unit(unit: str) -> Iterator[Entry]:
        place = rf"(?<![^\W\d]){re.escape(str(typed.unit))}(?![^\W\d])"
        spelling = re.sub(place, lambda _: unit, text)
        with suppress(UncertaintyError):
            entry = _entry(read_quantity(spelling, units, comma), key, spelling)
            if entry.unit_is == "right":
                note = prefix_note(str(typed.unit), entry.from_key.target, units)
                yield replace(entry, read_as=spelling, note=note or entry.note)

    loose = [e for unit in meant for e in in_unit(unit)]
    yield from ((entry, len(loose) > 1) for entry in loose)
    if not fits and (len(loose) != 1 or typed.unit != _UNKNOWN):
        yield _entry(typed, key, text), False
    if not loose and typed.unit != _UNKNOWN:
        for unit in mended(typed.unit, key.unit, units):
            yield from ((replace(entry, unit_is="wrong"), True) for entry in in_unit(unit))


def _without_unit(typed: TypedQuantity, key: Quantity, text: str) -> list[Entry]:
    """0.45 ± 0.02 is a fair way to give a percentage, and 45 ± 2 % to give a fraction."""
    if str(key.unit) not in ("", "%"):
        return [_entry(typed, key, text)]
    plain = _entry(typed, key, text, as_fraction=True)
    if [str(term.unit) for term in typed.terms] != ["%"]:
        return [_entry(typed, key, text), plain] if key.unit else [plain]
    term = replace(typed.terms[0], basis=Basis.ABSOLUTE, unit=ONE)
    in_percent = _entry(replace(typed, unit=typed.terms[0].unit, terms=(term,)), key, text)
    return [in_percent, plain] if key.unit else [plain, in_percent]


def _entry(typed: TypedQuantity, key: Quantity, text: str, as_fraction: bool = False) -> Entry:
    from_key, note = Conversion(key.unit, key.unit), ""
    if key.unit and not typed.unit and not as_fraction:
        unit_is = "missing"
    else:
        try:
            unit = key.unit
            if not isinstance(key, Derived):  # A formula has settled what its result is.
                unit, note = scale_for(typed.unit, key.name, key.sample, unit)
            from_key = convert(unit, typed.unit, key.name)
            unit_is = "right"
        except UncertaintyError:
            unit_is = "unknown" if typed.unit == _UNKNOWN else "wrong"
    if not 1e-100 < from_key.factor < 1e100:
        raise OverflowError
    return replace(_with_size(typed, from_key, unit_is), note=note)


def read_alone(cell: str, units: UnitSystem, comma: bool = False) -> tuple[Entry, Unit]:
    """How a cell reads with no key beside it, and so with no guess at what was meant."""
    typed = read_quantity(spell_plus_minus(bare(cell)), units, comma)
    return _with_size(typed, Conversion(typed.unit, typed.unit), "right"), typed.unit


def _with_size(typed: TypedQuantity, from_key: Conversion, unit_is: str) -> Entry:
    form = "concise" if typed.concise else "interval" if typed.limits else "plus-minus"
    if not typed.terms:
        return Entry(typed.value, None, None, form, from_key, unit_is)
    if len(typed.sources) > 1:  # Independent sources, which the student has left apart.
        apart = (replace(typed, terms=each) for each in typed.sources.values())
        parts = (_with_size(each, from_key, unit_is) for each in apart)
        size = math.hypot(*(part.size or 0 for part in parts))
        return Entry(typed.value, size, None, form, from_key, unit_is)
    term = typed.terms[0]
    if len(typed.terms) > 1 or term.basis not in (Basis.ABSOLUTE, Basis.READING):
        raise UncertaintyError('the uncertainty must be one number, as in "1.15 ± 0.05 gal"')
    spread: Numeral | None = term.number
    if term.basis is Basis.READING:
        size, form = float(term.number) * term.unit.scale * abs(float(typed.value)), "percent"
        spread = term.number if str(term.unit) == "%" else term.number.shifted(-4)
    else:
        factor = convert(term.unit or typed.unit, typed.unit, "the ±", difference=True).factor
        size = float(term.number) * factor
        mantissa, power = f"{factor:.9e}".split("e")
        spread = term.number.shifted(int(power)) if float(mantissa) == 1 else None
    return Entry(typed.value, size, spread, form, from_key, unit_is)
