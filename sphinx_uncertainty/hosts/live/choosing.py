"""Which declarations of a project a reader's browser gets for one example, and which never."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sphinx_uncertainty.engine.project import lookup
from sphinx_uncertainty.engine.project.questions import may_use, problem_of
from sphinx_uncertainty.engine.project.scopes import Scopes, declared_names
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError, option_error
from sphinx_uncertainty.hosts.live.excerpt import Excerpt
from sphinx_uncertainty.language.declarations import Declaration, split_comment
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.units.unit_names import answers_about
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.numerals import normalise
from sphinx_uncertainty.solution.base.worked_page import Explained

#: What belongs to a class's variants, and may be shared with a graded problem.
_PRACTICE_ONLY = ("vary", "student")
_UNIT_NAME = re.compile(r"(?<![^\W\d]|[.])(?![eE][-+0-9])[^\W\d_²³]+")


def needed_by(scopes: Scopes, box: Declaration) -> list[Declaration]:
    """The box, what it holds, and what that is worked from. Raises if a problem has any of it."""
    inside = [each for each in scopes.pages[box.document] if box in scopes.enclosing(each)]
    found = _with_inputs(scopes, {}, [*inside, box])
    others = list(scopes.of_kind(Kind.CORRELATION))
    while bearing := [
        each for each in others if not found.keys().isdisjoint(may_use(scopes, each))
    ]:
        others = [each for each in others if each not in bearing]
        found = _with_inputs(scopes, found, bearing)
    paths = {each.path for each in found if each.path}
    sharing = [each for each in scopes.of_kind(Kind.DATA) if each.path in paths]
    for each in (*found, *sharing):
        problem = each if each.is_problem else problem_of(scopes, each)
        if problem and problem is not box:
            raise option_error(
                f"this would publish a part of the problem on line {problem.line} of "
                f"{problem.document}; give it numbers and data files of its own"
            )
    for path in paths:
        with suppress(OSError):  # The table has its own warning.
            limits.LIVE_MEGABYTES.check(Path(path).stat().st_size / 1e6)
    return list(found)


def _with_inputs(
    scopes: Scopes, found: dict[Declaration, None], waiting: list[Declaration]
) -> dict[Declaration, None]:
    while waiting:
        if (each := waiting.pop()) not in found:
            found[each] = None
            waiting += [*scopes.enclosing(each), *may_use(scopes, each)]
            waiting += filter(None, [scopes.given_of.get(each)])
    return found


def excerpt_of(
    scopes: Scopes,
    needed: list[Declaration],
    mentions: Iterable[tuple[int, str, str, int | None]],
    explained: Explained,
) -> Excerpt:
    """Each of the `mentions` is a role's serial, its name, its target and its example's serial."""
    box, kept = needed[0], set(needed)
    paths = {each.path: "" for each in needed if each.path}
    paths = {path: f"data{n}/{Path(path).name}" for n, path in enumerate(paths)}
    names = {(each.option("name") or "").strip() for each in kept if each.kind is Kind.EXAMPLE}

    def shipped(each: Declaration) -> Declaration:
        is_practice = scopes.is_practice(each)
        options = dict(o for o in each.options if is_practice or o[0] not in _PRACTICE_ONLY)
        if "uses" in options:
            used = (e.option("name") or "" for e in scopes.used_by(each))
            options["uses"] = " ".join(name for name in used if name.strip() in names)
            options = {name: text for name, text in options.items() if name != "uses" or text}
        lines = {part.line for part in scopes.parts.get(each, ()) if part in kept}
        return replace(
            each,
            argument="" if each.kind is Kind.EXAMPLE else each.argument,
            options=tuple(options.items()),
            body=tuple(n for n in each.body if each.kind is not Kind.GIVEN or n.number in lines),
            file=_key(each),
            path=paths.get(each.path, ""),
        )

    ids: dict[str, dict[str, str]] = {}
    for each in needed:
        ids.setdefault(_key(each), {}).update(
            {n: scopes.ids.get((each, n), n) for n in declared_names(each)}
        )
    own = sorted(kept - {box, *scopes.given_of}, key=lambda each: (each.document, each.serial))
    files = {}
    for path, name in paths.items():
        with suppress(OSError):
            files[name] = (
                base64.b64encode(Path(path).read_bytes()).decode() if Path(path).is_file() else ""
            )
    return Excerpt(
        [shipped(each) for each in (box, *own)],
        {key: found for key, found in sorted(ids.items()) if found},
        list(_resolved(scopes, box.document, mentions, kept)),
        explained,
        files,
        answers_about(sorted({name for each in needed for name in _unit_names(each)})),
    )


def _key(declaration: Declaration) -> str:
    return f"{declaration.document}#{declaration.serial}"


def _resolved(
    scopes: Scopes,
    document: str,
    mentions: Iterable[tuple[int, str, str, int | None]],
    kept: set[Declaration],
) -> Iterator[tuple[int, str, str]]:
    for serial, role, target, example in mentions:
        with suppress(UncertaintyError, AlreadyReported):
            key = lookup.refer(scopes, target, document, example)
            if scopes.by_id[key][0] in kept:
                yield serial, role, key


def _unit_names(declaration: Declaration) -> list[str]:
    """The words that stand where units do. One that is missed only makes a browser load Pint."""
    texts = [declaration.option(name) or "" for name in ("unit", "readings", "vary")]
    texts += re.findall(r"[0-9] ?\[([^\]]*)\]", declaration.argument)
    if declaration.kind in (Kind.MEASURAND, Kind.QTY):
        lines = (declaration.argument, *(split_comment(line.text)[0] for line in declaration.body))
        texts += [re.split("[=:]", line)[-1].partition(";")[0] for line in lines]
    return _UNIT_NAME.findall(
        normalise(" ".join(text[: limits.LINE_LENGTH.most] for text in texts))
    )
