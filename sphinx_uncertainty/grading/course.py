"""A project's declarations and settings, from which any student's variant can be computed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, cast

from sphinx_uncertainty.directives import open_project
from sphinx_uncertainty.directives.measurand import read_bounds
from sphinx_uncertainty.engine.project.own_tables import blank_columns, drawn_table, table_id
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.questions import (
    Question,
    is_own_table,
    is_students_own,
    problem_of,
    questions_of,
)
from sphinx_uncertainty.engine.project.scopes import Scopes, declared_names
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured
from sphinx_uncertainty.engine.uncertainty.student_values import Bounds, Replacement
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError, option_error
from sphinx_uncertainty.grading.draws import Lot, draw_cell, draw_readings, draw_value
from sphinx_uncertainty.language.columns import TypedRows
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.quantities.sources import TypedReadings
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity
from sphinx_uncertainty.language.settings import Settings
from sphinx_uncertainty.solution.reporting.given_text import given_text
from sphinx_uncertainty.solution.wording.locales import ENGLISH, Locale

if TYPE_CHECKING:
    from sphinx_uncertainty.directives.worksheet.scatter import Scatter
    from sphinx_uncertainty.tables import Column, Table

_MOST_ATTEMPTS = 200


@dataclass(frozen=True)
class Course:
    scopes: Scopes
    settings: Settings
    secret: str = field(default="", repr=False)
    #: The documents in reading order; those that it doesn't list come last.
    order: tuple[str, ...] = ()
    #: By document and serial, what only one edition reads. It causes no redraw, or a handout and
    #: its key would have different numbers.
    one_edition: frozenset[tuple[str, int]] = frozenset()
    locale: Locale = ENGLISH
    #: The lab's name.
    title: str = ""

    @cached_property
    def declared(self) -> Project:
        """With the values as the author typed them."""
        return open_project(self.scopes, self.settings)

    @cached_property
    def declarations(self) -> list[Declaration]:
        """Without the practice problems, which are never graded, nor drawn with the secret."""
        documents = dict.fromkeys([*self.order, *self.scopes.pages])
        found = (each for document in documents for each in self.scopes.pages.get(document, ()))
        return [each for each in found if not self.scopes.is_practice(each)]

    def _of_kind(self, kind: Kind) -> list[Declaration]:
        return [each for each in self.scopes.of_kind(kind) if not self.scopes.is_practice(each)]

    @cached_property
    def questions(self) -> list[Question]:
        return [q for each in self.declarations for q in questions_of(self.scopes, each)]

    @cached_property
    def students_own(self) -> dict[str, Declaration]:
        """The measurands that students measure themselves, by id."""
        return self._measurands([each for each in self.declarations if is_students_own(each)])

    @cached_property
    def own_tables(self) -> dict[Declaration, dict[str, Column]]:
        """The tables that students fill in, each with its blank columns by id."""
        return {
            each: blank_columns(self.scopes, each, cast("Table", table))
            for each in filter(is_own_table, self.declarations)
            if (table := self.declared.outcome(each).result)
        }

    @cached_property
    def measured_in(self) -> dict[str, tuple[str, ...]]:
        """Each measurand and column that students measure, with the fields that may hold it."""
        found: dict[str, tuple[str, ...]] = {
            key: (key, f"{key}.value", f"{key}.readings") for key in self.students_own
        }
        return found | {key: (key,) for each in self.own_tables.values() for key in each}

    @cached_property
    def fields(self) -> list[str]:
        """The ids under which a file of answers may hold something."""
        asked = [question.id for question in self.questions]
        own = [name for names in self.measured_in.values() for name in names]
        workings = [f"{key}.working" for key in (*asked, *self.tasks)]
        return list(dict.fromkeys([*asked, *own, *workings]))

    @cached_property
    def tasks(self) -> list[str]:
        """The names of the problems' fits, comparisons and the like."""
        return [
            self.scopes.entry_name(each)
            for each in self.declarations
            if each.kind.spec.section and problem_of(self.scopes, each)
        ]

    @cached_property
    def behind(self) -> dict[str, list[str]]:
        """For each question, its id and then those of all that it is worked from."""
        return {
            each.id: list(dict.fromkeys([each.id, *self._ids_behind(each.declaration)]))
            for each in self.questions
        }

    def _ids_behind(self, declaration: Declaration) -> list[str]:
        ids = []
        for each in self.declared.behind(declaration):
            ids += [self.scopes.id_of(each, name) for name in declared_names(each)]
            ids += self.own_tables.get(each, ())
        return ids

    @cached_property
    def from_own_measurements(self) -> list[str]:
        """The ids of the quantities, asked or on the way, that rest on what students measure."""
        ids = dict.fromkeys(key for each in self.behind.values() for key in each)
        return [
            key
            for key in ids
            if key in self.scopes.by_id
            and not self.measured_in.keys().isdisjoint(
                [key, *self._ids_behind(self.scopes.by_id[key][0])]
            )
        ]

    def givens(self, project: Project) -> dict[str, str]:
        """The numbers behind the questions that students are given, as this variant has them."""
        ids = dict.fromkeys(key for each in self.behind.values() for key in each)
        declarations = {
            key: self.scopes.by_id[key][0]
            for key in ids
            if key in self.scopes.by_id and key not in self.students_own
        }
        tables = (drawn_table(project, each) for each in declarations.values())
        return {
            key: text
            for key, each in declarations.items()
            if each.kind is Kind.MEASURAND and (text := given_text(project.outcome(each).result))
        } | {key: text for each in tables for key, text in each.items()}

    @cached_property
    def varied(self) -> dict[str, Declaration]:
        asked = [each for each in self._of_kind(Kind.MEASURAND) if each.option("vary")]
        tables = {key: self.scopes.by_id[key][0] for key in self._scatters}
        return self._measurands(asked) | tables

    @cached_property
    def _scatters(self) -> dict[str, dict[int, Scatter]]:
        """For each table that is drawn, by its id. One that can't be has its own warning."""
        found = {}
        for each in self._of_kind(Kind.DATA):
            if each.option("vary") is not None:
                from sphinx_uncertainty.directives.worksheet.scatter import scatter_of  # NumPy.

                with suppress(UncertaintyError, AlreadyReported):
                    found[table_id(self.scopes, each)] = scatter_of(self.declared, each)
        return found

    def _measurands(self, declarations: list[Declaration]) -> dict[str, Declaration]:
        results = ((self.declared.outcome(each).result, each) for each in declarations)
        return {result.id: each for result, each in results if isinstance(result, Measured)}

    @cached_property
    def _at_risk(self) -> list[tuple[Declaration, list[str]]]:
        """Each sound directive that a draw could spoil, with what is drawn behind it."""
        found = []
        for declaration in self.declarations:
            if (declaration.document, declaration.serial) in self.one_edition:
                continue
            quantities = self.declared.outcome(declaration).quantities.values()
            if result := next((each for each in quantities if isinstance(each, Derived)), None):
                used = [key for each in ancestry(result) for key in each.model.operands]
                if behind := [key for key in dict.fromkeys(used) if key in self.varied]:
                    found.append((declaration, behind))
        for declaration in self.declarations if self._scatters else ():
            tables = [key for key in self._ids_behind(declaration) if key in self._scatters]
            is_shared = (declaration.document, declaration.serial) not in self.one_edition
            if tables and is_shared and not self.declared.outcome(declaration).broken:
                found.append((declaration, tables))
        return found

    def project(
        self, student: str = "", reported: Mapping[str, Replacement] | None = None
    ) -> Project:
        """One student's variant, with what they `reported` for the measurands that are theirs."""
        drawn = self._variant(student) if student.strip() and self.varied else None
        if not reported:
            return drawn or open_project(self.scopes, self.settings)
        return open_project(
            self.scopes, self.settings, {**(drawn.replacements if drawn else {}), **reported}
        )

    def _variant(self, student: str) -> Project:
        attempts: Counter[str] = Counter()
        while True:
            drawn = {
                key: self._draw(Lot(self.secret, student, key, attempts[key]))
                for key in self.varied
            }
            project = open_project(self.scopes, self.settings, drawn)
            for each in self.varied.values():  # Or each formula starts again for each of these.
                project.outcome(each)
            spoilt = [[key] for key, each in drawn.items() if self._lost_scatter(key, each)]
            spoilt += [behind for each, behind in self._at_risk if project.outcome(each).broken]
            if not spoilt:
                return project
            # Only the first fault's own inputs are drawn again, so other problems keep theirs.
            attempts.update(spoilt[0])
            if (most := attempts.most_common(1)[0])[1] > _MOST_ATTEMPTS:
                project = open_project(self.scopes, self.settings, drawn)
                project.refuse(self.varied[most[0]], _hopeless(most[0]))
                return project

    def _lost_scatter(self, key: str, drawn: Replacement) -> bool:
        if not isinstance(drawn, TypedReadings) or len({n.decimal for n in drawn.numbers}) > 1:
            return False
        readings = self.declared.result(self.varied[key], Measured).readings
        return bool(readings and readings.deviation)

    @cached_property
    def _ranges(self) -> dict[str, tuple[Measured, Bounds]]:
        ranges = {}
        for key, declaration in self.varied.items():
            if key in self._scatters:
                continue
            measured = self.declared.result(declaration, Measured)
            bounds = read_bounds(self.declared, declaration, measured, "vary")
            assert bounds is not None
            ranges[key] = measured, bounds
        return ranges

    def _draw(self, lot: Lot) -> Replacement:
        if lot.quantity in self._scatters:
            return self._draw_table(lot)
        measured, bounds = self._ranges[lot.quantity]
        if measured.typed is not None:
            return TypedQuantity(draw_value(lot, bounds, measured.typed.nominal))
        assert measured.readings is not None and measured.readings.typed is not None
        typed = measured.readings.typed
        return TypedReadings(draw_readings(lot, bounds, typed.numbers), typed.unit)

    def _draw_table(self, lot: Lot) -> TypedRows:
        from sphinx_uncertainty.tables.refilled import plain_rows, with_value  # It loads NumPy.

        table = cast("Table", self.declared.need(self.varied[lot.quantity]).result)
        rows = plain_rows(table)
        for number, scatter in self._scatters[lot.quantity].items():
            column = table.columns[number - 1]
            for n, (centre, size) in enumerate(zip(scatter.centres, scatter.sizes, strict=True)):
                if size > 0 and math.isfinite(centre) and column.numeral(n):
                    drawn = draw_cell(lot, number, n, float(centre), float(size), column.place())
                    rows[n][number - 1] = with_value(rows[n][number - 1], drawn)
        return TypedRows(tuple(map(tuple, rows)))


def _hopeless(key: str) -> UncertaintyError:
    return option_error(
        f"{_MOST_ATTEMPTS} draws of {key} all leave a formula without a value; narrow its range "
        "to where the formulas hold"
    )
