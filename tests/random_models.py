"""Seeded random lab problems, each with its answer from the `uncertainties` package and Pint."""

import math
import operator
import random
from dataclasses import dataclass, replace
from decimal import Decimal

from tex_reader import Value, mp, registry, unit, zero_of
from uncertainties import nominal_value, ufloat, umath

CONVENTIONS = ("engineering", "physics", "coleman-steele", "gum")
STYLES = {
    "rounding": ("1", "2", "3", "leading-one", "pdg", "three-each", "extra-digit"),
    "ties": ("half-up", "half-even", "up"),
    "notation": ("auto", "plain", "scientific", "engineering", "prefix"),
    "form": ("plus-minus", "concise", "percent", "interval"),
    "combine": ("rss", "max"),
}
UNITS = {
    "length": ("m", "cm", "mm", "in", "ft", "km"),
    "mass": ("kg", "g", "lbm"),
    "time": ("s", "ms", "min"),
    "force": ("N", "kN", "lbf"),
    "pressure": ("Pa", "kPa", "psi", "bar"),
    "speed": ("m/s", "ft/s", "km/h"),
    "volume": ("L", "gal", "cm^3"),
    "voltage": ("V", "mV"),
    "resistance": ("Ω", "kΩ"),
    "temperature": ("K", "°C", "°F"),
    "angle": ("°", "rad"),
    "ratio": ("", "%"),
}
_NAMES = {name: name for name in "abhmpwxyzLV"} | {"R1": "R_{1}", "rho": r"\rho", "phi": r"\phi"}
_FUNCTIONS = {
    name: getattr(umath, name)
    for name in ("exp", "log", "log10", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
}
_FUNCTIONS |= {"ln": umath.log, "log2": lambda x: umath.log(x) / math.log(2)}
for _name, _of in {"sec": "cos", "csc": "sin", "cot": "tan"}.items():
    for _h in ("", "h"):
        _plain, _inverse = getattr(umath, _of + _h), getattr(umath, f"a{_of}{_h}")
        _FUNCTIONS[f"{_name}{_h}"] = lambda x, f=_plain: 1 / f(x)
        _FUNCTIONS[f"a{_of}{_h}"] = _inverse
        _FUNCTIONS[f"a{_name}{_h}"] = lambda x, f=_inverse: f(1 / x)
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_BASE_UNITS = {
    "SI": ("m", "kg", "s", "A", "K"),
    "small": ("mm", "g", "s", "mA", "K"),
    "imperial": ("ft", "lbm", "min", "A", "K"),
}


def in_si(number, name, difference=False):
    """A number of this unit as a `Value`."""
    one = unit(name) if name else Value(mp.mpf(1))
    zero = 0 if difference else zero_of(name)
    return Value(mp.mpf(str(number)) * one.size + zero, one.dimensions)


@dataclass(frozen=True)
class Input:
    name: str
    kind: str
    value: str
    plus_minus: str
    unit: str

    def __str__(self):
        pair = " ± ".join(f"{Decimal(each):f}" for each in (self.value, self.plus_minus) if each)
        pair = f"({pair})" if self.unit == "%" and self.plus_minus else pair
        return f"{self.name} = {pair} {self.unit}"

    def to(self, other):
        """The same measurement in another unit, by Pint."""
        old, new = ({"lbm": "lb", "°": "deg"}.get(each, each) for each in (self.unit, other))
        value = registry().Quantity(float(self.value), old).to(new).magnitude
        ratio = float(in_si(1, self.unit, True).size / in_si(1, other, True).size)
        size = self.plus_minus and f"{float(self.plus_minus) * ratio:.14g}"
        return replace(self, value=f"{value:.14g}", plus_minus=size, unit=other)


@dataclass(frozen=True)
class Term:
    """A formula's text, with its value in SI units."""

    text: str
    value: object
    dimensions: Value
    #: 0 for a sum, 1 for a product, 2 for a power, and 3 for what never needs brackets.
    binding: int = 3

    def within(self, binding):
        return self.text if self.binding >= binding else f"({self.text})"


@dataclass(frozen=True)
class Formula:
    name: str
    term: Term
    #: Empty to leave the choice to the product.
    unit: str


@dataclass(frozen=True)
class Model:
    convention: str
    options: dict
    inputs: tuple
    formulas: tuple

    @property
    def source(self):
        lines = [f".. unc:example:: A problem\n   :convention: {self.convention}"]
        lines += [f"   :{option}: {value}" for option, value in self.options.items()]
        lines += ["\n   .. unc:given::\n", *(f"      {each}" for each in self.inputs)]
        for each in self.formulas:
            lines += [f"\n   .. unc:formula:: {each.name} = {each.term.text}"]
            lines += [f"      :unit: {each.unit}"] if each.unit else []
        return "\n".join(lines) + "\n"

    @property
    def known(self):
        """The true value of each input's symbol, and of the symbol for its ±."""
        pattern = {"physics": r"\Delta @", "gum": "u(@)"}.get(self.convention, "u_{@}")
        known = {}
        for each in self.inputs:
            symbol = _NAMES[each.name]
            known[symbol] = in_si(each.value, each.unit)
            if each.plus_minus:
                known[pattern.replace("@", symbol)] = in_si(each.plus_minus, each.unit, True)
                if self.convention == "coleman-steele":  # A bare ± is systematic.
                    known[f"S_{{B,{symbol}}}"] = known[pattern.replace("@", symbol)]
        return known


def random_model(seed):
    """1 to 8 inputs, and 1 to 5 formulas of which each may use those before it."""
    chance = random.Random(seed)
    convention = chance.choice(CONVENTIONS)
    options = {o: chance.choice(each) for o, each in STYLES.items() if chance.random() < 0.4}
    kinds = chance.sample(sorted(UNITS), chance.randint(1, 4))
    names = chance.sample(sorted(_NAMES), chance.randint(1, 8))
    inputs = [
        _input(chance, name, chance.choice(kinds), exact=n > 0) for n, name in enumerate(names)
    ]
    pool = [_leaf(each, 2 if convention == "engineering" else 1) for each in inputs]
    formulas = []
    for name in "ABDEG"[: chance.choice((1, 1, 1, 2, 2, 3, 5))]:
        term = _formula(chance, pool, pool[-1] if formulas else pool[0])
        formulas.append(Formula(name, term, _result_unit(chance, term)))
        pool.append(replace(term, text=name, binding=3))
    return Model(convention, options, tuple(inputs), tuple(formulas))


def _input(chance, name, kind, exact):
    name_of_unit = chance.choice(UNITS[kind])
    size = {"°": (5, 85), "rad": (0.1, 1.4), "%": (5, 95), "K": (250, 600)}.get(name_of_unit)
    size = (5, 300) if name_of_unit in ("°C", "°F") else size
    value = chance.uniform(*size) if size else 10 ** chance.uniform(-1.5, 3)
    places = max(0, chance.randint(2, 5) - 1 - math.floor(math.log10(value)))
    plus_minus = f"{chance.choice((1, 2, 5, 15)) / 10 ** (places + chance.choice((0, 1))):g}"
    sign = "-" if name_of_unit != "K" and value < 200 and chance.random() < 0.1 else ""
    plus_minus = "" if exact and chance.random() < 0.15 else plus_minus
    return Input(name, kind, f"{sign}{value:.{places}f}", plus_minus, name_of_unit)


def _leaf(given, k):
    value = in_si(given.value, given.unit)
    number = float(value.size)
    if given.plus_minus:
        size = float(in_si(given.plus_minus, given.unit, difference=True).size)
        number = ufloat(number, size / k, given.name)
    return Term(given.name, number, Value(1, value.dimensions))


def _formula(chance, pool, needed):
    """A formula that is well away from any pole, and that depends on `needed`."""
    while True:
        try:
            term = needed
            for _ in range(chance.randint(1, 2 + len(pool) // 2)):
                term = _grow(chance, pool, term, 2)
        except (ValueError, ArithmeticError, TypeError):
            continue
        share = term.value.std_dev / abs(term.value.nominal_value)
        if 1e-7 < share < 2 and max(map(abs, term.dimensions.dimensions)) <= 8:
            return term


def _grow(chance, pool, term, depth):
    other = chance.choice(pool)
    if depth and chance.random() < 0.4:
        other = _grow(chance, pool, other, depth - 1)
    pure = term.dimensions.like(Value(1))
    move = chance.choice(("*", "*", "/", "/", "+", "-", "+", "-", "^", "call", "call", "scale"))
    if move in "+-":
        alike = [each for each in (other, *pool) if each.dimensions.like(term.dimensions)]
        other = chance.choice([*alike, *([_constant(chance)] if pure else [])] or [None])
        grown = _join(term, "*", chance.choice(pool)) if other is None else _sum(term, move, other)
    elif move in "*/":
        grown = _join(term, move, other) if chance.random() < 0.6 else _join(other, move, term)
    elif move == "scale":
        grown = _join(_constant(chance), chance.choice("**/"), term)
    elif move == "^":
        grown = _raise(chance, term, other)
    else:
        grown = _call(chance, term, other)
    if not 1e-12 < abs(nominal_value(grown.value)) < 1e12:
        raise ValueError
    return grown


def _constant(chance):
    text = chance.choice(("1", "2", "3", "4", "0.5", "1.25", "12", "pi", "2.5e-2"))
    return Term(text, math.pi if text == "pi" else float(text), Value(1))


def _sum(left, sign, right):
    value = _OPERATORS[sign](left.value, right.value)
    # What a sum of temperatures means depends on their scales, which these terms do not track.
    if abs(nominal_value(value)) < 1e-3 * abs(nominal_value(left.value)) or _is_hot(left):
        raise ValueError
    return Term(f"{left.text} {sign} {right.within(1)}", value, left.dimensions, 0)


def _is_hot(term):
    return term.dimensions.like(unit("K"))


def _join(left, sign, right):
    dimensions = left.dimensions * right.dimensions ** (1 if sign == "*" else -1)
    text = f"{left.within(1)}{sign}{right.within(2)}"
    return Term(text, _OPERATORS[sign](left.value, right.value), dimensions, 1)


def _raise(chance, base, other):
    pure = base.dimensions.like(Value(1))
    if pure and other.dimensions.like(Value(1)) and nominal_value(base.value) > 0:
        return Term(f"{base.within(3)}^{other.within(3)}", base.value**other.value, Value(1), 2)
    powers = {"2": 2, "3": 3, "-1": -1, "(-2)": -2}
    if nominal_value(base.value) > 0:
        powers |= {"0.5": 0.5, "(3/2)": 1.5} | ({"0.8": 0.8, "(1/3)": 1 / 3} if pure else {})
    text = chance.choice(sorted(powers))
    power = powers[text]
    return Term(f"{base.within(3)}^{text}", base.value**power, base.dimensions**power, 2)


def _call(chance, term, other):
    if term.dimensions.like(Value(1)) and chance.random() < 0.85:
        if abs(nominal_value(term.value)) > 8 or abs(abs(nominal_value(term.value)) - 1) < 1e-3:
            raise ValueError
        name = chance.choice(sorted(_FUNCTIONS))
        return Term(f"{name}({term.text})", _FUNCTIONS[name](term.value), Value(1))
    if term.dimensions.like(other.dimensions):
        if chance.random() < 0.3:
            angle = umath.atan2(term.value, other.value)
            return Term(f"atan2({term.text}, {other.text})", angle, Value(1))
        return _call(chance, _join(term, "/", other), other)
    name = "sqrt" if _is_hot(term) else chance.choice(("sqrt", "abs", "-"))
    if name == "sqrt":
        return Term(f"sqrt({term.text})", umath.sqrt(term.value), term.dimensions**0.5)
    if name == "abs":
        size = term.value * math.copysign(1, nominal_value(term.value))
        return Term(f"abs({term.text})", size, term.dimensions)
    return Term(f"-{term.within(1)}", -term.value, term.dimensions, 0)


def _result_unit(chance, term):
    powers = term.dimensions.dimensions
    if chance.random() < 0.5 or any(power % 1 for power in powers):
        return ""
    names = [name for each in UNITS.values() for name in each if name not in ("", "°", "rad")]
    if fitting := [name for name in names if unit(name).like(term.dimensions)]:
        return chance.choice([name for name in fitting if not zero_of(name)])
    bases = _BASE_UNITS[chance.choice(sorted(_BASE_UNITS))]
    return "*".join(
        f"{base}^{power:g}" for base, power in zip(bases, powers, strict=False) if power
    )
