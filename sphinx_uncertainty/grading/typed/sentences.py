"""The result that a sentence, or a line of working, states.

It is found by its place alone, never by the key, so that offering several numbers gains nothing.
"""

from __future__ import annotations

import re

from sphinx_uncertainty.grading.typed.spellings import bare, plain_signs
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus

_UNCERTAINTY = (
    r"(?:(?:[uUδΔσ]|[dD]elta ?|sigma ?|s(?=[_(]| ?=)|d(?=[^\W\d] ?=))"
    r"(?:_\w+|\(\w+\)|[^\W\d]\w{0,3}(?= ?=))?"
    r"|(?i:(?:(?:abs|st|av|mean)[a-z]*\.? )?"
    r"(?:unc(?:ertainty)?|err(?:or)?|dev(?:iation)?|s\.?d|s\.?e\.?m?|std|stdev|(?:mess)?unsicherheit"
    r"|fehler|incertitude|incertidumbre)\.?(?: (?:in|of) [^\W\d]\w*(?= ?[=:]| is))?))"
)
#: "9.79 m/s², u(g) = 0.05 m/s²" and "0.130 M (SD 0.003)", up to the second number.
_APART = re.compile(
    r"(?:[,;.]? (?:(?:with|and|mit|avec|con) )?(?:(?:an?|the|einer|une|una) )?|(?P<open> ?\())"
    rf"{_UNCERTAINTY}(?: ?[=:≈] ?| (?:of|is|von|de) | )(?:± ?)?(?=[.,]?[0-9])"
)
_SIZE = re.compile(r"± ?[.,]?[0-9]")
_STEP = re.compile(r" ?(?:=>|->|[=≈→⇒]|\bsoit\b) ?")
#: A dash with a space after it may be a sign or none, and is left to the teacher.
_LEAD = re.compile(r"^(?:(?:\(?[^\W\d]|%|[0-9](?=\) ))[^\s±]* )+(?=[-+(~]*[.,]?[0-9])")
_NEGATIVE = re.compile(r"\b(?:negative|minus|moins|menos) (?=[.0-9])", re.IGNORECASE)
_REMARK = re.compile(
    r"(?:[,;.] (?=[^\W\d]{2,} |I )| <?- (?=[^\W\d]{4})"
    r"| (?=(?:at|by|for|from|using|bei|für|pour|dans|para) )| \((?=[^\W\d]{3}[^()]*\)\.?$))([^±]*)$"
)
#: Words that change the number beside them, or offer another.
OPERATION = re.compile(
    r"\b(?:or|oder|ou|not?|nicht|pas|than|als|twice|half|double|above|below|over|under|between"
    r"|times|per|divided|plus|squared|cubed|root|sqrt|log|ln|exp|sin|cos|tan)\b|n't\b",
    re.IGNORECASE,
)
_CLAUSE = re.compile(r"[,;.] | (?:but|and|while|vs) ")


def stated_result(cell: str) -> str:
    """Without the words and the working before it, or a remark after it, and with its ± joined."""
    text = _without_remark(_with_size_joined(spell_plus_minus(plain_signs(cell))))
    steps = _STEP.split(text)
    last = next(filter(_SIZE.search, reversed(steps)), steps[-1])
    earlier = text[: text.rfind(last)]
    rival = _SIZE.search(earlier) if "±" in text else re.search("[0-9]", earlier)
    if rival and _CLAUSE.search(earlier, rival.end()):  # Two statements, and no chain of equals.
        return bare(cell)
    last = _NEGATIVE.sub("-", last)
    return bare(_LEAD.sub(lambda lead: lead[0] if OPERATION.search(lead[0]) else "", last))


def _with_size_joined(text: str) -> str:
    for apart in _APART.finditer(text):
        value, size = text[: apart.start()], text[apart.end() :]
        if re.search("[0-9]", value) and "±" not in value:
            return f"{value} ± {size.replace(')', '', 1) if apart['open'] else size}"
    return text


def _without_remark(text: str) -> str:
    """A remark follows the ±, or in an answer that has none, the last = and its number."""
    start = text.rfind("±" if "±" in text else "=") + 1
    remark = _REMARK.search(text, next(re.finditer("[0-9]|$", text[start:])).start() + start)
    return text[: remark.start()] if remark and not OPERATION.match(remark[1]) else text
