"""Reading the option `numbers-in`, such as "Q in gpm, dP in psi"."""

from __future__ import annotations

import re

from sphinx_uncertainty.faults import option_error, quoted
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.names import NAME, read_name
from sphinx_uncertainty.language.words.numerals import normalise

_ENTRY = re.compile(
    rf"(?P<names>{NAME}(?:(?:, ?|,? and ){NAME})*) in (?P<unit>[^,;]+?)"
    r"(?: ?[,;] ?(?:and )?| and |$)"
)


def read_numbers_in(typed: str, units: UnitSystem) -> dict[str, Unit]:
    """Each name with its unit. Names may share one, as in "L, H in ft"."""
    text, stated = normalise(typed), {}
    while match := _ENTRY.match(text):
        for name in map(read_name, re.split(r",? and |, ?", match["names"])):
            if name in stated:
                raise option_error(f"numbers-in lists {name} twice; keep one")
            stated[name] = units.read(match["unit"])
        text = text[match.end() :]
    if text or not stated:
        raise option_error(
            f'can\'t read {quoted(text)} in numbers-in; write it like "Q in gpm, dP in psi"'
        )
    return stated
