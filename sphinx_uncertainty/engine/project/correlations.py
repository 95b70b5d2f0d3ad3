"""Declared correlations (JCGM 100, 5.2), as coefficients between elemental errors."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from sphinx_uncertainty.engine.uncertainty.model import Measured, Source
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.declarations import Declaration, split_comment
from sphinx_uncertainty.language.quantities.correlations import TypedCorrelation

#: A coefficient this far past 1, or an eigenvalue this far below zero, is more than rounding.
TOLERANCE = 1e-10


@dataclass(frozen=True)
class Party:
    """The sources of one measurand that take part in a correlation."""

    measured: Measured
    sources: tuple[Source, ...]

    @property
    def whole(self) -> bool:
        return len(self.sources) == len(self.measured.sources)

    @property
    def standard(self) -> float:
        return math.hypot(*(source.standard for source in self.sources))

    def shares(self) -> list[tuple[str, float]]:
        """Each error's part. With these, the sums of several sources have the stated r too."""
        if len(self.sources) == 1:
            return [(self.sources[0].error.id, 1.0)]
        return [(each.error.id, each.standard / (self.standard or 1)) for each in self.sources]


@dataclass(frozen=True)
class Pair:
    first: Party
    second: Party
    r: float
    #: For readings that were taken together: the sum of the products of their deviations.
    products: float | None = None

    def coefficients(self) -> Iterator[tuple[str, str, float]]:
        for (a, share_a), (b, share_b) in product(self.first.shares(), self.second.shares()):
            yield a, b, self.r * share_a * share_b


@dataclass(frozen=True)
class Correlation:
    typed: TypedCorrelation
    pairs: tuple[Pair, ...]


def statements(declaration: Declaration) -> list[tuple[str, int]]:
    """Its argument, and then the lines of its body."""
    first = split_comment(declaration.argument)[0]
    return ([(first, declaration.line)] if first else []) + declaration.statements()


def refusal(message: str) -> UncertaintyError:
    return UncertaintyError(message, Fault.CORRELATION)
