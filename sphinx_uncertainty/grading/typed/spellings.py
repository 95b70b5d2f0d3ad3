"""What people put around a quantity, or type for its signs, taken off or spelt plainly."""

from __future__ import annotations

import re

from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.numerals import normalise

_NAME = re.compile(r"(?![^=≈:]* [0-9][^=≈:]*[,;] )(?:[^\W\d]|\\)[^=≈:±]{0,40}[=≈:] ?")
_LEVEL = (
    r"(?:(?:at|with) )?(?:(?:p ?= ?)?(?:68|9[059])(?:[.,][0-9]+)? ?%"
    r"(?: ?(?:confidence|conf\.?|coverage|c\.?[il]\.?)(?: level| interval)?)?"
    r"|(?:k ?=|coverage factor) ?[0-9.,]+|(?:standard|maximum|expanded) uncertainty"
    r"|[123] ?(?:σ|sigma)"
    # As the German, French and Spanish pages print it.
    r"|(?:Vertrauensniveau|niveau de confiance|nivel de confianza) [0-9.,]+ ?%"
    r"|(?:Erweiterungsfaktor|facteur d'élargissement|factor de cobertura) [0-9.,]+"
    r"|(?:Standard|maximale )unsicherheit|incertitude(?:-type| maximale)"
    r"|incertidumbre (?:típica|máxima))"
)
# Without brackets, a level needs a word or a comma before it: "± 95 %" is an uncertainty.
_REMARK = re.compile(
    rf"(?: ?\( ?{_LEVEL}(?:[,;] ?{_LEVEL})? ?\)|(?:[,;] | (?=at |with |k ?=)){_LEVEL})$", re.I
)


def _rules(*rules: tuple[str, str]) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern, re.IGNORECASE), spelling) for pattern, spelling in rules]


_TEX = _rules(
    (r"\\(?:SI|qty)\{([^{}]*)\}\{([^{}]*)\}", r"\1 \2"),
    (r"\$|\\[()\[\]]|\\left|\\right|\\!", ""),
    (r"\\[,;: ]|\\quad|(?<=.)~", " "),
    (r"\^\{?\\circ\}? ?|\\degree ?", "°"),
    (r"\\pm", "±"),
    (r"\\times|\\cdot", "×"),
    (r"\\approx", "≈"),
    (r"\\leq?\b", "≤"),
    (r"\\Omega", "Ω"),
    (r"\\mu ?", "μ"),
    (r"\\%", "%"),
    (r"\{,\}", ","),
    (r"\^\{([^{}]*)\}", r"^\1"),
    (r"\\(?:mathrm|text|textrm|rm|mathit|boxed|si|unit)\b ?\{([^{}]*)\}", r" \1"),
    (r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r" (\1)/(\2)"),
)
#: East Asian keyboards type ASCII in a wide form.
_LOOK_ALIKES = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | str.maketrans("ˆ˄̊", "^^°")
_SIGNS = _rules(
    (r"^(?:\*\*?|[\"“`])(.*?)(?:\*\*?|[\"”`])\.?$|^(.*?) ?[!✓✔]$", r"\1\2"),
    (r"<sup>([^<]*)</sup>", r"^\1"),
    (
        r"\+ ?/? ?_|- ?/? ?\+|_\+|∓|&plusmn;|\+ ?(?:or|\\|\|) ?-"
        r"|(?:, )?\b(?:plus(?: or |/|-| )?minus|give or take"
        r"|plus ou moins|m[aá]s(?: o |/| )menos)\b",
        "±",
    ),
    (r"\((?:±|\+ ?/? ?-)\)|(?<=[0-9] )/?pm(?= [.0-9])", "±"),
)
_PLAIN = _rules(
    (r"^(?:[=≈~≃≅]|about|approx(?:\.|imately)?|roughly|ca\.?|etwa|environ|aprox\.?) ?", ""),
    # Bounds, as in "1.5 m ≤ x < 2.8 m".
    (r" ?(?:[≤⩽]|<=?) ?[^\W\d][^<≤⩽= ]* ?(?:[≤⩽]|<=?) ?", " to "),
    (
        r",? ?\(?(?:no units?|unitless|dimensionless|einheitenlos|dimensionslos|ohne Einheit"
        r"|sans (?:unité|dimension)|sin unidad(?:es)?|adimensional)\)?$| [(\[]-[)\]]$",
        "",
    ),
    # The sign of "-(54.4 ± 2.4)" is the value's.
    (r"^- ?\((?=[0-9.][^()]*±)", "(-"),
    # A share after the ± only says it again, and so does a count of digits.
    (r"((?:±|\+ ?/? ?-).*?),? ?\((?:or |= ?)?(?:±|\+ ?/? ?-)? ?[0-9.,]+ ?%[a-z. ]*\)$", r"\1"),
    (r",? \(?(?:to )?[0-9] ?(?:s\.? ?f|sig\w*\.? ?fig\w*|d\.? ?p)\.?\)?$", ""),
)


def plain_signs(cell: str) -> str:
    """Without TeX or other markup, and with the usual sign for each that looks like it."""
    limits.QUANTITY_LENGTH.check(len(cell.strip()))
    text = normalise(cell.translate(_LOOK_ALIKES))
    for pattern, spelling in [*(_TEX if re.search(r"[$\\]", text) else ()), *_SIGNS]:
        text = " ".join(pattern.sub(spelling, text).split())
    return normalise(text)


def bare(cell: str) -> str:
    """The quantity alone: without a leading "x =", TeX, a trailing level or a full stop."""
    text = plain_signs(cell)
    while name := _NAME.match(text):
        text = text[name.end() :]
    text = _REMARK.sub("", text.rstrip(".;, ")).rstrip(".;, ")
    for pattern, spelling in _PLAIN:
        text = pattern.sub(spelling, text)
    return text.rstrip(".;, ")
