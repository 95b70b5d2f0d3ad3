"""The correlations among CODATA's constants.

SciPy has no covariance matrix, but most constants are exact products of a few that CODATA
adjusts: the fine-structure and Rydberg constants, G, and the particles' relative masses and g
factors. The electron's mass is 2hR/(cα²), and every other mass in kg follows from it. So two
constants are correlated through the powers of those few that they share.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from functools import cache
from itertools import combinations

from sphinx_uncertainty.engine.calculus.evaluation import Values, is_column
from sphinx_uncertainty.engine.uncertainty.constants import codata
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations

_ALPHA, _RYDBERG = "fine-structure constant", "Rydberg constant"
_G = "Newtonian constant of gravitation"
_PARTICLE = "(electron|muon|tau|proton|neutron|deuteron|triton|helion|alpha particle)"
_ELECTRON = {_ALPHA: -2, _RYDBERG: 1}
_U = {**_ELECTRON, "electron mass in u": -1}
_PER_U = {name: -power for name, power in _U.items()}
_PER_ELECTRON = {_ALPHA: 2, _RYDBERG: -1}
_NUCLEAR_MAGNETON = {**_PER_U, "proton mass in u": -1}
#: Names, with the powers of the adjusted constants in them. {0} and {1} are the particles named.
_POWERS: list[tuple[str, dict[str, float]]] = [
    ("fine-structure constant|vacuum mag. permeability|characteristic impedance.*", {_ALPHA: 1}),
    ("inverse fine-structure constant|vacuum electric permittivity", {_ALPHA: -1}),
    ("Rydberg constant.*|Hartree energy.*|atomic unit of energy", {_RYDBERG: 1}),
    ("Bohr radius|atomic unit of length", {_ALPHA: 1, _RYDBERG: -1}),
    ("classical electron radius", {_ALPHA: 3, _RYDBERG: -1}),
    ("Thomson cross section", {_ALPHA: 6, _RYDBERG: -2}),
    ("(?:atomic|natural) unit of mass|natural unit of energy.*", {**_ELECTRON}),
    ("(?:reduced )?Compton wavelength|Bohr magneton.*", {**_PER_ELECTRON}),
    (r"electron (?:mag\. mom\.|gyromag.*)", {**_PER_ELECTRON}),
    ("atomic mass (?:constant.*|unit-.*)|unified atomic mass unit|molar mass .*", {**_U}),
    ("nuclear magneton.*", {**_NUCLEAR_MAGNETON}),
    (f"{_PARTICLE} (?:mass in u|relative atomic mass)", {"{0} mass in u": 1}),
    (f"{_PARTICLE} (?:mass|mass energy equivalent.*|molar mass)", {**_U, "{0} mass in u": 1}),
    (
        f"(?:reduced )?{_PARTICLE} (?:Compton wavelength|charge to mass quotient)",
        {**_PER_U, "{0} mass in u": -1},
    ),
    (f"{_PARTICLE}(?:-| to ){_PARTICLE} mass ratio", {"{0} mass in u": 1, "{1} mass in u": -1}),
    (
        r"(proton|neutron|deuteron|triton|helion) (?:mag\. mom\.|gyromag.*)",
        {**_NUCLEAR_MAGNETON, "{0} g factor": 1},
    ),
    (
        r"(proton|neutron|deuteron|triton|helion) (?:g factor|.* to nuclear magneton ratio)",
        {"{0} g factor": 1},
    ),
    (f"{_G}.*", {_G: 1}),
    ("Planck (?:length|time)", {_G: 0.5}),
    ("Planck (?:mass.*|temperature)", {_G: -0.5}),
]
# Constants that make less of a result's variance than this leave it as it is.
_NEGLIGIBLE = 1e-3


def with_constants(declared: Correlations, *quantities: Quantity) -> Correlations:
    """The declared correlations, and those among the constants that bear on these quantities."""
    constants = dict.fromkeys(each for quantity in quantities for each in _that_count(quantity))
    if len(constants) < 2:
        return declared
    found = {error: dict(row) for error, row in declared.items()}
    for a, b in combinations(constants, 2):
        first, second = a.sources[0].error.id, b.sources[0].error.id
        r = correlation(a.constant, b.constant) * math.copysign(1, a.value * b.value)
        if abs(r) >= 0.01 and second not in found.get(first, ()):
            found.setdefault(first, {})[second] = found.setdefault(second, {})[first] = r
    return found


def _that_count(quantity: Quantity) -> list[Measured]:
    constants = [each for each in quantity.gradient if each.constant and len(each.sources) == 1]
    if not constants:
        return []
    variances = {
        each: sum((sensitivity * source.standard) ** 2 for source in each.sources)
        for each, sensitivity in quantity.gradient.items()
    }
    count: Values = sum(variances[each] for each in constants) > _NEGLIGIBLE * sum(
        variances.values()
    )
    return constants if (count.any() if is_column(count) else count) else []


def correlation(a: str, b: str) -> float:
    """That of the relative errors of two constants, which are named as CODATA lists them."""
    r = relative_covariance(a, b) / math.sqrt(relative_covariance(a, a) * relative_covariance(b, b))
    return max(-1.0, min(1.0, round(r, 6)))


def relative_covariance(a: str, b: str) -> float:
    pairs = ((x, p, y, q) for x, p in _powers(a).items() for y, q in _powers(b).items())
    return sum(p * q * _adjusted_covariance(x, y) for x, p, y, q in pairs)


@cache
def _powers(name: str) -> dict[str, float]:
    """A constant that isn't in the table is independent of all others."""
    for pattern, powers in _POWERS:
        if match := re.fullmatch(pattern, name):
            total: Counter[str] = Counter()
            for each, power in powers.items():
                total.update({each.format(*match.groups()): power})
            return dict(total)
    return {name: 1}


def _adjusted_covariance(a: str, b: str) -> float:
    """Two relative masses are correlated as far as the uncertainty of their listed ratio shows."""
    first, second = _relative(a), _relative(b)
    if a == b:
        return first * second
    x, y = (name.removesuffix(" mass in u") for name in (a, b))
    ratio = _relative(f"{x}-{y} mass ratio") or _relative(f"{y}-{x} mass ratio")
    # Uncertainties have two digits, which say nothing of one that is much smaller.
    if not ratio or not 0.1 < first / second < 10:
        return 0.0
    return (first**2 + second**2 - ratio**2) / 2


def _relative(name: str) -> float:
    value, _, standard = codata().get(name, (1.0, "", 0.0))
    return float(abs(standard / value))
