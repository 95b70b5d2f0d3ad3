"""Formulas that compute, but probably not what was meant: a conversion lost or made twice."""

from __future__ import annotations

import math
import re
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
    Sum,
    integer,
    walk,
)
from sphinx_uncertainty.language.formulas import CIRCULAR
from sphinx_uncertainty.language.units import Tag, Unit

# A length that is covered in each turn. A pitch radius or a lead screw's diameter is not one.
_PER_TURN = re.compile(
    r"(?!.*(?:radius|diam|circle))(?:.*[^a-z])?"
    r"(?:pitch|lead|feed|stroke|circ(?:um(?:ference)?)?|perimeter|per (?:turn|rev\w*))(?![a-z])"
)


def numbers_in(tree: Expression) -> list[float]:
    return [float(node.numeral) for node in walk(tree) if isinstance(node, Number)]


def has_pi(tree: Expression) -> bool:
    """π itself, or a typed 3.14 or 6.283."""
    typed = any(abs(n / m - 1) < 1e-3 for n in numbers_in(tree) for m in (math.pi, math.tau))
    return typed or any(isinstance(node, Pi) for node in walk(tree))


def pi_power(tree: Expression) -> int:
    """1 where π multiplies the whole formula, and -1 where it divides it."""
    return sum(power for node, power in _factors(tree, 1) if not node.children and has_pi(node))


def find_slip(
    name: str, tree: Expression, operands: Operands, natural: Unit, target: Unit, counting: bool
) -> UncertaintyError | None:
    """`natural` is the unit that the formula gives with its operands as typed."""
    slips = (
        _turns(tree, operands, natural, target, counting)
        or _cycles(tree, operands, target)
        or _degrees(tree, operands, natural, target)
    )
    if slips:
        return UncertaintyError(slips, Fault.ANGLE)
    if slips := _logarithms(name, tree, operands, target) or _percent(tree, operands):
        return UncertaintyError(slips, Fault.CONVERSION)
    factor = size(natural, counting) / size(target, counting)
    for number, power in _factors(tree, 1):
        if not isinstance(number, Number):
            continue
        value = float(number.numeral)
        # A formula's own 2, 0.5 or 10 may equal a conversion by chance; 3.6 and 25.4 don't.
        if not value or (0.02 < value < 12 and float(f"{value:.1g}") == value):
            continue
        # In c*V/1000 the author took mL to L, whichever prefix the result is then given.
        to_si = value == 1000 and len(natural.factors) > len(target.factors)
        factors: tuple[float, ...] = (factor, size(natural, counting)) if to_si else (factor,)
        if str(target) == "%" and "%" not in str(natural):  # Whatever else is converted too.
            factors += (100.0,)
        if any(math.isclose(value**power, each, rel_tol=1e-3) for each in factors):
            return UncertaintyError(
                f"the {number.numeral} in the formula looks like the conversion to {target}, which "
                "is made for you, and so it would count twice; leave it out",
                Fault.CONVERSION,
            )
    return None


def _factors(node: Expression, power: int) -> Iterator[tuple[Expression, int]]:
    if isinstance(node, Quotient):
        yield from _factors(node.top, power)
        yield from _factors(node.bottom, -power)
    elif isinstance(node, Product | Negation):
        for child in node.children:
            yield from _factors(child, power)
    else:
        yield node, power


def _logarithms(name: str, tree: Expression, operands: Operands, target: Unit) -> str | None:
    calls = [node for node in walk(tree) if isinstance(node, Call)]
    levels = any(each.unit.has(Tag.LEVEL) for each in operands.values())
    ratio = any(each.unit.dimension for each in operands.values())
    if target.has(Tag.LEVEL) and ratio and not levels and not calls:
        return (
            f"{target} is only a label, so no logarithm is taken; write it in the formula, "
            "as in 10*log10(P2/P1) or 20*log10(V2/V1)"
        )
    for term in tree.terms if isinstance(tree, Sum) else (tree,):
        factors = [node for node, _ in _factors(term, 1)]
        rest = [node for node in factors if not (isinstance(node, Call) and node.function == "ln")]
        if len(factors) - len(rest) != 1:
            continue
        decibels = target.has(Tag.LEVEL) and rest in ([integer(10)], [integer(20)])
        if decibels or (not rest and re.fullmatch(r"p(?:H|OH|K[abw]?)(?:[_0-9].*)?", name)):
            return f"log and ln are natural logarithms, but {name} needs base 10; write log10"
    return None


def _percent(tree: Expression, operands: Operands) -> str | None:
    for node in walk(tree):
        if isinstance(node, Sum):
            terms = [term.operand if isinstance(term, Negation) else term for term in node.terms]
            shares = [operands[t] for t in terms if t in operands and str(operands[t].unit) == "%"]
            if shares and integer(100) in terms:
                return f"{shares[0].name} is in %, so the 100 beside it is 10000 %; write 100 %"
    return None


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
        per_cycle = per_cycle or any(
            each.unit.dimension == (("length", 1),)
            and _PER_TURN.match(f"{each.name} {each.label}".lower())
            for each in operands.values()
        )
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
        if 120 in numbers_in(tree) and any(each.unit.has(Tag.HERTZ) for each in operands.values()):
            return (
                f"the 120 in the formula holds the 60 that converts Hz to {target}, which is done "
                "for you, and so it would count twice; write 2 in its place"
            )
        if not angular and not counting and pi_power(tree) != 1:
            return (
                f"the result is taken as radians and divided by 2π to give {target}; to say so, "
                "find it in rad/s first and convert that, or ask for 1/min if it counts turns"
            )
    return None


def _cycles(tree: Expression, operands: Operands, target: Unit) -> str | None:
    named = [(each.name, each.unit) for each in operands.values()] + [("the result", target)]
    hertz = next((pair for pair in named if pair[1].has(Tag.HERTZ)), None)
    radians = next(
        (p for p in named if p[1].has(Tag.RADIAN, Tag.DEGREE) and ("time", -1) in p[1].dimension),
        None,
    )
    # 360°*f holds the whole turn itself.
    whole_turn = any(
        each.unit.has(*ANGLES) and not each.unit.dimension for each in operands.values()
    )
    if hertz and radians and not has_pi(tree) and not whole_turn:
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
    to_degrees = pi_power(tree) == -1 or (by_hand and round(by_hand, 1) == 57.3)
    if by_hand and to_degrees and target.has(Tag.RADIAN):
        return (
            f"the {by_hand:g} in the formula turns radians into degrees, but the result is "
            f"labelled {target}; leave the conversion out, and ask for degrees with :unit:"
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
