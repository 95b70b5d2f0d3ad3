"""A problem's rubric, which names only the parts that its questions ask for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

from sphinx_uncertainty.directives import findings_of
from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.worksheet.answer_lines import quantity_of
from sphinx_uncertainty.engine.project.findings import Figure
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.engine.project.questions import Question, questions_of, total_possible
from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError
from sphinx_uncertainty.language.words.names import NAME
from sphinx_uncertainty.language.words.numerals import normalise
from sphinx_uncertainty.solution.base.blocks import Inline, Math, Phrase, Text, plain
from sphinx_uncertainty.solution.equations.amounts import percent
from sphinx_uncertainty.solution.equations.notation import symbol_math
from sphinx_uncertainty.solution.steps.questions import points_amount
from sphinx_uncertainty.solution.wording.templates import Draft, Facts

_ROOM = 60
_MATH = re.compile(r"(?::math:|\{math\})`([^`]+)`|\$([^$ ](?:[^$]*[^$ ])?)\$")


def rubric(page: PageWorker, asked: Sequence[Question]) -> list[Draft]:
    """None for a problem without a sound question."""
    project, scheme = page.project, page.project.settings.scheme
    asked = [q for q in asked if q.is_prose or not project.outcome(q.declaration).broken]
    numeric = [(each, quantity) for each in asked for quantity in _quantities(page, each)]
    lone = any(not quantity.has_value for _, quantity in numeric)
    numeric = [(each, quantity) for each, quantity in numeric if quantity.has_value]
    by_figures = {quantity.convention.rounding == "sig-figs" for _, quantity in numeric}
    uncertain = {bool(quantity.gradient) and not each.value_only for each, quantity in numeric}
    shares = {part: getattr(scheme, part) for part in ("value", "uncertainty", "unit", "digits")}
    if by_figures == {True}:
        shares |= {"digits": 0, "uncertainty": 0, "figures": scheme.digits + scheme.uncertainty}
    elif not any(uncertain):
        shares |= {"value": scheme.value + scheme.uncertainty, "uncertainty": 0}
    earlier = (each for question in asked for each in project.behind(question.declaration))
    facts = {
        "rows": [_row(page, each) for each in asked],
        "total": points_amount(total_possible(asked)),
        "numeric": bool(numeric),
        "shares": {part: percent(share) if share else None for part, share in shares.items()},
        "some_exact": len(uncertain) > 1 and bool(scheme.uncertainty),
        "some_by_figures": len(by_figures) > 1,
        "lone_percentages": lone,
        "has_units": any(quantity.unit for _, quantity in numeric),
        "has_rows": any(quantity.is_column for _, quantity in numeric),
        "carries": any(questions_of(project.scopes, each) for each in earlier),
    }
    return [Draft("rubric", facts)] if asked else []


def _quantities(page: PageWorker, question: Question) -> list[Quantity]:
    if question.name:
        return [quantity_of(page, question)]
    found = [] if question.is_prose else findings_of(page.project, question.declaration)
    return [each.quantity for each in found if isinstance(each, Figure)]


def _row(page: PageWorker, question: Question) -> Facts:
    words = subject(page.project, question, _ROOM)
    return {
        "question": words[0] if len(words) == 1 else Text(plain(words)),
        "words": words,
        "points": points_amount(question.points),
        "prose": question.is_prose,
        "kind": question.declaration.kind.value,
        "bonus": not question.possible,
    }


def subject(project: Project, question: Question, room: int) -> Phrase:
    """What a question is about: its quantities, or its words up to about so many characters."""
    declaration = question.declaration
    if question.is_prose:
        return prompt(declaration.argument, room) or (Text(question.id.rpartition(".")[2]),)
    text = re.sub(r"\bwith (?![^\W\d]).*|=.*", "", normalise(declaration.argument))
    words: list[Inline] = []
    for name in [question.name] if question.name else re.findall(NAME, text):
        with suppress(UncertaintyError, AlreadyReported):
            words += [symbol_math(project.quantity(name, declaration).symbol), Text(", ")]
    return tuple(words[:-1]) or (Text(text.strip()),)


def prompt(typed: str, room: int) -> Phrase:
    """Without its markup, but with its mathematics."""
    words: list[Inline] = []
    for place, part in enumerate(_MATH.split(" ".join(typed.split()))):
        if part and place % 3:
            words.append(Math(part, part))
        elif part:
            text = re.sub(r":[a-z:]+:(?=`)|\{[a-z:]+\}(?=`)|[`*]", "", part)
            left = room - len(plain(tuple(words)))
            if len(text) > max(left, 1):
                return (*words, Text(text[: max(left, 0)].rpartition(" ")[0] + "…"))
            words.append(Text(text))
    return tuple(words)
