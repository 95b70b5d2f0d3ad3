"""The dimensions of the quantities that laboratories measure. Any other is probably a mistake."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache

from sphinx_uncertainty.language.units import si
from sphinx_uncertainty.language.units.model import Dimension, Unit

#: Each kind in SI units. All that follows a slash is in the denominator.
_KINDS = {
    "geometry": "m, m2, m3, m4, m6, 1/m, 1/m2, 1/m3",
    "motion": "s, s2, 1/s, 1/s2, m/s, m/s2, m/s3, m2/s, m3/s, m2/s2, m3/s2, m2/s3, s/m, s2/m, "
    "s2/m3, s2/kg, 1/m2 s, 1/m3 s",
    "mass": "kg, 1/kg, kg/m, kg/m2, kg/m3, m2/kg, m3/kg, kg m, kg m2, kg/s, kg/m2 s, kg/m3 s, "
    "1/kg s, kg/J, kg/C",
    "mechanics": "N, N s, N/m, m/N, N/s, N/m3, N m2, J, J s, W, Pa, 1/Pa, Pa s, Pa/s, Pa s/m3, "
    "m3/kg s2, m3/Pa, J m, 1/J, Pa m0.5",
    "heat": "K, 1/K, K/s, K/m, m K, m/K, m3/K, Pa/K, K/Pa, J/K, J/kg K, J/m3 K, W/m, W/m2, W/m3, "
    "W/K, W/m K, W/m2 K, W/m2 K4, K/W, m K/W, m2 K/W, kg/m3 K, m/s K",
    "chemistry": "mol, 1/mol, mol/s, mol/kg, kg/mol, mol/m2, mol/m3, m2/mol, m3/mol, mol/m2 s, "
    "mol/m3 s, mol/kg s, m3/mol s, m6/mol2 s, mol2/m6, mol3/m9, mol4/m12, mol5/m15, m6/mol2, "
    "J/mol, J/mol K, C/mol, K kg/mol, S m2/mol, mol/m3 Pa, Pa m6/mol2, Pa2, 1/Pa2",
    "electricity": "A, A2, 1/A, A/s, A/m, A/m2, A m2, C, C m, C/m, C/m2, C/m3, C/kg, V, V2, 1/V, "
    "V/s, V/m, Ω, Ω2, Ω m, Ω/m, S, S/m, F, 1/F, F/m, H, H/m, 1/H, Wb, T, T2, T/A, T m, T/m, T/s, "
    "N m2/C2, V2 s, m3/C, m2/V s, W/A2, A/W, J/C2, Wb m, V s0.5, A s0.5, Ω s0.5, V2/K2",
    "light": "cd, cd/m2, cd s, cd/W",
}
#: A sensor's or a calibration's slope: any of these outputs, per any of these inputs.
_OUTPUTS = "V, A, Ω"
_INPUTS = "m, kg, s, 1/s, K, N, J, W, Pa, T, m/s, m/s2, m3/s, mol/m3, kg/m3"
_ATOMS = {atom.symbol: atom for atom in si.NAMED.values()}


def _dimension(top: str, bottom: str = "") -> Dimension:
    factors = (
        (_ATOMS[symbol], sign * (Fraction(power) if "." in power else int(power or 1)))
        for sign, text in ((1, top), (-1, bottom))
        for symbol, power in re.findall(r"([^\d. ]+)([\d.]*)", text)
    )
    return Unit(tuple(factors)).dimension


@cache
def _known() -> frozenset[Dimension]:
    kinds = [each.split("/") for listed in _KINDS.values() for each in listed.split(", ")]
    inputs = [each.partition("/") for each in _INPUTS.split(", ")]
    slopes = [
        [f"{out} {below}", above] for out in _OUTPUTS.split(", ") for above, _, below in inputs
    ]
    return frozenset(_dimension(*sides) for sides in ([""], *kinds, *slopes))


def is_known_kind(dimension: Dimension) -> bool:
    """A dimension that a course defines for itself counts as known."""
    own = any(((base, 1),) not in si.NAMED for base, _ in dimension)
    return own or si.is_familiar(dimension) or dimension in _known()
