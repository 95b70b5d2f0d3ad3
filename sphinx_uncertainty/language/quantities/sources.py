"""Reading an elemental source, its qualifiers, and a list of repeated readings.

source    = LABEL ":" ("±" amount | "s =" amount | "resolution =" amount) {";" qualifier}
qualifier = "k=2" | "2σ" | "95 %" | "standard" | "rectangular" | "triangular" | "arcsine"
          | "trapezoidal=0.5" | "lognormal" | "poisson"
          | "dof=9" | "reliability=25 %" | "n=5" | "systematic" | "random" | "absolute"
"""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from typing import Any

from sphinx_uncertainty.faults import UncertaintyError, did_you_mean, quoted
from sphinx_uncertainty.language.quantities.distributions import (
    ARCSINE,
    LOGNORMAL,
    NORMAL,
    POISSON,
    RECTANGULAR,
    TRIANGULAR,
    Distribution,
    trapezoidal,
)
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.uncertainty_terms import UncertaintyTerm, read_amount
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.clock_times import in_seconds, leading_time
from sphinx_uncertainty.language.words.degrees_minutes import in_decimal_degrees, leading_sixtieths
from sphinx_uncertainty.language.words.numerals import POWER, Numeral, normalise, read_numeral


class Statement(Enum):
    """How a source's size is stated."""

    PLUS_MINUS = "±"
    DEVIATION = "s"
    RESOLUTION = "resolution"


@dataclass(frozen=True)
class Qualifiers:
    k: float | None = None
    confidence: float | None = None
    distribution: Distribution | None = None
    dof: float | None = None
    reliability: float | None = None
    n: int | None = None
    random: bool | None = None
    #: Of the value, and not of its ±: it is a point on a temperature scale.
    absolute: bool = False
    #: Of a value with no ±: it is a count or is defined, and has no significant figures to count.
    exact: bool = False

    @property
    def says_coverage(self) -> bool:
        """They say what the ± covers: by a factor, by a confidence, or as a shape's limits."""
        return bool(self.k or self.confidence or (self.distribution and self.distribution.divisor))

    @property
    def widen(self) -> bool:
        """They say that the ± is not a standard uncertainty."""
        return self.says_coverage and self.k != 1


@dataclass(frozen=True)
class TypedSource:
    label: str
    statement: Statement
    terms: tuple[UncertaintyTerm, ...]
    qualifiers: Qualifiers = Qualifiers()


@dataclass(frozen=True)
class TypedReadings:
    numbers: tuple[Numeral, ...]
    unit: Unit
    #: The parts of the first, if it is typed like 20°43' or 1:02.5.
    sixtieths: tuple[Numeral, ...] = ()


_WORDS: dict[str, tuple[str, object]] = {
    "standard": ("k", 1.0),
    "rectangular": ("distribution", RECTANGULAR),
    "uniform": ("distribution", RECTANGULAR),
    "triangular": ("distribution", TRIANGULAR),
    "arcsine": ("distribution", ARCSINE),
    "u-shaped": ("distribution", ARCSINE),
    "lognormal": ("distribution", LOGNORMAL),
    "poisson": ("distribution", POISSON),
    "normal": ("distribution", NORMAL),
    "gaussian": ("distribution", NORMAL),
    "systematic": ("random", False),
    "random": ("random", True),
    "type a": ("random", True),
    "type b": ("random", False),
    "absolute": ("absolute", True),
    "exact": ("exact", True),
}
_BETWEEN = re.compile(r", |,(?=[^\W\d])|(?<=^[Tt]ype [AB]) ")
_SYNONYMS = [
    (r"^u[- ]?shaped?$", "u-shaped"),
    (r"^coverage factor (?:of )?(?:k ?= ?)?", "k="),
    (r"^log[- ]normal$", "lognormal"),
    (r"^([0-9.,]+) ?(?:σ|sigma)$", r"k=\1"),
    (r"^(?:ν|df)(?= ?=)", "dof"),
]
_SPELLINGS = ["k=2", "95 %", "dof=9", "reliability=25 %", "n=5", "trapezoidal=0.5", *_WORDS]
# A source answers each question once.
_QUESTIONS = {"k": "coverage", "confidence": "coverage", "reliability": "dof"}
#: A qualifier as a certificate prints it: "± 0.02 mm (k = 2)", "± 0.02 mm, k = 2".
_REMARK = re.compile(
    r"(?P<head>.*(?:±|\+/?-|\\pm).*[^±, ])"
    r"(?:,? \((?P<inside>(?:[^\W\d]|[1-6] ?(?:σ|sig)|68|9[059])[^()]*)\)"
    r"|,? (?P<after>k ?= ?[0-9.,]+))"
)
_SOURCE = re.compile(r"(?P<label>[^:]+?) ?: ?(?P<rest>.*)")
_STATEMENT = re.compile(r"(?:(?P<word>[sSσ]|[Rr]esolution) ?= ?±?|±) ?(?P<amount>.*)")


def split_qualifiers(text: str) -> tuple[str, Qualifiers]:
    """Separate "1.0 ± 0.1 g; k=2; dof=9" into the quantity and what qualifies it."""
    head, *parts = re.split(r"(?<!\\);(?![^\[\]]*\])", text)
    if len(head) <= limits.QUANTITY_LENGTH.most and (remark := _REMARK.fullmatch(normalise(head))):
        with suppress(UncertaintyError):  # The bracket may be a unit's, or a source's label.
            inside = remark["inside"] or remark["after"]
            if _read_qualifiers([inside]).says_coverage:
                head, parts = remark["head"], [inside, *parts]
    return head.strip(), _read_qualifiers(parts)


def _read_qualifiers(parts: list[str]) -> Qualifiers:
    fields: dict[str, Any] = {}
    answered: dict[str, str] = {}
    pieces = (piece for part in parts for piece in re.split(_BETWEEN, normalise(part)))
    for part in filter(None, pieces):
        name, value = _qualifier(part)
        questions = [_QUESTIONS.get(name, name)]
        if isinstance(value, Distribution) and value.divisor:
            questions.append("coverage")
        if earlier := next((answered[each] for each in questions if each in answered), None):
            raise UncertaintyError(f'the qualifiers "{earlier}" and "{part}" clash; keep one')
        fields[name] = value
        answered |= dict.fromkeys(questions, part)
    if fields.get("distribution") == NORMAL:
        if "coverage" not in answered:
            word = answered["distribution"]
            raise UncertaintyError(
                f'a source is {word.lower()} unless it says otherwise; in place of "{word}", say '
                "what its ± covers: standard, k=2 or 95 %"
            )
        del fields["distribution"]
    return Qualifiers(**fields)


def split_readings(text: str) -> tuple[str, Qualifiers]:
    """Like `split_qualifiers`, for a list in which semicolons may also stand between numbers."""
    head, *rest = re.split(r";(?= *[A-Za-z])(?![^\[\]]*\])", text, maxsplit=1)
    return head, split_qualifiers(";" + "".join(rest))[1]


def _qualifier(typed: str) -> tuple[str, object]:
    text = typed.lower().removesuffix(" distribution").removesuffix(" uncertainty")
    for pattern, spelling in _SYNONYMS:
        text = re.sub(pattern, spelling, text)
    if text in _WORDS:
        return _WORDS[text]
    if text.startswith("trapez"):
        return "distribution", _trapezoid(typed)
    if match := re.fullmatch(
        r"([0-9.,]+) ?%(?: (?:confidence|coverage|c[il])(?: level| interval)?)?", text
    ):
        return "confidence", read_confidence(match[1])
    if re.fullmatch(r"dof ?= ?(?:inf|infinite|infinity|∞)", text):
        return "dof", math.inf
    if match := re.fullmatch(r"(k|dof|n|reliability) ?= ?([-0-9.,e]+) ?(%?)", text):
        name, number = match[1], float(read_numeral(match[2]))
        if name == "reliability":
            number /= 100 if match[3] else 1
            if not 0.0001 <= number <= 1:
                raise UncertaintyError(
                    f'"{typed}" must lie between 0 and 100 %; write it like reliability=25 %'
                )
        elif name == "n":
            if number < 2 or number != int(number) or match[3]:
                raise UncertaintyError(f'"{typed}" must count the readings, so it is 2 or more')
            return name, int(number)
        elif number < 0.01 or match[3]:
            raise UncertaintyError(f'"{typed}" must be a plain number above zero')
        return name, number
    hint = did_you_mean(text, _SPELLINGS) or f"; use one of {', '.join(_SPELLINGS)}"
    raise UncertaintyError(f"unknown qualifier {quoted(typed)}{hint}")


def _trapezoid(typed: str) -> Distribution:
    match = re.fullmatch(r"trapezoid(?:al)? ?(?:β|beta)? ?= ?([0-9.,]+)", typed.lower())
    if not match or (top := float(read_numeral(match[1], decimal_comma=True))) > 1:
        raise UncertaintyError(
            f"{quoted(typed)} needs the width of the top over that of the base, from 0 to 1; "
            "write it like trapezoidal=0.5"
        )
    return trapezoidal(top)


def read_confidence(percent: str) -> float:
    level = float(read_numeral(percent, decimal_comma=True))
    if not 1 < level <= 99.99999999:
        raise UncertaintyError(
            f"a confidence of {percent} % makes no sense; write a percentage under 100, like 95 %"
        )
    return level / 100


def read_source(line: str, units: UnitSystem) -> TypedSource:
    match = _SOURCE.fullmatch(spell_plus_minus(line))
    if not match:
        raise UncertaintyError(
            f'the source {quoted(line)} needs a label and a colon, like "meter: ± 0.5 %"'
        )
    return read_statement(match["label"], match["rest"], units)


def read_statement(label: str, text: str, units: UnitSystem) -> TypedSource:
    """Read what follows a source's label."""
    head, qualifiers = split_qualifiers(spell_plus_minus(text))
    match = _STATEMENT.fullmatch(head)
    if not match:
        raise UncertaintyError(
            f"can't read the source {quoted(f'{label}: {text}')}; after the colon write "
            '"± 0.5 mm", "s = 0.5 mm" or "resolution = 1 mm"'
        )
    word = (match["word"] or "±").lower().replace("σ", "s")
    return TypedSource(label, Statement(word), read_amount(match["amount"], units), qualifiers)


def read_readings(typed: str, units: UnitSystem, comma: bool = False) -> TypedReadings:
    """Read numbers separated by spaces, commas or semicolons, and then their unit."""
    text = in_seconds(in_decimal_degrees(normalise(typed)))
    if "±" in spell_plus_minus(text):
        raise UncertaintyError('readings take no ±; put it on a source line, like "meter: ± 1 %"')
    # The patterns below take time as the square of a number's length, or of a unit's.
    limits.QUANTITY_LENGTH.check(max(map(len, re.findall(r"[0-9.]+|[^0-9.]+", text)), default=0))
    _check_grouping(text)
    comma_is_mark = _comma_is_decimal_mark(text, comma)
    digits = r"[0-9]*[.,]?[0-9]+" if comma_is_mark else r"[0-9]*\.?[0-9]+\.?"
    entry = re.compile(rf"([-+]?{digits}(?:{POWER})?)(?![0-9.]| ?/)")
    numbers, names, position = [], set(), 0
    while match := entry.match(text, position):
        numbers.append(read_numeral(match[1], decimal_comma=True))
        limits.READINGS.check(len(numbers))
        # What stands between two numbers is a separator, perhaps after a repeated unit.
        gap = re.compile(r"(.*?)(?:(?:[,;] ?| )(?=[-+]?[.,]?[0-9])(?!1 ?/)|[,;]?$)")
        between = gap.match(text, match.end())
        assert between is not None
        names.add(between[1].strip(" ,;"))
        position = between.end()
    if position < len(text) or not numbers:
        raise UncertaintyError(
            f"can't read the readings at {quoted(text[position:])}; "
            'list them like "3.96 3.99 4.02 rad/s"'
        )
    last = between[1].strip(" ,;") if between else ""
    if names - {"", last}:
        raise UncertaintyError(
            f"{quoted(min(names - {'', last}))} stands among the readings; "
            "list the numbers, all in one unit, and put the unit last"
        )
    parts = leading_sixtieths(normalise(typed)) or leading_time(normalise(typed))
    return TypedReadings(tuple(numbers), units.read(last), parts)


def _check_grouping(text: str) -> None:
    """Beside commas or semicolons, the spaces in "101 325; 101 310" may lie inside numbers."""
    if not re.search(r";|, ", text):
        return
    parts = [re.sub(r"[^-+0-9., ].*", "", part).strip() for part in re.split(r"; ?|, ", text)]
    spaced = [part for part in parts if " " in part]
    grouped = r"[-+]?[0-9]{1,3}(?: [0-9]{3})*(?:[.,](?:[0-9]{3} )*[0-9]{1,4})?"
    if spaced and all(re.fullmatch(grouped, part) for part in spaced):
        raise UncertaintyError(
            f'"{spaced[0]}" could be one reading or several; write {spaced[0].replace(" ", "")}, '
            "or put the same separator between all the readings"
        )


def _comma_is_decimal_mark(text: str, customary: bool) -> bool:
    """Commas between digits are decimal marks when something else separates the readings."""
    tight = re.findall(r"[0-9.]*[0-9],[0-9][0-9.,]*[0-9]|[0-9.]*[0-9],[0-9]", text)
    if not tight:
        return False
    if not re.search(r"[0-9][^0-9]*[ ;][-+]?[0-9](?! ?/)", text):
        if "." in text or text.count(",") > 1:
            return False
    elif all(re.fullmatch(r"[0-9]+,[0-9]+", number) for number in tight):
        groups = all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", n) for n in tight)
        if "." in text or (groups and not customary):
            raise UncertaintyError(
                f'the comma in the reading "{tight[0]}" could be a decimal mark, a thousands '
                "separator or a gap between readings; write decimal points, and spaces between"
            )
        return True
    raise UncertaintyError(
        f'can\'t tell what the commas in the readings "{tight[0]}" mean; '
        "write decimal points, and spaces between the readings"
    )
