"""A student's temperature on another scale converts as the `unit` option would convert it."""

from __future__ import annotations

from sphinx_uncertainty.engine.units.temperatures import converts_as_step, spells_difference
from sphinx_uncertainty.language.units.model import TEMPERATURE, Unit


def scale_for(typed: Unit, name: str, size: float, unit: Unit) -> tuple[Unit, str]:
    """The author's unit, as a difference where it is one; and a note if that is only a guess."""
    is_open = unit.dimension == typed.dimension == TEMPERATURE and unit.zero != typed.zero
    if not is_open or unit.difference or not converts_as_step(name, size, unit):
        return unit, ""
    note = f"by its name, {name} in {typed} was read as a difference; a unit like Δ°C settles it"
    return unit.as_difference(), "" if typed.difference or spells_difference(name) else note
