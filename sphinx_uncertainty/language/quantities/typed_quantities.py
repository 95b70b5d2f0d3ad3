"""Reading a quantity: a value, a unit, and perhaps a ±.

quantity = NUMBER [unit] {"±" amount [label]}         1.15 ± 0.05 gal,  7.1 ± 1.1 ± 2.1 µm
         | "(" NUMBER {"±" amount} ")" [POWER] [unit] (6.674 ± 0.015)e-11 N m^2/kg^2
         | NUMBER {"(" DIGITS ")"} [POWER] [unit]     9.866(28) m/s^2
         | limits                                     [2.00, 2.18] gal/min,  2.0 +0.1 -0.05 mm

`uncertainty_terms` has the grammar of an amount, and `typed_limits` that of limits.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from sphinx_uncertainty.faults import UncertaintyError, quoted
from sphinx_uncertainty.language.formulas.expressions import Number, call
from sphinx_uncertainty.language.quantities.respellings import (
    in_usual_order,
    spell_plus_minus,
    without_tex,
)
from sphinx_uncertainty.language.quantities.typed_limits import Limits, read_limits
from sphinx_uncertainty.language.quantities.uncertainty_terms import (
    SHARE,
    Basis,
    UncertaintyTerm,
    is_meter_specification,
    read_amount,
    settle,
)
from sphinx_uncertainty.language.units.model import ONE, Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.clock_times import in_seconds, leading_time
from sphinx_uncertainty.language.words.degrees_minutes import in_decimal_degrees, leading_sixtieths
from sphinx_uncertainty.language.words.numerals import (
    DIGITS,
    NUMBER,
    POWER,
    Numeral,
    read_numeral,
    read_power,
    shows_decimal_comma,
)

_TAIL = rf"(?P<power>{POWER})? ?(?P<unit>[^±]*)"
_NESTED = r"(?:[^()]|\((?:[^()]|\([^()]*\))*\))+?"
_BRACKETED = re.compile(rf"\( ?(?P<value>{NUMBER}) ?± ?(?P<amount>{_NESTED}) ?\){_TAIL}")
_CONCISE = re.compile(rf"(?P<value>[-+]? ?(?:{DIGITS})) ?\((?P<digits>[0-9.,]+)\){_TAIL}")
_TWICE_CONCISE = re.compile(rf"([-+]? ?(?:{DIGITS})) ?(\([0-9.,]+\)) ?(\([0-9.,]+\))([^±]*)")
_PLAIN = re.compile(rf"(?P<value>{NUMBER}) ?(?P<unit>[^±]*?)(?: ?± ?(?P<amount>.*))?")
_LABEL = re.compile(
    r"(?<=[\w%°'\"])(?<!sqrt) ?\(([^\W\d][\w .-]*?)\.?\)|[ _](stat|syst?|random|systematic)\b\.?"
)
_OF_WHAT = re.compile(r"RH|rH|r\.h\.|w/w|m/m|v/v")
_SHARE_AND_UNIT = re.compile(
    rf"(?P<number>{NUMBER}) ?(?P<both>(?P<per>%|ppm(?![a-z])) ?"
    r"(?P<unit>(?:[^\W\d]|[°/]|1 ?/)[^+]*))"
)


@dataclass(frozen=True)
class TypedQuantity:
    value: Numeral
    unit: Unit = ONE
    #: The terms of the ±. Those of one source add, and with none the quantity is exact.
    terms: tuple[UncertaintyTerm, ...] = ()
    #: Written like 9.866(28), which is a standard uncertainty under every convention.
    concise: bool = False
    #: The degrees or hours, minutes and seconds, if the value was typed in them.
    sixtieths: tuple[Numeral, ...] = ()
    #: The limits that were typed, of which the value is the middle and the ± half the width.
    limits: Limits | None = field(default=None, compare=False)
    #: The % or ppm of "37 ± 1 %", which could be the value's unit or a share of the value.
    lone_share: str = field(default="", compare=False)

    @property
    def nominal(self) -> Numeral:
        """The value that was typed, which unequal limits are counted from."""
        return self.limits.nominal if self.limits else self.value

    @property
    def sources(self) -> dict[str, tuple[UncertaintyTerm, ...]]:
        """The terms of each ±, by its label. That of a quantity's only ± is empty."""
        labels = dict.fromkeys(term.source for term in self.terms)
        return {each: tuple(t for t in self.terms if t.source == each) for each in labels}

    def with_value(self, nominal: Numeral) -> TypedQuantity:
        """Another value with the same ±, or the same tolerance."""
        moved = self.limits and self.limits.about(nominal)
        return replace(self, value=moved.middle if moved else nominal, limits=moved, sixtieths=())


@lru_cache(maxsize=1024)
def read_quantity(typed: str, units: UnitSystem, comma: bool = False) -> TypedQuantity:
    """`comma` says that `1,234` is a decimal, even if no other number shows it."""
    limits.QUANTITY_LENGTH.check(len(typed))
    text = _respelt(typed)
    if (decimal := in_decimal_degrees(text)) != text:
        return replace(read_quantity(decimal, units, comma), sixtieths=leading_sixtieths(text))
    if (decimal := in_seconds(text)) != text:
        return replace(read_quantity(decimal, units, comma), sixtieths=leading_time(text))
    comma = comma or shows_decimal_comma(text)
    if sources := _split_sources(text):
        return _several(sources, units, comma)
    if match := _BRACKETED.fullmatch(text):
        return _as_count(_bracketed(match, units, comma))
    if match := _CONCISE.fullmatch(text):
        return _concise(match, units, comma)
    if found := read_limits(text, units, comma):
        ends, unit = found
        term = UncertaintyTerm(Basis.ABSOLUTE, ends.half_width)
        return TypedQuantity(ends.middle, unit, (term,), limits=ends)
    if match := _PLAIN.fullmatch(text):
        return _as_count(_plain(match, units, comma))
    raise UncertaintyError(
        f'can\'t read {quoted(typed)} as a quantity; write it like "1.15 ± 0.05 gal"'
    )


def read_size(text: str, units: UnitSystem) -> TypedQuantity:
    """An uncertainty that stands alone, with or without its ±."""
    return read_quantity(spell_plus_minus(text).lstrip("± "), units)


def _respelt(typed: str) -> str:
    return in_usual_order(without_tex(spell_plus_minus(typed)))


def has_several_sources(typed: str) -> bool:
    return len(typed) <= limits.QUANTITY_LENGTH.most and bool(_split_sources(_respelt(typed)))


def _split_sources(text: str) -> list[tuple[str, str]]:
    """For a quantity with more than one ±: each one's label, and the quantity with it alone."""
    if match := _TWICE_CONCISE.fullmatch(text):
        return [("", match[1] + digits + match[4]) for digits in match.group(2, 3)]
    bracketed = _BRACKETED.fullmatch(text)
    end = bracketed.end("amount") if bracketed else len(text)
    value, *amounts = text[:end].split("±")
    if (
        len(amounts) < 2
        or re.search(r" or ?±", text)
        or (bracketed is None and value.startswith("("))
    ):
        return []
    labels = [_LABEL.search(amount) for amount in amounts]
    if all(labels):
        names = [label[1] or label[2] for label in labels if label]
        amounts = [_LABEL.sub("", amount, count=1) for amount in amounts]
    elif is_meter_specification("±".join(amounts)):
        return []
    else:
        names = [""] * len(amounts)
    return [(n, f"{value}±{each}{text[end:]}") for n, each in zip(names, amounts, strict=True)]


def _several(sources: list[tuple[str, str]], units: UnitSystem, comma: bool) -> TypedQuantity:
    labels = [label for label, _ in sources]
    if not any(labels) and len(labels) == 2:
        labels = ["random", "systematic"]
    if len(set(labels)) < len(labels):
        raise UncertaintyError(
            'with more than two ±, give each a label of its own, as in "792 ± 8 (stat) ± 37 (syst) '
            '± 21 (beam) pb"'
        )
    parts = [read_quantity(text, units, comma) for _, text in sources]
    whole = next((part for part in reversed(parts) if part.unit), parts[-1])
    last = parts[-1].terms[-1]
    shared = last.unit if last.basis is Basis.ABSOLUTE else ONE  # As in 2.53 m ± 1 ± 2 mm.
    terms = tuple(
        replace(term, source=label, unit=term.unit or shared)
        if term.basis is Basis.ABSOLUTE
        else replace(term, source=label)
        for label, part in zip(labels, parts, strict=True)
        for term in part.terms
    )
    return replace(whole, terms=terms)


def _as_count(typed: TypedQuantity) -> TypedQuantity:
    """The root of the value itself follows the value, should that be drawn afresh."""
    if typed.terms and typed.terms[0].formula == call("sqrt", Number(typed.value)):
        return replace(typed, terms=(UncertaintyTerm(Basis.ROOT, unit=typed.terms[0].unit),))
    return typed


def _plain(match: re.Match[str], units: UnitSystem, comma: bool) -> TypedQuantity:
    if ends := re.fullmatch(r"([0-9.]+) ?- ?([0-9.]+)( ?[^-+*/0-9][^±]*)?", match[0]):
        raise UncertaintyError(
            f'for limits, write {quoted(match[0])} as "[{ends[1]}, {ends[2]}]{ends[3] or ""}"; '
            "put arithmetic in a formula"
        )
    if re.match(r"[0-9.,]+(?![0-9.,]* ?/)|[-+*^=]|/ ?[0-9(]", match["unit"]):
        raise UncertaintyError(
            f"can't read {quoted(match[0])} as a quantity; write one number, like "
            '"1.15 ± 0.05 gal", and put arithmetic in a formula'
        )
    value, unit = read_numeral(match["value"], comma), units.read(match["unit"])
    if match["amount"] is None:
        return TypedQuantity(value, unit)
    if not unit and (shared := _share_before_unit(match, value, units, comma)):
        return shared
    terms = read_amount(match["amount"], units, comma)
    if unit:
        return TypedQuantity(value, unit, settle(terms, unit))
    own = [_unit_lent_by(term) for term in terms]
    unit = next((u for u in reversed(own) if u and str(u) != "%"), ONE)
    if terms[0].basis is Basis.FORMULA:
        unit = terms[0].unit
    elif str(unit) == "ppm" and terms[-1].basis is not Basis.ABSOLUTE:
        unit = ONE
    _check_power(value, terms[0], match)
    share = str(terms[0].unit) if len(terms) == 1 and terms[0].basis is Basis.ABSOLUTE else ""
    lone_share = share if share in ("%", "ppm", "ppb") else ""
    return TypedQuantity(value, unit, settle(terms, unit), lone_share=lone_share)


def _unit_lent_by(term: UncertaintyTerm) -> Unit:
    """The unit that a value without one takes from this term of its ±."""
    return term.span_unit if term.span else ONE if term.basis is Basis.READING else term.unit


def _share_before_unit(
    match: re.Match[str], value: Numeral, units: UnitSystem, comma: bool
) -> TypedQuantity | None:
    """In "4.7 ± 5 % kΩ" the unit is the value's, but in "0.39 ± 0.01 %/K" the % is part of it."""
    found = _SHARE_AND_UNIT.fullmatch(match["amount"])
    if not found or SHARE.fullmatch(found["both"]) or _OF_WHAT.fullmatch(found["unit"]):
        return None
    terms = read_amount(f"{found['number']} {found['per']}", units, comma)
    size, per, unit = terms[0].number, found["per"], units.read(found["unit"])
    if not unit:  # As in "ppm mol/mol".
        return None
    if all(power < 0 for _, power in unit.factors) and found["unit"][0] != "1":
        # It could be either, so the spacing and the digits must tell the same story.
        spaced = per == "%" and bool(re.match(r"% (?!/ )", found["both"]))
        coarse = size.place > value.place + 1 and size.decimal > abs(value.decimal) > 0
        alike = size.place <= value.place < 0
        if alike if spaced else coarse:
            raise UncertaintyError(
                f"in {quoted(match[0])} the {per} could be a share of the value or part of its "
                f'unit; write "{value} {unit} ± {size} {per}" or "({value} ± {size}) '
                f'{found["both"]}"'
            )
        if not spaced:
            return None
    return TypedQuantity(value, unit, (replace(terms[0], basis=Basis.READING),))


def _check_power(value: Numeral, term: UncertaintyTerm, match: re.Match[str]) -> None:
    """Refuse "3.45 ± 0.05 × 10^2", whose power of ten was probably meant for both numbers."""
    number = term.number
    if term.basis is not Basis.ABSOLUTE or str(term.unit) == "%":
        return
    if all(re.search(r"[0-9.][eE][-+]?[0-9]", match[part]) for part in ("value", "amount")):
        return  # Even e+0 is a power of its own.
    if bool(value.power) == bool(number.power) or not 0 < number.mantissa < abs(value.mantissa):
        return
    if number.power:
        # Its own power would put the ± above the value, or far past the value's last digit.
        apart = number.decimal > abs(value.decimal) or number.place < value.place - (
            12 if number.mantissa == int(number.mantissa) else 6
        )
        doubtful = apart or number.mantissa < 1 or not re.search(r"[0-9][eE]", match["amount"])
    else:
        doubtful = not value.place - 2 <= number.decimal.adjusted() <= value.decimal.adjusted() + 1
    if doubtful:
        power = value.power or number.power
        raise UncertaintyError(
            f"in {quoted(match[0])} the power of ten could belong to one number or to both; write "
            f"({value.mantissa} ± {number.mantissa})e{power}, or give each number its own"
        )


def _bracketed(match: re.Match[str], units: UnitSystem, comma: bool) -> TypedQuantity:
    power, unit = read_power(match["power"]), units.read(match["unit"])
    if not unit and not power:
        return read_quantity(f"{match['value']} ± {match['amount']}", units, comma)
    terms = tuple(
        replace(term, number=term.number.shifted(power)) if term.basis is Basis.ABSOLUTE else term
        for term in settle(read_amount(match["amount"], units, comma), ONE)
    )
    if power and terms[0].basis is Basis.FORMULA:
        raise UncertaintyError(f"in {quoted(match[0])}, put the power of ten on the value itself")
    if any(term.basis is Basis.ABSOLUTE and term.unit for term in terms):
        raise UncertaintyError(f"in {quoted(match[0])}, put the unit after the bracket only")
    return TypedQuantity(read_numeral(match["value"], comma).shifted(power), unit, terms)


def _concise(match: re.Match[str], units: UnitSystem, comma: bool) -> TypedQuantity:
    power = read_power(match["power"])
    value, digits = read_numeral(match["value"], comma), read_numeral(match["digits"], True)
    if digits.place == 0:
        digits = Numeral(digits.mantissa.scaleb(value.place))
    term = UncertaintyTerm(Basis.ABSOLUTE, digits.shifted(power))
    return TypedQuantity(value.shifted(power), units.read(match["unit"]), (term,), concise=True)
