"""Reading what makes an example a graded problem: points, ranges, and the marking scheme."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from sphinx_uncertainty.faults import UncertaintyError, did_you_mean, option_error, quoted
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.clock_times import in_seconds
from sphinx_uncertainty.language.words.degrees_minutes import in_decimal_degrees
from sphinx_uncertainty.language.words.names import NAME, read_name
from sphinx_uncertainty.language.words.numerals import (
    NUMBER,
    Numeral,
    normalise,
    read_numeral,
    shows_decimal_comma,
)
from sphinx_uncertainty.memo import by_identity

EDITIONS = ("student", "key")
#: The largest image that an answer may be. The handout shrinks a larger one to fit.
IMAGE_BYTES = 1_000_000
_END = re.compile(rf"({NUMBER}) ?(.*)")
#: The options that say how a question is put, each with its choices, the default first.
_CHOICES = {
    "marked": ("both", "value"),
    "formula": ("shown", "hidden"),
    "answer": ("text", "image", "none"),
}


@dataclass(frozen=True)
class Range:
    low: Numeral
    high: Numeral
    #: No unit means the measurand's own.
    unit: Unit


@dataclass(frozen=True)
class Scheme:
    """The weight of each part of an answer, and how near is right."""

    value: float = 0.4
    uncertainty: float = 0.4
    unit: float = 0.1
    digits: float = 0.1
    #: As a share of the reported uncertainty.
    value_tolerance: float = 0.25
    uncertainty_tolerance: float = 0.05


def read_points(typed: str) -> float:
    text = re.sub(r" ?(?:points?|pts?|marks?)$", "", normalise(typed))
    if not re.fullmatch(r"[0-9]{1,6}(?:[.,][0-9]{1,2})?", text) or not float(
        text.replace(",", ".")
    ):
        raise option_error(f"points can't be {quoted(typed)}; write a number above zero, like 10")
    return float(text.replace(",", "."))


def read_shares(typed: str, names: Sequence[str]) -> dict[str, float]:
    """The points of each name, from "a = 2, b = 10"; a bare number is shared among them all."""
    text = normalise(typed)
    if "=" not in text or not any(names):
        return dict.fromkeys(names, read_points(text) / max(1, len(names)))
    before, *pieces = re.split(rf"[ ,;]*({NAME}) ?= ?", text)
    shares: dict[str, float] = {}
    for name, points in zip(map(read_name, pieces[::2]), pieces[1::2], strict=True):
        if name not in names or name in shares:
            fix = f"; name each of {', '.join(names)} once at most"
            raise option_error(f"points can't go to {quoted(name)} here{fix}")
        shares[name] = read_points(points.rstrip(",; "))
    if before or not shares:
        raise option_error(f'points can\'t be {quoted(typed)}; write them like "{names[-1]} = 10"')
    return {name: shares[name] for name in names if name in shares}


def choice(declaration: Declaration, option: str) -> str:
    """The value of `marked`, `formula` or `answer`, or its default."""
    return (declaration.option(option) or _CHOICES[option][0]).strip().lower()


def check_asking(declaration: Declaration, names: Sequence[str]) -> None:
    """Raise if an option that puts a question is mistyped. `names` are those that it declares."""
    for option, choices in _CHOICES.items():
        if (typed := choice(declaration, option)) not in choices:
            hint = did_you_mean(typed, choices) or f"; use {' or '.join(choices)}"
            raise option_error(f"{option} can't be {quoted(typed)}{hint}")
    points, bonus = declaration.option("points"), declaration.option("bonus")
    if points:
        read_shares(points, names)
    if bonus is not None and (bonus.strip() or not points):
        raise option_error("bonus takes no value; leave it empty, and give the number in :points:")


@by_identity
def read_range(option: str, typed: str, units: UnitSystem) -> Range:
    text = in_seconds(in_decimal_degrees(normalise(typed)))
    ends = [_END.fullmatch(end) for end in re.split(r" ?(?:\.\.\.?|…| to ) ?", text)]
    if len(ends) != 2 or not ends[0] or not ends[1] or ends[0][2] not in ("", ends[1][2]):
        raise option_error(f'{option} can\'t be {quoted(typed)}; write a range like "40.0 .. 60.0"')
    low, high = (read_numeral(end[1], shows_decimal_comma(text)) for end in (ends[0], ends[1]))
    if low.decimal >= high.decimal:
        raise option_error(f"in {option} {quoted(typed)}, put the lower end first")
    return Range(low, high, units.read(ends[1][2]))


def read_scheme(typed: object) -> Scheme:
    """Read `uncertainty_marking`. The weights are scaled to add up to one."""
    known = [each.name for each in fields(Scheme)]
    if not isinstance(typed, Mapping):
        raise UncertaintyError('write it like {"digits": 0, "uncertainty_tolerance": 0.1}')
    changed = {str(key).replace("-", "_"): number for key, number in typed.items()}
    for key, number in changed.items():
        if key not in known:
            hint = did_you_mean(key, known) or f"; use {', '.join(known)}"
            raise UncertaintyError(f"unknown key {quoted(key)}{hint}")
        if not isinstance(number, int | float) or not 0 <= number < math.inf:
            raise UncertaintyError(f"{key} must be a number, zero or more")
    scheme = vars(Scheme(**changed))
    weights = {key: scheme[key] for key in known[:4]}
    if max(weights.values()) > 1 and not set(weights) <= set(changed):
        raise UncertaintyError("give weights as shares, like 0.5, or else give all four of them")
    if not (total := sum(weights.values())):
        raise UncertaintyError("the weights are all zero; give one of them a share")
    return Scheme(**scheme | {key: weight / total for key, weight in weights.items()})
