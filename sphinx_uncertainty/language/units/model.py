"""A unit is a product of powers of atoms, each spelt as the author spelt it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction
from functools import cached_property

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.words.numerals import TO_SUPERSCRIPT
from sphinx_uncertainty.memo import by_identity

Power = int | Fraction
Dimension = tuple[tuple[str, Power], ...]

TEMPERATURE: Dimension = (("temperature", 1),)


class Tag(Enum):
    """What a dimensionless atom, or the dimensionless part of one, counts."""

    NONE = "none"
    RADIAN = "radian"
    DEGREE = "degree"
    TURN = "turn"
    HERTZ = "hertz"
    LEVEL = "level"


@dataclass(frozen=True)
class Atom:
    symbol: str
    #: Atoms of one identity cancel, as Ω does with ohm, and a step of one °C with K.
    identity: str
    #: The size of one in coherent SI units, in which a turn is 2π.
    scale: float
    dimension: Dimension = ()
    #: Where zero lies, in kelvin, on the Celsius and Fahrenheit scales.
    zero: float = 0.0
    tag: Tag = Tag.NONE

    @property
    def is_absolute_level(self) -> bool:
        """dBm is counted from a fixed power, where dB and an antenna's dBi are gains."""
        return self.tag is Tag.LEVEL and self.symbol not in ("dB", "dBi")

    @property
    def metric(self) -> bool:
        decades = math.log10(self.scale)
        return abs(decades - round(decades)) < 1e-12


Factors = tuple[tuple[Atom, Power], ...]


@dataclass(frozen=True)
class Unit:
    factors: Factors = ()
    #: Empty for a unit that was worked out.
    typed: str = field(default="", compare=False)
    #: Known to measure a temperature difference, so that no zero point applies.
    difference: bool = False
    #: Known to measure a point on a temperature scale, which is to go to kelvin in a product.
    absolute: bool = field(default=False, compare=False)

    def __hash__(self) -> int:
        # Units key many caches, and hashing every field of every atom is slow.
        return hash(tuple([(atom.symbol, power) for atom, power in self.factors]))

    @cached_property
    def scale(self) -> float:
        return math.prod(float(atom.scale ** float(power)) for atom, power in self.factors)

    @cached_property
    def dimension(self) -> Dimension:
        total: dict[str, Power] = {}
        for atom, power in self.factors:
            for base, exponent in atom.dimension:
                total[base] = total.get(base, 0) + exponent * power
        return tuple(sorted((base, power) for base, power in total.items() if power))

    @property
    def zero(self) -> float:
        """Nonzero only for a temperature on the Celsius or Fahrenheit scale."""
        if self.difference or len(self.factors) != 1 or self.factors[0][1] != 1:
            return 0.0
        return self.factors[0][0].zero

    @property
    def metric(self) -> bool:
        return all(atom.metric for atom, _ in self.factors)

    @property
    def whole(self) -> bool:
        return all(power == int(power) for _, power in self.factors)

    def power_of(self, *tags: Tag) -> Power:
        return sum(power for atom, power in self.factors if atom.tag in tags)

    def has(self, *tags: Tag) -> bool:
        return any(atom.tag in tags for atom, _ in self.factors)

    def without(self, *tags: Tag) -> Unit:
        return product((atom, power) for atom, power in self.factors if atom.tag not in tags)

    @by_identity
    def as_difference(self) -> Unit:
        if self.dimension != TEMPERATURE:
            return self
        return replace(self, difference=True, absolute=False)

    def as_absolute(self) -> Unit:
        """The unit as "; absolute" marks it."""
        if self.dimension != TEMPERATURE or self.difference:
            found = f"{self} is a difference" if self.difference else "this isn't a temperature"
            raise UncertaintyError(
                f'"absolute" marks a point on a temperature scale, but {found}; remove it',
                Fault.UNIT,
            )
        return replace(self, absolute=True)

    @by_identity
    def __mul__(self, other: Unit) -> Unit:
        return product(self.factors + other.factors)

    @by_identity
    def __truediv__(self, other: Unit) -> Unit:
        return self * other**-1

    @by_identity
    def __pow__(self, exponent: Power) -> Unit:
        return product((atom, power * exponent) for atom, power in self.factors)

    def __bool__(self) -> bool:
        return bool(self.factors)

    def __str__(self) -> str:
        if self.typed:
            return self.typed
        above = "·".join(_raised(atom, power) for atom, power in self.factors if power > 0)
        below = [_raised(atom, -power) for atom, power in self.factors if power < 0]
        if not below:
            return above
        return f"{above or 1}/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")


ONE = Unit()


def product(factors: Iterable[tuple[Atom, Power]]) -> Unit:
    """Multiply atoms out, in order of first appearance."""
    merged: dict[str, tuple[Atom, Power]] = {}
    for atom, power in factors:
        first, total = merged.get(atom.identity, (atom, 0))
        total += power
        merged[atom.identity] = (first, int(total) if total == int(total) else total)
    return Unit(tuple(pair for pair in merged.values() if pair[1]))


def same_size(a: Unit, b: Unit) -> bool:
    return math.isclose(a.scale, b.scale, rel_tol=1e-13)


def _raised(atom: Atom, power: Power) -> str:
    if power == 1:
        return atom.symbol
    if isinstance(power, int):
        return atom.symbol + str(power).translate(TO_SUPERSCRIPT)
    return f"{atom.symbol}^({power})"
