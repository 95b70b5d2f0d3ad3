"""Projects in which a student's own answers stand in for results.

`carried` follows a chain of formulas. These go through anything: a fit, a mean or a comparison.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from sphinx_uncertainty.directives import compute_declaration
from sphinx_uncertainty.engine.project.project import Found, Outcome, Project
from sphinx_uncertainty.engine.project.questions import Question, questions_of
from sphinx_uncertainty.engine.uncertainty.model import ElementalError, Measured, Quantity, Source
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.marking.carried import Earlier
from sphinx_uncertainty.grading.marking.judging import Answer, read_answer
from sphinx_uncertainty.grading.marking.parts import Result
from sphinx_uncertainty.grading.marking.reruns import independent, scaled
from sphinx_uncertainty.grading.typed.measurements import Measurements
from sphinx_uncertainty.language.declarations import Declaration


class _Some(dict[str, Quantity]):
    """Those of a broken directive's quantities that the student gave."""

    def __missing__(self, name: str) -> Quantity:
        raise AlreadyReported


class _Project(Project):
    def result(self, declaration: Declaration, expected: type[Found]) -> Found:
        """A slope that the student gave stands in for that parameter, but not for the fit."""
        if isinstance(self.outcome(declaration).result, _Some):
            raise AlreadyReported
        return super().result(declaration, expected)


class OwnResults:
    def __init__(
        self,
        course: Course,
        measurements: Measurements,
        cells: Mapping[str, str],
        change: Callable[[Quantity], Quantity] = lambda quantity: quantity,
    ) -> None:
        """An answer stands in wherever there is no result, and `change` alters the others."""
        self._course, self._cells, self._change = course, cells, change
        self._missing = measurements.missing
        self._worked: dict[str, Quantity] = {}
        #: The ids of the answers that stand in for a result that can't be worked.
        self.unchecked: set[str] = set()
        replacements = measurements.project.replacements
        self.project = _Project(course.scopes, course.settings, self._compute, replacements)

    def worked(self, question: Question) -> Quantity | None:
        """The question's own quantity, as it follows from what stands before it."""
        self.project.outcome(question.declaration)
        return self._worked.get(question.id)

    def _compute(self, project: Project, declaration: Declaration) -> Outcome[object]:
        try:
            if declaration in self._missing:
                raise AlreadyReported
            outcome = compute_declaration(project, declaration)
        except (AlreadyReported, UncertaintyError):
            asked = (each for each in questions_of(project.scopes, declaration) if each.name)
            given = _Some({q.name: own for q in asked if (own := self._as_measured(q))})
            self.unchecked.update(each.id for each in given.values())
            return Outcome(given or None, given)
        self._worked.update((each.id, each) for each in outcome.quantities.values())
        changed = {name: self._change(each) for name, each in outcome.quantities.items()}
        return replace(outcome, quantities=changed)

    def _as_measured(self, question: Question) -> Quantity | None:
        """The answer as a measurement. Without a ±, it has the sample's."""
        declared = self._course.declared
        sample = declared.outcome(question.declaration).quantities.get(question.name)
        if sample is None or sample.is_column:
            return None
        right = Result(sample, declared.uncertainty(sample), question.value_only)
        answer = read_answer(self._course, right, self._cells.get(question.id, ""), 1.0)
        if not isinstance(answer, Answer) or answer.entry.unit_is not in ("right", "missing"):
            return None
        own = answer.as_earlier()
        uncertainty = replace(right.uncertainty, reported=own.size or right.uncertainty.reported)
        return independent(replace(sample, value=own.value), uncertainty, sample.id)


def with_own_rows(column: Quantity, rows: Mapping[int, Earlier], own_sizes: bool) -> Quantity:
    """A computed column with the student's figures in the rows that they answered."""
    import numpy

    from sphinx_uncertainty.engine.uncertainty.rows import filled

    values, growth, sizes = column.value.copy(), *numpy.ones((2, len(column.value)))
    answered = {row: earlier for row, earlier in rows.items() if row < len(values)}
    for row, earlier in answered.items():
        values[row], growth[row] = earlier.value, earlier.growth
        sizes[row] = earlier.growth * earlier.right.uncertainty.reported
    if own_sizes and column.convention.limits and len(answered) == len(filled(column)):
        # Limits are worked from the measurands, so scaled sensitivities would change nothing.
        error = ElementalError(f"{column.id}[alone]", random=True, per_row=True)
        return Measured(
            **column.basics | {"value": values}, sources=(Source("alone", error, sizes),)
        )
    return replace(scaled(column, growth) if own_sizes else column, value=values)
