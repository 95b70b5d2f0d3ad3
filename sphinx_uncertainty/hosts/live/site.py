"""What conf.py says, as the browser has it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.grading.feedback.steps import phrase_html, steps_html
from sphinx_uncertainty.hosts.live.excerpt import Excerpt
from sphinx_uncertainty.language.settings import Settings, read_settings
from sphinx_uncertainty.solution.base.blocks import Math, Step
from sphinx_uncertainty.solution.base.worked_page import PlacedFault, Report, WorkedPage
from sphinx_uncertainty.solution.wording.locales import Locale
from sphinx_uncertainty.solution.wording.templates import Wording

#: The folder, below the current one, of the author's own templates.
OWN_TEMPLATES = "wording"


def lacks_library(fault: PlacedFault | UncertaintyError) -> bool:
    return fault.fault is Fault.INTERNAL and ModuleNotFoundError.__name__ in fault.message


@dataclass(frozen=True)
class Site:
    settings: Settings
    wording: Wording
    #: "mathml" or "mathjax".
    math: str
    #: The kinds of doubt that the author has suppressed.
    suppressed: tuple[str, ...]

    @staticmethod
    def from_json(found: Mapping[str, Any]) -> Site:
        wording = Wording([OWN_TEMPLATES], Locale(*found["locale"]))
        settings = read_settings(*found["settings"])
        return Site(settings, wording, found["math"], tuple(found["suppressed"]))

    def steps(self, worked: WorkedPage, serial: int) -> list[Step]:
        return worked.shown(serial, lambda fault: fault.name in self.suppressed)

    def html(self, steps: Iterable[Step]) -> str:
        return steps_html(steps, self.math)

    def inline(self, math: Math) -> str:
        return phrase_html((math,), self.math)

    def mentions(self, excerpt: Excerpt, reports: Mapping[str, Report]) -> dict[int, str | None]:
        """What each role prints, by its serial; None for one that has no number now."""
        found = ((n, getattr(reports.get(key), role, None)) for n, role, key in excerpt.mentions)
        return {serial: math and self.inline(math) for serial, math in found}
