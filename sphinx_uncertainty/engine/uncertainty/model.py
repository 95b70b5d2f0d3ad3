"""The data model. Everything reduces to elemental errors.

A measured quantity is a value plus sources. A source is a share of one elemental error or, for a
mean or a fitted parameter, a weighted sum over the rows of one. A derived quantity is a value plus
its sensitivity to each measured quantity behind it. Identity is by string id throughout, so
`x - x` is 0 ± 0 across pages and after pickling.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from sphinx_uncertainty.engine.calculus.evaluation import Values, in_first_row, is_column
from sphinx_uncertainty.engine.statistics.outliers import Screening
from sphinx_uncertainty.engine.units.conversion_plan import ConversionPlan
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.formulas.expressions import Expression
from sphinx_uncertainty.language.formulas.grammar import Equation
from sphinx_uncertainty.language.quantities.distributions import NORMAL, Distribution
from sphinx_uncertainty.language.quantities.sources import TypedReadings, TypedSource
from sphinx_uncertainty.language.quantities.typed_quantities import TypedQuantity
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.numerals import Numeral

#: The label of a source that is known only from how rows scatter.
SCATTER = "scatter"


@dataclass(frozen=True)
class ElementalError:
    """One elemental error, scaled to unit variance."""

    id: str
    distribution: Distribution = NORMAL
    dof: float = math.inf
    random: bool = False
    #: Drawn afresh for each row of a column.
    per_row: bool = False
    #: Each row's size is an estimate of its own, with `dof` degrees of freedom.
    estimated_by_row: bool = False
    #: The id of another error, independent of this one, whose estimated size it has too.
    sized_by: str = ""
    #: Seeds its Monte Carlo draws in place of the id.
    stream: str = ""


@dataclass(frozen=True)
class Reduction:
    """How a stated size became a standard uncertainty: `amount` divided by `divisor`."""

    #: In the measurand's unit: a ±, a standard deviation, or half of a step or of a range.
    amount: Values
    divisor: float
    #: Why: "bare", "standard", "k", "confidence", "limits", "single" or "mean".
    rule: str
    typed: TypedSource | None = None
    #: For a size that was typed as a formula: its value, and the factor that makes `amount` of it.
    formula: Derived | None = None
    formula_factor: float = 1.0


@dataclass(frozen=True, eq=False)
class Source:
    label: str
    error: ElementalError
    #: The standard uncertainty, in its owner's unit. Negative where it acts against the error.
    standard: Values
    reduction: Reduction | None = None
    #: For a sum over the rows of a per-row error: each row's weight, scaled to unit length.
    weights: Values | None = None
    #: For a column whose rows are such sums: the weights of each, as a sparse matrix.
    mixing: Values | None = None

    @property
    def draw(self) -> tuple[str, int]:
        """Equal for sources that are multiples of one and the same random number."""
        return self.error.id, id(self.weights if self.mixing is None else self.mixing)


@dataclass(frozen=True, eq=False)
class Readings:
    """Repeated readings, with their mean and sample standard deviation (JCGM 100, 4.2)."""

    values: Values
    mean: float
    deviation: float
    #: The power of ten of the finest typed digit.
    place: int
    #: For readings from a table with blank cells, the row of each.
    rows: Values | None = None
    #: For readings that were typed in the directive.
    typed: TypedReadings | None = None
    #: The test of the furthest reading. If that was rejected, `values` are the others.
    screening: Screening | None = None

    @property
    def n(self) -> int:
        return len(self.values)


@dataclass(frozen=True, eq=False, kw_only=True)
class Quantity:
    id: str
    name: str
    #: ASCII TeX.
    symbol: str
    label: str
    unit: Unit
    value: Values
    convention: Convention
    #: Without one, only its relative uncertainty is known, and `value` is a stand-in.
    has_value: bool = True

    @property
    def gradient(self) -> Mapping[Measured, Values]:
        """The sensitivity to each uncertain measured quantity, both in their own units."""
        raise NotImplementedError

    @property
    def is_column(self) -> bool:
        return is_column(self.value)

    @property
    def sample(self) -> float:
        """The value or, for a column, that of the first row that isn't blank."""
        return in_first_row(self.value)

    @property
    def basics(self) -> dict[str, Any]:
        """The fields that every kind of quantity has, for making one of another kind."""
        return {each.name: getattr(self, each.name) for each in fields(Quantity)}

    def header(self, unit: Unit | None) -> QuantityHeader:
        """For working it anew, in this unit."""
        return QuantityHeader(self.id, self.name, self.symbol, self.label, self.convention, unit)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quantity) and other.id == self.id

    def __hash__(self) -> int:
        return hash(self.id)


@dataclass(frozen=True, eq=False, kw_only=True)
class Measured(Quantity):
    sources: tuple[Source, ...] = ()
    typed: TypedQuantity | None = None
    #: The value with its typed digits, unless it was converted or computed.
    numeral: Numeral | None = None
    #: The size of its last typed digit, in its unit.
    step: float | None = None
    readings: Readings | None = None
    #: From the unit that it was typed in, where the `unit` option names another.
    conversion: Conversion | None = None
    #: A CODATA constant's name.
    constant: str = ""
    #: A count or a defined number, which limits no result's significant figures.
    exact: bool = False

    @property
    def is_plain(self) -> bool:
        """It is one typed quantity, with no source but its own ±."""
        return self.typed is not None and len(self.sources) == len(self.typed.terms[:1])

    @property
    def gradient(self) -> Mapping[Measured, Values]:
        return {self: 1.0} if self.sources else {}


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary(Measured):
    """One quantity that a table's function made from others, whose sources it carries."""

    function: str
    operands: tuple[Quantity, ...]
    #: The rows that took part, counted from zero, and those whose value was taken.
    rows: Values = ()
    taken: tuple[int, ...] = ()
    #: For a weighted mean: how far its values scatter, and the probability of at least that much.
    chi2: float = math.nan
    p: float = math.nan


@dataclass(frozen=True, eq=False, kw_only=True)
class Average(Summary):
    """`mean(x)` or `weighted_mean(x)`: one quantity that keeps the correlations of its rows."""

    column: Quantity
    n: int
    #: The sum of the weights 1/u²; None for a plain mean.
    weight: float | None
    #: The sample standard deviation of the rows.
    deviation: float
    #: The column has no uncertainty from row to row, so the scatter stands in for it.
    from_scatter: bool
    #: The rows differ by more than chance and their own uncertainties explain.
    scattered: bool
    #: The sum of the rows' own variances.
    squares: float
    #: The rows' range, where half of it stands for their scatter.
    span: float | None = None


@dataclass(frozen=True)
class Model:
    """A formula whose names are resolved to ids, with the units in which it is worked."""

    tree: Expression
    operands: Mapping[str, Quantity]
    plan: ConversionPlan


@dataclass(frozen=True, eq=False, kw_only=True)
class Derived(Quantity):
    model: Model
    sensitivities: Mapping[Measured, Values]
    #: The derivative by each uncertain operand of the formula itself, by id.
    partials: Mapping[str, Values]
    #: The number of formulas in the longest chain that ends here.
    depth: int = 1
    #: The equation as typed, where `solve-for` rearranged it, and how many real roots it has.
    equation: Equation | None = None
    roots: int = 1
    #: In its own unit, the value by which the author chose among those.
    near: float | None = None
    #: The quantities in that equation, by id; rearranging may cancel some.
    mentioned: Mapping[str, Quantity] = field(default_factory=dict)

    @property
    def gradient(self) -> Mapping[Measured, Values]:
        return self.sensitivities


@dataclass(frozen=True)
class QuantityHeader:
    """What a declaration says of a quantity before anything is computed."""

    id: str
    name: str
    symbol: str
    label: str
    convention: Convention
    #: The unit that the author asked for.
    unit: Unit | None = None
