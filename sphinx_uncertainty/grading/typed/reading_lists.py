"""A student's list of readings: what people put around one, and whether it is what was asked."""

from __future__ import annotations

import re
import statistics
from contextlib import suppress

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.typed.meant_units import meant_unit
from sphinx_uncertainty.language.quantities.sources import TypedReadings, read_readings
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.limits import Limit
from sphinx_uncertainty.language.words.numerals import POWER, normalise

LENGTH = Limit("the characters in a list of readings", 8000, "list fewer")
_NUMBERING = re.compile(r"(?:^|(?<=[ ;]))([0-9]+)(?:[.:] |\) ?)(?=[-+.0-9])")
_UNIT = re.compile(
    rf"(?<=[0-9])(?!{POWER}) ?((?:[^\W\d]|[°%])[^;,]*?)(?=[;,]| [-+]?\.?[0-9]|$)",
)
# Beside a sample whose readings agree this well, one that is so many times off is mistyped.
_CLOSE, _STRAY = 1.5, 5


def read_list(cell: str, expected: Unit, units: UnitSystem, comma: bool) -> TypedReadings:
    if re.search(r"[0-9.]{60}", cell):
        raise UncertaintyError("a reading has too many digits")
    text = re.sub(r"^[^\W\d]\w{0,40} ?[=:] ?", "", normalise(cell))
    # A point at the start is the first reading's own.
    text = re.sub(r";[; ]*;", ";", text).lstrip("; ").rstrip(".; ")
    numbering = [int(each) for each in _NUMBERING.findall(text)]
    if len(numbering) > 1 and numbering == list(range(1, len(numbering) + 1)):
        text = _NUMBERING.sub("", text)
    if len(named := {each.strip() for each in _UNIT.findall(text)}) == 1:
        # The one unit is that of them all, whichever readings it follows.
        unit = meant_unit(named.pop(), expected, units)
        with suppress(UncertaintyError):
            if units.read(unit).dimension == expected.dimension:
                return read_readings(f"{_UNIT.sub('', text)} {unit}", units, comma)
    return read_readings(text, units, comma)


def list_doubt(own: TypedReadings, sample: TypedReadings) -> str:
    """A badly separated list still reads as numbers, but not as so many, or not as like ones."""
    if len(own.numbers) != len(sample.numbers):
        asked, shown = len(sample.numbers), "; ".join(map(str, own.numbers))
        return f"{asked} readings were asked for, but {len(own.numbers)} were read: {shown}"
    sizes = [abs(float(each)) for each in sample.numbers]
    middle = statistics.median(abs(float(each)) for each in own.numbers)
    # A zero on the Celsius scale says nothing of a reading's size.
    if max(sizes) < _CLOSE * min(sizes) and not (own.unit or sample.unit).zero:
        for each in own.numbers:
            if not middle / _STRAY <= abs(float(each)) <= middle * _STRAY:
                return f"the reading {each} is far from the others"
    return ""
