"""Reads the text that a template wrote as blocks.

A template is plain text. A blank line ends a paragraph, and a paragraph may start with "# " (the
step's title), "! " (the boxed answer), "@ " (on screens only) or "- " (list items). A line that
starts with "? " is an explanation, which `explanations` keeps or drops before the text gets here.
Mathematics, tables and the author's own text pass through it as opaque tokens, so nothing in them
is ever read as markup.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import Any

from sphinx_uncertainty.language.formulas.expressions import Expression
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.solution.base.blocks import (
    Block,
    Inline,
    Listing,
    Math,
    Paragraph,
    Phrase,
    Picture,
    Table,
    Text,
    blank,
    plain,
)
from sphinx_uncertainty.solution.base.plots import Plot
from sphinx_uncertainty.solution.equations.amounts import PERCENT, Amount
from sphinx_uncertainty.solution.equations.line_breaking import displays
from sphinx_uncertainty.solution.equations.lines import Line
from sphinx_uncertainty.solution.equations.notation import (
    as_numeral,
    numeral_math,
    tex_width,
    unit_math,
)
from sphinx_uncertainty.solution.equations.typesetting import inline
from sphinx_uncertainty.solution.wording.locales import Locale
from sphinx_uncertainty.solution.wording.localising import local_math

TOKEN = re.compile("\ue000([0-9]+)\ue001")
_GUTTER = 1.0
_HELD = (Expression, Math, Line, Plot)
_SPACE = Text(" ")
_STYLES = {"! ": "answer", "@ ": "screen"}


class Slots:
    """The things that stand behind the tokens of one step."""

    def __init__(self, locale: Locale) -> None:
        self.locale = locale
        self.held: list[Any] = []
        #: The figures that stand by themselves in a sentence or a table.
        self.placed: list[Amount] = []

    def hold(self, thing: object) -> str:
        self.held.append(thing)
        return f"\ue000{len(self.held) - 1}\ue001"

    def wrap(self, fact: object) -> object:
        if fact is None or type(fact) in (str, bool, int):
            return fact
        if isinstance(fact, Text):
            return self.hold(fact) if fact.text else ""
        if isinstance(fact, Unit):
            return self.hold(unit_math(fact)) if fact else None
        if isinstance(fact, _HELD):
            return self.hold(fact)
        if isinstance(fact, Mapping):
            return {name: self.wrap(each) for name, each in fact.items()}
        return [self.wrap(each) for each in fact] if isinstance(fact, list | tuple) else fact

    def table(self, rows: Sequence[Mapping[str, object]], left: int = 1, **heads: str) -> str:
        """The named columns, under these heads, less any that is empty in every row."""
        head, columns, align = [], [], ""
        for position, (name, title) in enumerate(heads.items()):
            cells = ["" if row.get(name) is None else str(row[name]) for row in rows]
            if any(cells):
                unit, column = self._column(cells)
                # Each helper holds just one thing, so that a remembered text's tokens stay right.
                suffix: Phrase = (Text(" ("), unit, Text(")")) if unit else ()
                head.append(_trimmed([*self.phrase(title), *suffix]))
                columns.append(column)
                align += "l" if position < left else "r"
        width = sum(
            _GUTTER + max(map(phrase_width, (title, *column)))
            for title, column in zip(head, columns, strict=True)
        )
        return self.hold(Table(tuple(head), tuple(zip(*columns, strict=True)), align, width))

    def by_columns(self, columns: Sequence[tuple[str, Sequence[object]]]) -> str:
        """The same, from each column's head and cells."""
        heads = {f"column{n}": head for n, (head, _) in enumerate(columns)}
        rows = [
            dict(zip(heads, row, strict=True)) for row in zip(*(c for _, c in columns), strict=True)
        ]
        return self.table(rows, 0, **heads)

    def _column(self, cells: list[str]) -> tuple[Math | None, list[Phrase]]:
        """A unit that every cell has is taken out, to stand in the head."""
        matches = [TOKEN.fullmatch(cell) for cell in cells]
        amounts = [a for m in matches if m and isinstance(a := self.held[int(m[1])], Amount)]
        if len(amounts) == len(cells) and len({each.unit.factors for each in amounts}) == 1:
            unit = amounts[0].unit
            if unit and unit != PERCENT and not any(each.spelling for each in amounts):
                self.placed += amounts
                numbers = (each.numeral or as_numeral(each.shown) for each in amounts)
                return unit_math(unit), [(numeral_math(number),) for number in numbers]
        return None, [self.phrase(cell) for cell in cells]

    def grid(self, items: Sequence[str]) -> str:
        """A table without a head, filled row by row, and narrow enough for a phone."""
        cells = [self.phrase(item) for item in items]
        each = _GUTTER + max(map(phrase_width, cells))
        columns = max(1, min(5, len(cells), int(24 // each)))
        cells += [()] * (-len(cells) % columns)
        rows = tuple(tuple(cells[at : at + columns]) for at in range(0, len(cells), columns))
        return self.hold(Table((), rows, "r" * columns, each * columns))

    def button(self, action: str, label: str, failure: str) -> str:
        return self.hold(blank(action, "button", label, failure))

    def choose(self, name: str, label: str, **choices: str) -> str:
        """A blank that a screen shows as a list of these choices."""
        return self.hold(replace(blank(name, "line", label), choices=tuple(choices.items())))

    def question(self, name: str, words: str) -> str:
        """Not shown, but kept in the page for its script to ask."""
        return self.hold(blank(name, "hidden", "", words))

    def picture(self, plot: str, alt: str, **words: str) -> str:
        (drawn,) = self._pieces(plot)
        phrases = tuple((key, self.phrase(text)) for key, text in words.items())
        said = (local_math(p, self.locale) if isinstance(p, Math) else p for p in self.phrase(alt))
        return self.hold(Picture(drawn, phrases, plain(tuple(said))))

    def _pieces(self, text: str) -> Iterator[Any]:
        for part in _split(text):
            thing = self.held[part] if isinstance(part, int) else part
            if isinstance(thing, Amount):
                self.placed.append(thing)
            yield inline(thing) if isinstance(thing, Expression) else thing

    def phrase(self, text: str) -> Phrase:
        pieces = [p for p in self._pieces(text) if isinstance(p, Inline)]
        if len(pieces) == 1 and isinstance(pieces[0], Math) and pieces[0].text:
            return (pieces[0],)
        return _trimmed(pieces)

    def blocks(self, paragraph: str) -> list[Block]:
        if paragraph.startswith("- "):
            items = re.split(r"^\s*- ", paragraph, flags=re.MULTILINE)[1:]
            return [Listing(tuple(map(self.phrase, items)))]
        if style := _STYLES.get(paragraph[:2]):
            return [Paragraph(self.phrase(paragraph[2:]), style)]
        blocks: list[Block] = []
        pieces = list(self._pieces(paragraph))
        # A space between two equations or tables is only the template's line break.
        solid = [
            piece
            for before, piece in zip([None, *pieces], pieces, strict=False)
            if isinstance(before, Inline) or piece != _SPACE
        ]
        for kind, run in groupby(solid, lambda p: Text if isinstance(p, Inline) else type(p)):
            if kind is Line:
                blocks += displays(list(run))
            elif kind is not Text:
                blocks += run
            elif phrase := _trimmed(list(run)):
                blocks.append(Paragraph(phrase))
        return blocks


@lru_cache(maxsize=2000)
def _split(text: str) -> tuple[int | Text, ...]:
    """Text, and the number of each token in it."""
    parts = enumerate(TOKEN.split(re.sub(r"[ \t\r\n]+", " ", text)))
    return tuple(int(part) if position % 2 else Text(part) for position, part in parts if part)


def _trimmed(pieces: list[Text | Math]) -> Phrase:
    """Join neighbouring text, and drop the spaces at both ends."""
    joined: list[Text | Math] = []
    for piece in pieces:
        if isinstance(piece, Text) and joined and isinstance(joined[-1], Text):
            piece = Text(joined.pop().text + piece.text)
        joined.append(piece)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        if joined and isinstance(joined[end], Text) and joined[end].text[end:][:1] == " ":
            joined[end] = Text(strip(joined[end].text, " "))
    return tuple(piece for piece in joined if piece.text)


def phrase_width(phrase: Phrase) -> float:
    """In em. Long text wraps."""
    return sum(
        tex_width(piece.tex) if isinstance(piece, Math) else 0.48 * min(len(piece.text), 32)
        for piece in phrase
    )
