"""Declare an e-book's MathML pages in its manifest, as EPUB 3 requires."""

import html
import re
from pathlib import Path
from urllib.parse import unquote

from sphinx.application import Sphinx
from sphinx.builders.epub3 import Epub3Builder

from sphinx_uncertainty.mathml.renderer import is_active

_PAGE_ITEM = re.compile(r'(<item [^>]*href="([^"]*)" media-type="application/xhtml\+xml") />')


def declare_mathml(app: Sphinx, error: Exception | None) -> None:
    """Add the property and pack the book again: Sphinx has no hook before it packs."""
    builder = app.builder
    manifest = Path(app.outdir, "content.opf")
    if error or not (isinstance(builder, Epub3Builder) and is_active(builder)):
        return

    def declare(item: re.Match[str]) -> str:
        page = Path(app.outdir, unquote(html.unescape(item[2])))
        return f'{item[1]} properties="mathml" />' if b"<math " in page.read_bytes() else item[0]

    before = manifest.read_text(encoding="utf-8")
    after = _PAGE_ITEM.sub(declare, before)
    if after != before:
        manifest.write_text(after, encoding="utf-8")
        builder.build_epub()
