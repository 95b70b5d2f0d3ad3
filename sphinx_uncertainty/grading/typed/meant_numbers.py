"""What a student may have meant by numbers that the grammar refuses, or reads otherwise."""

from __future__ import annotations

import re

from sphinx_uncertainty.language.words.numerals import DIGITS, POWER, SUPERSCRIPTS

#: Mostly powers of ten that lost a sign or gained a space, each as the grammar would read it.
_POWERS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in [
        (r"(?<=[0-9)]) ?[×xX*·] ?10 ?- ?(?=[0-9])", "×10^-"),
        (rf"(?:(?<=[0-9)]) ?X ?|(?<=[0-9]) |(?<=\)) ?)10(?=\^|\*\*|[{SUPERSCRIPTS}])", "×10"),
        (r"(?<=[0-9)]) [eE] ?(?=[-+]?[0-9])", "e"),
        # French writes 6,2.10-5.
        (rf"(?<=[0-9)])\.10(?=\^|[{SUPERSCRIPTS}])", "×10"),
        (r"(?<=[0-9)])\.10 ?-(?=[0-9]{1,2}(?![.,]?[0-9]))", "×10^-"),
        # A raised decimal point.
        (rf"(?<![0-9.,^])([0-9]+)·(?=[0-9])(?!10[-^{SUPERSCRIPTS}])", r"\1."),
    ]
]
_ONE_POWER = re.compile(rf"([-+]? ?(?:{DIGITS})) ?± ?({DIGITS})({POWER})(.*)")
_THOUSANDS = r"(?<![0-9.,])([1-9][0-9]{0,2})[%s]([0-9]{3})(?![0-9.,])"
_WHOLE_SPREAD = re.compile(r"± ?[0-9]+(?![0-9.,]| ?%)")


def meant_numbers(text: str, comma: bool) -> list[str]:
    """Other spellings of a quantity. Only the expected answer can tell whether one was meant."""
    tidy = text
    for pattern, spelling in _POWERS:
        tidy = pattern.sub(spelling, tidy)
    found = [tidy]
    if match := _ONE_POWER.fullmatch(tidy):
        found.append("({} ± {}){}{}".format(*match.groups()))
    if not comma:
        marks = re.compile(_THOUSANDS % ",")
        found += [marks.sub(way, each) for each in found for way in (r"\1\2", r"\1.\2")]
    elif _WHOLE_SPREAD.search(tidy):  # Nobody means 9.67 ± 170.
        found.append(re.sub(_THOUSANDS % ".,", r"\1\2", tidy))
    return [each for each in dict.fromkeys(found) if each != text]
