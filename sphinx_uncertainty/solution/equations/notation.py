"""Numbers, units and symbols as TeX and as text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from sphinx_uncertainty.language.units.model import TEMPERATURE, Atom, Factors, Power, Unit
from sphinx_uncertainty.language.units.si import AMOUNT
from sphinx_uncertainty.language.words.numerals import TO_SUPERSCRIPT, Numeral
from sphinx_uncertainty.language.words.symbols import outermost, plain_symbol, upright
from sphinx_uncertainty.memo import by_identity
from sphinx_uncertainty.solution.base.blocks import Math, Text
from sphinx_uncertainty.solution.base.rounding import EXACT, place_of

NOTHING = Math("", "")
PLUS_MINUS = Math(r" \pm ", " ± ")
EQUALS = Math(" = ", " = ")

_SIGNS = {
    "g_n": r"g_{\mathrm{n}}",
    "°": r"{}^{\circ}",
    "°C": r"{}^{\circ}\mathrm{C}",
    "°F": r"{}^{\circ}\mathrm{F}",
    "°R": r"{}^{\circ}\mathrm{R}",
    "%": r"\%",
    "‰": r"\mathrm{permille}",
    "'": "{}'",
}
_RANKS = {AMOUNT: 1, TEMPERATURE: 3}


def ascii_math(text: str) -> Math:
    return Math(text, text)


@lru_cache(maxsize=4096)
def symbol_math(tex: str) -> Math:
    return Math(tex, plain_symbol(tex))


def equated(symbol: str, right: Math) -> Math:
    return symbol_math(symbol) + EQUALS + right


def fill(pattern: str, symbol: str, number: int | None = None) -> str:
    """One of a convention's symbol patterns, for one quantity."""
    if pattern.endswith(" @") and " " in outermost(symbol):  # Δ(ΔT), not ΔΔT.
        symbol = f"({symbol})"
    return pattern.replace("#", str(number or "@")).replace("@", symbol)


def free_index(symbols: Iterable[str]) -> str:
    """A letter to count with that isn't the symbol of a quantity, as i is of a current."""
    taken = set(symbols)
    return next((letter for letter in "ijl" if letter not in taken), "q")


@lru_cache(maxsize=4096)
def is_compound(tex: str) -> bool:
    """Whether a symbol needs brackets before it takes an exponent, as ΔT does."""
    return bool(re.search(r"[ ^'+/-]|^d[\\A-Za-z]", outermost(tex)))


def power_of_ten(power: int) -> Math:
    return Math(rf"\times 10^{{{power}}}", f"e{power}") if power else NOTHING


def digits(number: Decimal, power: int = 0) -> Math:
    """The number with this power of ten taken out."""
    return ascii_math(f"{number.scaleb(-power, EXACT):f}")


def numeral_math(numeral: Numeral) -> Math:
    number = digits(numeral.mantissa)
    return number + power_of_ten(numeral.power) if numeral.power and numeral.mantissa else number


def as_numeral(number: Decimal) -> Numeral:
    """Plain where that is short and claims no digit that isn't there, and else scientific."""
    if not number or (
        place_of(number) <= 0 and (number.adjusted() >= -4 or place_of(number) >= -6)
    ):
        return Numeral(number)
    return Numeral(number.scaleb(-number.adjusted(), EXACT), number.adjusted())


def _atom(atom: Atom, power: Power) -> str:
    tex = _SIGNS.get(atom.symbol) or upright(atom.symbol)
    if power == 1:
        return tex
    exponent = (
        f"{float(power):.6g}" if not isinstance(power, int) and power.denominator > 8 else power
    )
    return f"({tex})^{{{exponent}}}" if atom.symbol in ("°", "'") else f"{tex}^{{{exponent}}}"


def _unit_tex(unit: Unit, slash: bool) -> str:
    above = [_atom(atom, power) for atom, power in unit.factors if power > 0]
    factors = unit.factors if unit.typed else _in_order(unit.factors)
    below = [_atom(atom, -power) for atom, power in factors if power < 0]
    dot = r"{\cdot}"
    if not (above and below and slash):
        return dot.join(_atom(atom, power) for atom, power in unit.factors)
    return f"{dot.join(above)}/" + (below[0] if len(below) == 1 else f"({dot.join(below)})")


def _in_order(factors: Factors) -> Factors:
    """Below the line, an amount comes first and a temperature last: L/(mol·cm), W/(m²·°C)."""
    return tuple(sorted(factors, key=lambda f: _RANKS.get(f[0].dimension, 2) if f[1] < 0 else 0))


@by_identity
def as_written(unit: Unit) -> Unit:
    """A unit that the working has made, as it is written after a number: s⁻², W/(m²·K)."""
    if unit.typed or not unit:
        return unit
    unit = replace(unit, factors=_in_order(unit.factors))
    if any(power > 0 for _, power in unit.factors):
        return unit
    return replace(unit, typed="·".join(a.symbol + superscript(str(p)) for a, p in unit.factors))


@by_identity
def unit_math(unit: Unit) -> Math:
    typed = unit.typed
    return Math(_unit_tex(unit, slash=not typed or "/" in typed or "per " in typed), str(unit))


def with_unit(number: Math, unit: Unit) -> Math:
    if not unit.factors:
        return number
    math = unit_math(unit)
    if math.tex.startswith(_SIGNS["°"]) and unit.factors[0][0].symbol == "°":
        raised = number.tex.endswith("}")
        tex = math.tex if raised else math.tex.removeprefix("{}")
        return number + Math(tex, math.text if math.text.startswith("°") else f" {math.text}")
    if math.tex == _SIGNS["'"] and not number.tex.endswith("}"):
        return number + Math("'", f" {math.text}")
    return Math(f"{number.tex}\\,{math.tex}", f"{number.text} {math.text}")


def whole_number(count: int) -> Text:
    """With thin gaps between the thousands, which no language reads as a decimal mark."""
    return Text(f"{count:,}".replace(",", "\u00a0") if count > 9999 else str(count))


def interval(low: Decimal, high: Decimal, unit: Unit) -> Math:
    power = as_numeral(max(abs(low), abs(high))).power
    pair = digits(low, power) + Math(r",\; ", ", ") + digits(high, power)
    return with_unit(ascii_math("[") + pair + ascii_math("]") + power_of_ten(power), unit)


def superscript(text: str) -> str:
    return text.translate(TO_SUPERSCRIPT) if re.fullmatch(r"-?[0-9]+", text) else f"^({text})"


_ONE_DIGIT = str.maketrans("123456789", "000000000")
_WIDTHS = {
    **dict.fromkeys("0123456789/", 0.5),
    **dict.fromkeys(".,|il'!:;", 0.3),
    **dict.fromkeys("()[]jrtf", 0.42),
    **dict.fromkeys("mwMW%", 0.92),
    **dict.fromkeys("+=<>", 1.3),
    "-": 0.85,
}
_MACRO_WIDTHS = {
    ",": 0.17,
    "pm": 1.25,
    "times": 1.25,
    "qquad": 2.2,
    "cdot": 0.3,
    "quad": 1.0,
    "%": 0.85,
}
_MACRO_WIDTHS |= dict.fromkeys(["mathrm", "text", "dot", "ddot", "bar", "hat", "tilde"], 0.0)


def tex_width(tex: str) -> float:
    """Roughly how many em a piece of TeX without fractions takes."""
    return _width(tex.translate(_ONE_DIGIT))


@lru_cache(maxsize=16384)
def _width(tex: str) -> float:
    width, sizes, script = 0.0, [1.0], False
    for token in re.findall(r"\\[A-Za-z]+|\\.|\S", tex):
        size = max(0.55, sizes[-1] * 0.72) if script else sizes[-1]
        script = token in "^_"
        if token == "{":
            sizes.append(size)
        elif token == "}":
            sizes = sizes[:-1] or [1.0]
        elif token[0] == "\\":
            width += size * _MACRO_WIDTHS.get(token[1:], 0.7)
        elif not script:
            width += size * _WIDTHS.get(token, 0.8 if token.isupper() else 0.56)
    return width


def text_width(text: str) -> int:
    """The columns that text takes in a terminal."""
    return len(text) - sum(map(bool, map(unicodedata.combining, text)))
