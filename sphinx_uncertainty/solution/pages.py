"""Works every directive of one page. Whatever goes wrong in one, the others are still worked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from sphinx_uncertainty.engine.project import Project
from sphinx_uncertainty.engine.quantities import Measured, Quantity
from sphinx_uncertainty.engine.scopes import AlreadyReported
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.declarations import Declaration, Kind
from sphinx_uncertainty.solution.blocks import Paragraph, Step, Text, plain
from sphinx_uncertainty.solution.checks import check_expectation, check_flatness
from sphinx_uncertainty.solution.records import quantity_record
from sphinx_uncertainty.solution.reports import is_as_typed, report, typed_math, typed_report
from sphinx_uncertainty.solution.sheets import Sheet
from sphinx_uncertainty.solution.solutions import finish, formula_steps, measurand_steps
from sphinx_uncertainty.solution.steps.given import given, statement_of
from sphinx_uncertainty.solution.wording import Draft, Wording
from sphinx_uncertainty.solution.worked import NUMBER, Notice, WorkedPage
from sphinx_uncertainty.solution.working import Working

_STYLES = ("rounding", "notation", "form")


def work_page(project: Project, document: str, wording: Wording) -> WorkedPage:
    page = PageWorker(project, wording)
    for declaration in project.scopes.pages[document]:
        if declaration not in project.scopes.given_of:
            page.work(declaration)
    return page.worked


class PageWorker:
    def __init__(self, project: Project, wording: Wording) -> None:
        self.project, self.wording = project, wording
        self.worked = WorkedPage()

    def work(self, declaration: Declaration) -> None:
        if declaration.kind is Kind.EXAMPLE:
            caption = self._surely(Draft("example", {"number": NUMBER}))
            self.worked.captions[declaration.serial] = plain(caption.title)
        self.worked.steps[declaration.serial] = self.guarded(
            declaration, _WORKERS[declaration.kind]
        )

    def guarded(
        self, declaration: Declaration, worker: Callable[[PageWorker, Declaration], list[Step]]
    ) -> list[Step]:
        """The declaration's steps, or the marker that stands in for them."""
        try:
            outcome = self.project.outcome(declaration)
            if outcome.broken:
                raise outcome.faults[0] if outcome.faults else AlreadyReported
            steps = worker(self, declaration)
            for doubt in outcome.faults:
                self.doubt(declaration, doubt)
            return steps
        except AlreadyReported:
            return [self.marker(declaration, "")]
        except UncertaintyError as error:
            fault = error
        except Exception as error:  # The promise is a located warning, never a traceback.
            fault = UncertaintyError(
                f"sphinx-uncertainty failed here ({type(error).__name__}: {error}); "
                "please report this, with the directive",
                Fault.INTERNAL,
            )
        self.warn(declaration, fault)
        return [self.marker(declaration, fault.message)]

    def warn(self, declaration: Declaration, error: UncertaintyError) -> None:
        line = error.line or declaration.line
        self.worked.notices.append(Notice(declaration.file, line, error.fault, error.message))

    def doubt(self, declaration: Declaration, error: UncertaintyError) -> None:
        self.warn(declaration, error)
        if declaration.kind is Kind.EXAMPLE:
            return
        step = self._fault_step({"doubt": True, "typed": "", "message": Text(error.message)})
        self.worked.doubts.setdefault(declaration.serial, []).append((error.fault, step))

    def marker(self, declaration: Declaration, message: str) -> Step:
        typed = Text(" ".join(declaration.argument.split())[:200])
        return self._fault_step({"doubt": False, "typed": typed, "message": Text(message)})

    def _surely(self, draft: Draft) -> Step:
        """A step that the page can't do without, even if the author's template for it fails."""
        try:
            return self.wording.step(draft)
        except UncertaintyError as error:
            self.worked.notices.append(Notice(f"{draft.name}.jinja", 1, error.fault, error.message))
            return Wording().step(draft)

    def _fault_step(self, facts: dict[str, object]) -> Step:
        step = self._surely(Draft("fault", facts))
        blocks = [replace(b, style="fault") if isinstance(b, Paragraph) else b for b in step.blocks]
        return replace(step, blocks=tuple(blocks))

    def publish(self, declaration: Declaration, quantity: Quantity) -> None:
        """Make a quantity known to the roles and to `results.json`, and check its `expect`."""
        uncertainty = self.project.uncertainty(quantity)
        if isinstance(quantity, Measured) and is_as_typed(quantity) and not _restyled(declaration):
            printed = typed_report(quantity)
        else:
            printed = report(quantity, uncertainty)
        self.worked.reports[quantity.id] = printed
        self.record("quantities", quantity.id, declaration).update(
            quantity_record(quantity, uncertainty, printed.result.text)
        )
        stated, units = declaration.option("expect"), self.project.settings.units
        if stated and (drift := check_expectation(stated, quantity, uncertainty, units)):
            self.warn(declaration, drift)

    def record(self, section: str, name: str, declaration: Declaration) -> dict[str, object]:
        place = {"document": declaration.document, "line": declaration.line}
        entry: dict[str, object] = self.worked.records.setdefault(section, {}).setdefault(
            name, place
        )
        return entry

    def sheet(self, quantity: Quantity) -> Sheet:
        project = self.project
        return Sheet(quantity, project.uncertainty(quantity), project.correlations(quantity))

    def in_view(self, declaration: Declaration) -> set[str]:
        """The ids of the quantities that are declared in the same example as this declaration."""
        return self.project.scopes.ids_in(declaration.document, declaration.example)


def _restyled(declaration: Declaration) -> bool:
    return any(map(declaration.option, _STYLES))


def _nothing(page: PageWorker, declaration: Declaration) -> list[Step]:
    return []


def _qty(page: PageWorker, declaration: Declaration) -> list[Step]:
    page.worked.typed[declaration.serial] = typed_math(page.project.need(declaration).result)
    return []


def _given(page: PageWorker, declaration: Declaration) -> list[Step]:
    return _listed(page, page.project.scopes.parts[declaration])


def _listed(page: PageWorker, parts: list[Declaration]) -> list[Step]:
    sheets, statements, markers = [], [], []

    def add(_: PageWorker, part: Declaration) -> list[Step]:
        measured = page.project.need(part).result
        page.publish(part, measured)
        if "given" in measured.convention.show:
            sheets.append(sheet := page.sheet(measured))
            statements.append(statement_of(sheet, _restyled(part)))
        return []

    for part in parts:
        markers += page.guarded(part, add)
    return finish(sheets, [given(sheets, statements)] if sheets else [], page.wording) + markers


def _measurand(page: PageWorker, declaration: Declaration) -> list[Step]:
    measured = page.project.need(declaration).result
    if measured.typed is not None and len(measured.sources) == len(measured.typed.terms[:1]):
        return _listed(page, [declaration])
    steps = measurand_steps(page.sheet(measured), page.wording)
    page.publish(declaration, measured)
    return steps


def _formula(page: PageWorker, declaration: Declaration) -> list[Step]:
    project = page.project
    result = project.need(declaration).result
    uncertainty = project.uncertainty(result)
    working = Working(result, uncertainty, project.correlations(result))
    steps = formula_steps(working, page.in_view(declaration), page.wording)
    page.publish(declaration, result)
    if flat := check_flatness(result, uncertainty):
        page.doubt(declaration, flat)
    return steps


_WORKERS: dict[Kind, Callable[[PageWorker, Declaration], list[Step]]] = {
    Kind.EXAMPLE: _nothing,
    Kind.QTY: _qty,
    Kind.GIVEN: _given,
    Kind.MEASURAND: _measurand,
    Kind.FORMULA: _formula,
}
