"""Finds directives and roles in reStructuredText or MyST, where no parser of either is at hand.

Comments and the other edition's `only` blocks are left out. All other text is kept as paragraphs,
in which only mathematics is recognised.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from sphinx_uncertainty.hosts.pages import Written
from sphinx_uncertainty.language.declarations import SourceLine
from sphinx_uncertainty.language.directive_table import DIRECTIVE_KINDS
from sphinx_uncertainty.solution.base.blocks import Inline, Math, Text

_REST = re.compile(r"(?P<indent> *)\.\. +(?P<name>unc:[\w-]+|only) ?::(?P<argument>.*)")
_MYST = re.compile(r" *(?P<fence>`{3,}|:{3,}|~{3,}) *\{(?P<name>unc:[\w-]+|only)\}(?P<argument>.*)")
# Not another directive, a footnote, or one of ours that lacks a colon: the author should see those.
_REST_COMMENT = re.compile(r"(?P<indent> *)\.\.(?: +(?! |unc:|\[|\S+ ?::).*)?")
_MYST_COMMENT = re.compile(r"^ *%.*|<!--(?s:.*?)-->", re.M)
_OPTION = re.compile(r" *:([\w-]+):(?: +(.*)|$)")
_INLINE = re.compile(
    r"[:{](unc:\w+|math)[:}]`([^`]+)`|\$\$([^$]+)\$\$|\$(?=\S)([^$]*[^$\s])\$(?!\d)"
)
_HOLD_PROSE = ("example", "problem", "solution")

Prose = list[Inline | Written]


@dataclass
class Part:
    """A directive, with its title and content if it is an example or a solution."""

    written: Written
    title: Prose = field(default_factory=list)
    content: list[Part | Prose] = field(default_factory=list)


def read_source(text: str, handout: bool) -> list[Part | Prose]:
    texts = text.expandtabs().splitlines()
    lines = [SourceLine(line.rstrip(), number) for number, line in enumerate(texts, 1)]
    return _read(lines, handout, any(_REST.fullmatch(line.text) for line in lines))


def written_in(content: list[Part | Prose]) -> list[Written]:
    found = ([each.written] if isinstance(each, Part) else each for each in content)
    return [piece for pieces in found for piece in pieces if isinstance(piece, Written)]


def _read(lines: list[SourceLine], handout: bool, is_rest: bool) -> list[Part | Prose]:
    content: list[Part | Prose] = []
    at = 0
    while at < len(lines):
        if start := _start(lines[at]):
            inside = list(_inside(start, lines[at + 1 :]))
            if start["name"] != "only":
                part = _directive(start, lines[at].number, inside, handout)
                above = content[-1] if content else None
                part.written.continues = isinstance(above, Part) and not above.content
                content.append(part)
            elif _holds(start["argument"], handout):
                content += _read(inside, handout, is_rest)
            at += 1 + len(inside) + (start.re is _MYST)
        elif is_rest and (comment := _REST_COMMENT.fullmatch(lines[at].text)):
            at += 1 + len(list(_inside(comment, lines[at + 1 :])))
        elif not is_rest and (rest := _without_comment(lines[at:])):
            lines, at = rest, 0
        else:
            paragraph = list(takewhile(lambda line: line.text and not _start(line), lines[at:]))
            content += [_prose(paragraph)] if paragraph else []
            at += len(paragraph) or 1
    return content


def _without_comment(lines: list[SourceLine]) -> list[SourceLine]:
    """The lines less the first MyST comment in their opening paragraph; none if it has none."""
    text = "\n".join(line.text for line in lines)
    opening = takewhile(lambda line: line.text and not _start(line), lines)
    found = _MYST_COMMENT.search(text)
    if not found or text.count("\n", 0, found.start()) >= len(list(opening)):
        return []
    kept = text[: found.start()] + "\n" * found[0].count("\n") + text[found.end() :]
    pairs = zip(kept.split("\n"), lines, strict=True)
    return [SourceLine(each.rstrip(), line.number) for each, line in pairs]


def _holds(condition: str, handout: bool) -> bool:
    """Tags with "and", "or" and "not". What has brackets is for the key alone."""
    if "(" in condition:
        return not handout
    tags = {"html", "student" if handout else "key"}
    choices = (each.split(" and ") for each in " ".join(condition.split()).split(" or "))
    return any(
        all((tag.removeprefix("not ") in tags) != tag.startswith("not ") for tag in each)
        for each in choices
    )


def _start(line: SourceLine) -> re.Match[str] | None:
    return _REST.fullmatch(line.text) or _MYST.fullmatch(line.text)


def _inside(start: re.Match[str], below: list[SourceLine]) -> Iterator[SourceLine]:
    if start.re is not _MYST:
        indent = start["indent"] + " "
        return takewhile(lambda line: not line.text or line.text.startswith(indent), below)
    closing = re.compile(rf" *{start['fence']}{start['fence'][0]}*")
    return takewhile(lambda line: not closing.fullmatch(line.text), below)


def _directive(start: re.Match[str], number: int, lines: list[SourceLine], handout: bool) -> Part:
    name, argument = start["name"].removeprefix("unc:"), start["argument"].strip()
    is_rest = start.re is _REST
    margin = min((len(n.text) - len(n.text.lstrip()) for n in lines if n.text), default=0)
    lines = [SourceLine(line.text[margin:], line.number) for line in lines]
    if not is_rest and lines and lines[0].text == "---":  # MyST's other way to write options.
        block = list(takewhile(lambda n: n.text != "---", lines[1:]))
        lines[: len(block) + 2] = [SourceLine(f":{n.text}", n.number) for n in block if n.text]
    # In reStructuredText, the argument and each option may run on to the first blank line.
    head = list(takewhile(lambda n: n.text if is_rest else _OPTION.fullmatch(n.text), lines))
    options: list[list[str]] = []
    early: list[SourceLine] = []
    for line in head:
        if option := _OPTION.fullmatch(line.text):
            value = option[2] or ""
            options.append([option[1], value if is_rest else re.sub(r'^"(.*)"$', r"\1", value)])
        elif options:
            options[-1][1] += f"\n{line.text.strip()}"
        else:
            early.append(line)
    kind = DIRECTIVE_KINDS.get(name)
    if kind and not kind.spec.one_line and (argument or name not in _HOLD_PROSE):
        argument, early = "\n".join([argument, *(line.text for line in early)]).strip(), []
    body = [*early, *lines[len(head) :]]
    written = Written(name, argument, number, tuple((k, v) for k, v in options), tuple(body))
    if name not in _HOLD_PROSE:
        return Part(written)
    title, content = _prose([SourceLine(argument, number)]), _read(body, handout, is_rest)
    if name == "solution" and not written.is_question:
        title, content = [], [title, *content]
    written.inner = written_in([title, *content])
    return Part(written, title, content)


def _prose(lines: list[SourceLine]) -> Prose:
    text, end = "\n".join(line.text.strip() for line in lines), 0
    prose: Prose = []
    for found in _INLINE.finditer(text):
        prose.append(Text(text[end : found.start()]))
        typed, end = found[2] or found[3] or found[4], found.end()
        if (found[1] or "math") == "math":
            prose.append(Math(typed, typed))
        else:
            line = lines[text.count("\n", 0, found.start())].number
            prose.append(Written(found[1].removeprefix("unc:"), typed, line, is_role=True))
    return [*prose, Text(text[end:])]
