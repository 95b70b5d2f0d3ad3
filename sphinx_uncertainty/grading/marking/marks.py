"""Marking one student's answers: quantities, columns of them, and verdicts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sphinx_uncertainty.directives import findings_of
from sphinx_uncertainty.engine.project.findings import (
    Derivation,
    Figure,
    Finding,
    Improvement,
    Verdict,
)
from sphinx_uncertainty.engine.project.questions import Question
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import propagate
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.marking.carried import as_they_have_it, carried_results
from sphinx_uncertainty.grading.marking.derivations import mark_derivation
from sphinx_uncertainty.grading.marking.findings import mark_improvement, mark_verdict
from sphinx_uncertainty.grading.marking.judging import Answer, Basis, judge, read_answer
from sphinx_uncertainty.grading.marking.mark_records import Mark, Marks, shortened, summed
from sphinx_uncertainty.grading.marking.own_results import OwnResults, with_own_rows
from sphinx_uncertainty.grading.marking.parts import Result
from sphinx_uncertainty.grading.marking.signs import reversed_signs
from sphinx_uncertainty.grading.typed.lists import last_unit, split_list
from sphinx_uncertainty.grading.typed.measurements import Measurements, read_measurements

_NO_NUMBER = (AlreadyReported, UncertaintyError, ArithmeticError)
_FAR = "it is far from the sample in size, so it may be in another unit"
#: By row, what was typed in it and how that reads.
_Rows = dict[int, tuple[str, Answer | Mark]]


def mark_student(
    course: Course, student: str, cells: Mapping[str, str], measurements: Measurements | None = None
) -> Marks:
    """`measurements` are this student's, from a caller that needs them too."""
    marker = _Marker(course, measurements or read_measurements(course, student, cells), cells)
    marks = {each.id: marker.mark(each) for each in course.questions if not each.is_prose}
    flags = {key: shortened(flag.note) for key, flag in marker.measurements.flags.items()}
    return Marks(student, marks, flags, course.givens(marker.measurements.project))


class _Marker:
    def __init__(
        self, course: Course, measurements: Measurements, cells: Mapping[str, str]
    ) -> None:
        self.course, self.measurements, self.cells = course, measurements, cells
        self.project, self.unchecked = self.measurements.project, set[str]()
        asked = [each for each in course.questions if each.name]
        if any(self.project.outcome(each.declaration).broken for each in asked):
            bridged = OwnResults(course, self.measurements, cells)
            self.project, self.unchecked = bridged.project, bridged.unchecked
        # All are read first, since a formula may stand before one that it uses.
        self.read = {each.id: self._read(each) for each in asked}
        self.earlier = {k: a.as_earlier() for k, a in self.read.items() if isinstance(a, Answer)}
        self.earlier_rows = {
            key: {row: a.as_earlier() for row, (_, a) in rows.items() if isinstance(a, Answer)}
            for key, rows in self.read.items()
            if isinstance(rows, dict)
        }
        #: What may explain a wrong value in the answers that follow from it, and why.
        self.unsure = dict.fromkeys(measurements.far(course), _FAR) | {
            key: "it can't be read, and so wasn't carried forward"
            for key, read in self.read.items()
            if isinstance(read, Mark) and "unreadable" in read.remarks
        }
        self.signs = reversed_signs(course, self.project)

    def mark(self, question: Question) -> Mark:
        cell = self.cells.get(question.id, "")
        read = self.read[question.id] if question.name else self._findings(question, cell)
        if isinstance(read, Answer):
            mark = judge(read, question.points, self._basis(question, read.right))
        elif isinstance(read, dict):
            mark = self._mark_rows(question, read)
        else:
            mark = read
        if cell.strip() and (mark.parts is not None or mark.items or mark.expected):
            mark = self._doubted(question, mark)
        return replace(mark, typed=shortened(cell))

    def _doubted(self, question: Question, mark: Mark) -> Mark:
        for key in self.course.behind[question.id]:
            flag = self.measurements.flags.get(key)
            if flag and (flag.is_doubt or (flag.kind == "bad-cells" and not mark.is_full)):
                mark = mark.doubted(shortened(f"{key}: {flag.note}"), flag.kind)
            elif key in self.signs and "other-sign" not in mark.remarks:
                mark = mark.doubted(self.signs[key], "other-sign")
            elif key in self.unchecked:
                mark = mark.doubted("", "own-value")
            if key in self.unsure and key != question.id and mark.lost_value:
                mark = mark.doubted(f"{key}: {self.unsure[key]}")
        return mark

    def _result(self, question: Question, quantity: Quantity) -> Result:
        uncertainty = propagate(quantity, self.project.correlations(quantity))
        return Result(quantity, uncertainty, question.value_only)

    def _read(self, question: Question) -> Answer | Mark | _Rows:
        cell = self.cells.get(question.id, "")
        try:
            quantity = self.project.need(question.declaration).quantities[question.name]
            if question.id in self.unchecked:
                raise AlreadyReported
            if quantity.is_column:
                return self._read_rows(question, quantity, cell)
            right = Result(quantity, self.project.uncertainty(quantity), question.value_only)
            return read_answer(self.course, right, cell, question.points)
        except _NO_NUMBER:
            return self._no_result(question, cell)

    def _no_result(self, question: Question, cell: str) -> Mark:
        if not cell.strip():
            return Mark(0.0, question.points, remarks=("blank",))
        flags, behind = self.measurements.flags, self.course.behind[question.id]
        causes = [f"{key}: {flag.note}" for key, flag in flags.items() if key in behind]
        if question.id not in flags:
            faults = self.measurements.project.outcome(question.declaration).faults
            causes = [fault.message for fault in faults] or causes
        cause = "; ".join(causes) or "a formula that it uses has no value"
        note = f"not marked, as it can't be worked from this student's numbers ({cause})"
        return Mark(0.0, question.points, note=shortened(note), remarks=("no-result",))

    def _read_rows(self, question: Question, column: Quantity, cell: str) -> _Rows | Mark:
        from sphinx_uncertainty.engine.uncertainty.rows import filled, take_row  # It loads NumPy.

        try:
            entries = split_list(cell)
        except UncertaintyError as error:
            return Mark(0.0, question.points, note=f"unreadable: {error}", remarks=("unreadable",))
        rights = {n: self._result(question, take_row(column, n)) for n in filled(column).tolist()}
        lost = Mark(0.0, 1.0, remarks=("no-row",))
        spoilt = self.measurements.spoilt_rows(self.course, question, len(column.value))

        def read(texts: Mapping[int, str], unit: str) -> _Rows:
            rows: _Rows = {n: (texts.get(n, ""), lost) for n in spoilt}
            for n, right in rights.items():
                text = texts.get(n, "")
                whole = f"{text} {unit}" if text and not text.endswith(unit) else text
                rows[n] = text, read_answer(self.course, right, whole, 1.0, unit_shown=True)
            return dict(sorted(rows.items()))

        # A list may pass over the rows that have no result, and give its unit once.
        places = [dict(enumerate(entries))]
        if len(rights) < len(column.value):
            places.append(dict(zip(rights, entries, strict=False)))
        return max(
            (
                read(each, unit)
                for each in places
                for unit in dict.fromkeys(["", last_unit(entries)])
            ),
            key=lambda rows: sum(a.fit.value for _, a in rows.values() if isinstance(a, Answer)),
        )

    def _mark_rows(self, question: Question, rows: _Rows) -> Mark:
        items = []
        for row, (text, read) in rows.items():
            if isinstance(read, Answer):
                read = judge(read, 1.0, self._basis(question, read.right, row))
            items.append((row + 1, replace(read, typed=shortened(text), figures=None)))
        return summed(items, question.points, "row")

    def _findings(self, question: Question, cell: str) -> Mark:
        try:
            found = findings_of(self.project, question.declaration)
            entries = split_list(cell) if len(found) > 1 else [cell]
        except _NO_NUMBER:
            return self._no_result(question, cell)
        own: list[list[Finding]] = []
        if self._answered_behind(question):
            with suppress(*_NO_NUMBER):
                own.append(findings_of(self._own_results[0].project, question.declaration))
        items, points = [], question.points / len(found)
        for n, (right, text) in enumerate(zip(found, [*entries, *[""] * len(found)], strict=False)):
            theirs = [each[n] for each in own if len(each) == len(found)]
            mark = self._mark_finding(question, text, right, theirs, points)
            items.append((n + 1, replace(mark, typed=shortened(text))))
        return items[0][1] if len(items) == 1 else summed(items, question.points, "answer")

    def _mark_finding(
        self, question: Question, text: str, right: Finding, own: list[Finding], points: float
    ) -> Mark:
        follows_wrong = self._follows_wrong(question, None)
        if isinstance(right, Verdict):
            verdicts = [each for each in own if isinstance(each, Verdict)]
            return mark_verdict(text, right, verdicts, follows_wrong, points)
        if isinstance(right, Derivation):
            return mark_derivation(self.course, text, right, points)
        if isinstance(right, Improvement):
            choices = [each for each in own if isinstance(each, Improvement)]
            return mark_improvement(self.course, text, [right, *choices], points)
        result = Result(right.quantity, right.uncertainty, question.value_only)
        answer = read_answer(self.course, result, text, points)
        if isinstance(answer, Mark):
            return answer
        carried = [Result(e.quantity, e.uncertainty) for e in own if isinstance(e, Figure)]
        correlations = self.project.correlations(right.quantity)
        scheme = self.course.settings.scheme
        return judge(answer, points, Basis(scheme, correlations, carried, follows_wrong))

    def _answered_behind(self, question: Question) -> list[str]:
        behind = self.course.behind[question.id][1:]
        return [key for key in behind if key in self.earlier or self.earlier_rows.get(key)]

    def _follows_wrong(self, question: Question, row: int | None) -> bool:
        for key in self._answered_behind(question):
            rows = self.earlier_rows.get(key, {})
            used = [rows[row]] if row in rows else [*rows.values()] or [self.earlier[key]]
            if any(each.wrong for each in used):
                return True
        return False

    def _basis(self, question: Question, right: Result, row: int | None = None) -> Basis:
        correlations = self.project.correlations(right.quantity)
        in_row = {key: rows[row] for key, rows in self.earlier_rows.items() if row in rows}

        def carried() -> Iterator[Result]:
            earlier = self.earlier | in_row
            yield from carried_results(right.quantity, earlier, correlations, right.value_only)
            chained = {key for each in ancestry(right.quantity) for key in each.model.operands}
            if not chained.issuperset(self._answered_behind(question)):
                yield from self._through_tables(question, row)

        scheme = self.course.settings.scheme
        return Basis(scheme, correlations, carried(), self._follows_wrong(question, row))

    def _through_tables(self, question: Question, row: int | None) -> Iterator[Result]:
        from sphinx_uncertainty.engine.uncertainty.rows import take_row  # It loads NumPy.

        for own in self._own_results:
            with suppress(*_NO_NUMBER):
                if (quantity := own.worked(question)) is not None:
                    single = quantity if row is None else take_row(quantity, row)
                    if not single.is_column:  # A column that stands in may have no single rows.
                        yield self._result(question, single)

    @cached_property
    def _own_results(self) -> list[OwnResults]:
        """From the student's values with their own uncertainties, and then with the right ones."""

        def changed(own_sizes: bool) -> OwnResults:
            def change(quantity: Quantity) -> Quantity:
                if rows := self.earlier_rows.get(quantity.id):
                    return with_own_rows(quantity, rows, own_sizes)
                if earlier := self.earlier.get(quantity.id):
                    return as_they_have_it(earlier, own_sizes)
                return quantity

            return OwnResults(self.course, self.measurements, self.cells, change)

        return [changed(True), changed(False)]
