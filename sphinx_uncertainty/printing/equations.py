"""TeX, reworded where pandoc, Word or LibreOffice would set it badly."""

import re

_DECIMAL_COMMA = re.compile(r"\d+\{,\}\d+")
_ALIGNMENT = re.compile(
    r"\s*\\begin\{(align|aligned|split|gather)(\*?)\}(.*)\\end\{\1\*?\}\s*", re.S
)
_PIECE = re.compile(r"\\\\(?:\[[^\]]*\])?|\\[A-Za-z]+|\\?.", re.DOTALL)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SIZED = re.compile(r"\\[bB]igg?[lr](\[|\]|\\[lr]vert)")
_UPRIGHT = re.compile(r"\\mathrm\{((?:[^{}]|\{[^{}]*\})*)\}")
_LETTERS = re.compile(r"\\[A-Za-z]+(?:\{[^{}]*\})?|([A-Za-z]+)")
_TOKEN = re.compile(
    r"\\text\w*\{[^{}]*\}|\\sqrt\[[^\]]*\]|\\(?:left|right|[bB]igg?[lr]?)\s*[][()|]|\\[A-Za-z]+|\\?.",
    re.DOTALL,
)
_COMMAND = re.compile(r"\\[A-Za-z]+")
#: Pandoc gives these names that Typst no longer knows.
_RENAMED = {
    rf"\{name}": rf"{{\text{{{sign}}}}}"
    for name, sign in zip(
        ("cap", "Cap", "bigcap", "sqcap", "odot", "bigodot", "otimes", "bigotimes", "ominus"),
        "∩⋒⋂⊓⊙⨀⊗⨂⊖",
        strict=True,
    )
}
_SPELT = {
    r"\times": " × ",
    r"\pm": " ± ",
    r"\cdot": "·",
    r"\Omega": "Ω",
    r"\mu": "µ",
    r"\%": "%",
    r"\,": " ",
    "{,}": ",",
    "-": "−",
}
#: How a row starts that carries on a long sum.
RUNS_ON = r"\quad {}"
#: LibreOffice marks an operator with nothing on one side of it as an error.
_NOTHING = "\\text{\u200b}"
_OPEN_START = re.compile(r"\s*(?:[=<>/^_]|\\(?:times|div|cdot|approx|le|ge|leq|geq|pm)\b)")


def portable(tex: str, word: bool) -> str:
    # As mathematics, the comma would be punctuation, with a space after it.
    tex = _DECIMAL_COMMA.sub(lambda number: rf"\text{{{number[0].replace('{,}', ',')}}}", tex)
    if not word:
        # Typst would put a space between a sign and such text.
        tex = re.sub(r"((?:^|[=(\[])\s*)-\\text\{(?=\d)", r"\1\\text{−", tex)
        tex = tex.replace(r"\; ", r"\text{ }")  # pandoc gives Typst no gap for this one.
        if "|" in tex and "&" not in tex:  # Alone, a bar has the spaces of a relation.
            tex = _paired(tex)
        return _COMMAND.sub(lambda name: _RENAMED.get(name[0], name[0]), tex)
    # These span lines, so each is alone in its equation.
    tex = _SIZED.sub(lambda fence: rf"\text{{{'|' if 'vert' in fence[1] else fence[1]}}}", tex)
    tex = _paired(_UPRIGHT.sub(_as_text, tex))
    tex = re.sub(r"\\bar\b", r"\\overline", tex)  # LibreOffice's accent is as short as a dot.
    tex = re.sub(r"(\{\}|\\[,;: ])\^", lambda gap: f"{gap[1]}{_NOTHING}^", tex)
    tex = re.sub(r"\^(\*|\\ast\b|\{(\*|\\ast) ?\})", r"^{\\text{*}}", tex)
    return _NOTHING + tex if _OPEN_START.match(tex) else tex


def _as_text(upright: re.Match[str]) -> str:
    """LibreOffice sets a unit in italics, unless it is text."""
    inside = _LETTERS.sub(lambda m: rf"{{\text{{{m[1]}}}}}" if m[1] else m[0], upright[1])
    return rf"\mathrm{{{inside}}}"


def _paired(tex: str) -> str:
    """Pairs the brackets. LibreOffice rejects a power that sits on a closing one alone."""
    tokens = _TOKEN.findall(tex)
    opened: list[list[int]] = [[]]
    for position, token in enumerate(tokens):
        last = tokens[opened[-1][-1]] if opened[-1] else ""
        if token == "{":
            opened.append([])
        elif token == "}" and len(opened) > 1:
            opened.pop()
        elif token in ("(", "[") or (token == "|" and last != "|"):
            opened[-1].append(position)
        elif token in (")", "]", "|") and last:
            if (last == "|") != (token == "|"):  # A bar alone, as in P(A|B).
                return tex
            start = opened[-1].pop()
            tokens[start], tokens[position] = rf"\left{tokens[start]}", rf"\right{token}"
    return "".join(tokens)


def as_figure(tex: str) -> str:
    """A number or a unit as text, which follows a table's type size. For anything else, ""."""
    text = re.sub(r"(\{\})?\^(\\circ|\{\\circ\})", "°", tex)
    if re.search(r"[A-Za-z]|\\mu", re.sub(r"\\(times|pm|cdot|Omega)", "", _UPRIGHT.sub("", text))):
        return ""
    text = re.sub(r"\^(?:\{(-?\d+)\}|(\d))", lambda m: (m[1] or m[2]).translate(_RAISED), text)
    text = _UPRIGHT.sub(r"\1", text).replace(" ", "")
    for command, sign in _SPELT.items():
        text = text.replace(command, sign)
    text = re.sub(r"\{([Ωµ·]?)\}", r"\1", text)
    return "" if re.search(r"[\\{}^_&~']", text) else text.replace(" ", "\N{NO-BREAK SPACE}")


def typed(tex: str, word: bool) -> list[str]:
    """An author's display, as the equations to set. Word gets no alignment, but whole lines."""
    lines = []
    for part in filter(str.strip, tex.split("\n\n")):
        body = found[3] if (found := _ALIGNMENT.fullmatch(part)) else part
        rows = _rows(body)
        if word:
            lines += _whole_lines(rows)
        else:
            lines.append(body if rows == [[body]] else rf"\begin{{aligned}}{body}\end{{aligned}}")
    return lines


def _rows(body: str) -> list[list[str]]:
    """The cells of each row. What is in braces, or in a matrix, stays together."""
    rows, depth = [[""]], 0
    for piece in _PIECE.findall(body):
        depth += (piece in ("{", r"\begin")) - (piece in ("}", r"\end"))
        if not depth and piece.startswith("\\\\"):
            rows.append([""])
        elif not depth and piece == "&":
            rows[-1].append("")
        else:
            rows[-1][-1] += piece
    return [row for row in rows if "".join(row).strip()]


def _whole_lines(rows: list[list[str]]) -> list[str]:
    lines, left = [], ""
    for first, *rest in rows:
        left = first if first.strip() else left
        repeats = "".join(rest).lstrip().startswith(("=", r"\approx"))
        lines.append(" ".join([left if repeats else first, *rest]))
    return lines
