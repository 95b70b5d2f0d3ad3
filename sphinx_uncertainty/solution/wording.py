"""Puts a step's facts into the sentences of its Jinja template.

A template is plain text. A blank line ends a paragraph, and a paragraph may start with "# " (the
step's title), "! " (the boxed answer), "@ " (on screens only) or "- " (list items).
Mathematics, tables and the author's
own text pass through it as opaque tokens, so nothing in them is ever read as markup.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.resources import files
from itertools import groupby
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.expressions import Expression
from sphinx_uncertainty.solution.blocks import (
    Block,
    Inline,
    Listing,
    Math,
    Paragraph,
    Phrase,
    Picture,
    Step,
    Table,
    Text,
    blank,
    plain,
)
from sphinx_uncertainty.solution.bytecode import CompiledTemplates
from sphinx_uncertainty.solution.layout import displays
from sphinx_uncertainty.solution.leaves import PERCENT, Amount
from sphinx_uncertainty.solution.lines import Line
from sphinx_uncertainty.solution.locales import ENGLISH, Locale, translations
from sphinx_uncertainty.solution.localising import local_fact, local_math, local_step
from sphinx_uncertainty.solution.notation import as_numeral, numeral_math, tex_width, unit_math
from sphinx_uncertainty.solution.plots import Plot
from sphinx_uncertainty.solution.typesetting import inline, remembering

_TOKEN = re.compile("\ue000([0-9]+)\ue001")
_HELPERS = ("table", "by_columns", "grid", "picture", "button")
_Call = tuple[str, tuple[Any, ...], dict[str, Any]]
_REMEMBERED = 2000
_GUTTER = 1.0
_HELD = (Expression, Math, Line, Plot)
_SPACE = Text(" ")
_STYLES = {"! ": "answer", "@ ": "screen"}


@dataclass(frozen=True)
class Draft:
    """A step before its digits are settled: the name of its template, and what that may use."""

    name: str
    facts: Mapping[str, object] = field(default_factory=dict)


class Wording:
    def __init__(self, folders: Sequence[str] = (), locale: Locale = ENGLISH) -> None:
        """`folders` hold an author's own templates, which win over the built-in ones."""
        self.locale = locale
        built_in = str(files("sphinx_uncertainty.templates") / "steps")
        self.environment = ImmutableSandboxedEnvironment(
            loader=FileSystemLoader([*folders, built_in], encoding="utf-8-sig"),
            extensions=["jinja2.ext.i18n"],
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=CompiledTemplates(built_in, __file__),
        )
        self._rendered: dict[tuple[str, str], tuple[list[str], list[_Call]]] = {}
        self.environment.policies["ext.i18n.trimmed"] = True
        self.environment.install_gettext_translations(translations(locale), newstyle=True)  # type: ignore[attr-defined]

    def step(self, draft: Draft) -> Step:
        if self.locale == ENGLISH:
            return self._step(draft)
        facts = {name: local_fact(name, fact, self.locale) for name, fact in draft.facts.items()}
        return local_step(self._step(Draft(draft.name, facts)), self.locale)

    def _step(self, draft: Draft) -> Step:
        slots = _Slots(self.locale)
        facts = {name: slots.wrap(fact) for name, fact in draft.facts.items()}
        # With tokens in place of the numbers, most steps read as an earlier one did.
        key = draft.name, repr(facts)
        if key in self._rendered:
            paragraphs, calls = self._rendered[key]
            for helper, arguments, keywords in calls:
                getattr(slots, helper)(*arguments, **keywords)
        else:
            if len(self._rendered) > _REMEMBERED:
                self._rendered.clear()
            paragraphs, _ = self._rendered[key] = self._render(draft, facts, slots)
        title: Phrase = ()
        blocks: list[Block] = []
        with remembering():
            for paragraph in paragraphs:
                if paragraph.startswith("# "):
                    heading, _, paragraph = paragraph.partition("\n")
                    title = slots.phrase(heading[2:])
                blocks += slots.blocks(paragraph.strip())
        return Step(draft.name, title, tuple(blocks))

    def _render(
        self, draft: Draft, facts: dict[str, object], slots: _Slots
    ) -> tuple[list[str], list[_Call]]:
        """The template's paragraphs, and its calls for tables, figures and buttons."""
        calls: list[_Call] = []

        def noted(helper: str) -> Callable[..., str]:
            def call(*arguments: Any, **keywords: Any) -> str:
                calls.append((helper, arguments, keywords))
                return str(getattr(slots, helper)(*arguments, **keywords))

            return call

        try:
            template = self.environment.get_template(f"{draft.name}.jinja")
            text = template.render(facts, **{helper: noted(helper) for helper in _HELPERS})
        except Exception as error:  # An author's template can fail in any way at all.
            line = f", line {error.lineno}" if hasattr(error, "lineno") else ""
            raise UncertaintyError(
                f"the template {draft.name}.jinja{line} fails: {error}; correct it, or delete it "
                "to get the built-in wording",
                Fault.TEMPLATE,
            ) from None
        return list(filter(None, map(str.strip, re.split(r"\n\s*\n", text)))), calls


class _Slots:
    """The things that stand behind the tokens of one step."""

    def __init__(self, locale: Locale) -> None:
        self.locale = locale
        self.held: list[Any] = []

    def hold(self, thing: object) -> str:
        self.held.append(thing)
        return f"\ue000{len(self.held) - 1}\ue001"

    def wrap(self, fact: object) -> object:
        if isinstance(fact, Text):
            return self.hold(fact) if fact.text else ""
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
            _GUTTER + max(map(_width, (title, *column)))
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
        matches = [_TOKEN.fullmatch(cell) for cell in cells]
        amounts = [a for m in matches if m and isinstance(a := self.held[int(m[1])], Amount)]
        if len(amounts) == len(cells) and len({each.unit.factors for each in amounts}) == 1:
            unit = amounts[0].unit
            if unit and unit != PERCENT:
                numbers = (each.numeral or as_numeral(each.shown) for each in amounts)
                return unit_math(unit), [(numeral_math(number),) for number in numbers]
        return None, [self.phrase(cell) for cell in cells]

    def grid(self, items: Sequence[str]) -> str:
        """A table without a head, filled row by row, and narrow enough for a phone."""
        cells = [self.phrase(item) for item in items]
        each = _GUTTER + max(map(_width, cells))
        columns = max(1, min(5, len(cells), int(24 // each)))
        cells += [()] * (-len(cells) % columns)
        rows = tuple(tuple(cells[at : at + columns]) for at in range(0, len(cells), columns))
        return self.hold(Table((), rows, "r" * columns, each * columns))

    def button(self, action: str, label: str, failure: str) -> str:
        return self.hold(blank(action, "button", label, failure))

    def picture(self, plot: str, alt: str, **words: str) -> str:
        (drawn,) = self._pieces(plot)
        phrases = tuple((key, self.phrase(text)) for key, text in words.items())
        said = (local_math(p, self.locale) if isinstance(p, Math) else p for p in self.phrase(alt))
        return self.hold(Picture(drawn, phrases, plain(tuple(said))))

    def _pieces(self, text: str) -> Iterator[Any]:
        for part in _split(text):
            thing = self.held[part] if isinstance(part, int) else part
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
        for kind, run in groupby(solid, lambda p: Text if isinstance(p, Math) else type(p)):
            if kind is Line:
                blocks += displays(list(run))
            elif kind is not Text:
                blocks += run
            elif phrase := _trimmed(list(run)):
                blocks.append(Paragraph(phrase))
        return blocks


@lru_cache(maxsize=_REMEMBERED)
def _split(text: str) -> tuple[int | Text, ...]:
    """Text, and the number of each token in it."""
    parts = enumerate(_TOKEN.split(re.sub(r"[ \t\r\n]+", " ", text)))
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


def _width(phrase: Phrase) -> float:
    """In em. Long text wraps."""
    return sum(
        tex_width(piece.tex) if isinstance(piece, Math) else 0.48 * min(len(piece.text), 32)
        for piece in phrase
    )
