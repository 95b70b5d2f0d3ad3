"""Breaking a chain of equalities into rows that fit a page, a phone or a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Negation,
    Product,
    Quotient,
    Raised,
    Sum,
)
from sphinx_uncertainty.solution.base.blocks import Display, Row
from sphinx_uncertainty.solution.equations.amounts import Symbol
from sphinx_uncertainty.solution.equations.lines import Line
from sphinx_uncertainty.solution.equations.notation import text_width
from sphinx_uncertainty.solution.equations.typesetting import (
    EMPTY,
    TIMES,
    Box,
    factors_of,
    fenced,
    function_name,
    is_negative,
    needs_brackets,
    signed_terms,
    typeset,
)

#: In em: an A4 page at 12 pt or a theme's text column, and a phone that is 375 px wide.
PAGE, PHONE = 35.0, 22.0
#: A term that overruns by no more than this is kept whole: the margins or a little scroll take it.
_SLACK = 2.5
_TERMINAL = 78
_MOST_IN_A_DISPLAY = 10
_EQUALS, _INDENT = 1.4, 2.3
_IS = Box(" = ", "", _EQUALS)
_DIVIDED = Box(r" \div ", " ÷ ", 1.25)

_Chain = tuple[Box, list[tuple[Expression, Box]]]


def displays(lines: Sequence[Line]) -> list[Display]:
    """Neighbouring equations share one alignment, if their left sides are alike."""
    groups: list[list[_Chain]] = []
    for chain in map(_chain, lines):
        last = groups[-1] if groups else []
        heads = [head.width for head, _ in [*last, chain]]
        if last and len(last) < _MOST_IN_A_DISPLAY and max(heads) - min(heads) < 3:
            last.append(chain)
        else:
            groups.append([chain])
    return list(map(_display, groups))


def _display(group: list[_Chain]) -> Display:
    rows, width = _layout(group, PAGE)
    text = "\n".join([_text(head, [each for _, each in sides]) for head, sides in group])
    return Display(rows, rows if width <= PHONE else _layout(group, PHONE)[0], text, width)


def _chain(line: Line) -> _Chain:
    """The line's sides, less any that would print as the one before it."""
    head = before = typeset(line.left)
    sides = []
    for side in line.sides:
        if (each := typeset(side)).tex != before.tex:
            sides.append((side, before := each))
    return head, sides


def _layout(group: list[_Chain], width: float) -> tuple[tuple[Row, ...], float]:
    """The rows for a column of this width, and the width that they take."""
    room = width - max(head.width for head, _ in group)
    widest = max((each.width for _, sides in group for _, each in sides), default=0) + _EQUALS
    # A wide left side gets a row to itself, rather than squeeze the right sides into breaking.
    hanging = widest > room and width - room > width / 7
    placed = [
        (head, position, row)
        for head, sides in group
        for position, row in enumerate(_rows(sides, width if hanging else room) or [EMPTY])
    ]
    rows = tuple(
        Row(
            "" if position else head.tex,
            row.tex.strip(),
            row.tall or (head.tall and not position),
            hanging and not position,
        )
        for head, position, row in placed
    )
    return rows, max(row.width for _, _, row in placed) + (0 if hanging else width - room)


def _rows(chain: list[tuple[Expression, Box]], room: float) -> list[Box]:
    whole = sum(each.width + _EQUALS for _, each in chain) <= room
    rows: list[Box] = []
    broken = False
    for position, (side, each) in enumerate(chain):
        piece = _IS + each
        # When the chain takes several rows, only what is short shares one.
        short = (
            whole or each.width < 8 or (position == 1 and (each.width < 12 or rows[0].width < 6))
        )
        if rows and short and not broken and rows[-1].width + piece.width <= room:
            rows[-1] += piece
        elif broken := piece.width > room:
            first, *rest = _fill(_pieces(side, room - _INDENT), room - _INDENT)
            broken = bool(rest)
            rows += [_IS + first]
            rows += [Box(r"\quad {}", "", _INDENT) + row for row in rest]
        else:
            rows.append(piece)
    return rows


def _fill(pieces: list[Box], room: float) -> list[Box]:
    rows = [pieces[0]]
    for piece in pieces[1:]:
        if rows[-1].width + piece.width <= room:
            rows[-1] += piece
        else:
            rows.append(piece)
    return rows


def _pieces(tree: Expression, room: float, bracketed: bool = False) -> list[Box]:
    """The tree in pieces between which a row may end. Each but the first starts with a sign."""
    whole = typeset(tree)
    whole = fenced(whole) if bracketed else whole
    if whole.width <= room or not tree.children:
        return [whole]
    if whole.width <= room + _SLACK and not any(
        isinstance(node, Sum) and len(node.terms) > 1 for node in _upper(tree)
    ):
        return [whole]
    inner = room - 1.6
    if bracketed:
        return _enclosed(_pieces(tree, inner))
    if isinstance(tree, Sum | Negation):
        terms = signed_terms(tree if isinstance(tree, Sum) else Sum((tree,)))
        pieces = []
        for sign, term, loose in terms:
            *parts, last = _led(sign, _pieces(term, room - sign.width, loose))
            # A term that is broken ends its row, so that the next isn't read as part of it.
            pieces += [*parts, replace(last, width=room) if parts else last]
        return pieces
    if isinstance(tree, Product):
        return _factor_pieces(factors_of(tree), room)
    if isinstance(tree, Quotient):
        top = _pieces(tree.top, room, isinstance(tree.top, Sum) or is_negative(tree.top))
        loose = not isinstance(tree.bottom, Raised | Call | Symbol)
        return top + _led(_DIVIDED, _pieces(tree.bottom, room - _DIVIDED.width, loose))
    if isinstance(tree, Raised):
        exponent = typeset(tree.exponent, flat=True)
        return _enclosed(_pieces(tree.base, inner - 0.5), exponent)
    assert isinstance(tree, Call)
    pieces = _pieces(tree.arguments[0], inner - 1.2)
    if tree.function == "sqrt":
        return _enclosed(pieces, Box("1/2", "", 1.5))
    if tree.function == "abs":
        return _enclosed(pieces, signs=(r"\lvert", r"\rvert"))
    for argument in tree.arguments[1:]:
        pieces[-1] += Box(r",\,", "", 0.6)
        pieces += _pieces(argument, inner)
    return _led(function_name(tree.function), _enclosed(pieces))


def _upper(tree: Expression) -> list[Expression]:
    """The nodes that lie outside any fraction, where a sum offers a good place to break."""
    below = () if isinstance(tree, Quotient) else tree.children
    return [tree, *(node for child in below for node in _upper(child))]


def _factor_pieces(factors: list[Expression], room: float) -> list[Box]:
    """Runs of factors stay side by side; a × marks each place where a row may end."""
    runs: list[list[Expression]] = [[]]
    for factor in factors:
        if runs[-1] and typeset(Product((*runs[-1], factor))).width > room - TIMES.width:
            runs.append([])
        runs[-1].append(factor)
    pieces: list[Box] = []
    for run in runs:
        alone = _pieces(run[0], room - TIMES.width, needs_brackets(run[0]))
        part = alone if len(run) == 1 else [typeset(Product(tuple(run)))]
        pieces += _led(TIMES if pieces else EMPTY, part)
    return pieces


def _led(lead: Box, pieces: list[Box]) -> list[Box]:
    return [lead + pieces[0], *pieces[1:]]


def _enclosed(
    pieces: list[Box], exponent: Box | None = None, signs: tuple[str, str] = ("[", "]")
) -> list[Box]:
    """Brackets of a fixed size, since \\left and \\right can't span rows."""
    size = r"\Bigg" if any(piece.tall for piece in pieces) else r"\big"
    closing = Box(f"{size}r{signs[1]} ", "", 0.7)
    if exponent:
        closing = Box(f"{size}r{signs[1]}^{{{exponent.tex}}}", "", 0.7 + 0.72 * exponent.width)
    pieces = _led(Box(f"{size}l{signs[0]} ", "", 0.7), pieces)
    return [*pieces[:-1], pieces[-1] + closing]


def _text(head: Box, boxes: list[Box]) -> str:
    rows = [head.text]
    for each in boxes:
        longer = f"{rows[-1]} = {each.text}"
        if len(longer) > _TERMINAL and text_width(longer) > _TERMINAL and rows[-1] != head.text:
            rows.append(f"{' ' * text_width(head.text)} = {each.text}")
        else:
            rows[-1] = longer
    return "\n".join(rows)
