"""How a name is typeset: `omega_AB`, `Vdot`, `R1` and `Delta_T` as a textbook would set them."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from sphinx_uncertainty.faults import option_error, quoted
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import NAME
from sphinx_uncertainty.language.words.numerals import normalise

_SMALL = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma"
_SMALL += " tau upsilon varphi chi psi omega"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
#: TeX's name for each Greek letter.
GREEK = {
    **dict(zip(_SMALL.split(), "αβγδεζηθικλμνξπρστυφχψω", strict=True)),
    **dict(zip(_CAPITAL.split(), "ΓΔΘΛΞΠΣΥΦΨΩ", strict=True)),
    "epsilon": "ϵ",
    "phi": "ϕ",
    "vartheta": "ϑ",
    "varrho": "ϱ",
    "ell": "ℓ",
    "hbar": "ℏ",
}
_MACROS = {letter: f"\\{name}" for name, letter in GREEK.items()}
_LATIN_TWINS = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")
_ACCENTS = {
    "ddot": "\u0308",
    "dot": "\u0307",
    "bar": "\u0304",
    "hat": "\u0302",
    "tilde": "\u0303",
    "vec": "\u20d7",
    "acute": "\u0301",
    "grave": "\u0300",
    "check": "\u030c",
    "mathring": "\u030a",
}
_ACCENT_NAMES = {mark: name for name, mark in _ACCENTS.items()}
_FONTS = "mathrm mathit mathbf mathsf mathcal boldsymbol text textrm operatorname overline"
_SIGNS = {"prime": "′", "infty": "∞", "partial": "∂", "circ": "°", "star": "*", "ast": "*"}
_SIGNS |= {"perp": "⊥", "parallel": "∥", "langle": "⟨", "rangle": "⟩", "max": "max", "min": "min"}
_SIGNS |= {"sum": "Σ", "cdots": "…"}
_PLAIN_SIGNS = frozenset("0123456789 _^{}(),'*+-/|.[]")
_WITH_ARGUMENT = {*_ACCENTS, *_FONTS.split()}
_LETTER = "|".join(sorted(GREEK, key=len, reverse=True)) + r"|[^\W\d_][\u0300-\u036f]*"
# Vout, Rx and cp, but not Re, Nu or Pr, which are symbols of two letters.
_RUN_ON_SUBSCRIPT = re.compile(
    r"[A-LN-Z](?:in|out|max|min|ref|avg|rms)|V[a-z]|T[cfhis]|R[sx]|c[pv]"
)


@lru_cache(maxsize=4096)
def typeset_name(name: str) -> str:
    primes = "'" * name.count("'")
    head, *parts = filter(None, unicodedata.normalize("NFKD", _keep(name.rstrip("'"))).split("_"))
    prefix = ""
    if head in ("Delta", "Δ", "delta", "δ") and parts and _reads_as_symbol(head, parts[0]):
        prefix, head = f"{_letter(head)} ", parts.pop(0)
    elif match := re.fullmatch(rf"(Delta|Δ|delta|δ)((?:{_LETTER})[0-9]*)", head):
        prefix, head = f"{_letter(match[1])} ", match[2]
    if parts and parts[0] in _ACCENTS:
        head += parts.pop(0)
    # R3i has one subscript, where H2O is a word.
    numbered = re.fullmatch(rf"({_LETTER})([0-9]+[a-z][a-z0-9]*)", head)
    if match := numbered or re.fullmatch(r"(.*?\D)([0-9]+)", head):
        head, parts = match[1], [match[2], *parts]
    if _RUN_ON_SUBSCRIPT.fullmatch(head):
        head, parts = head[0], [head[1:], *parts]
    subscript = ",".join(_word(part, subscript=True) for part in parts)
    letter = _word(head, subscript=False) or upright(_foreign(name[0]))
    return prefix + letter + primes + (f"_{{{subscript}}}" if parts else "")


def _keep(name: str) -> str:
    """Spell out the letters that Unicode's normal form would turn into others."""
    return re.sub("[ϵϕϑϱℓℏ]", lambda letter: _MACROS[letter[0]][1:], name)


def _reads_as_symbol(delta: str, part: str) -> bool:
    """Delta_T is a change in T, where delta_1 and delta_max are kinds of delta."""
    if delta in ("delta", "δ") and not part[0].isupper():
        return False
    return bool(re.fullmatch(rf"(?:{_LETTER})(?:dot|bar)?[0-9]*", part))


def _word(word: str, subscript: bool) -> str:
    if match := re.fullmatch(rf"({_LETTER})(ddot|dot|bar|hat|tilde|vec)?", word):
        letter = _letter(match[1])
        return f"\\{match[2]}{{{letter}}}" if match[2] and word not in GREEK else letter
    if word.isascii() and word.isdigit():
        return word
    if not subscript and (match := re.fullmatch(rf"d({_LETTER})", word)):
        return f"d{_letter(match[1])}"
    return upright(word)


def _letter(letter: str) -> str:
    if letter in GREEK:
        return f"\\{letter}"
    base, *marks = list(letter.translate(_LATIN_TWINS))
    tex = _MACROS.get(base) or (base if base.isascii() else _foreign(base))
    for mark in marks:
        tex = f"\\{_ACCENT_NAMES[mark]}{{{tex}}}" if mark in _ACCENT_NAMES else tex
    return tex


def _foreign(letter: str) -> str:
    """A letter that TeX's math fonts lack, by its Unicode name: "zhe" for ж."""
    name = unicodedata.name(letter, f"U{ord(letter):X}")
    word = re.sub(r"[^A-Z0-9]", "", name.split()[-1])
    return "ss" if letter == "ß" else word.title() if letter.isupper() else word.lower()


def upright(word: str) -> str:
    """A word in roman type, as ASCII TeX."""
    pieces = re.findall(r"[A-Za-z0-9]+(?![\u0300-\u036f])|.[\u0300-\u036f]*", _decomposed(word))
    tex = ""
    for piece in pieces:
        if piece in _MACROS:
            tex += f"{{{_MACROS[piece]}}}"
        elif piece[0].isalnum():
            tex += f"\\mathrm{{{piece if piece.isascii() else _letter(piece)}}}"
        else:
            tex += {"_": r"\_", " ": r"\,", "-": r"\text{-}", "%": r"\%"}.get(piece, "")
    return tex


def _decomposed(word: str) -> str:
    return unicodedata.normalize("NFD", word)


def read_symbol(typed: str) -> str:
    """An author's own symbol: a name, or TeX that uses nothing but letters, accents and fonts."""
    limits.QUANTITY_LENGTH.check(len(typed))
    text = normalise(typed).strip("$")
    if re.fullmatch(NAME, text):
        return typeset_name(text)
    tokens = re.findall(r"\\[A-Za-z]+|\\.|.[\u0300-\u036f]*", _decomposed(text))
    tex = ""
    for token in tokens:
        if token[0].isalpha() and not token.isascii():
            gap = " " if re.search(r"\\[A-Za-z]+$", tex) else ""  # Else it lengthens that macro.
            tex += f"{gap}{_letter(token)} "
        else:
            tex += token
        known = token[1:] in {*GREEK, *_SIGNS, *_WITH_ARGUMENT, ",", ";", "%"}
        plain = token[0].isalpha() or token in _PLAIN_SIGNS
        if not (known if token[0] == "\\" else plain):
            raise option_error(
                f'a symbol can\'t hold "{token}", as {quoted(typed)} does; use letters, Greek, '
                r"accents, subscripts and \mathrm"
            )
    if not text or not _well_formed(tex):
        raise option_error(
            f"the symbol {quoted(typed)} isn't complete TeX; check its brackets and subscripts"
        )
    return re.sub(r"(\\[A-Za-z]+)\*", r"\1 *", tex).strip()  # A star would join the macro's name.


def _leaves_open(text: str) -> bool:
    depth = 0
    for sign in text:
        depth = max(0, depth + (sign in "([") - (sign in ")]"))
    return depth > 0


def _well_formed(tex: str) -> bool:
    """Reduce the innermost group to one letter, again and again, checking each as it goes."""
    if re.search(r"\\(?:text|textrm|operatorname)(?![A-Za-z])(?! ?\{(?:[^{}\\_^]|\\,)+\})", tex):
        return False
    marks = {"langle": "(", "rangle": ")", **dict.fromkeys(_WITH_ARGUMENT, "!")}
    shape = re.sub(r"\\([A-Za-z]+|.)", lambda m: marks.get(m[1], "x"), tex)
    shape = "{" + shape.replace(" ", "") + "}"
    while match := re.search(r"\{([^{}]*)\}", shape):
        if _leaves_open(match[1]):  # Each open bracket doubles the time to convert to MathML.
            return False
        body = re.sub(r"!+[^!_^']", "x", match[1])
        if re.search(r"!|[_^](?:[_^']|$)|_.(?:\^.|'+)?_|\^.(?:_.)?[\^']|'_.[\^']", body):
            return False
        shape = shape[: match.start()] + "x" + shape[match.end() :]
        if match.start() == 0:
            break
    return shape == "x"


@lru_cache(maxsize=4096)
def plain_symbol(tex: str) -> str:
    """A symbol's TeX as Unicode text, for the terminal and for figures."""
    text = re.sub(r"\\([A-Za-z]+) ?", lambda m: {**GREEK, **_SIGNS}.get(m[1], m[0]), tex)
    text = re.sub(r"\\[,;]", " ", text).replace(r"\_", "_").replace(r"\%", "%")
    while match := re.search(r"(?:\\([A-Za-z]+) ?)?\{([^{}]*)\}", text):
        mark = _ACCENTS.get("bar" if match[1] == "overline" else match[1], "")
        text = text[: match.start()] + match[2] + mark + text[match.end() :]
    text = re.sub(r"\\([A-Za-z]+) ?(.)", lambda m: m[2] + _ACCENTS.get(m[1], ""), text)
    return unicodedata.normalize("NFC", text)


def outermost(tex: str) -> str:
    """The TeX with the contents of its braces and brackets taken out."""
    while (shorter := re.sub(r"\{[^{}]*\}|\([^()]*\)", "", tex)) != tex:
        tex = shorter
    return tex


def indexed(symbol: str, index: str = "i") -> str:
    """x_i, or ω_{AB,i} where the symbol has a subscript already."""
    if outermost(symbol).endswith("_") and symbol.endswith("}"):
        return f"{symbol[:-1]},{index}}}"
    return f"{{{symbol}}}_{{{index}}}" if "_" in outermost(symbol) else f"{symbol}_{{{index}}}"


def mean_symbol(symbol: str) -> str:
    head, mark, subscript = symbol.partition("_")
    if re.fullmatch(r"\\?[A-Za-z]+", head):
        return rf"\bar{{{head}}}{mark}{subscript}"
    return rf"\overline{{{symbol}}}"
