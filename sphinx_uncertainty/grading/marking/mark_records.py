"""What an answer earned, and why."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from sphinx_uncertainty.faults import printable
from sphinx_uncertainty.language.problems import Scheme
from sphinx_uncertainty.language.units.model import ONE, Unit
from sphinx_uncertainty.solution.reporting.accepted_ranges import Windows

PARTS = ("value", "uncertainty", "unit", "digits")
_LONGEST_QUOTE = 400


@dataclass(frozen=True)
class Figures:
    """In the key's unit: what is right for this student, and what they typed if that is wrong."""

    right: Windows
    #: The value and the ±, where the value is wrong in no known way.
    unexplained: tuple[float, float] | None = None


@dataclass(frozen=True)
class Mark:
    points: float
    possible: float
    diagnoses: tuple[str, ...] = ()
    typed: str = ""
    #: Why it needs review, for the instructor.
    note: str = ""
    #: What there is to tell the student besides the parts, by the feedback template's names.
    remarks: tuple[str, ...] = ()
    #: The parts that were earned; None for an answer that wasn't marked part by part.
    parts: tuple[str, ...] | None = None
    #: The windows that were applied, in the unit in which the answer was read.
    windows: Windows | None = None
    unit: Unit = ONE
    #: The spelling that was marked, where that isn't the one that was typed.
    read_as: str = ""
    #: It was readable only beside the key.
    guessed: bool = False
    #: For a list: the mark of each row or case, by its number.
    items: tuple[tuple[int, Mark], ...] = ()
    #: The right verdict, or the improvements that would do, where one of these was asked.
    expected: str = ""
    figures: Figures | None = None
    #: The right answer, where that is an expression or a percentage alone.
    answer: str = ""
    #: How many significant figures the answer must have, where they are asked for.
    significant: int = 0

    @property
    def review(self) -> bool:
        return bool(self.note)

    @property
    def is_full(self) -> bool:
        return self.points >= self.possible - 1e-5

    @property
    def lost_value(self) -> bool:
        is_wrong = self.parts is not None and "value" not in self.parts
        return is_wrong or any(each.lost_value for _, each in self.items)

    def shares(self, scheme: Scheme) -> dict[str, float]:
        """By part, as in the rubric: with no uncertainty to give, its share goes to another."""
        shares, earned = {part: getattr(scheme, part) for part in PARTS}, self.parts or ()
        heir = "digits" if self.significant else "value"
        is_exact = self.windows and not self.windows.uncertainty.high
        # A needless ± on the right value loses that share alone.
        if is_exact and (heir in earned) == ("uncertainty" in earned):
            shares[heir] += shares.pop("uncertainty")
        return {part: share for part, share in shares.items() if share}

    def doubted(self, note: str, *remarks: str) -> Mark:
        notes = "; ".join(dict.fromkeys(filter(None, [self.note, note])))
        return replace(self, note=notes, remarks=tuple(dict.fromkeys([*self.remarks, *remarks])))


@dataclass(frozen=True)
class Marks:
    student: str
    #: The automatic questions, in order.
    answers: dict[str, Mark]
    #: What is wrong with each of the student's own measurements that has something wrong.
    flags: dict[str, str] = field(default_factory=dict)
    #: The numbers that they are taken to have been given.
    givens: dict[str, str] = field(default_factory=dict)

    @property
    def points(self) -> float:
        return round(sum(each.points for each in self.answers.values()), 6)

    @property
    def possible(self) -> float:
        return round(sum(each.possible for each in self.answers.values()), 6)


def shortened(cell: str) -> str:
    """As much of a cell as is worth quoting, in characters that any file can hold."""
    text = cell.strip()
    return printable(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def summed(items: list[tuple[int, Mark]], possible: float, word: str) -> Mark:
    """The mark of a list. `word` is what a note calls one of its items."""
    marks = [mark for _, mark in items]
    notes = [f"{word} {number}: {mark.note}" for number, mark in items if mark.note]
    return Mark(
        round(possible * sum(each.points / each.possible for each in marks) / len(marks), 6),
        possible,
        tuple(dict.fromkeys(name for each in marks for name in each.diagnoses)),
        note=shortened("; ".join(notes)),
        remarks=("blank",) if all("blank" in each.remarks for each in marks) else (),
        guessed=any(each.guessed or "unreadable" in each.remarks for each in marks),
        items=tuple(items),
    )
