"""The rows that a directive's `where` keeps, and the groups that its `by` makes of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.columns.groups import RowChoice, group_by
from sphinx_uncertainty.engine.columns.neighbours import SAME, one_for_each_group
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.scopes import table_key
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.uncertainty.rows import groups_of, tables_of
from sphinx_uncertainty.engine.uncertainty.summaries import Key
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import (
    Fault,
    UncertaintyError,
    data_error,
    did_you_mean,
    option_error,
    quoted,
)
from sphinx_uncertainty.language.columns import Reference
from sphinx_uncertainty.language.conditions import (
    Comparison,
    Condition,
    TextMatch,
    read_condition,
    read_group_keys,
)
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import (
    Expression,
    Name,
    Negation,
    Number,
    spell,
)
from sphinx_uncertainty.language.units import si
from sphinx_uncertainty.tables import Table

#: The values of a comparison's sign for which it holds.
_HOLDS = {"<": (-1,), "≤": (-1, 0), "=": (0,), "≠": (-1, 1), "≥": (0, 1), ">": (1,)}


def choose_rows(
    project: Project, user: Declaration, value_of: Callable[[Expression], Quantity]
) -> RowChoice:
    """`value_of` works a formula out for all the rows."""
    choice = RowChoice(" ".join((user.option("where") or "").split()))
    if choice.where:
        test = _Test(project, user, value_of)
        choice.keep = test.holds(read_condition(choice.where, project.settings.units))
        choice.tables = test.tables
        if not choice.keep.any():
            raise data_error(
                f"no row meets {quoted(choice.where)}{test.ranges}; change the condition"
            )
    if typed := user.option("by"):
        tables, keys = zip(
            *(_key(project, user, each, value_of) for each in read_group_keys(typed)), strict=True
        )
        if len(set(tables)) > 1:
            raise data_error(
                f"the columns {quoted(typed)} are from different tables; group by those of one"
            )
        choice.groups = group_by(tables[0], keys)
    return choice


def _key(
    project: Project,
    user: Declaration,
    typed: Name | Reference,
    value_of: Callable[[Expression], Quantity],
) -> tuple[str, Key]:
    """The id of the key's table, and the key."""
    if isinstance(typed, Name):
        column = value_of(typed)
        if not column.is_column:
            raise option_error(
                f"{typed.name} is one quantity, so it makes no groups; name a column"
            )
        return tables_of(column)[0], Key(typed.name, column.value, column)
    name = table_key(typed.table)
    declaration = project.declaration_of(name, user)
    table = project.result(declaration, Table)
    cells = table.find(typed.header)
    # Words are compared as a reader would: whatever their case and the spaces around them.
    places: dict[str, float] = {"": numpy.nan}
    words: list[str] = []
    values = numpy.empty(table.length)
    for row in range(table.length):
        word = " ".join(cells.text(row).split())
        if word.casefold() not in places:
            places[word.casefold()] = len(words)
            words.append(word)
        values[row] = places[word.casefold()]
    key = Key(cells.name or str(typed), values, None, tuple(words))
    return project.scopes.id_of(declaration, name), key


class _Test:
    def __init__(
        self, project: Project, user: Declaration, value_of: Callable[[Expression], Quantity]
    ) -> None:
        self.project, self.user, self.value_of = project, user, value_of
        self.tables: set[str] = set()
        self._lengths: set[int] = set()
        self._compared: dict[str, Quantity] = {}

    @property
    def ranges(self) -> str:
        """What the compared columns hold, for a message."""
        return "".join(
            f", as {name} runs from {numpy.nanmin(each.value):.6g} to "
            f"{numpy.nanmax(each.value):.6g} {each.unit}".rstrip()
            for name, each in self._compared.items()
        )

    def holds(self, condition: Condition) -> Values:
        """For each row. One whose cell is blank meets no comparison."""
        if isinstance(condition, Comparison):
            signs = self._compare(condition.left, condition.right)
        elif isinstance(condition, TextMatch):
            signs = self._match(condition)
        else:
            join = numpy.logical_and if condition.word == "and" else numpy.logical_or
            return join.reduce([self.holds(each) for each in condition.parts])
        return numpy.logical_or.reduce([signs == each for each in _HOLDS[condition.sign]])

    def _use(self, tables: list[str], values: Values) -> None:
        self.tables.update(tables)
        self._lengths.add(len(values))
        if len(self._lengths) > 1:
            raise data_error(
                "the columns in :where: have different numbers of rows; take them from one table"
            )

    def _match(self, match: TextMatch) -> Values:
        table, key = _key(self.project, self.user, match.column, self.value_of)
        self._use([table], key.values)
        words = [each.casefold() for each in key.words]
        if match.text.casefold() not in words:
            hint = did_you_mean(match.text, key.words[:1000])
            hint = hint or f"; write one of {quoted(', '.join(key.words))}"
            raise data_error(f"{match.column} never holds {quoted(match.text)}{hint}")
        return numpy.sign(key.values - words.index(match.text.casefold()))

    def _compare(self, *trees: Expression) -> Values:
        """The sign of the first less the second."""
        sides = [self.value_of(tree) for tree in trees]
        if not any(each.is_column for each in sides):
            raise option_error(
                f"neither {spell(trees[0])} nor {spell(trees[1])} is a column, so comparing them "
                "chooses no rows; put a column on one side"
            )
        for place, (tree, each) in enumerate(zip(trees, sides, strict=True)):
            unit = sides[1 - place].unit
            if each.is_column:
                self._use(tables_of(each), each.value)
                self._compared[spell(tree)] = each
            elif isinstance(tree.operand if isinstance(tree, Negation) else tree, Number) and unit:
                if each.value or unit.zero:
                    raise UncertaintyError(
                        f"{spell(tree)} in :where: has no unit, but {sides[1 - place].name} is in "
                        f"{unit}; write {spell(tree)} [{unit}]",
                        Fault.DIMENSION,
                    )
                sides[place] = replace(each, unit=unit)  # Zero is zero in any unit.
        a, b = sides
        if a.unit.dimension != b.unit.dimension:
            raise UncertaintyError(
                f"can't compare {spell(trees[0])} ({si.describe(a.unit)}) with {spell(trees[1])} "
                f"({si.describe(b.unit)}) in :where:; check the units",
                Fault.DIMENSION,
            )
        gaps = a.value - convert(b.unit, a.unit, b.name)(b.value)
        return numpy.sign(gaps) * (abs(gaps) > SAME * (abs(a.value) + a.unit.zero))


def by_groups(quantities: Mapping[str, Quantity], choice: RowChoice | None) -> dict[str, Quantity]:
    """Where some columns have a row for each group, what stands in for those that don't."""
    columns = [each for each in quantities.values() if each.is_column]
    found = {groups.id: groups for each in columns if (groups := groups_of(each))}
    if len(found) > 1:
        a, b, *_ = found.values()
        if a.table == b.table:
            raise data_error(
                f"results for each {a.names} don't pair up with those for each {b.names}; give "
                "both the same :by:"
            )
    swaps: dict[str, Quantity] = {}
    for groups, each in product(found.values(), columns):
        if groups.table in tables_of(each):
            new = swaps[each.id] = one_for_each_group(each, groups)
            if choice and each.id in choice.whole:
                with suppress(UncertaintyError):  # It varies only among the rows that are left out.
                    choice.whole[new.id] = one_for_each_group(choice.whole[each.id], groups)
    return swaps
