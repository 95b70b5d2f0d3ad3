"""The responses to a quiz in Moodle, Brightspace or Blackboard, as one row for each attempt.

These exports have each question's text in a cell, and the answer in a later one: in pairs of
columns (Moodle, and Blackboard by user), or in a row for each question (the others).
"""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from sphinx_uncertainty.faults import data_error
from sphinx_uncertainty.grading.files.class_tables import Notify
from sphinx_uncertainty.grading.files.headings import identity_columns, squeezed
from sphinx_uncertainty.grading.files.question_columns import answer_columns
from sphinx_uncertainty.grading.files.timestamps import time_column
from sphinx_uncertainty.tables import Records

_QUESTION = re.compile(
    r"(?:q|question|frage|pregunta)(\d*)|(?:q|question|fragen?|f)(?:title|text|titel)"
    r"|(?:titre|texte|titulo|texto)(?:dela|de)?(?:q|question|p|pregunta)"
)
_ANSWER = re.compile(r"(?:response|answer|antwort|reponse|respuesta)(\d*)")
#: Where Brightspace puts what was typed as a short answer. "Answer" then holds the teacher's.
_MATCH = re.compile(
    r"answermatch|antwortubereinstimmung|(?:correspondance|coincidencia)\w*(?:reponse|respuesta)s?"
)
_ATTEMPT = re.compile(r"(?:attempt|versuchs?|(?:no?de)?(?:tentative|intento))(?:nr|no|number)?")
_UNANSWERED = re.compile(r"-|<(?:unanswered|unbeantwortet|sans réponse|sin responder)>", re.I)
_TAG = re.compile(r"</?(?:p|br|div|span|b|i|u|em|strong|su[bp]|[ou]l|li|a|font)\b[^<>]*>", re.I)


def as_attempts(records: Records, name: str, fields: Sequence[str], notify: Notify) -> Records:
    """With a column for each id. A table that is no such export is returned as it is."""
    header, body = records.rows[0], records.rows[1:]
    titles = [squeezed(title) for title in header]
    answers = {m[1]: n for n, title in enumerate(titles) if (m := _ANSWER.fullmatch(title))}
    if not answers or answer_columns(header, fields, str):
        return records
    texts: dict[int, list[int]] = {}
    for n, title in enumerate(titles):
        if (match := _QUESTION.fullmatch(title)) and (match[1] or "") in answers:
            texts.setdefault(answers[match[1] or ""], []).append(n)
    if not texts:
        raise data_error(
            f"{name} has a quiz's responses without its questions; download it with the question "
            f"text, which must hold each question's id, such as {fields[0]}"
        )
    who = identity_columns(header, body)
    kept = [n for n in (*who.ids, *who.names, time_column(header)) if n is not None]
    key = kept + [n for n, title in enumerate(titles) if _ATTEMPT.fullmatch(title)]
    short = next((n for n, title in enumerate(titles) if _MATCH.fullmatch(title)), None)
    asked = [
        {at: _plain(" ".join(row[n] for n in each)) for at, each in texts.items()} for row in body
    ]
    are_short = {
        text
        for row, each in zip(body, asked, strict=True)
        if short and row[short].strip()
        for text in each.values()
    }
    attempts: list[tuple[int, Sequence[str], dict[str, list[str]]]] = []
    latest: dict[tuple[str, ...], dict[str, list[str]]] = {}
    for line, row, each in zip(records.lines[1:], body, asked, strict=True):
        whose = tuple(row[n] for n in key)
        # Without a column of attempts, a question that comes again starts the next.
        is_repeat = short is None and not latest.get(whose, {}).keys().isdisjoint(each.values())
        if whose not in latest or is_repeat or "" not in answers:
            latest[whose] = {}
            attempts.append((line, row, latest[whose]))
        for at, text in each.items():
            cell = row[short if short and text in are_short else at].strip()
            typed = "" if _UNANSWERED.fullmatch(cell) else _plain(cell)
            latest[whose].setdefault(text, []).append(typed)

    @cache
    def places(questions: tuple[str, ...]) -> dict[str, list[int]]:
        return answer_columns(questions, fields, notify)

    found = []
    for _, _, given in attempts:
        cells = ["; ".join(each).rstrip("; ") for each in given.values()]
        found.append({key: cells[each[0]] for key, each in places(tuple(given)).items()})
    ids = list(dict.fromkeys(key for cells in found for key in cells))
    if not ids:
        raise data_error(
            f"{name} answers none of these questions; put each one's id, such as {fields[0]}, in "
            "the text of its question in the quiz"
        )
    kept = sorted(set(kept))
    rows = [
        (*(row[n] for n in kept), *(cells.get(key, "") for key in ids))
        for (_, row, _), cells in zip(attempts, found, strict=True)
    ]
    lines = (records.lines[0], *(line for line, _, _ in attempts))
    return replace(records, rows=((*(header[n] for n in kept), *ids), *rows), lines=lines)


def _plain(cell: str) -> str:
    """The text of what an editor saved as HTML."""
    text = re.sub(r"(?i)<br\b[^<>]*>|</(?:p|div|li)>", "\n", re.sub("(?i)<sup>", "^", cell))
    text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), _TAG.sub("", text))
    return text.replace("\xa0", " ").strip()
