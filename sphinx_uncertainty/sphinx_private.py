"""All that relies on parts of Sphinx which it doesn't promise to keep.

`tests/test_sphinx_private.py` has a test for each, which fails when Sphinx changes that part.
"""

from __future__ import annotations

from collections.abc import Callable, Set
from functools import cache
from typing import TYPE_CHECKING, Any

from docutils import nodes
from sphinx import locale
from sphinx.application import Sphinx
from sphinx.builders import Builder

if TYPE_CHECKING:
    from sphinx.builders.html import StandaloneHTMLBuilder
    from sphinx.writers.html5 import HTML5Translator

_HAS_WRITE_DOCUMENTS = hasattr(Builder, "write_documents")  # It came with Sphinx 8.1.


class WritesDocuments(Builder):
    """A builder whose own `write_documents` is called by Sphinx 7.4 too."""

    if not TYPE_CHECKING and not _HAS_WRITE_DOCUMENTS:

        def write(self, *arguments: object) -> None:
            self.write_documents(self.env.found_docs)


def forget_translations() -> None:
    """Otherwise every build in a process has the language of the first one that was translated."""
    locale.translators.clear()


def added_math_renderers(app: Sphinx) -> set[str]:
    """The names of the HTML math renderers other than MathJax, which Sphinx always loads."""
    return set(app.registry.html_inline_math_renderers) - {"mathjax"}


def write_for_mathjax(
    app: Sphinx, writer: HTML5Translator, node: nodes.math | nodes.math_block
) -> None:
    """Write one formula as Sphinx's own MathJax renderer does, whichever renderer is active."""
    if isinstance(node, nodes.math):
        app.registry.html_inline_math_renderers["mathjax"][0](writer, node)
    else:
        app.registry.html_block_math_renderers["mathjax"][0](writer, node)


def packages_acting_from(app: Sphinx, priority: int) -> set[str]:
    """The packages that see a page's nodes once a post-transform of this priority has run."""
    transforms = app.registry.post_transforms
    late = [each for each in transforms if (each.default_priority or 0) >= priority]
    handlers = [each.handler for each in app.events.listeners["doctree-resolved"]]
    return {str(getattr(each, "__module__", "")).split(".")[0] for each in (*late, *handlers)}


def save_assets(app: Sphinx) -> Callable[[], None]:
    """Return a function that forgets the scripts and stylesheets that are added from now on."""
    scripts, styles = list(app.registry.js_files), list(app.registry.css_files)

    def restore() -> None:
        app.registry.js_files[:], app.registry.css_files[:] = scripts, styles

    return restore


def forget_unused_words(builder: Builder) -> None:
    """Drop from the search index the words that only earlier builds' pages had."""
    if indexer := getattr(builder, "indexer", None):
        for words in (indexer._mapping, indexer._title_mapping):
            for word in [word for word, pages in words.items() if not pages]:
                del words[word]


class PageRewriter:
    """Writes pages of a finished web site again, without the rest of a build."""

    def __init__(self, builder: StandaloneHTMLBuilder) -> None:
        self.builder, self.is_prepared = builder, False

    def rewrite(self, pages: Set[str], with_indices: bool) -> None:
        builder = self.builder
        if not self.is_prepared:
            builder.prepare_writing(pages)
            if builder.indexer:  # Each student's pages have the same words to stem.
                language: Any = builder.indexer.lang
                language.stem = cache(language.stem)
            self.is_prepared = True
        elif builder.indexer:  # The index in memory is as good as the one on disk.
            builder.indexer.prune(set(builder.env.all_docs) - pages)
        if _HAS_WRITE_DOCUMENTS:
            builder.write_documents(pages)
        else:
            builder._write_serial(sorted(pages))
        if with_indices:
            builder.finish()
        else:
            builder.gen_pages_from_extensions()
            builder.copy_image_files()
            builder.dump_search_index()


def rewrite_document(builder: Builder) -> None:
    """Write all of a finished build again, for a builder whose output is one document."""
    builder.write(None, (), "all")
    builder.finish()
