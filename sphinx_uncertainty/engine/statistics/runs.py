"""The Wald–Wolfowitz runs test: whether a sequence keeps its sign for longer than chance allows."""

from __future__ import annotations

import math
from dataclasses import dataclass

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.statistics.tails import t_tail

_LEVEL = 0.001


@dataclass(frozen=True)
class SignRuns:
    """The stretches of one sign: how many there are, and how many chance gives on average."""

    found: int
    expected: float
    #: The probability of so few, by the normal approximation with a continuity correction.
    p: float

    @property
    def patterned(self) -> bool:
        return self.p < _LEVEL


def sign_runs(values: Values) -> SignRuns:
    above = values[values != 0] > 0
    n, pairs = len(above), 2 * int(above.sum()) * int((~above).sum())
    found, expected = n and 1 + int((above[1:] != above[:-1]).sum()), 1 + pairs / (n or 1)
    if pairs <= n:
        return SignRuns(found, expected, 1.0)
    deviation = math.sqrt(pairs * (pairs - n) / (n * n * (n - 1)))
    return SignRuns(found, expected, t_tail((expected - found - 0.5) / deviation))
