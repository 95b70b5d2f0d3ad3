"""From Sphinx's configuration to the course and the audience that the pages are worked for."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx.application import Sphinx
from sphinx.config import Config

from sphinx_uncertainty.extension.base.references import reading_order
from sphinx_uncertainty.extension.base.store import Store
from sphinx_uncertainty.faults import option_error, quoted
from sphinx_uncertainty.solution.base.worked_page import Audience

if TYPE_CHECKING:
    from sphinx_uncertainty.grading.course import Course

SECRET_VARIABLE = "SPHINX_UNCERTAINTY_SECRET"
# Sphinx pickles every setting into its cache, but no attribute that starts with an underscore.
_SECRET = "_uncertainty_secret"


def hide_secret(app: Sphinx, config: Config) -> None:
    setattr(config, _SECRET, str(config.uncertainty_secret or os.environ.get(SECRET_VARIABLE, "")))
    config.uncertainty_secret = ""


def secret_of(config: Config) -> str:
    return str(vars(config).get(_SECRET, ""))


def is_key(config: Config) -> bool:
    """Anything but an explicit "key" hides the answers."""
    return str(config.uncertainty_edition).strip().lower() == "key"


def audience_of(app: Sphinx) -> Audience:
    config = app.config
    return Audience(
        handout=not is_key(config),
        student=str(config.uncertainty_student or "").strip(),
        name=" ".join(str(config.uncertainty_student_name or "").split()),
        fold=bool(config.uncertainty_fold),
        all_rows=app.builder.name == "uncertainty",
    )


def settings_of(config: Config) -> list[object]:
    """The arguments of `read_settings`, as they were typed."""
    names = ("convention", "conventions", "units", "marking", "ambiguity")
    return [config[f"uncertainty_{name}"] for name in names]


def course_of(app: Sphinx) -> Course:
    """After the pages are read. A bad setting raises an error that starts with its name."""
    from sphinx_uncertainty.engine.project.scopes import Scopes
    from sphinx_uncertainty.grading.course import Course
    from sphinx_uncertainty.language.problems import EDITIONS
    from sphinx_uncertainty.language.settings import read_settings
    from sphinx_uncertainty.solution.wording.locales import read_locale

    config = app.config
    if (edition := str(config.uncertainty_edition)).strip().lower() not in EDITIONS:
        raise option_error(
            f'uncertainty_edition: {quoted(edition)} is no edition; use "student" or "key"'
        )
    settings = read_settings(*settings_of(config))
    store, order = Store.of(app.env), tuple(reading_order(app.env))
    aside = frozenset((name, n) for name, page in store.pages.items() for n in page.one_edition)
    locale = read_locale(config.language, config.uncertainty_decimal_mark)
    scopes = store.scopes or Scopes({})
    # The lab's name is the title of the page that has its problems, if one page has them all.
    pages = [name for name, page in scopes.pages.items() if any(each.is_problem for each in page)]
    title = app.env.titles.get(pages[0]) if len(pages) == 1 else None
    name = title.astext() if title and title.astext() != "<no title>" else str(config.project)
    return Course(scopes, settings, secret_of(config), order, aside, locale, title=name)


def settings_file(app: Sphinx) -> Path:
    """Where the author types the settings: conf.py, or a Jupyter Book's _config.yml."""
    conf, book = Path(app.confdir, "conf.py"), Path(app.confdir, "_config.yml")
    return book if book.is_file() and not conf.is_file() else conf
