"""A worked page as plain data, which can be stored and laid out without loading the engine."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from sphinx_uncertainty.faults import Fault

if TYPE_CHECKING:
    from sphinx_uncertainty.solution.base.blocks import Math, Step

NUMBER = "{number}"
#: The checksums of the explanations that have been given, and the key of what a ± is.
Explained = tuple[tuple[int, ...], str]


@dataclass(frozen=True)
class Report:
    """What each role prints for a quantity."""

    result: Math
    value: Math
    uncertainty: Math
    #: None for a value of zero.
    relative: Math | None


@dataclass(frozen=True)
class PlacedFault:
    """A warning or a note, at the author's line."""

    file: str
    line: int
    fault: Fault
    message: str
    #: The directive was worked all the same.
    is_doubt: bool = False

    def as_note(self) -> str:
        """The line that a build prints for a note."""
        kind = self.fault.name.lower()
        return f"{self.file}:{self.line}: NOTE: {self.message} [uncertainty.{kind}]"


@dataclass(frozen=True)
class Audience:
    """Whom, or what, a page is worked for."""

    #: The student edition, which holds no answer to a problem.
    handout: bool = False
    #: Whose variant the project is.
    student: str = ""
    #: Fold the solutions of examples that don't say otherwise.
    fold: bool = False
    #: Record every row of a column, which is slow, and which only `results.json` needs.
    all_rows: bool = True
    #: The student's name, if the roster has it.
    name: str = ""
    #: Record each quantity, as for `results.json`. A class's pages need no records.
    records: bool = True
    #: Only the working is read, as in feedback: no rubric, name line, note on marks or role.
    steps_only: bool = False
    #: The key to these numbers is worked too, and reports the doubts about what a handout hides.
    with_key: bool = False

    @property
    def whose(self) -> str:
        """For the foot of a printed page."""
        return f"{self.name} ({self.student})" if self.name and self.student else self.student


@dataclass
class WorkedPage:
    #: The steps that stand in for each directive, by its serial.
    steps: dict[int, list[Step]] = field(default_factory=dict)
    #: The doubts to show beside a directive's steps, unless their warnings are suppressed.
    doubts: dict[int, list[tuple[Fault, Step]]] = field(default_factory=dict)
    #: What a handout prints of each given, and the `words_sum` of each numbered question, by id.
    givens: dict[str, str] = field(default_factory=dict)
    #: Each example's caption, in which NUMBER keeps the place of its number.
    captions: dict[int, str] = field(default_factory=dict)
    #: The steps that end a problem, and those that open a page, with its first problem's serial.
    closings: dict[int, list[Step]] = field(default_factory=dict)
    opening: tuple[int, list[Step]] | None = None
    #: The words to click, for each directive whose steps are folded until then.
    folds: dict[int, str] = field(default_factory=dict)
    #: What the page had explained before each example, for a reader who works that one again.
    explained: dict[int, Explained] = field(default_factory=dict)
    #: What each `qty` role prints.
    typed: dict[int, Math] = field(default_factory=dict)
    #: The ids of the quantities that have a result for each row, and so no report.
    columns: set[str] = field(default_factory=set)
    reports: dict[str, Report] = field(default_factory=dict)
    #: The page's part of `results.json`: its sections, each by name.
    records: dict[str, dict[str, Any]] = field(default_factory=dict)
    warnings: list[PlacedFault] = field(default_factory=list)
    #: The doubts that fail nothing. They go to the build's output, and never to the page.
    notes: list[PlacedFault] = field(default_factory=list)
    #: The names of its figures' files, without their suffixes, once they are asked for.
    figures: frozenset[str] | None = None

    def shown(self, serial: int, is_suppressed: Callable[[Fault], bool]) -> list[Step]:
        """A directive's steps, below the doubts about it."""
        doubts = [step for fault, step in self.doubts.get(serial, ()) if not is_suppressed(fault)]
        return [*doubts, *self.steps.get(serial, ())]
