"""Marking one quantity that a student typed, part by part."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.marking.carried import Earlier
from sphinx_uncertainty.grading.marking.diagnoses import CARRIED_FORWARD, diagnose
from sphinx_uncertainty.grading.marking.mark_records import PARTS, Figures, Mark, shortened
from sphinx_uncertainty.grading.marking.parts import (
    Match,
    Result,
    fit,
    has_right_digits,
    reported_size,
)
from sphinx_uncertainty.grading.typed.cells import Entry, read_entries
from sphinx_uncertainty.grading.typed.spellings import bare
from sphinx_uncertainty.language.formulas.expressions import Product, integer, walk
from sphinx_uncertainty.language.problems import Scheme
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.typed_quantities import read_quantity
from sphinx_uncertainty.solution.reporting.accepted_ranges import Windows
from sphinx_uncertainty.solution.reporting.result_text import report


@dataclass(frozen=True)
class Answer:
    entry: Entry
    right: Result
    fit: Match

    def as_earlier(self) -> Earlier:
        size = None if self.right.value_only else reported_size(self.entry, self.right)
        size = size and size / self.entry.from_key.factor
        return Earlier(self.right, self.entry.in_key_unit(), size, not self.fit.whole)


@dataclass(frozen=True)
class Basis:
    """What an answer is judged on besides the right result."""

    scheme: Scheme
    correlations: Correlations
    #: What it comes to from the student's earlier answers, the likeliest first.
    carried: Iterable[Result]
    #: One of those answers is wrong, and not merely rounded.
    follows_wrong: bool


def read_answer(
    course: Course, right: Result, cell: str, points: float, unit_shown: bool = False
) -> Answer | Mark:
    """The answer beside the right one; or its mark, where the two can't be compared.

    `unit_shown` says that the blank has its unit printed above it, as in a table.
    """
    scheme, quantity = course.settings.scheme, right.quantity
    windows = right.windows(scheme)
    nothing = Mark(0.0, points, windows=windows, unit=quantity.unit, figures=Figures(windows))
    if not quantity.has_value:
        nothing = _percentage_only(nothing, right)
    if not cell.strip():
        return replace(nothing, remarks=("blank",))
    try:
        size = float(right.uncertainty.reported)
        if not quantity.has_value:
            cell = _with_stand_in(course, right, cell)
        entries = _entries(course, quantity, size, cell)
        if unit_shown:
            entries = [
                replace(e, unit_is="right") if e.unit_is == "missing" else e for e in entries
            ]
        answers = [Answer(entry, right, fit(entry, right, scheme)) for entry in entries]
    except (UncertaintyError, ArithmeticError) as error:
        return replace(nothing, note=shortened(f"unreadable: {error}"), remarks=("unreadable",))
    return max(
        answers,
        key=lambda each: (
            each.fit.value + each.fit.uncertainty,
            each.entry.is_near(float(quantity.value), size),
        ),
    )


def _entries(course: Course, key: Quantity, size: float, cell: str) -> list[Entry]:
    """A plain number from a formula with × 100 is a percentage, though it prints no sign."""
    units, comma = course.settings.units, course.locale.comma
    may_be = not key.unit and re.search("%|[cz]i?ent", cell)
    nodes = walk(key.model.tree) if may_be and isinstance(key, Derived) else ()
    if not any(isinstance(each, Product) and integer(100) in each.factors for each in nodes):
        return read_entries(cell, key, size, units, comma)
    entries = read_entries(cell, replace(key, unit=units.read("%")), size, units, comma)
    with suppress(UncertaintyError):  # In 4.3 ± 5 %, the sign may still be a share.
        entries += read_entries(cell, key, size, units, comma)
    return entries


def _with_stand_in(course: Course, right: Result, cell: str) -> str:
    """A percentage, or a fraction, as the ± of the value that stands in for the unknown one."""
    text = spell_plus_minus(bare(cell)).lstrip("± ")
    typed, value = (
        read_quantity(text, course.settings.units, course.locale.comma),
        right.quantity.value,
    )
    if typed.terms or str(typed.unit) not in ("", "%"):
        raise UncertaintyError('write the percentage alone, like "2.5 %"')
    share = abs(typed.value.decimal)
    is_fraction = not typed.unit and share < 10 * right.uncertainty.reported / abs(value)
    return f"{value:.12e} ± {share.scaleb(2 * is_fraction):f} % rdg"


def _percentage_only(mark: Mark, right: Result) -> Mark:
    """Its value is only a stand-in, so the uncertainty earns everything."""
    return Mark(
        mark.possible * ("uncertainty" in (mark.parts or ())),
        mark.possible,
        tuple(name for name in mark.diagnoses if name != "relative-for-absolute"),
        answer=report(right.quantity, right.uncertainty).uncertainty.text,
    )


def judge(answer: Answer, points: float, basis: Basis) -> Mark:
    try:
        mark = _mark(answer, points, basis)
        return mark if answer.right.quantity.has_value else _percentage_only(mark, answer.right)
    except ArithmeticError:
        note = "not marked, as its numbers are too large or too small to compare"
        return Mark(0.0, points, note=note, remarks=("unreadable",))


def _mark(answer: Answer, points: float, basis: Basis) -> Mark:
    scheme, entry = basis.scheme, answer.entry
    earned, applied = answer.fit, answer.right
    diagnoses: list[str] = []
    if not earned.whole:
        earned, applied, diagnoses = _reconsider(answer, basis)
    remarks = _remarks(entry, applied, earned)
    if applied is not answer.right and not basis.follows_wrong:
        remarks.append("rounded-steps")
    windows, inside = _windows(answer, applied, scheme)
    if (earned.value and not inside.value) or (earned.uncertainty and not inside.uncertainty):
        remarks.append("own-rounding")
    if entry.unit_is == "unknown":  # Nothing says what scale the numbers were meant in.
        diagnoses = [name for name in diagnoses if name != "unit-factor"]
    note = _doubt(answer, applied, diagnoses)
    if earned.value and entry.size and _has_equal_readings(answer.right):
        earned, diagnoses = Match(True, True), []
        remarks.append("equal-readings")
        note = "the readings are all equal, so the ± is the student's own estimate"
    right = (earned.value, earned.uncertainty, entry.unit_is == "right")
    digits = has_right_digits(entry, answer.right if answer.right.precision else applied)
    if answer.right.precision:  # The figures of the right value take the uncertainty's share too.
        digits = digits and earned.value
        right = (earned.value, digits, right[2])
    verdicts = zip(PARTS, (*right, digits), strict=True)
    parts = tuple(part for part, is_right in verdicts if is_right)
    typed = answer.as_earlier()
    unexplained = None if earned.value or diagnoses else (typed.value, typed.size or 0.0)
    return Mark(
        round(points * sum(getattr(scheme, part) for part in parts), 6),
        points,
        tuple(diagnoses),
        note=note,
        remarks=tuple(remarks),
        parts=parts,
        windows=windows,
        unit=entry.from_key.target,
        read_as=shortened(entry.read_as),
        guessed=entry.guessed,
        significant=answer.right.precision.figures if answer.right.precision else 0,
        figures=Figures(answer.right.windows(scheme), unexplained),
    )


def _remarks(entry: Entry, applied: Result, earned: Match) -> list[str]:
    remarks = [] if entry.unit_is == "right" else [f"unit-{entry.unit_is}"]
    if entry.read_as:
        remarks = ["unit-mended", "read-as"] if entry.unit_is == "wrong" else [*remarks, "read-as"]
    if applied.value_only:
        return remarks
    if entry.size is None and applied.uncertainty.reported:
        remarks.append("no-uncertainty")
    elif entry.form == "concise" and applied.uncertainty.k != 1 and not earned.uncertainty:
        remarks.append("concise")
    return remarks


def _has_equal_readings(right: Result) -> bool:
    """Their scatter is zero, which no student should report as the uncertainty."""
    has_readings = isinstance(right.quantity, Measured) and right.quantity.readings is not None
    return has_readings and not right.uncertainty.reported and not right.value_only


def _doubt(answer: Answer, applied: Result, diagnoses: Sequence[str]) -> str:
    unit_is = answer.entry.unit_is
    if unit_is == "unknown" or (unit_is == "wrong" and "unit-factor" in diagnoses):
        return f"the unit is {unit_is}, so the numbers were read in the key's unit"
    if answer.right.quantity.value and not applied.quantity.value:
        return "it is carried forward from an earlier answer that makes it zero"
    return answer.entry.note


def _windows(answer: Answer, applied: Result, scheme: Scheme) -> tuple[Windows, Match]:
    """For each part the window that it was judged by, and whether the answer lies in that."""
    entry, size = answer.entry, reported_size(answer.entry, applied) or 0.0
    windows = applied.converted(entry.from_key).windows(scheme)
    if applied is not answer.right:  # One part may be right as it stands, and the other carried.
        key, found = answer.right.converted(entry.from_key).windows(scheme), answer.fit
        carried = fit(entry, applied, scheme)
        windows = Windows(
            (key if found.value and not carried.value else windows).value,
            (key if found.uncertainty and not carried.uncertainty else windows).uncertainty,
        )
    inside = applied.value_only or windows.uncertainty.holds(size)
    return windows, Match(windows.value.holds(float(entry.value)), inside)


def _reconsider(answer: Answer, basis: Basis) -> tuple[Match, Result, list[str]]:
    """For a wrong answer: what it earns once earlier ones are allowed for, and what went wrong."""
    scheme, entry, right = basis.scheme, answer.entry, answer.right
    earned, applied = answer.fit, right
    alike: list[Result] = []
    for carried in basis.carried:
        if right.value_only:  # Its window keeps its share of the value, whatever their ± was.
            own, size = float(carried.quantity.value), float(right.uncertainty.reported)
            shrunk = size * min(1.0, abs(own / (right.quantity.value or 1.0)))
            carried = replace(right, quantity=carried.quantity).with_numbers(own, shrunk)
        found = fit(entry, carried, scheme)
        alike += [carried] * found.value
        # A wild earlier uncertainty mustn't widen the window until any value fits.
        modest = carried.uncertainty.reported * abs(right.quantity.value) <= (
            2 * right.uncertainty.reported * abs(carried.quantity.value)
        )
        value = answer.fit.value or (found.value and (found.uncertainty or modest))
        both = Match(value, answer.fit.uncertainty or found.uncertainty)
        if both.value + both.uncertainty > earned.value + earned.uncertainty:
            earned, applied = both, carried
        if earned.whole:
            break
    is_carried, names = applied is not right, []
    if not earned.whole:
        names = diagnose(entry, earned, applied, basis.correlations, scheme)
    if not (earned.whole or names or is_carried) and basis.follows_wrong and alike:
        # The mistake may have been made on top of the earlier one.
        names = diagnose(entry, earned, alike[0], basis.correlations, scheme)
        is_carried = bool(names)
    return earned, applied, [CARRIED_FORWARD] * (is_carried and basis.follows_wrong) + names
