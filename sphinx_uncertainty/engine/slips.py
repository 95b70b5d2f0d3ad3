"""Formulas that compute, but probably not what was meant: a conversion lost or made twice."""

from __future__ import annotations

import math
from collections.abc import Iterator

from sphinx_uncertainty.engine.conversions import ANGLES, size
from sphinx_uncertainty.engine.dimensions import Operands
from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.language.expressions import (
    Call,
    Expression,
    Negation,
    Number,
    Pi,
    Product,
    Quotient,
    walk,
)
from sphinx_uncertainty.language.formulas import CIRCULAR
from sphinx_uncertainty.language.units import Tag, Unit


def numbers_in(tree: Expression) -> list[float]:
    return [float(node.numeral) for node in walk(tree) if isinstance(node, Number)]


def has_pi(tree: Expression) -> bool:
    """π itself, or a typed 3.14 or 6.283."""
    typed = any(abs(n / m - 1) < 1e-3 for n in numbers_in(tree) for m in (math.pi, math.tau))
    return typed or any(isinstance(node, Pi) for node in walk(tree))


def find_slip(
    tree: Expression, operands: Operands, natural: Unit, target: Unit, counting: bool
) -> UncertaintyError | None:
    """`natural` is the unit that the formula gives with its operands as typed."""
    slips = (
        _turns(tree, operands, natural, target, counting)
        or _cycles(tree, operands, target)
        or _degrees(tree, operands, natural, target)
    )
    if slips:
        return UncertaintyError(slips, Fault.ANGLE)
    factor = size(natural, counting) / size(target, counting)
    for number, power in _coefficients(tree, 1):
        value = float(number.numeral)
        if value and not 0.02 < value < 12 and math.isclose(value**power, factor, rel_tol=1e-3):
            return UncertaintyError(
                f"the {number.numeral} in the formula looks like the conversion to {target}, which "
                "is made for you, and so it would count twice; leave it out",
                Fault.CONVERSION,
            )
    return None


def _coefficients(node: Expression, power: int) -> Iterator[tuple[Number, int]]:
    if isinstance(node, Number):
        yield node, power
    elif isinstance(node, Quotient):
        yield from _coefficients(node.top, power)
        yield from _coefficients(node.bottom, -power)
    elif isinstance(node, Product | Negation):
        for child in node.children:
            yield from _coefficients(child, power)


def _turns(
    tree: Expression, operands: Operands, natural: Unit, target: Unit, counting: bool
) -> str | None:
    speed = next((each for each in operands.values() if each.unit.has(Tag.TURN)), None)
    angular = any(each.unit.has(*ANGLES) for each in operands.values())
    if speed and natural.power_of(Tag.TURN):
        if has_pi(tree):
            return (
                f"{speed.name} is in {speed.unit}, which already counts 2π to a turn, and the "
                f"formula has π too, so 2π may be counted twice; drop the 2*pi, or type "
                f"{speed.name} in 1/min"
            )
        if 60 in numbers_in(tree):
            return (
                f"{speed.name} is in {speed.unit}, which is converted for you, so the 60 in the "
                "formula would count twice; leave it out"
            )
        bases = dict(natural.dimension)
        per_cycle = set(bases) == {"time"} or bases == {"length": 3, "time": -1}
        if per_cycle and not counting and not target.has(*ANGLES):
            return (
                f"{speed.name} is in {speed.unit}, so each turn counts as 2π here; to count "
                f"turns, type {speed.name} in 1/min, or type what goes with it per rev"
            )
    if target.has(Tag.TURN) and not speed:
        if angular and has_pi(tree):
            return (
                f"the conversion to {target} divides by 2π, and the formula has π too, so 2π may "
                "be counted twice; drop the 2*pi, or ask for 1/min"
            )
        if not angular and not counting:
            return (
                f"the result is taken as radians and divided by 2π to give {target}; to say so, "
                "find it in rad/s first and convert that, or ask for 1/min if it counts turns"
            )
    return None


def _cycles(tree: Expression, operands: Operands, target: Unit) -> str | None:
    named = [(each.name, each.unit) for each in operands.values()] + [("the result", target)]
    hertz = next((pair for pair in named if pair[1].has(Tag.HERTZ)), None)
    radians = next(
        (p for p in named if p[1].has(Tag.RADIAN) and ("time", -1) in p[1].dimension), None
    )
    if hertz and radians and not has_pi(tree):
        return (
            f"{hertz[0]} is in {hertz[1]} and {radians[0]} in {radians[1]}, so a factor of 2π "
            "would be lost; write it in the formula, as in 2*pi*f or omega/(2*pi)"
        )
    return None


def _degrees(tree: Expression, operands: Operands, natural: Unit, target: Unit) -> str | None:
    by_hand = next((n for n in numbers_in(tree) if n in (180, 360) or round(n, 1) == 57.3), None)
    angle = next((each for each in operands.values() if each.unit.has(Tag.DEGREE)), None)
    stays = natural.has(Tag.DEGREE) and target.has(Tag.DEGREE) and not has_pi(tree)
    if by_hand and (angle or target.has(Tag.DEGREE)) and not stays:
        return (
            f"degrees and radians are converted for you, so the {by_hand:g} in the formula would "
            f"count twice; leave the conversion out, or write {by_hand:g}° if it is an angle"
        )
    for node in walk(tree):
        if isinstance(node, Call) and node.function in CIRCULAR:
            argument = node.arguments[0]
            if isinstance(argument, Number):
                name, value = str(argument.numeral), float(argument.numeral)
            elif argument in operands and not operands[argument].unit:
                name, value = operands[argument].name, operands[argument].value
            else:
                continue
            if abs(value) > math.tau:
                return (
                    f"{name} has no unit, so {node.function} takes it as {value:g} radians; "
                    "type ° after it for degrees, or rad if radians are meant"
                )
    return None
