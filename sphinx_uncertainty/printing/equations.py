"""TeX, reworded where pandoc, Word or LibreOffice would set it badly."""

import re

_DECIMAL_COMMA = re.compile(r"\d+\{,\}\d+")
_ALIGNMENT = re.compile(
    r"\s*\\begin\{(align|aligned|split|gather)(\*?)\}(.*)\\end\{\1\*?\}\s*", re.S
)
_ROW_END = re.compile(r"\\\\(?:\[[^\]]*\])?")
_TAB = re.compile(r"(?<!\\)&")
_SIZED = re.compile(r"\\[bB]igg?([lr])")
#: LibreOffice marks an operator with nothing on one side of it as an error.
_NOTHING = "\\text{\u200b}"
_OPEN_START = re.compile(r"\s*(?:[=<>/^_]|\\(?:times|div|cdot|approx|le|ge|leq|geq|pm)\b)")


def portable(tex: str, word: bool) -> str:
    # As mathematics, the comma would be punctuation, with a space after it.
    tex = _DECIMAL_COMMA.sub(lambda number: rf"\text{{{number[0].replace('{,}', ',')}}}", tex)
    if not word:
        return tex
    tex = _SIZED.sub(lambda size: r"\left" if size[1] == "l" else r"\right", tex)
    tex = tex.replace("{}^", f"{_NOTHING}^")
    return _NOTHING + tex if _OPEN_START.match(tex) else tex


def typed(tex: str, word: bool) -> list[str]:
    """An author's display, as the equations to set. Word gets no alignment, but whole lines."""
    lines = []
    for part in filter(str.strip, tex.split("\n\n")):
        body = found[3] if (found := _ALIGNMENT.fullmatch(part)) else part
        if not (_ROW_END.search(body) or _TAB.search(body)):
            lines.append(body)
        elif word and not any(mark in body for mark in (r"\begin", r"\substack")):
            lines += _whole_lines(body)
        else:
            alone = not found and not re.search(r"\\\\|&", re.sub(r"(?s)\\begin.*\\end", "", body))
            lines.append(body if alone else rf"\begin{{aligned}}{body}\end{{aligned}}")
    return lines


def _whole_lines(body: str) -> list[str]:
    lines, left = [], ""
    for row in filter(str.strip, _ROW_END.split(body)):
        first, *rest = _TAB.split(row)
        if first.strip():
            left = first
        elif not "".join(rest).lstrip().startswith(("=", r"\approx")) and lines:
            lines[-1] += " ".join(rest)
            continue
        lines.append(" ".join([left, *rest]))
    return lines
