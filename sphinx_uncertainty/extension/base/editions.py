"""The tags `key` and `student`, and text that one edition never reads."""

from __future__ import annotations

import re
from collections.abc import Iterator, Set
from contextlib import contextmanager
from itertools import product

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.directives.other import Only
from sphinx.environment import BuildEnvironment
from sphinx.util import docname_join
from sphinx.util.docutils import SphinxDirective
from sphinx.util.tags import Tags

from sphinx_uncertainty.extension.base.config import is_key
from sphinx_uncertainty.extension.base.placeholders import ancestors
from sphinx_uncertainty.extension.base.store import Store
from sphinx_uncertainty.language.directive_table import Kind

_TAGS = frozenset({"key", "student"})
_OPERATORS = frozenset({"and", "or", "not"})
_MOST_TAGS = 8
_INCLUDE = re.compile(r"(?:include::|\{include\}) *(\S+)")


def add_tag(app: Sphinx, config: Config) -> None:
    """An author who sets one of the two tags by hand keeps control of both."""
    if is_key(config) or _TAGS.isdisjoint(app.tags):
        app.tags.add("key" if is_key(config) else "student")


def reread_for_tags(
    app: Sphinx, env: BuildEnvironment, added: Set[str], changed: Set[str], removed: Set[str]
) -> list[str]:
    """Sphinx keeps its cache when the tags change, but here they decide what is read."""
    data, tags = env.get_domain("unc").data, sorted(_TAGS.intersection(app.tags))
    before, data["tags"] = data.get("tags"), tags
    return [] if before in (None, tags) else sorted(env.found_docs)


def is_graded(env: BuildEnvironment) -> bool:
    """Whether the project's key holds anything that its student edition doesn't."""
    return any(
        page.has_editions
        or any(each.is_problem or each.kind is Kind.SOLUTION for each in page.declarations)
        for page in Store.of(env).pages.values()
    )


class EditionOnly(Only):
    """Sphinx's `only` reads what it hides, and so publishes its downloads, labels and headings."""

    def run(self) -> list[nodes.Node]:
        condition = self.arguments[0]
        if _TAGS.isdisjoint(re.findall(r"\w+", condition)):
            return super().run()
        Store.of(self.env).page(self.env.docname).has_editions = True
        if not _may_hold(condition, self.env.get_domain("unc").data["tags"]):
            skip(self)
            return []
        with in_one_edition(self.env):
            return super().run()


def _may_hold(condition: str, tags: list[str]) -> bool:
    """With any builder's tags, since builders may share what was read."""
    others = sorted(set(re.findall(r"\w+", condition)) - _TAGS - _OPERATORS)
    choices = product(*(((), (name,)) for name in others))
    try:
        return len(others) > _MOST_TAGS or any(
            Tags([*tags, *sum(chosen, ())]).eval_condition(condition) for chosen in choices
        )
    except Exception:  # Sphinx would warn and show the block; the key still does so.
        return "key" in tags


@contextmanager
def in_one_edition(env: BuildEnvironment) -> Iterator[None]:
    """Note the declarations that are read meanwhile, which the other edition may lack."""
    page = Store.of(env).page(env.docname)
    before = len(page.declarations)
    yield
    page.one_edition.update(each.serial for each in page.declarations[before:])


def skip(directive: SphinxDirective) -> None:
    """Note the pages that an unread body lists or includes: Sphinx builds them all the same."""
    env, text = directive.env, "\n".join(directive.content)
    named = {env.path2doc(env.relfn2path(path)[1]) for path in _INCLUDE.findall(text)}
    if "toctree" in text:
        entries = (re.sub(r".*<|>$|\.(rst|md)>?$", "", line.strip()) for line in directive.content)
        named |= {docname_join(env.docname, entry) for entry in entries if entry}
    hidden = Store.of(env).page(env.docname).hidden_pages
    hidden.update(dict.fromkeys(filter(None, named), directive.get_location()))


def note_downloads(app: Sphinx, doctree: nodes.document) -> None:
    """Note each download under another condition, which Sphinx copies even if it is false."""
    for node in doctree.findall(addnodes.download_reference):
        for box in ancestors(node):
            if box.tagname in ("only", "ifconfig") and "filename" in node:
                found = (box.tagname, box["expr"], node["reftarget"], f"{box.source}:{box.line}")
                Store.of(app.env).page(app.env.docname).conditional_downloads.append(found)
