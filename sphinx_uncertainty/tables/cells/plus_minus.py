"""Cells that carry their own uncertainty: `1.23 ± 0.02`, `(1.23 ± 0.02) cm` and `1.23(2)`."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.words.degrees_minutes import in_decimal_degrees
from sphinx_uncertainty.language.words.numerals import DIGITS, NUMBER, POWER

_SIGN = r" ?(?:±|\+ ?/ ?-|\+-) ?"
_UNIT = r"(?:[^\W\d_]|[%°‰])[^\s±+]*"
_FORMS = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<value>{NUMBER})(?: ?(?P<unit>{_UNIT}))?{_SIGN}"
        rf"(?P<size>(?:{DIGITS})(?:{POWER})?)(?: ?(?P<size_unit>{_UNIT}))?",
        rf"\( ?(?P<value>[-+]?(?:{DIGITS})){_SIGN}(?P<size>{DIGITS}) ?\)"
        rf"(?P<power>{POWER})?(?: ?(?P<unit>{_UNIT}))?",
        rf"(?P<value>[-+]?(?:{DIGITS}))(?P<concise>\()(?P<size>[0-9]+(?:[.,][0-9]+)?)\)"
        rf"(?P<power>{POWER})?(?: ?(?P<unit>{_UNIT}))?",
    )
]
_ANGLE = re.compile(rf"(?P<value>[^±]+?['\"°]){_SIGN}(?P<size>(?:{DIGITS}) ?(?P<mark>''|['\"°]).*)")
_NO_DEGREES = {"'": "0°", '"': "0°0'", "''": "0°0'"}


class PlusMinus(NamedTuple):
    value: str
    unit: str
    size: str
    size_unit: str
    #: A power of ten that the value has already, and that the size shares.
    power: str
    #: Written like 1.23(2), where the size counts in the value's last digit.
    concise: bool


def split_plus_minus(text: str) -> PlusMinus | None:
    if "±" not in text and "(" not in text and "+" not in text:
        return None
    if "°" in text and (angle := _ANGLE.fullmatch(text)):
        with suppress(UncertaintyError):  # With 60 minutes or more, it is no number.
            size = _NO_DEGREES.get(angle["mark"], "") + angle["size"]
            text = in_decimal_degrees(f"{angle['value']} ± {size}")
    for form in _FORMS:
        if match := form.fullmatch(text):
            found = {"size_unit": "", "power": "", "concise": "", **match.groupdict("")}
            size_unit = found["size_unit"]
            # In "1.23 ± 0.02 cm" the unit is the value's too, but "± 2 %" may be a share of it.
            unit = found["unit"] or ("" if size_unit == "%" else size_unit)
            value = found["value"] + found["power"]
            concise = bool(found["concise"])
            return PlusMinus(value, unit, found["size"], size_unit, found["power"], concise)
    return None
