"""What one unit name means: Pint's answer, except where that misreads an engineer."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from sphinx_uncertainty.disk_cache import common_folder, keep, prepared, recall, version_of
from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean
from sphinx_uncertainty.language.units.model import TEMPERATURE, Atom, Tag

#: What is counted, and other labels on a plain number.
_COUNTED = (
    "div line lines grooves slits fringes decays cts cell cells CFU cfu PFU pfu colonies copies "
    "events frames beats pulses photons Abs OD"
)
_SOME_PREFIXES = {"": "", "μ": "micro", "m": "milli", "k": "kilo"}
#: Percentages that say of what.
SHARES = ("wt%", "vol%", "mol%", "at%", "%RH")
#: Names that Pint lacks or reads otherwise, each with its meaning in Pint's own words.
_MEANINGS = {
    "cfm": "foot**3 / minute",
    "CFM": "foot**3 / minute",
    "cfs": "foot**3 / second",
    "gpm": "gallon / minute",
    "GPM": "gallon / minute",
    "gph": "gallon / hour",
    "lpm": "liter / minute",
    "Lpm": "liter / minute",
    "mil": "thou",
    "mils": "thou",
    "lbm": "pound",
    "psia": "psi",
    "psid": "psi",
    "rev": "turn",
    "revs": "turn",
    "RPM": "rpm",
    "°": "degree",
    "'": "arcminute",
    "%": "percent",
    "‰": "permille",
    "ppb": "nanometer / meter",
    "Torr": "torr",
    "mTorr": "millitorr",
    "mmH2O": "millimeter_H2O",
    "cpm": "1 / minute",
    "dpm": "1 / minute",
    **dict.fromkeys(_COUNTED.split(), "count"),
    **{f"{prefix}IU": f"{name}count" for prefix, name in _SOME_PREFIXES.items()},
    **{f"{prefix}bp": f"{name}count" for prefix, name in [("", ""), ("k", "kilo"), ("M", "mega")]},
    **{f"{prefix}R": f"{name}roentgen" for prefix, name in [("m", "milli"), ("μ", "micro")]},
    **dict.fromkeys(["Eq", "eq"], "mole"),
    **dict.fromkeys(["mEq", "meq"], "millimole"),
    **dict.fromkeys(SHARES, "percent"),
    "pct": "percent",
    "ppmv": "ppm",
    "ppmw": "ppm",
    "bpm": "1 / minute",
    "dps": "1 / second",
    "fpm": "foot / minute",
    "ipm": "inch / minute",
    "kmph": "kilometer / hour",
    "LPM": "liter / minute",
    "lph": "liter / hour",
    "gpd": "gallon / day",
    "Msi": "megapsi",
    "wk": "week",
    "y": "year",
    "pcm": "centimeter / kilometer",
    **dict.fromkeys(["dpt", "diopter", "diopters", "dioptre", "dioptres"], "1 / meter"),
    "μas": "microarcsecond",
    "fc": "lumen / foot**2",
    **dict.fromkeys(["MMBtu", "MMBTU", "mmBtu", "mmBTU"], "megaBtu"),
    **dict.fromkeys(["Btuh", "BTUH"], "Btu / hour"),
    **dict.fromkeys(["inWC", "inwc"], "inch_H2O"),
    **dict.fromkeys(["Vdc", "Vac"], "volt"),
    **dict.fromkeys(["mVdc", "mVrms"], "millivolt"),
    **dict.fromkeys(["Adc", "Arms", "amps", "Amps"], "ampere"),
    "mb": "millibar",
    "AU": "astronomical_unit",
    "Cal": "kilocalorie",
    "HP": "horsepower",
    "psf": "force_pound / foot**2",
    "ksf": "kip / foot**2",
    "plf": "force_pound / foot",
    "klf": "kip / foot",
    "mgd": "megagallon / day",
    "MGD": "megagallon / day",
    "MBH": "kiloBtu / hour",
    "Vrms": "volt",
    **dict.fromkeys(["var", "VAR", "VAr"], "watt"),
    **dict.fromkeys(["kvar", "kVAR", "kVAr"], "kilowatt"),
    "floz": "fluid_ounce",
    "VAC": "volt",
    "VDC": "volt",
    "°R": "degree_Rankine",
    # Pint's gauss belongs to the Gaussian system, and so doesn't convert to tesla.
    "G": "tesla * centimeter**2 / meter**2",
    "gauss": "tesla * centimeter**2 / meter**2",
    "Gs": "tesla * centimeter**2 / meter**2",
    "kG": "decitesla",
    "mG": "millitesla * centimeter**2 / meter**2",
}
# Two symbols run together. Pint reads Nm as a yarn count, and Ns as the plural of N.
_RUN_TOGETHER = re.compile(r"([kMmμ]?N)([cm]?m)|([kmμ]?(?:N|V|A|J|W|Pa))(s)|([kmμ]?Ω)(c?m)")
# These are split only where Pint doesn't know the whole, as it doesn't kgK, molK or gcm.
_UNSPACED = re.compile(
    r"(k?g|k?mol|k?J|k?W|k?N|V|A|C|L)([cd]?m|K|k?g|mol|s|L)|([mμ]?(?:g|mol))(m?[lL]|kg)"
)
_EPONYM = re.compile(
    r"(?:Volt|Amp|Ampere|Watt|Joule|Newton|Pascal|Kelvin|Tesla|Coulomb)s?|Hertz|Lux|Gauss"
)
_OHMS = re.compile(r"(k|M|m|G|kilo|mega|milli)?[Oo]hms?")
_LEVEL = re.compile(r"dB(?:m|W|V|A|C|c|i|u|FS|[μum]V)?")

_CELSIUS = Atom("°C", "kelvin", 1.0, TEMPERATURE, 273.15)
_FAHRENHEIT = Atom("°F", "degree_Rankine", 5 / 9, TEMPERATURE, 459.67 * 5 / 9)
_SCALES = {
    **dict.fromkeys(["°C", "degC", "celsius", "Celsius", "centigrade", "Centigrade"], _CELSIUS),
    **dict.fromkeys(["°F", "degF", "fahrenheit", "Fahrenheit"], _FAHRENHEIT),
}
_REFUSED = {
    "sccm": "a standard volume is an amount of gas; type mL/min, and convert in a formula",
    "scfm": "a standard volume is an amount of gas; type cfm, and convert in a formula",
    "psig": "a gauge pressure has no fixed zero; type psi, and add the air's pressure if needed",
    "barg": "a gauge pressure has no fixed zero; type bar, and add the air's pressure if needed",
    "pcf": "write lbf/ft^3 for a unit weight, or lb/ft^3 for a density",
    "Vpp": "type V, and put the step from peak-to-peak to amplitude or rms in a formula",
    "k": "a prefix needs a unit, as in kΩ; kelvin is K",
    "R": "write Ω for ohms, or °R for degrees Rankine",
    "gm": "write g for grams, or g·m",
    "gr": "write g for grams, or grain",
    **dict.fromkeys(["sabin", "sabins"], "write m^2 for metric sabins, or ft^2"),
    "ppt": "write ‰ for parts per thousand, or ng/kg for parts per trillion",
    # Pint reads each of these as a fraction of a year or of an hour.
    **{
        name: f"write {name[0]}{name[1].upper()}"
        for name in ("ma", "ua", "μa", "na", "ka", "mh", "uh", "μh")
    },
    "pa": "write Pa for pascals, or pA for picoamperes",
    "pi": "put π in the formula",
    "π": "put π in the formula",
}
_MOST_KEPT = 500
_TAKE_PREFIXES = "m g s A V W J N Pa Hz F H T L M mol eV Wh Ah cal bar Wb St Bq Gy Sv"
_COMMON = "m mm cm km in ft g kg mg s ms min h Hz kHz MHz N kN Pa kPa MPa GPa bar psi J kJ W kW V "
_COMMON += "mV kV A mA ohm K L mL gal mol rad degree rpm meter second gram inch volt newton joule"
_ALSO_COMMON = "kelvin degree_Rankine radian deg lb lbf oz yd mi mph hr sec d day yr atm mmHg ppm"
_ALSO_COMMON += " hPa kohm Mohm ml l cc Btu hp Å u count counts sr cd lm lx kilogram ampere mole"


def run_together(name: str) -> tuple[str, ...]:
    """The two symbols in a name such as Nm or kgK; nothing for a name that is one unit."""
    if match := _RUN_TOGETHER.fullmatch(name):
        return tuple(filter(None, match.groups()))
    match = _UNSPACED.fullmatch(name)
    known = not match or name in _REFUSED or name in _MEANINGS or _ask_pint(name)
    return tuple(filter(None, match.groups())) if match and not known else ()


@cache
def look_up(name: str) -> Atom:
    """The atom that a name stands for."""
    if name in _SCALES:
        return _SCALES[name]
    if _LEVEL.fullmatch(name):
        return Atom(name, name, 1.0, tag=Tag.LEVEL)
    if name in _REFUSED:
        raise UncertaintyError(f'"{name}" is not a unit here: {_REFUSED[name]}', Fault.UNIT)
    atom = _ask_pint(_meaning(name))
    if atom is None:
        hint = _meant(name) or "; check its spelling, or define it in uncertainty_units in conf.py"
        raise UncertaintyError(f'unknown unit "{name}"{hint}', Fault.UNIT)
    return replace(atom, symbol=name)


def _meaning(name: str) -> str:
    """The name in Pint's words."""
    if parts := run_together(name):
        return " * ".join(parts)
    if _EPONYM.fullmatch(name):
        return _MEANINGS.get(name.lower(), name.lower())
    if match := _OHMS.fullmatch(name):
        return f"{match[1] or ''}ohm"
    return _MEANINGS.get(name, name)


def answers_about(names: Iterable[str]) -> dict[str, Any]:
    """What Pint says of these names, so that a browser needn't load it to read them."""
    meanings = (each for name in names for each in (name, _meaning(name)))
    return {each: _stored(_ask_pint(each)) for each in meanings}


def common_answers() -> dict[str, Any]:
    """The same for the names that most people type."""
    prefixed = [p + unit for unit in [*_TAKE_PREFIXES.split(), *"ΩCS"] for p in ("", *"dcmkMGμunp")]
    names = [*prefixed, *_COMMON.split(), *_ALSO_COMMON.split(), *_MEANINGS.values()]
    return {each: _stored(_from_pint(each)) for each in names}


def learn(answers: dict[str, Any]) -> None:
    _answers()[1].update(answers)


def is_respelt(name: str) -> bool:
    """Whether the name has a meaning here that isn't simply Pint's."""
    own = name in _MEANINGS or name in _SCALES or _LEVEL.fullmatch(name)
    return bool(own or run_together(name))


def _meant(name: str) -> str:
    """Offer another case of the same letters. Short symbols that merely look alike differ."""
    prefixed = (prefix + unit for unit in _TAKE_PREFIXES.split() for prefix in ("", *"mkMGμun"))
    known = dict.fromkeys([*prefixed, *_COMMON.split()])
    if same := [f'"{each}"' for each in known if each.lower() == name.lower()]:
        return f"; did you mean {' or '.join(same)}?"
    return did_you_mean(name, [each for each in known if len(each) > 3]) if len(name) > 3 else ""


def _ask_pint(meaning: str) -> Atom | None:
    """Its answers are kept on disk, since loading Pint takes longer than working a page."""
    version, answers = _answers()
    if meaning not in answers:
        atom = _from_pint(meaning)
        # A misspelling isn't worth keeping, but that kgK is two units is.
        if len(answers) >= _MOST_KEPT or not (atom or _UNSPACED.fullmatch(meaning)):
            return atom
        answers[meaning] = _stored(atom)
        if version:
            keep(common_folder() / "units", version, json.dumps(answers).encode())
    if answers[meaning] is None:
        return None
    identity, scale, powers, tag = answers[meaning]
    dimension = tuple((base, Fraction(p) if "/" in p else int(p)) for base, p in powers)
    return Atom(meaning, identity, scale, dimension, tag=Tag(tag))


def _stored(atom: Atom | None) -> list[object] | None:
    if atom is None:
        return None
    powers = [(base, str(power)) for base, power in atom.dimension]
    return [atom.identity, atom.scale, powers, atom.tag.value]


@cache
def _answers() -> tuple[str, dict[str, Any]]:
    if packed := prepared("units"):
        return "", packed
    version = version_of(__file__, "pint")
    answers = json.loads(recall(common_folder() / "units", version) or b"{}")
    return version, answers if len(answers) < _MOST_KEPT else {}


def _from_pint(meaning: str) -> Atom | None:
    import pint

    registry = _registry()
    try:
        unit = registry.parse_units(meaning)
        scale, root = registry.get_root_units(unit)
        # Only the temperature scales above may have a zero of their own, and none is logarithmic.
        plain = registry.Quantity(0.0, unit).to_root_units().magnitude == 0
    except (pint.PintError, ValueError, TypeError, AttributeError, ArithmeticError):
        return None
    identity = str(unit)
    if not plain or not scale > 0 or "number_meter" in identity:
        return None
    powers = {
        base.strip("[]"): Fraction(power).limit_denominator(12)
        for base, power in unit.dimensionality.items()
    }
    dimension = tuple(sorted((b, int(p) if p == int(p) else p) for b, p in powers.items()))
    # Pint's root unit of mass is the gram.
    scale *= 1e-3 ** float(powers.get("mass", 0))
    # 0.0254 is rid of its float noise, but 2π/60 keeps every digit.
    scale = tidy if math.isclose(scale, tidy := float(f"{scale:.13g}"), rel_tol=2e-15) else scale
    return Atom(meaning, identity, scale, dimension, tag=_tag(identity, str(root)))


def _tag(identity: str, root: str) -> Tag:
    if identity.endswith("hertz"):
        return Tag.HERTZ
    if "radian" not in root or "radian **" in root:
        return Tag.NONE
    if "turn" in identity or "revolution" in identity:
        return Tag.TURN
    return Tag.RADIAN if identity == "radian" else Tag.DEGREE


@cache
def _registry() -> Any:
    import pint

    # Pint's own cache is a pickle that nothing checks, and `_ask_pint` keeps what we need.
    return pint.UnitRegistry()
