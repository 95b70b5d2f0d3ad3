"""The rules for significant figures. Nothing is rounded on the way: only the count is carried."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal

from sphinx_uncertainty.engine.calculus.evaluation import Implicit, Values, evaluate, in_row
from sphinx_uncertainty.engine.uncertainty.formula_results import (
    ancestry,
    operands_of,
    working_values,
)
from sphinx_uncertainty.engine.uncertainty.model import (
    SCATTER,
    Average,
    Derived,
    Measured,
    Quantity,
    Summary,
)
from sphinx_uncertainty.engine.uncertainty.summaries import ComputedColumn
from sphinx_uncertainty.engine.units.conversions import Conversion, convert
from sphinx_uncertainty.engine.units.dimensions import spelt
from sphinx_uncertainty.engine.units.plain_numbers import LOGARITHMS
from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error
from sphinx_uncertainty.language.formulas.expressions import (
    BareUnit,
    Call,
    Expression,
    Name,
    Negation,
    Product,
    Quotient,
    Raised,
    Sum,
)
from sphinx_uncertainty.language.words import degrees_minutes, limits
from sphinx_uncertainty.language.words.clock_times import clock_units
from sphinx_uncertainty.language.words.numerals import Numeral, normalise

#: The power of ten that is nearest to a minute, in seconds.
_MINUTE = 2


@dataclass(frozen=True)
class Precision:
    value: float
    #: The power of ten of its last significant digit.
    place: int

    @property
    def figures(self) -> int:
        """Zero where it rounds to nothing. 9.98 to the nearest tenth is 10.0, which has three."""
        units = int(abs(Decimal(f"{self.value:.14g}").scaleb(-self.place)) + Decimal("0.5"))
        return len(str(units)) if units else 0

    @staticmethod
    def to_figures(value: float, figures: int) -> Precision:
        found = Precision(value, Decimal(f"{value:.14g}").adjusted() - figures + 1)
        return replace(found, place=found.place + 1) if found.figures > figures else found

    def converted(self, conversion: Conversion) -> Precision:
        """An exact factor keeps the count of figures, and an exact offset the last place."""
        value = conversion(self.value)
        if conversion.shift or not self.figures:
            return Precision(value, self.place + round(math.log10(conversion.factor)))
        return self if conversion.trivial else Precision.to_figures(value, self.figures)


@dataclass(frozen=True)
class Operation:
    node: Expression
    #: "sum", "product", "function" (or a power), "logarithm" or "exponential".
    rule: str
    #: The parts that aren't exact.
    parts: tuple[tuple[Expression, Precision], ...]
    result: Precision


def filler_zeros(numeral: Numeral) -> int:
    """The zeros that end a whole number such as 1200, which only fill places."""
    digits = f"{numeral.mantissa:f}"
    whole = "." not in digits and not numeral.power and numeral.mantissa
    return len(digits) - len(digits.rstrip("0")) if whole else 0


def with_final_point(text: str) -> str:
    """Respell "100. g" as "1.00e2 g", which keeps what its point says."""
    match = re.match(r" *([-+]?)([1-9])([0-9]*0)\.(?![0-9eE])", text)
    return (
        f"{match[1]}{match[2]}.{match[3]}e{len(match[3])}{text[match.end() :]}" if match else text
    )


def refuse_plus_minus(quantity: Quantity) -> None:
    """The scatter of readings and a constant's uncertainty go unused, but no typed ± may."""
    for each in quantity.gradient:
        stated = any(source.reduction and source.reduction.typed for source in each.sources)
        only_scatter = all(source.label == SCATTER for source in each.sources)
        is_mean = isinstance(each, Average) or (
            only_scatter and isinstance(each, Summary | ComputedColumn)
        )
        fitted = not (each.readings or is_mean)
        if (stated or fitted) and not each.constant:
            removable = stated or isinstance(each, Summary | ComputedColumn)
            raise option_error(
                f"{each.name} has a ±, but :rounding: sig-figs goes by significant figures alone; "
                f"{'remove the ±, or ' * removable}choose another rounding, such as :rounding: "
                "leading-one"
            )


def unclear_figures(measured: Measured) -> tuple[UncertaintyError, ...]:
    """A whole number may end in zeros that only fill places or, with no unit, be a count."""
    typed = measured.typed
    if typed is None or measured.exact or measured.constant or typed.sixtieths:
        return ()
    value, unit, zeros = typed.value, f" {typed.unit}".rstrip(), filler_zeros(typed.value)
    if value.place or value.power or (unit and not zeros):
        return ()
    figures = len(str(abs(value.mantissa))) - zeros
    as_taken = f"{value.mantissa:.{figures - 1}e}{unit}".replace("e+", "e")
    fixes = [
        f'"{as_taken}" if that is right',
        *[f'"{value}.{unit}" if its zeros count'] * bool(zeros),
    ]
    message = (
        f"{measured.name} = {value}{unit} is taken to have {figures} significant "
        f"figure{'s' * (figures > 1)}; write {', '.join(fixes)}, or "
        f'"{value}{unit}; exact" for a count or a defined number'
    )
    return (UncertaintyError(message, Fault.AMBIGUOUS),)


def _of_summary(summary: Summary) -> Precision | None:
    """A sum, a mean or a row's value ends where the least precise of its cells does."""
    if summary.function in ("count", "row"):
        return None
    if summary.function in ("integral", "derivative", "std"):
        raise option_error(
            f"the rules for significant figures don't cover {summary.name}; give its columns a ±, "
            "and choose another rounding, such as :rounding: leading-one"
        )
    places = [
        found.converted(convert(column.unit, summary.unit, column.name)).place
        for column in summary.operands[: None if summary.function == "mean" else 1]
        for row in summary.taken or summary.rows
        if not math.isnan(column.value[row]) and (found := Figures(column, row).of(column))
    ]
    return Precision(summary.value, max(places)) if places else None


class Figures:
    """The precision of a quantity, or of one of its rows, and of all that it is worked from."""

    def __init__(self, quantity: Quantity, row: int = 0) -> None:
        self.row = row
        self._found: dict[str, Precision | None] = {}
        #: The operations of the last formula, the inner ones first.
        self.operations: list[Operation] = []
        for link in ancestry(quantity):
            self.operations = []
            found = self._of_node(link.model.tree, link)
            self._found[link.id] = found and found.converted(link.model.plan.output)

    def of(self, quantity: Quantity) -> Precision | None:
        """None for what is exact."""
        if not isinstance(quantity, Measured):
            return self._found[quantity.id]
        if quantity.constant or quantity.exact:
            return None
        if isinstance(quantity, ComputedColumn):
            blank = math.isnan(quantity.value[self.row])
            return None if blank else self.of(quantity.work_row(self.row))
        if isinstance(quantity, Summary):
            return _of_summary(quantity)
        cells = getattr(quantity, "cells", None)
        numeral = cells.numeral(self.row) if cells else quantity.typed and quantity.typed.value
        if quantity.readings:
            listed = quantity.readings.typed.numbers if quantity.readings.typed else ()
            place = max((each.place for each in listed), default=quantity.readings.place)
            typed = Precision(quantity.readings.mean, place)
        elif numeral:
            typed = Precision(float(numeral), numeral.place + filler_zeros(numeral))
        else:
            return None
        if (last := self._place_of_sixtieths(quantity)) is not None:
            typed = replace(typed, place=last)
        return typed.converted(quantity.conversion) if quantity.conversion else typed

    def _place_of_sixtieths(self, measured: Measured) -> int | None:
        """20°30′ and 1:40 are known to their last part, whatever digits their decimals have."""
        if cells := getattr(measured, "cells", None):
            if cells.is_time:
                return int(cells.place())
            parts = degrees_minutes.leading_sixtieths(normalise(cells.text(self.row)))
        else:
            typed = measured.readings.typed if measured.readings else measured.typed
            parts = typed.sixtieths if typed else ()
        if not parts:
            return None
        if not measured.unit.dimension:
            return degrees_minutes.last_place(parts)
        return parts[-1].place if clock_units(parts)[-1] == "s" else _MINUTE

    def _of_node(self, node: Expression, link: Derived) -> Precision | None:
        model = link.model
        if isinstance(node, Name):
            own = self.of(model.operands[node.name])
            return own and own.converted(model.plan.operands[node])
        found = [(each, self._of_node(each, link)) for each in _parts(node)]
        parts = tuple((each, precision) for each, precision in found if precision)
        if not parts:
            return None
        if isinstance(node, Implicit):  # Each row's root is found from that row's start.
            value = in_row(evaluate(node, working_values(model, lambda e: e.value)), self.row)
        else:
            value = evaluate(node, working_values(model, lambda e: in_row(e.value, self.row)))
        # A sign, or the unit in H/(mol/L), changes no digit.
        alone = sum(not isinstance(each, BareUnit) for each, _ in found) == 1
        alone = alone and not isinstance(node, Implicit)
        if node.function == "abs" if isinstance(node, Call) else alone:
            return replace(parts[0][1], value=value)
        rule, figures = _rule(node, parts[-1][0]), min(each.figures for _, each in parts)
        if rule == "sum":
            result = Precision(value, max(each.place for _, each in parts))
        elif rule == "exponential":
            counts = [max(1, -parts[-1][1].place), *(each.figures for _, each in parts[:-1])]
            result = Precision.to_figures(value, min(counts))
        elif not figures:
            empty = next(each for each, precision in parts if not precision.figures)
            raise UncertaintyError(
                f"{spelt(empty, operands_of(model.tree, model.operands))} has no significant "
                f"figure, so {link.name} has none; type the inputs with more digits",
                Fault.DOMAIN,
            )
        elif rule == "logarithm":
            result = Precision(value, -figures)
        else:
            result = Precision.to_figures(value, figures)
        self.operations.append(Operation(node, rule, parts, result))
        return result


def _parts(node: Expression) -> list[Expression]:
    """The terms of a sum, or all the factors above and below the line, without their signs."""
    found = []
    for child in node.children:
        while isinstance(child, Negation):
            child = child.operand
        nested = isinstance(node, Product | Quotient) and isinstance(child, Product | Quotient)
        found += _parts(child) if nested else [child]
    return found


def _rule(node: Expression, last_inexact: Expression) -> str:
    if isinstance(node, Sum | Product | Quotient):
        return "sum" if isinstance(node, Sum) else "product"
    if isinstance(node, Raised):
        return "exponential" if last_inexact is _parts(node)[1] else "function"
    if not isinstance(node, Call):  # The root of an equation.
        return "function"
    if node.function in LOGARITHMS:
        return "logarithm"
    return "exponential" if node.function == "exp" else "function"


def last_place(quantity: Quantity) -> Values:
    """The power of ten of the last significant digit, or NaN for what is exact."""
    refuse_plus_minus(quantity)

    def place(row: int) -> float:
        found = (
            None if math.isnan(in_row(quantity.value, row)) else Figures(quantity, row).of(quantity)
        )
        return math.nan if found is None else found.place

    if not quantity.is_column:
        return place(0)
    import numpy

    limits.ROWS_BY_HAND.check(len(quantity.value))
    return numpy.array([place(row) for row in range(len(quantity.value))], dtype=float)
