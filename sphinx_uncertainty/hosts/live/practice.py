"""A practice problem: posed as in a handout, and marked and solved as for a graded student."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sphinx_uncertainty.directives import open_project
from sphinx_uncertainty.directives.page import work_example
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.feedback.rendering import FOR_THE_KEY, render
from sphinx_uncertainty.grading.marking.mark_records import Mark
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.grading.typed.measurements import read_measurements
from sphinx_uncertainty.hosts.live.example import reports_of
from sphinx_uncertainty.hosts.live.excerpt import ALWAYS_CHECKED, Excerpt
from sphinx_uncertainty.hosts.live.site import Site
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.problems import Scheme
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.base.worked_page import Audience


class Practice:
    """A `seed` is a student's id, with no secret. An empty one gives the typed numbers."""

    def __init__(self, site: Site, excerpt: Excerpt) -> None:
        self.site, self.excerpt = site, excerpt
        problem = excerpt.declarations[0]
        graded = [_as_graded(each, problem) for each in excerpt.declarations]
        scopes, self.box = excerpt.scopes(graded)
        self.course = Course(scopes, site.settings, locale=site.wording.locale)

    def pose(self, seed: str) -> dict[str, Any]:
        scopes, box = self.excerpt.scopes(self.excerpt.declarations)
        project = open_project(scopes, self.site.settings, self.course.project(seed).replacements)
        audience = Audience(handout=True, all_rows=False)
        worked = work_example(project, box, self.site.wording, audience, self.excerpt.explained)
        reports = reports_of(self.site, project, self.excerpt, worked)
        return {
            "steps": {serial: self.site.html(steps) for serial, steps in worked.steps.items()},
            "mentions": self.site.mentions(self.excerpt, reports),
        }

    def check(self, seed: str, cells: Mapping[str, str], serial: int) -> dict[str, Any]:
        """The feedback on one directive's answers. Earlier answers count, if carried on."""
        marks = mark_student(self.course, seed, cells).answers
        asked = [
            (question, marks[question.id])
            for question in self.course.questions
            if question.declaration.serial == serial and question.id in marks
        ]
        scheme = self.course.settings.scheme
        facts = [_facts(mark, scheme) | {"name": each.name} for each, mark in asked]
        return {
            "html": render(self.site.wording, "practice.html.jinja", {"marks": facts}),
            "points": {each.id: mark.points for each, mark in asked},
            "right": all(mark.is_full for _, mark in asked),
        }

    def solve(self, seed: str, cells: Mapping[str, str]) -> dict[str, Any]:
        """Each directive's steps, one by one, for hints."""
        site, measurements = self.site, read_measurements(self.course, seed, cells)
        project = measurements.project
        if any(project.outcome(each.declaration).broken for each in self.course.questions):
            project = self.course.project(seed)  # With the author's sample for what is unmeasured.
        audience = Audience(all_rows=False)
        worked = work_example(project, self.box, site.wording, audience, ((), ""))
        hidden = {*FOR_THE_KEY, "solution"} - {"fault", "sample", "sample-table"}
        return {
            "steps": {
                serial: _hints(site, [step for step in steps if step.name not in hidden])
                for serial, steps in worked.steps.items()
            },
            "mentions": site.mentions(
                self.excerpt, reports_of(site, project, self.excerpt, worked)
            ),
        }


def _hints(site: Site, steps: list[Step]) -> list[str]:
    """One for each step that has a title. One without leads in to the next, or ends the last."""
    starts = [0, *[n for n, step in enumerate(steps) if step.title][1:], len(steps)]
    return [site.html(steps[start:end]) for start, end in pairwise(starts)]


def _as_graded(declaration: Declaration, problem: Declaration) -> Declaration:
    options = dict(declaration.options)
    options.pop("practice", None)
    is_inside = (declaration.document, declaration.example) == (problem.document, problem.serial)
    if is_inside and declaration.kind in ALWAYS_CHECKED:
        options.setdefault("points", "1")
    return replace(declaration, options=tuple(options.items()))


def _facts(mark: Mark, scheme: Scheme) -> dict[str, object]:
    """Without the accepted ranges, which would give the answer away."""
    asked = mark.shares(scheme)
    return {
        "full": mark.is_full,
        "remarks": [each for each in mark.remarks if each != "own-rounding"],
        "read_as": mark.read_as,
        "parts": [{"name": p, "right": p in mark.parts} for p in asked if mark.parts is not None],
        "significant": mark.significant,
        "uncertainty": bool(mark.windows and mark.windows.uncertainty.high),
        "mistakes": mark.diagnoses,
        "list": [_facts(each, scheme) | {"number": n} for n, each in mark.items],
    }
