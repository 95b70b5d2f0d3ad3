"""Turns a finished build into one student's after another, redoing only what varies."""

from __future__ import annotations

from dataclasses import replace

from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

from sphinx_uncertainty import sphinx_private
from sphinx_uncertainty.directives.page import work_page
from sphinx_uncertainty.engine.project.dependencies import pages_behind
from sphinx_uncertainty.engine.project.project import Project
from sphinx_uncertainty.extension.base.config import audience_of, course_of
from sphinx_uncertainty.extension.base.store import Store
from sphinx_uncertainty.extension.base.templates import template_folders
from sphinx_uncertainty.extension.working import images, outdated_pages, work_pages
from sphinx_uncertainty.extension.working.fingerprints import digest
from sphinx_uncertainty.extension.working.headings import spelt_headings
from sphinx_uncertainty.extension.writing.html_reuse import Stencils
from sphinx_uncertainty.extension.writing.transforms import FillWebSteps
from sphinx_uncertainty.solution.wording.templates import Wording


def _may_restyle_steps(app: Sphinx) -> bool:
    """Whether a theme or an extension looks at a page's nodes after the steps are put in."""
    packages = sphinx_private.packages_acting_from(app, FillWebSteps.default_priority)
    return not packages <= {"sphinx", "sphinx_uncertainty"}


class Rewriter:
    def __init__(self, app: Sphinx) -> None:
        """Builds the project as it was declared."""
        self.restore_assets = sphinx_private.save_assets(app)
        app.build()
        if app.builder.name == "html" and not _may_restyle_steps(app):
            Stencils(app)
        self.app, self.store, self.course = app, Store.of(app.env), course_of(app)
        builder = app.builder
        self.site = (
            sphinx_private.PageRewriter(builder)
            if isinstance(builder, StandaloneHTMLBuilder)
            else None
        )
        self.wording = Wording(template_folders(app), self.course.locale)
        scopes = self.course.scopes
        behind = pages_behind(scopes)
        drawn = {each.document for each in self.course.varied.values()}
        #: The pages that use a drawn number, or that name the student above a problem.
        self.varying = [
            document
            for document, declarations in scopes.pages.items()
            if not drawn.isdisjoint(behind[document])
            or any(each.is_problem for each in declarations)
        ]

    def rewrite(self, student: str, name: str = "") -> Project:
        """Returns the student's variant."""
        app, store, builder = self.app, self.store, self.app.builder
        app.config.uncertainty_student, app.config.uncertainty_student_name = student, name
        audience = replace(audience_of(app), records=False, with_key=True)
        project = self.course.project(audience.student)
        for document in self.varying:
            store.worked[document] = work_page(project, document, self.wording, audience)
            store.fingerprints[document] = digest(student)
        if self.varying:
            work_pages.publish(app, store)
        before, store.stamps = store.stamps or {}, outdated_pages.stamps(app.env, store)
        pages = {name for name, stamp in store.stamps.items() if before.get(name) != stamp}
        builder.images.clear()
        # A script that was added for one page would be taken for the whole site's next time.
        self.restore_assets()
        if self.site:
            # The index and the search page may repeat a heading.
            self.site.rewrite(pages, with_indices=bool(spelt_headings(store)))
        else:
            sphinx_private.rewrite_document(builder)
        images.remove_unused(app, None)
        return project
