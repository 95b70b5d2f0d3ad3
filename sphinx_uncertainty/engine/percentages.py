"""In "99.95 ± 0.05 %" the % is the uncertainty's alone, though a purity's author means both."""

from __future__ import annotations

import re

from sphinx_uncertainty.engine.quantities import Measured
from sphinx_uncertainty.faults import Fault, UncertaintyError

_A_SHARE = re.compile(r"(?i:purity|assay|percent|pct|yield|humidity|efficien)|\b(?:eff|eta|η|RH)\b")


def percent_doubts(measured: Measured) -> tuple[UncertaintyError, ...]:
    """A plain number is probably in % if it is named so, or is near 100 with its ±'s decimals."""
    typed = measured.typed
    if typed is None or measured.unit or len(typed.terms) != 1 or not 1 < measured.value <= 100:
        return ()
    (term,) = typed.terms
    if not term.lone_share:
        return ()
    named = _A_SHARE.search(f"{measured.name} {measured.label}".replace("_", " "))
    if not named and not (measured.value > 50 and typed.value.place == term.number.place < 0):
        return ()
    value, size = typed.value, term.number
    return (
        UncertaintyError(
            f"{measured.name} is taken as the plain number {value}, not as {value} %; write "
            f'"({value} ± {size}) %" for a percentage, or "{value} ± {size} % rdg" for the number',
            Fault.UNIT,
        ),
    )
