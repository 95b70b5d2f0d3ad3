"""What a student may have meant by a unit that is unknown, in capitals, or of another dimension."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.typed.sentences import OPERATION
from sphinx_uncertainty.language.units.model import Atom, Unit
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words.numerals import SUPERSCRIPTS

_NAME = re.compile(rf"([^\W\d{SUPERSCRIPTS}]+)")
#: The symbols that people run together, as in kgms⁻².
_SYMBOL = re.compile(r"[kcmμun]?(?:m|g|N|J|W|V|A|Ω|Pa|mol|[Oo]hm)|[sKhC]")
_SHORTHANDS = {"C": "°C", "c": "°C", "F": "°F", "f": "°F", "gm": "g", "gms": "g", "secs": "s"}
_SHORTHANDS |= {"Kg": "kg", "kgs": "kg", "mls": "mL", "mins": "min", "hrs": "h", "degs": "°"}
_SHORTHANDS |= {"ue": "με", "μe": "με", "AU": "Abs", "UA": "Abs", "cts": "counts"}
_DEGREES = re.compile(r"(?:°|\bdeg(?:ree)?s?\b)(?!\.? ?[^\W\d])", re.IGNORECASE)
_BRACKETED = re.compile(r"(?<=[^\d\s]) \(([^\W\d][^()]*)\)$")
_AFTER_UNIT = r"(?:(?<=[^\d\s)±])|(?<=[^\W\d][0-9])|(?<=[-^][0-9]))"
_SUBSTANCE = re.compile(rf"{_AFTER_UNIT}(?: of | de | d'| )([^\W\d][\w()₀-₉]*)")
#: Units in words, each with its signs.
_WORDS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in [
        (r"(?i) squared\b", "^2"),
        (r"(?i) cubed\b", "^3"),
        (r"\b(?:square|sq\.?) (\w+)", r"\1^2"),
        (r"\b(?:cubic|cu\.?) (\w+)", r"\1^3"),
        (r"(?i) per |\\", "/"),
        (r"\b(mega|kilo|centi|milli|micro|nano)[- ]", r"\1"),
        # What stands in for a degree sign, and what is typed only after the second number.
        (r"o(?=[CF]\b)|(?<=[0-9] )\*(?=[CF]\b)|(?<=[0-9])o\b", "°"),
        (r"° ?(± ?[0-9.,]+ ?°) ?([CF])\b", r" \1\2"),
        (r"(?<=[0-9]) ?([kMmμ]) ?(± ?[0-9.,]+) ?\1 ?(?=[^\W\d])", r" \2 \1"),
    ]
]
_PREFIXES = "GMkcmμunp"
_POWERS = (1, -1, 2, -2, 3, -3)
_LONGEST_NAME, _MOST_NAMES, _MOST_TRIED = 10, 4, 300


@lru_cache(maxsize=256)
def respelt(typed: str, expected: Unit, units: UnitSystem) -> tuple[str, ...]:
    """The right unit, typed loosely: KJ for kJ, ms⁻² for m s⁻², M/S for m/s, or C for °C."""
    capitals = typed.isupper()
    if "temperature" in dict(expected.dimension):
        scale = next((atom.symbol for atom, _ in expected.factors if atom.zero), "°C")
        typed = _DEGREES.sub(scale, typed)
    if expected.dimension == units.read("Ω").dimension:  # A resistor is marked 47k.
        typed = re.sub(r"^([kKM])(?: ?(?i:ohms?|Ω))?$", r"\1Ω", typed)
    pieces = _NAME.split(typed)
    if len(pieces) // 2 > _MOST_NAMES:
        return ()
    choices = [_spellings(e, units, capitals) if n % 2 else [e] for n, e in enumerate(pieces)]
    return _fitting(map("".join, islice(product(*choices), _MOST_TRIED)), expected, units)


def meant_unit(typed: str, shown: Unit, units: UnitSystem) -> str:
    """A measurement's unit: the one `shown` at its blank, or the only one that it can mean."""
    found = respelt(typed, shown, units)
    same = (each for each in found if (unit := _read(each, units)) and unit.scale == shown.scale)
    return next(same, found[0] if len(found) == 1 else typed)


def prefix_note(typed: str, read: Unit, units: UnitSystem) -> str:
    """For the teacher, where mega in some text was read as milli, or milli as mega."""
    for head, rest in (_prefix(atom, units) for atom, _ in read.factors):
        if head in ("m", "M") and (
            found := re.search(f"{head.swapcase()}(?i:{re.escape(rest)})", typed)
        ):
            return f"{found[0]} was read as {head}{rest}, though M is mega and m is milli"
    return ""


def _spellings(name: str, units: UnitSystem, capitals: bool) -> list[str]:
    if len(name) > _LONGEST_NAME:
        return [name]
    known = _read(name, units) is not None
    found = [name] if known else []
    found += [_SHORTHANDS[name]] if name in _SHORTHANDS else []
    splits = (*_splits(name), *(_splits(name.lower()) if capitals else ()))
    for parts in (each for each in splits if len(set(each)) == len(each) > 1):
        found += [" ".join(parts), " ".join(_SHORTHANDS.get(each, each) for each in parts)]
    if capitals or not known:  # Beside small letters, S is not s, but another unit.
        heads, rest = (name[0].lower(), name[0].upper()), name[1:]
        tails = (rest, rest.lower(), rest.capitalize(), rest.upper())
        cased = dict.fromkeys(head + tail for head in heads for tail in tails)
        found += [each for each in cased if _read(each, units) is not None]
    return found


def in_signs(text: str) -> str:
    """With m/s^2 for "m per s squared", and °C for oC."""
    for pattern, spelling in _WORDS:
        text = pattern.sub(spelling, text)
    return text


def without_words(text: str, expected: Unit, units: UnitSystem) -> list[str]:
    """Other spellings of an answer whose unit is in words, or names a substance: 0.437 M NaOH."""
    signs = in_signs(text)
    # Only what follows a unit is dropped, and never a word that is a unit or an operation.
    remark = _BRACKETED.sub(lambda match: match[0] * _counts(match, units), signs)
    words = _SUBSTANCE.sub(lambda match: match[0] * _counts(match, units), remark)
    return [each for each in dict.fromkeys([signs, remark, words]) if each != text and expected]


def _counts(match: re.Match[str], units: UnitSystem) -> bool:
    return bool(OPERATION.match(match[1])) or _read(match[1], units) is not None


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


@lru_cache(maxsize=1024)
def _read(text: str, units: UnitSystem) -> Unit | None:
    try:
        return units.read(text)
    except UncertaintyError:
        return None
