"""What a column is called, and its unit: from its header, or else from its cells."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from sphinx_uncertainty.faults import UncertaintyError, data_error, quoted
from sphinx_uncertainty.tables.cells.headers import (
    Heading,
    has_power_of_ten,
    is_unit,
    power_of_ten,
    read_heading,
    tidy_unit,
    without_power,
)
from sphinx_uncertainty.tables.cells.kinds import BLANK, NUMERIC, CellKind, kind_of, split_reading
from sphinx_uncertainty.tables.cells.unit_doubts import HeaderUnit, settle_unit
from sphinx_uncertainty.tables.columns.body import Body
from sphinx_uncertainty.tables.layout.delimiters import SPACES


@dataclass(frozen=True, eq=False, repr=False)
class NamedColumn:
    body: Body
    heading: Heading
    #: Counted from 1.
    number: int
    #: Whether the next column has no name of its own, and so may hold this one's unit.
    unit_beside: bool
    #: The power of ten that the author says its numbers count in.
    power: int = 0

    def __repr__(self) -> str:
        return f"<Column #{self.number} {self.header!r}>"

    @property
    def header(self) -> str:
        return self.heading.header

    @property
    def name(self) -> str:
        return read_heading(self._label).name if self._label else self.heading.name

    @property
    def mention(self) -> str:
        """What a message calls the column."""
        return quoted(self.header) if self.header else f"#{self.number}"

    @property
    def unit(self) -> str:
        return self.spelling.unit

    @cached_property
    def spelling(self) -> HeaderUnit:
        """The unit, and what else its spelling could mean."""
        return HeaderUnit("s") if self.is_time else settle_unit(self.name, self.saved_unit)

    @cached_property
    def saved_unit(self) -> str:
        if is_unit(self.heading.unit) or not self.is_numeric:
            return self.heading.unit
        return self._cell_unit or self.heading.unit or read_heading(self._label).unit

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of the filled cells are numbers or times."""
        numbers = sum(self._kinds[kind] for kind in (*NUMERIC, CellKind.STAMP))
        blanks = sum(self._kinds[kind] for kind in BLANK)
        return numbers > 0 and 2 * numbers >= self._kinds.total() - blanks

    @cached_property
    def is_time(self) -> bool:
        """Whether it holds durations, clock times or dates. A lone 1:27 among numbers is a typo."""
        stamps = self._kinds[CellKind.STAMP]
        if not stamps or not self.is_numeric:
            return False
        laps = any(re.fullmatch(r"1+:11[.,]1+", shape) for shape in self._shapes.values())
        return laps or stamps > sum(self._kinds[kind] for kind in NUMERIC)

    @property
    def is_scaled(self) -> bool:
        return not self.is_time and has_power_of_ten(f"{self.header} {self.unit}")

    @property
    def plain_unit(self) -> str:
        """Its unit, less any power of ten."""
        return self.unit if is_unit(self.unit) else without_power(self.unit)

    def check_unit(self, reference: str) -> None:
        """Refuse a header whose garbled text may hide its unit, or which scales it."""
        origin = self.body.grid.origin
        if self.is_scaled:
            power = abs(power_of_ten(f"{self.header} {self.saved_unit}") or 3)
            unit = self.plain_unit
            up, down = (f"{reference} 1e{sign}{power} {unit}".strip() for sign in ("", "-"))
            raise data_error(
                f"the column {self.mention} of {origin.name} has a power of ten in its heading, "
                "which could multiply or divide; after the reference, type the unit of the numbers "
                f'as they stand: "{up}" or "{down}"'
            )
        # A thousand million times the right value is too much to leave to a note.
        if self.spelling.is_open and self.unit in ("MV", "MA"):
            raise data_error(self._two_units(reference))
        texts = (self.header, self.unit, *self.heading.aliases)
        if origin.doubt and not is_unit(self.unit) and any(map(origin.doubt.touches, texts)):
            raise data_error(
                f"the header {self.mention} of {origin.name} may be garbled, and its unit with "
                f"it: {origin.doubt.advice}"
            )

    def _two_units(self, reference: str) -> str:
        own, other, _ = self.spelling
        doubt = f"is read as {own}, but " if other == self.saved_unit else ""
        first, second = (own, other) if doubt else (other, own)
        return (
            f"the {self.saved_unit} of the column {self.mention} {doubt}could mean {other}; after "
            "the reference, "
            f'type the one that you mean: "{reference} {first}" or "{reference} {second}"'
        )

    def text(self, row: int) -> str:
        return self.body.cell(row, self.number - 1)

    @cached_property
    def _shapes(self) -> dict[int, str]:
        return self.body.shapes(self.number - 1)

    @cached_property
    def _kinds(self) -> Counter[CellKind]:
        kinds: Counter[CellKind] = Counter()
        for shape, cell in self._shapes.items():
            kinds[kind_of(cell)] += self.body.tally[shape]
        return kinds

    @cached_property
    def _label(self) -> str:
        """The name that a log repeats on every line, in the cell or in the one before it."""
        if not self.is_numeric:
            return ""
        if self._kinds[CellKind.LABELLED]:
            cells = (self.text(row) for row in range(len(self.body.lines)))
            labels = [parts[0] for parts in map(split_reading, cells) if parts and parts[0]]
            # "Trial 1: 1.42" and "Trial 2: 1.45" are readings of one quantity.
            is_counted = len(set(labels)) == len(labels) > 1
            return labels[0].rstrip("0123456789 #") if is_counted else labels[0]
        if self.header:
            return ""
        if self.number > 1 and len(set(self.body.shapes(self.number - 2).values())) == 1:
            first, last = (self.body.cell(row, self.number - 2) for row in (0, -1))
            if first.endswith((":", "=")):
                return first[:-1].strip()
            is_word = first[:1].isalpha() and kind_of(first) is CellKind.TEXT and not is_unit(first)
            if is_word and first == last and self.body.grid.delimiter in SPACES:
                return first.rstrip(".")
        if self.is_time:
            return "Time" if any(":" in shape for shape in self._shapes.values()) else "Date"
        return ""

    @cached_property
    def _units_beside(self) -> list[str] | None:
        shapes = set(self.body.shapes(self.number).values()) - {""}
        if self.unit_beside and shapes and all(kind_of(shape) is CellKind.TEXT for shape in shapes):
            cells = self.body.cells(self.number)
            filled = [cell for cell in cells if cell]
            if 2 * len(filled) > len(cells) and all(map(is_unit, set(filled))):
                return cells
        return None

    @cached_property
    def _cell_unit(self) -> str:
        """The unit that most readings carry."""
        if self._kinds[CellKind.MEASURE] or self._kinds[CellKind.LABELLED]:
            readings = map(split_reading, self.body.cells(self.number - 1))
            units = [parts[2] for parts in readings if parts]
        else:
            units = list(filter(None, self._units_beside or []))
        return tidy_unit(Counter(units).most_common(1)[0][0]) if units else ""

    def _error(self, row: int, what: str) -> UncertaintyError:
        return self.body.grid.origin.error(
            f"{quoted(self.text(row))} in the column {self.mention}, "
            f"{self.body.where(row)}, {what}",
            self.body.lines[row],
        )
