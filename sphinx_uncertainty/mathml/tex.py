"""Rewrite the TeX that Sphinx accepts into the dialect that math-core reads."""

import re

# Starts the length in a row that stands for ``\\[length]``, which math-core would print as text.
ROW_GAP = "\ue000"

_COMMENT = re.compile(r"(\\.)|%[^\n]*\n?", re.DOTALL)
_TOKEN = re.compile(r"\\(?:begin|end)\b|\\.|[{}&]", re.DOTALL)
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")
_TRAILING_BREAK = re.compile(r"\\\\(?:\[[^\]]*\])?\s*(?=\\end\b|\Z)")
_ROW_BREAK = re.compile(r"\\\\\*?(?:\[([^\]]*)\])?")
_LENGTH = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:em|ex|pt|pc|mm|cm|in|px)")
_ENVIRONMENT = re.compile(
    r"\\(begin|end)\s*\{(split|equation|displaymath|align|flalign|alignat|gather|multline|eqnarray)"
    r"\*?\}(?:(?:(?<=alignat\})|(?<=alignat\*\}))\{\d+\})?"
)
_DISPLAY = re.compile(
    r"\s*(?:\\\[(?P<brackets>(?:\\.|[^\\])*?)\\\]|\$\$(?P<dollars>.*?)\$\$"
    r"|(?P<environment>\\begin\{(?P<name>[^}]*)\}.*?\\end\{(?P=name)\}))\s*",
    re.DOTALL,
)
_SPELLINGS = (
    # Sphinx owns labels, and one here would become an id that singlehtml may repeat.
    (re.compile(r"\\label\s*\{[^}]*\}"), ""),
    (re.compile(r"\\[mh]box\b"), r"\\text"),
    # math-core would print the position in \begin{aligned}[t].
    (re.compile(r"(\\begin\{(?:aligned|gathered|array)\})\[[tcb]\]"), r"\1"),
    # In \text, math-core swallows the space after a control symbol: "95 \% of".
    (re.compile(r"(?<!\\)(\\[%&#$_{}])(?= +[^\s^_+-])"), r"\1{}"),
)


class UnsupportedTeXError(ValueError):
    """TeX that can't be shown faithfully as MathML."""


def unwrap(tex: str) -> list[str]:
    """Split a ``nowrap`` block, which brings its own delimiters, into its displays."""
    tex = _COMMENT.sub(r"\1", tex).strip()
    displays, position = [], 0
    while position < len(tex):
        match = _DISPLAY.match(tex, position)
        if match is None:
            raise UnsupportedTeXError("a nowrap block has text outside its equations")
        body = match["brackets"] or match["dollars"] or match["environment"] or ""
        displays.append(_PARAGRAPH_BREAK.sub("\n", body))
        position = match.end()
    return displays


def normalise(tex: str) -> str:
    """Return one formula, with paragraphs as rows and every row inside an environment."""
    paragraphs = (_COMMENT.sub(r"\1", part) for part in _PARAGRAPH_BREAK.split(tex))
    tex = _join_rows([part for part in paragraphs if part.strip()])
    if re.search(r"\\(?:eq)?ref\b", tex):
        raise UnsupportedTeXError(r"\ref and \eqref can't be resolved; use the eq role")
    tex = respell(tex)
    tagged = re.search(r"\\tag\b", tex) is not None
    tex = _ENVIRONMENT.sub(lambda match: _environment(match, tagged), tex)
    tex = _enclose(_TRAILING_BREAK.sub("", tex), tagged)
    return _ROW_BREAK.sub(_row_break, tex)


def respell(tex: str) -> str:
    """Replace single commands that math-core lacks or misreads."""
    for pattern, replacement in _SPELLINGS:
        tex = pattern.sub(replacement, tex)
    return tex


def _join_rows(paragraphs: list[str]) -> str:
    """Make a row of each paragraph, but for a blank line inside a group or after a row's end."""
    tex = paragraphs[0] if paragraphs else ""
    for paragraph in paragraphs[1:]:
        _, depth = _scan(tex)
        tex += (
            "\n" if depth or _TRAILING_BREAK.fullmatch(_last_break(tex)) else r" \\ "
        ) + paragraph
    return tex


def _last_break(tex: str) -> str:
    return "".join(tex.rpartition("\\\\")[1:])


def _scan(tex: str) -> tuple[set[str], int]:
    """Return the tokens outside every group and environment, and the depth at the end."""
    outer, depth = set(), 0
    for token in _TOKEN.findall(tex):
        if token in ("{", r"\begin"):
            depth += 1
        elif token in ("}", r"\end"):
            depth -= 1
        elif depth == 0:
            outer.add(token)
    return outer, depth


def _environment(match: re.Match[str], tagged: bool) -> str:
    """Choose an unnumbered environment: Sphinx numbers equations, as it does under MathJax."""
    edge, name = match.groups()
    if name in ("equation", "displaymath"):
        return ""
    if name == "eqnarray":
        return r"\begin{darray}{rcl}" if edge == "begin" else r"\end{darray}"
    if name in ("gather", "multline"):
        name = "gather*" if tagged else "gathered"
    else:
        name = "align*" if tagged and name != "split" else "aligned"
    return rf"\{edge}{{{name}}}"


def _enclose(tex: str, tagged: bool) -> str:
    r"""Supply the environment that Sphinx implies; without one, math-core drops ``\\``."""
    outer, _ = _scan(tex)
    if "&" in outer:
        name = "align*" if tagged else "aligned"
    elif "\\\\" in outer or (tagged and not re.search(r"\\begin\{(?:align|gather)\*", tex)):
        name = "gather*" if tagged else "gathered"
    else:
        return tex
    return rf"\begin{{{name}}}{tex} \end{{{name}}}"


def _row_break(match: re.Match[str]) -> str:
    if match[1] is None:
        return r"\\"
    length = match[1].replace(" ", "")
    if not _LENGTH.fullmatch(length):
        raise UnsupportedTeXError(f'"{match[1]}" is not a plain length for the gap between rows')
    return rf"\\\text{{{ROW_GAP}{length}}}\\"
