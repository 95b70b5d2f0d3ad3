"""A solution's steps as mystmd's own nodes, which its sites and all its exports know."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from sphinx_uncertainty.files import write_if_changed
from sphinx_uncertainty.grading.feedback.steps import mathml_of
from sphinx_uncertainty.hosts.mystmd.marks import SCRATCH, Node
from sphinx_uncertainty.solution.base.blocks import (
    Block,
    Display,
    Inline,
    Listing,
    Math,
    Phrase,
    Picture,
    Step,
    Table,
    aligned,
)


def parent(kind: str, *children: Node, **more: object) -> Node:
    return {"type": kind, "children": list(children), **more}


def inline_node(piece: Inline) -> Node:
    if isinstance(piece, Math):
        return _math("inlineMath", piece.tex)
    return {"type": "text", "value": piece.text}


def _math(kind: str, tex: str) -> Node:
    """mystmd has drawn the page's own mathematics by now, and a site shows only what is drawn."""
    return {"type": kind, "value": tex, "html": mathml_of(tex, kind == "math")}


def step_nodes(steps: Iterable[Step]) -> Iterator[Node]:
    for step in steps:
        if step.title:
            yield parent("paragraph", parent("strong", *map(inline_node, step.title)))
        yield from filter(None, map(_block, step.blocks))


def _block(block: Block) -> Node | None:
    if isinstance(block, Display):
        return _math("math", aligned(block.rows)) | {"enumerated": False}
    if isinstance(block, Listing):
        items = (parent("listItem", *map(inline_node, item)) for item in block.items)
        return parent("list", *items, ordered=False, spread=False)
    if isinstance(block, Table):
        head = [_row(block, block.head, header=True)] if block.head else []
        return parent("table", *head, *(_row(block, cells) for cells in block.rows))
    if isinstance(block, Picture):
        return _figure(block)
    content = [*map(inline_node, block.content)]
    if block.style in ("answer", "fault"):
        return parent("blockquote", parent("paragraph", parent("strong", *content)))
    return None if block.style == "screen" else parent("paragraph", *content)


def _row(table: Table, cells: tuple[Phrase, ...], header: bool = False) -> Node:
    sides = ("left" if side == "l" else "right" for side in table.align)
    return parent(
        "tableRow",
        *(
            parent("tableCell", *map(inline_node, cell), align=side, header=header)
            for cell, side in zip(cells, sides, strict=True)
        ),
    )


def _figure(picture: Picture) -> Node:
    """As PNG, the one format that sites, LaTeX, Typst and Word all take without a converter."""
    from sphinx_uncertainty.solution.export.drawing import draw  # It loads Matplotlib.

    content = draw(picture, "png")
    file = Path(SCRATCH, f"figure-{hashlib.sha256(content).hexdigest()[:16]}.png")
    write_if_changed(file, content)
    return {"type": "image", "url": f"/{file.as_posix()}", "alt": picture.alt}
