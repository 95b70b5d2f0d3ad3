"""Whatever a page declares, it is worked or refused, and what it prints can be published."""

import json

import pytest
import typing_slips as typed
from pages import work

from sphinx_uncertainty.mathml.convert import page_converter, to_mathml
from sphinx_uncertainty.solution.blocks import Display, Listing, Math, Paragraph, Table, aligned


def mathematics(block):
    match block:
        case Display(rows, narrow_rows):
            return [aligned(rows), aligned(narrow_rows)]
        case Paragraph(content):
            phrases = [content]
        case Listing(items):
            phrases = items
        case Table(head, rows):
            phrases = [cell for row in (head, *rows) for cell in row]
        case _:
            phrases = [phrase for _, phrase in block.words]
    return [piece.tex for phrase in phrases for piece in phrase if isinstance(piece, Math)]


def publishable(source):
    page = work(source)
    assert not [warning for warning in page.warnings if "please report this" in warning]
    json.dumps(page.records, allow_nan=False)
    converter = page_converter({})
    for tex in {tex for step in page.steps for block in step.blocks for tex in mathematics(block)}:
        assert tex.isascii()
        to_mathml(converter, tex, display=True)


@pytest.mark.parametrize(
    ("pages", "examples"),
    [(typed.FORMULA_PAGES, 150), (typed.TABLE_PAGES, 70)],
    ids=["formulas", "tables"],
)
def test_a_page_is_worked_or_refused(fuzz, pages, examples):
    fuzz(publishable, pages, examples)
