"""Which lines of a grid are its rows of data."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from sphinx_uncertainty.faults import data_error, quoted
from sphinx_uncertainty.tables.cells.headers import is_bracketed, is_unit
from sphinx_uncertainty.tables.cells.kinds import (
    BLANK,
    NUMERIC,
    WORDS,
    CellKind,
    is_summary,
    kind_of,
)
from sphinx_uncertainty.tables.layout.delimiters import CELL, SPACES
from sphinx_uncertainty.tables.layout.grids import Grid, Indices

_READINGS = NUMERIC | {CellKind.DAMAGED}
_FOOTER_REACH = 200
#: An instrument's mark for a part of its file: $DATA:, <<END>> or [Results].
_SECTION = re.compile(r"\$[A-Z_]+:|<<[^<>]+>>|\[[A-Z][A-Za-z ]{3,}\]")


@dataclass(frozen=True)
class Profile:
    """What the rows of a block are like."""

    #: The usual kind of cell in each column that has any.
    usual: dict[int, CellKind]
    #: The columns that are mostly filled with numbers.
    core: tuple[int, ...]
    width: int

    def odd(self, kinds: tuple[CellKind, ...]) -> list[int]:
        """The columns where a row has something else in place of a number or a time stamp."""
        return [
            column
            for column, kind in enumerate(kinds)
            if (column in self.core or (column == 0 and self.usual.get(0) is CellKind.STAMP))
            and kind not in BLANK
            and kind is not self.usual[column]
        ]

    def worded(self, kinds: tuple[CellKind, ...]) -> bool:
        return any(kinds[column] in WORDS for column in self.odd(kinds))

    def covered_by(self, cells: list[str]) -> bool:
        """Whether the cells could name the columns, as a title in the first cell can't."""
        filled = [column for column in self.core if column < len(cells) and cells[column]]
        return len(filled) == len(self.core) or (
            2 * len(filled) >= len(self.core) and any(cells[1:])
        )


@dataclass(frozen=True, eq=False)
class Block:
    rows: Indices
    profile: Profile
    #: The lines of numbers above the rows, the comments among them, and all that is below them.
    around: Indices
    #: Lines among the rows that seem to be no data: a second header, a mean.
    breaks: tuple[int, ...]
    #: The first line of each stretch of numbers in the grid, and the last line of the largest.
    starts: tuple[int, ...]
    largest: int
    #: How many rows the rows option counts above these, in other sections of the file.
    offset: int = 0


def find_block(grid: Grid, start: int | None, every_section: bool = False) -> Block:
    """Find the rows. `start` is the first line below the header, if the author has named that.

    With `every_section`, they run on across section marks, as the rows option counts them.
    """
    import numpy as np

    filled = np.arange(start or 0, len(grid.lines))
    filled = filled[grid.having(filled, [bool(kinds) for kinds in grid.kinds])]
    runs = _runs(grid, filled)
    if not runs:
        raise data_error(
            f"found no numbers in {grid.origin.name}; if it has some, "
            "give the delimiter option, or check the header and range options"
        )
    main = runs[0] if start else max(runs, key=lambda run: _weight(grid, run))
    profile = _profile(grid, main)
    if (
        start
        and len(runs) > 1
        and len(main) == 1
        and not _fits(grid, main, _profile(grid, runs[1]))
    ):
        main, profile = runs[1], _profile(grid, runs[1])
    alike = [run for run in runs if run is main or _continues(grid, run, main, profile)]
    counted = filled[(filled >= alike[0][0]) & (filled <= alike[-1][-1])]
    if not every_section:
        alike = [run for run in alike if run is main or not _is_other_section(grid, run, main)]
    rows = counted[(counted >= alike[0][0]) & (counted <= alike[-1][-1])]
    counted = counted[_preamble(grid, counted, profile, start) :]
    skipped = rows[: _preamble(grid, rows, profile, start)]
    rows = rows[len(skipped) :]
    rows = rows[: len(rows) - _footer(grid, rows, profile)]
    rows = rows[1:] if not every_section and _is_count(grid, rows) else rows
    before = [run for run in runs if run[-1] < rows[0] and grid.kinds_at(run[0])[0] not in WORDS]
    around = [*before[:5], *([skipped] if len(skipped) > 1 else []), filled[filled > rows[-1]]]
    if rows[-1] - rows[0] >= len(rows):
        gaps = np.setdiff1d(np.arange(rows[0], rows[-1]), rows, assume_unique=True)
        around.append(gaps[grid.having(gaps, grid.comments)])
    others = tuple(int(run[0]) for run in runs if len(run) > 1)
    breaks = _breaks(grid, rows, profile)
    offset = int(np.searchsorted(counted, rows[0]))
    return Block(rows, profile, np.concatenate(around), breaks, others, int(main[-1]), offset)


def part_of(grid: Grid, block: Block) -> Block | None:
    """A block's rows as a narrower grid sees them; None if it has no numbers there."""
    rows = block.rows[grid.having(block.rows, [bool(kinds) for kinds in grid.kinds])]
    if not (runs := _runs(grid, rows)):
        return None
    profile = _profile(grid, runs[0])
    rows = rows[rows >= runs[0][0]]
    rows = rows[: len(rows) - _footer(grid, rows, profile)]
    return replace(block, rows=rows, profile=profile, breaks=_breaks(grid, rows, profile))


def _is_count(grid: Grid, rows: Indices) -> bool:
    """Whether the first line only counts the rest, as "0 1023" does above a spectrum's channels."""
    match = re.fullmatch(r" *([0-9]{1,9})(?: +([0-9]{1,9}))?[\s,;]*", grid.lines[rows[0]])
    if not match or len(rows) < 4:
        return False
    count = int(match[2]) - int(match[1]) + 1 if match[2] else int(match[1])
    width = len(re.split(r"[\s,;]+", grid.lines[rows[1]].strip(" \t,;")))
    return count == len(rows) - 1 and width != (2 if match[2] else 1) and grid.delimiter != CELL


def excerpt(grid: Grid, line: int) -> str:
    return quoted(grid.lines[line].replace(CELL, " "))


def _runs(grid: Grid, filled: Indices) -> list[Indices]:
    """The stretches of lines with readings that no line of words interrupts."""
    import numpy as np

    numeric = grid.having(
        filled,
        [not _READINGS.isdisjoint(kinds) or BLANK.issuperset(kinds) for kinds in grid.kinds],
    )
    edges = np.diff(numeric, prepend=False, append=False).nonzero()[0]
    runs = [filled[first:last] for first, last in edges.reshape(-1, 2)]
    return [run for run in runs if any(_has_number(grid.kinds_at(line)) for line in run)]


def _has_number(kinds: tuple[CellKind, ...]) -> bool:
    return not NUMERIC.isdisjoint(kinds)


def _patterns(grid: Grid, lines: Indices) -> Counter[tuple[CellKind, ...]]:
    patterns: Counter[tuple[CellKind, ...]] = Counter()
    for shape, count in grid.tally(lines).items():
        patterns[grid.kinds[shape]] += count
    return patterns


def _weight(grid: Grid, run: Indices) -> float:
    """How much a run looks like the data. Settings have numbers too, but start with a word."""
    weight = sum(
        count * sum(kind in NUMERIC for kind in kinds) * (0.05 if kinds[0] in WORDS else 1)
        for kinds, count in _patterns(grid, run).items()
    )
    above = _above(grid, run[0])
    return weight * (2 if above and _profile(grid, run).covered_by(above) else 1)


def _profile(grid: Grid, run: Indices) -> Profile:
    patterns = _patterns(grid, run)
    # Settings that run straight into the data must not outvote it.
    last = grid.kinds_at(run[-1])
    if last[0] is CellKind.NUMBER and grid.kinds_at(run[0])[0] in WORDS:
        unlabelled = Counter({kinds: n for kinds, n in patterns.items() if kinds[0] not in WORDS})
        patterns = unlabelled if unlabelled.total() > 1 or len(run) == 2 else patterns
    columns: dict[int, Counter[CellKind]] = defaultdict(Counter)
    for kinds, count in patterns.items():
        for column, kind in enumerate(kinds):
            if kind not in BLANK:
                columns[column][kind] += count
    usual = {
        column: max(seen, key=lambda kind: (seen[kind], kind is CellKind.NUMBER, kind in NUMERIC))
        for column, seen in columns.items()
    }
    for column, seen in columns.items():
        # Names such as "dark" and "1000 lux" are labels, and no readings with faults among them.
        words, measures = seen[CellKind.TEXT], seen[CellKind.MEASURE]
        if words > 1 and 2 * words >= measures > 0 and not seen[CellKind.NUMBER]:
            others = (kind for other, kind in usual.items() if other != column)
            usual[column] = CellKind.TEXT if CellKind.NUMBER in others else usual[column]
    numbers = {column: sum(seen[kind] for kind in NUMERIC) for column, seen in columns.items()}
    most = max(numbers.values())
    core = [c for c in sorted(usual) if usual[c] in NUMERIC and 2 * numbers[c] >= most]
    return Profile(usual, tuple(core), max(usual) + 1)


def _above(grid: Grid, line: int) -> list[str]:
    """The cells of the nearest line above that has any."""
    for other in range(line - 1, max(line - 5, -1), -1):
        if grid.kinds_at(other):
            return grid.cells(other)
    return []


def _fits(grid: Grid, run: Indices, profile: Profile) -> bool:
    return any(
        _has_number(kinds)
        and not profile.odd(kinds)
        and (kinds[0] is not CellKind.TEXT or profile.usual.get(0) is CellKind.TEXT)
        and 2 * sum(kind in NUMERIC for kind in kinds) > len(profile.core)
        and not _has_number(kinds[profile.width :])
        for kinds in _patterns(grid, run)
    )


def _is_other_section(grid: Grid, run: Indices, main: Indices) -> bool:
    marks = _above(grid, main[0]), _above(grid, run[0])
    return marks[0] != marks[1] and any(_SECTION.fullmatch("".join(cells)) for cells in marks)


def _continues(grid: Grid, run: Indices, main: Indices, profile: Profile) -> bool:
    """Whether another run may be more of the same data, so that leaving it out would lose rows."""
    heading, own = _above(grid, main[0]), _above(grid, run[0])
    if heading and own == heading:
        return True
    if not _fits(grid, run, profile):
        return False
    if run[0] > main[0]:
        return not is_summary(next(filter(None, own), ""))
    named = profile.width > 1 and profile.covered_by(heading) and len(set(heading)) > 1
    is_settings = profile.usual.get(0) in WORDS or (len(run) == 1 and len(main) > 2)
    return not (named and is_settings)


def _preamble(grid: Grid, rows: Indices, profile: Profile, start: int | None) -> int:
    """How many of the first rows are settings, or a header that has numbers in it."""
    count = 0
    while count < len(rows) - 1 and _is_heading(grid, rows[count], profile):
        count += 1
    first = grid.cells(rows[0])
    odd = [first[column] for column in profile.odd(grid.kinds_at(rows[0]))]
    if not count or all(is_unit(cell) or is_bracketed(cell) for cell in odd):
        return count
    if count == 1 and len(odd) >= len(profile.core) > 1 and any(map(is_unit, odd[1:])):
        return 1  # units, with settings beside them
    if start is not None:
        return 0
    # One odd row right below a header is data, such as a calibration's "blank, 0.002".
    above = _above(grid, rows[0])
    headed = profile.covered_by(above) and not _has_number(tuple(map(kind_of, above)))
    is_setting = first[0].endswith((":", "=")) or kind_of(first[0]) is CellKind.LABELLED
    if headed and not is_setting and (count == 1 or kind_of(first[0]) not in WORDS):
        numbered = [cell for cell in first if kind_of(cell) is CellKind.NUMBER]
        return int(len(numbered) > 1 and _counts_up(numbered))
    return count


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1))


def _is_heading(grid: Grid, line: int, profile: Profile) -> bool:
    kinds, cells = grid.kinds_at(line), grid.cells(line)
    if all(kind is CellKind.EMPTY or cell == "-" for kind, cell in zip(kinds, cells, strict=True)):
        return False
    odd = profile.odd(kinds)
    return profile.worded(kinds) or (
        bool(odd)
        and all(kinds[c] is CellKind.MEASURE and not re.search(r"\d[.,]\d", cells[c]) for c in odd)
        and not profile.covered_by(_above(grid, line))
    )


def _is_summary(cells: list[str], kinds: tuple[CellKind, ...], profile: Profile) -> bool:
    words = [column for column, kind in enumerate(kinds) if kind in WORDS]
    if not words or not is_summary(cells[words[0]]):
        return False
    if kinds[words[0]] is CellKind.LABELLED and profile.usual.get(words[0]) is CellKind.LABELLED:
        return False
    # Beside a full row of readings, the word labels a scratch calculation or is a remark.
    before = kinds[: words[0]]
    return not _has_number(before) or any(
        kinds[column] is CellKind.EMPTY for column in profile.core[:1] if column < words[0]
    )


def _footer(grid: Grid, rows: Indices, profile: Profile) -> int:
    """How many of the last rows are summaries or closing remarks."""
    count = 0
    for back in range(1, min(len(rows), _FOOTER_REACH)):
        line = rows[-back]
        kinds, cells = grid.kinds_at(line), grid.cells(line)
        if _is_summary(cells, kinds, profile):
            count = back
        elif kinds[0] not in WORDS or not profile.worded(kinds):
            break
        elif (
            line - rows[-back - 1] > 1
            or cells[0].endswith((":", "="))
            or kinds[0] is CellKind.LABELLED
            or (grid.delimiter in SPACES and kinds.count(CellKind.TEXT) > 1)
        ):
            count = back
    # Among labelled rows, a lone "Max" or "Sample mean 2" may be one more label: ask.
    label = grid.cells(rows[-1])[0].lower()
    if count == 1 and profile.usual.get(0) is CellKind.TEXT and rows[-1] - rows[-2] == 1:
        return int(not label.startswith(("max", "min", "media", "range")))
    return count


def _breaks(grid: Grid, rows: Indices, profile: Profile) -> tuple[int, ...]:
    breaking = [
        (
            not WORDS.isdisjoint(kinds)
            and (
                _is_summary(cells, kinds, profile)
                or (profile.worded(kinds) and not _has_number(kinds))
            )
        )
        # A mistyped delimiter joins two cells, and would leave a blank in the last column.
        or (CellKind.DAMAGED in kinds and len(kinds) <= max(profile.core, default=0))
        for cells, kinds in zip(grid.shapes, grid.kinds, strict=True)
    ]
    lines = rows[grid.having(rows, breaking)].tolist()
    # A last row that starts with a word may be a summary in words that we don't know.
    last = grid.kinds_at(rows[-1])
    if last[0] in WORDS and 0 in profile.odd(last) and int(rows[-1]) not in lines:
        lines.append(int(rows[-1]))
    return tuple(sorted(lines))


def may_be_header(grid: Grid, block: Block) -> bool:
    """Whether the first row reads 1, 2, 3 above rows of decimals, like the names of channels."""
    cells = [cell for cell in grid.cells(block.rows[0]) if cell]
    cells = cells[1:] if cells and kind_of(cells[0]) is CellKind.TEXT else cells
    if len(cells) < 2 or len(block.rows) < 3 or not _counts_up(cells):
        return False
    return all(re.search("[.,]", cell) for cell in grid.cells(block.rows[1])[1:] if cell)
