"""What a student may have meant by a unit that is unknown, or not of the expected dimension."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.numerals import SUPERSCRIPTS
from sphinx_uncertainty.language.unit_grammar import UnitSystem
from sphinx_uncertainty.language.units import Atom, Unit

_NAME = re.compile(rf"([^\W\d{SUPERSCRIPTS}]+)")
#: The symbols that people run together, as in kgms⁻².
_SYMBOL = re.compile(r"[kcmμun]?(?:m|g|N|J|W|V|A|Ω|Pa|mol|[Oo]hm)|[sKh]")
_SCALES = {"C": "°C", "c": "°C", "F": "°F", "f": "°F"}
_PREFIXES = "GMkcmμunp"
_POWERS = (1, -1, 2, -2, 3, -3)
_LONGEST_NAME, _MOST_NAMES, _MOST_TRIED = 10, 4, 300


@lru_cache(maxsize=256)
def respelt(typed: str, expected: Unit, units: UnitSystem) -> tuple[str, ...]:
    """The right unit, typed loosely: KJ for kJ, ms⁻² for m s⁻², or C for °C."""
    pieces = _NAME.split(typed)
    if len(pieces) // 2 > _MOST_NAMES:
        return ()
    choices = [_spellings(each, units) if n % 2 else [each] for n, each in enumerate(pieces)]
    return _fitting(map("".join, islice(product(*choices), _MOST_TRIED)), expected, units)


def _spellings(name: str, units: UnitSystem) -> list[str]:
    if len(name) > _LONGEST_NAME:
        return [name]
    known = _read(name, units) is not None
    found = [name] if known else []
    found += [_SCALES[name]] if name in _SCALES else []
    found += [" ".join(parts) for parts in _splits(name) if len(set(parts)) == len(parts) > 1]
    if not known:  # A known unit in the wrong case, such as S for s, is another unit.
        heads, rest = (name[0].lower(), name[0].upper()), name[1:]
        tails = (rest, rest.lower(), rest.capitalize(), rest.upper())
        cased = dict.fromkeys(head + tail for head in heads for tail in tails)
        found += [each for each in cased if _read(each, units) is not None]
    return found


def _splits(name: str) -> Iterator[tuple[str, ...]]:
    if not name:
        yield ()
    for end in range(len(name), 0, -1):
        if _SYMBOL.fullmatch(name[:end]):
            yield from ((name[:end], *rest) for rest in _splits(name[end:]))


def mended(typed: Unit, expected: Unit, units: UnitSystem) -> tuple[str, ...]:
    """A wrong unit still shows the scale of the numbers: μΩ/m for μΩ·m, or kW for kJ."""
    atoms = [atom for atom, _ in typed.factors]
    if not atoms or not expected or len(atoms) >= _MOST_NAMES:
        return ()
    found = [
        Unit(tuple(zip(atoms, powers, strict=True)))
        for powers in product(_POWERS, repeat=len(atoms))
    ]
    (first, power), *rest = expected.factors
    with suppress(UncertaintyError):
        prefixed = units.atom(_prefix(atoms[0], units)[0] + _prefix(first, units)[1])
        found.append(Unit(((prefixed, power), *rest)))
    return _fitting((str(u) for u in found if u.dimension == expected.dimension), expected, units)


def _prefix(atom: Atom, units: UnitSystem) -> tuple[str, str]:
    """Its prefix, if it has one, and the rest of its symbol."""
    head, rest = atom.symbol[:1], atom.symbol[1:]
    base = _read(rest, units) if head in _PREFIXES and rest else None
    return (head, rest) if base and base.dimension == atom.dimension else ("", atom.symbol)


def _fitting(spellings: Iterable[str], expected: Unit, units: UnitSystem) -> tuple[str, ...]:
    """One spelling for each size of unit that has the expected dimension."""
    found: dict[str, str] = {}
    for text in spellings:
        if (unit := _read(text, units)) and unit.dimension == expected.dimension:
            found.setdefault(f"{unit.scale:.9e} {unit.zero}", text)
    return tuple(found.values())


def _read(text: str, units: UnitSystem) -> Unit | None:
    try:
        return units.read(text)
    except UncertaintyError:
        return None
