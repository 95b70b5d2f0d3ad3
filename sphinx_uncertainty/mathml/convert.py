"""TeX to MathML that is also well-formed XML and that Chromium sets well."""

import html
import re
from collections.abc import Mapping
from functools import lru_cache
from xml.etree.ElementTree import ParseError

from math_core import LatexError, LatexToMathML

from sphinx_uncertainty.mathml.polish import polish
from sphinx_uncertainty.mathml.tex import ROW_GAP, UnsupportedTeXError, normalise, respell

_NAMESPACE = "http://www.w3.org/1998/Math/MathML"
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_HTML_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot);)\w+;")
_EMPTY_CELLS = r"(?:<mtd[^>]*></mtd>)*"
_GAP_ROW = re.compile(
    rf"<mtr>{_EMPTY_CELLS}<mtd[^>]*><mtext>{ROW_GAP}([^<]*)</mtext></mtd>{_EMPTY_CELLS}</mtr><mtr>"
)
_DECIMAL_COMMA = re.compile(r'(?<=\d)</mn><mo rspace="0">,</mo><mn>(?=\d)')


def page_converter(macros: Mapping[str, str]) -> LatexToMathML:
    r"""Return a fresh converter, so that a ``\newcommand`` lasts to the end of one page."""
    return _converter(dict(_readable(tuple(macros.items()))))


def to_mathml(converter: LatexToMathML, tex: str, *, display: bool) -> str:
    """Return one ``<math>`` element, or raise `UnsupportedTeXError`."""
    tex = _CONTROL_CHARACTER.sub(" ", tex)  # pasted text may hold them, and XML can't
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
        rest = polish(markup).removeprefix("<math")
    except ParseError as error:
        raise UnsupportedTeXError("its MathML is not well formed") from error
    # An attribute, since the text of an <annotation> would leak into <title> and search results.
    return f'<math xmlns="{_NAMESPACE}" alttext="{html.escape(tex)}"{rest}'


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
