"""Fills the placeholders of a page that is about to be written."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from docutils import nodes
from sphinx.addnodes import pending_xref, start_of_file
from sphinx.builders import Builder
from sphinx.transforms.post_transforms import SphinxPostTransform

from sphinx_uncertainty.extension.base import placeholders, references
from sphinx_uncertainty.extension.base.store import Store

if TYPE_CHECKING:
    from sphinx_uncertainty.solution.base.blocks import Step

#: The attribute that holds a web page's loose steps until `FillWebSteps` puts them in.
_LOOSE = "unc_loose"


class FillPlaceholders(SphinxPostTransform):
    # Before references are resolved, MyST's included.
    default_priority = 5
    is_named = False

    def run(self, **kwargs: Any) -> None:
        self.store = Store.of(self.env)
        if self.store.scopes is not None:
            # Late, since a build that writes no page lays nothing out.
            from sphinx_uncertainty.extension.writing.doctree import Composer

            self.builder: Builder = self.store.builder
            self.composer = Composer(self.builder)
            self.fill_all()

    def fill_all(self) -> None:
        for node in list(self.document.findall(nodes.Element)):
            if isinstance(node, pending_xref):
                self.refer(node)
            elif placeholders.is_placeholder(node):
                if self.composer.on_screen and placeholders.steps_serial(node) is not None:
                    continue
                role, document, serial = placeholders.take(node)
                fill = {"example": self.example, "steps": self.solution}.get(role, self.inline)
                fill(node, document, serial)

    def refer(self, node: pending_xref) -> None:
        ours = node.get("refdomain") == "std" and node["reftype"] in ("ref", "numref")
        ours = ours and (node["reftype"] == "numref" or not self.is_label(node["reftarget"]))
        # Sphinx knows a label before an example too, but not that it has a title and a number.
        aliased = (
            node["reftype"] in references.LINKS
            and node.get("refdomain") != "doc"
            and node["reftarget"].lower() in self.store.aliases
        )
        if ours or aliased:
            source = node.get("refdoc", self.env.docname)
            if link := references.link_to_example(self.store, self.builder, source, node):
                node.replace_self(link)

    def is_label(self, label: str) -> bool:
        return label in self.env.domaindata["std"]["labels"]

    def example(self, box: nodes.Element, document: str, serial: int) -> None:
        assert self.store.scopes is not None
        title = next(box.findall(nodes.strong))
        caption = references.caption_of(self.store, document, serial)
        title.insert(
            0, nodes.inline("", caption + ". " * bool(title.children), classes=["unc-caption"])
        )
        box[1:1] = self.steps(document, serial)
        worked = self.store.worked[document]
        box.extend(self.loose(worked.closings.get(serial, []), document))
        # Pages that are joined into one web page are one form, with one name and one id.
        if worked.opening and worked.opening[0] == serial and not self.is_named:
            self.is_named = self.builder.name == "singlehtml"
            _put_on_top(box, self.loose(worked.opening[1], document))
        example = self.store.scopes.example_at(document, serial)
        self.anchor(box, references.anchor_of(self.store, example))

    def steps(self, document: str, serial: int) -> list[nodes.Node]:
        shown = self.store.worked[document].shown(serial, self.store.is_suppressed)
        return self.composed(shown, document)

    def composed(self, steps: list[Step], document: str) -> list[nodes.Node]:
        return self.composer.steps(steps, document)

    def loose(self, steps: list[Step], document: str) -> list[nodes.Node]:
        """Steps that have no directive's placeholder to stand in."""
        box = nodes.container(classes=["unc-solution"])
        if self.composer.on_screen and steps:
            box[_LOOSE] = steps, document
            return [box]
        box.extend(self.composed(steps, document))
        return [box] if box.children else []

    def solution(self, node: nodes.Element, document: str, serial: int) -> None:
        words = self.store.worked[document].folds.get(serial)
        node.extend(self.composer.folded(words, self.steps(document, serial)))
        self.anchor(node, placeholders.anchor(document, serial))
        # Nobody searches for a student's numbers, which are slow to index.
        if any("unc-problem" in box["classes"] for box in placeholders.ancestors(node)):
            node["classes"].append("no-search")

    def anchor(self, node: nodes.Element, anchor: str) -> None:
        if self.builder.format == "latex":  # It labels a target, but not a container.
            node.insert(0, nodes.target(ids=[anchor]))
        else:
            node["ids"].insert(0, anchor)

    def inline(self, node: nodes.Element, document: str, serial: int) -> None:
        worked = self.store.worked.get(document)
        if worked and serial in worked.typed:
            node[:] = self.composer.phrase((worked.typed[serial],))
        elif printed := self.store.printed.get((document, serial)):
            (math,) = self.composer.phrase((printed.math,))
            anchor = placeholders.anchor(printed.document, printed.serial)
            if _may_link(node):
                math = references.link(self.builder, document, printed.document, anchor, math)
                if isinstance(math, nodes.reference):  # Not every screen reader names it by MathML.
                    math["reftitle"] = printed.math.text
            node[:] = [math]
        else:
            text = self.store.spell(document, ((serial, node["unc_typed"]),))
            node[:] = [nodes.strong("", text, classes=["unc-fault"])]


class FillWebSteps(FillPlaceholders):
    """On a web page no other transform has work in the steps, yet each would walk through them."""

    default_priority = 999
    builders = placeholders.SCREENS

    def fill_all(self) -> None:
        for node in list(self.document.findall(nodes.container)):
            if placeholders.steps_serial(node) is not None:
                self.solution(node, *placeholders.take(node)[1:])
            elif _LOOSE in node.attributes:
                node.extend(self.composed(*node.attributes.pop(_LOOSE)))

    def composed(self, steps: list[Step], document: str) -> list[nodes.Node]:
        from sphinx_uncertainty.extension.writing.html_reuse import Stencils

        if stencils := Stencils.of(self.builder):
            return stencils.steps(self.builder, steps, document)
        return super().composed(steps, document)


def _may_link(node: nodes.Element) -> bool:
    """Links can't nest, and LaTeX breaks one in a heading by putting its target in capitals."""
    return not any(
        isinstance(n, nodes.reference | nodes.title) for n in placeholders.ancestors(node)
    )


def _put_on_top(box: nodes.Element, opening: list[nodes.Node]) -> None:
    """Below the title of the page that the box is on, which may be one of several joined."""
    top = box
    while not isinstance(top.parent, nodes.document | start_of_file):
        top = top.parent
    if isinstance(top, nodes.section):
        top.insert((top.first_child_matching_class(nodes.title) or 0) + 1, opening)
    else:
        top.parent.insert(0, opening)
