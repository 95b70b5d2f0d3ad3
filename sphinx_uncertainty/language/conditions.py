"""Reading the options that choose and group a table's rows, and what a plot shows.

where      = all {"or" all}
all        = test {"and" test}
test       = "(" where ")" | sum SIGN sum {SIGN sum} | reference ("=" | "!=") TEXT
by         = (NAME | reference) {"," (NAME | reference)}
plot       = sum {"," sum} ("against" | "versus" | "vs") sum
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from sphinx_uncertainty.faults import UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.columns import Reference, take_reference
from sphinx_uncertainty.language.formulas.expressions import Expression, Literal, Name, Negation
from sphinx_uncertainty.language.formulas.grammar import read_expression
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import NAME, read_name
from sphinx_uncertainty.language.words.numerals import normalise, read_numeral

_SIGN = r"<=|>=|==|!=|<>|[<>=≤≥≠]"
_SPELLINGS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "<>": "≠"}
# A number and then a unit, as in 4.5 N. No formula has that form, so it needs no brackets.
_BARE_AMOUNT = re.compile(r"([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?) ?((?![eE][-+0-9])[^\W\d].*)")


@dataclass(frozen=True)
class Comparison:
    left: Expression
    #: One of < ≤ = ≠ ≥ >.
    sign: str
    right: Expression


@dataclass(frozen=True)
class TextMatch:
    """The rows whose cell in a column of words is, or isn't, this text."""

    column: Reference
    sign: str
    text: str


@dataclass(frozen=True)
class Joined:
    #: "and" or "or".
    word: str
    parts: tuple[Condition, ...]


Condition = Comparison | TextMatch | Joined


def _split(text: str, pattern: str) -> list[str]:
    """Split where the pattern matches outside brackets and quotes, and keep what it matched."""
    parts, depth, start = [], 0, 0
    for match in re.finditer(rf'"[^"]*"|([(\[])|([)\]])|({pattern})', text):
        depth += bool(match[1]) - bool(match[2])
        if match[3] and not depth:
            parts += [text[start : match.start()].strip(), match[3].strip()]
            start = match.end()
    return [*parts, text[start:].strip()]


def read_condition(typed: str, units: UnitSystem) -> Condition:
    limits.FORMULA_LENGTH.check(len(typed))
    return _condition(normalise(typed), units, 0)


def _condition(text: str, units: UnitSystem, depth: int) -> Condition:
    limits.NESTING.check(depth)
    for word in ("or", "and"):
        if len(parts := _split(text, rf"\b{word}\b")[::2]) > 1:
            return Joined(word, tuple(_condition(each, units, depth + 1) for each in parts))
    parts = _split(text, _SIGN)
    if len(parts) == 1 and text.startswith("(") and text.endswith(")"):
        return _condition(text[1:-1].strip(), units, depth + 1)
    if len(parts) == 1 or not all(parts):
        raise option_error(
            f'can\'t read the condition {quoted(text)}; write it like "F < 4.5 [N]", and join '
            'several with "and" or "or"'
        )
    signs = [_SPELLINGS.get(sign, sign) for sign in parts[1::2]]
    reference, rest = take_reference(parts[0])
    if reference is not None:
        if rest or signs not in (["="], ["≠"]):
            raise option_error(
                f'{reference} is compared as text, as in "{reference} = steel"; to compare its '
                "numbers, declare it with unc:column and use that name"
            )
        return TextMatch(reference, signs[0], parts[2].strip("\"'"))
    sides = pairwise(_side(each, units) for each in parts[::2])
    tests = [Comparison(a, sign, b) for (a, b), sign in zip(sides, signs, strict=True)]
    return Joined("and", tuple(tests)) if len(tests) > 1 else tests[0]


def _side(text: str, units: UnitSystem) -> Expression:
    if bare := _BARE_AMOUNT.fullmatch(text):
        text = f"{bare[1]} [{bare[2]}]"
    tree = read_expression(text, units)
    if isinstance(tree, Negation) and isinstance(amount := tree.operand, Literal):
        return Literal(read_numeral(f"-{amount.numeral}"), amount.unit)  # -5 °C is on the scale.
    return tree


def read_group_keys(typed: str) -> list[Name | Reference]:
    keys: list[Name | Reference] = []
    for text in _split(normalise(typed), r",|\band\b")[::2]:
        reference, rest = take_reference(text)
        if rest if reference else not re.fullmatch(NAME, text):
            raise option_error(
                f'can\'t group by {quoted(typed)}; name a column, as in ":by: m", or one of '
                'words by its header, as in ":by: runs[Sample]"'
            )
        keys.append(reference or Name(read_name(text)))
    return keys


def read_axes(typed: str, units: UnitSystem) -> tuple[list[Expression], Expression]:
    """The series of a plot, and what they stand against."""
    limits.FORMULA_LENGTH.check(len(typed))
    sides = _split(normalise(typed), r" (?:against|versus|vs\.?) ")[::2]
    if len(sides) != 2:
        raise UncertaintyError(
            f'can\'t read the plot {quoted(typed)}; write it like "y against x" or '
            '"y1, y2 against x"'
        )
    series = _split(sides[0], r",| and ")[::2]
    return [read_expression(each, units) for each in series], read_expression(sides[1], units)


def read_log_axes(typed: str | None) -> frozenset[str]:
    axes = frozenset(re.sub(r"[ ,]|and", "", (typed or "").lower()))
    if not axes <= {"x", "y"}:
        raise option_error(f'log-axes takes "x", "y" or "x y", not {quoted(typed or "")}')
    return axes


def in_prose(typed: str) -> str:
    """A condition or a formula as a sentence gives it: "x ≤ 4 N" for "x <= 4 [N]"."""
    spelt = re.sub(_SIGN, lambda sign: _SPELLINGS.get(sign[0], sign[0]), typed)
    spelt = re.sub(r"(?<![\w.])[^\W\d]\w*\[([^\]]+)\]", r"\1", spelt)  # runs[Metal]
    return re.sub(
        r"(?<![\w.])([0-9.]+(?:[eE][-+]?[0-9]+)?) ?\[([^\]]*)\](?! ?[*/^])", r"\1 \2", spelt
    )
