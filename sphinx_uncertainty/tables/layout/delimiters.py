"""Lines to cells, and which delimiter does that best."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence

from sphinx_uncertainty.faults import data_error
from sphinx_uncertainty.tables.cells.headers import is_bracketed, is_unit
from sphinx_uncertainty.tables.cells.kinds import NUMERIC, CellKind, kind_of

SINGLE = ""
SPACE = " "
#: Two spaces or more, which leaves "steel ball" in one piece.
GAP = "  "
#: Joins the cells of a sheet's row; no spreadsheet can hold it.
CELL = "\x01"
SPACES = (GAP, SPACE)

_TO_SHAPE = str.maketrans("023456789", "111111111")
_COMMENT = re.compile(
    r" *(?:#(?!\d|N/?[AV]\b|[A-Z/\d]+[!?]|#+(?:[,;\t]|$))#*|//|%(?= ?[A-Za-z]{2}| [a-z])) *"
)
_RULE = re.compile(r"(?=.*(?:===|---.*---|-{6}|\| ?:?-))[-=+|: \t]+")
_TOKEN = re.compile(r'(\s*)("[^"]*"(?!\S)|\([^()]*\)(?!\S)|\[[^\[\]]*\](?!\S)|\S+)')


def comment_end(line: str) -> int:
    """Where the words of a comment line start; 0 for any other line."""
    match = _COMMENT.match(line)
    return match.end() if match else 0


def is_rule(line: str) -> bool:
    return line.lstrip()[:1] in "-=+|:" and len(line) < 2000 and bool(_RULE.fullmatch(line))


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACE:
        return _split_words(line)
    if delimiter == GAP:
        return [_unquoted(cell) for cell in re.split(r"\s{2,}|\t", line.strip())]
    if delimiter == SINGLE:
        return [_unquoted(line.strip())]
    if delimiter == "|" and line.lstrip().startswith("|"):
        line = line.strip()[1:].removesuffix("|")
    if '"' in line and delimiter != CELL and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _unquoted(cell: str) -> str:
    return cell[1:-1].strip() if re.fullmatch(r'"[^"]*"', cell) else cell


def _split_words(line: str) -> list[str]:
    """Split at white space, but keep a unit with the number or the name before it."""
    cells: list[str] = []
    for gap, word in _TOKEN.findall(line.rstrip()):
        last = cells[-1] if cells and gap == " " else ""
        if last and (
            word in ("/", "=", "+/-")
            or word.startswith("±")
            or last.endswith((" /", " =", " ±", " +/-"))
            or (is_bracketed(word) and not is_bracketed(last))
            or (word[0] not in "-0123456789" and kind_of(last) in NUMERIC and is_unit(word))
        ):
            cells[-1] += f" {word}"
        else:
            cells.append(_unquoted(word))
    return cells


def detect_delimiter(lines: Sequence[str], decimal: str | None, name: str) -> str:
    """The most distinctive delimiter among those that cut the lines cleanly into numbers."""
    sample = [*lines[:80], *lines[80 :: max(1, len(lines) // 80)]]
    sample = [line for line in sample if line.strip() and not is_rule(line)]
    data = [line for line in sample if not comment_end(line)]
    # Lines that differ only in their digits score alike, so one stands for them all.
    alike = {line.translate(_TO_SHAPE): line for line in data}
    counts = Counter(alike[line.translate(_TO_SHAPE)] for line in data)
    scores = {
        delimiter: _score(counts, delimiter)
        for delimiter in ("\t", ";", "|", ",", GAP, SPACE, SINGLE)
        if any(delimiter in line or (delimiter == SPACE and "\t" in line) for line in data)
    }
    best = max(scores.values(), default=0)
    if scores.get(GAP, 0) < scores.get(SPACE, 0):
        scores.pop(GAP, None)
    found = next((key for key, score in scores.items() if score >= 0.7 * best > 0), SINGLE)
    if found == "\t" and _has_spaces_for_tabs(data):
        return GAP
    if found in (",", SINGLE) and scores.get(",") and scores[SINGLE] >= 0.7 * best:
        return _comma_or_single(sample, decimal, name)
    return found


def _has_spaces_for_tabs(lines: Sequence[str]) -> bool:
    """Whether an editor typed some tabs as spaces, so that the rows agree only if those count."""
    rows = [line for line in lines if kind_of(split(line, GAP)[0]) is CellKind.NUMBER]
    spaced = any(re.search(r"[0-9] {2,}[-+.]?[0-9]", line) for line in rows)
    return spaced and len({len(split(line, GAP)) for line in rows}) == 1


def _score(lines: Counter[str], delimiter: str) -> float:
    total = 0.0
    for line, count in lines.items():
        kinds = [kind_of(cell) for cell in split(line, delimiter)[:40]]
        numbers = sum(kind in NUMERIC for kind in kinds) or kinds.count(CellKind.STAMP) / 100
        if numbers and (len(kinds) > 1 or delimiter == SINGLE):
            clean = numbers / (max(numbers, 1) + 2 * kinds.count(CellKind.DAMAGED))
            # Settings such as "Gain 5" start with a word, and often have another delimiter.
            weight = 0.1 if line.lstrip(' ",;')[:1].isalpha() else 1
            total += count * clean * weight
    return total


def _comma_or_single(lines: Sequence[str], decimal: str | None, name: str) -> str:
    """`1,27` is two whole numbers or one decimal. The header shows which."""
    numeric = [kind_of(line.strip()) in (CellKind.NUMBER, CellKind.MEASURE) for line in lines]
    if decimal or not any(numeric):
        return SINGLE if decimal == "," else ","
    first = numeric.index(True)
    if first:
        above = lines[first - 1]
        cells = split(above, ",")
        name_and_unit = len(cells) == 2 and ", " in above and is_unit(cells[1])
        if len(cells) == 1 and not above.count('"') % 2:
            return SINGLE
        if not name_and_unit:
            return ","
    if not all(re.fullmatch(r"[^.,]*(?:,(?![-+])[^.,]*)?", line) for line in lines[first:]):
        return ","
    example = next((line.strip() for line in lines[first:] if "," in line), "")
    raise data_error(
        f'in {name}, "{example}" could be one number or two; '
        "add the option :decimal: comma or :delimiter: comma"
    )


def detect_text_delimiter(text: str) -> str:
    """For tables of words: the delimiter that gives the most rows the same number of cells."""

    def score(delimiter: str) -> tuple[int, bool]:
        rows = csv.reader(text[:60_000].splitlines(keepends=True), delimiter=delimiter)
        widths = [len(row) for row in rows if any(row)]
        counts = Counter(width for width in widths if width > 1)
        width, count = counts.most_common(1)[0] if counts else (0, 0)
        return count, widths[:1] == [width]

    best = max("\t;,|", key=score)
    return best if score(best)[0] else SINGLE
