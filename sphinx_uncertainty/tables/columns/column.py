"""One column of a table: its cells as text, as typed numbers and as an array."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.degrees_minutes import is_sixtieths
from sphinx_uncertainty.language.words.numerals import Numeral, normalise, read_numeral
from sphinx_uncertainty.tables.cells.decimal_marks import (
    OTHER,
    decimal_mark,
    doubtful_mark,
    marks_shown,
    settle,
)
from sphinx_uncertainty.tables.cells.headers import is_unit, tidy_unit
from sphinx_uncertainty.tables.cells.kinds import BLANK, NUMERIC, CellKind, kind_of, split_reading
from sphinx_uncertainty.tables.cells.plus_minus import split_plus_minus
from sphinx_uncertainty.tables.columns.naming import NamedColumn
from sphinx_uncertainty.tables.columns.times import Times, read_times
from sphinx_uncertainty.tables.layout.grids import Floats
from sphinx_uncertainty.tables.options import spell_rows

#: What instruments that follow the SCPI standard send for an overload and for no number.
_OVERLOADS = (9.9e37, 9.91e37)
#: One letter after an underscore is a unit only here: sample_C is no temperature.
_SCALE_IN_NAME = re.compile(r"(?i:.*temp.*_([CFK]))")


class Column(NamedColumn):
    @cached_property
    def times(self) -> Times:
        if self.body.fault:
            raise self.body.fault
        texts = f"{self.header} ({self.heading.unit})"
        return read_times(self.body, self.number - 1, texts, self._error)

    def doubts(self, reference: str, has_unit: bool) -> list[UncertaintyError]:
        """What was read in one way, but could be read in another."""
        found = list(self.times.doubts) if self.is_time else []
        if self.spelling.is_open and not has_unit:
            found.append(UncertaintyError(self._two_units(reference), Fault.AMBIGUOUS))
        if not (has_unit or self.unit) and (scale := _SCALE_IN_NAME.fullmatch(self.name)):
            unit = "K" if scale[1] in "Kk" else f"°{scale[1].upper()}"
            message = (
                f"the column {self.mention} is read as plain numbers, with no unit; "
                f'for temperatures, write "{reference} {unit}"'
            )
            found.append(UncertaintyError(message, Fault.AMBIGUOUS))
        return found

    def is_bare(self, row: int) -> bool:
        """Whether the cell's number says all that it holds, but for its label and unit."""
        text = normalise(self.text(row))
        return not (self.is_time or split_plus_minus(text) or is_sixtieths(text))

    def numeral(self, row: int) -> Numeral | None:
        """The typed digits, or None for a cell that holds no number."""
        if self.is_time:
            seconds = self.times.seconds[row]
            return None if math.isnan(seconds) else Numeral(Decimal(f"{seconds:.{-self._place}f}"))
        cell = self.text(row)
        parts = split_reading(cell) if kind_of(cell) in NUMERIC else None
        return self._read(parts[1], row).shifted(self.power) if parts else None

    def values(self) -> Floats:
        """The numbers, with NaN for blank cells. The array is shared, and so is read-only."""
        return self._values

    @cached_property
    def repeats(self) -> list[int]:
        """The rows whose cell only repeats the merged cell of the row above."""
        merged = self.body.grid.repeats
        lines = self.body.lines.tolist() if merged else []
        return [
            row
            for row, line in enumerate(lines)
            if row
            and (line, self.number - 1) in merged
            and all((n, self.number - 1) in merged for n in range(lines[row - 1] + 1, line))
        ]

    @property
    def has_blanks(self) -> bool:
        return bool(self._kinds[CellKind.EMPTY])

    @property
    def heads_groups(self) -> bool:
        """Whether it is filled in the first row of each of several equal groups, and only there."""
        length = len(self.body.lines)
        groups = length - self._kinds[CellKind.EMPTY]
        if groups < 2 or groups == length or length % groups:
            return False
        return all(self.text(row) for row in range(0, length, length // groups))

    def blank_rows(self) -> list[int]:
        if not self._kinds[CellKind.EMPTY]:
            return []
        return [row for row, cell in enumerate(self.body.cells(self.number - 1)) if not cell]

    def place(self) -> int:
        """The power of ten of the finest typed digit."""
        return self._place

    @cached_property
    def _values(self) -> Floats:
        import numpy as np

        if self.body.fault:
            raise self.body.fault
        self._check_header()
        values = self.times.seconds if self.is_time else self.body.plain.get(self.number - 1)
        if values is None or (not self.is_time and self._units_beside):
            values = np.array(self._read_cells(), dtype=np.float64)
        sizes = np.abs(values)
        large = np.flatnonzero(sizes >= _OVERLOADS[0]).tolist()
        most = 10.0 ** (limits.POWER_OF_TEN.most + 1)
        if bad := [row for row in large if sizes[row] in _OVERLOADS or sizes[row] >= most]:
            overload = sizes[bad[0]] in _OVERLOADS
            what = "an instrument's mark for an overload" if overload else "too large for a reading"
            raise self._error(bad[0], f"is {what}; {self._fix(bad)}")
        if self.power:
            values = values * 10.0**self.power if self.power > 0 else values / 10.0**-self.power
        values.flags.writeable = False
        return values

    def _check_header(self) -> None:
        """A stray byte makes a first reading look like a name, and so would lose it."""
        origin = self.body.grid.origin
        if origin.doubt and origin.doubt.touches(self.header):
            rest = self.header.encode("ascii", "ignore").decode()
            if kind_of(rest) is CellKind.NUMBER:
                raise data_error(
                    f"{self.mention} in {origin.name} could be a header or a garbled reading: "
                    f"{origin.doubt.advice}"
                )

    def _read_cells(self) -> list[float]:
        cells = self.body.cells(self.number - 1)
        if not any(self._kinds[kind] for kind in NUMERIC):
            row = next((row for row, cell in enumerate(cells) if cell), 0)
            if not cells[row]:
                name = self.body.grid.origin.name
                raise data_error(f"the column {self.mention} of {name} is blank; fill it in")
            raise self._error(row, "is no number, nor is any cell there; choose another column")
        known: dict[tuple[str, str], float] = {}
        faults: dict[tuple[str, str], str] = {}
        keys = list(zip(cells, self._units_beside or [""] * len(cells), strict=True))
        for row, key in enumerate(keys):
            if key not in known and key not in faults:
                if isinstance(found := self._read_cell(*key, row), str):
                    faults[key] = found
                else:
                    known[key] = found
        if bad := [row for row, key in enumerate(keys) if key in faults]:
            raise self._error(bad[0], f"{faults[keys[bad[0]]]}; {self._fix(bad)}")
        return [known[key] for key in keys]

    def _fix(self, bad: list[int]) -> str:
        """Advice that leaves out every such row, so that following it is not refused again."""
        import numpy as np

        others = f" and {len(bad) - 1} more like it" if len(bad) > 1 else ""
        rest = spell_rows(np.delete(self.body.numbers, bad).tolist())
        choice = f", or use the other rows with :rows: {rest}" if 0 < len(rest) < 200 else ""
        return f"correct or clear the cell{others}{choice}"

    def _read_cell(self, cell: str, beside: str, row: int) -> float | str:
        """The cell's value, or what is wrong with it."""
        kind = kind_of(cell)
        if kind in BLANK:
            return math.nan
        parts = split_reading(cell)
        if not parts or kind not in NUMERIC:
            return "is not a number"
        label, number, unit = parts
        if (
            self._label not in (label, label.rstrip("0123456789 #"))
            and self._kinds[CellKind.LABELLED]
        ):
            return "has another label than the rest of its column"
        unit = unit or beside
        if unit and self.saved_unit not in (unit, tidy_unit(unit)) and unit != self.unit:
            if not is_unit(unit):
                return "is not a number"
            usual = f"is in {self.unit}" if self.unit else "has no unit"
            raise self._error(row, f"is in {unit}, but its column {usual}; use one unit throughout")
        if not unit and self.saved_unit != self.heading.unit and self._cell_unit:
            raise self._error(row, f"has no unit, but others are in {self.unit}; add the unit")
        return float(self._read(number, row))

    def _read(self, number: str, row: int) -> Numeral:
        if "°" in (cell := self.text(row)) and re.search("['\"]", normalise(cell)):
            return read_numeral(number, decimal_comma=True)  # Its point may not have been typed.
        if doubtful := doubtful_mark(number):
            mark = self.body.decimal or self._settled(doubtful)
            if not mark:
                raise self._error(
                    row,
                    f"could be {number.replace(',', '.')} or {number.replace(doubtful, '')}; "
                    "add the option :decimal: point or :decimal: comma",
                )
            number = number.replace(OTHER[mark], "")
        elif self.body.decimal and decimal_mark(number) == OTHER[self.body.decimal]:
            raise self._error(row, "has another decimal mark than the decimal option; correct one")
        try:
            return read_numeral(number, decimal_comma=True)
        except UncertaintyError as error:
            raise self._error(row, f"can't be read: {error}") from error

    def _settled(self, mark: str) -> str | None:
        if self.number - 1 in self.body.plain:
            return mark
        return self._settlements[mark]

    @cached_property
    def _settlements(self) -> dict[str, str | None]:
        own = marks_shown(set(self.body.cells(self.number - 1)))
        table = own if own.decimal else self.body.marks
        return {mark: settle(mark, own, table) for mark in OTHER}

    @cached_property
    def _place(self) -> int:
        import numpy as np

        if self.is_time:
            return self.times.place
        if self.power:
            return replace(self, power=0).place() + self.power
        values = self._values
        bare = {
            cell: re.fullmatch(r"[-+]?(1*)[.,]?(1*)([eE][-+]?1+)?", cell)
            for cell in set(self._shapes.values()) - {""}
        }
        fixed = {cell: -len(m[2]) for cell, m in bare.items() if m and not m[3]}
        if self.number - 1 not in self.body.plain:
            # Three digits after a mark may be thousands.
            fixed = {cell: place for cell, place in fixed.items() if place != -3 and "1" in cell}
        finest = min(fixed.values(), default=math.inf)
        if len(fixed) == len(bare):
            return int(finest)
        # A shape hides the power of ten, but a number's size and its count of digits set a floor
        # under its place. Only rows whose floor is below the finest place so far need reading.
        digits = np.full(len(self.body.grid.shapes), np.nan)
        for shape, cell in self._shapes.items():
            if cell and cell not in fixed:
                match = bare[cell]
                digits[shape] = len(match[1] + match[2]) if match else cell.count("1")
        with np.errstate(divide="ignore"):
            floors = np.floor(np.log10(np.abs(values)))
        floors -= digits[self.body.grid.shape_of[self.body.lines]] - 1
        while len(rows := np.flatnonzero(floors < finest)):
            lowest = floors[rows].min()
            rows = rows[floors[rows] == lowest]
            floors[rows] = np.nan
            seen = set()
            for row in rows:
                if (cell := self.text(row)) not in seen and (numeral := self.numeral(row)):
                    seen.add(cell)
                    finest = min(finest, numeral.place)
                    if finest <= lowest:
                        break
        return int(finest)
