"""TeX to MathML that is also well-formed XML and that Chromium sets well."""

import html
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from xml.etree.ElementTree import ParseError

from sphinx_uncertainty.mathml.polish import polish
from sphinx_uncertainty.mathml.tex import ROW_GAP, UnsupportedTeXError, normalise, respell

if sys.platform == "emscripten":
    from sphinx_uncertainty.mathml.plain_core import LatexError, LatexToMathML
else:
    from math_core import LatexError, LatexToMathML

_NAMESPACE = "http://www.w3.org/1998/Math/MathML"
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_HTML_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot);)\w+;")
_EMPTY_CELLS = r"(?:<mtd[^>]*></mtd>)*"
_GAP_ROW = re.compile(
    rf"<mtr>{_EMPTY_CELLS}<mtd[^>]*><mtext>{ROW_GAP}([^<]*)</mtext></mtd>{_EMPTY_CELLS}</mtr><mtr>"
)
_DECIMAL_COMMA = re.compile(r'(?<=\d)</mn><mo rspace="0">,</mo><mn>(?=\d)')
_DEFINITION = re.compile(r"command|\\(?:[gex]?def|let|Declare)")
# A number that stands by itself: not a script, a length, a count of columns or part of a word.
# The pattern starts with a digit, and only then looks behind, as a search is much faster so.
_NUMBER = re.compile(
    r"([0-9](?<![^ ({|\[-].)(?<![\^_A-Za-z] .)(?<!\\\[.)(?<![*t]\}\{.)"
    r"[0-9]*(?:(?:\.|\{,\})[0-9]+)?)(?![0-9A-Za-z.]|\{,)"
)
_MOST_OPEN = 16
_MARK = "730519"
_MOST_INLINE = 2048
#: Symbols and units recur on every page.
_inline: dict[str, str] = {}


@dataclass
class Converter:
    core: LatexToMathML
    #: No macro is defined, so that a formula converts as it would on any other page.
    plain: bool


def page_converter(macros: Mapping[str, str]) -> Converter:
    r"""Return a fresh converter, so that a ``\newcommand`` lasts to the end of one page."""
    return Converter(_converter(dict(_readable(tuple(macros.items())))), plain=not macros)


def to_mathml(converter: Converter, tex: str, *, display: bool) -> str:
    """Return one ``<math>`` element, or raise `UnsupportedTeXError`."""
    if converter.plain and not display and (known := _inline.get(tex)):
        return known
    markup = _element(converter, tex, display)
    if converter.plain and not display:
        if len(_inline) >= _MOST_INLINE:
            _inline.clear()
        _inline[tex] = markup
    return markup


def _element(converter: Converter, tex: str, display: bool) -> str:
    tex = _CONTROL_CHARACTER.sub(" ", tex)  # pasted text may hold them, and XML can't
    # math-core's time doubles with each bracket that is left open.
    if max(tex.count(a) - tex.count(b) for a, b in ("()", "[]")) > _MOST_OPEN:
        raise UnsupportedTeXError("too many of its brackets are never closed")
    converter.plain = converter.plain and not _DEFINITION.search(tex)
    parts = _NUMBER.split(tex)
    frame = _frame(tuple(parts[::2]), display) if converter.plain else None
    if frame is None:
        rest = _convert(converter.core, tex, display)
    else:
        parts[::2] = frame
        rest = "".join(parts).replace("{,}", ",") if "{,}" in tex else "".join(parts)
    # An attribute, since the text of an <annotation> would leak into <title> and search results.
    return f'<math xmlns="{_NAMESPACE}" alttext="{html.escape(tex)}"{rest}'


@lru_cache(maxsize=8192)
def _frame(around: tuple[str, ...], display: bool) -> tuple[str, ...] | None:
    """The markup around a formula's numbers, which most lines share with an earlier line."""
    marks = [f"{_MARK}{n}.5" for n in range(len(around) - 1)]
    tex = "".join(chain.from_iterable(zip(around, [*marks, ""], strict=True)))
    try:
        pieces = re.split(rf"(?<=<mn>)({_MARK}[0-9]+\.5)(?=</mn>)", _convert(_PLAIN, tex, display))
    except UnsupportedTeXError:
        return None
    # A number that isn't a whole element of its own, as in \text, needs converting in place.
    return tuple(pieces[::2]) if pieces[1::2] == marks else None


def _convert(converter: LatexToMathML, tex: str, display: bool) -> str:
    """The markup that follows ``<math``."""
    try:
        markup = converter.convert_with_global_state(normalise(tex), displaystyle=display)
    except LatexError as error:
        # The leading offset counts in the rewritten TeX, which the author never sees.
        raise UnsupportedTeXError(re.sub(r"^\d+: ", "", str(error)).rstrip(".")) from error
    # XHTML has no names such as &ApplyFunction;.
    markup = _HTML_ENTITY.sub(lambda match: html.unescape(match[0]), markup)
    if ROW_GAP in markup:
        markup = _GAP_ROW.sub(r'<mtr style="--row-gap: \1">', markup)
        if ROW_GAP in markup:
            raise UnsupportedTeXError("a gap between rows stands outside a table")
    if "{,}" in tex:
        markup = _DECIMAL_COMMA.sub(",", markup)
    try:
        return polish(markup).removeprefix("<math")
    except ParseError as error:
        raise UnsupportedTeXError("its MathML is not well formed") from error


def _converter(macros: dict[str, str]) -> LatexToMathML:
    return LatexToMathML(
        macros=macros,
        global_group=True,
        fancy_error=False,
        allow_unreliable_rendering=True,
    )


@lru_cache(maxsize=4)
def _readable(macros: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    """Drop each macro that math-core can't read, so that only the pages using it fall back."""
    accepted: dict[str, str] = {}
    pending = {name: respell(body) for name, body in macros}
    # A macro may use one that is listed after it.
    while ready := {
        name: body for name, body in pending.items() if _loads({**accepted, name: body})
    }:
        accepted |= ready
        pending = {name: body for name, body in pending.items() if name not in ready}
    return tuple(accepted.items())


def _loads(macros: dict[str, str]) -> bool:
    try:
        _converter(macros)
    except LatexError:
        return False
    return True


_PLAIN = _converter({})
