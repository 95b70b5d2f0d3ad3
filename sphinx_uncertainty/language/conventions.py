"""A convention is one frozen record: what a ± means, how to round, and what to print."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any

from sphinx_uncertainty.faults import did_you_mean, option_error, quoted
from sphinx_uncertainty.language.quantities.sources import read_confidence
from sphinx_uncertainty.language.step_table import STEP_TABLE, STEPS
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.numerals import normalise, read_numeral
from sphinx_uncertainty.language.words.symbols import read_symbol


@dataclass(frozen=True)
class Coverage:
    """A fixed coverage factor, or a confidence for which Student's t supplies one."""

    k: float | None = None
    confidence: float | None = None


@dataclass(frozen=True)
class Symbols:
    """TeX patterns, in which @ stands for the quantity's symbol and # for an input's number."""

    standard: str = r"\sigma_{@}"
    combined: str = r"\sigma_{@}"
    expanded: str = r"u_{@}"
    maximum: str = r"u_{@,\mathrm{max}}"
    #: Empty to write the partial derivative itself.
    sensitivity: str = ""
    deviation: str = r"s_{@}"
    systematic: str = r"S_{B,@}"
    random: str = r"S_{P,@}"


@dataclass(frozen=True)
class Convention:
    #: The number of standard uncertainties in a bare ±.
    plus_minus: float = 2.0
    spread: str = "single"
    resolution: str = "bare"
    coverage: Coverage = Coverage(k=2.0)
    dof_rounding: str = "floor"
    effective_dof: str = "all"
    combine: str = "rss"
    rounding: str = "extra-digit"
    ties: str = "half-up"
    notation: str = "auto"
    exponent: str = "engineering"
    form: str = "plus-minus"
    sources: str = "together"
    show: frozenset[str] = frozenset(step.name for step in STEP_TABLE if step.on_by_default)
    #: The steps that the author has named in `show`. They stay even if they repeat a figure.
    named: frozenset[str] = frozenset()
    #: A power law is worked by derivatives and then again by the shortcut, as a check.
    cross_check: bool = True
    #: Results that come from bare ± alone are said to be at some level of confidence.
    names_level: bool = True
    explain: str = "once"
    auto_unit: str = "typed"
    trials: int = 1_000_000
    seed: int = 0
    #: What `log` means. While it is empty, `log` is worked as ln, and is ambiguous.
    log: str = ""
    symbols: Symbols = Symbols()

    @property
    def limits(self) -> bool:
        """Every ± is a limit, taken as it was typed, and has no confidence level."""
        return self.combine in ("rules", "bounds")

    @property
    def has_level(self) -> bool:
        """The page says what a bare ± stands for."""
        as_typed = self.plus_minus == self.coverage.k == 1
        return not self.limits and (self.names_level or not as_typed)

    def without(self, *steps: str) -> Convention:
        return replace(self, show=self.show.difference(steps))


_ENGINEERING = Convention()
_PHYSICS = Convention(
    plus_minus=1.0,
    coverage=Coverage(k=1.0),
    rounding="2",
    exponent="scientific",
    show=_ENGINEERING.show - {"maximum"},
    cross_check=False,
    symbols=Symbols(
        standard=r"\Delta @",
        combined=r"\Delta @",
        expanded=r"U_{@}",
        maximum=r"(\Delta @)_{\mathrm{max}}",
        deviation=r"\sigma_{@}",
    ),
)
_COLEMAN_STEELE = Convention(
    plus_minus=1.0,
    spread="mean",
    resolution="rectangular",
    coverage=Coverage(confidence=0.95),
    dof_rounding="nearest",
    rounding="three-each",
    sources="systematic-random",
    show=_ENGINEERING.show - {"maximum", "shortcut"},
    symbols=Symbols(
        standard=r"u_{@}",
        combined=r"u_{@}",
        expanded=r"U_{@}",
        maximum=r"U_{@,\mathrm{max}}",
        sensitivity=r"\theta_{@}",
        deviation=r"S_{@}",
    ),
)
_GUM = replace(
    _COLEMAN_STEELE,
    dof_rounding="floor",
    rounding="2",
    exponent="scientific",
    sources="type-a-b",
    symbols=Symbols(
        standard=r"u(@)",
        combined=r"u_{\mathrm{c}}(@)",
        expanded=r"U(@)",
        maximum=r"U_{\mathrm{max}}(@)",
        sensitivity=r"c_{@}",
        deviation=r"s(@)",
    ),
)
_SCHOOL = replace(
    _PHYSICS,
    spread="half-range",
    combine="rules",
    rounding="leading-one",
    names_level=False,
    auto_unit="natural",
    show=frozenset({"given", "value", "sig-figs", "rules", "result", "plot"}),
)
BUILT_IN = {
    "engineering": _ENGINEERING,
    "physics": _PHYSICS,
    "coleman-steele": _COLEMAN_STEELE,
    "gum": _GUM,
    "school": _SCHOOL,
}

#: The options that take one of a few words.
CHOICES = {
    "spread": ("single", "mean", "half-range"),
    "resolution": ("bare", "rectangular"),
    "dof-rounding": ("floor", "nearest", "none"),
    "effective-dof": ("all", "random-only"),
    "combine": ("rss", "max", "rules", "bounds"),
    "rounding": ("1", "2", "3", "leading-one", "pdg", "three-each", "extra-digit", "sig-figs"),
    "ties": ("half-up", "half-even", "up"),
    "notation": ("auto", "plain", "scientific", "engineering", "prefix"),
    "exponent": ("engineering", "scientific"),
    "form": ("plus-minus", "concise", "percent", "interval"),
    "log": ("natural", "10"),
    "sources": ("together", "systematic-random", "type-a-b"),
    "explain": ("once", "always", "never"),
    "auto-unit": ("typed", "natural"),
}
FIELDS = ("plus-minus", "coverage", "show", "trials", "seed", *CHOICES)


def pick(name: str, known: Mapping[str, Convention]) -> Convention:
    if name not in known:
        hint = did_you_mean(name, known) or f"; use one of {', '.join(known)}"
        raise option_error(f"unknown convention {quoted(name)}{hint}")
    return known[name]


def adjust(convention: Convention, options: Iterable[tuple[str, str]]) -> Convention:
    """Apply those of the options that are fields of a convention, in order."""
    for option, typed in options:
        if option in FIELDS:
            value = _read_field(option, normalise(typed).lower(), convention)
            convention = replace(convention, **{option.replace("-", "_"): value})
            if option == "show":
                named = _read_steps(normalise(typed).lower(), convention.named)
                convention = replace(convention, named=named)
            if (option, value) == ("combine", "max"):  # What is reported must be worked.
                convention = replace(convention, show=convention.show | {"maximum"})
    if convention.limits:
        convention = replace(convention, coverage=Coverage(k=convention.plus_minus))
    if convention.combine != "rss" and convention.form == "concise":
        return replace(convention, form="plus-minus")  # Digits in brackets are never a maximum.
    return convention


def _read_field(option: str, text: str, convention: Convention) -> Any:
    if option == "show":
        return _read_steps(text, convention.show)
    if option in ("trials", "seed"):
        return _read_count(option, text)
    if option == "coverage":
        return _read_coverage(option, text, '"k=2" or "95 %"')
    if option == "plus-minus":
        spelt = {"standard": "k=1", "95%": "k=2"}.get(text.replace(" ", ""), text)
        if k := _read_coverage(option, spelt, '"standard", "95 %" or "k=3"').k:
            return k
        raise option_error('plus-minus takes "standard", "95 %" or "k=3"')
    if text not in CHOICES[option]:
        choices = ", ".join(CHOICES[option])
        raise option_error(f"{option} can't be {quoted(text)}; use {choices}")
    return text


def _read_count(option: str, text: str) -> int:
    spelt = re.sub(r"^10 ?\^ ?", "1e", re.sub(r"[_ ,](?=[0-9]{3})", "", text))
    least = 1000 if option == "trials" else 0
    if not re.fullmatch(r"[0-9]{1,18}(?:e[0-9]{1,2})?", spelt) or float(spelt) < least:
        raise option_error(
            f"{option} can't be {quoted(text)}; write a whole number, {least} or more"
        )
    if option == "trials":
        limits.TRIALS.check(float(spelt))
    return int(Decimal(spelt))


def _read_coverage(option: str, text: str, spellings: str) -> Coverage:
    if match := re.fullmatch(r"([0-9.,]+) ?%", text):
        return Coverage(confidence=read_confidence(match[1]))
    match = re.fullmatch(r"k ?= ?([0-9.,]+)", text)
    if match and 0.01 <= (k := float(read_numeral(match[1], decimal_comma=True))) <= 1000:
        return Coverage(k=k)
    raise option_error(f"{option} can't be {quoted(text)}; write {spellings}")


def _read_steps(text: str, shown: frozenset[str]) -> frozenset[str]:
    words = text.replace(",", " ").split()
    steps = set(shown if all(word[0] in "+-" for word in words) else ())
    for word in words:
        step = word.lstrip("+-")
        if step not in STEPS:
            hint = did_you_mean(step, STEPS) or f"; the steps are {', '.join(STEPS)}"
            raise option_error(f"unknown step {quoted(step)} in show{hint}")
        (steps.discard if word[0] == "-" else steps.add)(step)
    return frozenset(steps)


def define_convention(definition: object, known: Mapping[str, Convention]) -> Convention:
    """Read one entry of `uncertainty_conventions`."""
    if not isinstance(definition, Mapping):
        raise option_error('a convention is written like {"base": "physics", "rounding": 1}')
    options = {str(key).replace("_", "-"): value for key, value in definition.items()}
    base = pick(str(options.pop("base", "engineering")), known)
    symbols = _read_symbols(options.pop("symbols", {}), base.symbols)
    for option in options:
        if option not in FIELDS:
            hint = did_you_mean(option, FIELDS) or f"; use {', '.join(FIELDS)}"
            raise option_error(f"unknown field {quoted(option)}{hint}")
    spelt = [
        (option, " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value))
        for option, value in options.items()
    ]
    return replace(adjust(base, spelt), symbols=symbols)


def _read_symbols(typed: object, base: Symbols) -> Symbols:
    known = [field.name for field in fields(Symbols)]
    if not isinstance(typed, Mapping) or not set(typed) <= set(known):
        raise option_error(
            f'symbols is written like {{"expanded": "U_{{@}}"}}, with the keys {", ".join(known)}'
        )
    patterns = {}
    for role, pattern in typed.items():
        pattern = str(pattern)
        if pattern or role != "sensitivity":
            pattern += "" if re.search("[@#]", pattern) else "_{@}"
            # Two letters that no author types keep the places of @ and # during the check.
            marked = re.sub(r"(?<=[_^])([@#])", r"{\1}", pattern)
            checked = read_symbol(marked.replace("@", "{QAT}").replace("#", "{QNO}"))
            pattern = checked.replace("{QAT}", "@").replace("{QNO}", "#")
        patterns[role] = pattern
    if "standard" in patterns:
        patterns.setdefault("combined", patterns["standard"])
    if "expanded" in patterns and patterns["expanded"].endswith("_{@}"):
        patterns.setdefault("maximum", patterns["expanded"][:-1] + r",\mathrm{max}}")
    return replace(base, **patterns)
