"""What a finished solution is made of: plain data that any output format can lay out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx_uncertainty.solution.base.plots import Plot


@dataclass(frozen=True)
class Text:
    text: str


class WithNumbers(Text):
    """Typed text whose numbers take the course's decimal mark, as those of a given do."""


# Never changed, but a page makes so many that freezing them, or rows, would slow it.
@dataclass(slots=True, unsafe_hash=True)
class Math:
    """One piece of mathematics, as ASCII TeX that needs only amsmath, and as Unicode text."""

    tex: str
    text: str

    def __add__(self, other: Math) -> Math:
        return Math(self.tex + other.tex, self.text + other.text)


@dataclass(slots=True, unsafe_hash=True)
class Struck(Math):
    """A number that is struck out. Its brackets say so where a format can't draw the line."""

    @staticmethod
    def of(number: Math) -> Struck:
        return Struck(f"({number.tex})", f"({number.text})")


@dataclass(slots=True, unsafe_hash=True)
class Field(Math):
    """A blank to fill in. Where a format has no fields, it is the mathematics for a ruled line."""

    name: str
    #: "cell", "line", "prose", "working", "image", "button" or "hidden".
    kind: str
    label: str
    #: What is filled in already; for a button, what to say if it fails.
    value: str
    #: It takes a measurement, which a student is told of if they leave it blank.
    measured: bool = False
    #: For a cell in a column: a name shared by the tables that gain rows together, if any do.
    rows: str | None = None
    #: What a screen offers in place of typing: each answer as it is saved, and in words.
    choices: tuple[tuple[str, str], ...] = ()
    #: The reader checks it at once, and never hands it in.
    is_practice: bool = False


def blank(
    name: str,
    kind: str,
    label: str,
    value: str = "",
    *,
    measured: bool = False,
    rows: str | None = None,
) -> Field:
    quads = 2 if kind == "cell" else 6
    tex = r"\qquad" * quads
    ruled = rf"\underline{{{tex}}}", "_" * 4 * quads
    return Field(*ruled, name, kind, label, value, measured, rows)


Inline = Text | Math
Phrase = tuple[Inline, ...]


@dataclass(frozen=True)
class Paragraph:
    content: Phrase
    #: "answer" for the boxed result, "fault" for a marker that stands in for a number, and
    #: "screen" for what makes no sense on paper.
    style: str = ""


@dataclass(frozen=True)
class Listing:
    items: tuple[Phrase, ...]


@dataclass(slots=True, unsafe_hash=True)
class Row:
    """One row of a display: its left side, if it starts an equation, and the rest."""

    left: str
    rest: str
    #: Holds a fraction, and so needs more room from its neighbours.
    tall: bool = False
    #: The left side is too wide to stand beside the rest, and stands above it.
    hanging: bool = False


@dataclass(frozen=True)
class Display:
    """Chains of equalities, broken into rows for a page, for a phone and for a terminal."""

    rows: tuple[Row, ...]
    narrow_rows: tuple[Row, ...]
    text: str
    #: An estimate of the widest of `rows`, in em.
    width: float = 0.0


def stacked(rows: tuple[Row, ...], before: str = "", after: str = "", glue: str = "") -> str:
    """The rows as the body of an amsmath alignment. `glue` "*" keeps an equation on one page."""
    tex = ""
    for above, row in zip((None, *rows), rows, strict=False):
        if above:
            gap = 0.3 * (above.tall or row.tall) + 0.5 * bool(row.left)
            tex += r" \\" + ("" if row.left else glue) + (f"[{gap:g}ex] " if gap else " ")
        if row.hanging:
            tex += rf"{before}&{row.left}{after} \\{glue} {before}&{row.rest}{after}"
        else:  # After the row break, TeX would read an opening square bracket as a length.
            tex += f"{before}{'{}' * row.left.startswith('[')}{row.left} &{row.rest}{after}"
    return tex


def aligned(rows: tuple[Row, ...]) -> str:
    if len(rows) == 1 and not rows[0].hanging:
        return f"{rows[0].left} {rows[0].rest}"
    return rf"\begin{{aligned}} {stacked(rows)} \end{{aligned}}"


def unaligned(rows: tuple[Row, ...]) -> list[str]:
    """The rows as equations that stand alone, each with its left side. What is too long runs on."""
    lines, lead = [], ""
    for row in rows:
        if row.hanging:
            lines.append(row.left)
            lead = r"\quad {}"
        elif row.left:
            lead = row.left
        lines.append(f"{lead} {row.rest}" if row.left or row.rest.startswith("=") else row.rest)
    return lines


@dataclass(frozen=True)
class Table:
    head: tuple[Phrase, ...]
    rows: tuple[tuple[Phrase, ...], ...]
    #: "l" or "r" for each column.
    align: str
    #: An estimate in em, from which a page picks a type size.
    width: float


@dataclass(frozen=True)
class Picture:
    plot: Plot
    #: The words for each label that the plot names.
    words: tuple[tuple[str, Phrase], ...]
    alt: str
    #: The axes' numbers have a decimal comma.
    comma: bool = False


Block = Paragraph | Listing | Display | Table | Picture


@dataclass(frozen=True)
class Step:
    name: str
    title: Phrase
    blocks: tuple[Block, ...]


def for_practice(step: Step) -> Step:
    """The step, with each of its blanks marked as practice."""

    def marked(*phrases: Phrase) -> tuple[Phrase, ...]:
        return tuple(
            tuple(replace(p, is_practice=True) if isinstance(p, Field) else p for p in phrase)
            for phrase in phrases
        )

    def block(each: Block) -> Block:
        if isinstance(each, Paragraph):
            return replace(each, content=marked(each.content)[0])
        if isinstance(each, Table):
            return replace(each, rows=tuple(marked(*row) for row in each.rows))
        return Listing(marked(*each.items)) if isinstance(each, Listing) else each

    return replace(step, blocks=tuple(map(block, step.blocks)))


def unbroken_runs(phrase: Phrase) -> list[Phrase]:
    """Its pieces, with brackets moved to the mathematics beside them.

    A browser may break a line on either side of a formula, even next to a bracket.
    """
    runs: list[Phrase] = [(piece,) for piece in phrase]
    for at, piece in enumerate(phrase):
        if type(piece) is not Math:
            continue
        if at and isinstance(before := runs[at - 1][0], Text) and before.text.endswith("("):
            runs[at - 1], runs[at] = (Text(before.text[:-1]),), (Text("("), piece)
        for after in phrase[at + 1 : at + 2]:
            if isinstance(after, Text) and after.text.startswith(")"):
                runs[at], runs[at + 1] = (*runs[at], Text(")")), (Text(after.text[1:]),)
    return [run for run in runs if run[0].text or not isinstance(run[0], Text)]


def plain(phrase: Phrase) -> str:
    return "".join(piece.text for piece in phrase)
