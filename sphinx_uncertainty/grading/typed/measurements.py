"""A student's own measurements, and the project that follows from them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal

from sphinx_uncertainty.directives import open_project
from sphinx_uncertainty.directives.measurand import read_bounds
from sphinx_uncertainty.engine.project.own_tables import table_id
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.questions import Question
from sphinx_uncertainty.engine.uncertainty.measurands import typed_unit
from sphinx_uncertainty.engine.uncertainty.model import Measured
from sphinx_uncertainty.engine.uncertainty.propagation import propagate
from sphinx_uncertainty.engine.uncertainty.student_values import (
    replaced_quantity,
    replaced_readings,
)
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.typed.cells import read_entries
from sphinx_uncertainty.grading.typed.meant_units import prefix_note, respelt
from sphinx_uncertainty.grading.typed.own_tables import OwnTable, is_other_size, read_own_table
from sphinx_uncertainty.grading.typed.reading_lists import LENGTH, list_doubt, read_list
from sphinx_uncertainty.grading.typed.spellings import bare
from sphinx_uncertainty.grading.typed.temperature_scales import scale_for
from sphinx_uncertainty.language.columns import TypedRows
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.sources import TypedReadings
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity, read_quantity
from sphinx_uncertainty.language.units.model import TEMPERATURE
from sphinx_uncertainty.tables import Table

_Typed = TypedQuantity | TypedReadings
# A ± that a student types over the stated one may be so many times larger or smaller.
_OWN_UNCERTAINTY = 3


@dataclass(frozen=True)
class Flag:
    #: "missing", "unreadable", "bad-cells", one of `is_doubt`'s, or none if only for the teacher.
    kind: str
    note: str

    @property
    def is_doubt(self) -> bool:
        """The measurement is used, but what rests on it needs review."""
        return self.kind in ("out-of-range", "own-uncertainty") or self.kind.startswith("odd-")


@dataclass(frozen=True)
class Measurements:
    #: In it, whatever needs a measurement that can't be used has no result.
    project: Project
    flags: dict[str, Flag]
    #: The measurands and tables that can't be used.
    missing: frozenset[Declaration] = frozenset()
    tables: Mapping[Declaration, OwnTable] = field(default_factory=dict)

    def far(self, course: Course) -> Iterator[str]:
        """The measurands that are so far from their samples that they may be in another unit."""
        for key, each in course.students_own.items():
            own, sample = self.project.outcome(each).result, course.declared.result(each, Measured)
            if isinstance(own, Measured) and is_other_size([abs(own.value)], [abs(sample.value)]):
                yield key

    def spoilt_rows(self, course: Course, question: Question, length: int) -> set[int]:
        """The rows that lack a number, in the tables behind a column of this length."""
        behind = course.declared.behind(question.declaration)
        own = (table for each, table in self.tables.items() if each in behind)
        return {n for t in own if t.rows and len(t.rows.cells) == length for n in t.spoilt}


def measurement_cell(course: Course, key: str, cells: Mapping[str, str]) -> str:
    declaration = course.students_own[key]
    names = [f"{key}.readings"] if declaration.option("readings") else []
    names += [f"{key}.value"] + ([] if declaration.option("points") else [key])
    return next((text for name in names if (text := cells.get(name, "").strip())), "")


def read_measurements(course: Course, student: str, cells: Mapping[str, str]) -> Measurements:
    variant = course.project(student)
    if not course.students_own and not course.own_tables:
        return Measurements(variant, {})
    reported, missing = dict(variant.replacements), set()
    flags: dict[str, Flag] = {}
    for key, declaration in course.students_own.items():
        new, flag = _measurand(course, key, measurement_cell(course, key, cells))
        flags |= {key: flag} if flag else {}
        if new is None:
            missing.add(declaration)
        else:
            reported[key] = new
    tables = {}
    for declaration in course.own_tables:
        given = variant.result(declaration, Table)
        table = tables[declaration] = read_own_table(course, declaration, given, cells)
        flags |= {key: Flag(*each) for key, each in table.flags.items()}
        if table.rows is None:
            missing.add(declaration)
        else:
            reported[table_id(course.scopes, declaration)] = _usable(course, declaration, table)
    project = open_project(course.scopes, course.settings, reported)
    for declaration in missing:  # So that no sample stands in for it.
        project.refuse(declaration, UncertaintyError("the measurement is not known"))
    return Measurements(project, flags, frozenset(missing), tables)


def _usable(course: Course, declaration: Declaration, table: OwnTable) -> TypedRows:
    """A value whose ± in another column is blank is a fault, and then its whole row is left out."""
    assert table.rows is not None
    key, columns = table_id(course.scopes, declaration), course.scopes.of_kind(Kind.COLUMN)

    def faults(rows: TypedRows) -> int:
        project = open_project(course.scopes, course.settings, {key: rows})
        return sum(project.outcome(each).broken for each in columns)

    return min(table.rows, table.whole_rows(), key=faults) if table.spoilt else table.rows


def _measurand(course: Course, key: str, cell: str) -> tuple[_Typed | None, Flag | None]:
    if not cell:
        return None, Flag("missing", "the measurement is missing")
    try:
        sample = course.declared.result(course.students_own[key], Measured)
        new, guess = _on_own_scale(sample, _read(course, sample, cell))
        size = _size(course, key, new)
        listed = sample.readings.typed if sample.readings else None
        if listed and isinstance(new, TypedReadings) and (note := list_doubt(new, listed)):
            return new, Flag("odd-readings", note)
        if note := _outside(course, key, new):
            return new, Flag("out-of-range", note)
        if note := prefix_note(bare(cell[:400]), new.unit, course.settings.units):
            return new, Flag("odd-unit", note)
        if isinstance(new, TypedQuantity) and (new.terms or listed):
            stated = _size(course, key, None if listed else replace(new, terms=(), concise=False))
            if stated and not 0.999 / _OWN_UNCERTAINTY < size / stated < 1.001 * _OWN_UNCERTAINTY:
                times = Decimal(f"{size / stated:.2g}")
                note = f"the student's own ± takes the place of yours, and is {times:f} times it"
                return new, Flag("own-uncertainty", note)
    except (UncertaintyError, ArithmeticError) as error:
        return None, Flag("unreadable", f"the measurement can't be used: {error}")
    return new, Flag("", guess) if guess else None


def _on_own_scale(sample: Measured, new: _Typed) -> tuple[_Typed, str]:
    """A temperature in the sample's unit, and a note if that took a guess."""
    unit = typed_unit(sample)
    if not unit.dimension == new.unit.dimension == TEMPERATURE:
        return new, ""
    unit, note = scale_for(new.unit, sample.name, sample.sample, unit)
    if isinstance(new, TypedReadings):
        return replaced_readings(TypedReadings((), unit), new, "a reading"), note
    return replaced_quantity(TypedQuantity(new.value, unit), new, "the value"), note


def _size(course: Course, key: str, new: _Typed | None) -> float:
    """The measurand's uncertainty with this in place of the sample. Raises if it has none."""
    project = open_project(course.scopes, course.settings, {key: new}) if new else course.declared
    outcome = project.outcome(course.students_own[key])
    if not isinstance(outcome.result, Measured):
        raise outcome.faults[0] if outcome.faults else UncertaintyError("it has no value")
    return float(propagate(outcome.result, {}).reported)


def _read(course: Course, sample: Measured, cell: str) -> _Typed:
    units = course.settings.units
    LENGTH.check(len(cell))
    if sample.constant or not (sample.typed or (sample.readings and sample.readings.typed)):
        raise UncertaintyError(f"the sample for {sample.name} isn't typed in its directive")
    if sample.readings and "±" not in spell_plus_minus(bare(cell[:400])):
        return read_list(cell, typed_unit(sample), units, course.locale.comma)
    typed = read_quantity(_as_meant(course, sample, cell), units, course.locale.comma)
    if sample.typed and not sample.typed.unit and typed.unit:
        # The sample takes its unit from an option, or is a pure number.
        convert(typed.unit, sample.unit, sample.name)
        if not sample.unit and typed.unit.scale != 1:  # A label, such as counts, may follow it.
            raise UncertaintyError(f"{sample.name} is a pure number; give it without a unit")
        typed = replaced_quantity(TypedQuantity(typed.value, sample.unit), typed, sample.name)
        return typed if typed.terms else replace(typed, unit=sample.typed.unit)
    return typed


def _as_meant(course: Course, sample: Measured, cell: str) -> str:
    """The cell, or the one other spelling of it that the sample leaves no doubt of."""
    units, comma, text = course.settings.units, course.locale.comma, bare(cell)
    with suppress(UncertaintyError):
        unit = read_quantity(text, units, comma).unit
        fits = unit.dimension == sample.unit.dimension
        if not unit or (fits and len(respelt(str(unit), sample.unit, units)) < 2):
            return text
    if sample.typed:  # A bare number is in the unit that the handout prints beside the blank.
        sample = replace(sample, value=float(sample.typed.value), unit=typed_unit(sample))
    entries = read_entries(text, sample, 0.0, units, comma)
    meant = {each.read_as for each in entries if each.unit_is in ("right", "missing")} - {""}
    return meant.pop() if len(meant) == 1 else text


def _outside(course: Course, key: str, new: _Typed) -> str:
    declaration = course.students_own[key]
    sample = course.declared.result(declaration, Measured)
    unit = typed_unit(sample)
    conversion = convert(new.unit or unit, unit, sample.name)
    if bounds := read_bounds(course.declared, declaration, sample, "student"):
        low, high = float(bounds.low), float(bounds.high)
        slack = 1e-9 * (high - low)
        for number in new.numbers if isinstance(new, TypedReadings) else (new.value,):
            if not low - slack <= conversion(float(number)) <= high + slack:
                typed = f"{number} {new.unit or unit}".strip()
                return (
                    f"{typed} is outside the range {bounds.low:f} .. {bounds.high:f} {unit}".strip()
                )
    return ""
