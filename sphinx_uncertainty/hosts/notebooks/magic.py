"""The cell magic `%%unc`, which works the directives that a cell holds."""

from __future__ import annotations

import argparse
import shlex
import sys
from dataclasses import dataclass, field
from typing import Any

from sphinx_uncertainty.faults import option_error
from sphinx_uncertainty.hosts.notebooks.display import for_display
from sphinx_uncertainty.hosts.pages import HostedPage, Setup
from sphinx_uncertainty.hosts.plain_source import read_source, written_in
from sphinx_uncertainty.hosts.web import content_html
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.settings import read_settings
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.base.worked_page import Audience
from sphinx_uncertainty.solution.export.latex_markdown import as_latex
from sphinx_uncertainty.solution.export.plain_text import as_text
from sphinx_uncertainty.solution.wording.locales import read_locale
from sphinx_uncertainty.solution.wording.templates import Wording

_OPTIONS = {
    "convention": "engineering",
    "edition": "student",
    "language": "en",
    "ambiguity": "note",
}


@dataclass(frozen=True)
class WorkedCell:
    #: The cell's part of `results.json`.
    results: dict[str, Any]
    _steps: tuple[Step, ...] = field(repr=False)
    _html: str = field(repr=False)

    def __repr__(self) -> str:
        return as_text(self._steps)

    def _repr_html_(self) -> str:
        return for_display(self._html, self._steps)

    def _repr_latex_(self) -> str:
        return as_latex(self._steps)


class Magic:
    def __init__(self) -> None:
        #: The declarations of the earlier cells that have a named example, by those names.
        self.cells: dict[frozenset[str], tuple[str, list[Declaration]]] = {}

    def run(self, line: str, cell: str) -> WorkedCell:
        """Work the cell's directives, written in reStructuredText or in MyST.

        %%unc [--convention NAME] [--edition student|key] [--language CODE] [--ambiguity note|warn]
        """
        setup = _setup(line)
        # The magic's own line is the cell's first.
        content = read_source(f"\n{cell}", setup.audience.handout)
        written = written_in(content)
        names = frozenset(
            dict(each.options).get("name", "").strip() for each in written if each.inner
        ) - {""}
        # A cell that is run again replaces what it declared before.
        self.cells = {known: kept for known, kept in self.cells.items() if not known & names}
        document = f"cell-{min(names)}" if names else "cell"
        page = HostedPage(written, setup, document, dict(self.cells.values()))
        if names:
            self.cells[names] = document, list(page.declared.values())
        for kind, faults in (("WARNING", page.warnings), ("NOTE", page.worked.notes)):
            for each in faults:
                print(f"line {each.line}: {kind}: {each.message}", file=sys.stderr)
        steps = tuple(step for each in page.declared for step in page.steps(each))
        return WorkedCell(page.worked.records, steps, content_html(page, content))


def _setup(line: str) -> Setup:
    parser = argparse.ArgumentParser("%%unc", add_help=False, exit_on_error=False)
    for name, default in _OPTIONS.items():
        parser.add_argument(f"--{name}", default=default)
    try:
        chosen, unknown = parser.parse_known_args(shlex.split(line))
        if unknown or chosen.edition not in ("student", "key"):
            raise ValueError(line)
    except (argparse.ArgumentError, ValueError):
        example = " ".join(f"--{name} {default}" for name, default in _OPTIONS.items())
        raise option_error(f"%%unc takes only options like {example}") from None
    return Setup(
        read_settings(chosen.convention, {}, (), ambiguity=chosen.ambiguity),
        Wording((), read_locale(chosen.language)),
        Audience(handout=chosen.edition == "student"),
    )
