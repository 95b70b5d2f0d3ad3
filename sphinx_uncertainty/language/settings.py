"""What a project's conf.py says about conventions and units, checked once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from sphinx_uncertainty.faults import Fault, UncertaintyError, option_error, quoted
from sphinx_uncertainty.language.conventions import BUILT_IN, Convention, define_convention, pick
from sphinx_uncertainty.language.problems import Scheme, read_scheme
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem, define_units

#: By the value of `uncertainty_ambiguity`.
_NOTED = {"note": frozenset({Fault.AMBIGUOUS, Fault.ADVICE}), "warn": frozenset({Fault.ADVICE})}


@dataclass(frozen=True)
class Settings:
    convention: Convention = BUILT_IN["engineering"]
    conventions: Mapping[str, Convention] = field(default_factory=lambda: BUILT_IN)
    units: UnitSystem = field(default_factory=UnitSystem)
    scheme: Scheme = field(default_factory=Scheme)
    #: The kinds of doubt that are notes, which fail nothing.
    noted: frozenset[Fault] = _NOTED["note"]


def read_settings(
    convention: object,
    conventions: object,
    units: object,
    marking: object = None,
    ambiguity: object = "note",
) -> Settings:
    """Read what conf.py gives for the convention, its own conventions, units and marking."""
    setting = "uncertainty_conventions"
    try:
        if not isinstance(conventions, Mapping):
            raise UncertaintyError('write it like {"course": {"base": "physics"}}')
        known = dict(BUILT_IN)
        for name, definition in conventions.items():
            setting = f'uncertainty_conventions["{name}"]'
            known[str(name)] = define_convention(definition, known)
        setting = "uncertainty_convention"
        default = pick(str(convention), known)
        setting = "uncertainty_units"
        if not isinstance(units, Iterable):
            raise UncertaintyError('write it like ["drop = 0.05 mL"]')
        system = define_units(units)
        setting = "uncertainty_ambiguity"
        if (noted := _NOTED.get(str(ambiguity).strip().lower())) is None:
            raise UncertaintyError(f'use "note" or "warn", not {quoted(str(ambiguity))}')
        setting = "uncertainty_marking"
        return Settings(default, known, system, read_scheme(marking or {}), noted)
    except UncertaintyError as error:
        raise option_error(f"{setting}: {error}") from None
