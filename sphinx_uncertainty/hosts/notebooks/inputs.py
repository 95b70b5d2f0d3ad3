"""The inputs of `solve`, from Python objects to the directives that would declare them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import combinations
from typing import Any

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.hosts.notebooks.numbers import Number, is_a, is_array, number_of
from sphinx_uncertainty.hosts.notebooks.pint_units import unit_text
from sphinx_uncertainty.hosts.pages import Written
from sphinx_uncertainty.language.declarations import SourceLine
from sphinx_uncertainty.language.words.names import read_name

#: The digits of an uncertainty, or the decimals of a correlation, that the working shows.
_SHOWN = 4
#: A number with more digits than anyone types was computed, and the working shows fewer.
_TYPED, _SHOWN_EXACT = 12, 8
_WITH_UNIT = re.compile(r"(\S+) +[(\[](.*)[)\]]")


@dataclass(frozen=True)
class Given:
    """One uncertain number in a unit, or one for each row of a column."""

    numbers: tuple[Number, ...]
    unit: str = ""
    is_column: bool = False


@dataclass
class Inputs:
    lines: list[str] = field(default_factory=list)
    objects: dict[str, Given] = field(default_factory=dict)
    #: The class of the Pint quantities among them.
    quantity_class: Any = None
    #: The messages about inputs that have two readings.
    ambiguities: list[str] = field(default_factory=list)

    def add(self, key: str, thing: Any) -> None:
        """`key` is a name, or a name with a unit, such as "T (s)"."""
        name, unit = found.groups() if (found := _WITH_UNIT.fullmatch(key)) else (key, None)
        is_typed = type(thing) in (int, Decimal) or (type(thing) is float and _cut(thing) == thing)
        if isinstance(thing, str) or (is_typed and not unit):
            self.lines.append(f"{key} = {thing}")
            return
        given = self._given(name, thing)
        if unit is None and is_a(thing, "pandas", "Series"):
            if unit := _unit_in_header(thing.name):
                self.ambiguities.append(
                    f'{name} is read in {unit}, from its name "{thing.name}", which pandas keeps '
                    f'through any conversion; name the unit, as in {{"{name} ({unit})": …}}'
                )
        elif unit is not None and given.unit:
            raise UncertaintyError(
                f"{name} has a unit of its own; leave it out of {key}", Fault.UNIT
            )
        self.objects[read_name(name)] = replace(given, unit=unit or given.unit)

    def _given(self, name: str, thing: Any) -> Given:
        unit = ""
        if isinstance(thing, Given):
            return thing
        if is_a(thing, "pint", "Quantity") or is_a(thing, "pint", "Measurement"):
            self.quantity_class = type(1.0 * thing.units**0)
            unit, thing = unit_text(thing), thing.magnitude
        if is_a(thing, "pandas", "Series"):
            thing = thing.astype(object).to_numpy(na_value=math.nan)
        if is_array(thing) and thing.ndim <= 1:
            # As Python's own objects, times would be bare counts of nanoseconds.
            thing = list(thing.flat) if thing.dtype.kind in "mM" else thing.tolist()
        rows = thing if isinstance(thing, list) else [thing]
        numbers = [number_of(math.nan if each is None and rows is thing else each) for each in rows]
        for each, number in zip(rows, numbers, strict=True):
            if number is None:
                library = type(each).__module__.partition(".")[0]
                kind = type(each).__name__ + f" of {library}" * (library != "builtins")
                raise UncertaintyError(
                    f"{name} {'holds' if rows is thing else 'is'} a {kind}; give text, a number, a "
                    "ufloat, a GTC number, a Pint quantity, a Solution, or a column of numbers as "
                    "a list, a NumPy array or a pandas Series"
                )
        return Given(tuple(filter(None, numbers)), unit, rows is thing)

    def directives(self, shortened: bool = False) -> list[Written]:
        """With `shortened`, computed numbers are cut to the digits that a reader needs."""
        single = {name: each for name, each in self.objects.items() if not each.is_column}
        lines = [*self.lines, *(_line(n, each, shortened) for n, each in single.items())]
        written = [_directive("given", "", lines)] if any(map(str.strip, lines)) else []
        if pairs := list(_correlations(single, shortened)):
            written.append(_directive("correlation", "", pairs))
        return [*written, *self._columns(_cut if shortened else float)]

    def _columns(self, cut: Callable[[float], float]) -> Iterator[Written]:
        columns = {name: each for name, each in self.objects.items() if each.is_column}
        if not columns:
            return
        self._check_rows_are_independent(columns)
        declared = []
        for place, (name, each) in enumerate(columns.items(), 1):
            table, sized = f"table{place}", any(number.parts for number in each.numbers)
            rows = (
                f"{row},{cut(number.value)!r}" + f",{cut(number.standard)!r}" * sized
                for row, number in enumerate(each.numbers, 1)
            )
            cells = [f"row,{name}" + ",u" * sized, *(row.replace("nan", "") for row in rows)]
            yield _directive("data", table, cells, (("delimiter", ","), ("show", "-given")))
            size = f" ± {table}[u] {each.unit}; standard" * sized
            declared.append(_directive("column", f"{name} = {table}[#2] {each.unit}{size}", []))
        yield from (replace(column, continues=True) for column in declared)

    def _check_rows_are_independent(self, columns: Mapping[str, Given]) -> None:
        for name, each in columns.items():
            errors = (error for number in each.numbers for error, _ in number.parts)
            if any(is_a(error.origin, "GTC.lib", "UncertainReal") for error in errors):
                raise UncertaintyError(
                    f"the column {name} holds GTC's numbers; give each a name of its own"
                )
        owners: dict[int, tuple[str, int]] = {}
        for name, each in self.objects.items():
            for row, number in enumerate(each.numbers):
                for error, _ in number.parts:
                    key = id(error if error.origin is None else error.origin)
                    first = owners.setdefault(key, (name, row))
                    if first != (name, row) and columns.keys() & {name, first[0]}:
                        raise UncertaintyError(
                            f"the rows of {name if name in columns else first[0]} may share an "
                            "error with each other or with another input; give the independent "
                            "numbers that they were worked from, and put that step in the formula",
                            Fault.CORRELATION,
                        )


def _directive(
    name: str, argument: str, lines: list[str], options: tuple[tuple[str, str], ...] = ()
) -> Written:
    body = tuple(SourceLine(text, number) for number, text in enumerate(lines, 1))
    return Written(name, argument, 0, options, body)


def _unit_in_header(header: object) -> str:
    """A pandas column is named as a file's is, such as "T (s)"."""
    from sphinx_uncertainty.tables import ReadOptions, read_lines  # It loads NumPy.

    if not isinstance(header, str) or not header.strip():
        return ""
    lines = [f"{' '.join(header.split())}\tother", "1\t1", "2\t2"]
    column = read_lines(lines, ReadOptions(delimiter="tab"), "column", [1, 2, 3]).columns[0]
    column.check_unit(header)
    return column.unit


def _cut(value: float) -> float:
    return value if float(f"{value:.{_TYPED}g}") == value else float(f"{value:.{_SHOWN_EXACT}g}")


def _line(name: str, given: Given, shortened: bool) -> str:
    (number,) = given.numbers
    if not math.isfinite(number.value + number.standard):
        raise UncertaintyError(f"{name} is not a finite number", Fault.DOMAIN)
    value = Decimal(repr(number.value))
    if not number.standard:
        return f"{name} = {_cut(number.value) if shortened else number.value!r} {given.unit}"
    # The square root of a square may differ from it in the last bit.
    size = Decimal(f"{number.standard:.{_SHOWN if shortened else 15}g}")
    if shortened and (cut := Decimal(f"{value:.{max(0, _SHOWN - 1 - size.adjusted())}f}")) != value:
        value = cut
    places = max(0, -int(min(each.as_tuple().exponent for each in (value, size))))
    dof = f"; dof={number.dof:.{_SHOWN if shortened else 15}g}" * math.isfinite(number.dof)
    return f"{name} = ({value:.{places}f} ± {size:f}) {given.unit}; standard{dof}"


def _correlations(givens: Mapping[str, Given], shortened: bool) -> Iterator[str]:
    numbers = {name: each.numbers[0] for name, each in givens.items() if each.numbers[0].standard}
    for (first, a), (second, b) in combinations(numbers.items(), 2):
        if r := a.covariance(b) / a.standard / b.standard:
            yield f"{first}, {second} = {max(-1.0, min(r, 1.0)):.{_SHOWN if shortened else 15}g}"
