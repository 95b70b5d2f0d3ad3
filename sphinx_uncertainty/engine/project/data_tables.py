"""The table of an `unc:data`, and the columns that its option `columns` declares."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path

from sphinx_uncertainty.faults import UncertaintyError, data_error
from sphinx_uncertainty.language.columns import Reference, take_reference
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.words.names import NAME, read_name
from sphinx_uncertainty.language.words.numerals import normalise
from sphinx_uncertainty.tables import Column, ReadOptions, Table, read_file, read_lines
from sphinx_uncertainty.tables.columns.size_columns import size_columns

#: "Length L" and "Period, T_0": a description, and then a symbol.
_DESCRIBED = re.compile(r"(.{3,}?),? (Δ?[^\W\d_](?:_\w+|\d+)?)")
#: "1st run" and "20 swings", whose number can't start a name.
_NUMBERED = re.compile(r"([0-9]+)(?:st|nd|rd|th|\.)? ?([^\W\d].*)")


def read_table(declaration: Declaration, page: Sequence[Declaration]) -> Table:
    """Where a file holds several tables, the names that its page asks for choose one."""
    if not declaration.argument.strip():
        raise UncertaintyError('unc:data needs a name for the table, as in "unc:data:: runs"')
    name, file = read_name(declaration.argument), declaration.option("file")
    options = ReadOptions(**{f.name: declaration.option(f.name) for f in fields(ReadOptions)})
    if bool(file) == bool(declaration.body):
        state = "both a file and rows of its own; keep one" if file else "no rows"
        fix = "" if file else "; indent them below the directive, or name a :file:"
        raise data_error(f"the table {name} has {state}{fix}")
    wanted = None if declaration.option("columns") is not None else _wanted(declaration, page)
    if file:
        table = read_file(Path(declaration.path), options, file.strip(), wanted)
    else:
        texts, numbers = zip(*((line.text, line.number) for line in declaration.body), strict=True)
        table = read_lines(texts, options, name, numbers, wanted)
    named = any(column.name for column in table.columns if column.is_numeric)
    if declaration.option("columns") is not None and not named:
        raise data_error(
            f"{table.name} has no header that names its columns; add one, or replace :columns: "
            f'with lines like "unc:column:: L = {name}[#1]"'
        )
    return table


def _wanted(data: Declaration, page: Sequence[Declaration]) -> list[str]:
    """The headers that are asked of a table by the directives on its page that can see it."""
    name = data.argument.strip()
    boxes = {each.serial: each for each in page if each.kind is Kind.EXAMPLE}
    title = boxes[data.example].option("name") if data.example is not None else None
    holders = {d.example for d in page if d.kind is Kind.DATA and d.argument.strip() == name}

    def sees(example: int | None) -> bool:
        if example is None or example in holders:
            return example == data.example
        uses = (boxes[example].option("uses") or "").replace(",", " ").split()
        return (title or "").strip() in uses or sees(boxes[example].example)

    users = [each for each in page if sees(each.example)]
    return list(dict.fromkeys(r.header for user in users for r, _ in references(user, name)))


def texts_of(user: Declaration) -> list[str]:
    """Everything that a directive says, in which it may name a column."""
    texts = [user.argument, *(value for _, value in user.options), *(n.text for n in user.body)]
    return [] if user.kind is Kind.DATA else [normalise(text) for text in texts]


def references(user: Declaration, table: str) -> Iterator[tuple[Reference, str]]:
    """Each of a directive's references to a table of this name, with the text that follows it."""
    for text in texts_of(user):
        for found in re.finditer(rf"\b{re.escape(table)} ?\[", text):
            with suppress(UncertaintyError):  # The directive itself reports it.
                reference, rest = take_reference(text[found.start() :])
                if reference:
                    yield reference, rest


def declare_columns(data: Declaration, table: Table, taken: Collection[str]) -> list[Declaration]:
    """An `unc:column` for each column of numbers, but for the names that are `taken`."""
    source = read_name(data.argument)
    shared = tuple(each for each in data.options if each[0] not in data.kind.spec.options)
    columns = [column for column in table.columns if column.is_numeric]
    sizes = {each.owner: each for each in size_columns(columns) if each.is_sure}
    columns = [each for each in columns if all(each is not s.column for s in sizes.values())]
    declared = []
    for column, (name, label) in zip(columns, _names(columns), strict=True):
        if name and name not in taken:
            own = sizes[column].typed(source) if column in sizes else ""
            declared.append(
                replace(
                    data,
                    kind=Kind.COLUMN,
                    argument=f"{name} = {source}[#{column.number}]{own}",
                    options=(*shared, ("label", label)) if label else shared,
                    body=(),
                    path="",
                )
            )
    return declared


def _number_last(name: str) -> str:
    name = name.partition(", ")[0].rstrip(".")
    return f"{match[2]} {match[1]}" if (match := _NUMBERED.fullmatch(name)) else name


def _names(columns: list[Column]) -> list[tuple[str, str]]:
    """Each column's name and label. The name is empty if the header can't make one."""
    described = [_DESCRIBED.fullmatch(column.name) for column in columns]
    short = [m[2] if m else column.name for m, column in zip(described, columns, strict=True)]
    names = []
    for column, match in zip(columns, described, strict=True):
        if match and short.count(match[2]) == 1:
            name, label = match[2], match[1]
        else:
            name, label = re.sub(r"[ .-]+", "_", _number_last(column.name)), ""
        names.append((read_name(name) if re.fullmatch(NAME, name) else "", label))
    # Runs side by side repeat their headers, and so are numbered from the left.
    plain = [name for name, _ in names]
    return [
        (f"{name}_{plain[: at + 1].count(name)}" if name and plain.count(name) > 1 else name, label)
        for at, (name, label) in enumerate(names)
    ]
