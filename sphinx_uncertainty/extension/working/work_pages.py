"""The builder step: once every page is read, work the pages whose inputs changed."""

from __future__ import annotations

import re
from contextlib import ExitStack
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.display import status_iterator

from sphinx_uncertainty.engine.project.scopes import Scopes
from sphinx_uncertainty.extension.base.config import audience_of, course_of, settings_file
from sphinx_uncertainty.extension.base.store import Mention, Printed, Store
from sphinx_uncertainty.extension.base.templates import (
    in_template,
    template_folders,
    unused_templates,
)
from sphinx_uncertainty.extension.working.cache import PageCache
from sphinx_uncertainty.extension.working.fingerprints import page_fingerprints
from sphinx_uncertainty.extension.working.headings import fill_copies
from sphinx_uncertainty.extension.working.images import figures_of
from sphinx_uncertainty.faults import AlreadyReported, UncertaintyError
from sphinx_uncertainty.gc_tuning import fewer_collections, skip_collections_at_exit
from sphinx_uncertainty.solution.base.worked_page import PlacedFault
from sphinx_uncertainty.solution.reporting.mentions import mentioned

logger = logging.getLogger(__name__)


def compute(app: Sphinx, env: BuildEnvironment) -> list[str]:
    store = Store.of(env)
    store.builder, store.suppressed = app.builder, tuple(app.config.suppress_warnings)
    store.scopes, store.worked, store.printed, store.labels = None, {}, {}, {}
    store.aliases = {}
    if not any(page.declarations or page.mentions for page in store.pages.values()):
        return []
    collect_less_until(app, "build-finished")
    skip_collections_at_exit()
    folder = Path(app.doctreedir) / "uncertainty"
    store.scopes = Scopes(
        {n: page.declarations for n, page in store.pages.items() if page.declarations}
    )
    store.labels = {name.lower(): example for name, example in store.scopes.examples.items()}
    store.aliases = {
        label: store.scopes.example_at(document, serial)
        for document, page in sorted(store.pages.items())
        for label, serial in page.aliases.items()
    }
    store.fingerprints = page_fingerprints(app, store.scopes)
    cache = PageCache(folder)
    for document, fingerprint in store.fingerprints.items():
        if worked := cache.load(fingerprint):
            store.worked[document] = worked
    if stale := [document for document in store.fingerprints if document not in store.worked]:
        _work(app, store, stale, cache)
        cache.keep_only(store.fingerprints.values())
    publish(app, store)
    return []


def collect_less_until(app: Sphinx, event: str) -> None:
    stack = ExitStack()
    stack.enter_context(fewer_collections())

    def finish(app: Sphinx, *arguments: object) -> None:
        stack.close()
        app.disconnect(listener)

    # First, since a listener that fails stops the rest.
    listener = app.connect(event, finish, priority=1)


def publish(app: Sphinx, store: Store) -> None:
    """Give the worked pages' warnings, and their results to the roles and the headings."""
    store.printed = {}
    # Warnings come with the cached pages too, so that -W fails until the fault is mended.
    faults = [in_template(app, each) for page in store.worked.values() for each in page.warnings]
    faults += unused_templates(app)
    for document, page in store.pages.items():
        faults += filter(None, (_resolve(store, document, each) for each in page.mentions))
    for placed in sorted(set(faults), key=lambda each: (each.file, each.line, each.message)):
        warn(placed)
    for placed in store.notes():
        logger.info("%s", placed.as_note())
    fill_copies(app.env, store)


def count_notes(app: Sphinx, error: Exception | None) -> None:
    """Add the notes to Sphinx's summary, which counts only warnings."""
    if not error and (count := len(Store.of(app.env).notes())):
        logger.info("sphinx-uncertainty: %d note%s above.", count, "s" * (count != 1))


def warn(placed: PlacedFault) -> None:
    logger.warning(
        "%s",
        placed.message,
        type="uncertainty",
        subtype=placed.fault.name.lower(),
        location=f"{placed.file}:{placed.line}",
    )


def _work(app: Sphinx, store: Store, documents: list[str], cache: PageCache) -> None:
    from sphinx_uncertainty.directives import refuse_project
    from sphinx_uncertainty.directives.page import work_page
    from sphinx_uncertainty.solution.wording.locales import ENGLISH
    from sphinx_uncertainty.solution.wording.templates import Wording

    assert store.scopes is not None
    audience, faults = audience_of(app), []
    try:
        course = course_of(app)
        project, locale = course.project(audience.student), course.locale
    except UncertaintyError as error:
        project, locale = refuse_project(store.scopes), ENGLISH
        faults.append(in_conf(app, error))
    wording = Wording(template_folders(app), locale)
    for document in status_iterator(documents, "working solutions... ", "teal", len(documents)):
        worked = store.worked[document] = work_page(project, document, wording, audience)
        worked.warnings += faults
        figures_of(worked)
        cache.save(store.fingerprints[document], worked)


def in_conf(app: Sphinx, error: UncertaintyError) -> PlacedFault:
    """The fault, at the line of conf.py that sets the setting with which its message starts."""
    file = settings_file(app)
    setting = re.split(r"\W", error.message, maxsplit=1)[0]
    lines = (
        file.read_text(encoding="utf-8", errors="replace").splitlines() if file.is_file() else []
    )
    line = next((n for n, text in enumerate(lines, 1) if re.match(rf" *{setting}\b", text)), 1)
    return PlacedFault(str(file), line, error.fault, error.message)


def _resolve(store: Store, document: str, mention: Mention) -> PlacedFault | None:
    assert store.scopes is not None
    try:
        math, declaration = mentioned(
            store.scopes,
            store.worked.__getitem__,
            mention.role,
            mention.target,
            (document, mention.example),
        )
        store.printed[document, mention.serial] = Printed(
            math, declaration.document, declaration.serial
        )
    except UncertaintyError as error:
        return PlacedFault(mention.file, mention.line, error.fault, error.message)
    except AlreadyReported:
        pass
    return None
