"""A page of any host but Sphinx: from the directives that the host found, to what each shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import attrgetter

from sphinx_uncertainty.directives import open_project
from sphinx_uncertainty.directives.page import work_page
from sphinx_uncertainty.engine.project.scopes import Scopes
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError, did_you_mean
from sphinx_uncertainty.language.declarations import Declaration, SourceLine, is_question
from sphinx_uncertainty.language.directive_table import DIRECTIVE_KINDS, Kind
from sphinx_uncertainty.language.settings import Settings
from sphinx_uncertainty.solution.base.blocks import Inline, Paragraph, Step, Text
from sphinx_uncertainty.solution.base.worked_page import NUMBER, Audience, PlacedFault
from sphinx_uncertainty.solution.reporting.mentions import MENTIONS, mentioned
from sphinx_uncertainty.solution.wording.templates import Wording


@dataclass(eq=False)
class Written:
    """A directive or a role as its host found it."""

    #: Without "unc:".
    name: str
    argument: str
    line: int
    options: tuple[tuple[str, str], ...] = ()
    body: tuple[SourceLine, ...] = ()
    #: The directives and roles in an example or a solution, in order.
    inner: list[Written] = field(default_factory=list)
    is_role: bool = False
    #: Nothing stands between the directive before it and this one.
    continues: bool = False
    #: The included file that it was typed in, if any.
    file: str = ""

    @property
    def is_question(self) -> bool:
        """It is a solution whose argument is put to the students."""
        has_body = any(line.text.strip() for line in self.body)
        return is_question(self.argument, dict(self.options), has_body)


@dataclass(frozen=True)
class Setup:
    """What conf.py would say."""

    settings: Settings
    wording: Wording
    audience: Audience
    #: From a `file` option to the file's path. It may raise `UncertaintyError`.
    find_file: Callable[[str], str] = str


class HostedPage:
    def __init__(
        self,
        written: Sequence[Written],
        setup: Setup,
        document: str = "page",
        others: Mapping[str, Sequence[Declaration]] | None = None,
    ) -> None:
        """`others` holds the declarations of the pages whose names this one may use."""
        self.setup, self.document = setup, document
        self.declared: dict[Written, Declaration] = {}
        self._mentions: dict[Written, int | None] = {}
        self._faults: dict[Written, PlacedFault] = {}
        self._declare(written, None)
        self.scopes = Scopes({**(others or {}), document: list(self.declared.values())})
        project = self.project = open_project(self.scopes, setup.settings)
        self._worked = cache(lambda name: work_page(project, name, setup.wording, setup.audience))
        self.worked = self._worked(document)
        self._printed = {each: self._print(each, box) for each, box in self._mentions.items()}

    def _declare(self, written: Sequence[Written], example: int | None) -> None:
        for each in written:
            try:
                if each.is_role and each.name in MENTIONS:
                    self._mentions[each] = example
                    continue
                declaration = self.declared[each] = self._declaration(each, example)
            except UncertaintyError as error:
                self._fail(each, error)
                continue
            if declaration.kind is Kind.EXAMPLE:
                self._declare(each.inner, declaration.serial)
            elif not self.setup.audience.handout:
                self._declare(each.inner, example)

    def _declaration(self, each: Written, example: int | None) -> Declaration:
        known = {Kind.QTY.value: Kind.QTY} if each.is_role else DIRECTIVE_KINDS
        if (kind := known.get(each.name)) is None:
            hint = did_you_mean(each.name, [*known, *MENTIONS] if each.is_role else known)
            what = "role" if each.is_role else "directive"
            raise UncertaintyError(f"there is no {what} unc:{each.name}{hint}")
        argument, body = each.argument, each.body
        if kind is Kind.GIVEN:
            argument, body = "", (SourceLine(argument, each.line), *body)
        elif kind in (Kind.EXAMPLE, Kind.SOLUTION):
            argument, body = argument * (kind is Kind.EXAMPLE or each.is_question), ()
        file = dict(each.options).get("file", "").strip().strip("\"'").replace("\\", "/")
        return Declaration(
            kind,
            self.document,
            len(self.declared),
            argument,
            each.options,
            tuple(line for line in body if line.text.strip()),
            example,
            each.file or self.document,
            each.line,
            each.continues,
            path=file and self.setup.find_file(file),
            is_problem=each.name == "problem",
        )

    def _fail(self, each: Written, error: UncertaintyError) -> None:
        file = each.file or self.document
        self._faults[each] = PlacedFault(file, each.line, error.fault, error.message)

    def _print(self, role: Written, example: int | None) -> Inline | None:
        try:
            place = self.document, example
            return mentioned(self.scopes, self._worked, role.name, role.argument, place)[0]
        except UncertaintyError as error:
            self._fail(role, error)
        except AlreadyReported:
            pass
        return None

    @property
    def warnings(self) -> list[PlacedFault]:
        return sorted(
            {*self.worked.warnings, *self._faults.values()}, key=attrgetter("line", "message")
        )

    def role(self, role: Written) -> Inline:
        declaration = self.declared.get(role)
        math = self.worked.typed.get(declaration.serial) if declaration else self._printed.get(role)
        return math or Text(f"[? {role.argument}]")

    def caption(self, example: Written) -> str:
        """Such as "Example 2". Examples and problems are counted apart, from the page's top."""
        alike = [each for each in self.declared if each.name == example.name]
        caption = self.worked.captions[self.declared[example].serial]
        return caption.replace(NUMBER, str(alike.index(example) + 1))

    def steps(self, directive: Written) -> Iterator[Step]:
        if fault := self._faults.get(directive):
            yield Step("fault", (), (Paragraph((Text(fault.message),), "fault"),))
        else:
            serial = self.declared[directive].serial
            yield from (step for _, step in self.worked.doubts.get(serial, ()))
            yield from self.worked.steps[serial]

    def closing(self, example: Written) -> list[Step]:
        """A problem's rubric. These hosts have no form for a student to save."""
        steps = self.worked.closings.get(self.declared[example].serial, ())
        return [step for step in steps if step.name != "saving"]
