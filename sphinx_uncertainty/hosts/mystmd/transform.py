"""Works the marked nodes of one page of mystmd, and puts the solutions in their place."""

from __future__ import annotations

from collections.abc import Iterator

from sphinx_uncertainty.engine.project.questions import withheld
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.gc_tuning import skip_collections_at_exit
from sphinx_uncertainty.hosts.mystmd.marks import Node, line_of, warning
from sphinx_uncertainty.hosts.mystmd.nodes import inline_node, parent, step_nodes
from sphinx_uncertainty.hosts.mystmd.project import is_published, read_setup
from sphinx_uncertainty.hosts.pages import HostedPage, Written
from sphinx_uncertainty.language.declarations import SourceLine
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.solution.base.blocks import Text


def worked(tree: Node) -> Node:
    skip_collections_at_exit()
    found: dict[int, Written] = {}
    written = list(_written(tree, found))
    try:
        page = HostedPage(written, read_setup(list(_texts(tree))))
    except UncertaintyError as error:  # Under other settings than those meant, numbers are wrong.
        return _refused(tree, error.message)
    filler = _Filler(page, found)
    children = filler.fill_all(tree["children"])
    faults = [(each.file, each.line, each.message) for each in page.warnings]
    faults += [(each.file, each.line, f"Note: {each.message}") for each in page.worked.notes]
    # mystmd names the page, whichever file the line is of.
    placed = [
        warning(line, text) if file in ("", page.document) else warning(1, f"{file}:{line}: {text}")
        for file, line, text in (*faults, *_published_answers(page), *filler.faults)
    ]
    return tree | {"children": children + placed}


def _published_answers(page: HostedPage) -> Iterator[tuple[str, int, str]]:
    if not page.setup.audience.handout:
        return
    hidden = withheld(page.scopes)
    for written, declaration in page.declared.items():
        texts = [declaration.option("expect") or ""] if declaration in hidden else []
        if declaration.kind is Kind.SOLUTION:
            texts = [line.text for line in written.body]
            texts += [] if written.is_question else [written.argument]
        elif declaration.option("student") is not None:
            texts += [written.argument, *(line.text for line in written.body)]
        if (text := max(texts, key=len, default="").strip()) and is_published(text):
            yield (
                written.file,
                written.line,
                "a site offers each page's source as a download, this answer included; move the "
                "problem to a file whose name ends in .myst, and {include} that",
            )


def _typed(node: Node) -> Node | None:
    typed: Node | None = (node.get("data") or {}).get("unc")
    return typed


def _written(node: Node, found: dict[int, Written], file: str = "") -> Iterator[Written]:
    """Our directives and roles below a node. Each is also entered in `found`, by its node."""
    above, file = None, node["file"] if node["type"] == "include" else file
    for child in node.get("children", ()):
        if (typed := _typed(child)) is None:
            yield from _written(child, found, file)
        elif typed["name"].startswith("unc:"):
            lines = enumerate(typed["body"].split("\n"), typed["body_line"])
            options = typed["options"].items()
            found[id(child)] = each = Written(
                typed["name"].removeprefix("unc:"),
                typed["argument"],
                typed["line"],
                tuple((name, "" if value is True else str(value)) for name, value in options),
                tuple(SourceLine(text, number) for number, text in lines),
                list(_written(child, found, file)),
                is_role=child["type"] == "span",
                continues=above is not None and not above["children"],
                file=file,
            )
            yield each
        above = child if id(child) in found else None


def _texts(node: Node) -> Iterator[str]:
    typed = _typed(node)
    yield from (typed["argument"], *typed["body"].split("\n")) if typed else ()
    yield from node["value"].split("\n") if node["type"] == "text" else ()
    for child in node.get("children", ()):
        yield from _texts(child)


def _refused(node: Node, message: str) -> Node:
    if _typed(node):
        marker = parent("strong", inline_node(Text(f"[? {message}]")))
        inside = [marker, warning(line_of(node), message)]
        return parent("span" if node["type"] == "span" else "paragraph", *inside)
    if "children" in node:
        return node | {"children": [_refused(child, message) for child in node["children"]]}
    return node


class _Filler:
    def __init__(self, page: HostedPage, found: dict[int, Written]) -> None:
        self.page, self.found = page, found
        self.faults: list[tuple[str, int, str]] = []
        #: The included file of the directive that is being filled.
        self.file = ""

    def fill_all(self, nodes: list[Node]) -> list[Node]:
        return [filled for node in nodes for filled in self.fill(node)]

    def fill(self, node: Node) -> list[Node]:
        if (typed := _typed(node)) is None:
            inside = {"children": self.fill_all(node["children"])} if "children" in node else {}
            return [node | inside]
        if (written := self.found.get(id(node))) is None:
            return self.foreign(typed)
        self.file = written.file
        if written.is_role:
            return [inline_node(self.page.role(written))]
        steps = list(step_nodes(self.page.steps(written)))
        if not node["children"]:
            return steps
        title, *content = node["children"]
        if written.name != "solution":
            return [self.example(node, written, [*steps, *self.fill_all(content)])]
        is_key = not self.page.setup.audience.handout
        words = self.fill_all(title["children"]) if is_key or written.is_question else []
        opening = [parent("paragraph", *words)] if words else []
        before, after = (opening, []) if written.is_question else ([], opening)
        return [*before, *steps, *after, *(self.fill_all(content) if is_key else ())]

    def example(self, node: Node, written: Written, content: list[Node]) -> Node:
        words = self.fill_all(node["children"][0]["children"])
        caption = inline_node(Text(self.page.caption(written) + ". " * bool(words)))
        closing = step_nodes(self.page.closing(written))
        box = parent("admonition", parent("admonitionTitle", caption, *words), *content, *closing)
        label = node.get("label") or dict(written.options).get("name", "").strip()
        target = {"label": label, "identifier": label.lower()} if label else {}
        return box | {"kind": "note", "icon": False, "class": "unc-example", **target}

    def foreign(self, typed: Node) -> list[Node]:
        """mystmd runs no directive that a plugin's own directive holds."""
        message = f"mystmd can't show {{{typed['name']}}} inside this; move it before or after"
        self.faults.append((self.file, typed["line"], message))
        source = f"{{{typed['name']}}} {typed['argument']}\n{typed['body']}"
        if self.page.setup.audience.handout and "{only}" in source:  # It may be for the key alone.
            return []
        return [{"type": "code", "lang": "text", "value": source}]
