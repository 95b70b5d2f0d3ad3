"""Which rows a function works on: those that have values, in groups that share a key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.uncertainty.formula_results import check_lengths, run
from sphinx_uncertainty.engine.uncertainty.model import Derived, Quantity
from sphinx_uncertainty.engine.uncertainty.rows import distinct_rows, tables_of
from sphinx_uncertainty.engine.uncertainty.summaries import Groups, Key
from sphinx_uncertainty.faults import option_error, quoted


def only(column: Quantity, keep: Values) -> Quantity:
    """The column with every other row blank."""
    return replace(column, value=numpy.where(keep, column.value, numpy.nan))


@dataclass(eq=False)
class RowChoice:
    #: The condition as typed, the ids of the tables that it looks at, and the rows that meet it.
    where: str = ""
    tables: set[str] = field(default_factory=set)
    keep: Values = None
    groups: Groups | None = None
    #: The columns that the condition was applied to, with all their rows, by id.
    whole: dict[str, Quantity] = field(default_factory=dict)
    groups_used: bool = False

    def chosen(self, quantity: Quantity) -> Quantity:
        """A column of the condition's table with the other rows blank; anything else as it is."""
        if not quantity.is_column or self.tables.isdisjoint(tables_of(quantity)):
            return quantity
        self.whole[quantity.id] = quantity
        return only(quantity, self.keep)

    def in_all_rows(self, column: Quantity) -> Values:
        """A column's values with no row left out; not finite where it then has none."""
        if column.id in self.whole or not isinstance(column, Derived) or not self.whole:
            return self.whole.get(column.id, column).value
        with numpy.errstate(all="ignore"):
            return run(column.model, lambda operand: self.whole.get(operand.id, operand).value)

    def blanks(self, length: int, used: int) -> int:
        """How many rows are missing from a column, apart from those that the condition left out."""
        if not self.where:
            return length - used
        return max(0, int(self.keep.sum()) - used) if len(self.keep) == length else 0

    def groups_for(self, column: Quantity) -> Groups | None:
        if self.groups is None or self.groups.table not in tables_of(column):
            return None
        self.groups_used = True
        return self.groups

    def check_used(self) -> None:
        if self.where and not self.whole:
            raise option_error(
                f"{quoted(self.where)} chooses rows of a table that isn't used here; compare a "
                "column of the same table, or remove :where:"
            )
        if self.groups and not self.groups_used:
            raise option_error(
                f"nothing is worked out for each {self.groups.names}; write a function of a column "
                "of the same table, such as mean(t), or remove :by:"
            )


def group_by(table: str, keys: Sequence[Key]) -> Groups:
    """A group for each value of the keys that occurs, in rising order."""
    rows = numpy.flatnonzero(~numpy.isnan(sum(key.values for key in keys)))
    found = numpy.zeros(len(rows), dtype=int)
    for place, key in enumerate(keys):
        values, codes = numpy.unique(key.values[rows], return_inverse=True)
        found = found * len(values) + codes
        found = numpy.unique(found, return_inverse=True)[1] if place else found
    labels = numpy.full(len(keys[0].values), -1)
    labels[rows] = found
    samples = numpy.zeros(found.max(initial=-1) + 1, dtype=int)
    samples[found] = rows
    return Groups(table, tuple(keys), labels, samples)


@dataclass(frozen=True, eq=False)
class Runs:
    """The rows that take part, one group after another, each in the order of the table."""

    rows: Values
    #: The number of rows in the table, and in each group. A group may have none.
    length: int
    sizes: Values

    @staticmethod
    def of(columns: Sequence[Quantity], groups: Groups | None) -> Runs:
        check_lengths(columns)
        usable = ~numpy.isnan(sum(each.value for each in columns))
        if groups is None:
            rows = distinct_rows(columns, usable)
            return Runs(rows, len(usable), numpy.array([len(rows)]))
        rows = numpy.flatnonzero(usable & (groups.labels >= 0))
        labels = groups.labels[rows]
        sizes = numpy.bincount(labels, minlength=len(groups.samples))
        return Runs(rows[numpy.argsort(labels, kind="stable")], len(usable), sizes)

    @cached_property
    def counts(self) -> Values:
        """The sizes of the groups that have rows. The arrays below are for those groups too."""
        return self.sizes[self.sizes > 0]

    @cached_property
    def starts(self) -> Values:
        return self.counts.cumsum() - self.counts

    @cached_property
    def ends(self) -> Values:
        return self.starts + self.counts - 1

    def totals(self, values: Values) -> Values:
        return numpy.add.reduceat(values, self.starts)

    def repeated(self, values: Values) -> Values:
        """Each group's value, once for each of its rows."""
        return numpy.repeat(values, self.counts)

    def neighbours(self) -> tuple[Values, Values]:
        """The places before and after each. At the end of a group, it is its own neighbour."""
        places = numpy.arange(len(self.rows))
        before, after = places - 1, places + 1
        before[self.starts], after[self.ends] = self.starts, self.ends
        return before, after

    def by_group(self, values: Values, otherwise: float = numpy.nan) -> Values:
        """One value for each group, those without rows included."""
        whole = numpy.full(len(self.sizes), otherwise)
        whole[self.sizes > 0] = values
        return whole

    def by_row(self, values: Values, otherwise: float = numpy.nan) -> Values:
        """One value for each row of the table."""
        whole = numpy.full(self.length, otherwise)
        whole[self.rows] = values
        return whole

    def matrix(self, coefficients: Values) -> Values:
        """The sparse matrix that sums each group's rows, each times its coefficient."""
        from scipy.sparse import csr_array

        bounds = numpy.concatenate([[0], self.sizes.cumsum()])
        return csr_array((coefficients, self.rows, bounds), (len(self.sizes), self.length))
