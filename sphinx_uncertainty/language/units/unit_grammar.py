"""Reading a unit.

unit    = product {("/" | "per") product}      everything after a slash divides
product = factor {[" " | "*" | "·" | "." | "-"] factor}
factor  = ("1" | NAME | "(" unit ")" | "√" factor) [power]
power   = "^2" | "**2" | "^(1/2)" | "²" | "2" | "-2"
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from sphinx_uncertainty.faults import Fault, UncertaintyError, quoted
from sphinx_uncertainty.language.units.model import (
    ONE,
    TEMPERATURE,
    Atom,
    Power,
    Tag,
    Unit,
    product,
)
from sphinx_uncertainty.language.units.unit_names import SHARES, look_up, run_together
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.numerals import (
    FROM_SUPERSCRIPT,
    NUMBER,
    SUPERSCRIPTS,
    normalise,
    read_numeral,
)

_LETTERS = rf"[^\W\d{SUPERSCRIPTS}]"
_NAME = re.compile(
    rf"{'|'.join(SHARES)}|(?:in|cm|mm|ft)H2O|°[CFR](?!{_LETTERS})|[°%‰']|{_LETTERS}+"
)
_POWER = re.compile(
    r" ?(?:\^|\*\*) ?(?:[({]([-+]?[0-9]+(?:[./][0-9]+)?)[)}]|([-+]?[0-9]+(?:\.[0-9]+)?))"
    rf"|([{SUPERSCRIPTS}]+)|(-?[0-9]+)"
)
_DIVIDE = re.compile(r" ?/ ?| ?\bper ")
_TIMES = re.compile(r" ?[*·×.-] ?| ")
_DIFFERENCE = re.compile(r"(?:Δ ?|delta[_ ])(?=°[CFR]|deg[CF]|K\b)")
# Taken apart from the name of its scale, this would be an angle times a temperature.
_DEGREES = r"(?i)(?:°|\b(?:deg(?:ree|ré)?s?\.?|grad(?:os?)?))[ _]?"
#: Everyday spellings that the grammar would take apart wrongly, each with the one that it reads.
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in [
        (r"^\[(.*)\]$", r"\1"),
        (r"\b(in|ft|lbs?|oz|sec|min|hr|gal|sq|cu|fl)\.(?=$|[ /)-])", r"\1"),
        (rf"{_DEGREES}C(?:elsius|ent[ií]grad(?:es?|os?))?\b", "°C"),
        (rf"{_DEGREES}F(?:ahrenheit)?\b", "°F"),
        (rf"{_DEGREES}R(?:ankine)?\b", "°R"),
        (rf"{_DEGREES}K(?:elvins?)?\b", "K"),
        (r"\bo ?([CF])\b", r"°\1"),
        (r"\b(lbm?|lbmol|slug)([ *·.-])R\b", r"\1\2°R"),
        (r"\b(mm|cm|in|ft) (?:of )?(Hg|H2O)\b", r"\1\2"),
        ("\"|''", "arcsec"),
        (r"^([kM]) (Ω|[Oo]hms?)$", r"\1\2"),
        (r"\b(wt|vol|mol|at)\.? ?%", r"\1%"),
        (r"% ?\(?(?:w/w|m/m)\b\)?", "wt%"),
        (r"% ?\(?v/v\b\)?", "vol%"),
        (r"% ?(?:RH|rH|r\.h\.)", "%RH"),
        (r"\bdB ?\(([AC])\)", r"dB\1"),
        (r"(/ ?|per )100 ?(?:m[Ll]|cc|cm\^?3|cm³)(?!\w)", r"\1dL"),
        (r"(/ ?|per )100 ?g\b", r"\1hectogram"),
        (r"\bfl oz\b", "floz"),
        (r"\b(?:sq|square) ([A-Za-z]+)", r"\1²"),
        (r"\b(?:cu|cubic) ([A-Za-z]+)", r"\1³"),
        (r"\br/(min|s)\b", r"rev/\1"),
        # A conductivity, and not watts per millikelvin.
        (r"W ?/ ?(\(?)mK\b", r"W/\1m·K"),
    ]
]


@dataclass(frozen=True)
class UnitSystem:
    """The known units: the standard ones, and a course's own."""

    own: tuple[Atom, ...] = ()

    def read(self, text: str) -> Unit:
        return _read(text, self)

    def atom(self, name: str) -> Atom:
        return next((atom for atom in self.own if atom.symbol == name), None) or look_up(name)


def define_units(definitions: Mapping[str, str] | Iterable[str] | str) -> UnitSystem:
    """Read `uncertainty_units`: lines like "drop = 0.05 mL", "div = 1" or "cell = [cell]"."""
    if isinstance(definitions, Mapping):
        definitions = [f"{name} = {meaning}" for name, meaning in definitions.items()]
    elif isinstance(definitions, str):
        definitions = definitions.splitlines()
    system = UnitSystem()
    for line in filter(None, (normalise(str(line)) for line in definitions)):
        name, meaning, *aliases = [part.strip() for part in f"{line}=".split("=")]
        names = [alias for alias in [name, *aliases] if alias not in ("", "_")]
        if not meaning or not name or not all(_NAME.fullmatch(alias) for alias in names):
            raise UncertaintyError(
                f'can\'t read the unit definition {quoted(line)}; write it like "drop = 0.05 mL"',
                Fault.UNIT,
            )
        atom = _define(name, meaning, system)
        system = UnitSystem(tuple(replace(atom, symbol=alias) for alias in names) + system.own)
    return system


def _define(name: str, meaning: str, system: UnitSystem) -> Atom:
    if meaning.startswith("["):
        return Atom(name, name, 1.0, ((name, 1),) if meaning != "[]" else ())
    size = 1.0
    if number := re.match(rf"({NUMBER})(?! ?/) ?\*? ?", meaning):
        size, meaning = float(read_numeral(number[1])), meaning[number.end() :]
    if size <= 0:
        raise UncertaintyError(f'the unit "{name}" needs a size above zero', Fault.UNIT)
    unit = system.read(meaning)
    tag = Tag.TURN if unit.power_of(Tag.TURN) == 1 else Tag.NONE
    return Atom(name, name, size * unit.scale, unit.dimension, tag=tag)


@lru_cache(maxsize=4096)
def _read(typed: str, system: UnitSystem) -> Unit:
    limits.QUANTITY_LENGTH.check(len(typed))
    text = normalise(typed)
    if marked := re.fullmatch(r"([^;]*); ?absolute", text):
        return _read(marked[1], system).as_absolute()
    if text in ("", "1", "-", "dimensionless"):
        return ONE
    if re.match(r"e-?[0-9]", text):  # It is no power of the elementary charge.
        raise UncertaintyError(
            f"{quoted(text)} starts with a power of ten; write that with no space, as in 1.5e-3 "
            "or (1.5 ± 0.2)e-3",
            Fault.UNIT,
        )
    plain = re.sub(r"\b([CF])°", r"Δ°\1", text)  # Some textbooks' sign for a difference.
    for pattern, spelling in _RESPELLINGS:
        plain = pattern.sub(spelling, plain)
    plain, differences = _DIFFERENCE.subn("", plain)
    reader = _Reader(plain, system)
    factors = reader.unit(0)
    if reader.position < len(reader.text):
        raise reader.error()
    unit = Unit(tuple(_pounds_of_force(factors)), text)
    try:
        limits.POWER_OF_TEN.check(abs(math.log10(unit.scale)))
    except (OverflowError, ValueError):
        raise limits.POWER_OF_TEN.error() from None
    if unit.dimension == TEMPERATURE and len(factors) == 2 and unit.power_of(Tag.DEGREE) == 1:
        raise UncertaintyError(
            f"{quoted(text)} reads as an angle times a temperature; write a unit like °C or K, "
            "or Δ°C for a difference",
            Fault.UNIT,
        )
    # In J/°C, and even in °C·m/m, a degree is a step on the scale.
    compound = unit.dimension == TEMPERATURE and len(factors) > 1
    return unit.as_difference() if differences or compound else unit


def _pounds_of_force(factors: list[tuple[Atom, Power]]) -> list[tuple[Atom, Power]]:
    """In ft-lb, lb·in and ft-lb/s the pound is a force; in lbm·ft and lb·ft/s² it is a mass."""
    above = {atom.symbol for atom, power in factors if power == 1}
    if len(above) != 2 or not above & {"ft", "in"} or any(abs(p) != 1 for _, p in factors):
        return factors
    forces = {"lb": "lbf", "lbs": "lbf", "oz": "ozf"}
    return [
        (replace(look_up(forces[atom.symbol]), symbol=atom.symbol), power)
        if atom.symbol in forces and power == 1
        else (atom, power)
        for atom, power in factors
    ]


class _Reader:
    def __init__(self, text: str, system: UnitSystem) -> None:
        self.text, self.system, self.position = text, system, 0

    def take(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        match = re.compile(pattern).match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def error(self) -> UncertaintyError:
        return UncertaintyError(
            f"can't read the unit {quoted(self.text)}; write it like kg*m/s^2", Fault.UNIT
        )

    def unit(self, depth: int) -> list[tuple[Atom, Power]]:
        limits.NESTING.check(depth)
        factors = [] if _DIVIDE.match(self.text, self.position) else self.factor(depth)
        sign = 1
        while not re.compile(r" ?\)|$").match(self.text, self.position):
            if self.take(_DIVIDE):
                sign = -1
            else:
                self.take(_TIMES)
            factors += [(atom, sign * power) for atom, power in self.factor(depth)]
        return factors

    def factor(self, depth: int) -> list[tuple[Atom, Power]]:
        if self.take(r"1(?= ?/)"):
            return []
        if self.take(r"√|sqrt(?=\()"):
            limits.NESTING.check(depth)
            return list((product(self.factor(depth + 1)) ** Fraction(1, 2)).factors)
        if self.take(r"\( ?"):
            factors = self.unit(depth + 1)
            if not self.take(r" ?\)"):
                raise self.error()
        elif name := self.take(_NAME):
            return self.named(name[0])
        else:
            raise self.error()
        exponent = self.power()
        return [(atom, power * exponent) for atom, power in factors if exponent]

    def named(self, name: str) -> list[tuple[Atom, Power]]:
        if any(each.isalnum() and not f"a{each}".isidentifier() for each in name):
            raise self.error()  # Such as ① and ½, which Pint's tokenizer can't take.
        atom = self.system.atom(name)
        if name in "°'%" and self.take("[0-9]"):
            raise self.error()
        exponent = self.power()
        if atom not in self.system.own and exponent != 1:
            if name == "ms" and exponent in (-1, -2):
                power = "²" if exponent == -2 else ""
                raise UncertaintyError(
                    f"in {quoted(self.text)}, ms could be metres and seconds, or milliseconds; "
                    f"write m/s{power} or 1/ms{power}",
                    Fault.UNIT,
                )
            if parts := run_together(name):  # In Nm² the power is the metre's alone.
                return [(look_up(parts[0]), 1), (look_up(parts[1]), exponent)]
        return [(atom, exponent)] if exponent else []

    def power(self) -> Power:
        match = self.take(_POWER)
        if not match:
            return 1
        if re.match("-?0", match[4] or ""):  # The 05 of 1m05 is no power.
            raise self.error()
        try:
            power = Fraction(next(filter(None, match.groups())).translate(FROM_SUPERSCRIPT))
        except (ValueError, ZeroDivisionError):
            raise self.error() from None
        if abs(power) > limits.EXPONENT.most:
            raise limits.EXPONENT.error()
        return int(power) if power == int(power) else power
