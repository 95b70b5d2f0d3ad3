"""A table, and which of its columns a name means."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from sphinx_uncertainty.faults import UncertaintyError, data_error, did_you_mean, quoted
from sphinx_uncertainty.language.words.numerals import normalise
from sphinx_uncertainty.tables.cells.headers import read_heading
from sphinx_uncertainty.tables.columns.column import Column
from sphinx_uncertainty.tables.extent import Extent

_LISTED = 20


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: tuple[Column, ...]
    length: int
    #: Sentences on where it may differ from what its file shows: hidden rows, another sheet.
    remarks: tuple[str, ...] = ()
    extent: Extent = field(default_factory=Extent)
    #: What was read in one way, but could be read in another.
    doubts: tuple[UncertaintyError, ...] = ()
    #: The columns that are its own, counted from 0, if another table stands beside it.
    panel: range | None = None
    #: A clause that says where else in the file a name stands, if it does.
    advice: Callable[[str], str] | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        """What was not read as data, and the remarks, as English sentences."""
        left = self.extent.left
        return (left.sentence, *self.remarks) if left else self.remarks

    @property
    def own_columns(self) -> tuple[Column, ...]:
        return self.columns[self.panel.start : self.panel.stop] if self.panel else self.columns

    def fitting(self, query: str) -> list[Column]:
        """The columns that the strictest test finds, of those tests that find any."""
        query = normalise(query)
        if position := re.fullmatch(r"# ?([0-9]{1,9})", query):
            return [column for column in self.columns if column.number == int(position[1])]
        found = (list(filter(matches, self.columns)) for matches in _tests(query) if query)
        return next(filter(None, found), [])

    def has_exactly(self, name: str) -> bool:
        return any(c.is_numeric and normalise(name) in (c.name, c.header) for c in self.columns)

    def find(self, query: str) -> Column:
        query, found = normalise(query), self.fitting(query)
        if len(found) == 1 and found[0] not in self.own_columns:
            raise data_error(
                f"{quoted(query)} is in another table of {self.name}, beside the one that its page "
                "uses; read it with another unc:data"
            )
        if len(found) == 1:
            return found[0]
        if found:
            raise data_error(
                f"{quoted(query)} fits several columns of {self.name}: {_list(found)}; "
                f"write more of the name, or the position, such as #{found[0].number}"
            )
        names = [column.name for column in self.columns if column.name]
        hint = (self.advice(query) if self.advice else "") or did_you_mean(query, names)
        if not hint:
            way = "one of them" if names else "one by its position"
            hint = f"; choose {way}, or give the header's line in the header option"
        shown = [column for column in self.columns if column.header or column.is_numeric]
        raise data_error(
            f"{self.name} has no column {quoted(query)}; its columns are {_list(shown)}{hint}"
        )


def _tests(query: str) -> Iterator[Callable[[Column], bool]]:
    """From the strictest to the loosest. Case counts first, so that t and T can be told apart."""
    folded = query.casefold()
    yield lambda column: query == normalise(column.header)
    yield lambda column: query == column.name
    yield lambda column: folded in (normalise(column.header).casefold(), column.name.casefold())
    yield lambda column: folded in (text.casefold() for text in _texts(column))
    asked = read_heading(query)
    if asked.unit:
        yield (
            lambda column: (
                asked.unit == column.unit
                and asked.aliases[0].casefold() in (text.casefold() for text in _texts(column))
            )
        )
    yield lambda column: _has_words(column, query, r"\w+")
    yield lambda column: _has_words(column, query, r"[^\W_]+")


def _texts(column: Column) -> list[str]:
    return [normalise(text) for text in (column.name, *column.heading.aliases)]


def _has_words(column: Column, query: str, word: str) -> bool:
    def spaced(text: str) -> str:
        # Operators count as words: "T" is part of "1/T", but "1/T" is not part of "Run 1 T".
        words = re.findall(rf"{word}|[/^*+]", text.casefold())
        return f" {' '.join(words)} "

    wanted = spaced(query)
    return not wanted.isspace() and any(wanted in spaced(text) for text in _texts(column))


def _list(columns: Sequence[Column]) -> str:
    names = [
        f"#{column.number} {quoted(text) if (text := column.header or column.name) else ''}".strip()
        for column in columns[:_LISTED]
    ]
    more = len(columns) - _LISTED
    return ", ".join(names) + (f" and {more} more" if more > 0 else "")
