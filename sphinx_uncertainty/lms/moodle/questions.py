"""One student's variant of a problem as a cloze question."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from docutils import nodes

from sphinx_uncertainty.directives import measurand
from sphinx_uncertainty.directives.page import work_page
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.problem import as_asked
from sphinx_uncertainty.engine.project import lookup
from sphinx_uncertainty.engine.project.questions import Question, problem_of
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.extension.base import placeholders
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.feedback.page import explain
from sphinx_uncertainty.grading.feedback.steps import phrase_html, steps_html
from sphinx_uncertainty.grading.marking.diagnoses import mistaken_answers
from sphinx_uncertainty.grading.marking.parts import Result
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.lms.moodle.gaps import gap, scale_of, weights
from sphinx_uncertainty.lms.moodle.plans import Plan, obstacle
from sphinx_uncertainty.lms.moodle.prose import prose_html
from sphinx_uncertainty.lms.moodle.texts import Texts
from sphinx_uncertainty.solution.base.blocks import Field, Math, Paragraph, Step
from sphinx_uncertainty.solution.base.worked_page import Audience, WorkedPage
from sphinx_uncertainty.solution.equations.notation import power_of_ten, symbol_math, unit_math
from sphinx_uncertainty.solution.reporting.result_text import rounded_result
from sphinx_uncertainty.solution.steps.given import given, statement_of
from sphinx_uncertainty.solution.steps.questions import ask
from sphinx_uncertainty.solution.wording.templates import Draft, Wording

# No source can hold a lone surrogate, so this keeps a gap's place apart from any author's text.
_GAP = "\ud800"
_FOR_THE_KEY = ("marking", "sample")


@dataclass(frozen=True)
class Cloze:
    text: str
    feedback: str
    #: The sum of the gaps' weights, which Moodle takes for the question's mark.
    weight: int


class Variant:
    """One student's numbers."""

    def __init__(self, course: Course, texts: Texts, wording: Wording, student: str) -> None:
        self.course, self.texts, self.wording = course, texts, wording
        self.project = course.project(student)
        self.worker = PageWorker(self.project, wording, Audience())
        self.student = student
        self.page = cache(self._page)

    def _page(self, document: str, handout: bool) -> WorkedPage:
        audience = Audience(handout=handout, student=self.student, all_rows=False)
        return work_page(self.project, document, self.wording, audience)

    def _steps(self, declaration: Declaration, handout: bool) -> list[Step]:
        steps = self.page(declaration.document, handout).steps.get(declaration.serial, [])
        if any(step.name == "fault" for step in steps):
            raise UncertaintyError(
                f"line {declaration.line} of {declaration.document} has a fault; to see it, "
                f"build with --edition key --student {self.student}"
            )
        return steps

    def cloze(self, plan: Plan) -> Cloze:
        project, scopes = self.project, self.course.scopes
        if broken := [q.id for q in plan.questions if project.outcome(q.declaration).broken]:
            raise UncertaintyError(f"{broken[0]} has no value for {self.student}; narrow :vary:")
        results = [project.result(each.declaration, Quantity) for each in plan.questions]
        asked = [
            (
                question.points,
                bool(project.uncertainty(result).reported) and not question.value_only,
            )
            for question, result in zip(plan.questions, results, strict=True)
        ]
        pairs = weights(asked, self.course.settings.scheme)
        lines = {
            question.declaration: (question, pair)
            for question, pair in zip(plan.questions, pairs, strict=True)
        }
        gaps: list[str] = []
        declarations = {each.serial: each for each in scopes.pages[plan.problem.document]}

        def fill(node: nodes.Element) -> str | None:
            if node.tagname == "only":
                return None if self.texts.shows(node["expr"]) else ""
            if "unc-question" in node["classes"]:
                return ""
            if (serial := placeholders.steps_serial(node)) is not None:
                declaration = declarations[serial]
                if declaration in lines:
                    return self._question(*lines.pop(declaration), gaps)
                return steps_html(self._statement(declaration), "tex")
            if isinstance(node, nodes.inline) and placeholders.is_placeholder(node):
                return _math(self._role(plan.problem.document, placeholders.serial_of(node)))
            if "unc-title" in node["classes"] and node.parent is box:
                inputs = [step for each in plan.borrowed for step in self._borrowed(each)]
                return prose_html(node, fill, self.texts.folder) + steps_html(inputs, "tex")
            return None

        box = self.texts.boxes[plan.problem]
        html = prose_html(box, fill, self.texts.folder)
        if lines:
            hidden = ", ".join(question.id for question, _ in lines.values())
            raise UncertaintyError(f'an "only" block hides {hidden} from web pages')
        # Moodle takes {1:SA:…} and {#1} for gaps wherever they stand; a browser decodes these.
        first, *rest = html.replace("{", "&#123;").replace("}", "&#125;").split(_GAP)
        text = first + "".join(each + after for each, after in zip(gaps, rest, strict=True))
        return Cloze(text, self._solution(plan), sum(map(sum, pairs)))

    def _ask(self, declaration: Declaration, power: int | None) -> list[Step]:
        """With no `power`, only what defines the quantity."""
        quantity = self.project.result(declaration, Quantity)
        drafts = []
        if isinstance(quantity, Measured):  # As the handout states it, with any outlier.
            asked = measurand.ask(self.worker, declaration, quantity)
            drafts = [each for each in asked if each.name != "question"]
        if power is not None or not drafts:
            facts = as_asked(declaration, ask(self.worker.context(quantity), None, True)).facts
            extra = {"asked": power is not None, "scale": _scale(power) if power else None}
            drafts.append(Draft("moodle", {**facts, **extra}))
        return [self.wording.step(draft) for draft in drafts]

    def _borrowed(self, declaration: Declaration) -> list[Step]:
        """A plain measurand is stated as a list of givens would, with what its ± means."""
        quantity = self.project.result(declaration, Quantity)
        if isinstance(quantity, Measured) and quantity.is_plain:
            context = self.worker.context(quantity)
            draft = given([context], [statement_of(context, False)], with_lines=False)
            return [self.wording.step(draft)]
        return self._ask(declaration, None)

    def _statement(self, declaration: Declaration) -> list[Step]:
        """What the handout shows for a directive that has no gaps, less what asks for more."""
        steps = self._steps(declaration, handout=True)
        if declaration.kind in (Kind.MEASURAND, Kind.FORMULA):
            if obstacle(self.course, declaration):
                return []
            if declaration.kind is Kind.FORMULA:
                return self._ask(declaration, None)
        elif declaration.kind not in (Kind.GIVEN, Kind.CORRELATION):
            return []
        return [
            Step(s.name, s.title, tuple(b for b in s.blocks if not _is_blank(b))) for s in steps
        ]

    def _question(self, question: Question, pair: tuple[int, int], gaps: list[str]) -> str:
        project, scheme = self.project, self.course.settings.scheme
        quantity = project.result(question.declaration, Quantity)
        result = Result(quantity, project.uncertainty(quantity), question.value_only)
        right = result.windows(scheme)
        power = scale_of(float(quantity.value), float(result.uncertainty.reported))
        mistakes = [
            (each, result.with_numbers(each.value, each.uncertainty).windows(scheme))
            for each in mistaken_answers(project, question.declaration)
        ]
        printed = rounded_result(quantity, result.uncertainty)
        shown = {"value": printed.value, "uncertainty": printed.uncertainty}
        slots = []
        for part, weight in zip(("value", "uncertainty"), pair, strict=True):
            window = getattr(right, part)
            hints = [
                (getattr(windows, part), explain(each.name, self.wording))
                for each, windows in mistakes
                if not window.holds(getattr(each, part))
            ]
            if weight:
                gaps.append(gap(weight, shown[part], window, hints, power))
            slots.append(_GAP if weight else "…")
        answer = " ± ".join(slots) if pair[1] else slots[0]
        after = [_scale(power)] * bool(power) + [unit_math(quantity.unit)] * bool(quantity.unit)
        if after:
            answer = f"( {answer} ) {'× ' * bool(power)}{' '.join(map(_math, after))}"
        statement = steps_html(self._ask(question.declaration, power), "tex")
        return f"{statement}<p>{_math(symbol_math(quantity.symbol))} = {answer}</p>"

    def _role(self, document: str, serial: int) -> Math:
        if (mention := self.texts.mentions.get((document, serial))) is None:
            math = self.page(document, True).typed.get(serial)
        else:
            try:
                key = lookup.refer(self.course.scopes, mention.target, document, mention.example)
            except AlreadyReported:
                raise UncertaintyError(f"{mention.target} has a fault") from None
            report = self.page(self.course.scopes.by_id[key][0].document, True).reports.get(key)
            math = getattr(report, mention.role, None)
        if math is None:
            raise UncertaintyError("a role in its text has a fault")
        return math

    def _solution(self, plan: Plan) -> str:
        scopes = self.course.scopes
        inside = [
            each
            for each in scopes.pages[plan.problem.document]
            if problem_of(scopes, each) is plan.problem
            and each.kind in (Kind.GIVEN, Kind.MEASURAND, Kind.FORMULA, Kind.CORRELATION)
            and (each.kind in (Kind.GIVEN, Kind.CORRELATION) or not obstacle(self.course, each))
            and each not in scopes.given_of
        ]
        earlier = [each for each in plan.borrowed if each.kind is Kind.FORMULA]
        steps = [
            step
            for each in [*earlier, *inside]
            for step in self._steps(each, handout=False)
            if step.name not in _FOR_THE_KEY
        ]
        return steps_html(steps, "tex")


def _is_blank(block: object) -> bool:
    return isinstance(block, Paragraph) and any(isinstance(each, Field) for each in block.content)


def _math(math: Math) -> str:
    return phrase_html((math,), "tex")


def _scale(power: int) -> Math:
    return Math(f"10^{{{power}}}", power_of_ten(power).text.lstrip(" ×"))
