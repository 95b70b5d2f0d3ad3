"""Going from one unit to another, and the factors that show it on the page."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.calculus.evaluation import Values
from sphinx_uncertainty.engine.units.gaussian import in_si
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.units import si
from sphinx_uncertainty.language.units.model import ONE, Atom, Power, Tag, Unit, product
from sphinx_uncertainty.language.units.unit_names import look_up
from sphinx_uncertainty.memo import by_identity

ANGLES = (Tag.RADIAN, Tag.DEGREE, Tag.TURN)


@dataclass(frozen=True)
class Ratio:
    """A factor that equals one, such as (60 s / 1 min), raised to a power."""

    top: float
    top_unit: Unit
    bottom: float
    bottom_unit: Unit
    power: Power = 1


@dataclass(frozen=True)
class Conversion:
    source: Unit
    target: Unit
    factor: float = 1.0
    #: Added after the factor, between temperature scales.
    shift: float = 0.0
    #: A turn counts as one cycle, not as 2π.
    counting: bool = False

    @property
    def trivial(self) -> bool:
        return self.factor == 1 and not self.shift

    @property
    def moves_the_point(self) -> bool:
        """Whether it only multiplies by a power of ten."""
        return not self.shift and self.factor == float(f"1e{round(math.log10(self.factor))}")

    @property
    def of_differences(self) -> Conversion:
        """The same conversion, as it applies to an uncertainty."""
        return replace(self, shift=0.0) if self.shift else self

    def __call__(self, value: Values) -> Values:
        return value if self.trivial else value * self.factor + self.shift


def size(unit: Unit, counting: bool) -> float:
    turns = unit.power_of(Tag.TURN) if counting else 0
    return unit.scale / math.tau ** float(turns) if turns else unit.scale


def relate(
    source: Unit, target: Unit, *, absolute: bool = False, counting: bool = False
) -> Conversion:
    """The conversion between units of one dimension; `absolute` allows for their zero points."""
    return _related(source, target, absolute, counting)


@by_identity
def _related(source: Unit, target: Unit, absolute: bool, counting: bool) -> Conversion:
    factor = size(source, counting) / size(target, counting)
    if math.isclose(factor, tidy := float(f"{factor:.12g}"), rel_tol=1e-14):
        factor = tidy
    shift = (source.zero - target.zero) / target.scale if absolute else 0.0
    shift = tidy if abs(shift - (tidy := round(shift, 10))) < 1e-12 else shift
    return Conversion(source, target, factor, shift, counting)


def convert(source: Unit, target: Unit, what: str, *, difference: bool = False) -> Conversion:
    """Convert a lone quantity, described as `what`, refusing what would be a guess."""
    if source.dimension != target.dimension:
        if in_si(source).dimension != in_si(target).dimension:
            raise mismatch(what, source, target)
        source, target = in_si(source), in_si(target)
    check_levels([source, target])
    pair = (source, target)
    if any(a.has(Tag.HERTZ) and b.has(Tag.RADIAN, Tag.DEGREE) for a, b in (pair, pair[::-1])):
        raise UncertaintyError(
            f"converting {what} from {source} to {target} would lose a factor of 2π; "
            "write a formula such as omega = 2*pi*f",
            Fault.ANGLE,
        )
    counting = not any(unit.has(Tag.RADIAN, Tag.DEGREE) for unit in pair)
    absolute = not (difference or source.difference or target.difference)
    return relate(source, target, absolute=absolute, counting=counting)


_DOSE = (("length", 2), ("time", -2))


def mismatch(what: str, source: Unit, target: Unit) -> UncertaintyError:
    wanted = si.describe(target)
    goal = f"{target} ({wanted})" if target and not wanted.startswith("in ") else target or wanted
    hint = unit_hint(source, target)
    if (source / target).dimension == (("length", -1), ("mass", 1), ("time", 2)):
        hint += " (g is the gram, and standard gravity is g_n)"
    is_dose = _DOSE in ((source / target).dimension, (target / source).dimension)
    if is_dose and any(unit.has(Tag.RADIAN) for unit in (source, target)):
        hint += " (rad is the radian, and the dose is cGy)"
    return UncertaintyError(
        f"{what} is {si.describe(source)}, so it can't be given in {goal}; check the units{hint}",
        Fault.DIMENSION,
    )


def unit_hint(*units: Unit) -> str:
    """A remark on the symbols that are most often mistaken for others."""
    hints = {
        "C": "C is the coulomb, and Celsius is °C",
        "F": "F is the farad, and Fahrenheit is °F",
        "'": "' is a minute of arc, and feet are ft",
        "arcsec": '" is a second of arc, and inches are in',
        "AU": "AU is the astronomical unit, and absorbance is Abs",
        "D": "D is the debye, and a dioptre is dpt",
        "lb": "lb is a mass, and the force is lbf",
    }
    used = {atom.symbol for unit in units for atom, _ in unit.factors}
    return "".join(f" ({hint})" for symbol, hint in hints.items() if symbol in used)


def check_levels(units: list[Unit]) -> None:
    """dB and dBm add like plain numbers, but dBm and dBW have different zeros."""
    levels = {a.symbol for unit in units for a, _ in unit.factors if a.is_absolute_level}
    if len(levels) > 1:
        raise UncertaintyError(
            f"{' and '.join(sorted(levels))} have different reference levels; use one of them",
            Fault.UNIT,
        )


def coherent(unit: Unit, counting: bool = False) -> Unit:
    """The same unit with each atom replaced by its SI counterpart: kJ/(g·°F) gives J/(kg·K)."""
    result = ONE
    for atom, power in unit.factors:
        if size(Unit(((atom, 1),)), counting) == 1:
            part = Unit(((atom, 1),))
        elif named := si.NAMED.get(atom.dimension):
            part = Unit(((named, 1),))
        else:
            part = si.base_unit(atom.dimension)
            if atom.tag in ANGLES and not counting:
                part = si.RADIAN * part
            elif atom.tag is Tag.HERTZ:
                part = Unit(((Atom("Hz", "hertz", 1.0, atom.dimension, tag=Tag.HERTZ), 1),))
        result *= part**power
    return result


@by_identity
def ratios(conversion: Conversion) -> tuple[list[Ratio], Ratio | None]:
    """Split a factor into pairs of like units, and one lump for whatever is left."""
    pairs, lump = _paired(conversion)
    if lump is None:
        return pairs, lump
    source, target = _per_litre(conversion.source), _per_litre(conversion.target)
    if (source, target) != (conversion.source, conversion.target):
        return _paired(replace(conversion, source=source, target=target))
    timed = _paired(replace(conversion, target=_per_second(target)))
    return (pairs, lump) if timed[1] else timed


def _per_second(unit: Unit) -> Unit:
    """W as J/s, so that kJ/min becomes W by (1000 J / 1 kJ)(1 min / 60 s)."""
    for atom, power in unit.factors:
        if atom.symbol in ("W", "kW", "MW", "mW") and atom.identity.endswith("watt"):
            energy = look_up(atom.symbol.replace("W", "J"))
            return unit * Unit(((atom, -power), (energy, power), (look_up("s"), -power)))
    return unit


def _per_litre(unit: Unit) -> Unit:
    """M as mol/L, so that mol/mL becomes M by (1000 mL / 1 L), as a chemist writes it."""
    factors: list[tuple[Atom, Power]] = []
    for atom, power in unit.factors:
        if atom.dimension == si.CONCENTRATION and atom.identity.endswith("molar"):
            moles = look_up(atom.identity.removesuffix("ar") + "e")
            prefix = si.PREFIXES.get(round(math.log10(moles.scale)))
            moles = moles if prefix is None else replace(moles, symbol=f"{prefix}mol")
            factors += [(moles, power), (look_up("L"), -power)]
        else:
            factors.append((atom, power))
    return unit if tuple(factors) == unit.factors else product(factors)


def _paired(conversion: Conversion) -> tuple[list[Ratio], Ratio | None]:
    left = dict((conversion.source / conversion.target).factors)
    pairs = []
    for leaving in list(left):
        for coming in list(left):
            power = min(left[leaving], -left[coming])
            if power > 0 and _alike(leaving, coming):
                left[leaving] -= power
                left[coming] += power
                pairs.append(_ratio(Unit(((leaving, 1),)), Unit(((coming, 1),)), conversion, power))
    leaving_rest = product((atom, power) for atom, power in left.items() if power > 0)
    coming_rest = product((atom, -power) for atom, power in left.items() if power < 0)
    if not pairs and len(conversion.source.factors) == 1:  # 2π rad/s over 60 rpm, not over rpm·s.
        leaving_rest, coming_rest = conversion.source, conversion.target
    lump = _ratio(leaving_rest, coming_rest, conversion, 1)
    return [pair for pair in pairs if pair.top != pair.bottom], (
        lump if lump.top != lump.bottom else None
    )


def _alike(a: Atom, b: Atom) -> bool:
    return a.dimension == b.dimension and (
        bool(a.dimension) or (a.tag in ANGLES) == (b.tag in ANGLES)
    )


def _ratio(leaving: Unit, coming: Unit, conversion: Conversion, power: Power) -> Ratio:
    factor = relate(leaving, coming, counting=conversion.counting).factor
    inverse = relate(coming, leaving, counting=conversion.counting).factor
    # Of 2.54 cm / 1 in and 1 cm / 0.3937 in, show the one that is exact, or else above one.
    exact = [float(f"{number:.7g}") == number for number in (factor, inverse)]
    if exact[0] if exact[0] != exact[1] else factor >= 1:
        return Ratio(factor, coming, 1.0, leaving, power)
    return Ratio(1.0, coming, inverse, leaving, power)
