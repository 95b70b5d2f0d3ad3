"""The bookkeeping of one page: its steps, its warnings, its markers and its records."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sphinx_uncertainty.directives import doubts_of
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.questions import problem_of, withheld
from sphinx_uncertainty.engine.project.scopes import declared_names
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity, Summary
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError, internal
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.solution.base.blocks import Math, Paragraph, Step, Text, plain
from sphinx_uncertainty.solution.base.worked_page import (
    NUMBER,
    Audience,
    PlacedFault,
    Report,
    WorkedPage,
)
from sphinx_uncertainty.solution.reporting.expectations import check_expectation
from sphinx_uncertainty.solution.reporting.result_text import is_as_typed, report, typed_report
from sphinx_uncertainty.solution.steps.given import given
from sphinx_uncertainty.solution.steps.sequence import finish
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.results_json import checks_record, quantity_record
from sphinx_uncertainty.solution.wording.templates import Draft, Wording

_STYLES = ("rounding", "notation", "form")


class PageWorker:
    def __init__(self, project: Project, wording: Wording, audience: Audience) -> None:
        self.project, self.wording, self.audience = project, wording, audience
        self.withheld = withheld(project.scopes) if audience.handout else set()
        self.worked = WorkedPage()
        #: The plain measurands that wait to be listed together, and the first one's declaration.
        self.listed: list[tuple[StepContext, Math]] = []
        self.list_owner: Declaration | None = None
        self._last_users: dict[tuple[int | None, str], int] | None = None

    def caption(self, example: Declaration) -> None:
        step = self._surely(
            Draft("problem" if example.is_problem else "example", {"number": NUMBER})
        )
        self.worked.captions[example.serial] = plain(step.title)

    def fold(self, declaration: Declaration) -> None:
        box = self.project.scopes.example_of(declaration)
        if box and not box.is_problem and box.switch("fold", self.audience.fold):
            self.worked.folds[declaration.serial] = plain(self._surely(Draft("fold")).title)

    def close_list(self) -> None:
        """Print the plain measurands that are waiting, as one list at the first of them."""
        if self.listed and (owner := self.list_owner):
            contexts, statements = zip(*self.listed, strict=True)
            self.listed = []
            # In a handout, turning each ± into the uncertainty to work with is the student's task.
            bare = self.audience.handout and problem_of(self.project.scopes, owner) is not None
            self.worked.steps[owner.serial][:0] = self.attempt(
                owner,
                lambda: finish(
                    contexts, [given(contexts, statements, with_lines=not bare)], self.wording
                ),
            )

    def last_users(self, document: str) -> dict[tuple[int | None, str], int]:
        """The serial of the last formula to use a quantity, by its example and the quantity."""
        if self._last_users is None:
            self._last_users = {
                (user.example, used.id): user.serial
                for user in self.project.scopes.pages[document]
                for found in self.project.outcome(user).quantities.values()
                if isinstance(found, Derived)
                for operand in found.model.operands.values()
                for used in (operand.operands if isinstance(operand, Summary) else (operand,))
            }
        return self._last_users

    def guarded(
        self, declaration: Declaration, show: Callable[[PageWorker, Declaration, Any], list[Step]]
    ) -> list[Step]:
        """The declaration's steps, or the marker that stands in for them."""

        def work() -> list[Step]:
            outcome = self.project.outcome(declaration)
            if outcome.broken:
                raise outcome.faults[0] if outcome.faults else AlreadyReported
            audience = self.audience
            is_quiet = audience.steps_only or (audience.with_key and declaration in self.withheld)
            doubts = [] if is_quiet else doubts_of(self.project, declaration)
            steps = show(self, declaration, outcome.result)
            for doubt in doubts:
                self.doubt(declaration, doubt)
            return steps

        return self.attempt(declaration, work)

    def attempt(self, declaration: Declaration, work: Callable[[], list[Step]]) -> list[Step]:
        try:
            return work()
        except AlreadyReported:
            return [self.marker(declaration, "")]
        except UncertaintyError as error:
            fault = error
        except Exception as error:
            fault = internal(error)
        self.warn(declaration, fault)
        return [self.marker(declaration, fault.message)]

    def warn(self, declaration: Declaration, error: UncertaintyError) -> None:
        line = error.line or declaration.line
        self.worked.warnings.append(PlacedFault(declaration.file, line, error.fault, error.message))

    def doubt(self, declaration: Declaration, error: UncertaintyError) -> None:
        """Report what was worked but is doubtful: as a note, or as a warning beside its steps."""
        line = error.line or declaration.line
        placed = PlacedFault(declaration.file, line, error.fault, error.message, is_doubt=True)
        if error.fault in self.project.settings.noted:
            self.worked.notes.append(placed)
            return
        self.worked.warnings.append(placed)
        if declaration in self.withheld:  # The message may quote the answer.
            return
        step = self._fault_step({"doubt": True, "typed": "", "message": Text(error.message)})
        self.worked.doubts.setdefault(declaration.serial, []).append((error.fault, step))

    def marker(self, declaration: Declaration, message: str) -> Step:
        if declaration in self.withheld:  # The text may hold the key's sample, or the answer.
            names = Text(", ".join(declared_names(declaration)))
            return self._fault_step({"doubt": False, "typed": names, "message": ""})
        typed = Text(" ".join(declaration.argument.split())[:200])
        return self._fault_step({"doubt": False, "typed": typed, "message": Text(message)})

    def _surely(self, draft: Draft) -> Step:
        """A step that the page can't do without, even if the author's template for it fails."""
        try:
            return self.wording.step(draft)
        except UncertaintyError as error:
            self.worked.warnings.append(
                PlacedFault(f"{draft.name}.jinja", 1, error.fault, error.message)
            )
            return Wording((), self.wording.locale).step(draft)

    def _fault_step(self, facts: dict[str, object]) -> Step:
        step = self._surely(Draft("fault", facts))
        blocks = [replace(b, style="fault") if isinstance(b, Paragraph) else b for b in step.blocks]
        return replace(step, blocks=tuple(blocks))

    def report(self, quantity: Quantity) -> Report:
        """As it prints wherever it is mentioned."""
        declaration = self.project.scopes.by_id[quantity.id][0]
        if (
            isinstance(quantity, Measured)
            and is_as_typed(quantity)
            and not is_restyled(declaration)
        ):
            return typed_report(quantity)
        return report(quantity, self.project.uncertainty(quantity))

    def publish(self, declaration: Declaration, context: StepContext) -> None:
        """Make a quantity known to the roles and to `results.json`, and check its `expect`."""
        if self.audience.steps_only:
            return
        quantity, uncertainty = context.quantity, context.uncertainty
        printed = self.worked.reports[quantity.id] = self.report(quantity)
        if self.audience.records:
            record = quantity_record(quantity, uncertainty, printed.result.text)
            self.record(declaration, quantity).update(record | checks_record(context))
        self.check_expectation(declaration, context)

    def check_expectation(self, declaration: Declaration, context: StepContext) -> None:
        """A stated answer holds for the declared values, and not for a student's."""
        stated = declaration.option("expect")
        quantity = context.quantity
        replaced = self.project.replacements
        if not stated:
            return
        ids = self.project.scopes.ids
        behind = (declaration, *self.project.behind(declaration))
        if not any(ids.get((each, n)) in replaced for each in behind for n in declared_names(each)):
            units = self.project.settings.units
            if drift := check_expectation(stated, quantity, context.uncertainty, units):
                self.warn(declaration, drift)

    def record(
        self, declaration: Declaration, quantity: Quantity | None = None
    ) -> dict[str, object]:
        """The entry in `results.json` of a quantity, or else of the directive itself."""
        section = "quantities" if quantity else declaration.kind.spec.section
        name = quantity.id if quantity else self.project.scopes.entry_name(declaration)
        place = {"document": declaration.document, "line": declaration.line}
        entry: dict[str, object] = self.worked.records.setdefault(section, {}).setdefault(
            name, place
        )
        return entry

    def context(self, quantity: Quantity) -> StepContext:
        project = self.project
        return StepContext(quantity, project.uncertainty(quantity), project.correlations(quantity))

    def in_view(self, declaration: Declaration) -> set[str]:
        """The ids of the quantities that are declared in the same example as this declaration."""
        return self.project.scopes.ids_in(declaration.document, declaration.example)


def is_restyled(declaration: Declaration) -> bool:
    return any(map(declaration.option, _STYLES))
