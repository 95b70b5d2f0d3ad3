"""Steps as standard docutils nodes, which every builder and theme can lay out."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import Any

from docutils import nodes
from sphinx.addnodes import tabular_col_spec
from sphinx.builders import Builder

from sphinx_uncertainty.extension.base.placeholders import SCREENS
from sphinx_uncertainty.extension.working.images import image_node
from sphinx_uncertainty.extension.writing.forms import html_field, paper_field, print_field
from sphinx_uncertainty.solution.base.blocks import (
    Block,
    Display,
    Field,
    Inline,
    Listing,
    Math,
    Phrase,
    Picture,
    Step,
    Struck,
    Table,
    aligned,
    stacked,
    unaligned,
    unbroken_runs,
)

_PHONE_TABLE = 24
WORD, TYPST = "unc-word", "unc-typst"
_UNTYPESET = ("text", "man", "texinfo")
#: The widest table, in em, that fits an A4 page at 9, 8 and 7 pt.
_SIZES = ((48, "unc-small"), (55, "unc-smaller"), (63, "unc-smallest"))


def table_classes(table: Table) -> list[str]:
    size = next((name for widest, name in _SIZES if table.width <= widest), "unc-tiny")
    folds = table.head and len(table.align) > 4 and table.width > _PHONE_TABLE
    return ["unc-table", size, *(["unc-folding"] if folds else [])]


class Composer:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.on_screen = builder.name in SCREENS
        self.typesets = builder.format not in _UNTYPESET

    def steps(self, steps: Iterable[Step], document: str) -> list[nodes.Node]:
        composed: list[nodes.Node] = []
        for step in steps:
            box = nodes.container(classes=["unc-step", f"unc-step-{step.name}"])
            if step.title:
                title = nodes.paragraph("", "", nodes.strong("", "", *self.phrase(step.title)))
                box += nodes.container("", title, classes=["unc-heading"])
            for block in step.blocks:
                box += self.block(block, document)
            composed.append(box)
        return composed

    def folded(self, words: str | None, content: list[nodes.Node]) -> list[nodes.Node]:
        if not (words and content and self.on_screen):
            return content
        opening = f'<details class="unc-fold"><summary>{escape(words)}</summary>'
        return [
            nodes.raw("", opening, format="html"),
            *content,
            nodes.raw("", "</details>", format="html"),
        ]

    def phrase(self, phrase: Phrase) -> list[nodes.Node]:
        if not self.on_screen:
            return [self.inline(piece) for piece in phrase]
        return [
            nodes.inline("", "", *map(self.inline, run), classes=["unc-unbroken"])
            if len(run) > 1
            else self.inline(run[0])
            for run in unbroken_runs(phrase)
        ]

    def inline(self, piece: Inline) -> nodes.Node:
        if isinstance(piece, Field):
            if self.builder.name in (WORD, TYPST):
                return print_field(piece)
            return (
                html_field(piece)
                if self.on_screen
                else paper_field(piece, self.builder.format == "latex")
            )
        if isinstance(piece, Struck):
            return nodes.inline("", piece.text, classes=["unc-struck"])
        if isinstance(piece, Math) and self.typesets:
            return nodes.math(piece.tex, piece.tex, **self.described(piece.text))
        return nodes.Text(piece.text)

    def described(self, text: str) -> dict[str, Any]:
        """A tagged PDF needs words for each formula."""
        return {"alt": " ".join(text.split())} if self.builder.name == TYPST else {}

    def paragraph(self, phrase: Phrase) -> nodes.paragraph:
        return nodes.paragraph("", "", *self.phrase(phrase))

    def block(self, block: Block, document: str) -> list[nodes.Node]:
        if isinstance(block, Display):
            return self.display(block, document)
        if isinstance(block, Table):
            return [self.table(block)]
        if isinstance(block, Listing):
            return [nodes.container("", *map(self.paragraph, block.items), classes=["unc-listing"])]
        if isinstance(block, Picture):
            image = image_node(block, self.builder, document)
            return [nodes.container("", image, classes=["unc-figure"])]
        if block.style == "screen" and not self.on_screen:
            return []
        paragraph = self.paragraph(block.content)
        return [
            nodes.container("", paragraph, classes=[f"unc-{block.style}"])
            if block.style
            else paragraph
        ]

    def display(self, display: Display, document: str) -> list[nodes.Node]:
        def math(tex: str, *classes: str, nowrap: bool = False) -> nodes.math_block:
            node = nodes.math_block(tex, tex, docname=document, number=None, label=None)
            node.attributes |= self.described(display.text)
            node["nowrap"] = node["no-wrap"] = nowrap
            node["classes"] = ["unc-display", *classes, "no-search"]  # Or "times" finds every page.
            return node

        if not self.typesets:
            return [nodes.literal_block(display.text, display.text, language="text")]
        if self.builder.format == "latex":  # Flush left, and free to break across pages.
            rows = stacked(display.rows, before=r"\quad ", after=" &&", glue="*")
            return [math(rf"\begin{{flalign*}} {rows} \end{{flalign*}}", nowrap=True)]
        if self.builder.name == WORD:
            return [math(line) for line in unaligned(display.rows)]
        if self.builder.name == "epub":
            return [math(aligned(display.narrow_rows))]
        if not self.on_screen or display.narrow_rows == display.rows:
            return [math(aligned(display.rows))]
        # The stylesheet shows one of the two, by the width that the page has.
        return [
            math(aligned(display.rows), "unc-wide"),
            math(aligned(display.narrow_rows), "unc-narrow"),
        ]

    def table(self, table: Table) -> nodes.container:
        def row(cells: tuple[Phrase, ...]) -> nodes.row:
            return nodes.row(
                "",
                *(
                    nodes.entry(
                        "", self.paragraph(cell), classes=["unc-number"] if side == "r" else []
                    )
                    for cell, side in zip(cells, table.align, strict=True)
                ),
            )

        group = nodes.tgroup(cols=len(table.align))
        for column in zip(*filter(None, (table.head, *table.rows)), strict=True):
            longest = max(sum(len(piece.text) for piece in cell) for cell in column)
            group += nodes.colspec(colwidth=max(longest, 1))
        if table.head:
            group += nodes.thead("", row(table.head))
        group += nodes.tbody("", *map(row, table.rows))
        grid = nodes.table("", group, classes=["colwidths-auto", "booktabs", "nocolorrows"])
        box = nodes.container("", grid, classes=table_classes(table))
        if self.builder.format == "latex":
            grid["align"] = "left"
            box.insert(0, tabular_col_spec(spec=table.align))
        return box
