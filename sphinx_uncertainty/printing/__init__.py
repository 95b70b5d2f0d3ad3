"""Word files, and PDFs without TeX. Sphinx writes one plain web page, which pandoc converts."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_uncertainty import __version__
from sphinx_uncertainty.printing.builder import TypstBuilder, WordBuilder


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_builder(WordBuilder)
    app.add_builder(TypstBuilder)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
