"""The table that a student filled in. A cell that can't be read is left blank."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from sphinx_uncertainty.engine.project.own_tables import printed_columns, rows_asked
from sphinx_uncertainty.engine.uncertainty.student_values import replaced_quantity
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import UncertaintyError, quoted
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.typed.lists import last_unit, split_list
from sphinx_uncertainty.grading.typed.meant_numbers import meant_numbers
from sphinx_uncertainty.grading.typed.meant_units import in_signs, meant_unit, prefix_note
from sphinx_uncertainty.grading.typed.spellings import bare
from sphinx_uncertainty.grading.typed.temperature_scales import scale_for
from sphinx_uncertainty.language.columns import TypedRows
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.units.model import ONE
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.numerals import shows_decimal_comma
from sphinx_uncertainty.tables import Column, OwnSizes, Table
from sphinx_uncertainty.tables.refilled import plain_rows

_CLOCK = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,3}):([0-5][0-9](?:[.,][0-9]{1,6})?)")
# A column so many times the sample's size, or that share of it, is likely in another unit.
_OTHER_UNIT = 8
#: Its kind, and why.
_Flag = tuple[str, str]


@dataclass(frozen=True)
class OwnTable:
    #: None if no cell holds a number.
    rows: TypedRows | None
    #: The rows that were begun, or are given, but lack a number; counted from zero.
    spoilt: frozenset[int]
    #: By the id of a column.
    flags: dict[str, _Flag]

    def whole_rows(self) -> TypedRows:
        """Without the spoilt rows' other cells, for when those alone are a fault."""
        assert self.rows is not None
        rows = enumerate(self.rows.cells)
        return TypedRows(tuple(("",) * len(row) if n in self.spoilt else row for n, row in rows))


def read_own_table(
    course: Course, declaration: Declaration, given: Table, cells: Mapping[str, str]
) -> OwnTable:
    """`given` is the table of the student's variant, from which any printed columns are taken."""
    blanks, flags = course.own_tables[declaration], {}
    typed: dict[str, list[str]] = {}
    for key in blanks:
        try:
            typed[key] = split_list(cells.get(key, ""))
        except UncertaintyError as error:
            typed[key], flags[key] = [], ("unreadable", f"the column can't be used: {error}")
    is_fixed = bool(printed_columns(given, blanks.values()))
    length = given.length if is_fixed else max(map(len, typed.values()))
    begun = [n for n in range(length) if is_fixed or any(any(e[n : n + 1]) for e in typed.values())]
    comma = course.locale.comma or any(shows_decimal_comma(" ".join(e)) for e in typed.values())
    printed = plain_rows(given) if is_fixed else [[""] * len(given.columns)] * length
    columns = [[row[n] for row in printed] for n in range(len(given.columns))]
    spoilt: set[int] = set()
    for key, sample in blanks.items():
        entries = [*typed[key], *[""] * length][:length]
        read, guess = _column(entries, sample, course.settings.units, comma)
        columns[sample.number - 1] = read
        # Beside given columns, the sample shows which cells are meant to stay blank.
        bad = [n for n in begun if not read[n] and (entries[n] or not is_fixed or sample.text(n))]
        spoilt.update(bad)
        if not any(typed[key]):
            flags.setdefault(key, ("missing", "the measurements are missing"))
        elif note := _scale_doubt(read, sample):
            flags[key] = "odd-table", note
        elif len(typed[key]) > length:
            flags[key] = "odd-table", f"it has {len(typed[key])} rows, and the handout {length}"
        elif bad:
            rows = (f"row {n + 1} ({quoted(entries[n]) if entries[n] else 'blank'})" for n in bad)
            flags[key] = "bad-cells", f"no number was read in {', '.join(rows)}"
        elif guess[1]:
            flags[key] = guess
    if not any(any(columns[sample.number - 1]) for sample in blanks.values()):
        return OwnTable(None, frozenset(), flags)
    if len(begun) < (asked := rows_asked(given, blanks.values())):
        note = f"{asked} rows were asked for, but the table has {len(begun)}"
        flags[next(iter(blanks))] = "odd-table", note
    return OwnTable(TypedRows(tuple(zip(*columns, strict=True))), frozenset(spoilt), flags)


def _column(
    entries: list[str], sample: Column, units: UnitSystem, comma: bool
) -> tuple[list[str], _Flag]:
    """Each entry as a plain number in the column's unit, or a blank; and a flag for any guess."""
    has_sizes, suffix, notes = bool(OwnSizes.of(sample)), last_unit(entries), {("", "")}

    def read(entry: str) -> str:
        try:
            return _cell(in_signs(bare(entry)), sample, has_sizes, units, comma, notes)
        except (UncertaintyError, ArithmeticError):
            return ""

    found = [read(each) for each in entries]
    if not suffix:
        return found, max(notes)
    # "25; 45; 62 cm" is all in cm, unless the last fits the others better as the only one.
    shared = [
        read(f"{each} {suffix}") if not each.endswith(suffix) else read(each) for each in entries
    ]
    best = min(found, shared, key=lambda each: _gap(_sizes(each)[-1:], _sizes(each)[:-1]))
    return best, max(notes)


def _cell(
    text: str, sample: Column, has_sizes: bool, units: UnitSystem, comma: bool, notes: set[_Flag]
) -> str:
    if (clock := _CLOCK.fullmatch(text)) and sample.unit == "s":
        hours, minutes, seconds = (Decimal(n.replace(",", ".") or 0) for n in clock.groups(""))
        return f"{3600 * hours + 60 * minutes + seconds:f}"
    text = typed_as = re.sub(rf"(?<=[0-9)]) ?{re.escape(sample.unit)}$", "", text)
    if not sample.is_scaled and (named := last_unit([text])):
        text = text.replace(named, meant_unit(named, units.read(sample.unit), units))
    try:
        typed = read_quantity(text, units, comma)
    except UncertaintyError:  # 1,250 is whichever of its two meanings is nearer the sample.
        if not (ways := [read_quantity(each, units, comma) for each in meant_numbers(text, comma)]):
            raise
        typed = min(ways, key=lambda each: _gap([abs(float(each.value))], _sample_sizes(sample)))
    unit = units.read(sample.unit) if typed.unit and not sample.is_scaled else ONE
    if typed.unit and not unit and (sample.is_scaled or typed.unit.scale != 1):
        raise UncertaintyError("the column has no unit")
    if typed.unit:
        if note := prefix_note(typed_as, typed.unit, units):
            notes.add(("odd-unit", note))
        unit, note = scale_for(typed.unit, sample.name, max(_sample_sizes(sample), default=0), unit)
        notes.add(("", note))
    value = replaced_quantity(TypedQuantity(typed.value, unit), typed, "the cell").value
    if not has_sizes:  # The column's stated ± holds.
        return str(value)
    if len(typed.terms) != 1 or typed.terms[0].basis is not Basis.ABSOLUTE:
        raise UncertaintyError("the cell needs one ±")
    if typed.concise and not typed.unit:
        return text
    term = typed.terms[0]
    factor = convert(term.unit or typed.unit or unit, unit, "the ±", difference=True).factor
    return f"{value} ± {term.number if factor == 1 else f'{float(term.number) * factor:.9g}'}"


def _sizes(read: list[str]) -> list[float]:
    return [abs(float(m[0])) for each in read if (m := re.match(r"[-+.0-9e]+(?= |$)", each))]


def _sample_sizes(sample: Column) -> list[float]:
    return [abs(each) for each in sample.values().tolist() if each == each]


def _gap(these: list[float], those: list[float]) -> float:
    """The powers of ten between two medians; infinite if either is missing or zero."""
    with suppress(statistics.StatisticsError, ValueError, ZeroDivisionError):
        return abs(math.log10(statistics.median(these) / statistics.median(those)))
    return math.inf


def is_other_size(these: list[float], those: list[float]) -> bool:
    return math.log10(_OTHER_UNIT) < _gap(these, those) < math.inf


def _scale_doubt(read: list[str], sample: Column) -> str:
    if not is_other_size(_sizes(read), _sample_sizes(sample)):
        return ""
    unit = sample.unit or "its unit"
    return f"its numbers are far from the sample's in size, so they may not be in {unit}"
