"""A solved system, as the node that stands for one of its unknowns in a formula's tree.

To the rest of the engine that node is a function of the known quantities. So rows, Monte Carlo,
what-ifs and marking treat it as they treat a square root.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.calculus.evaluation import Implicit, OutOfDomain, Values, is_column
from sphinx_uncertainty.engine.roots.equations import System
from sphinx_uncertainty.engine.units.conversions import Conversion
from sphinx_uncertainty.language.formulas.expressions import Expression, size
from sphinx_uncertainty.language.units.model import Unit

_USUAL_STEPS = 5


@dataclass(frozen=True, eq=False)
class Found:
    """What the search came to, in the units in which the equations are worked."""

    #: Each unknown's value: one number, or one for each row.
    values: tuple[Values, ...]
    #: Why this root: it is the "only" one, the only "positive" one, or the "nearest".
    choice: str
    #: From each unknown's working unit to its own.
    outputs: tuple[Conversion, ...]
    #: That of each equation's two sides.
    units: tuple[Unit, ...]


@dataclass(frozen=True, eq=False)
class Root(Implicit):
    system: System
    #: Which of the unknowns it is.
    index: int
    #: What stands for each of `system.known`.
    arguments: tuple[Expression, ...]
    #: Set once its model is built. For other values of the arguments, Newton's method starts here.
    found: Found | None = None

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.arguments

    @property
    def effort(self) -> int:
        sides = (side for each in self.system.equations for side in (each.left, each.right))
        return _USUAL_STEPS * len(self.system.unknowns) * sum(map(size, sides))

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return replace(self, arguments=children)

    def compute(self, arguments: Sequence[Values]) -> Values:
        return self.linearise(arguments, ())[0]

    def linearise(
        self, arguments: Sequence[Values], positions: Sequence[int]
    ) -> tuple[Values, Sequence[Values]]:
        from sphinx_uncertainty.engine.roots.newton import follow  # It loads NumPy.

        assert self.found is not None
        x, slopes = follow(self.system, arguments, self.found.values, self.index, positions)
        if any(map(is_column, arguments)):
            return x, slopes
        value, own = float(x[0]), [float(each[0]) for each in slopes]
        if not all(map(math.isfinite, (value, *own))):
            raise OutOfDomain(self, arguments, slope=math.isfinite(value))
        return value, own
