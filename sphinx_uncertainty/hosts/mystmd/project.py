"""A mystmd project's settings and data files. mystmd starts a plugin in the project's folder."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from sphinx_uncertainty.faults import UncertaintyError, data_error, did_you_mean, option_error
from sphinx_uncertainty.hosts.pages import Setup
from sphinx_uncertainty.language.problems import EDITIONS
from sphinx_uncertainty.language.settings import read_settings
from sphinx_uncertainty.solution.base.worked_page import Audience
from sphinx_uncertainty.solution.wording.locales import Locale, read_locale
from sphinx_uncertainty.solution.wording.templates import Wording

SETTINGS_FILE = "uncertainty.yml"
_DEFAULTS: dict[str, object] = {
    "language": "en",
    "uncertainty_ambiguity": "note",
    "uncertainty_convention": "engineering",
    "uncertainty_conventions": {},
    "uncertainty_decimal_mark": "",
    "uncertainty_edition": "student",
    "uncertainty_marking": {},
    "uncertainty_units": (),
}


def read_setup(texts: Sequence[str]) -> Setup:
    """`texts` are pieces of the page, by which its file is found."""
    try:
        chosen = _DEFAULTS | _typed_settings()
        if (edition := chosen["uncertainty_edition"]) not in EDITIONS:
            raise UncertaintyError(f"uncertainty_edition is {' or '.join(EDITIONS)}")
        names = ("convention", "conventions", "units", "marking", "ambiguity")
        settings = read_settings(*(chosen[f"uncertainty_{name}"] for name in names))
        locale = read_locale(chosen["language"], chosen["uncertainty_decimal_mark"])
    except UncertaintyError as error:
        raise option_error(f"in {SETTINGS_FILE}, {error}") from None
    return Setup(
        settings,
        _wording(locale),
        Audience(handout=edition == "student", all_rows=False),
        lambda file: _find_file(file, texts),
    )


@cache
def _wording(locale: Locale) -> Wording:
    return Wording([str(Path("_templates", "uncertainty"))], locale)


def _typed_settings() -> dict[str, object]:
    if not Path(SETTINGS_FILE).is_file():
        return {}
    import yaml

    try:
        typed = yaml.safe_load(Path(SETTINGS_FILE).read_bytes()) or {}
    except yaml.YAMLError as error:
        raise UncertaintyError(" ".join(str(error).split())) from None
    if not isinstance(typed, dict):
        raise UncertaintyError('write one setting a line, like "uncertainty_convention: physics"')
    for name in typed:
        if name not in _DEFAULTS:
            hint = did_you_mean(str(name), _DEFAULTS) or f"; use {', '.join(_DEFAULTS)}"
            raise UncertaintyError(f'"{name}" is no setting of this plugin{hint}')
    return typed


def _find_file(file: str, texts: Sequence[str]) -> str:
    """mystmd doesn't say which page it is on, so that is the one which holds most of `texts`."""
    if file.startswith("/"):
        return file.lstrip("/")
    scores: dict[str, int] = {}
    for page, source in _sources().items():
        if Path(file).name in source:
            path = os.path.normpath(page.parent / file)
            scores[path] = max(scores.get(path, 0), sum(text in source for text in texts))
    best = [path for path, score in scores.items() if score == max(scores.values())]
    if len(best) != 1:
        raise data_error(
            f"can't tell which folder's {file} is meant; write its path from the project's folder, "
            f"like /{(min(best) if best else file)}"
        )
    return best[0]


def is_published(text: str) -> bool:
    """Whether the text is in a page's own source, which a site offers as a download."""
    return any(text in source for page, source in _sources().items() if page.suffix != ".myst")


@cache
def _sources() -> dict[Path, str]:
    pages: list[Path] = []
    for top, folders, names in os.walk("."):
        folders[:] = [n for n in folders if not n.startswith((".", "_build", "node_modules"))]
        pages += [Path(top, name) for name in names if name.endswith((".md", ".ipynb", ".myst"))]
    return {page: _source_of(page) for page in pages}


def _source_of(page: Path) -> str:
    try:
        text = page.read_text(encoding="utf-8", errors="replace")
        if page.suffix == ".ipynb":
            return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    except (OSError, ValueError, KeyError, TypeError):
        return ""
    return text
