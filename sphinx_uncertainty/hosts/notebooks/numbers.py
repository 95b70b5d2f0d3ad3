"""The uncertain numbers of other libraries, each taken apart into the errors that it is made of.

An object of a library exists only once that library is loaded, so none is imported to recognise it.
"""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any


def is_a(thing: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(thing, kind)


@dataclass(eq=False)
class Error:
    """The error of one input. `origin` is the ufloat variable or the GTC number behind it."""

    standard: float
    origin: Any = None

    def covariance(self, other: Error) -> float:
        if self is other or (self.origin is not None and self.origin is other.origin):
            return self.standard**2
        if all(is_a(each.origin, "GTC.lib", "UncertainReal") for each in (self, other)):
            return float(self.origin.get_covariance(other.origin))
        return 0.0

    @cached_property
    def variable(self) -> Any:
        from uncertainties import ufloat

        is_one = is_a(self.origin, "uncertainties", "UFloat")
        return self.origin if is_one else ufloat(0.0, self.standard)


@dataclass(frozen=True)
class Number:
    """A value, plus each error times its coefficient."""

    value: float
    parts: tuple[tuple[Error, float], ...] = ()
    dof: float = math.inf

    def covariance(self, other: Number) -> float:
        # Errors that aren't GTC's are correlated only with themselves, and there may be thousands.
        theirs: dict[int, list[tuple[Error, float]]] = {}
        for part in other.parts:
            theirs.setdefault(_family(part[0]), []).append(part)
        return math.fsum(
            a * b * error.covariance(match)
            for error, a in self.parts
            for match, b in theirs.get(_family(error), ())
        )

    @cached_property
    def standard(self) -> float:
        return math.sqrt(abs(self.covariance(self)))

    def as_ufloat(self) -> Any:
        """It is correlated with the ufloats that it was worked from."""
        from uncertainties import ufloat

        if any(is_a(error.origin, "GTC.lib", "UncertainReal") for error, _ in self.parts):
            return ufloat(self.value, self.standard)
        gaps = (size * (error.variable - error.variable.n) for error, size in self.parts)
        return sum(gaps, self.value) if self.parts else ufloat(self.value, 0.0)


def _family(error: Error) -> int:
    if is_a(error.origin, "GTC.lib", "UncertainReal"):
        return 0
    return id(error if error.origin is None else error.origin)


def number_of(thing: Any) -> Number | None:
    """None for anything but a real number, a ufloat or an uncertain real of GTC."""
    if is_a(thing, "uncertainties", "UFloat"):
        slopes = thing.derivatives.items()
        parts = tuple((Error(each.std_dev, each), slope) for each, slope in slopes if each.std_dev)
        return Number(thing.nominal_value, parts)
    if is_a(thing, "GTC.lib", "UncertainReal"):
        return Number(thing.x, ((Error(thing.u, thing), 1.0),) if thing.u else (), thing.df)
    if is_a(thing, "numpy", "timedelta64"):  # NumPy counts it among the integers.
        return None
    if isinstance(thing, int | float) and not is_a(thing, "numpy", "generic"):
        kind = type(thing)  # One that has its own way of printing may hold more, such as a unit.
        is_bare = kind.__str__ is object.__str__ and kind.__repr__ in (int.__repr__, float.__repr__)
        return Number(float(thing)) if is_bare else None
    return Number(float(thing)) if isinstance(thing, Real | Decimal) else None


def is_array(thing: Any) -> bool:
    """Not the arrays of Astropy or unyt, which derive from NumPy's and would lose their units."""
    if type(thing) is getattr(sys.modules.get("numpy.ma"), "MaskedArray", None):
        thing = thing.data
    return type(thing) is getattr(sys.modules.get("numpy"), "ndarray", None)
